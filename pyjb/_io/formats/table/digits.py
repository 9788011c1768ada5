"""How finely another program's table printed its pattern."""

from dataclasses import replace

import numpy as np

from pyjb._core.pattern import AnyPattern
from pyjb._io.formats.table.patterns import FAR_COMPONENTS
from pyjb._io.old.fields import Numbers, Printed, collect_numbers, half_units, printed
from pyjb._io.old.listing import Listing
from pyjb._io.tables.headings import ANGLES
from pyjb._io.tables.table import Table

_ROWS_SAMPLED = 300


def with_printed_digits(listing: Listing, pattern: AnyPattern, table: Table) -> Listing:
    """Each column's format is judged from the peak's row and a spread of others."""
    spread = np.linspace(0, len(table.rows) - 1, _ROWS_SAMPLED).astype(int)
    sampled = [int(pattern.magnitude.argmax()), *np.unique(spread).tolist()]

    def column(index: int) -> Numbers:
        fields = (printed(table.cell(row, index).strip().replace(",", ".")) for row in sampled)
        return collect_numbers([(0, [field or Printed(0, np.nan, 0) for field in fields])])

    size = pattern.magnitude.ravel()
    worth = {"re": 1, "im": 1, "mag": 1, "db": size * np.log(10) / 20, "phase": size * np.pi / 180}
    rounding, angles, digits = np.zeros(size.size), 0.0, []
    for index, heading in enumerate(table.headings):
        if heading.quantity in ("theta", "phi", "az", "el"):
            angles += half_units(column(index)).max()
        is_value = heading.quantity in FAR_COMPONENTS and heading.part in worth
        if is_value and (numbers := column(index)).values.any():
            scale = worth[heading.part or ""] * ANGLES[heading.unit or "deg"]
            whole = numbers._replace(values=table.numbers([index])[0])
            rounding = np.hypot(rounding, np.nan_to_num(half_units(whole), posinf=0) * scale)
            digits.append(int(numbers.digits.max()))
    most = max(digits, default=17)
    return replace(
        listing,
        _rounding=rounding,
        _angle_rounding=float(angles),
        _digits=most,
        _is_directivity=False,
    )

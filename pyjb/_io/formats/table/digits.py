"""How finely another program's table printed its pattern."""

from dataclasses import replace

import numpy as np

from pyjb._core.pattern import AnyPattern, with_listing
from pyjb._io.listings.listing import listing_from_pattern
from pyjb._io.tables.cells import printed_column
from pyjb._io.tables.headings import ANGLES
from pyjb._io.tables.table import Table

FAR_COMPONENTS = {"etheta", "ephi", "co", "cross", "rhc", "lhc", "fx", "fy"}
# Enough to meet each column's finest format.
_ROWS_SAMPLED = 300


def with_printed_digits(pattern: AnyPattern, table: Table) -> AnyPattern:
    """Each column's format is judged from the peak's row and a spread of others."""
    if table.notes.is_own():
        return with_listing(pattern, listing_from_pattern(pattern, table.lines))
    size = pattern.magnitude.ravel()
    spread = np.linspace(0, size.size - 1, _ROWS_SAMPLED).astype(int)
    sampled = replace(table, rows=[table.rows[row] for row in {size.argmax(), *spread}])
    worth = {"re": 1, "im": 1, "mag": 1, "db": size * np.log(10) / 20, "phase": size * np.pi / 180}
    used = {
        index: heading
        for index, heading in enumerate(table.headings)
        if heading.quantity in ("theta", "phi", "az", "el")
        or (heading.quantity in FAR_COMPONENTS and heading.part in worth)
    }
    rounding, angles, digits = np.zeros(size.size), 0.0, []
    for (index, heading), values in zip(used.items(), table.numbers([*used], used), strict=True):
        column = printed_column(values, sampled.column(index))
        half_units = np.nan_to_num(column.half_units, posinf=0) * ANGLES[heading.unit or "deg"]
        if heading.part is None:
            angles += half_units.max()
        elif column.digits:
            rounding = np.hypot(rounding, half_units * worth[heading.part])
            digits.append(column.digits)
    printing = {"rounding": rounding, "angle_rounding": angles, "digits": max(digits, default=17)}
    return with_listing(
        pattern, listing_from_pattern(pattern, table.lines, is_directivity=False, **printing)
    )

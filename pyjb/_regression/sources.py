"""What can be compared: patterns, listings, and the files that say what they are."""

import numpy as np

from pyjb._antenna.pattern import Pattern, ScalarPattern, stored_of
from pyjb._core.errors import InputError
from pyjb._files.pattern_file import pattern_in, pattern_table
from pyjb._files.table import Table
from pyjb._files.text import FileName, path_of, read_bytes
from pyjb._legacy.fields import Numbers, half_units, numbers_of, printed
from pyjb._legacy.jbff import HEADING, read_jbff_listing
from pyjb._legacy.listing import UNNAMED, Listing

AnyPattern = Pattern | ScalarPattern
_ROWS_SAMPLED = 300


def as_pattern(source: AnyPattern | FileName) -> AnyPattern:
    if isinstance(source, (Pattern, ScalarPattern)):
        return source
    return (
        read_jbff_listing(source).pattern if _is_jbff(source) else pattern_in(pattern_table(source))
    )


def as_listing(source: AnyPattern | Listing | FileName) -> Listing:
    if isinstance(source, Listing):
        return source
    if isinstance(source, (Pattern, ScalarPattern)):
        return _listing_of(source)
    if _is_jbff(source):
        cut = read_jbff_listing(source).pattern
        return Listing(cut.theta_deg, cut.phi_deg, {UNNAMED: stored_of(cut)["fx"]}, True, None)
    try:
        table = pattern_table(source)
    except InputError as error:
        raise InputError(f"{error}; for an old listing, give --columns") from None
    return _listing_of(pattern_in(table), table)


def _is_jbff(name: FileName) -> bool:
    return HEADING.encode() in read_bytes(path_of(name), 64)


def _listing_of(pattern: AnyPattern, table: Table | None = None) -> Listing:
    if pattern.theta_deg.size == 0:
        raise InputError("the old pattern has no directions")
    rows = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    components = {name: values.ravel() for name, values in stored_of(pattern).items()}
    if table is None or table.notes.texts().get("format", "").startswith("pyjb"):
        return Listing(*rows, components, True, None if table is None else np.array(table.lines))

    # Another program's table: its digits are judged from the peak's row and a spread of others.
    spread = np.linspace(0, len(table.rows) - 1, _ROWS_SAMPLED).astype(int)
    sampled = [int(pattern.magnitude.argmax()), *np.unique(spread).tolist()]

    def column(name: str) -> Numbers:
        fields = (printed(table.cell(row, name).strip().replace(",", ".")) for row in sampled)
        return numbers_of([(0, [field for field in fields if field is not None])])

    values = [column(name) for name in table.names if name.endswith(("_re", "_im"))]
    values = [numbers for numbers in values if numbers.values.any()]
    rounding = np.sqrt(sum(half_units(numbers) ** 2 for numbers in values)).max()
    angles = sum(half_units(column(name)).max() for name in ("theta_deg", "phi_deg"))
    digits = max((int(numbers.digits.max()) for numbers in values), default=17)
    return Listing(
        *rows, components, True, np.array(table.lines), float(rounding), float(angles), digits
    )

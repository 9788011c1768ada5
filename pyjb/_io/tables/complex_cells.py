"""Columns whose cells are whole complex numbers, as programs and people print them."""

import cmath
import re
from dataclasses import replace

from pyjb._io.tables.cells import trimmed
from pyjb._io.tables.headings import COORDINATES, UNNAMED
from pyjb._io.tables.table import CUT_OFF, Table, split_cells

_REAL = r"(?:[0-9]+[.,]?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|nan"
_COMPLEX = re.compile(
    rf'(?i)[\s"(]*(?:([-+]?(?:{_REAL})) ?(?=[-+]))?(?:\+(?=-))?([-+]?) ?({_REAL}) ?[ij][\s")]*'
)
_PART = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[ed][-+]?[0-9]+)?"
# Other ways to write one, each with the real part, any sign, and the imaginary part.
_LOOSE = [
    re.compile(rf"(?i){form}")
    for form in (
        rf"[({{\[] *([-+]?{_PART}) *[,;] *([-+]?)({_PART}) *[)}}\]]",
        rf"(?<![\w.])({_PART}) *(?:\+ *(?=-))?([-+]) *[ij] ?\*? ?\(?([-+]?{_PART})\)?",
        rf"(?<![\w.])({_PART}) *(?:\+ *(?=-))?([-+]) *({_PART}) ?\*?(?:im|[ij])\b",
    )
]
_POLAR = re.compile(
    r"(?i)(?<![-\w.])([0-9]+\.?[0-9]*(?:e[-+]?[0-9]{1,2})?) ?∠ "
    r"?([-+]?[0-9]{1,4}\.?[0-9]*(?:e-[0-9]+)?) ?(?:°|deg)"
)
_ROWS_LOOKED_AT = 200


def tightened(row: str) -> str:
    """With each complex number as 1+2j, which no separator parts."""

    def tight(found: re.Match[str]) -> str:
        sign = "-" if (found[2] + found[3][0]).count("-") == 1 else "+"
        return f"{found[1]}{sign}{found[3].lstrip('+-')}j".lower().replace("d", "e")

    for form in _LOOSE if re.search(r"[ijIJ({\[]", row) else ():
        row = form.sub(tight, row)
    return _POLAR.sub(
        lambda found: f"{cmath.rect(float(found[1]), float(found[2]) % 360 * cmath.pi / 180):.17g}",
        row,
    )


def with_complex_cells_tight(table: Table) -> Table:
    """Only if the rows then fit their header, since `1 -2j` may be two cells."""
    some = table.rows[:: max(len(table.rows) // _ROWS_LOOKED_AT, 1)]
    changed = [tight for row in some if (tight := tightened(row)) != row]
    widths = {len(trimmed(split_cells(row, table.separator))) for row in changed}
    if widths != {len(table.headings)} or not any(
        each.part in (None, "mag", "amp") and each.quantity not in COORDINATES
        for each in table.headings
    ):
        return table
    return replace(table, rows=[*map(tightened, table.rows)])


def with_complex_cells_split(table: Table) -> Table:
    """Each such column becomes one of real parts, and one more at the end of imaginary parts."""
    some = table.rows[:: max(len(table.rows) // _ROWS_LOOKED_AT, 1)]
    found = {
        index
        for row in some
        if re.search("[0-9] ?[ij]", row)
        for index, cell in enumerate(split_cells(row, table.separator)[: len(table.headings)])
        if len(cell) < 100
        and _COMPLEX.fullmatch(cell)
        and table.headings[index].part in (None, "mag", "amp")
    }
    if not found:
        return table
    headings, rows = list(table.headings), []
    for index in sorted(found):
        whole = headings[index]._replace(quantity=headings[index].quantity or UNNAMED)
        headings[index] = whole._replace(part="re")
        headings.append(whole._replace(part="im"))
    for row in table.cells():
        cells = [cell.replace("\t", " ") for cell in row]
        for index in sorted(found):
            parts = _COMPLEX.fullmatch(cells[index])
            cells.append(parts[2] + parts[3] if parts else "0")
            cells[index] = (parts[1] or "0") if parts else cells[index]
        rows.append("\t".join(cells))
    lacks_its_end = len(table.headings) - 1 in found and not re.search("[ij]", table.rows[-1][-3:])
    if table.lines[-1] == len(table.text.lines) and lacks_its_end:
        raise table.text.fault(CUT_OFF, int(table.lines[-1]))
    return replace(table, headings=headings, rows=rows, separator="\t")

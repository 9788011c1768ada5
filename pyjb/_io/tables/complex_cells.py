"""Columns whose cells are whole complex numbers, as MATLAB and Python print them."""

import re
from dataclasses import replace

from pyjb._io.tables.headings import UNNAMED
from pyjb._io.tables.table import CUT_OFF, Table, split_cells

_REAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|nan"
_COMPLEX = re.compile(
    rf'(?i)[\s"(]*(?:([-+]?(?:{_REAL})) ?(?=[-+]))?(?:\+(?=-))?([-+]?) ?({_REAL}) ?[ij][\s")]*'
)
_ROWS_LOOKED_AT = 200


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
    for line, row in zip(table.lines.tolist(), table.rows, strict=True):
        cells = [cell.replace("\t", " ") for cell in split_cells(row, table.separator)]
        while len(cells) > len(table.headings) and not cells[-1].strip():
            cells.pop()
        if len(cells) != len(table.headings):
            cause = f"the row has {len(cells)} values, and should have {len(table.headings)}"
            raise table.text.fault(cause, line)
        for index in sorted(found):
            parts = _COMPLEX.fullmatch(cells[index])
            cells.append(parts[2] + parts[3] if parts else "0")
            cells[index] = (parts[1] or "0") if parts else cells[index]
        rows.append("\t".join(cells))
    lacks_its_end = len(table.headings) - 1 in found and not re.search("[ij]", table.rows[-1][-3:])
    if table.lines[-1] == len(table.text.lines) and lacks_its_end:
        raise table.text.fault(CUT_OFF, int(table.lines[-1]))
    return replace(table, headings=headings, rows=rows, separator="\t")

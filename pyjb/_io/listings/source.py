"""A listing's whole text, and which of its numbers were read as a table."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Mask, Reals
from pyjb._io.tables.columns import Columns
from pyjb._io.tables.table import Lines

PLACE = "place"  # What an angle's or an index's column belongs to.


class Cells(NamedTuple):
    """A table's numbers, as they were printed."""

    lines: Lines
    values: Reals  # [column, row]
    owners: tuple[str | None, ...]  # a component or PLACE; None for a column that is not used

    def among(self, rows: Mask) -> "Cells":
        return Cells(self.lines[rows], self.values[:, rows], self.owners)


class Source(NamedTuple):
    lines: Sequence[str]
    pattern: Cells | None = None
    stages: tuple[Cells, ...] = ()
    records_skipped: int | None = None  # None for text; a binary file has a line for each row

    @property
    def place(self) -> str:
        return "line" if self.records_skipped is None else "row"


def table_cells(table: Columns, used: Mapping[tuple[str, str], str]) -> Cells:
    """`used` gives the component of each quantity and part that was read as a value."""
    owners = tuple(
        PLACE if each.quantity and not each.part else used.get((each.quantity, each.part or ""))
        for each in table.headings
    )
    values = np.full((len(owners), table.lines.size), np.nan)
    wanted = [index for index, owner in enumerate(owners) if owner]
    values[wanted] = table.read(wanted, wanted)
    return Cells(table.lines, values, owners)


def written_out(table: Columns, cells: Cells, records_skipped: int) -> tuple[Source, Cells]:
    """A binary table as a program would print it, so that it is compared in the same way."""
    assert table.printed is not None
    columns = map(table.printed, range(len(table.headings)))
    texts = np.array([np.char.mod(f"%.{each.digits}e", each.values) for each in columns])
    cells = Cells(np.arange(1, table.lines.size + 1), texts.astype(float), cells.owners)
    return Source(list(map(" ".join, texts.T)), records_skipped=records_skipped), cells

"""The tables of a listing that has several, and those that are matrices."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core.errors import fault, option
from pyjb._io.splitters.free_text import count_fields, read_free_text
from pyjb._io.tables.cells import NUMBER, NumberedLines, Row, is_heading, plain_number
from pyjb._io.tables.headings import Heading

_FEWEST_ROWS = 3  # By choice: two lines of one shape may be chance.


class ListedTable(NamedTuple):
    lines: NumberedLines  # with the headings above its rows
    width: int  # the numbers in a row
    is_indexed: bool  # its rows start with two whole numbers

    @property
    def rows(self) -> NumberedLines:
        return [each for each in self.lines if not is_heading(each[1])]

    @property
    def heading(self) -> str:
        return " ".join(text for line, text in self.lines if line < self.rows[0][0])[-200:]

    def holds_coefficients(self) -> bool:
        """Six numbers to a row, of which the first two count n and m from the first term."""
        if not (self.is_indexed and self.width == 6):
            return False
        first, second = (np.array(re.findall("[0-9]+", text)[:2], int) for _, text in self.rows[:2])
        return bool(not first.any() and second.sum() == 1)


def find_tables(lines: NumberedLines) -> list[ListedTable]:
    """A table is a run of rows of one shape, whatever page headings break it."""
    shapes: list[tuple[int, tuple[int, bool]]] = []
    for index, (_, text) in enumerate(lines):
        if not is_heading(text):
            shape = count_fields(" " + text[1:] if re.match(r"[01+] +-?[0-9]*\.", text) else text)
            shapes.append((index, shapes[-1][1] if shapes and not shape[0] else shape))
    runs = [(shape, [index for index, _ in run]) for shape, run in groupby(shapes, lambda e: e[1])]
    runs = [run for run in runs if len(run[1]) >= _FEWEST_ROWS]
    if not runs:
        return [ListedTable(lines, 0, False)]
    tables, start = [], 0
    for (shape, rows), (following, next_rows) in pairwise(runs):
        if shape != following:
            # A short last line stays with the rows before it.
            between = range(rows[-1], next_rows[0])
            end = next((i for i in between if is_heading(lines[i][1])), next_rows[0])
            tables.append(ListedTable(lines[start:end], *shape))
            start = end
    return [*tables, ListedTable(lines[start:], *runs[-1][0])]


def split_at_restarts(table: ListedTable) -> Iterator[ListedTable]:
    """Under a heading, a first column that starts again begins a table of the same shape."""
    rows = [index for index, (_, text) in enumerate(table.lines) if not is_heading(text)]
    firsts = [NUMBER.search(table.lines[index][1], 1) for index in rows]
    start = 0
    for (above, index), first in zip(pairwise(rows), firsts[1:], strict=True):
        starts_again = first and firsts[0] and first[0] == firsts[0][0]
        if index > above + 1 and not table.is_indexed and starts_again:
            yield table._replace(lines=table.lines[start : above + 1])
            start = above + 1
    yield table._replace(lines=table.lines[start:])


def pick_table(
    path: Path, lines: NumberedLines, headings: Sequence[Heading], number: int | None
) -> NumberedLines:
    tables = find_tables(lines)
    every = [part for table in tables for part in split_at_restarts(table)]
    listed = "; ".join(
        f"{count}, from line {table.rows[0][0]}, has {table.width} numbers to a row"
        for count, table in enumerate(every[:9], 1)
        if table.rows
    )
    if number is not None:
        if number > len(every):
            raise fault(path, f"there is no table {number}: {listed}")
        return every[number - 1].lines
    names = [heading.quantity for heading in headings]
    is_of_a_stage = "n" in names
    may_be_coefficients = is_of_a_stage or ("" in names and len(names) == 6)
    fitting = [table for table in tables if may_be_coefficients or not table.holds_coefficients()]
    if not fitting:
        cause = "this is a table of n, m, C and D, and not of directions"
        raise fault(path, cause, tables[0].rows[0][0])
    if len(fitting) > 1:
        is_separate = all(any(is_heading(text) for _, text in t.lines[:1]) for t in tables[1:])
        if not is_separate and not any(t.is_indexed for t in tables):
            return lines
        whole = [t for t in fitting if t.width % len(names) == 0]
        exact = [t for t in whole if t.width == len(names) and t.is_indexed == is_of_a_stage]
        fitting = exact or [t for t in whole if t.is_indexed == is_of_a_stage] or whole
    if len(fitting) != 1:
        cause = f"it has {len(every)} tables: pick one with {option('table')}. Table {listed}"
        raise fault(path, cause)
    return fitting[0].lines


def read_matrix(path: Path, lines: NumberedLines, parts: int) -> list[Row] | None:
    """As rows of the angle along the top, the one down the side, and a value; top angle slowest."""
    tops = {
        index: angles
        for index, (_, text) in enumerate(lines)
        if len(angles := _top_angles(text)) > 1
        and _first_row_width(lines, index + 1) == 1 + parts * len(angles)
    }
    if not tops or not all(is_heading(text) for _, text in lines[: min(tops)]):
        return None
    by_top: dict[float, list[Row]] = {}
    for start, end in pairwise([*tops, len(lines)]):
        width = 1 + parts * len(tops[start])
        block = read_free_text(path, lines[start + 1 : end], width)
        cells = [(line, cell) for line, row in block for cell in row]
        if len(cells) % width:
            raise fault(path, f"a row of this matrix needs {width} numbers", cells[-1][0])
        for at, (place, top) in product(range(0, len(cells), width), enumerate(tops[start])):
            (line, side) = cells[at]
            value = cells[at + 1 + place * parts : at + 1 + (place + 1) * parts]
            by_top.setdefault(float(top), []).append((line, [top, side, *(c for _, c in value)]))
    return [row for rows in by_top.values() for row in rows]


def _top_angles(text: str) -> list[str]:
    text = re.sub(
        r"(?i)(?:phi|theta|th|az|el|u|v|kx|ky)\s*=", " ", re.sub("^[01+](?= )", " ", text)
    )
    words = text.replace(",", " ").split()
    numbers = [plain_number(word) for word in words]
    while numbers and numbers[0] is None:
        numbers.pop(0)
    angles = [each for each in numbers if each is not None]
    steps = np.diff(np.array(angles, float))
    is_in_order = (steps > 0).all() or (steps < 0).all()
    return angles if len(angles) == len(numbers) and is_in_order else []


def _first_row_width(lines: NumberedLines, start: int) -> int:
    rows = [text for _, text in lines[start : start + 4] if not is_heading(text)]
    return count_fields(rows[0])[0] if rows else 0

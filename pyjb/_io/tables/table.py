"""The table under every text format: rows of numbers, each with its line."""

import csv
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._core.units import parse_number
from pyjb._io.tables.cells import Row
from pyjb._io.tables.clean_rows import ParsedLines
from pyjb._io.tables.headings import Heading
from pyjb._io.tables.notes import Notes, note_line
from pyjb._io.text import Text

Lines = NDArray[np.int64]

CUT_OFF = "the file seems cut off in its last number; if it is whole, end it with a line break"
_THOUSANDS = re.compile(r"\s*[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}\s*")
# Few enough that one odd cell sends little to the slow parser, and enough for the fast one.
_ROWS_AT_ONCE = 2**12
_NO_VALUE = re.compile(r"(?i)|[+-]?nan|#?n/?a|#num!")


@dataclass(frozen=True)
class Table:
    text: Text
    notes: Notes
    header_line: int | None
    headings: Sequence[Heading]
    separator: str | None  # None is any run of spaces
    rows: Sequence[str]
    lines: Lines

    def fault(self, cause: str) -> InputError:
        """A fault in the header row."""
        return self.text.fault(cause, self.header_line)

    def column(self, index: int) -> list[str]:
        cells = (split_cells(row, self.separator)[index : index + 1] for row in self.rows)
        return ["".join(cell).strip().strip('"') for cell in cells]

    def cells(self) -> list[list[str]]:
        """Of each row."""
        self._require_whole()
        return [*map(self._row_cells, self.lines.tolist(), self.rows)]

    def _row_cells(self, line: int, row: str) -> list[str]:
        cells, width = split_cells(row, self.separator), len(self.headings)
        while len(cells) > width and not cells[-1].strip():
            cells.pop()
        if len(cells) != width:
            raise self.text.fault(f"the row has {len(cells)} values, and should have {width}", line)
        return cells

    def numbers(self, columns: Sequence[int], may_lack: Collection[int] = ()) -> Reals:
        """As [column, row]. All are finite, but for -inf dB and the gaps of `may_lack`."""
        if not self.rows:
            raise self.fault("there are no rows below the header")
        self._require_whole()
        if isinstance(self.rows, ParsedLines) and set(columns) <= self.rows.numbers.keys():
            return np.array([self.rows.numbers[column] for column in columns])
        pieces = []
        for part in (slice(i, i + _ROWS_AT_ONCE) for i in range(0, len(self.rows), _ROWS_AT_ONCE)):
            try:
                pieces.append(self._quickly([*self.rows[part]], columns))
            except ValueError:
                pieces.append(np.array(list(self._carefully(part, columns, may_lack))).T)
        self._require_one_decimal_mark(columns)
        return np.concatenate(pieces, axis=1)

    def _quickly(self, rows: list[str], columns: Sequence[int]) -> Reals:
        """By NumPy's parser. It raises ValueError wherever a closer look is needed."""
        count = len(rows)
        if self.separator != "," and "," in (block := "\n".join(rows)):
            rows = block.replace(",", ".").split("\n")
        if re.search("[0-9][Dd][-+0-9]", rows[0]):
            rows = "\n".join(rows).replace("D", "e").replace("d", "e").split("\n")
        # Every column is given a field, so that a row of any other length is refused.
        fields = [(f"c{i}", "f8" if i in columns else "U1") for i in range(len(self.headings))]
        read = np.loadtxt(rows, np.dtype(fields), None, self.separator, ndmin=1, quotechar='"')
        values = np.array([read[f"c{column}"] for column in columns])
        if len(read) != count or not np.isfinite(values).all():
            raise ValueError
        return values

    def _carefully(
        self, part: slice, columns: Sequence[int], may_lack: Collection[int]
    ) -> Iterator[list[float]]:
        for line, row in zip(self.lines[part].tolist(), self.rows[part], strict=True):
            cells, numbers = self._row_cells(line, row), []
            for column in columns:
                cell, heading = cells[column].strip(), self.headings[column]
                if column in may_lack and _NO_VALUE.fullmatch(cell):
                    numbers.append(math.nan)
                    continue
                is_null = heading.part == "db" and cell.lower() in ("-inf", "-infinity")
                try:
                    numbers.append(-math.inf if is_null else parse_number(cell.replace(",", ".")))
                except InputError:
                    cause = f"{heading.text} is {cell[:40]!r}, not a finite number"
                    if re.fullmatch(r"\*+", cell):
                        cause = f"a value overflowed: {heading.text} is {cell[:40]!r}"
                    raise self.text.fault(cause, line) from None
            yield numbers

    def _require_one_decimal_mark(self, columns: Sequence[int]) -> None:
        # A comma that parts cells can stand in one only between quotes.
        comma = '"' if self.separator == "," else ","
        if not all(any(mark in row for row in self.rows) for mark in (comma, ".")):
            return
        rows = [split_cells(row, self.separator) for row in self.rows]
        cells = [
            (line, r[i]) for line, r in zip(self.lines.tolist(), rows, strict=True) for i in columns
        ]
        if all(any(mark in cell for _, cell in cells) for mark in ",."):
            for line, cell in cells:
                if _THOUSANDS.fullmatch(cell):
                    cause = f"numbers have both commas and points, so {cell!r} may mean thousands"
                    raise self.text.fault(f"{cause}: use one decimal mark, and no other", line)

    def _require_whole(self) -> None:
        """A file that is cut inside its last number still parses, but to a wrong value."""
        if self.lines[-1] < len(self.text.lines) or len(self.rows) < 4:
            return
        ends = (split_cells(row, self.separator)[-1].strip() for row in self.rows[-20:])
        *usual, last = (re.sub("[0-9]", "0", end).lstrip("0+-").replace("-", "+") for end in ends)
        # Where the numbers vary in length, their exponents still do not.
        exponents = {len(re.sub("(?i)^[^ed]*", "", form)) for form in usual}
        is_exponent_short = "." in last and len(re.sub("(?i)^[^ed]*", "", last)) < min(exponents)
        *others, has_one_digit = (bool(re.search(r"[eE]\+0$", form)) for form in (*usual, last))
        is_exponent_short |= has_one_digit and not any(others)
        if is_exponent_short or all(form.startswith(last) and form != last for form in usual):
            raise self.text.fault(CUT_OFF, int(self.lines[-1]))


def split_cells(row: str, separator: str | None) -> list[str]:
    if separator is None:
        return row.split()
    if '"' in row and len(row) < csv.field_size_limit():
        return next(csv.reader([row], delimiter=separator, skipinitialspace=True))
    return row.split(separator)


def paired(parts: Reals) -> Complexes:
    return np.asarray(parts[::2] + 1j * parts[1::2])


def table_on_lines(
    text: Text, lines: Lines, headings: Sequence[Heading] | int, separator: str | None = None
) -> Table:
    """For a format that says itself where its rows are. Columns with no names are counted."""
    if isinstance(headings, int):
        headings = [Heading(f"column {number}") for number in range(1, headings + 1)]
    rows = [text.lines[line - 1] for line in lines.tolist()]
    header_line = max(lines[:1], default=1) - 1
    return Table(text, Notes(text.path), int(header_line) or None, headings, separator, rows, lines)


def table_from_cells(text: Text, rows: Sequence[Row], headings: Sequence[Heading]) -> Table:
    """A printed line may hold several rows of the table, or a share of one."""
    cells, width = [cell for _, row in rows for cell in row], len(headings)
    lines = np.repeat([line for line, _ in rows], [len(row) for _, row in rows])
    if len(cells) % width:
        cause = f"its {len(cells)} numbers are not whole rows of {width} columns"
        raise text.fault(cause, int(lines[-1]))
    joined = ["\t".join(cells[start : start + width]) for start in range(0, len(cells), width)]
    # The last row is given the line on which it ends, which shows whether the file is cut off.
    starts = np.append(lines[:-width:width], lines[-1])
    return Table(text, Notes(text.path), None, headings, "\t", joined, starts)


def table_text(notes: Mapping[str, str], columns: Mapping[str, NDArray[Any]]) -> Iterator[str]:
    """In pieces. A complex column becomes two, and every number reads back bit for bit."""
    parts: dict[str, NDArray[Any]] = {}
    for name, column in columns.items():
        if np.iscomplexobj(column):
            parts |= {f"{name}_re": column.real, f"{name}_im": column.imag}
        else:
            parts[name] = column.real
    yield from (note_line(key, value) for key, value in notes.items())
    yield ",".join(parts) + "\n"
    flat = [part.ravel() for part in parts.values()]
    for start in range(0, flat[0].size, _ROWS_AT_ONCE):
        rows = zip(*(part[start : start + _ROWS_AT_ONCE].tolist() for part in flat), strict=True)
        yield "".join(",".join(map(repr, row)) + "\n" for row in rows)

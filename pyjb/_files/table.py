"""The table under the text formats: notes, a header row, and rows of numbers."""

import csv
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._files.notes import Notes, note_line
from pyjb._files.quantities import number_of
from pyjb._files.text import FileName, fault, path_of, read_lines

_SEPARATORS = (",", ";", "\t", None)  # None is any run of spaces
_BLANK = ' \t,;"\xa0'
# What a spreadsheet leaves in a cell, such as #DIV/0!, starts a broken row and not a comment.
_FAILED_CELL = re.compile(r'#(N/A|#{2,}|[^\s,;]+[!?])"? *[,;\t] *"?[-+.0-9#]')
_THOUSANDS = re.compile(r"\s*[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}\s*")
_ROWS_AT_ONCE = 2**14


@dataclass(frozen=True)
class Table:
    path: Path
    notes: Notes
    header_line: int
    names: list[str]
    separator: str | None
    rows: list[str]
    lines: list[int]  # the line on which each row stands

    def fault(self, cause: str) -> InputError:
        """A fault in the header row."""
        return fault(self.path, self.header_line, cause)

    def cell(self, row: int, name: str) -> str:
        return _cells(self.rows[row], self.separator)[self.names.index(name)]

    def complex_columns(self, stems: Sequence[str]) -> list[str]:
        """The names STEM_re and STEM_im, for those of the stems that the table has."""
        found = []
        for stem in stems:
            pair = [f"{stem}_re", f"{stem}_im"]
            # Passing over a column such as ey_real would set that component to zero unseen.
            near = [name for name in self.names if re.match(rf"{stem}(_|$|re|im|mag|ph|db)", name)]
            if near and (missing := [name for name in pair if name not in self.names]):
                raise self.fault(f"there is a column {near[0]}, but no {' and no '.join(missing)}")
            found += pair if near else []
        return found

    def numbers(self, names: Sequence[str]) -> dict[str, Reals]:
        """These columns, all finite."""
        for name in names:
            if self.names.count(name) != 1:
                raise self.fault(f"one column {name} is needed, not {self.names.count(name)}")
        columns = [self.names.index(name) for name in names]
        values = self._quickly(columns)
        if values is None:
            values = np.array(list(self._carefully(columns)))
        return dict(zip(names, values.T, strict=True))

    def _quickly(self, columns: list[int]) -> Reals | None:
        """NumPy's parser, for a plain table with nothing wrong in it."""
        try:
            values = np.loadtxt(self.rows, delimiter=self.separator, comments=None, ndmin=2)
        except ValueError:
            return None
        whole = values.shape == (len(self.rows), len(self.names))
        return values[:, columns] if whole and np.isfinite(values[:, columns]).all() else None

    def _carefully(self, columns: list[int]) -> Iterator[list[float]]:
        decimal_marks: set[str] = set()
        ambiguous: tuple[int, str] | None = None
        for line, row in zip(self.lines, self.rows, strict=True):
            cells = _cells(row, self.separator)
            while len(cells) > len(self.names) and not cells[-1].strip():
                cells.pop()
            if len(cells) != len(self.names):
                cause = f"the row has {len(cells)} values, and the header {len(self.names)} names"
                raise fault(self.path, line, cause)
            numbers = []
            for column in columns:
                cell = cells[column]
                try:
                    numbers.append(number_of(cell.replace(",", ".")))
                except InputError:
                    cause = f"{self.names[column]} is {cell.strip()[:40]!r}, not a finite number"
                    raise fault(self.path, line, cause) from None
                decimal_marks.update(mark for mark in ",." if mark in cell)
                if ambiguous is None and _THOUSANDS.fullmatch(cell):
                    ambiguous = line, cell.strip()
            yield numbers
        if ambiguous is not None and len(decimal_marks) > 1:
            cause = f"numbers have both commas and points, so {ambiguous[1]!r} may mean thousands"
            raise fault(self.path, ambiguous[0], f"{cause}: use one decimal mark, and no other")


def read_table(name: FileName, is_key_column: Callable[[str], bool], example: str) -> Table:
    """The header is the first row that names a key column. Titles may stand above it."""
    path = path_of(name)
    texts = read_lines(path)
    notes = Notes(path)
    rows, lines = [], []
    for line, text in enumerate(texts, 1):
        start = text.lstrip(_BLANK)
        if start.startswith("#") and not _FAILED_CELL.match(start):
            notes.add(line, text)
        elif start:
            rows.append(text)
            lines.append(line)
    if not rows:
        raise fault(path, None, f"it holds no table; the header row should be like {example}")

    for index, row in enumerate(rows):
        for separator in _SEPARATORS:
            names = [_column_name(cell) for cell in _cells(row, separator)]
            while names and not names[-1]:
                names.pop()
            if len(names) > 2 and any(map(is_key_column, names)):
                body = slice(index + 1, None)
                table = Table(path, notes, lines[index], names, separator, rows[body], lines[body])
                _require_whole(table, ends_with_line_break=lines[-1] < len(texts))
                return table
        if re.fullmatch(r"[-+0-9.eEdD\s,;\"]{12,}", row) and re.search("[0-9][.,][0-9]", row):
            raise fault(path, lines[index], f"numbers come before a header row like {example}")
    raise fault(path, lines[0], f"there is no header row like {example}")


def _cells(row: str, separator: str | None) -> list[str]:
    if separator is None:
        return row.split()
    if '"' in row and len(row) < csv.field_size_limit():
        return next(csv.reader([row], delimiter=separator, skipinitialspace=True))
    return row.split(separator)


def _column_name(cell: str) -> str:
    """`X (mm)` is x_mm."""
    return re.sub(r"[\s_()\[\]\"-]+", "_", cell.lower()).strip("_")


def _require_whole(table: Table, ends_with_line_break: bool) -> None:
    """A file that is cut inside its last number still parses, but to a wrong value."""
    if not table.rows:
        raise table.fault("there are no rows below the header")
    if ends_with_line_break or len(table.rows) < 4:
        return
    *usual, last = (
        re.sub("[0-9]", "0", _cells(row, table.separator)[-1].strip())
        .lstrip("0+-")
        .replace("-", "+")
        for row in table.rows[-20:]
    )
    if all(form.startswith(last) and form != last for form in usual):
        raise fault(
            table.path,
            table.lines[-1],
            "the file seems cut off in its last number; if it is whole, end it with a line break",
        )


def joined(columns: Mapping[str, Reals], stem: str) -> Complexes | None:
    """STEM_re and STEM_im as one array."""
    if f"{stem}_re" not in columns:
        return None
    return np.stack([columns[f"{stem}_re"], columns[f"{stem}_im"]], axis=-1).view(complex)[:, 0]


def table_text(notes: Mapping[str, str], columns: Mapping[str, NDArray[Any]]) -> Iterator[str]:
    """In pieces. A complex column becomes two, and every number reads back bit for bit."""
    parts: dict[str, Reals] = {}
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

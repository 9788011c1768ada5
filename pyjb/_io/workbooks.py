"""A workbook's sheet as the text of a table."""

import csv
import io
import re
import zipfile
from pathlib import Path
from typing import IO

from pyjb._core.errors import fault, option, warn

_MOST_ROWS = 2**20  # Excel's own limit.
_MOST_CELLS = 30_000_000  # By choice: that many rows, of 28 columns.
_SHORT_SHEET = 100  # By choice: the most rows of a sheet that holds only notes.


def sheet_as_csv(
    path: Path, file: IO[bytes], archive: zipfile.ZipFile, wanted: str | None
) -> bytes:
    """A line for each row, so that messages give the sheet's own row numbers.

    Short sheets of notes follow it as comments, since they may state the frequency.
    """
    import openpyxl

    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            _require_moderate(path, archive, name)
    sheets, notes = {}, list[str]()
    for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        text, most_numbers = io.StringIO(), 0
        writer = csv.writer(text, lineterminator="\n")
        for line, row in enumerate(sheet.iter_rows(values_only=True)):
            writer.writerow("" if cell is None else " ".join(str(cell).split()) for cell in row)
            numbers = sum(isinstance(cell, (int, float)) for cell in row)
            most_numbers = max(most_numbers, numbers if line < _SHORT_SHEET else 3 * any(row))
        sheets[sheet.title] = text.getvalue()
        notes += [sheet.title] * (most_numbers < 3)
    title = _chosen(path, sheets, wanted)
    if wanted is None and (others := [each for each in sheets if each not in (title, *notes)]):
        cause = f"only the largest sheet, {title!r}, is read, and not {', '.join(others)}"
        warn(fault(path, f"{cause}; {option('sheet')} names another, or two for Ex and Ey"))
    remarks = (f"# {row}\n" for each in notes if each != title for row in sheets[each].splitlines())
    return (sheets[title] + "".join(remarks)).encode()


def _chosen(path: Path, sheets: dict[str, str], wanted: str | None) -> str:
    if wanted is None:
        return max(sheets, key=lambda title: len(sheets[title]))
    known = {str(number): title for number, title in enumerate(sheets, 1)}
    known |= {title.strip().lower(): title for title in sheets}
    if (name := wanted.split(",")[0].strip().lower()) not in known:
        raise fault(path, f"it has no sheet {wanted!r}, but {', '.join(map(repr, sheets))}")
    return known[name]


def _require_moderate(path: Path, archive: zipfile.ZipFile, name: str) -> None:
    """openpyxl would fill in every empty cell up to the farthest one."""
    from openpyxl.utils import column_index_from_string

    rows, columns, tail = 0, 1, b""
    with archive.open(name) as member:
        while piece := member.read(2**22):
            places = re.findall(rb"""\br=["']([A-Z]{0,3})([0-9]{1,18})""", tail + piece)
            rows = max(rows, *(int(row) for _, row in places), 0)
            letters = {column.decode() for column, _ in places} - {""}
            columns, tail = max([columns, *map(column_index_from_string, letters)]), piece[-40:]
            if rows > _MOST_ROWS or rows * columns > _MOST_CELLS:
                limit = f"the limit is {_MOST_ROWS} rows and {_MOST_CELLS} cells"
                raise fault(path, f"a sheet spans {rows} rows of {columns} columns, and {limit}")

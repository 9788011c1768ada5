"""A scan as titled matrices, with x along the top of each and y down its side."""

import re
from dataclasses import replace

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import faults_in
from pyjb._core.units import parse_number
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.tables.cells import is_comment
from pyjb._io.tables.columns import Columns, from_arrays
from pyjb._io.tables.headings import Heading, parse_heading
from pyjb._io.tables.layout import notes_in
from pyjb._io.tables.samples import read_near_fields
from pyjb._io.tables.table import Table, split_cells, table_on_lines
from pyjb._io.text import Text

_AXIS = r"[xy](?:[ _]?[(\[]?[a-z]{1,2}[)\]]?)?"
_CORNER = re.compile(rf'(?i)\s*"?({_AXIS}) ?[\\/] ?({_AXIS})"?\s*?([,;\t])[\s"]*(?:[-+−.0-9]|nan)')
_BLANK = ' ,;\t"'
_LINES_ABOVE = 200


def _sniff(file: InputFile) -> str | None:
    return "matrices" if any(map(_CORNER.match, file.text.lines[:_LINES_ABOVE])) else None


def _read(file: InputFile) -> NearFields:
    text = file.text
    corners = [(n, found) for n, row in enumerate(text.lines, 1) if (found := _CORNER.match(row))]
    headings = [parse_heading(name) for name in corners[0][1].groups()[:2]]
    units = [heading.unit for heading in headings]
    headings = [each._replace(unit=each.unit or units[0] or units[1]) for each in headings]
    values: list[Reals] = []
    for line, corner in corners:
        title, table, top = _matrix(text, line, corner[3])
        numbers = table.numbers(range(top.size + 1), range(1, top.size + 1))
        places = [np.repeat(numbers[0], top.size), np.tile(top, numbers.shape[1])]
        if not values:
            values, lines = places, np.repeat(table.lines, top.size)
        if corner[1] != corners[0][1][1] or not np.array_equal(places, values[:2]):
            raise text.fault("this matrix has other positions than the first", line)
        headings.append(title)
        values.append(numbers[1:].T.ravel())

    read, given = from_arrays(values), file.options.units()
    columns = Columns(text.path, "line", corners[0][0], headings, lines, read, given)
    return read_near_fields(columns, notes_in(text), file)


def _matrix(text: Text, line: int, separator: str) -> tuple[Heading, Table, Reals]:
    """Its title, its rows, and the positions along its top."""
    with faults_in(text.path, line):
        cells = split_cells(text.lines[line - 1].rstrip(" ,;\t"), separator)[1:]
        top = np.array([parse_number(cell.strip().replace(",", ".")) for cell in cells])
    end = next((i for i in range(line, len(text.lines)) if _CORNER.match(text.lines[i])), None)
    # All that stands before the next title is a row, so that none is lost unseen.
    below = range(line, _title_index(text, end) if end else len(text.lines))
    filled = [i for i in below if text.lines[i].strip(_BLANK) and not is_comment(text.lines[i])]
    table = table_on_lines(text, np.array(filled, np.int64) + 1, top.size + 1, separator)
    title = _as_title(text.lines[_title_index(text, line - 1)])
    return title, replace(table, header_line=line), top


def _as_title(row: str) -> Heading:
    return parse_heading(row.strip(" ,;\t#"))


def _title_index(text: Text, corner_index: int) -> int:
    """Remarks may stand between a title and its matrix, and the title may itself be a comment."""
    above = []
    for index in reversed(range(corner_index)):
        if text.lines[index].strip(_BLANK):
            above.append(index)
            if not is_comment(text.lines[index]):
                break
    if not above:
        raise text.fault("this matrix needs a title, like Amplitude (dB)", corner_index + 1)
    return next((index for index in above if _as_title(text.lines[index]).part), above[0])


FORMAT = Format(_sniff, lambda file: "scan", _read)

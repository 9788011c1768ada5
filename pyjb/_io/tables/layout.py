"""Finds the table in a file: its notes, titles, header row, separator and rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pyjb._io.splitters.free_text import count_fields
from pyjb._io.tables.cells import MISSING, is_heading
from pyjb._io.tables.headings import POLARISATION, Heading, is_unit, parse_heading
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.table import Table, split_cells
from pyjb._io.text import Text

IsHeader = Callable[[Sequence[Heading]], bool]

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", None: "spaces"}
_BLANK = ' \t,;"\f'
_STARTS_A_NUMBER = frozenset("0123456789+-.")
# What a spreadsheet leaves in a cell, such as #DIV/0!, starts a broken row and not a comment.
_FAILED_CELL = re.compile(r'#(N/A|#{2,}|[^\s,;]+[!?])"? *[,;\t] *"?[-+.0-9#]')
_NUMERIC = re.compile(r'[\s"]*[-+−]?[.,]?[0-9][-+−0-9.,eEdD]*[\s"]*')
_RULE = re.compile(r'[-=_\s,;"|]+')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
# How far to look for each part of a file. All are by choice, well above what real files need.
_LINES_OF_SIZES = 10
_LINES_IN_A_CELL = 10
_FOOTER_LINES = 20
_LINES_ABOVE = 2000
_WIDEST_HEADER = 2**17


class _Header(NamedTuple):
    line: int
    separator: str | None
    headings: Sequence[Heading]


def find_table(text: Text, is_header: IsHeader, example: str, advice: str = "") -> Table:
    """The header is the last row that names the columns, before the first row of numbers."""
    notes, header, first_row = Notes(text.path), None, None
    candidates: list[_Header] = []
    for line, row in _filled(text.lines[:_LINES_ABOVE]):
        found = list(_headers_in(line, row, is_header))
        if found:
            candidates, header, first_row = found, found[0], None
        elif is_comment(row) or (header is None and not _is_numbers(row)):
            notes.add(line, row)
        elif header is None:
            cause = f"numbers come before a header row like {example}{advice}"
            raise text.fault(cause + _not_understood(text.lines[: line - 1]), line)
        elif _is_row(cells := _trimmed(split_cells(row, header.separator))):
            first_row = first_row or line
            # Until a row fits it, the header may yet prove to be a title.
            if fitting := [each for each in candidates if len(each.headings) == len(cells)]:
                header = fitting[0]
                break
        elif (merged := _with_units(header, row)) is not None:
            candidates, header = [merged], merged
        elif not _RULE.fullmatch(row):
            first_row = first_row or line
    if header is None:
        top = next((line for line, row in _filled(text.lines) if not is_comment(row)), None)
        cause = "there is no header row" if top else "it holds no table; the header row should be"
        raise text.fault(f"{cause} like {example}{advice}", top)
    return _table(text, notes, header, first_row or len(text.lines) + 1)


def _not_understood(above: list[str]) -> str:
    """The names in what was meant as the header, for a refusal."""
    row = next((row for row in reversed(above) if row.strip(_BLANK)), "")[:2000]
    cells = max((split_cells(row, separator) for separator in ",;\t"), key=len)
    unknown = [repr(h.text) for h in map(parse_heading, cells) if h.text and not h.quantity]
    is_header = len(cells) > 2 and unknown
    return f"; these columns were not understood: {', '.join(unknown[:8])}" if is_header else ""


def table_without_header(text: Text, headings: Sequence[Heading], skip: int) -> Table | None:
    """For columns that the user names. None unless the file starts with one row to a line."""
    used = [i for i, each in enumerate(headings) if each.quantity not in ("", POLARISATION)]
    lines_of_sizes = 0
    for line, row in _filled(text.lines[: skip + _LINES_ABOVE]):
        if line <= skip or is_comment(row):
            continue
        for separator in (";", "\t", ",", None):
            cells = split_cells(row, separator)
            if len(_trimmed(cells)) <= len(headings) <= len(cells):
                taken = [cells[index].strip() for index in used]
                numbers = [_NUMERIC.fullmatch(cell) or MISSING.fullmatch(cell) for cell in taken]
                if 2 * sum(map(bool, numbers)) >= len(used) > 0:
                    return _table(text, Notes(text.path), _Header(line, separator, headings), line)
        # Above the rows may stand titles and a few lines of sizes, but no row in another form.
        count, has_words = count_fields(row)[0], bool(re.search(r"[^\W\d_EeDdQq]", row))
        lines_of_sizes += count > 0
        is_row = count % len(headings) == 0 and (count > 0 or not (has_words or is_heading(row)))
        has_carriage_control = is_heading(row) and re.match(r"[01](?![0-9.])", row)
        if is_row or has_carriage_control or lines_of_sizes > _LINES_OF_SIZES:
            break
    return None


def notes_in(text: Text) -> Notes:
    notes = Notes(text.path)
    for line, row in enumerate(text.lines, 1):
        if line <= _LINES_ABOVE or row.startswith("#"):
            notes.add(line, row)
    return notes


def _table(text: Text, notes: Notes, header: _Header, first_row: int) -> Table:
    rows = text.lines[first_row - 1 :]
    kept, header_row = np.ones(len(rows), bool), text.lines[header.line - 1]
    repeats_header = header.line < first_row
    unclosed = [i for i, row in enumerate(rows) if '"' in row and row.count('"') % 2]
    for index in [i for i in unclosed if _OPEN_QUOTE.search(rows[i])]:
        _join_quoted_lines(rows, index)
    # Only a row that does not start as a number needs a closer look.
    for index in [i for i, row in enumerate(rows) if row.lstrip()[:1] not in _STARTS_A_NUMBER]:
        row = rows[index]
        if is_comment(row):
            notes.add(first_row + index, row)
        is_header = repeats_header and row == header_row
        kept[index] = bool(row.strip(_BLANK)) and not is_header and not is_comment(row)
    for index in np.flatnonzero(kept)[:-_FOOTER_LINES:-1]:
        if not _is_footer(rows[index], header):
            break
        notes.add(first_row + index, rows[index])
        kept[index] = False
    places = np.flatnonzero(kept)
    is_unbroken = places.size == 0 or places[-1] == places.size - 1
    rows = rows[: places.size] if is_unbroken else [rows[index] for index in places.tolist()]
    lines = places + first_row
    return Table(text, notes, header.line, header.headings, header.separator, rows, lines)


def _is_footer(row: str, header: _Header) -> bool:
    """Words, and too few cells for a row that was damaged."""
    cells = _trimmed(split_cells(row, header.separator))
    starts_as_text = re.match(r'[\s"]*(?:[!%*/=]|-{3}|[^\W\d_]{3})', row)
    is_text = starts_as_text and not re.match(r"(?i)\W*(nan|inf)\b", row)
    return bool(is_text) and not _is_row(cells) and (len(cells) <= 2 or header.separator is None)


def _join_quoted_lines(rows: list[str], index: int) -> None:
    """A quoted cell may hold line breaks. The lines that it takes in are left blank."""
    for end in range(index + 1, min(index + _LINES_IN_A_CELL, len(rows))):
        is_closed_here = rows[index].count('"') % 2 == 1 == rows[end].count('"') % 2
        if is_closed_here and not is_comment(rows[index]):
            rows[index : end + 1] = [" ".join(rows[index : end + 1]), *[""] * (end - index)]
            return


def _filled(lines: list[str]) -> Iterator[tuple[int, str]]:
    return ((line, row) for line, row in enumerate(lines, 1) if row.strip(_BLANK))


def is_comment(row: str) -> bool:
    start = row.lstrip(_BLANK)
    return start.startswith("#") and not _FAILED_CELL.match(start)


def _is_numbers(row: str) -> bool:
    has_no_words = re.fullmatch(r"[-+0-9.eEdD\s,;\"]{12,}", row)
    return bool(has_no_words) and row.count(".") + row.count(",") > 3


def _is_row(cells: list[str]) -> bool:
    return sum(bool(_NUMERIC.fullmatch(cell)) for cell in cells) >= max(2, len(_trimmed(cells)) / 3)


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells = cells[:-1]
    return cells


def _headers_in(line: int, row: str, is_header: IsHeader) -> Iterator[_Header]:
    """Spaces may part the columns or a name's own words, so they give several candidates."""
    is_note = bool(re.search("[:=]", re.sub(r"(?i)\b(re|im|db|ang|mag):(?=\w)", "", row)))
    if len(row) > _WIDEST_HEADER or (is_note and is_comment(row)):
        return
    if len(re.findall(r"(?<![0-9.])[^\W\d_]+", row)) < 2:
        return
    row = re.sub(r"^[\s\"]*[#%!]+", lambda mark: '"' if '"' in mark[0] else "", row)
    splits: list[tuple[str | None, list[str]]] = [
        (s, split_cells(row, s)) for s in ",;\t" if s in row
    ]
    if not is_note:
        splits.append((None, re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])*", row)))
        splits.append((None, re.split(r"\s{2,}", row.strip())))
    for separator, cells in splits:
        headings = [parse_heading(cell) for cell in _trimmed(cells)]
        if len(headings) > 2 and is_header(headings):
            yield _Header(line, separator, headings)
            if separator is not None:
                return


def _with_units(header: _Header, row: str) -> _Header | None:
    cells = _trimmed(split_cells(row, header.separator))
    short = len(header.headings) - len(cells)
    if _RULE.fullmatch(row) or short < 0 or (short and header.separator is None):
        return None
    if not all(map(is_unit, cells)):
        return None
    pairs = zip(header.headings, cells + [""] * short, strict=True)
    return header._replace(headings=[parse_heading(f"{name.text} {unit}") for name, unit in pairs])

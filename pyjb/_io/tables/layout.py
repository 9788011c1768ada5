"""Finds the table in a file: its notes, titles, header row, separator and rows."""

import re
from collections.abc import Iterator, Sequence

from pyjb._core.errors import InputError
from pyjb._io.splitters.free_text import count_fields
from pyjb._io.tables.body import table_below
from pyjb._io.tables.cells import BLANK, MISSING, NUMERIC, is_comment, is_heading, is_row, trimmed
from pyjb._io.tables.complex_cells import tightened
from pyjb._io.tables.headers import (
    RULE,
    Header,
    IsHeader,
    headers_in,
    with_row_below,
    with_rows_above,
)
from pyjb._io.tables.headings import POLARISATION, Heading, parse_heading
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.table import Table, split_cells
from pyjb._io.text import Text

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", None: "spaces"}
# How far to look for each part of a file. Both are by choice, well above what real files need.
_LINES_OF_SIZES = 10
_LINES_ABOVE = 2000


def find_table(text: Text, is_header: IsHeader, example: str, advice: str = "") -> Table:
    notes, (header, first_row) = Notes(text.path), find_header(text, is_header)
    if header is None:
        raise _no_header(text, first_row, f"like {example}{advice}")
    above = [row for _, row in _filled(text.lines[: header.line - 1])]
    header = with_rows_above(header, above)
    for line, row in _filled(text.lines[: first_row - 1]):
        if row not in header.rows:
            notes.add(line, row)
    return table_below(text, notes, header, first_row)


def find_header(text: Text, is_header: IsHeader) -> tuple[Header | None, int]:
    """The last row that names the columns before the first row of numbers, and that row's line."""
    candidates, first_row, notes = list[Header](), None, Notes(text.path)
    for line, row in _filled(text.lines[:_LINES_ABOVE]):
        if found := headers_in(line, row, is_header):
            candidates, first_row = found, None
        elif not candidates:
            if not notes.add(line, row) and _is_numbers(row):
                return None, line
        elif first_row is None and (merged := with_row_below(candidates[0], row)):
            candidates = [merged]
        elif is_comment(row) or RULE.fullmatch(row):
            continue
        else:
            first_row = first_row or line
            # Until a row fits it, the header may yet prove to be a title.
            if fitting := [each for each in candidates if _fits(each, row)]:
                return fitting[0], first_row
    return next(iter(candidates), None), first_row or len(text.lines) + 1


def _fits(header: Header, row: str) -> bool:
    """Remarks may stand beside the row or the header, but not where spaces part cells."""
    for cells in (trimmed(split_cells(each, header.separator)) for each in (row, tightened(row))):
        is_as_wide = len(cells) == len(header.headings) or header.separator is not None
        if is_as_wide and is_row(cells[: len(header.headings)]):
            return True
    return False


def _no_header(text: Text, line: int, wanted: str) -> InputError:
    filled = [*_filled(text.lines[:_LINES_ABOVE])]
    if all(is_comment(row) for _, row in filled):
        return text.fault(f"it holds no table; the header row should be {wanted}")
    rows = (
        at
        for at, row in filled
        if is_row(re.split(r"[\s,;|]+", row.strip())) and not re.match(r"\W*[^\W\d]", row)
    )
    line = line if line <= len(text.lines) else next(rows, line)
    for at, row in [each for each in filled if each[0] < line][:-3:-1]:
        cells = max((split_cells(row[:2000].lstrip("#%"), each) for each in ",;\t|"), key=len)
        cells = trimmed(cells) if len(cells) > 1 else cells[0].split()
        if (
            len(cells) > 1
            and not any(map(NUMERIC.fullmatch, cells))
            and not re.match(r"#.*[:=]", row)
        ):
            unknown = [repr(h.text) for h in map(parse_heading, cells) if h.text and not h.quantity]
            named = f"; these columns were not understood: {', '.join(unknown[:8])}" * bool(unknown)
            return text.fault(f"this header does not name columns {wanted}{named}", at)
    if line <= len(text.lines):
        return text.fault(f"numbers come before a header row {wanted}", line)
    return text.fault(f"there is no table under a header row {wanted}", filled[0][0])


def table_without_header(text: Text, headings: Sequence[Heading], skip: int) -> Table | None:
    """For columns that the user names. None unless the file starts with one row to a line."""
    used = [i for i, each in enumerate(headings) if each.quantity not in ("", POLARISATION)]
    # LabVIEW's heading has rows that are as wide as the table.
    skip = max(
        skip,
        *(line for line, row in enumerate(text.lines[:100], 1) if row.startswith("***End_of")),
        0,
    )
    lines_of_sizes, above = 0, tuple[str, ...]()
    for line, row in _filled(text.lines[: skip + _LINES_ABOVE]):
        if line <= skip or is_comment(row):
            continue
        for separator in (";", "\t", ",", None):
            cells = split_cells(row, separator)
            if len(trimmed(cells)) <= len(headings) <= len(cells):
                taken = [cells[index].strip() for index in used]
                numbers = [NUMERIC.fullmatch(cell) or MISSING.fullmatch(cell) for cell in taken]
                if 2 * sum(map(bool, numbers)) >= len(used) > 0:
                    return table_below(
                        text, Notes(text.path), Header(line, separator, headings, above), line
                    )
        # Above the rows may stand titles and a few lines of sizes, but no row in another form.
        count, has_words = count_fields(row)[0], bool(re.search(r"[^\W\d_EeDdQq]", row))
        lines_of_sizes, above = lines_of_sizes + (count > 0), (row,) * (has_words and not count)
        is_other_row = count % len(headings) == 0 and (
            count > 0 or not (has_words or is_heading(row))
        )
        has_carriage_control = is_heading(row) and re.match(r"[01](?![0-9.])", row)
        if is_other_row or has_carriage_control or lines_of_sizes > _LINES_OF_SIZES:
            break
    return None


def notes_in(text: Text) -> Notes:
    notes = Notes(text.path)
    for line, row in enumerate(text.lines, 1):
        if (line <= _LINES_ABOVE and not _is_numbers(row)) or not re.match(r"\s*[-+.0-9]", row):
            notes.add(line, row)
    return notes


def _filled(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    return ((line, row) for line, row in enumerate(lines, 1) if row.strip(BLANK))


def _is_numbers(row: str) -> bool:
    has_no_words = re.fullmatch(r"[-+0-9.eEdD\s,;\"]{12,}", row)
    return bool(has_no_words) and row.count(".") + row.count(",") > 3

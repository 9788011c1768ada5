"""A table's rows, without what stands among them and beside them: titles, summaries and remarks."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyjb._io.long_text import LongLines
from pyjb._io.tables.cells import BLANK, NUMERIC, is_comment, is_row, joined_cells, trimmed
from pyjb._io.tables.clean_rows import parse_clean_rows
from pyjb._io.tables.complex_cells import tightened, with_complex_cells_tight
from pyjb._io.tables.headers import Header
from pyjb._io.tables.headings import Heading
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.table import Table, split_cells
from pyjb._io.text import Text

_STARTS_A_NUMBER = frozenset("0123456789+-.")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
_SUMMARY = re.compile(
    r'(?i)[\s",;|]*(?:max(?:imum)?|min(?:imum)?|mean|average|avg|median|peak|sum|total|count|'
    r"st(?:andar)?d\.? ?(?:dev\w*)?|rms|range|summary|statistics|mittel\w*|moyenne|promedio)\b(?!_)"
)
# By choice, well above what real files need.
_LINES_IN_A_CELL = 10
_TITLE_LINES = 20
_ROWS_LOOKED_AT = 200


def table_below(text: Text, notes: Notes, header: Header, first_row: int) -> Table:
    rows = text.lines[first_row - 1 :]
    kept = np.ones(len(rows), bool)
    if isinstance(rows, LongLines) and not rows.holds(b'"'):
        is_number = np.isin(rows.first_characters(), [*map(ord, _STARTS_A_NUMBER)])
        odd = np.flatnonzero(~is_number).tolist()
    else:
        rows = list(rows)
        unclosed = [i for i, row in enumerate(rows) if '"' in row and row.count('"') % 2]
        for index in [i for i in unclosed if _OPEN_QUOTE.search(rows[i])]:
            _join_quoted_lines(rows, index)
        odd = [i for i, row in enumerate(rows) if row.lstrip()[:1] not in _STARTS_A_NUMBER]
    # Only those odd rows, which do not start as a number, need a closer look.
    # In a longer table, such words are the rows' labels.
    summaries = {index for index in odd if _SUMMARY.match(rows[index])}
    summaries = summaries if len(summaries) <= _TITLE_LINES else set()
    header_rows = {*map(_squeezed, header.rows)}
    repeats = {index for index in odd if _squeezed(rows[index]) in header_rows}
    for index in odd:
        row = rows[index]
        is_passed_over = not row.strip(BLANK) or is_comment(row) or index in summaries
        kept[index] = not (is_passed_over or index in repeats or _states_a_block(row, header))
    has_labels = 2 * np.count_nonzero(kept[odd]) > np.count_nonzero(kept)
    # Titles stand above a repeated header, and a footer above the end.
    for end in (len(rows), *repeats):
        start = max(end - 10 * _TITLE_LINES, 0)
        for index in (start + np.flatnonzero(kept[start:end]))[:-_TITLE_LINES:-1]:
            is_between = end < len(rows) and not has_labels
            if not (
                _is_title(rows[index], header) or (is_between and _starts_as_text(rows[index]))
            ):
                break
            kept[index] = False
    # Below a last empty row, those with no position are a summary, whatever they are called.
    last = np.flatnonzero(kept)[-_TITLE_LINES:]
    for gap in [
        i for i in odd if last.size and last[0] < i < last[-1] and not rows[i].strip(BLANK)
    ]:
        if not has_labels and set(last[last > gap]) <= set(odd):
            kept[gap:] = False
    for index in np.flatnonzero(~kept).tolist():
        if rows[index].strip(BLANK) and index not in repeats:
            notes.add(first_row + index, rows[index])
    places = np.flatnonzero(kept)
    rows = rows.take(places) if isinstance(rows, LongLines) else [rows[i] for i in places.tolist()]
    found = Table(
        text, notes, header.line, header.headings, header.separator, rows, places + first_row
    )
    if isinstance(rows, LongLines):
        # Spaces part a complex number too, so such rows are tightened first.
        is_plain = len(rows) > 3 and tightened(rows[0]) == rows[0]
        if is_plain and (parsed := parse_clean_rows(rows, header.separator, len(found.headings))):
            return replace(found, rows=parsed)
        found = replace(found, rows=list(rows))
    return _without_remarks(with_complex_cells_tight(found))


def _squeezed(row: str) -> str:
    return row.replace(" ", "").lower()


def _starts_as_text(row: str) -> bool:
    is_text = re.match(r'[\s"]*(?:[!%*/=\[]|-{3}|[^\W\d]{3}|[^\W\d]\w?\s*[:=\t])', row)
    return bool(is_text) and not re.match(r"(?i)\W*(nan|inf)\b", row)


def _is_title(row: str, header: Header) -> bool:
    """Words, and too few cells or numbers for a row that was damaged."""
    cells = trimmed(split_cells(row, header.separator))
    if len(cells) < len(header.headings) and re.fullmatch(r"(?i)[0-9.,]+ ?[kmgt]?hz\W*", row):
        return True
    is_short = len(cells) < max(len(header.headings), 3) or header.separator is None
    return _starts_as_text(row) and not is_row(cells) and is_short


def _states_a_block(row: str, header: Header) -> bool:
    """As `Frequency: 11 GHz` and `Row 3` do, above their rows."""
    if len(row) > 200 or not _is_title(row, header):
        return False
    return bool(re.match(r"(?i)\W*(?:row|line|column|ring|zone)\b", row)) or Notes(Path()).add(
        0, row
    )


def _join_quoted_lines(rows: list[str], index: int) -> None:
    """A quoted cell may hold line breaks. The lines that it takes in are left blank."""
    for end in range(index + 1, min(index + _LINES_IN_A_CELL, len(rows))):
        is_closed_here = rows[index].count('"') % 2 == 1 == rows[end].count('"') % 2
        if is_closed_here and not is_comment(rows[index]):
            rows[index : end + 1] = [" ".join(rows[index : end + 1]), *[""] * (end - index)]
            return


def _without_remarks(table: Table) -> Table:
    """Cells to the right that most rows lack are notes, whether or not the header names them."""
    separator, rows = table.separator, table.rows
    if separator is None or len(rows) < 4:
        return table
    some = rows[:: max(len(rows) // _ROWS_LOOKED_AT, 1)]
    counts = sorted(len(trimmed(split_cells(row, separator))) for row in some)
    width = min(counts[len(counts) // 2], len(table.headings))
    if not _starts_remarks(table.headings[width:]):
        width = len(table.headings)
    table.notes.add(table.header_line or 0, "\t".join(each.text for each in table.headings[width:]))
    rows = [*rows]
    for index in [i for i, row in enumerate(rows) if row.count(separator) >= width]:
        cells = split_cells(rows[index], separator)
        remarks = trimmed(cells[width:])
        # A further number may be half of one with a decimal comma, so that row is refused.
        if len(cells) > width and (
            width < len(table.headings) or not (remarks and NUMERIC.fullmatch(remarks[0]))
        ):
            rows[index] = joined_cells(cells[:width], separator)
            if remarks and index < _ROWS_LOOKED_AT:
                table.notes.add(int(table.lines[index]), "\t".join(remarks))
    return replace(table, headings=table.headings[:width], rows=rows)


def _starts_remarks(headings: Sequence[Heading]) -> bool:
    return not headings or not headings[0].text or not any(each.quantity for each in headings)

"""Printed numbers whose FORMAT is not known. What could be read in two ways is refused."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pyjb._core.errors import InputError, fault, option
from pyjb._io.splitters.stamps import is_only_a_date
from pyjb._io.tables.cells import MISSING, NumberedLines, Row, is_heading, plain_number
from pyjb._io.tables.headings import Heading

_SEPARATORS = re.compile(r"[\s,;]*")
# Brackets hold a complex pair. Round one number, they would be a spreadsheet's minus sign.
_PAIR = re.compile(r"\(([^(),]+,[^(),]+)\)")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+(?:[EeDd][+-]?[0-9]+)?")
_REPEAT = re.compile(r"(?<![^\s,])([1-9][0-9]{0,4})\*(\([^()]*\)|[-+.0-9][-+.0-9EeDd]*)")
_DECIMALS = re.compile(r"(?: +-?[0-9]+\.[0-9]+(?:E[+-][0-9]{2})?)+")
_PLAIN = str.maketrans('"−', " -")
_NUMBERS_THEN_WORD = re.compile(r"\s*(?:[+-]?[0-9.]+[\s,;]+){2,}[^\s,;]+(?:[\s,;]+[+-]?[0-9.]\S*)*")
_WORD_THEN_NUMBERS = re.compile(r"\s*[^=:\s,;]+((?:[\s,;]*[+-]?[0-9]*\.[0-9][-+0-9EeDd.]*)+)")


class _Row(NamedTuple):
    line: int
    text: str
    spans: list[tuple[int, int]]  # of its fields; empty if they cannot be told apart

    @property
    def ends(self) -> tuple[int, ...]:
        return tuple(end for _, end in self.spans)


def read_free_text(path: Path, lines: NumberedLines, columns: int) -> list[Row]:
    """A line may hold any number of whole rows, or a share of one."""
    expanded = [
        (line, _REPEAT.sub(lambda m: " ".join([m[2]] * int(m[1])), text)) for line, text in lines
    ]
    is_list_directed, lines = expanded != lines, _in_plain_notation(path, expanded)
    _require_no_row_among_headings(path, lines, columns)
    texts = list(_without_carriage_control(path, lines, columns))
    field = _field_pattern([text for _, text in texts])
    rows = [_Row(line, text, _spans(text, field)) for line, text in texts]
    if not rows:
        cause = f"it holds no rows of numbers; if its rows have labels, {_ask_for_format()}"
        raise fault(path, cause)

    model = _model_row(rows)
    found = [(row.line, _fields(path, row, model)) for row in rows]
    if not is_list_directed:
        _require_even_rows(path, found, columns)
    return found


def count_fields(text: str) -> tuple[int, bool]:
    """Zero if they cannot be told apart; and whether the first two are whole numbers."""
    plain = _PAIR.sub(r" \1 ", text)
    words = [plain[start:end] for start, end in _spans(plain, _field_pattern([plain]))]
    return len(words), len(words) > 2 and all(re.fullmatch("[+-]?[0-9]+", w) for w in words[:2])


def free_lines(lines: NumberedLines, headings: Sequence[Heading]) -> NumberedLines:
    """With a zero for any word in a column that is skipped, so that its row is not a heading.

    A line that holds only a date is blanked, since it would be taken for a damaged row.
    """
    is_used = [bool(heading.quantity) for heading in headings]
    texts = ((line, "" if is_only_a_date(text) else text.rstrip()) for line, text in lines)
    return [(line, _without_skipped_words(text, is_used)) for line, text in texts]


def _without_skipped_words(text: str, is_used: list[bool]) -> str:
    if all(is_used) or _DECIMALS.fullmatch(text):
        return text
    words = list(re.finditer(r"[^\s,;]+", text))
    if len(words) != len(is_used):
        return text
    wanted = [word[0] for word, used in zip(words, is_used, strict=True) if used]
    if not (all(map(plain_number, wanted)) and any("." in word for word in wanted)):
        return text
    for word in words:
        if not plain_number(word[0]):
            text = text[: word.start()] + "0".rjust(len(word[0])) + text[word.end() :]
    return text


def _in_plain_notation(path: Path, lines: NumberedLines) -> NumberedLines:
    """Without quotes, and with points for decimal commas. No character moves."""
    lines = [(line, text.translate(_PLAIN)) for line, text in lines]
    rows = {line: re.split(r"[\s;]+", text.strip()) for line, text in lines if not is_heading(text)}
    parted = (cell for cells in rows.values() if len(cells) > 1 for cell in cells)
    has_decimal_commas = any(map(_DECIMAL_COMMA.fullmatch, parted))
    if not has_decimal_commas:
        return [(line, _PAIR.sub(r" \1 ", text)) for line, text in lines]
    for line, cells in rows.items():
        if any(re.search("[.,]", cell) and not _DECIMAL_COMMA.fullmatch(cell) for cell in cells):
            cause = "a comma may mark decimals here, or part numbers: use one decimal mark alone"
            raise fault(path, cause, line)
    return [(line, re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)) for line, text in lines]


def _require_no_row_among_headings(path: Path, lines: NumberedLines, columns: int) -> None:
    """A row with a word for one of its fields would otherwise be dropped as a heading."""
    is_row = [False, *(not is_heading(text) for _, text in lines), False]
    for index, (line, text) in enumerate(lines, 1):
        match = None if is_row[index] else _WORD_THEN_NUMBERS.fullmatch(text)
        rows_beside = is_row[index - 1] + is_row[index + 1]
        is_damaged = bool(match and match[1].count(".") >= columns - 1)
        if not is_row[index] and _NUMBERS_THEN_WORD.fullmatch(text):
            is_damaged = len(re.findall(r"[^\s,;]+", text)) == columns and rows_beside == 2
        if is_damaged and rows_beside >= 1 + (columns < 3):
            raise fault(path, f"{text.strip()[:70]!r} is a row with a word for a number", line)


def _without_carriage_control(
    path: Path, lines: NumberedLines, columns: int
) -> Iterator[tuple[int, str]]:
    """The rows of numbers, with a blank in place of any control in the first column."""
    rows = [(line, text) for line, text in lines if not is_heading(text)]
    widths = {len(text) for _, text in rows}
    for (_, above), (line, text), (_, below) in zip(lines, lines[1:], lines[2:], strict=False):
        # A line of asterisks is an overflowed row if it is beside rows and as wide as they are.
        is_stars = re.fullmatch(r"[ 01]?[ *]*\*", text) and len(text) in widths
        if is_stars and not (is_heading(above) and is_heading(below)):
            rows.append((line, text))
    rows.sort()

    # Programs print no leading zero, so a 0 before a digit can only be control.
    could_be = all(text[0] in " 01+" for _, text in rows)
    headed = any(re.match(r"[01](?![0-9.])", text) for _, text in lines if is_heading(text))
    plain = Counter(len(re.findall(r"[0-9.][0-9.EeDd]*", t)) for _, t in rows if t[0] == " ")
    for line, text in rows:
        if could_be and re.match(r"\+ |0[0-9]", text):
            text = " " + text[1:]
        elif could_be and re.match(r"[01][ +*-]", text):
            rest = len(re.findall(r"[0-9.][0-9.EeDd]*", text[1:]))
            spans = _spans(text, _field_pattern([text]))
            surplus = len(spans) % columns == 1 % columns and (columns > 1 or "." in text)
            if surplus or (not spans and (headed or rest in plain)):
                text = " " + text[1:]
        elif could_be and headed and re.match(r"1[0-9.]", text):
            cause = "the 1 in the first column may be carriage control"
            raise fault(path, f"{cause}: {_ask_for_format()}", line)
        yield line, text


def _field_pattern(texts: list[str]) -> re.Pattern[str]:
    """Exponents that end clearly show how many digits to take from one that touches a field."""
    exponents = re.findall(r"[EeDdQq][+-]([0-9]+)(?![0-9.])", "\n".join(texts))
    widths = set(map(len, exponents))
    touching = rf"|[EeDdQq][+-][0-9]{{{widths.pop()}}}(?=[0-9]?\.)" if len(widths) == 1 else ""
    exponent = rf"[EeDdQq](?:[+-]?[0-9]+| [0-9]{{2}})(?![0-9.]){touching}"
    letterless = r"[+-][0-9]{2,3}(?![0-9.])"
    real = rf"(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:{exponent}|{letterless}|(?![0-9.A-Za-z]))"
    whole = rf"[0-9]+(?:{exponent}|(?![0-9.A-Za-z]))"
    return re.compile(rf"(?i:{MISSING.pattern})|[+-]?(?:{real}|{whole})")


def _spans(text: str, field: re.Pattern[str]) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    at = 0
    while (at := _SEPARATORS.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        if not (match := field.match(text, at)):
            return []
        # In 0.1-1020.5E+00 the digits may be an exponent with no letter, and then a field.
        touches = spans and at == spans[-1][1]
        if touches and re.match(r"[+-][0-9]{3,}\.[0-9]*(?:[EeDdQq]|[+-])", match[0]):
            return []
        spans.append(match.span())
        at = match.end()
    return spans


def _model_row(rows: list[_Row]) -> _Row | None:
    """One whose fields end where most rows' do, if the file is in columns."""
    clear = [row for row in rows if row.spans and "*" not in row.text]
    for ends, count in Counter(row.ends for row in clear).most_common(1):
        if count > 1 and 2 * count >= len(clear):
            return next(row for row in clear if row.ends == ends)
    return None


def _fields(path: Path, row: _Row, model: _Row | None) -> list[str]:
    """Where the other rows stand in columns, those settle a row whose fields touch."""
    texts = [row.text[start:end] for start, end in row.spans]
    touches = any(before[1] == after[0] for before, after in pairwise(row.spans))
    doubtful = not row.spans or touches or "*" in row.text
    if model is not None and doubtful and row.ends != model.ends[: len(row.ends) or None]:
        cuts = pairwise([0, *(end for end in model.ends if end <= len(row.text))])
        pieces = [(row.text[start:end], model.text[start:end]) for start, end in cuts]
        aligned = (a.find(".") == b.find(".") or MISSING.fullmatch(a.strip()) for a, b in pieces)
        in_columns = len(row.text) in model.ends and all(aligned)
        if in_columns:
            texts = [ours.strip() for ours, _ in pieces]
    fields = [field for field in map(plain_number, texts) if field is not None]
    if not fields or len(fields) < len(texts):
        raise _unreadable(path, row)
    return fields


def _unreadable(path: Path, row: _Row) -> InputError:
    cause = f"{row.text.strip()[:70]!r} is damaged, or its fields touch and are ambiguous"
    return fault(path, f"{cause}; in that case, {_ask_for_format()}", row.line)


def _require_even_rows(path: Path, rows: list[Row], columns: int) -> None:
    """Lines hold equally many numbers. A shorter one may end an array, a ring or a page."""
    usual = Counter(len(row) for _, row in rows).most_common()
    full = max(count for count, times in usual if 2 * times >= usual[0][1])
    wraps = full % columns != 0 and all(len(row) == full for _, row in rows[:-1]) and columns <= 2
    for index, (line, row) in enumerate(rows):
        is_stray = len(row) > full or (index == 0 and len(row) < full)
        if is_stray or (len(row) % columns != 0 and not wraps):
            cause = f"it has {len(row)} numbers, and a row has {columns} columns"
            cause += f" (other lines have {full} numbers)" if len(row) != full else ""
            remedy = f"check {option('columns')}, pass over a header with {option('skip')}"
            raise fault(path, f"{cause}; {remedy}, or {_ask_for_format()}", line)


def _ask_for_format() -> str:
    return f"give the FORMAT with {option('format')}, as in '(1X,F8.2,2E12.5)'"

"""Printed numbers, read by the FORMAT that wrote them."""

import re
from collections.abc import Iterator
from itertools import chain, cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, fault
from pyjb._io.tables.cells import NumberedLines, Row, is_heading, plain_number

# A zero that says nothing of its column's last place.
_ZERO = "0e+00"
_LONGEST_LINE, _MOST_ITEMS = 4096, 20_000
_TEXT = re.compile(r"""'((?:[^']|'')*)'|"([^"]*)"|(?<![0-9.A-Za-z])([0-9]+) *[Hh]""")
_ITEM = re.compile(
    r"(?P<count>[+-]?[0-9]+|\*)?(?:(?P<number>ES|EN|[FEDGI])(?P<width>[0-9]+)(?:\.(?P<decimals>[0-9]+))?"
    r"(?:E[0-9]+(?![0-9.]))?|(?P<move>TL|TR|T|A|L)(?P<by>[0-9]+)|(?P<other>SP|SS|BN|BZ|[PXS(/):,$]))"
)

_Item = tuple[str, int, int]  # its letter and two sizes


class Field(NamedTuple):
    start: int
    end: int
    letter: str
    decimals: int
    scale: int  # of the P in force


class Lines(NamedTuple):
    """The fields of each line that has any: at first, and once the FORMAT has reverted."""

    first: list[list[Field]]
    again: list[list[Field]]


def read_fixed_text(path: Path, lines: NumberedLines, format_: str, columns: int) -> list[Row]:
    """One WRITE starts the FORMAT afresh, and may print a row or all of them. Both are tried."""
    first, again = parse_format(format_)
    one_write = list(first)
    while sum(map(len, one_write)) < columns:
        one_write += again
    found, errors = [], []
    for layouts in (cycle(one_write), chain(first, cycle(again)))[: 1 + (first != again)]:
        try:
            found.append(_read_rows(path, lines, layouts, first + again, columns))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    cells = [np.array([cell for _, row in rows for cell in row], float) for rows in found]
    if len(found) == 2 and cells[0].size == cells[1].size:
        return found[1] if _jump(cells[1], columns) < _jump(cells[0], columns) / 2 else found[0]
    return found[int(np.argmax([each.size for each in cells]))]


def _jump(values: Reals, columns: int) -> float:
    """How badly the first row joins the rest, as it does if a scale factor is wrongly placed."""
    whole = values[: values.size // columns * columns].reshape(-1, columns)
    rows = np.nan_to_num(whole[:40], posinf=0, neginf=0)
    if len(rows) < 4:
        return 1.0
    bends = np.abs(np.diff(rows, 2, axis=0))
    usual = np.median(bends, axis=0) + 1e-3 * np.abs(rows).max(axis=0) + 1e-300
    return 1 + float(np.sum(bends.max(axis=0) / usual))


def _read_rows(
    path: Path,
    lines: NumberedLines,
    layouts: Iterator[list[Field]],
    every: list[list[Field]],
    columns: int,
) -> list[Row]:
    rows: list[Row] = []
    misfits, widths, count, layout = [], set(), 0, next(layouts)
    for line, text in lines:
        width = len(text.rstrip())
        try:
            fields = _read_line(text, layout, -count % columns, columns)
        except ValueError as error:
            misfits.append((line, text.rstrip(), error))
            continue
        is_only_stars = not re.search("[0-9]", text[1:])
        if not is_only_stars or (rows and width == layout[-1].end):
            rows.append((line, fields))
            widths.add(width)
            count, layout = count + len(fields), next(layouts)

    for line, text, cause in misfits:
        # A row with labels has words as a heading does, but it has the shape of the other rows.
        pieces = (text[field.start : field.end].strip() for each in every for field in each)
        has_a_number = any("." in piece and plain_number(piece) for piece in pieces)
        is_row_like = len(text) in widths and has_a_number
        if is_row_like or not is_heading(text):
            raise fault(path, f"{text.strip()[:70]!r} does not fit the FORMAT: {cause}", line)
    if not rows:
        raise fault(path, "no line fits the FORMAT")
    return rows


def _read_line(text: str, layout: list[Field], wanting: int, columns: int) -> list[str]:
    """Raises ValueError where Fortran would read a wrong number without complaint."""
    last, bare = max(field.end for field in layout), text.rstrip()
    filled = [index for index, field in enumerate(layout) if text[field.start : field.end].strip()]
    if not filled or re.match(r"[-+.0-9*]|[EeDd][-+0-9]", text[last:]):
        raise ValueError(f"it does not end where the FORMAT does, at column {last}")
    # Blank fields count as zeros until the row is complete. Later ones were never written.
    count = filled[-1] + 1
    whole = min(count + (wanting - count) % columns, len(layout))
    if count < whole and len(text) >= layout[whole - 1].end:
        count = whole
    elif count < whole and len(layout) % columns == 0:
        raise ValueError(f"it ends before column {layout[whole - 1].end}, inside a row")
    ends = {field.end for field in layout}
    return [_read_field(bare, field, field.start in ends) for field in layout[:count]]


def _read_field(text: str, field: Field, follows_a_field: bool) -> str:
    start, end, letter, decimals, scale = field
    if not (piece := text[start:end].strip()):
        return _ZERO
    before = text[start - 1 : start + 1] if start > 1 and not follows_a_field else ""
    # On output only F is scaled by P. A punched card may leave out the decimal point.
    shift = scale * (letter == "F") + decimals * ("." not in piece and letter != "I")
    number = plain_number(piece, shift)
    if number is None or re.fullmatch(r"[-+.0-9][.0-9]", before):
        raise ValueError(f"columns {start + 1} to {end} are not one whole number")
    if len(text) < end - 6 or (len(text) < end and piece.isdigit()):
        raise ValueError(f"it ends inside columns {start + 1} to {end}")
    return number if float(number) else _ZERO


def parse_format(format_: str) -> Lines:
    text = _without_text(re.sub(r"(?i)^\s*(?:[0-9]+\s+)?format", "", format_).strip())
    text = text.upper().replace(" ", "")
    try:
        groups = _top_level(text if _is_bracketed(text) else f"({text})")
    except ValueError as error:
        raise InputError(f"the FORMAT {format_!r} cannot be used: {error}") from None
    # It reverts to its last group in brackets, or else to its start.
    last = max((index for index, (is_group, _) in enumerate(groups) if is_group), default=0)
    first, scale = _lay_out([item for _, items in groups for item in items], 0)
    again = _lay_out([item for _, items in groups[last:] for item in items], scale)[0]
    if not first or any(field.end > _LONGEST_LINE for line in first for field in line):
        cause = f"the FORMAT {format_!r} needs a field for a number, within {_LONGEST_LINE} columns"
        raise InputError(cause)
    return Lines(first, again or first)


def _is_bracketed(text: str) -> bool:
    depths = [text.count("(", 0, end) - text.count(")", 0, end) for end in range(1, len(text))]
    return text.endswith(")") and min(depths, default=0) > 0


def _top_level(text: str) -> list[tuple[bool, list[_Item]]]:
    """Each item or group, written out in full."""
    open_groups: list[tuple[int, list[tuple[bool, list[_Item]]]]] = []
    for match in _tokens(text):
        count = 100 if match["count"] == "*" else int(match["count"] or 1)
        other = match["other"]
        if abs(count) > _LONGEST_LINE:
            raise ValueError(f"it is wider than {_LONGEST_LINE} columns")
        if other == "(":
            open_groups.append((count, []))
            continue
        if other == ")":
            times, inner = open_groups.pop()
            if not open_groups:
                if match.end() < len(text):
                    break
                return inner
            items = [item for _, each in inner for item in each]
            if len(items) * times > _MOST_ITEMS:
                raise ValueError("it has too many fields")
            items *= times
        elif other in ("P", "X"):
            items = [(other, count, 0)]
        else:
            size = int(match["width"] or match["by"] or 0)
            letter = match["number"] or match["move"] or other
            items = [(letter, size, int(match["decimals"] or 0))] * count
        open_groups[-1][1].append((other == ")", items))
    raise ValueError("its brackets do not pair up")


def _tokens(text: str) -> Iterator[re.Match[str]]:
    at = 0
    while at < len(text):
        if not (match := _ITEM.match(text, at)) or match["width"] == "0":
            raise ValueError(f"{text[at : at + 12]!r} is not understood")
        yield match
        at = match.end()


def _lay_out(items: list[_Item], scale: int) -> tuple[list[list[Field]], int]:
    lines: list[list[Field]] = [[]]
    at = 0
    for letter, size, decimals in items:
        if letter in ("F", "E", "D", "G", "I", "ES", "EN"):
            lines[-1].append(Field(at, at + size, letter, decimals, scale))
            at += size
        elif letter == "/":
            lines.append([])
            at = 0
        elif letter == "P":
            scale = size
        else:
            at = size - 1 if letter == "T" else max(at - size, 0) if letter == "TL" else at + size
    return [line for line in lines if line], scale


def _without_text(format_: str) -> str:
    """Quoted and Hollerith texts become blanks."""
    done = ""
    while match := _TEXT.search(format_):
        hollerith = int(match[3] or 0)
        width = hollerith or len((match[1] or match[2] or "").replace("''", "'"))
        done += f"{format_[: match.start()]},{width}X,"
        format_ = format_[match.end() + hollerith :]
    return done + format_

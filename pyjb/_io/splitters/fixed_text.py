"""Printed numbers, read by the FORMAT that wrote them."""

import re
from collections.abc import Iterator
from itertools import chain, cycle
from pathlib import Path

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, fault
from pyjb._io.splitters.format_items import Field, parse_format
from pyjb._io.tables.cells import NumberedLines, Row, is_heading, plain_number

# A zero that says nothing of its column's last place.
_ZERO = "0e+00"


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

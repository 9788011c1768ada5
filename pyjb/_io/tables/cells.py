"""The cells of a table: which text is a number, and how finely a column was printed."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Reals

# Old compilers leave a blank for an exponent's plus, and all drop the letter before three digits.
NUMBER = re.compile(
    r"(?P<mantissa>[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
    r"(?:(?:[EeDdQq]|(?<=[0-9])(?=[+-][0-9]{2}))(?P<exponent>[+\- ]?[0-9]{1,4}))?"
)
MISSING = re.compile(r"\*+|[+-]?(?:nan|inf(?:inity)?)", re.IGNORECASE)
BLANK = ' \t,;"\f'
NUMERIC = re.compile(r'[\s"]*[-+−]?[.,]?[0-9][-+−0-9.,eEdD]*[\s"]*')
# What a spreadsheet leaves in a cell, such as #DIV/0!, starts a broken row and not a comment.
_FAILED_CELL = re.compile(r'#(N/A|#{2,}|[^\s,;]+[!?])"? *[,;\t] *"?[-+.0-9#]')
_WORD = re.compile(r"[^\W\d_]{2}|[=#]")
_DIGIT_BEYOND_CONTROL = re.compile("^[2-9]|.[0-9]")


NumberedLines = list[tuple[int, str]]
Row = tuple[int, list[str]]  # a line's number, and its cells


class Printed(NamedTuple):
    """A column. NaN stands for a field that overflowed."""

    values: Reals
    half_units: Reals  # how far each value may lie from what was computed
    digits: int  # the most that are significant


def plain_number(text: str, shift: int = 0) -> str | None:
    """A Fortran field as a cell, over 10 ** shift. An overflow is inf, and any other text None."""
    if MISSING.fullmatch(text):
        return "inf" if "*" in text else text.lower()
    if not (match := NUMBER.fullmatch(text)):
        return None
    mantissa, exponent = match["mantissa"], (match["exponent"] or "").replace(" ", "+")
    if shift:
        exponent = f"{int(exponent or 0) - shift:+03}"
    cell = f"{mantissa}e{exponent}" if exponent else mantissa
    return None if math.isinf(float(cell)) else cell


def printed_column(values: Reals, cells: Iterable[str]) -> Printed:
    """From some or all of its cells. The finest counts, since writers may drop trailing zeros."""
    last_place, digits = math.inf, 0
    for match in filter(None, (NUMBER.fullmatch(cell.replace(",", ".")) for cell in cells)):
        mantissa, exponent = match["mantissa"], match["exponent"]
        digits = max(digits, len(mantissa.replace(".", "").lstrip("+-0")))
        # A zero with an exponent is exact, and says nothing of the others' last place.
        if float(mantissa) or not exponent:
            last_place = min(last_place, int(exponent or 0) - len(mantissa.partition(".")[2]))
    unit = 0 if last_place == math.inf else float(f"1e{last_place}")
    return with_half_units(values, unit, digits)


def with_half_units(values: Reals, last_place: float, digits: int) -> Printed:
    with np.errstate(divide="ignore"):
        by_digits = 10 ** (np.floor(np.log10(np.abs(values))) + 1 - digits)
    return Printed(values, np.fmax(last_place, by_digits) / 2, digits)


def is_heading(text: str) -> bool:
    """Words, a rule or a blank, as against a row of numbers, whole or damaged."""
    if not _DIGIT_BEYOND_CONTROL.search(text):
        return True
    if not _WORD.search(text) or not _WORD.search(words := MISSING.sub(" ", text)):
        return False
    return not re.match(r"[01+]?\s*(?:[+-]?[0-9]*\.[0-9]\S*?[\s,]*){2}", words)


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells = cells[:-1]
    return cells


def is_row(cells: list[str]) -> bool:
    return sum(bool(NUMERIC.fullmatch(cell)) for cell in cells) >= max(2, len(trimmed(cells)) / 3)


def is_comment(row: str) -> bool:
    start = row.lstrip(BLANK)
    return start.startswith("#") and not _FAILED_CELL.match(start)


def joined_cells(cells: Iterable[str], separator: str) -> str:
    return separator.join(
        '"' + cell.replace('"', '""') + '"' if separator in cell or '"' in cell else cell
        for cell in cells
    )

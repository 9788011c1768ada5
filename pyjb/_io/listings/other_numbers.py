"""What is left of a listing once the numbers that are judged as a table are taken out."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from pyjb._core.errors import InputError, option
from pyjb._io.listings.source import PLACE, Source
from pyjb._io.splitters.stamps import STAMP, with_stamps_marked

# An exponent that touches the next field has two digits.
_NUMBER = re.compile(
    r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[EeDdQq]([+-]?(?:[0-9]{1,3}(?![0-9.])|[0-9]{2})))?"
)
_CARRIAGE_CONTROL = re.compile(r"^[01](?=[A-Za-z*]|  | *$)")


class Number(NamedTuple):
    text: str
    value: float
    unit: float  # of its last place; zero for a whole number
    digits: int  # the significant ones


class Line(NamedTuple):
    number: int
    words: str  # with single blanks between them
    others: list[Number]
    is_row: bool  # some of its numbers are judged as a table's


class Remainder(NamedTuple):
    lines: list[Line]  # those that are not blank
    judged: int
    unchecked: Counter[str]  # by what they are, in words that follow their count


def check_ignored(ignore: str | Iterable[str]) -> tuple[str, ...]:
    texts = tuple(ignore) if isinstance(ignore, (list, tuple, set)) else (ignore,)
    if not all(isinstance(text, str) and text.strip() for text in texts):
        raise InputError(f"{option('ignore')} needs some of the text of each line to pass over")
    return tuple(" ".join(str(text).split()) for text in texts)


def find_remainder(
    source: Source, components: Collection[str], ignore: Collection[str] = ()
) -> Remainder:
    """`components` are those of the pattern that are judged. Ignored lines hold one of `ignore`."""
    cells, lines, judged = _judged_cells(source, components), [], 0
    unchecked = Counter({"records that were passed over": source.records_skipped or 0})
    marked = zip(source.lines, with_stamps_marked(source.lines), strict=True)
    for number, (whole, text) in enumerate(marked, 1):
        text = _CARRIAGE_CONTROL.sub(" ", text) if number not in cells else text
        numbers = list(map(_parse, _NUMBER.finditer(text)))
        others = list(_without(numbers, cells.get(number, {})))
        judged += len(numbers) - len(others)
        words = " ".join(_NUMBER.sub(" ", text).replace(STAMP, " ").split())
        unchecked["dates and times"] += text.count(STAMP)
        if any(each in " ".join(whole.split()) for each in ignore):
            unchecked["on lines that are ignored"] += len(others)
        elif words or others:
            lines.append(Line(number, words, others, number in cells))
    return Remainder(lines, judged, +unchecked)


def _parse(match: re.Match[str]) -> Number:
    mantissa, exponent = match[1], int(match[2] or 0)
    is_whole = "." not in mantissa and not match[2]
    unit = 0.0 if is_whole else float(f"1e{exponent - len(mantissa.partition('.')[2])}")
    digits = len(mantissa.replace(".", "").lstrip("+-0"))
    return Number(match[0], float(f"{mantissa}e{exponent}"), unit, digits)


def _judged_cells(source: Source, components: Collection[str]) -> dict[int, dict[int, float]]:
    """For each line, the values by their place along it."""
    found: dict[int, dict[int, float]] = defaultdict(dict)
    for table in (*source.stages, *filter(None, [source.pattern])):
        wanted = {PLACE, *components} if table is source.pattern else {*table.owners} - {None}
        columns = [index for index, owner in enumerate(table.owners) if owner in wanted]
        rows_before: Counter[int] = Counter()
        for line, row in zip(table.lines.tolist(), table.values.T.tolist(), strict=True):
            found[line] |= {rows_before[line] * len(row) + at: row[at] for at in columns}
            rows_before[line] += 1
    return dict(found)


def _without(numbers: list[Number], cells: dict[int, float]) -> Iterator[Number]:
    """A cell is known by its value, since a FORMAT may split a line in any way."""
    places = defaultdict(list)
    for place, number in enumerate(numbers):
        places[number.value].append(place)
    taken = set()
    for expected, value in cells.items():
        if free := places.get(value):
            nearest = min(free, key=lambda place: abs(place - expected))
            free.remove(nearest)
            taken.add(nearest)
    return (number for place, number in enumerate(numbers) if place not in taken)

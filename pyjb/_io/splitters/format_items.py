"""Where a FORMAT puts its numbers, by the rules of output."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyjb._core.errors import InputError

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
        raise InputError(
            f"the FORMAT {format_!r} needs a field for a number, within {_LONGEST_LINE} columns"
        )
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

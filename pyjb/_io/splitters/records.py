"""The records of a binary file: each between two copies of its length, or with no marks at all."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core.errors import InputError, fault
from pyjb._io.text import detect_encoding

_SHARE_OF_CONTROLS = 0.02  # Random bytes have 10 %, and text has next to none.
_HEAD = 2**16
_IS_CONTROL = np.isin(np.arange(256), [*range(9), *range(14, 26), *range(28, 32)])


class Records(NamedTuple):
    numbered: list[tuple[int, bytes]]
    order: str | None  # of the markers' bytes; None if there are none
    damage: InputError | None = None  # if it has none, what is wrong with it as a sequential file


def split_records(path: Path, content: bytes) -> Records | None:
    """None if the file is text."""
    longest = 0
    for width, order in ((4, "<"), (4, ">"), (8, "<"), (8, ">")):
        numbered, end = _sequential(content, width, order)
        if end == len(content) and any(data for _, data in numbered):
            return Records(numbered, order)
        longest = max(longest, sum(bool(data) for _, data in numbered))
    damage = fault(path, f"record {longest + 1} is cut short or damaged")
    if longest > 1:
        raise damage
    head = np.frombuffer(content[:_HEAD], np.uint8)
    if not head.size or detect_encoding(content) != "utf-8":
        return None
    is_binary = 0 in content[:8] or _IS_CONTROL[head].mean() > _SHARE_OF_CONTROLS
    return Records([(1, content)], None, damage) if is_binary else None


def _sequential(content: bytes, width: int, order: str) -> tuple[list[tuple[int, bytes]], int]:
    """A negative length marks a subrecord, which the next one continues."""
    numbered: list[tuple[int, bytes]] = []
    at, pieces = 0, []

    def length(start: int) -> int:
        marker = content[start : start + width]
        return int.from_bytes(marker, "little" if order == "<" else "big", signed=True)

    while at + 2 * width <= len(content):
        end = at + width + abs(first := length(at))
        if end + width > len(content) or abs(length(end)) != abs(first):
            break
        pieces.append(content[at + width : end])
        at = end + width
        if first >= 0:
            numbered.append((len(numbered) + 1, b"".join(pieces)))
            pieces = []
    return numbered, -1 if pieces else at

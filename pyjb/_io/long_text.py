"""The lines of a long file, kept as bytes until they are asked for."""

from collections.abc import Iterator, Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from pyjb._core.checks import Indices

_AT_ONCE = 2**20  # Bytes, few enough to stay in the cache.
_FEW = 4096  # Lines, which are simply given as a list.


class LongLines(Sequence[str]):
    """Line i is `content[starts[i] : ends[i]]`, in UTF-8."""

    def __init__(self, content: bytes, starts: Indices, ends: Indices) -> None:
        self.content, self.starts, self.ends = content, starts, ends

    def __len__(self) -> int:
        return self.starts.size

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        if not isinstance(index, slice):
            return self.content[self.starts[index] : self.ends[index]].decode()
        part = self.take(index)
        return part if len(part) > _FEW else list(part)

    def __iter__(self) -> Iterator[str]:
        for first in range(0, len(self), _FEW):
            places = (each[first : first + _FEW].tolist() for each in (self.starts, self.ends))
            yield from [
                self.content[start:end].decode() for start, end in zip(*places, strict=True)
            ]

    def take(self, which: slice | Indices) -> "LongLines":
        return LongLines(self.content, self.starts[which], self.ends[which])

    def holds(self, character: bytes) -> bool:
        """Anywhere from its first line to its last."""
        return len(self) > 0 and self.content.find(character, self.starts[0], self.ends[-1]) >= 0

    def first_characters(self) -> NDArray[np.uint8]:
        """Of each line, after any spaces. An empty line has a line break."""
        codes, places = np.frombuffer(self.content, np.uint8), self.starts.copy()
        found = codes.take(places, mode="clip")
        rows = np.flatnonzero(found == ord(" "))
        while (rows := rows[places[rows] < self.ends[rows]]).size:
            places[rows] += 1
            found[rows] = codes.take(places[rows], mode="clip")
            rows = rows[found[rows] == ord(" ")]
        found[places >= self.ends] = ord("\n")
        return found

    def joined(self) -> bytes | memoryview:
        """With a line break between each two."""
        breaks = np.flatnonzero(self.starts[1:] - self.ends[:-1] > 1 + self.holds(b"\r")) + 1
        firsts, lasts = self.starts[np.r_[0, breaks]], self.ends[np.r_[breaks - 1, -1]]
        runs = [
            memoryview(self.content)[a:b]
            for a, b in zip(firsts.tolist(), lasts.tolist(), strict=True)
        ]
        return runs[0] if len(runs) == 1 else b"\n".join(runs)


def split_long_text(content: bytes) -> LongLines | None:
    """None if it has a control character that needs a closer look: a NUL, or a lone return."""
    codes = np.frombuffer(content, np.uint8)
    pieces = range(0, codes.size, _AT_ONCE)
    controls = np.concatenate(
        [first + np.flatnonzero(codes[first : first + _AT_ONCE] < 32) for first in pieces]
    )
    kinds = codes[controls]
    breaks, returns = controls[kinds == ord("\n")], controls[kinds == ord("\r")]
    is_plain = breaks.size + returns.size + np.count_nonzero(kinds == ord("\t")) == kinds.size
    if not is_plain or (codes.take(returns + 1, mode="clip") != ord("\n")).any():
        return None
    ends = breaks - (codes[np.maximum(breaks - 1, 0)] == ord("\r")) if returns.size else breaks
    return LongLines(content, np.append(0, breaks + 1), np.append(ends, codes.size))

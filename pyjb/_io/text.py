"""The one place where a file's bytes become lines."""

import codecs
import io
import os
import re
import sys
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core.errors import InputError, fault
from pyjb._core.options import Kind
from pyjb._io.containers import unpacked
from pyjb._io.long_text import split_long_text
from pyjb._io.tables.headings import TELLTALES

FileName = str | os.PathLike[str]

# UTF-32 goes first, because its mark begins with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_DOS_END_OF_FILE = "\x1a"
_CODE_PAGES = ("cp1252", "cp1251", "koi8-r", "cp866")
_HEAD = 2**16
LONG = 2**21  # Bytes. A shorter table is read in less time than it takes to import Arrow.
_SHORTEST_RECORD, _LONGEST_RECORD = 10, 300  # By choice: a card has 80, and a printer 132.
_EBCDIC_OF_NUMBERS = "0123456789 .+-E\n\x85".encode("cp037")


class Text(NamedTuple):
    path: Path
    lines: Sequence[str]
    encoding: str

    def fault(self, cause: str, line: int | None = None) -> InputError:
        return fault(self.path, cause, line)


class _Stream(type(Path())):  # type: ignore[misc]  # Path itself takes subclasses from Python 3.12.
    """Standard input or a pipe, which can be read only once."""

    @cached_property
    def content(self) -> bytes:
        return sys.stdin.buffer.read() if str(self) == "-" else self.read_bytes()


def check_path(name: FileName) -> Path:
    if not isinstance(name, (str, os.PathLike)) or "\0" in str(name):
        raise InputError(f"a file must be given by its name or path, not {name!r}")
    if isinstance(name, _Stream):
        return name
    path = Path(os.path.expanduser(name))
    is_pipe = os.path.exists(path) and path.is_fifo()
    return _Stream(path) if name == "-" or is_pipe else path


FILE = Kind("str or path", "FILE", check_path)


def read_bytes(path: Path, count: int = -1, sheet: str | None = None) -> bytes:
    try:
        with io.BytesIO(path.content) if isinstance(path, _Stream) else path.open("rb") as file:
            return unpacked(path, file, count, sheet)
    except OSError as error:
        raise fault(path, f"cannot be read: {error.strerror}") from None


def _fixed_records(text: str) -> list[str]:
    """With no line ends, the length is the shortest at which the decimal points line up."""
    for length in range(_SHORTEST_RECORD, min(_LONGEST_RECORD, len(text) // 3) + 1):
        if len(text) % length == 0:
            records = [text[start : start + length] for start in range(0, len(text), length)]
            shapes = Counter(re.sub(r"[^.]", " ", record) for record in records[:2000])
            shape, count = shapes.most_common(1)[0]
            if shape.count(".") > 1 and 3 * count > shapes.total():
                return [*records, ""]
    return [text]


def read_text(path: Path, sheet: str | None = None) -> Text:
    """The last line is empty if the file ends with a line break."""
    try:
        content = read_bytes(path, sheet=sheet)
        if len(content) > LONG and (found := _as_long_text(path, content)) is not None:
            return found
        text, encoding = _decoded(path, content)
        lines = _split(path, text)
    except MemoryError:
        size = f" {path.stat().st_size / 1e6:.1f} MB" if path.is_file() else ""
        raise fault(
            path, f"there is not enough memory to read what its{size or ' bytes'} hold"
        ) from None
    has_no_breaks = len(lines[0]) > _LONGEST_RECORD and not any(lines[1:])
    return Text(path, _fixed_records(lines[0]) if has_no_breaks else lines, encoding)


def _as_long_text(path: Path, content: bytes) -> Text | None:
    """Only its head may hold more than ASCII."""
    head, encoding = content[: content.find(b"\n", _HEAD) + 1], detect_encoding(content)
    codes = np.frombuffer(content, np.uint8)[len(head) :]
    if not head or not encoding.startswith("utf-8") or codes.max(initial=0) > 127:
        return None
    if not head.isascii():
        text, encoding = _decoded(path, head)
        content = "\n".join(_split(path, text)).encode() + codes.data
    lines = split_long_text(content)
    return None if lines is None or len(lines) < 3 else Text(path, lines, encoding)


def _decoded(path: Path, content: bytes) -> tuple[str, str]:
    encoding = detect_encoding(content)
    try:
        return content.decode(encoding), encoding
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise fault(path, f"it starts as {encoding} text, but is damaged") from None
    # Numbers are ASCII in every code page, so the page matters only for the names of units.
    head = content[:_HEAD]
    found = {page: len(TELLTALES.findall(head.decode(page, "replace"))) for page in _CODE_PAGES}
    if found[page := max(found, key=found.__getitem__)]:
        return content.decode(page, "replace"), page
    return content.decode("ascii", "backslashreplace"), "a code page, of which ASCII is read"


def _split(path: Path, text: str) -> list[str]:
    text = text.replace("\xa0", " ").replace("\x85", "\n")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (null := text.find("\0")) >= 0:
        line = text.count("\n", 0, null) + 1
        raise fault(path, "it holds a NUL byte, so it is damaged or is not text", line)
    return text.removesuffix(_DOS_END_OF_FILE).split("\n")


def detect_encoding(content: bytes) -> str:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    # With no mark, UTF-16 shows by the zero that stands beside each ASCII character.
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 0 not in others:
            return encoding
    head = content[:_HEAD]
    is_mostly_numbers = 10 * len(head.translate(None, _EBCDIC_OF_NUMBERS)) < 3 * len(head)
    if is_mostly_numbers and "  ".encode("cp037") in head:
        return "cp037"
    return "utf-8"

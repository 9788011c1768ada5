"""The one place where a file's bytes become lines."""

import codecs
import os
from pathlib import Path

from pyjb._core.errors import InputError

FileName = str | os.PathLike[str]

# UTF-32 goes first, because its mark begins with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_DOS_END_OF_FILE = "\x1a"


def path_of(name: FileName) -> Path:
    if not isinstance(name, (str, os.PathLike)) or "\0" in str(name):
        raise InputError(f"a file must be given by its name or path, not {name!r}")
    return Path(name)


def shown(text: object) -> str:
    """Text from a user, with anything that a terminal would act on spelt out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def fault(path: Path, line: int | None, cause: str, place: str = "line") -> InputError:
    where = "" if line is None else f", {place} {line}"
    return InputError(f"{shown(path)}{where}: {cause}")


def read_bytes(path: Path, count: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise fault(path, None, f"cannot be read: {error.strerror}") from None


def read_lines(path: Path) -> list[str]:
    return lines_of(path, read_bytes(path))


def lines_of(path: Path, content: bytes) -> list[str]:
    """The last line is empty if the file ends with a line break."""
    encoding = encoding_of(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise fault(path, None, f"it starts as {encoding} text, but is damaged") from None
        # Numbers and column names are ASCII in every code page; other bytes are kept visible.
        text = content.decode("ascii", "backslashreplace")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (null := text.find("\0")) >= 0:
        line = text.count("\n", 0, null) + 1
        raise fault(path, line, "it holds a NUL byte, so it is damaged or is not text")
    return text.removesuffix(_DOS_END_OF_FILE).split("\n")


def encoding_of(content: bytes) -> str:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    # With no mark, UTF-16 shows by the zero that stands beside each ASCII character.
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 0 not in others:
            return encoding
    return "utf-8"

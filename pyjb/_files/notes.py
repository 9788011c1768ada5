"""The `# key: value` lines of a table."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pyjb._core.errors import InputError
from pyjb._files.text import fault

_Value = TypeVar("_Value")

# A spreadsheet would take what follows the separator for a formula, unless it is a plain number.
_FORMULA = re.compile(r"[,;][\s\"]*(?:[=+@]|-(?![0-9.]+(?:e[+-]?[0-9]+)?(?:,|$)))")
_KEY = re.compile(r"[a-z][a-z0-9_]*(?: [a-z0-9_]+)*")


class Notes:
    """A file's notes, each with its line. Keys are in lower case."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._entries: dict[str, list[tuple[int, str]]] = {}

    def add(self, line: int, text: str) -> None:
        """Takes a comment line, which a spreadsheet may have quoted and padded with empty cells."""
        text = text.strip().rstrip(",; \t")
        if text.startswith('"') and text.endswith('"'):
            text = text[1:-1].replace('""', '"').strip()
        key, *value = re.split("[:=]", text.lstrip("#"), maxsplit=1)
        key = " ".join(key.lower().split())
        if value and _KEY.fullmatch(key):
            self._entries.setdefault(key, []).append((line, _unquoted(value[0].strip())))

    def get(self, key: str, parse: Callable[[str], _Value]) -> _Value | None:
        """The note's value. If it is given twice, both must say the same."""
        found: _Value | None = None
        for line, text in self._entries.get(key, []):
            try:
                value = parse(text)
            except InputError as error:
                raise fault(self._path, line, str(error)) from None
            if found is not None and value != found:
                first = self._entries[key][0][0]
                raise fault(self._path, line, f"this {key} differs from the one on line {first}")
            found = value
        return found

    def texts(self) -> dict[str, str]:
        return {key: entries[0][1] for key, entries in self._entries.items()}

    def require_format(self, kind: str, newest: int) -> None:
        """A file with no `format` note is version 1 of whatever it is read as."""

        def check(text: str) -> bool:
            match = re.fullmatch(r"pyjb (\w+) ([1-9][0-9]{0,8})", " ".join(text.lower().split()))
            if match and match[1] == kind and int(match[2]) > newest:
                raise InputError(
                    f"this is version {match[2]} of the {kind} format, and this pyjb reads up to "
                    f"{newest}: upgrade pyjb"
                )
            if text.lower().startswith("pyjb") and not (match and match[1] == kind):
                raise InputError(f"a {kind} file is needed, but its format is {text!r}")
            return True

        self.get("format", check)


def note_line(key: str, value: str) -> str:
    """A value that would not come back the same, or would not stay text, is a JSON string."""
    if not _KEY.fullmatch(key):
        raise InputError(f"a setting's name must be lower-case ASCII words, not {key!r}")
    plain = value.isprintable() and value == value.strip(' ,;"') and not _FORMULA.search(value)
    if not plain:
        value = json.dumps(value).replace(",", "\\u002c").replace(";", "\\u003b")
    return f"# {key}: {value}\n"


def _unquoted(value: str) -> str:
    try:
        return str(json.loads(value)) if value.startswith('"') else value
    except ValueError:
        return value

"""The `# key: value` lines of a table."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pyjb._core.errors import InputError, fault, faults_in

_Value = TypeVar("_Value")

# A spreadsheet would take what follows the separator for a formula, unless it is a plain number.
_FORMULA = re.compile(r"[,;][\s\"]*(?:[=+@]|-(?![0-9.]+(?:e[+-]?[0-9]+)?(?:,|$)))")
_MEASURE = re.compile(
    r"#*\s*(?P<name>freq(?:uency)?|distance|arm|antenna[ _]size)"
    r"(?:[\s_]*[(\[]?(?P<unit>[kmgt]?hz|[cm]?m|in)[)\]]?)?\s*[:=,;\t][\s,;]*"
    r"(?P<amount>[-+]?[0-9.][-+0-9.,e]*(?: ?(?:[kmgt]?hz|[cm]?m|in))?)",
    re.IGNORECASE,
)
_KEY = re.compile(r"[a-z][a-z0-9_]*(?: [a-z0-9_]+)*")


class Notes:
    """A file's notes, each with its line. Keys are in lower case."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._entries: dict[str, list[tuple[int, str]]] = {}

    def add(self, line: int, text: str) -> None:
        """Takes a comment or a title, which a spreadsheet may have quoted, split or padded."""
        text = text.strip().rstrip(",; \t")
        if text.startswith('"') and text.endswith('"'):
            text = text[1:-1].replace('""', '"').strip()
        if match := _MEASURE.fullmatch(text.replace('"', "")):
            name, unit, amount = match["name"].lower(), match["unit"], match["amount"]
            key = "frequency" if name.startswith("freq") else name.replace("_", " ")
            # A line with no # may be any title, so it counts only if its number has a unit.
            if text.startswith("#") or unit or amount[-1].isalpha():
                self._entries.setdefault(key, []).append((line, f"{amount} {unit or ''}".strip()))
        elif text.startswith("#"):
            key, *value = re.split("[:=]", text.lstrip("#"), maxsplit=1)
            key = " ".join(key.lower().split())
            if value and _KEY.fullmatch(key):
                self._entries.setdefault(key, []).append((line, _unquoted(value[0].strip())))

    def each(self, key: str, parse: Callable[[str], _Value]) -> list[tuple[int, _Value]]:
        """Every note of this key, with its line."""
        found = []
        for line, text in self._entries.get(key, []):
            with faults_in(self._path, line):
                found.append((line, parse(text)))
        return found

    def get(self, key: str, parse: Callable[[str], _Value]) -> _Value | None:
        """The note's value. If it is given twice, both must say the same."""
        found = self.each(key, parse)
        for line, value in found:
            if value != found[0][1]:
                cause = f"this {key} differs from the one on line {found[0][0]}"
                raise fault(self._path, cause, line)
        return found[0][1] if found else None

    def texts(self) -> dict[str, str]:
        return {key: entries[0][1] for key, entries in self._entries.items()}

    def is_own(self) -> bool:
        """Whether pyjb wrote the file."""
        return self.texts().get("format", "").startswith("pyjb")

    def require_format(self, kind: str, newest: int) -> None:
        """A file with no `format` note is version 1 of whatever it is read as."""

        self.each("format", lambda text: require_format(text, kind, newest))


def require_format(text: str, kind: str, newest: int) -> None:
    """Another program's `format` is none of our business."""
    match = re.fullmatch(r"pyjb (\w+) ([1-9][0-9]{0,8})", " ".join(text.lower().split()))
    if match and match[1] == kind and int(match[2]) > newest:
        cause = f"this is version {match[2]} of the {kind} format"
        raise InputError(f"{cause}, and this pyjb reads up to {newest}: upgrade pyjb")
    if text.lower().startswith("pyjb") and not (match and match[1] == kind):
        raise InputError(f"a {kind} file is needed, but its format is {text[:40]!r}")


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

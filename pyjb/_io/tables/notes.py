"""What a table's titles and its `# key: value` lines say."""

import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from pyjb._core.errors import InputError, OptionNeededError, fault, faults_in, option, warn
from pyjb._core.units import hertz_text, parse_frequency, parse_length, parse_number
from pyjb._io.tables.cells import NUMERIC
from pyjb._io.tables.statements import DESCRIBED, MENTIONED, NAMED, UNITS, Statement, statements_in

_Value = TypeVar("_Value")

# A spreadsheet would take what follows the separator for a formula, unless it is a plain number.
_FORMULA = re.compile(r"[,;][\s\"]*(?:[=+@]|-(?![0-9.]+(?:e[+-]?[0-9]+)?(?:,|$)))")
_POLARISATION = re.compile(
    r"(?i)[#%!\s]*(?:probe )?pol(?:ari[sz]ation)?[\s:=,;]+(\w[-\w ]{0,15}?)\W*"
    r"|\W*((?:co|cross|[hvx])[- ]?pol\w*|e[xy])\W*"
)
EVIDENTLY_HERTZ = 3e8  # By choice: in any larger unit, this would pass 300 GHz.
_KEY = re.compile(r"[a-z][a-z0-9_]*(?: [a-z0-9_]+)*")


class Notes:
    """A file's notes, each with its line. Keys are in lower case."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._entries: dict[str, list[tuple[int, str]]] = {}
        self._stated: dict[str, dict[int, list[tuple[int, str]]]] = {}  # by key, then by rank
        self._commented: set[int] = set()
        self._last = ""  # the line above, which may name this one's values

    def add(self, line: int, text: str) -> bool:
        """Takes a comment or a title, and says whether it states a quantity.

        A spreadsheet may have quoted, split or padded it.
        """
        text = text.strip().rstrip(",; \t")
        if text.startswith('"') and text.endswith('"') and '"' not in text[1:-1].replace('""', ""):
            text = text[1:-1].replace('""', '"').strip()
        found = [*statements_in(_under_names(self._last, text) or text)]
        if self.is_own():
            found = [each for each in found if each.rank == NAMED and each.is_first]
        elif match := _POLARISATION.fullmatch(text.replace('"', "")):
            found.append(Statement("pol", match[1] or match[2]))
        elif re.search(r"(?i)(?:exp|e\^?) ?[({]? ?[-−] ?[ij] ?\*? ?(?:w|ω|omega) ?\*? ?t", text):
            found.append(Statement("time", text))
        for key, value, rank, _ in found:
            self._stated.setdefault(key, {}).setdefault(rank, []).append((line, value))
        self._last = "" if found else text
        if text.startswith("#"):
            self._commented.add(line)
        if found and found[0].is_first and found[0].rank == NAMED:
            self._entries.setdefault(found[0].key, []).append((line, found[0].text))
        elif text.startswith("#"):
            key, *rest = re.split("[:=]", text.lstrip("#"), maxsplit=1)
            key = " ".join(key.lower().split())
            if rest and _KEY.fullmatch(key):
                self._entries.setdefault(key, []).append((line, _unquoted(rest[0].strip())))
        return any(each.key in (*UNITS, "pol") for each in found)

    def stated(self, key: str) -> list[list[tuple[int, str]]]:
        """The lines and texts that state it, the surest kind first."""
        # A note that holds no number is kept, so that it is refused and not passed over.
        noted = self._entries.get(key) if key in UNITS else None
        by_rank = self._stated.get(key) or ({NAMED: noted} if noted else {})
        return [by_rank[rank] for rank in sorted(by_rank)]

    def forget(self, key: str) -> None:
        """Once it has become a column."""
        self._stated.pop(key, None)
        self._entries.pop(key, None)

    def with_units(self, given: Mapping[str, str | None]) -> dict[str, str | None]:
        """The user's, or else those of a line like `Units: mm`."""
        found = dict(given)
        for kind in ("length", "angle", "level"):
            noted = {text for each in self.stated(f"{kind} unit") for _, text in each}
            found[kind] = given.get(kind) or (noted.pop() if len(noted) == 1 else None)
        return found

    def measure(
        self, key: str, units: Mapping[str, str | None], is_strict: bool = False
    ) -> float | None:
        """In hertz or in metres. If it is stated twice, both must say the same.

        With `is_strict`, only its plain name counts.
        """
        entries = next(iter(self.stated(key)), [])
        is_guess = entries == self._stated.get(key, {}).get(MENTIONED)
        is_loose = entries == self._stated.get(key, {}).get(DESCRIBED) and key != "frequency"
        if (is_loose and is_strict) or (
            (is_guess or is_loose) and len({text for _, text in entries}) > 1
        ):
            return None
        if key != "frequency" and not units.get("length"):
            # A bare number in a title may be anything, but one in a note is meant.
            entries = [
                each for each in entries if each[1][-1:].isalpha() or self._is_note(key, each)
            ]
        values = [self.value_on(line, key, text, units) for line, text in entries]
        for (line, _), value in zip(entries, values, strict=True):
            if value != values[0]:
                cause = f"this {key} differs from the one on line {entries[0][0]}"
                raise fault(
                    self._path, f"{cause}; {option(key.replace(' ', '_'))} overrides both", line
                )
        if is_guess:
            cause = f"the frequency is taken to be this title's {hertz_text(values[0])}"
            warn(fault(self._path, f"{cause}; {option('frequency')} says otherwise", entries[0][0]))
        return values[0] if values else None

    def _is_note(self, key: str, entry: tuple[int, str]) -> bool:
        return entry in self._entries.get(key, []) and entry[0] in self._commented

    def value_on(self, line: int, key: str, text: str, units: Mapping[str, str | None]) -> float:
        kind = "frequency" if key == "frequency" else "length"
        if re.fullmatch(r"[-+0-9.e]*[0-9.]", text):
            with faults_in(self._path, line):
                is_hertz = kind == "frequency" and parse_number(text) >= EVIDENTLY_HERTZ
            if (unit := units.get(kind) or ("hz" if is_hertz else None)) is None:
                cause = f"{text!r} is not a {kind}, since it has no unit: add one, or give"
                raise OptionNeededError(
                    fault(self._path, f"{cause} {option(kind + '_unit')}", line)
                )
            text = f"{text} {unit}"
        try:
            return parse_frequency(text) if kind == "frequency" else parse_length(text)
        except InputError as error:
            cause = (
                f"{text!r} may be one {key} or several"
                if re.search(r"[0-9], [0-9]", text)
                else str(error)
            )
            raise fault(
                self._path, f"{cause}; {option(key.replace(' ', '_'))} overrides it", line
            ) from None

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
        return any(text.startswith("pyjb") for _, text in self._entries.get("format", [])[:1])

    def require_format(self, kind: str, newest: int) -> None:
        """A file with no `format` note is version 1 of whatever it is read as."""

        self.each("format", lambda text: require_format(text, kind, newest))


def _under_names(above: str, row: str) -> str | None:
    """A row of values below a row of their names, as one line of statements."""
    if any(each.is_first for each in statements_in(row)):
        return None
    for separator in ";\t,":
        names, values = (each.replace('"', "").split(separator) for each in (above, row))
        is_pair = (
            (len(names) == len(values) > 1 or bool(NUMERIC.fullmatch(row)))
            and len(names) == len(values)
            and not re.search(r"[:=]|\b[0-9]", above)
        )
        if is_pair and any(re.match(r"\s*[-+.]?[0-9]", each) for each in values):
            return " | ".join(f"{name}: {value}" for name, value in zip(names, values, strict=True))
    return None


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

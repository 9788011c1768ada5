"""An old file's numbers as named columns, and those as complex values."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError, fault, option
from pyjb._io.old.binary import PRECISIONS, Hints, read_binary
from pyjb._io.old.digits import HIGHEST_DB, Digits, printed_digits
from pyjb._io.old.fields import Numbers
from pyjb._io.old.fixed_text import read_fixed_text
from pyjb._io.old.free_text import read_free_text, without_skipped_words
from pyjb._io.old.records import split_records
from pyjb._io.old.tables import find_tables, pick_table
from pyjb._io.tables.table import CUT_OFF
from pyjb._io.text import FileName, check_path, decode_lines, read_bytes

_ALIASES = {
    "θ": "theta",
    "φ": "phi",
    "real": "re",
    "imag": "im",
    "imaginary": "im",
    "magnitude": "mag",
    "theta_deg": "theta",
    "phi_deg": "phi",
    "azimuth": "az",
    "elevation": "el",
    "az_deg": "az",
    "el_deg": "el",
    "minutes": "theta_min",
    "sin": "sin_theta",
    "sine": "sin_theta",
    "sintheta": "sin_theta",
}
_PARTS = ("re", "im", "mag", "db", "phase")
_LINES_OF_HEADINGS = 100
_COMPLETE = ({"re", "im"}, {"mag", "phase"}, {"db", "phase"}, {"mag"}, {"db"})


class Values(NamedTuple):
    """One component. Without a phase it holds magnitudes, and NaN stands for an overflow."""

    values: Complexes
    bounds: Digits
    has_phase: bool
    digits: int  # the significant ones


@dataclass(frozen=True)
class Columns:
    path: Path
    place: str  # "line" or "record"
    named: dict[str, Numbers]
    description: str = ""  # of how a binary file was read

    @property
    def lines(self) -> np.typing.NDArray[np.int64]:
        return next(iter(self.named.values())).lines

    def fault(self, row: int, cause: str) -> InputError:
        return fault(self.path, int(self.lines[row]), cause, self.place)

    def component(self, prefix: str) -> Values | None:
        """Real and imaginary parts are taken if they are there, since they lose the least."""
        parts = {p: self.named[prefix + p] for p in _PARTS if prefix + p in self.named}
        if not parts:
            return None
        used = next(needed for needed in _COMPLETE if needed <= parts.keys())
        value = {part: parts[part].values for part in used}
        bounds = printed_digits({part: parts[part] for part in used})
        digits = int(max(parts[part].digits.max() for part in used))
        if "re" in used:
            z = np.asarray(value["re"] + 1j * value["im"], np.complex128)
            return Values(z, bounds, True, digits)

        if "db" in used:
            wrong, cause = (
                value["db"] > HIGHEST_DB,
                f"this level in dB is too high: check {option('columns')}",
            )
        else:
            wrong, cause = value["mag"] < 0, "a magnitude is negative: is that column in dB?"
        if wrong.any():
            raise self.fault(int(wrong.argmax()), cause)
        size = 10 ** (value["db"] / 20) if "db" in used else value["mag"]
        if "phase" not in used:
            return Values(size.astype(complex), bounds, False, digits)
        turn = unit_circle(np.nan_to_num(value["phase"]) % 360) + 0 * value["phase"]
        return Values(size * turn, bounds, True, digits)


def column_names(
    columns: str | Sequence[str], places: Collection[str], components: Collection[str]
) -> list[str]:
    """`places` name where a value lies. A part such as `re` may follow a component and a `_`."""
    given = columns.split(",") if isinstance(columns, str) else columns
    names = []
    for text in given:
        name = str(text).strip().lower()
        stem, bar, part = ("", "", name) if name in (*_ALIASES, *places) else name.rpartition("_")
        name = stem + bar + _ALIASES.get(part, part)
        is_value = stem in ("", *components) and name.removeprefix(stem + bar) in _PARTS
        if not (is_value or name in places or name == "skip"):
            raise InputError(
                f"{text!r} is not a column: use {', '.join([*places, *_PARTS])} or skip; "
                f"a value may be of {', '.join(components)}, as in {next(iter(components))}_re"
            )
        if name in names and name != "skip":
            raise InputError(f"the column {name} is named twice")
        names.append(name)

    stems = {re.sub("[a-z]+$", "", name) for name in names if name not in (*places, "skip")}
    if not stems or ("" in stems and len(stems) > 1):
        raise InputError("the columns need one value, such as re,im, or a component's name on each")
    for stem in stems:
        parts = {part for part in _PARTS if stem + part in names}
        if len(parts & {"re", "im"}) == 1 or parts == {"phase"}:
            raise InputError("a value needs re and im, or mag or db, with or without phase")
    return names


def read_columns(
    name: FileName,
    names: list[str],
    format_: str | None,
    skip: int,
    hints: Hints,
    table: int | None = None,
    is_listing: bool = False,
) -> Columns:
    """Text or binary, as the file shows. A listing may hold several tables."""
    path = check_path(name)
    skip = checks.whole("skip", skip, 0, 2**31)
    if hints.precision not in (None, *PRECISIONS):
        raise InputError(
            f"precision must be one of {', '.join(PRECISIONS)}, not {hints.precision!r}"
        )
    content, description = read_bytes(path), ""
    if (records := split_records(path, content)) is not None:
        if format_ is not None:
            raise fault(path, None, "it is unformatted, so it takes no FORMAT")
        numbers, description = read_binary(path, records, names, skip, hints)
    else:
        if hints.scale or hints.arrangement:
            raise fault(
                path,
                None,
                f"it is text, and {option('scale')} and "
                f"{option('arrangement')} are for binary files",
            )
        padded = numbered_lines(path, content, skip)
        lines = [(line, text.rstrip()) for line, text in padded]
        if "skip" in names and format_ is None:
            lines = [(line, without_skipped_words(text, names)) for line, text in lines]
        if is_listing and (
            format_ is None
            or table is not None
            or (len(find_tables(lines)) > 1 and "/" not in format_)
        ):
            lines = pick_table(path, lines, names, table and checks.whole("table", table, 1, 2**31))
        _require_order_of_headings(path, lines, names)
        if format_ is None:
            numbers = read_free_text(path, lines, len(names))
        else:
            kept = dict(lines)
            numbers = read_fixed_text(
                path, [each for each in padded if each[0] in kept], format_, len(names)
            )
        _require_last_number_whole(path, numbers, len(names), padded[-1][0])
    return as_columns(path, "line" if records is None else "record", names, numbers, description)


def numbered_lines(path: Path, content: bytes, skip: int) -> list[tuple[int, str]]:
    texts = enumerate(decode_lines(path, content), 1)
    return [(line, text.replace("\f", "")) for line, text in texts if line > skip] or [(skip, "")]


def as_columns(
    path: Path, place: str, names: list[str], numbers: Numbers, description: str = ""
) -> Columns:
    if numbers.values.size % len(names):
        cause = f"its {numbers.values.size} numbers are not whole rows of {len(names)} columns"
        raise fault(path, int(numbers.lines[-1]), cause)
    named = {n: numbers.part(slice(i, None, len(names))) for i, n in enumerate(names)}
    named.pop("skip", None)
    return Columns(path, place, named, description)


def _require_order_of_headings(path: Path, lines: list[tuple[int, str]], names: list[str]) -> None:
    for line, text in lines[:_LINES_OF_HEADINGS]:
        words = [_ALIASES.get(word, word) for word in re.findall(r"[^\W\d]+", text.lower())]
        order = [word for word in words if word in names]
        if order != names and sorted(order) == sorted(names) and len(words) == len(names):
            cause = f"the heading names the columns in the order {','.join(order)}"
            raise fault(
                path,
                line,
                f"{cause}: check {option('columns')}, or pass over it with {option('skip')}",
            )


def _require_last_number_whole(path: Path, numbers: Numbers, columns: int, last_line: int) -> None:
    """With no line break after it, a number that is coarser than its column may have been cut."""
    column = numbers.part(slice(-1, -20 * columns, -columns))
    if column.lines[0] < last_line or column.values.size < 4:
        return
    others = column.part(slice(1, None))
    is_coarser = column.last_places[0] > 1.5 * np.fmax.reduce(others.last_places)
    if is_coarser and (np.ptp(others.digits) <= 1 or column.digits[0] < others.digits.min()):
        raise fault(path, last_line, CUT_OFF)

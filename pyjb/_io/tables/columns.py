"""A table's columns as quantities: coordinates in metres, degrees and hertz, and complex values."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from pyjb._core.checks import LARGEST_PHI, LARGEST_VALUE, Complexes, Reals
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError, OptionNeededError, fault, option, warn
from pyjb._io.tables import doubts
from pyjb._io.tables.cells import Printed
from pyjb._io.tables.headings import (
    ANGLES,
    COORDINATES,
    FREQUENCIES,
    LENGTHS,
    POLARISATION,
    UNNAMED,
    WAVELENGTHS,
    Heading,
    plain_name,
    split_words,
)
from pyjb._io.tables.notes import EVIDENTLY_HERTZ
from pyjb._io.tables.table import Lines, Table

_ROLL = re.compile(r"(?i)\broll|probe[ _]?(?:angle|rot|orient)")  # It tells the channels apart.
_OPTIONS = (("length", LENGTHS), ("angle", ANGLES), ("frequency", FREQUENCIES))
# Real and imaginary parts come first, since they lose the least.
_PAIRS = (("re", "im"), ("mag", "phase"), ("db", "phase"), ("power", "phase"))
# A field of 1e30, far beyond any measurement.
LOUDEST_DB = 600

Read = Callable[[Sequence[int], Collection[int]], Reals]  # as `Table.numbers`
Field = tuple[str, float | None]  # a component, and the frequency in its columns' names


@dataclass(frozen=True)
class Columns:
    """`units` are the user's, for columns that name none: by "length", "angle" and "frequency"."""

    path: Path
    place: str  # "line" or "record"
    header_line: int | None
    headings: Sequence[Heading]
    lines: Lines
    read: Read
    units: Mapping[str, str | None] = field(default_factory=dict)
    cells: Callable[[int], list[str]] | None = None  # a column as text
    printed: Callable[[int], Printed] | None = None  # a column with its digits
    wavelength: float | None = None  # for positions that are in wavelengths
    assumes_degrees: bool = False

    def fault(self, cause: str, row: int | None = None) -> InputError:
        """In a row, or else in the header."""
        line = self.header_line if row is None else int(self.lines[row])
        return fault(self.path, cause, line, self.place)

    def not_understood(self) -> str:
        """The end of a refusal."""
        names = [repr(heading.text) for heading in self.headings if not heading.quantity]
        return f"; these columns were not understood: {', '.join(names[:8])}" if names else ""

    def has(self, *quantities: str) -> bool:
        return set(quantities) <= {heading.quantity for heading in self.headings}

    def fields(self, components: Collection[str]) -> dict[Field, tuple[int, int]]:
        """The two columns of each. If none is named, the values are of the first component."""
        named = any(heading.quantity in components for heading in self.headings)
        groups: dict[Field, list[int]] = {}
        last = None
        for index, heading in enumerate(self.headings):
            is_unfinished = last is not None and not self._pair(groups[last])
            if heading.quantity in components or (heading.quantity == UNNAMED and not named):
                name = heading.quantity if named else next(iter(components))
                # Just one of a pair may name its frequency.
                if (
                    is_unfinished
                    and last == (name, None)
                    and (name, heading.frequency) not in groups
                ):
                    groups[name, heading.frequency] = groups.pop((name, None))
                follows = last and is_unfinished and last[0] == name and heading.frequency is None
                last = last if follows else (name, heading.frequency)
            elif heading.quantity != UNNAMED or not is_unfinished:
                last = None
                continue
            # A bare `Phase` belongs to the unfinished component before it.
            assert last is not None
            groups.setdefault(last, []).append(index)
        return {key: self._required_pair(key[0], group) for key, group in groups.items()}

    def values(
        self,
        coordinates: Sequence[str],
        fields: Mapping[Field, tuple[int, int]],
        may_lack: bool = False,
    ) -> tuple[dict[str, Reals], dict[Field, Complexes]]:
        """With `may_lack`, a field is NaN where a cell is empty."""
        places = {name: self.find_column(name) for name in coordinates}
        scales = {name: self.unit_scale(name) for name in coordinates}
        parts = {index for pair in fields.values() for index in pair}
        wanted = sorted({*places.values(), *parts})
        numbers = dict(zip(wanted, self.read(wanted, parts if may_lack else ()), strict=True))
        for first, second in fields.values() if may_lack else ():
            absent = doubts.find_placeholders(self.headings[first], numbers[first], numbers[second])
            numbers[first][absent] = numbers[second][absent] = np.nan
        for name, index in places.items():
            if (unknown := np.isnan(numbers[index])).any():
                raise self.fault(f"this {name} is not a number", int(unknown.argmax()))
            if COORDINATES[name] is ANGLES and name != "arm":
                self._doubt_degrees(self.headings[index], numbers[index])
        for index in sorted(parts):
            if np.isnan(numbers[index]).all():
                raise self.fault(f"the column {self.headings[index].text!r} holds no values")
        with np.errstate(over="ignore"):
            found = {name: numbers[index] * scales[name] for name, index in places.items()}
        joined = {key: self._joined(pair, numbers) for key, pair in fields.items()}
        for name, values in (*found.items(), *((key[0], each) for key, each in joined.items())):
            largest = LARGEST_PHI if COORDINATES.get(name) is ANGLES else LARGEST_VALUE
            if (wild := np.abs(values) > largest).any():
                raise self.fault(f"this {name} is too large", int(wild.argmax()))
        return found, joined

    def sizes(self, component: str) -> Complexes:
        """Of a component that has no phase."""
        own = [i for i, each in enumerate(self.headings) if each.quantity == component]
        usable = [index for index in own if self.headings[index].part in ("db", "mag", "power")]
        if len(usable) != 1:
            names = ", ".join(repr(self.headings[index].text) for index in own[:4])
            raise self.fault(
                f"one column of levels is needed, with (dB) or (linear) in its name, not {names}"
            )
        values = self.read(usable, ())[0]
        if (unknown := np.isnan(values)).any():
            raise self.fault("this level is not a number", int(unknown.argmax()))
        return self.magnitudes(self.headings[usable[0]], values).astype(complex)

    def unit_scale(self, quantity: str) -> float:
        """From its column's unit to metres, degrees or hertz."""
        heading = self.headings[index := self.find_column(quantity)]
        is_bare = quantity == "frequency" and not (heading.unit or self.units.get("frequency"))
        if is_bare and self.read([index], ()).min() >= EVIDENTLY_HERTZ:
            return 1.0
        return self._scale(heading, COORDINATES[quantity])

    def find_column(self, quantity: str) -> int:
        found = [i for i, heading in enumerate(self.headings) if heading.quantity == quantity]
        found = [index for index in found if self.headings[index].unit] or found
        # Tables that stand side by side repeat their positions.
        if len(found) > 1 and len({self.headings[index].unit for index in found}) == 1:
            found = found[:1] if not np.ptp(self.read(found, ()), axis=0).any() else found
        if len(found) != 1:
            cause = f"one column {quantity} is needed, not {len(found)}"
            raise self.fault(f"{cause}; {option('columns')} can name them")
        return found[0]

    @cached_property
    def _parts(self) -> list[str | None]:
        return [heading.part for heading in self.headings]

    def _pair(self, group: list[int]) -> tuple[int, int] | None:
        at = {self._parts[index]: index for index in group}
        return next(((at[a], at[b]) for a, b in _PAIRS if a in at and b in at), None)

    def _required_pair(self, component: str, group: list[int]) -> tuple[int, int]:
        parts = [self._parts[index] for index in group]
        if (pair := self._pair(group)) is None:
            if "amp" in parts:
                name = self.headings[group[parts.index("amp")]].text
                cause = f"{name!r} may be linear or in dB: add (dB) or (linear) to its name"
                raise self.fault(f"{cause}, or name the columns with {option('columns')}")
            names = ", ".join(repr(self.headings[index].text) for index in group[:4])
            noun = "columns" if len(group) > 1 else "column"
            needs = "needs re and im, or dB or magnitude with phase"
            remedy = f"{option('columns')} can name them"
            raise self.fault(f"{component} has the {noun} {names}, but {needs}; {remedy}")
        for index in pair:
            if (count := parts.count(self._parts[index])) > 1:
                cause = f"one column {component}_{self._parts[index]} is needed, not {count}"
                raise self.fault(f"{cause}; {option('columns')} can name them")
        return pair

    def _scale(self, heading: Heading, units: Mapping[str, float]) -> float:
        if not units:
            return 1.0
        kind = next(kind for kind, table in _OPTIONS if table is units)
        assumed = "deg" if self.assumes_degrees and units is ANGLES else None
        given = self.units.get(kind) or assumed
        if heading.unit == WAVELENGTHS:
            if self.wavelength is None:
                cause = f"{heading.text!r} is in wavelengths, so give one {option('frequency')}"
                raise OptionNeededError(self.fault(cause))
            return self.wavelength
        if (unit := heading.unit or given) is None:
            cause = f"the column {heading.text!r} has no unit: add one to its name, or give"
            remedy = f"{option(kind + '_unit')} {'|'.join(units)}"
            raise OptionNeededError(self.fault(f"{cause} {remedy}"))
        return units[unit]

    def _doubt_degrees(self, heading: Heading, angles: Reals) -> None:
        if not self.assumes_degrees or heading.unit or self.units.get("angle"):
            return
        cause = f"{heading.text!r} may be in radians: give {option('angle_unit')} deg|rad"
        if doubts.fills_a_turn_in_radians(angles):
            raise OptionNeededError(self.fault(cause))
        if doubts.could_be_radians(angles):
            warn(f"{self.fault(cause)}; degrees are assumed")

    def magnitudes(self, heading: Heading, values: Reals) -> Reals:
        """From a column of magnitudes, of powers or of dB."""
        if heading.part == "db":
            if (wrong := values > LOUDEST_DB).any():
                raise self.fault("this level in dB is too high", int(wrong.argmax()))
            return heading.gain * 10 ** (values / 20)
        if (wrong := values < 0).any():
            raise self.fault("a magnitude is negative: is that column in dB?", int(wrong.argmax()))
        return np.sqrt(values * heading.gain) if heading.part == "power" else values * heading.gain

    def _joined(self, pair: tuple[int, int], numbers: Mapping[int, Reals]) -> Complexes:
        first, second = (self.headings[index] for index in pair)
        size, phase = (numbers[index] for index in pair)
        if first.part == "re":
            values = np.empty(size.size, complex)
            np.multiply(size, first.gain, out=values.real)
            np.multiply(phase, second.gain, out=values.imag)
            return values
        magnitudes = self.magnitudes(first, size)
        if first.part == "mag" and doubts.seems_in_db(first, size):
            cause = f"{first.text!r} seems to be in dB: add (dB) or (linear) to its name"
            raise self.fault(f"{cause}, or call it db or linear with {option('columns')}")
        self._doubt_degrees(second, phase)
        # Only a phase in degrees fills a turn of 360.
        known = phase[~np.isnan(phase)]
        fills_a_turn = 300 < np.ptp(known) <= 360.001 and np.abs(known).max() <= 360.001
        if fills_a_turn and not (second.unit or self.units.get("angle")):
            second = second._replace(unit="deg")
        return np.asarray(magnitudes * phasors(phase, self._scale(second, ANGLES)))


def phasors(phase: Reals, degrees_in_a_unit: float = 1.0) -> Complexes:
    """NaN where the phase is."""
    turned = np.nan_to_num(phase) % (360 / degrees_in_a_unit) * degrees_in_a_unit
    return unit_circle(turned) + 0 * phase


def from_arrays(arrays: Sequence[Reals] | Mapping[int, Reals]) -> Read:
    return lambda wanted, may_lack: np.array([arrays[index] for index in wanted])


def interpret_table(table: Table, units: Mapping[str, str | None] | None = None) -> Columns:
    where = table.text.path, "line", table.header_line
    units, headings = table.notes.with_units(units or {}), [*table.headings]
    if units["level"]:
        is_open = [
            h.part == "amp" or (h.part == "mag" and not doubts.names_linear(h)) for h in headings
        ]
        headings = [
            h._replace(part="db") if o else h for h, o in zip(headings, is_open, strict=True)
        ]
    return Columns(
        *where, _with_angles_settled(headings), table.lines, table.numbers, units, table.column
    )


def _with_angles_settled(headings: list[Heading]) -> list[Heading]:
    """A plain `Angle` is a phase if the place is given without it, and θ if φ is given."""
    if {"x", "y"} <= {h.quantity for h in headings} and not any(
        h.quantity in ("rho", POLARISATION) for h in headings
    ):
        headings = [Heading(h.text, POLARISATION) if _ROLL.search(h.text) else h for h in headings]
    plain = [
        h for h in headings if h.quantity == "phi" and "phi" not in split_words(plain_name(h.text))
    ]
    held = {h.quantity for h in headings if h not in plain}
    has_place = any(
        held >= pair for pair in ({"x", "y"}, {"rho", "phi"}, {"theta", "phi"}, {"az", "el"})
    )
    if has_place and not any(h.part in ("phase", "im") for h in headings):
        return [h._replace(quantity=UNNAMED, part="phase") if h in plain else h for h in headings]
    return [h._replace(quantity="theta") if h in plain and "phi" in held else h for h in headings]

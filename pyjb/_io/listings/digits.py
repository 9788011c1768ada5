"""What a printed value allows the true one to be: a unit either way in each last place."""

from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Indices, Mask, Reals
from pyjb._core.errors import InputError
from pyjb._io.tables.cells import Printed
from pyjb._io.tables.columns import LOUDEST_DB, Columns, phasors
from pyjb._io.tables.headings import ANGLES, Heading

_COMPLETE = (("re", "im"), ("mag", "phase"), ("db", "phase"), ("mag",), ("db",))


class Digits(NamedTuple):
    """Bounds for each row of one component. Those that its columns do not set are infinite."""

    re: Reals
    im: Reals
    least: Reals  # of the magnitude
    most: Reals
    phase: Reals  # in radians
    is_floored: Mask  # the level is the lowest that the program prints

    def among(self, rows: Indices | Mask | slice) -> "Digits":
        return Digits._make(each[rows] for each in self)

    def excess(self, old: Complexes, new: Complexes) -> Reals:
        """How far each new value lies outside. It may have more axes, before that of the rows."""
        if np.isfinite(self.re).all():
            beyond = np.abs(new.real - old.real) - self.re, np.abs(new.imag - old.imag) - self.im
        else:
            size = np.abs(new)
            turn = np.maximum(np.abs(np.angle(new * old.conj())) - self.phase, 0)
            beyond = np.maximum(self.least - size, size - self.most), 2 * size * np.sin(turn / 2)
        return np.asarray(np.hypot(*np.maximum(beyond, 0)))

    def radius(self, old: Complexes) -> Reals:
        """About how far a new value may lie from each."""
        return np.asarray(np.hypot(*self.box(old)[1:]))

    def box(self, old: Complexes) -> tuple[Complexes, Reals, Reals]:
        """The same as a rectangle: the heading of its first side, and half of each side."""
        if np.isfinite(self.re).all():
            return np.ones_like(old), self.re, self.im
        around = np.abs(old) * np.where(np.isfinite(self.phase), self.phase, 0)
        return np.exp(1j * np.angle(old)), (self.most - self.least) / 2, around

    def of_true_values(self) -> "Digits":
        """Under a floor the true level may be any, and the printed phase may be a filler."""
        least = np.where(self.is_floored, 0, self.least)
        return self._replace(least=least, phase=np.where(self.is_floored, np.inf, self.phase))

    def without_phase(self, old: Complexes) -> "Digits":
        none = np.full(old.size, np.inf)
        if np.isfinite(self.re).all():
            size, radius = np.abs(old), self.radius(old)
            return Digits(none, none, size - radius, size + radius, none, self.is_floored)
        return self._replace(phase=none)


class Values(NamedTuple):
    """One component. Without a phase it holds magnitudes, and NaN stands for an overflow."""

    values: Complexes
    bounds: Digits
    has_phase: bool
    digits: int  # the significant ones
    parts: tuple[str, ...]  # the columns that it was taken from


def read_printed(columns: Columns, quantity: str, part: str | None = None) -> Printed:
    """An angle is in degrees."""
    found = [i for i, h in enumerate(columns.headings) if (h.quantity, h.part) == (quantity, part)]
    if len(found) > 1:
        raise InputError(f"the column {columns.headings[found[0]].text} is named twice")
    assert columns.printed is not None
    values, half_units, digits = columns.printed(found[0])
    scale = ANGLES.get(columns.headings[found[0]].unit or "", 1)
    return Printed(scale * np.where(np.isinf(values), np.nan, values), scale * half_units, digits)


def read_component(columns: Columns, quantity: str) -> Values | None:
    """Real and imaginary parts are taken if they are there, since they lose the least."""
    if not (held := {each.part for each in columns.headings if each.quantity == quantity}):
        return None
    used = next((needed for needed in _COMPLETE if held >= set(needed)), None)
    if used is None or len(held & {"re", "im"}) == 1:
        raise InputError("a value needs re and im, or mag or db, with or without phase")
    parts = {part: read_printed(columns, quantity, part) for part in used}
    first, *second = (column.values for column in parts.values())
    if "re" in used:
        values = first + 1j * second[0]
    else:
        values = columns.magnitudes(Heading("", part=used[0]), first) + 0j
        values *= phasors(second[0]) if second else 1
    digits = max(each.digits for each in parts.values())
    return Values(values, _bounds(parts), bool(second), digits, used)


def _bounds(parts: dict[str, Printed]) -> Digits:
    """From the columns re and im; or mag or db, with or without phase."""
    unit = {name: np.nan_to_num(2 * column.half_units) for name, column in parts.items()}
    none = np.full(next(iter(unit.values())).size, np.inf)
    nowhere = np.zeros(none.size, bool)
    if "re" in parts:
        return Digits(unit["re"], unit["im"], -none, none, none, nowhere)
    phase = np.radians(unit["phase"]) if "phase" in parts else none
    if "mag" in parts:
        size = parts["mag"].values
        phase = np.where(size > 0, phase, np.inf)
        return Digits(none, none, size - unit["mag"], size + unit["mag"], phase, nowhere)
    level = parts["db"].values
    levels = level - unit["db"], level + unit["db"]
    least, most = (10 ** (np.minimum(each, LOUDEST_DB) / 20) for each in levels)
    return Digits(none, none, least, most, phase, _is_at_floor(level))


def _is_at_floor(level: Reals) -> Mask:
    """Programs print a round number, or nines, for every level below it."""
    lowest = float(np.fmin.reduce(level))
    is_lowest = level == lowest
    is_round = lowest % 10 == 0 or (set(f"{-lowest:g}") <= {"9", "."} and lowest <= -99)
    is_a_run = (is_lowest[2:] & is_lowest[1:-1] & is_lowest[:-2]).any()
    is_floor = is_round or is_a_run or (lowest % 5 == 0 and is_lowest.sum() > 1)
    return np.asarray(is_lowest & (is_floor and lowest < np.fmax.reduce(level) - 10))

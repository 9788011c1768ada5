"""What some programs do to a pattern before they print it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError
from pyjb._core.units import parse_number

_TINY = 1e-30  # In place of a divisor of zero.
# From the values and cos θ. They act in this order.
_EFFECTS: dict[str, Callable[[Complexes, Reals], Complexes]] = {
    "cos": lambda f, cosine: f * cosine,
    "sec": lambda f, cosine: f / np.where(cosine == 0, _TINY, cosine),
    "conj": lambda f, _: f.conj(),
    "ten-log": lambda f, _: f / np.sqrt(np.abs(f) + _TINY),
}
HABIT_NAMES = f"{', '.join(_EFFECTS)} or rotate=DEGREES"


class Habits(NamedTuple):
    effects: tuple[str, ...] = ()
    rotation_deg: float = 0.0  # a row that is printed for φ holds the pattern at φ plus this

    def apply(self, values: Complexes, theta_deg: Reals) -> Complexes:
        """The last axis of the values is that of the directions."""
        for name, effect in _EFFECTS.items():
            if name in self.effects:
                values = effect(values, unit_circle(theta_deg).real)
        return values

    def text(self) -> str:
        rotation = [f"rotate={self.rotation_deg:.12g}"] if self.rotation_deg else []
        return ",".join([*self.effects, *rotation])


def parse_habits(habits: str | Iterable[str]) -> Habits:
    words = habits if isinstance(habits, (list, tuple)) else str(habits).split(",")
    effects, rotation = [], 0.0
    for word in filter(None, (str(each).strip() for each in words)):
        if word.startswith("rotate="):
            rotation += parse_number(word.removeprefix("rotate="))
        elif word in _EFFECTS and word not in effects:
            effects.append(word)
        else:
            raise InputError(f"a habit is {HABIT_NAMES}, each given once, not {word!r}")
    return Habits(tuple(effects), rotation)

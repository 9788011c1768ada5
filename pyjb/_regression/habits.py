"""What old programs did, as the settings among which `explain` searches."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from pyjb._core.setup import MISPRINTS
from pyjb._core.units import SPEED_OF_LIGHT

Direction = tuple[float, float]

_SPEEDS_OF_LIGHT = (3e8, 2.998e8, 2.9979e8, 2.997925e8)
_MOST_ROUNDING = 0.03  # By choice: a wavelength that is farther off was not just rounded.


class Trial(NamedTuple):
    component: str
    steer_deg: Direction
    misprints: tuple[str, ...] = ()
    rule: str = "paper"
    wavelength: float | None = None  # if it is not the scan's own
    terms: tuple[int, int] | None = None
    is_scaled: bool = False

    @property
    def complexity(self) -> float:
        """Of the rules, the paper's is likeliest; and ours is unlikely in a truncated series."""
        rule = {"accurate": 1.25 if self.terms else 0, "paper": 0.5}.get(self.rule, 1)
        given = self.steer_deg[0], self.wavelength, self.terms, self.is_scaled
        return len(self.misprints) + rule + sum(map(bool, given))

    def flags(self) -> str:
        """Of `pyjb transform`."""
        values = {
            "terms": self.terms and "{},{}".format(*self.terms),
            "rule": self.rule != "accurate" and self.rule,
            "as-printed": ",".join(self.misprints),
            "steer": self.steer_deg[0] and "{:.15g},{:.15g}".format(*self.steer_deg),
            "wavelength": self.wavelength and f"{self.wavelength:.15g}m",
        }
        return " ".join(f"--{name} {value}" for name, value in values.items() if value)


def rounded_wavelengths(wavelength: float) -> list[float]:
    """From a rounded speed of light, and to a few digits."""
    found = [float(f"{speed * wavelength / SPEED_OF_LIGHT:.12g}") for speed in _SPEEDS_OF_LIGHT]
    found += [float(f"{wavelength:.{digits}g}") for digits in range(1, 6)]
    return [w for w in dict.fromkeys(found) if 1e-9 < abs(w / wavelength - 1) < _MOST_ROUNDING]


def round_directions(beams: list[Direction], planes: list[float]) -> list[Direction]:
    """Near each beam: in the plane of a cut, and in round planes of its own."""
    found = []
    for theta, phi in beams:
        headings = [*planes[:2], *(plane + 180 for plane in planes[:2])]
        headings = [h for h in headings if abs((h - phi + 180) % 360 - 180) < 25]
        headings += [step * round(phi / step) % 360 for step in (90, 15, 5, 1)]
        thetas = [round(step * round(theta / step), 9) for step in (1, 5, 0.5, 0.25, 0.1)]
        thetas += [float(round(theta)) + side for side in (-1, 1)]
        near = [each for each in thetas if 0 < each <= 90 and abs(each - theta) <= 2.5]
        pairs = product(enumerate(near), enumerate(headings))
        ranked = sorted(pairs, key=lambda pair: pair[0][0] + pair[1][0])
        found += [(float(t), float(h)) for (_, t), (_, h) in ranked]
    return list(dict.fromkeys(found))


def misprint_sets(has_arm: bool, is_steered: bool) -> Iterator[tuple[str, ...]]:
    """Those that change the coefficients. `arctan` and `minus-i` are tried on each of these."""
    names = ["skew-sign"] if has_arm else []
    names += [name for name in MISPRINTS if name.startswith("steer") and is_steered]
    for count in range(len(names) + 1):
        yield from combinations(names, count)

"""What old programs did, as the one table of hypotheses among which `explain` searches."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product
from typing import Any, Literal, NamedTuple

import numpy as np

from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import MISPRINTS, RULES
from pyjb._core.units import SPEED_OF_LIGHT
from pyjb._regression.habits import Habits

Direction = tuple[float, float]

_SPEEDS_OF_LIGHT = (3e8, 2.998e8, 2.9979e8, 2.997925e8)
_MOST_ROUNDING = 0.03  # By choice: a wavelength that is farther off was not just rounded.
_MOST_DETUNING = 0.08  # By choice: "a few per cent", with room at the ends.
_ROTATION_STEP_DEG = 6.0  # By choice: a tenth of a turn of the sixth harmonic.
_MOST_DECIMALS = 7  # By choice: as many as single precision has.


class Trial(NamedTuple):
    component: str
    steer_deg: Direction
    misprints: tuple[str, ...] = ()
    rule: str = "paper"
    wavelength: float | None = None  # if it is not the scan's own
    terms: tuple[int, int] | None = None
    is_scaled: bool = False
    is_conjugated: bool = False  # the scan
    habits: Habits = Habits()
    named: tuple[tuple[str, Any], ...] = ()  # the hypotheses that are habits, with their values

    @property
    def complexity(self) -> float:
        """Of the rules, the paper's is likeliest; and ours is unlikely in a truncated series."""
        rule = {"accurate": 1.25 if self.terms else 0, "paper": 0.5}.get(self.rule, 1)
        is_rounded = self.wavelength and "frequency" not in self.habit_names
        given = self.steer_deg[0], is_rounded, self.terms, self.is_scaled
        return len(self.misprints) + len(self.named) + rule + sum(map(bool, given))

    @property
    def habit_names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.named)

    def flags(self) -> str:
        """Of `pyjb transform`."""
        values = {
            "terms": self.terms and "{},{}".format(*self.terms),
            "rule": self.rule != "accurate" and self.rule,
            "as-printed": ",".join(self.misprints),
            "steer": self.steer_deg[0] and "{:.15g},{:.15g}".format(*self.steer_deg),
            "wavelength": self.wavelength and f"{self.wavelength:.15g}m",
        }
        flags = [f"--{name} {value}" for name, value in values.items() if value]
        return " ".join(flags + ["--conjugate"] * self.is_conjugated)


class Problem(NamedTuple):
    """What the hypotheses need to know of the scan and the listing."""

    rings: RingGrid | None  # None for a rectangular scan, which has no rule and no misprints
    wavelength: float
    rim_phase: float  # ka sin θ, in the listing's widest direction


class Hypothesis(NamedTuple):
    """One thing that a program may have done differently.

    A "large" one changes the pattern grossly, and is tried on everything. A "small" one is tried
    on the best trials. A "habit" is tried only if nothing else fits. If it has `rounded`, its
    values are an even grid, between whose points the best value is sought and then rounded.
    """

    name: str
    kind: Literal["large", "small", "habit"]
    values: Callable[[Trial, Problem], Iterable[Any]]
    change: Callable[[Trial, Any, Problem], Trial]
    words: Callable[[Any], str] = str
    rounded: Callable[[float], Iterable[float]] | None = None

    def applied(self, trial: Trial, value: object, problem: Problem) -> Trial:
        named = ((self.name, value),) if self.kind == "habit" else ()
        return self.change(trial, value, problem)._replace(named=trial.named + named)


def _misprint_sets(trial: Trial, problem: Problem) -> Iterator[tuple[str, ...]]:
    """Those that can have an effect. About boresight, minus-i is a rotation by 180°."""
    is_steered, rings = trial.steer_deg[0] != 0, problem.rings
    has_effect = {
        "skew-sign": rings is not None and rings.arm is not None,
        "minus-i": is_steered or "rotate" not in trial.habit_names,
    }
    names = [n for n in MISPRINTS if has_effect.get(n, is_steered or not n.startswith("steer"))]
    if rings is None:
        yield ()
    elif trial.named:
        # To keep the search short: none, one, or all that are the paper's own.
        yield from [(), *((name,) for name in names), tuple(n for n in names if n != "minus-i")]
    else:
        yield from (each for count in range(len(names) + 1) for each in combinations(names, count))


def _rounded_wavelengths(trial: Trial, problem: Problem) -> list[float | None]:
    """From a rounded speed of light, and to a few digits."""
    if "frequency" in trial.habit_names:
        return [trial.wavelength]
    exact = problem.wavelength
    found = [float(f"{speed * exact / SPEED_OF_LIGHT:.12g}") for speed in _SPEEDS_OF_LIGHT]
    found += [float(f"{exact:.{digits}g}") for digits in range(1, 6)]
    return [None, *(w for w in dict.fromkeys(found) if 1e-9 < abs(w / exact - 1) < _MOST_ROUNDING)]


def _effect(name: str, words: str) -> Hypothesis:
    def change(trial: Trial, *_: object) -> Trial:
        return trial._replace(habits=trial.habits._replace(effects=(*trial.habits.effects, name)))

    return Hypothesis(name, "habit", lambda *_: [None], change, lambda _: words)


def _rotated(trial: Trial, degrees: float, _: Problem) -> Trial:
    rotation = trial.habits.rotation_deg + degrees
    return trial._replace(habits=trial.habits._replace(rotation_deg=rotation))


def _scan_rotated(trial: Trial, degrees: float, problem: Problem) -> Trial:
    """The program steered in its own frame, which is rotated with the samples."""
    theta0, phi0 = trial.steer_deg
    steered = trial._replace(steer_deg=(theta0, phi0 + degrees)) if theta0 else trial
    return _rotated(steered, degrees, problem)


def _frequency_ratios(_: Trial, problem: Problem) -> list[float]:
    """From one to the next, the phase at the rim moves by a radian or less."""
    steps = max(2, int(np.ceil(_MOST_DETUNING * problem.rim_phase)))
    return list(np.linspace(1 - _MOST_DETUNING, 1 + _MOST_DETUNING, 2 * steps + 1))


def _round_ratios(ratio: float) -> Iterator[float]:
    """Either the frequency or the wavelength may be off by a round part."""
    for decimals in range(2, _MOST_DECIMALS + 1):
        yield from (round(ratio, decimals), 1 / round(1 / ratio, decimals))


def _detuning_words(ratio: float) -> str:
    part, way = f"{100 * abs(ratio - 1):.4g} %", ("high", "long") if ratio > 1 else ("low", "short")
    return f"the frequency is {part} {way[0]}, or all lengths are {part} too {way[1]}"


HYPOTHESES = (
    Hypothesis("misprints", "large", _misprint_sets, lambda t, each, _: t._replace(misprints=each)),
    Hypothesis(
        "rule",
        "small",
        lambda _, problem: RULES if problem.rings else RULES[:1],
        lambda trial, rule, _: trial._replace(rule=rule),
    ),
    Hypothesis(
        "wavelength", "small", _rounded_wavelengths, lambda t, w, _: t._replace(wavelength=w)
    ),
    _effect("cos", "a cos theta too many: the pattern is multiplied by it"),
    _effect("sec", "a cos theta too few: the pattern is divided by it"),
    _effect("conj", "the pattern is conjugated"),
    _effect("ten-log", "10 log is taken for 20 log"),
    Hypothesis(
        "conj-scan",
        "habit",
        lambda *_: [None],
        lambda trial, *_: trial._replace(is_conjugated=True),
        lambda _: "the scan is conjugated",
    ),
    Hypothesis(
        "arc-step",
        "habit",
        lambda _, problem: (
            [side * 360 / problem.rings.arcs for side in (-1, 1)] if problem.rings else []
        ),
        _scan_rotated,
        lambda degrees: f"phi is rotated by one arc step, {degrees:.6g} degrees",
    ),
    Hypothesis(
        "frequency",
        "habit",
        _frequency_ratios,
        lambda trial, ratio, problem: trial._replace(wavelength=problem.wavelength / ratio),
        _detuning_words,
        _round_ratios,
    ),
    Hypothesis(
        "rotate",
        "habit",
        lambda *_: np.arange(_ROTATION_STEP_DEG - 180, 181, _ROTATION_STEP_DEG),
        _rotated,
        lambda degrees: f"phi is rotated by {degrees:.7g} degrees",
        lambda degrees: (round(degrees, decimals) for decimals in range(_MOST_DECIMALS - 1)),
    ),
)


def of_kind(kind: str) -> list[Hypothesis]:
    return [each for each in HYPOTHESES if each.kind == kind]


def varied(trials: Iterable[Trial], hypotheses: list[Hypothesis], problem: Problem) -> list[Trial]:
    """Each trial with every combination of the hypotheses' values."""
    for each in hypotheses:
        trials = [each.applied(t, v, problem) for t in trials for v in each.values(t, problem)]
    return list(dict.fromkeys(trials))


def habit_words(trial: Trial) -> list[str]:
    words = {each.name: each.words for each in HYPOTHESES}
    return [words[name](value) for name, value in trial.named]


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

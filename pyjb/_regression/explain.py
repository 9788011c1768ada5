"""Why does an old program disagree? Searches for the options that reproduce its listing."""

import math
from dataclasses import dataclass

import numpy as np

from pyjb._core.checks import Reals, decibels
from pyjb._core.directions import to_az_el, to_sines
from pyjb._core.frozen import brief
from pyjb._core.pattern import AnyPattern
from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import check_steering
from pyjb._grids.backends import choose_backend
from pyjb._io.listings.bins import with_directions
from pyjb._io.listings.listing import Listing, in_front
from pyjb._io.text import FileName
from pyjb._regression.causes import factor_text
from pyjb._regression.compare import tolerance_ratio
from pyjb._regression.comparison import report_text
from pyjb._regression.hypotheses import Direction, Trial, habit_words
from pyjb._regression.inputs import as_listing
from pyjb._regression.screen import MOST_SEARCHED, Outcome, Screen, Screened
from pyjb._regression.search import Findings, Search
from pyjb._scans.scan import Scan
from pyjb._steps.resample import resample

_OTHERS_SHOWN = 4


class _NotGiven(tuple[int, int]):
    """The steering when the caller names none: boresight first, and then near the beam."""


NOT_GIVEN = _NotGiven((0, 0))


@dataclass(frozen=True, repr=False)
class Explanation:
    """The simplest options that reproduce a listing or, if none does, the nearest.

    Attributes
    ----------
    fits : bool
    options : str
        For `pyjb transform`, whose result times `factor` is the listing.
    component : str
        "fx" or "fy".
    terms, rule, as_printed, steer_deg, wavelength
        The same options, as keywords of `pyjb.transform`. The wavelength is None if it is exact.
    factor : complex
    residual_db, tolerance_db : float
        What is left and the most that a row is allowed, relative to the listing's peak.
    accurate_db : float
        The listing's distance from the default transform.
    missing : int
        The values that overflowed, and were left out.
    compare_options : str
        What `pyjb compare` needs beside the listing's layout.
    alternatives : tuple of str
        The other terms and options that the digits allow.
    differing : int
        The rows that the nearest answer leaves outside their digits.
    habits : tuple of str
        Among "cos", "sec", "conj", "ten-log", "conj-scan", "arc-step", "frequency" and "rotate".
        They are named only if they make it fit, and nothing fits without them.
    """

    fits: bool
    options: str
    component: str
    terms: tuple[int, int] | None
    rule: str
    as_printed: tuple[str, ...]
    factor: complex
    residual_db: float
    tolerance_db: float
    accurate_db: float
    missing: int
    steer_deg: Direction = (0, 0)
    wavelength: float | None = None
    compare_options: str = ""
    alternatives: tuple[str, ...] = ()
    differing: int = 0
    habits: tuple[str, ...] = ()
    _habit_words: str = ""
    _out_of_sight: int = 0

    def __str__(self) -> str:
        nothing = (
            f"nothing fits: no terms up to {MOST_SEARCHED}, rule, misprint or habit reproduces it"
        )
        nearest = {"nearest": self.options, "left": f"{self.differing} rows differ"}
        rows = {} if self.fits else nearest
        if self.habits:
            rows["habit"] = self._habit_words
        if self.factor != 1:
            rows["factor"] = f"the listing is that times {factor_text(self.factor)}"
        allowed = f"the digits allow at most {self.tolerance_db:.1f} dB"
        rows["residual"] = f"{self.residual_db:.1f} dB against {self.component}, and {allowed}"
        if self.compare_options:
            rows["compare"] = f"with {self.compare_options}"
        if self.alternatives:
            rows["also"] = f"the digits fit several answers: {'; '.join(self.alternatives)}"
        rows["accuracy"] = f"the listing is {self.accurate_db:.1f} dB from the accurate answer"
        if self.missing:
            rows["missing"] = f"{self.missing} of its values overflowed, and were left out"
        if self._out_of_sight:
            rows["beyond"] = f"{self._out_of_sight} rows lie beyond the horizon, and were left out"
        return "\n".join([self.options if self.fits else nothing, report_text(rows.items())])

    def __repr__(self) -> str:
        method = ", ".join(
            [f"terms {self.terms or 'auto'}", f"{self.rule} rule", *self.as_printed, *self.habits]
        )
        outcome = "fits" if self.fits else "nothing fits"
        return brief(self, outcome, method, f"residual {self.residual_db:.1f} dB")


def explain(
    scan: Scan,
    listing: Listing | AnyPattern | FileName,
    *,
    steer_deg: tuple[float, float] = NOT_GIVEN,
    tolerance_db: float | None = None,
    backend: str | None = None,
) -> Explanation:
    """Searches the terms, the rule, the misprints, the wavelength, the steering and usual habits.

    Parameters
    ----------
    scan : Scan
        A rectangular one is tried as it is, and then resampled onto rings.
    listing : Listing, ScalarPattern, str or path
        The old program's f.
    steer_deg : (float, float)
        The old program's θ0 and φ0 in degrees. By default none, or else round values near the beam.
    tolerance_db : float, optional
        Relative to the listing's peak. By default, what its digits allow.
    backend : {"fortran", "python"}, optional

    Returns
    -------
    Explanation
    """
    whole = as_listing(listing)
    old = in_front(with_directions(whole, scan.frequency))
    tolerance = None if tolerance_db is None else tolerance_ratio(tolerance_db)
    steering = None if steer_deg is NOT_GIVEN else check_steering(steer_deg)
    scans = [scan] if isinstance(scan.grid, RingGrid) else [scan, resample(scan)]
    screens = [Screen(each, old, tolerance, choose_backend(backend)) for each in scans]
    screen, (outcomes, screened) = _search(screens, steering)
    best = _simplest(outcomes)
    trial, judge = best.trial, screen.judge
    judging = ["--factor fit"] if trial.is_scaled else []
    judging += ["--component fy"] if trial.component == "fy" and len(screen.fields) > 1 else []
    plain = Trial(trial.component, trial.steer_deg, rule="accurate", is_scaled=trial.is_scaled)
    # Halved levels have the square root of the factor, so that is fitted anew.
    accurate = screen.in_full(plain, None if "ten-log" in trial.habit_names else best.factor)
    directions = _directions(screen.theta, screen.phi + trial.habits.rotation_deg)
    flags = [trial.flags(), "--resample" * (screen.scan is not scan), "--scalar", directions]
    return Explanation(
        fits=best.fits,
        options=" ".join(filter(None, flags)),
        component=trial.component,
        terms=trial.terms,
        rule=trial.rule,
        as_printed=trial.misprints,
        factor=best.factor,
        residual_db=decibels(best.residual),
        tolerance_db=decibels(judge.allowed.max() / judge.peak),
        accurate_db=decibels(accurate.residual),
        missing=int(old.missing.sum()),
        differing=best.differing,
        steer_deg=trial.steer_deg,
        wavelength=trial.wavelength,
        compare_options=" ".join(judging + _habits_option(trial)),
        alternatives=tuple(_alternatives(best, outcomes, screened)) if best.fits else (),
        habits=trial.habit_names,
        _habit_words=", and ".join(habit_words(trial)),
        _out_of_sight=whole.theta_deg.size - old.theta_deg.size,
    )


def _search(screens: list[Screen], steering: Direction | None) -> tuple[Screen, Findings]:
    """The first that fits, or else the nearest with no habit: one that fails is no evidence."""
    tried = []
    for search in map(Search, screens):
        if (plain := search.with_no_habit(steering)).fits:
            return search.screen, plain
        tried.append((search, plain))
    for search, plain in tried:
        if (found := search.with_habits(steering, plain)).fits:
            return search.screen, found
    search, plain = min(tried, key=lambda pair: min(each.misfit for each in pair[1].outcomes))
    return search.screen, plain


def _habits_option(trial: Trial) -> list[str]:
    return [f"--habits {text}"] if (text := trial.habits.text()) else []


def _simplest(outcomes: list[Outcome]) -> Outcome:
    least = min(each.misfit for each in outcomes)
    good = [e for e in outcomes if e.fits] or [e for e in outcomes if e.misfit <= 1.02 * least]
    fewest = min(each.trial.complexity for each in good)
    good = [each for each in good if each.trial.complexity == fewest]
    roundest = min(_digits(each.trial) for each in good)
    good = [each for each in good if _digits(each.trial) == roundest]
    # Terms that add nothing visible are not evidence; of equal fits, the fewest are taken.
    close = (1.2 if good[0].fits else 1) * min(each.misfit for each in good)
    return min((e for e in good if e.misfit <= close), key=lambda e: sum(e.trial.terms or ()))


def _digits(trial: Trial) -> int:
    """Those of its habits' values, or of their reciprocals."""
    values = [value for _, value in trial.named if value]
    return sum(min(len(f"{each:.10g}") for each in (value, 1 / value)) for value in values)


def _alternatives(best: Outcome, outcomes: list[Outcome], screened: list[Screened]) -> list[str]:
    """What else the digits allow: other terms with these options, and other options as simple."""
    found, own = [], best.trial._replace(terms=None)
    fitting = [each.trial for each in outcomes if each.fits]
    rectangles = [t.terms for t in fitting if t.terms and t._replace(terms=None) == own]
    if rectangles and (len(rectangles) > 1 or best.trial.terms is None):
        misfits = next(each.misfits for each in screened if each.trial == own)
        low, high = np.min(rectangles, axis=0), np.max(rectangles, axis=0)
        # The smallest that fit were verified in every row, and larger ones in some.
        is_open = misfits[-1, high[1]] <= 1, misfits[high[0], -1] <= 1
        spans = (
            f"{name} {a} or more" if more else f"{name} {a}" if a == b else f"{name} {a} to {b}"
            for name, a, b, more in zip("NM", low, high, is_open, strict=True)
        )
        found.append(" with ".join(spans))
    others = {
        " ".join([trial._replace(terms=None).flags(), *_habits_option(trial)]).strip()
        or "the default options": None
        for trial in sorted(fitting, key=lambda each: each.complexity)
        if trial._replace(terms=None, is_scaled=own.is_scaled) != own
        and trial.complexity < best.trial.complexity + 1
        and (trial.named == own.named or trial.habit_names != own.habit_names)
    }
    return found + list(others)[:_OTHERS_SHOWN]


def _directions(theta: Reals, phi: Reals) -> str:
    """As the axes of a mesh that holds them all."""
    axes = {"theta": theta, "phi": phi}
    sines = np.round(to_sines(theta, phi), 12)
    on_az_el = dict(zip(("az", "el"), np.round(to_az_el(theta, phi), 9), strict=True))
    for others in (on_az_el, {"u": sines.real, "v": sines.imag}):
        sizes = [math.prod(np.unique(a).size for a in each.values()) for each in (axes, others)]
        axes = others if 2 * sizes[1] < sizes[0] else axes
    return " ".join(f"--{name} {_angles_text(np.unique(angles))}" for name, angles in axes.items())


def _angles_text(angles: Reals) -> str:
    first, last = angles[[0, -1]] + 0.0
    if angles.size > 3 and np.abs(angles - np.linspace(first, last, angles.size)).max() < 1e-9:
        return f"{first:.13g}:{last:.13g}:{(last - first) / (angles.size - 1):.13g}"
    return ",".join(f"{angle:.13g}" for angle in angles)

"""The search behind `explain`: the large effects first, and then the small ones on the best."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Indices, Mask, Reals
from pyjb._core.directions import Directions, beam_offsets, check_directions, from_sines, to_sines
from pyjb._core.errors import InputError
from pyjb._core.ring_grid import require_rings
from pyjb._core.series import Coefficients
from pyjb._core.settings import Settings
from pyjb._core.setup import MISPRINTS, RULES, Setup, checked_setup
from pyjb._core.terms import Terms, planned_terms
from pyjb._grids.backends import run
from pyjb._grids.misprints import is_reversed, run_stages
from pyjb._grids.spectrum import build_spectrum
from pyjb._io.listings.listing import Listing, exact_theta
from pyjb._io.tables.headings import UNNAMED
from pyjb._regression.habits import (
    Direction,
    Trial,
    misprint_sets,
    round_directions,
    rounded_wavelengths,
)
from pyjb._regression.judge import Judge, build_judge
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan

# By choice, limits that keep a search to seconds.
_ROWS_SCREENED, _REFINED, _STEERINGS_IN_FULL = 40, 5, 3
_MOST_STEERINGS, _MOST_RECTANGLES = 30, 12
MOST_SEARCHED = 100  # N and M, by choice: well above the paper's.
HOPEFUL = 1.3  # By choice: a row that differs by more than this times its allowance cannot match.


class Outcome(NamedTuple):
    trial: Trial
    fits: bool
    misfit: float
    residual: float  # relative to the peak
    factor: complex
    differing: int  # the rows


class Screened(NamedTuple):
    trial: Trial
    misfits: Reals  # as [N, M], in some of the rows

    @property
    def best(self) -> float:
        return float(self.misfits.min())


class Search:
    def __init__(self, scan: Scan, old: Listing, tolerance: float | None, backend: str) -> None:
        name, values = next(iter(old.components.items()))
        fields = {f"f{axis[1]}": field for axis, field in measured_components(scan).items()}
        if name not in (UNNAMED, *fields):
            wanted = "the scalar transform f of a component that the scan has"
            raise InputError(f"explain needs {wanted}, not {name}")
        whole = np.flatnonzero(~old.missing)
        if np.count_nonzero(values[whole]) < 4:
            raise InputError("the listing needs at least four values that are not zero")
        self.scan, self._backend, self._has_phase = scan, backend, old.has_phase
        self.fields = fields if name == UNNAMED else {name: fields[name]}
        self.judge = build_judge(old, [name], whole, tolerance)
        self.theta, self.phi = exact_theta(old)[whole], old.phi_deg[whole]
        spread = np.linspace(0, whole.size - 1, _ROWS_SCREENED - 4).astype(int)
        self._rows = np.unique([*np.argsort(-np.abs(values[whole]))[:4], *spread])
        self._sums: dict[tuple[Direction, float | None], RectangleSums] = {}

    def outcomes(self, steer_deg: Direction | None) -> tuple[list[Outcome], list[Screened]]:
        """With no steering given, round directions near the beam are tried if none fits without."""
        screened = self._explore([steer_deg or (0.0, 0.0)])
        found = self._verify(screened)
        if steer_deg is None and not any(each.fits for each in found):
            steered = self._explore(self._likely_steerings)
            found, screened = found + self._verify(steered), screened + steered
        return found, screened

    def outcome(self, trial: Trial, factor: complex | None = None) -> Outcome:
        """By the very transform that the options run, and the judge that `compare` uses."""
        field, judge = self.fields[trial.component], self.judge
        terms = None if trial.terms is None else Terms(*trial.terms)
        settings = Settings(terms, backend=self._backend, misprints=trial.misprints)
        f = run(self._setup(trial), field, check_directions(self.theta, self.phi), settings)[0]
        new: Complexes = (f if self._has_phase else np.abs(f) + 0j)[None]
        if factor is None:
            factor = complex(judge.best_factor(new)) if trial.is_scaled else 1
        differences = judge.differences(factor * new)
        differing = int(np.count_nonzero(judge.excess(factor * new) > judge.floor * judge.peak))
        score = float(misfit(differences / judge.allowed()))
        return Outcome(trial, not differing, score, judge.relative(differences), factor, differing)

    def _setup(self, trial: Trial) -> Setup:
        wavelength = trial.wavelength or self.scan.wavelength
        return checked_setup(require_rings(self.scan.grid), wavelength, trial.steer_deg, trial.rule)

    @cached_property
    def _likely_steerings(self) -> list[Direction]:
        """The scan's own beam, the listing's peak, and the middle of its cut."""
        stack = np.stack([*self.fields.values()])
        settings = Settings(steer_deg="auto", backend=self._backend)
        spectrum = build_spectrum(self.scan.grid, stack, self.scan.wavelength, settings)
        beam = spectrum.settings.steering
        sines = to_sines(self.theta, self.phi)
        peak, middle = sines[np.abs(self.judge.old[0]).argmax()], (sines[0] + sines[-1]) / 2
        others = from_sines(np.array([peak, middle]))
        planes = list(dict.fromkeys(self.phi.tolist()))
        beams = beam, *np.transpose(others).tolist()
        lists = [round_directions([each], planes) for each in beams]
        share = _MOST_STEERINGS // 5
        return list(dict.fromkeys([*lists[0][: 3 * share], *lists[1][:share], *lists[2][:share]]))

    def _explore(self, steerings: list[Direction]) -> list[Screened]:
        starts = [Trial(name, steering) for steering in steerings for name in self.fields]
        if len(steerings) > _STEERINGS_IN_FULL:
            # A misprint in the steering hides its direction, so the likeliest are kept as well.
            ranked = sorted(starts, key=lambda t: min(each.best for each in self._screen(t)))
            kept = ranked[:_STEERINGS_IN_FULL] + starts[: 2 * _STEERINGS_IN_FULL]
            starts = list(dict.fromkeys(kept))
        has_arm = require_rings(self.scan.grid).arm is not None
        found: list[Screened] = []
        for start in starts:
            for misprints in misprint_sets(has_arm, start.steer_deg[0] != 0):
                found += self._screen(start._replace(misprints=misprints))
        ranking = sorted(found, key=lambda each: (each.best, each.trial.complexity))
        best = list(dict.fromkeys(each.trial._replace(is_scaled=False) for each in ranking))
        small = product(best[:_REFINED], RULES, [None, *rounded_wavelengths(self.scan.wavelength)])
        for trial, rule, wavelength in small:
            if (rule, wavelength) != ("paper", None):
                varied = trial._replace(rule=rule, wavelength=wavelength)
                found += self._screen(varied, is_settled=True)
        return found

    def _screen(self, trial: Trial, is_settled: bool = False) -> Iterator[Screened]:
        """Unless it is settled, also with the misprints that only change the summation."""
        setup, rows = self._setup(trial), self._rows
        theta, phi = self.theta[rows], self.phi[rows]
        if (key := (trial.steer_deg, trial.wavelength)) not in self._sums:
            rough = setup._replace(rule="paper", tol=1e-3)
            useful = planned_terms(rough, check_directions(theta, phi))
            terms = Terms(min(useful.n_max, MOST_SEARCHED), min(useful.m_max, MOST_SEARCHED))
            self._sums[key] = RectangleSums(setup, terms, theta, phi)
        sums, field = self._sums[key], self.fields[trial.component]
        series = run_stages(self._backend, setup, field, sums.terms, misprints=trial.misprints)[1]
        for extra in [()] if is_settled else [(), ("arctan",), ("minus-i",), ("arctan", "minus-i")]:
            names = {*trial.misprints, *extra}
            if "minus-i" in extra and trial.steer_deg[0]:
                # The misprint minus-i also reverses the steering, so steer-sign is switched too.
                names ^= {"steer-sign"}
            misprints = tuple(name for name in MISPRINTS if name in names)
            reversed_ = is_reversed(setup, theta, phi, misprints)
            plain, scaled = sums.misfits(series, reversed_, self.judge, rows, self._has_phase)
            yield Screened(trial._replace(misprints=misprints), plain)
            yield Screened(trial._replace(misprints=misprints, is_scaled=True), scaled)

    def _verify(self, screened: list[Screened]) -> list[Outcome]:
        hopeful = [each for each in screened if each.best <= HOPEFUL]
        hopeful.sort(key=lambda each: (each.trial.complexity, each.best))
        nearest = sorted(screened, key=lambda each: each.best)[:4]
        trials = (trial for each in [*hopeful[:40], *nearest] for trial in _shortlist(each))
        return [self.outcome(trial) for trial in dict.fromkeys(trials)]


def _shortlist(screened: Screened) -> list[Trial]:
    """Converged; the best rectangles; and the smallest that may fit."""
    trial, misfits = screened
    good = np.argwhere(misfits <= max(HOPEFUL, 1.02 * screened.best))
    smallest = good[np.argsort(good.sum(axis=1), kind="stable")[:_MOST_RECTANGLES]]
    best = np.transpose(np.unravel_index(np.argsort(misfits, axis=None)[:3], misfits.shape))
    return [trial, *(trial._replace(terms=(n, m)) for n, m in [*smallest.tolist(), *best.tolist()])]


def misfit(ratios: Reals) -> Reals:
    """The worst, if all may match. If not, a mean that a few overwritten rows do not sway."""
    worst = ratios.max(axis=-1)
    return np.asarray(np.where(worst <= HOPEFUL, worst, HOPEFUL + np.log1p(ratios).mean(axis=-1)))


class RectangleSums:
    """Keeps each term's factor in each direction, as [n, m, direction]."""

    def __init__(self, setup: Setup, terms: Terms, theta: Reals, phi: Reals) -> None:
        from pyjb._port.recurrences import bessel_over_x

        offset, heading = beam_offsets(Directions(theta, phi, False, theta.shape), setup)
        n = np.arange(terms.n_max + 1)[:, None]
        order = n + 2 * np.arange(terms.m_max + 1) + 1
        bessel = bessel_over_x(setup.ka * offset, order.max())[order - 1]
        radial, turn = 2 * np.pi * np.sqrt(2 * order)[..., None] * bessel, (heading**n)[:, None]
        self._of_c, self._of_d = radial * turn.real, radial * turn.imag
        self._i_to_the_n, self._sign = np.array([1, 1j, -1, -1j])[n % 4], (-1.0) ** n
        self.terms = terms

    def misfits(
        self, series: Coefficients, is_reversed: Mask, judge: Judge, rows: Indices, has_phase: bool
    ) -> tuple[Reals, Reals]:
        """As [N, M]: plain, and with the best factor."""
        c, d = ((self._i_to_the_n * each)[..., None] for each in (series.c, series.d))
        f = (c * self._of_c + d * self._of_d).cumsum(axis=1)
        f = (f * np.where(is_reversed, self._sign, 1)[:, None]).cumsum(axis=0)
        new, allowed = (f if has_phase else np.abs(f))[None], judge.allowed()[rows]
        scaled = judge.best_factor(new, rows)[..., None] * new
        plain, best = (misfit(judge.differences(each, rows) / allowed) for each in (new, scaled))
        return plain, best

"""Judges a trial of `explain`: quickly, for all terms at once in some rows; or in full."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.directions import Directions, beam_offsets, check_directions
from pyjb._core.errors import InputError
from pyjb._core.ring_grid import RingGrid
from pyjb._core.series import Coefficients
from pyjb._core.settings import Settings
from pyjb._core.setup import Setup, checked_setup
from pyjb._core.terms import Terms, planned_terms
from pyjb._grids.misprints import is_reversed, run_stages
from pyjb._grids.spectrum import build_spectrum
from pyjb._io.listings.listing import Listing, exact_theta
from pyjb._io.tables.headings import UNNAMED
from pyjb._regression.hypotheses import Problem, Trial
from pyjb._regression.judge import build_judge
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan

_ROWS_SCREENED = 40  # By choice, to keep a search to seconds.
_SUMS_KEPT = 16  # By choice: each may take 6 MB.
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


class Screen:
    def __init__(self, scan: Scan, old: Listing, tolerance: float | None, backend: str) -> None:
        name, values = next(iter(old.components.items()))
        fields = {f"f{axis[1]}": field for axis, field in measured_components(scan).items()}
        if name not in (UNNAMED, *fields):
            wanted = "the scalar transform f of a component that the scan has"
            raise InputError(f"explain needs {wanted}, not {name}")
        whole = np.flatnonzero(~old.missing)
        if np.count_nonzero(values[whole]) < 4:
            raise InputError("the listing needs at least four values that are not zero")
        self.scan, self.backend, self._has_phase = scan, backend, old.has_phase
        self.fields = fields if name == UNNAMED else {name: fields[name]}
        self.judge = build_judge(old, [name], whole, tolerance)
        self.theta, self.phi = exact_theta(old)[whole], old.phi_deg[whole]
        spread = np.linspace(0, whole.size - 1, _ROWS_SCREENED - 4).astype(int)
        self._rows = np.unique([*np.argsort(-np.abs(values[whole]))[:4], *spread])
        self._judge_of_rows = self.judge.among(self._rows)
        widest = np.abs(np.sin(np.radians(self.theta))).max()
        rings = scan.grid if isinstance(scan.grid, RingGrid) else None
        rim_phase = float(2 * np.pi * scan.grid.radius / scan.wavelength * widest)
        self.problem = Problem(rings, scan.wavelength, rim_phase)
        self._sums = lru_cache(_SUMS_KEPT)(self._build_sums)

    def in_full(self, trial: Trial, factor: complex | None = None) -> Outcome:
        """By the very transform that the options run, and the judge that `compare` uses."""
        new = self._as_printed(self._transform(trial, self.theta, self.phi), trial, self.theta)
        judge = self.judge
        if factor is None:
            factor = judge.fitted_factor(new) if trial.is_scaled else 1
        differences = judge.differences(factor * new)
        differing = judge.count_differing(factor * new)
        score = float(_misfit(differences / judge.allowed))
        return Outcome(trial, not differing, score, judge.relative(differences), factor, differing)

    def with_a_factor(self, trial: Trial) -> Screened:
        new, judge = self._every_rectangle(trial), self._judge_of_rows
        differences = judge.differences(judge.best_factor(new)[..., None] * new)
        return Screened(trial._replace(is_scaled=True), _misfit(differences / judge.allowed))

    def with_no_factor(self, trial: Trial) -> Screened:
        differences = self._judge_of_rows.differences(self._every_rectangle(trial))
        misfits = _misfit(differences / self._judge_of_rows.allowed)
        return Screened(trial._replace(is_scaled=False), misfits)

    def _field(self, trial: Trial) -> Complexes:
        field = self.fields[trial.component]
        return field.conj() if trial.is_conjugated else field

    def _transform(self, trial: Trial, theta: Reals, phi: Reals) -> Complexes:
        terms = None if trial.terms is None else Terms(*trial.terms)
        settings = Settings(terms, trial.steer_deg, trial.rule, backend=self.backend)
        settings = settings._replace(misprints=trial.misprints)
        wavelength = trial.wavelength or self.scan.wavelength
        spectrum = build_spectrum(self.scan.grid, self._field(trial), wavelength, settings)
        return spectrum.at(theta, phi + trial.habits.rotation_deg)

    def _as_printed(self, f: Complexes, trial: Trial, theta: Reals) -> Complexes:
        """With a first axis for the one component."""
        f = trial.habits.apply(f, theta)
        return np.asarray(f if self._has_phase else np.abs(f), complex)[None]

    def _every_rectangle(self, trial: Trial) -> Complexes:
        """As [component, N, M, row]. A rectangular scan has one sum."""
        theta, phi = self.theta[self._rows], self.phi[self._rows]
        if (rings := self.problem.rings) is None:
            return self._as_printed(self._transform(trial, theta, phi)[None, None], trial, theta)
        wavelength, rotation = trial.wavelength or self.scan.wavelength, trial.habits.rotation_deg
        setup = checked_setup(rings, wavelength, trial.steer_deg, trial.rule)
        sums, field = self._sums(setup._replace(rule="paper"), rotation), self._field(trial)
        series = run_stages(self.backend, setup, field, sums.terms, misprints=trial.misprints)[1]
        f = sums.partial_sums(series, is_reversed(setup, theta, phi + rotation, trial.misprints))
        return self._as_printed(f, trial, theta)

    def _build_sums(self, setup: Setup, rotation_deg: float) -> "RectangleSums":
        theta, phi = self.theta[self._rows], self.phi[self._rows] + rotation_deg
        useful = planned_terms(setup._replace(tol=1e-3), check_directions(theta, phi))
        terms = Terms(min(useful.n_max, MOST_SEARCHED), min(useful.m_max, MOST_SEARCHED))
        return RectangleSums(setup, terms, theta, phi)


def _misfit(ratios: Reals) -> Reals:
    """The worst, if all may match. If not, a mean that a few overwritten rows do not sway."""
    worst = ratios.max(axis=-1)
    # Single precision is enough for a rank, and its logarithm is several times quicker.
    mean = np.log(1 + np.minimum(ratios, 1e30).astype(np.float32)).mean(axis=-1)
    return np.asarray(np.where(worst <= HOPEFUL, worst, HOPEFUL + mean))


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

    def partial_sums(self, series: Coefficients, is_reversed: Mask) -> Complexes:
        """As [N, M, direction]."""
        c, d = ((self._i_to_the_n * each)[..., None] for each in (series.c, series.d))
        f = c * self._of_c + d * self._of_d
        f *= np.where(is_reversed, self._sign, 1)[:, None]
        return np.asarray(f.cumsum(axis=1, out=f).cumsum(axis=0, out=f))

"""How far a ring scanner's probe lies along and across its path from where it should.

Each harmonic round the rings of a radiated field is a sum of J_n(κρ) with κ below about k. If the
rings are not where the scanner believes, no such sum fits near the centre. The harmonics are taken
as random sums of that kind, and the offsets are those under which the samples are likeliest.
Offsets that are found so are then refined with the fields of sources in the antenna's plane, of
which far fewer explain the samples. Lengths are in wavelengths.
"""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.ring_grid import RingGrid
from pyjb._scans.health.ring_waves import HARMONICS, PlaneWaves, Waves, with_sources

# These were set with tests/range_cases.py. The rings that are used.
_MOST_RINGS, _FEWEST_RINGS = 22, 6
_FINEST_STEP = 0.2  # Closer rings are thinned, since they would cover too little of the field.
# Any values on wider rings are some field, so only the centre can show an offset.
_WIDEST_STEP = 0.7
_FARTHEST = 12  # From the axis. Wide steps would otherwise need very many waves.
# The power that is first expected in each band of plane waves; and in those and each zone of
# sources.
_FIRST_LEVELS = (10, 1, 0.1, 1e-2, 1e-4)
_FIRST_WITH_SOURCES = (0.1, 0.03, 0.01, 1e-3, 1e-4, 1, 1, 0.1, 0.1, 0.01)
_NEAREST_SOURCES = 0.5  # A scan that is nearer has detail that they are too sparse to give.
LEAST_GAIN = 15  # In log-likelihood, that an offset must bring.
_MOST_IN_A_GHOST = 100  # More harmonics than any ring near the centre has.
_QUIETEST = 1e-10  # Noise, over the strongest harmonic's power.
_WEAKEST = 1e-3  # A harmonic is expected to have at least this share of the strongest's power.
_WORTH_FOLLOWING = 2.5  # A first step, over its uncertainty.
_BAD_FIT, _VAGUE = 3, 0.003  # Unexplained power over the noise, and an uncertainty that it causes.
_LONGEST_STEP, _MOST_STEPS, _WIDEST_OFFSET = 0.1, 40, 1.5
# An offset as wide as a ring's step can be taken for another, so it is sought from several starts.
_SURELY_FOUND, _OTHER_STARTS = 0.45, ((-0.4, 0.0), (-0.3, 0.3), (-0.3, -0.3), (0.4, 0.0))
_FIRST_REWEIGHINGS, _LAST_REWEIGHINGS = 4, 25


class RingFit(NamedTuple):
    offsets: Reals  # along the path, and across it
    sigmas: Reals
    cost: float  # the negative log-likelihood
    unexplained: float  # the power that no waves explain, over the noise
    has_converged: bool = True

    def is_doubtful(self) -> bool:
        """Whether it may be a false minimum."""
        fits_badly = self.unexplained > _BAD_FIT and self.sigmas.max() > _VAGUE
        return bool(fits_badly or not self.has_converged or np.hypot(*self.offsets) > _SURELY_FOUND)


def probe_path(grid: RingGrid, wavelength: float, along: Reals | float, across: float) -> Complexes:
    """Where the probe is on arc 0 of each ring, in the frame in which the grid is the paper's."""
    nominal = grid.radius / wavelength * grid.radii * np.exp(-1j * grid.skew)
    return np.asarray(nominal + (along + 1j * across) * np.exp(-2j * grid.skew))


def fit_ring_offsets(
    grid: RingGrid,
    fields: Complexes,
    wavelength: float,
    distance: float,
    lag: float,
    ways: Reals,
    is_thorough: bool,
) -> tuple[RingFit, RingFit] | None:
    """With no offsets, and with the likeliest. None if the grid is too small.

    `distance` is 0 if it is not known. `lag` is added along each arc in its direction of travel,
    which `ways` gives as ±1. Unless it is thorough, it stops at the first look if that shows
    nothing.
    """
    step = grid.radius / wavelength * grid.radii[-2]
    rings = np.arange(grid.rings, -1, -max(1, int(_FINEST_STEP / step)))[:_MOST_RINGS]
    rings = rings[grid.radius / wavelength * grid.radii[rings] < _FARTHEST]
    # One sample that stands for the centre of every arc says nothing of the circle there.
    if (fields[:, -1] == fields[:, -1, :1]).all():
        rings = rings[1:] if step < _WIDEST_STEP else rings[:0]
    if rings.size < _FEWEST_RINGS or grid.arcs < 4 * HARMONICS:
        return None
    harmonics = _Harmonics(fields[:, rings], ways if lag else None)
    search = _Search(grid, wavelength, rings, harmonics, distance, lag)
    return search.fit(is_thorough)


class _Search:
    def __init__(
        self,
        grid: RingGrid,
        wavelength: float,
        rings: Indices,
        harmonics: "_Harmonics",
        distance: float,
        lag: float,
    ) -> None:
        self._path = partial(probe_path, grid, wavelength)
        self._rings, self._headings = rings, np.exp(-2j * grid.skew[rings])
        self._harmonics, self._distance = harmonics, distance
        self._lags = np.array([[lag], [-lag]] if lag else [[0.0]])
        radius = grid.radius / wavelength * grid.radii[rings[-1]]
        self._plane_waves = PlaneWaves(radius + 1, distance)

    def fit(self, is_thorough: bool) -> tuple[RingFit, RingFit]:
        """With no offsets, and with the likeliest."""
        zero, has_sources = np.zeros(2), self._distance >= _NEAREST_SOURCES
        at_zero = self._waves_at(zero, has_sources=False)
        levels = self._first_levels(at_zero, has_sources=False)
        first, has_slope = self._judged(zero, at_zero, levels)
        # Plane waves alone can explain an offset away, where they leave it vague.
        is_hinted = has_sources and first.sigmas.max() > _VAGUE and self._sources_hint()
        # Near a wide offset's false minimum there is no slope, but the samples fit badly.
        if not (has_slope or is_hinted or first.is_doubtful() or is_thorough):
            return (first._replace(unexplained=0.0),) * 2

        plain_levels = self._harmonics.likeliest_levels(at_zero, levels, _LAST_REWEIGHINGS)
        plain, has_slope = self._judged(zero, at_zero, plain_levels)
        # A wide, flat field is likelier where rings coincide, though it fits them just as they are.
        # A true offset leaves a kink, which has waves at wide angles.
        wide_waves = plain_levels[2:].sum() * self._harmonics.strongest_share
        best, is_flat = plain, wide_waves < self._harmonics.usual_noise
        if is_flat and is_thorough:
            # Its centre changes from arc to arc, and nothing tells an offset from a drift.
            best = plain._replace(sigmas=np.full(2, np.inf))
        elif not is_flat and (has_slope or plain.unexplained >= 1 or is_thorough):
            best = _best_of_starts(partial(self._settle, levels=levels, has_sources=False), zero)

        is_worth_refining = plain.cost - best.cost > LEAST_GAIN or (is_hinted and not is_flat)
        if not has_sources or not (is_worth_refining or is_thorough):
            return plain, best
        plain = self._with_other_cost(plain, has_sources=True)
        return plain, self._refined(best) if is_worth_refining else best._replace(cost=plain.cost)

    def _sources_hint(self) -> bool:
        waves = self._waves_at(zero := np.zeros(2), has_sources=True)
        fit, has_slope = self._judged(zero, waves, self._first_levels(waves, has_sources=True))
        return has_slope or fit.is_doubtful()

    def _refined(self, rough: RingFit) -> RingFit:
        def settle(start: Reals) -> RingFit:
            levels = self._first_levels(self._waves_at(start, has_sources=True), has_sources=True)
            return self._with_other_cost(self._settle(start, levels, True), has_sources=False)

        closer = _best_of_starts(settle, rough.offsets)
        rough = self._with_other_cost(rough, has_sources=True)
        return closer if closer.has_converged and closer.cost < rough.cost + LEAST_GAIN else rough

    def _with_other_cost(self, fit: RingFit, has_sources: bool) -> RingFit:
        """Both models judge a fit, since the sources alone mislead if the distance is wrong."""
        waves = self._waves_at(fit.offsets, has_sources)
        other = self._finished(fit.offsets, waves, self._first_levels(waves, has_sources))
        return fit._replace(cost=(fit.cost + other.cost) / 2)

    def _waves_at(self, offsets: Reals, has_sources: bool) -> Waves:
        places = self._path(offsets[0] + self._lags, offsets[1])[:, self._rings]
        waves = self._plane_waves.at(places, self._headings)
        return with_sources(waves, places, self._headings, self._distance) if has_sources else waves

    def _first_levels(self, waves: Waves, has_sources: bool) -> Reals:
        guess = _FIRST_WITH_SOURCES if has_sources else _FIRST_LEVELS
        levels = np.array([*guess, 10 * self._harmonics.usual_noise])
        return self._harmonics.likeliest_levels(waves, levels, _FIRST_REWEIGHINGS)

    def _settle(self, offsets: Reals, levels: Reals, has_sources: bool) -> RingFit:
        move, has_converged = np.zeros(2), False
        for _ in range(_MOST_STEPS):
            offsets = offsets + move * _LONGEST_STEP / max(np.hypot(*move), _LONGEST_STEP)
            waves = self._waves_at(offsets, has_sources)
            levels = self._harmonics.likeliest_levels(waves, levels, 2)
            move, sigmas, _ = self._harmonics.newton_step(waves, levels)
            has_converged = bool((np.abs(move) < 0.1 * sigmas).all())
            if has_converged or np.hypot(*offsets) > _WIDEST_OFFSET:
                break
        return self._finished(offsets, waves, levels)._replace(has_converged=has_converged)

    def _finished(self, offsets: Reals, waves: Waves, levels: Reals) -> RingFit:
        levels = self._harmonics.likeliest_levels(waves, levels, _LAST_REWEIGHINGS)
        return self._judged(offsets, waves, levels)[0]

    def _judged(self, offsets: Reals, waves: Waves, levels: Reals) -> tuple[RingFit, bool]:
        """The fit as it stands, and whether a step from there would be more than chance."""
        move, sigmas, cost = self._harmonics.newton_step(waves, levels)
        fit = RingFit(offsets, sigmas, cost, levels[-1] / self._harmonics.usual_noise)
        return fit, bool((np.abs(move) >= _WORTH_FOLLOWING * sigmas).any())


def _best_of_starts(settle: Callable[[Reals], RingFit], first: Reals) -> RingFit:
    fits = [settle(first)]
    if fits[0].is_doubtful():
        fits += [settle(np.array(start)) for start in _OTHER_STARTS]
    return min(fits, key=attrgetter("cost"))


class _Harmonics:
    """The lowest of the samples. Levels are the power in each band, and last that of no waves."""

    def __init__(self, fields: Complexes, ways: Reals | None) -> None:
        """`ways` are given if there is a lag."""
        arcs = fields.shape[-1]
        noisy = np.arange(arcs // 4, 3 * arcs // 4 + 1)
        if ways is not None:
            reach = min(arcs // 5, _MOST_IN_A_GHOST)
            fields = _without_ghost(fields, ways, reach)
            # The noise has gone with the ghost, so it is read from the harmonics beside that.
            noisy = np.arange(arcs // 5, arcs - arcs // 5 + 1)
            noisy = noisy[np.abs(noisy - arcs / 2) > reach + 0.5]
        every = np.fft.fft(fields, axis=-1)
        orders = np.arange(-HARMONICS, HARMONICS + 1)
        every /= np.abs(every[..., orders]).max() or 1
        self._values = every[..., orders].transpose(0, 2, 1)[..., None]  # [component, order, ring]
        # High harmonics show each ring's noise, and bound what is aliased onto the lowest.
        high = np.abs(every[..., noisy]) ** 2
        noise = np.median(high, axis=-1) / np.log(2)
        usual = np.median(noise[:, :_FEWEST_RINGS], axis=-1, keepdims=True)
        self._noise = np.maximum(np.maximum(noise, usual), _QUIETEST)[:, None]
        self.usual_noise = float(max(usual.max(), _QUIETEST))
        power = np.mean(np.abs(self._values) ** 2, axis=-2, keepdims=True)
        self._shares = power + _WEAKEST * power.max() + 1e-300
        self.strongest_share = float(power.max())

    def newton_step(self, waves: Waves, levels: Reals) -> tuple[Reals, Reals, float]:
        """Towards the likeliest offsets; their uncertainties; and the cost where it starts."""
        covariance = self._covariance(waves, levels)
        inverse = np.linalg.inv(covariance)
        weighed = inverse @ self._values
        # With each offset, the covariance changes by this and by its conjugate transpose.
        growths = [
            self._shares * (each * levels[waves.bands] @ waves.values.conj().mT)
            for each in waves.slopes
        ]
        changes = np.concatenate([each @ weighed for each in growths], axis=-1)
        curvature = (changes.conj().mT @ inverse @ changes).real.sum(axis=(0, 1))
        # With nothing to go by, an offset is still known to a wavelength.
        variance = np.linalg.inv(2 * curvature + np.eye(2))
        widening = [np.sum(inverse.mT * each).real for each in growths]
        move = 2 * variance @ ((changes.conj() * weighed).real.sum(axis=(0, 1, 2)) - widening)
        cost = np.sum(self._values.conj() * weighed).real + np.linalg.slogdet(covariance)[1].sum()
        return move, np.sqrt(np.diag(variance)), float(cost)

    def likeliest_levels(self, waves: Waves, levels: Reals, rounds: int) -> Reals:
        """By MacKay's rule: each grows by the power that it explains, over that expected of it."""

        def by_level(matrices: np.ndarray) -> Reals:
            summed = (self._shares * matrices).sum(axis=0)
            of_waves = (waves.values.conj() * (summed @ waves.values)).real.sum(axis=(0, 1))
            return np.append(
                np.bincount(waves.bands, of_waves), np.linalg.trace(matrices).real.sum()
            )

        for _ in range(rounds):
            inverse = np.linalg.inv(self._covariance(waves, levels))
            weighed = inverse @ self._values
            ratios = by_level(weighed * weighed.conj().mT) / by_level(inverse)
            levels = np.maximum(levels * np.clip(ratios, 1e-2, 1e3), 1e-2 * _QUIETEST)
        return levels

    def _covariance(self, waves: Waves, levels: Reals) -> Complexes:
        covariance = self._shares * (waves.values * levels[waves.bands] @ waves.values.conj().mT)
        diagonal = np.arange(covariance.shape[-1])
        covariance[..., diagonal, diagonal] += self._noise + levels[-1]
        return np.asarray(covariance, complex)


def _without_ghost(fields: Complexes, ways: Reals, reach: int) -> Complexes:
    """With an odd count of arcs two neighbours ran the same way, which blurs every harmonic."""
    arcs = fields.shape[-1]
    smooth = np.exp(2j * np.pi / arcs * np.outer(np.arange(-reach, reach + 1), np.arange(arcs)))
    ghosts = smooth * ways
    strengths = fields @ np.linalg.pinv(np.concatenate([ghosts, smooth]))[:, : len(ghosts)]
    return np.asarray(fields - strengths @ ghosts)

"""How far a ring scanner's probe lies along and across its path from where it should.

Each harmonic round the rings of a radiated field is a sum of J_n(κρ) with κ below about k. If the
rings are not where the scanner believes, no such sum fits near the centre. The harmonics are taken
as random sums of that kind, and the offsets are those under which the samples are likeliest.
Lengths are in wavelengths.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.ring_grid import RingGrid
from pyjb._port.recurrences import bessel_over_x

# These were set with tests/range_cases.py. The highest harmonic, and the rings, that are used.
_HARMONICS, _MOST_RINGS, _FEWEST_RINGS = 4, 22, 6
_FINEST_STEP = 0.2  # Closer rings are thinned, since they would cover too little of the field.
_WIDEST_STEP = (
    0.7  # Any values on wider rings are some field, so only the centre can show an offset.
)
_FARTHEST = 12  # From the axis. Wide steps would otherwise need very many waves.
# The field's spectrum is taken to be flat between these sines, and then out to that of the last
# evanescent wave which reaches the scan.
_BANDS = (0.0, 0.3, 0.55, 0.8, 1.02)
_FIRST_LEVELS = (10, 1, 0.1, 1e-2, 1e-4)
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


def probe_path(grid: RingGrid, wavelength: float, along: Reals | float, across: float) -> Complexes:
    """Where the probe is on arc 0 of each ring, in the frame in which the grid is the paper's."""
    nominal = grid.radius / wavelength * grid.radii * np.exp(-1j * grid.skew)
    return np.asarray(nominal + (along + 1j * across) * np.exp(-2j * grid.skew))


def fit_ring_offsets(
    grid: RingGrid,
    fields: Complexes,
    wavelength: float,
    finest_sine: float,
    lag: float,
    is_thorough: bool,
) -> tuple[RingFit, RingFit] | None:
    """With no offsets, and with the likeliest. None if the grid is too small.

    `lag` is added along the even arcs, and taken from the odd. Unless it is thorough, it stops at
    the first look if that shows nothing.
    """
    step = grid.radius / wavelength * grid.radii[-2]
    rings = np.arange(grid.rings, -1, -max(1, int(_FINEST_STEP / step)))[:_MOST_RINGS]
    rings = rings[grid.radius / wavelength * grid.radii[rings] < _FARTHEST]
    # One sample that stands for the centre of every arc says nothing of the circle there.
    if (fields[:, -1] == fields[:, -1, :1]).all():
        rings = rings[1:] if step < _WIDEST_STEP else rings[:0]
    if rings.size < _FEWEST_RINGS or grid.arcs < 4 * _HARMONICS:
        return None
    harmonics, lags = _Harmonics(fields[:, rings]), np.array([[lag], [-lag]] if lag else [[0.0]])
    spectrum = _Spectrum(grid.radius / wavelength * grid.radii[rings[-1]] + 1, finest_sine)

    def waves_at(offsets: Reals) -> _Waves:
        places = probe_path(grid, wavelength, offsets[0] + lags, offsets[1])[:, rings]
        return spectrum.waves(places, np.exp(-2j * grid.skew[rings]))

    def settle(offsets: Reals, levels: Reals) -> RingFit:
        move, has_converged = np.zeros(2), False
        for _ in range(_MOST_STEPS):
            offsets = offsets + move * _LONGEST_STEP / max(np.hypot(*move), _LONGEST_STEP)
            levels = harmonics.likeliest_levels(waves := waves_at(offsets), levels, 2)
            move, sigmas, _ = harmonics.newton_step(waves, levels)
            has_converged = bool((np.abs(move) < 0.1 * sigmas).all())
            if has_converged or np.hypot(*offsets) > _WIDEST_OFFSET:
                break
        levels = harmonics.likeliest_levels(waves, levels, _LAST_REWEIGHINGS)
        _, sigmas, cost = harmonics.newton_step(waves, levels)
        return RingFit(offsets, sigmas, cost, levels[-1] / harmonics.usual_noise, has_converged)

    zero, at_zero = np.zeros(2), waves_at(np.zeros(2))
    levels = np.array([*_FIRST_LEVELS, 10 * harmonics.usual_noise])
    levels = harmonics.likeliest_levels(at_zero, levels, _FIRST_REWEIGHINGS)
    move, sigmas, cost = harmonics.newton_step(at_zero, levels)
    # Near a wide offset's false minimum there is no slope, but the samples fit badly.
    fits_badly = levels[-1] > _BAD_FIT * harmonics.usual_noise and sigmas.max() > _VAGUE
    if (np.abs(move) < _WORTH_FOLLOWING * sigmas).all() and not (fits_badly or is_thorough):
        return (RingFit(zero, sigmas, cost, 0.0),) * 2
    plain_levels = harmonics.likeliest_levels(at_zero, levels, _LAST_REWEIGHINGS)
    move, sigmas, cost = harmonics.newton_step(at_zero, plain_levels)
    plain = RingFit(zero, sigmas, cost, plain_levels[-1] / harmonics.usual_noise)
    is_explained = plain.unexplained < 1 and (np.abs(move) < _WORTH_FOLLOWING * sigmas).all()
    # A wide, flat field is likelier where rings coincide, though it fits them just as they are.
    # A true offset leaves a kink, which has waves at wide angles.
    is_flat = plain_levels[2:].sum() * harmonics.strongest_share < harmonics.usual_noise
    if is_flat or (is_explained and not is_thorough):
        return plain, plain
    best = settle(zero, levels)
    fits_badly = best.unexplained > _BAD_FIT and best.sigmas.max() > _VAGUE
    if fits_badly or not best.has_converged or np.hypot(*best.offsets) > _SURELY_FOUND:
        others = (settle(np.array(start), levels) for start in _OTHER_STARTS)
        best = min(best, *others, key=lambda each: each.cost)
    return plain, best


class _Waves(NamedTuple):
    """The harmonics of each κ, averaged over the even and the odd arcs."""

    values: Complexes  # [order, ring, κ]
    slopes: Complexes  # [along or across, order, ring, κ]
    bands: Indices  # of each κ


class _Spectrum:
    """Values of κ that are close enough to stand for all, out to this radius."""

    def __init__(self, radius: float, finest_sine: float) -> None:
        edges = np.array([*_BANDS, finest_sine])
        counts = np.ceil(2.5 * radius * np.diff(edges)).astype(int) + 3
        self._bands = np.repeat(np.arange(counts.size), counts)
        nodes, weights = np.concatenate([leggauss(count) for count in counts], axis=1)
        sines = edges[self._bands] + np.diff(edges)[self._bands] * (nodes + 1) / 2
        self._kappa, self._sizes = 2 * np.pi * sines, np.sqrt(weights * sines)

    def waves(self, places: Complexes, headings: Complexes) -> _Waves:
        """`places` are [even or odd arcs, ring], and `headings` are the path's at each ring."""
        x = np.maximum(np.abs(places), 1e-12)[..., None] * self._kappa
        highest = bessel_over_x(x.ravel(), _HARMONICS + 2)[-2:].reshape(2, *x.shape) * x
        downward = [highest[1], highest[0]]
        for order in range(_HARMONICS + 1, 0, -1):
            downward.append(2 * order / x * downward[-1] - downward[-2])
        orders = np.arange(-_HARMONICS - 1, _HARMONICS + 2)[:, None, None]
        bessel = np.array(downward[::-1])[np.abs(orders.ravel())]
        turns = np.exp(1j * orders * np.angle(places)) * (-1.0) ** np.minimum(orders, 0)
        every = np.mean(bessel * turns[..., None], axis=1) * self._sizes
        # A step d changes J_n(κρ) exp(inφ) by κ/2 of: d times order n - 1, less d* times n + 1.
        below = every[:-2] * headings[:, None] * self._kappa / 2
        above = every[2:] * headings.conj()[:, None] * self._kappa / 2
        return _Waves(every[1:-1], np.array([below - above, 1j * (below + above)]), self._bands)


class _Harmonics:
    """The lowest of the samples. Levels are the power in each band, and last that of no waves."""

    def __init__(self, fields: Complexes) -> None:
        every, arcs = np.fft.fft(fields, axis=-1), fields.shape[-1]
        orders = np.arange(-_HARMONICS, _HARMONICS + 1)
        every /= np.abs(every[..., orders]).max() or 1
        self._values = every[..., orders].transpose(0, 2, 1)[..., None]  # [component, order, ring]
        # High harmonics show each ring's noise, and bound what is aliased onto the lowest.
        high = np.abs(every[..., arcs // 4 : 3 * arcs // 4 + 1]) ** 2
        noise = np.median(high, axis=-1) / np.log(2)
        usual = np.median(noise[:, :_FEWEST_RINGS], axis=-1, keepdims=True)
        self._noise = np.maximum(np.maximum(noise, usual), _QUIETEST)[:, None]
        self.usual_noise = float(max(usual.max(), _QUIETEST))
        power = np.mean(np.abs(self._values) ** 2, axis=-2, keepdims=True)
        self._shares = power + _WEAKEST * power.max() + 1e-300
        self.strongest_share = float(power.max())

    def newton_step(self, waves: _Waves, levels: Reals) -> tuple[Reals, Reals, float]:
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

    def likeliest_levels(self, waves: _Waves, levels: Reals, rounds: int) -> Reals:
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

    def _covariance(self, waves: _Waves, levels: Reals) -> Complexes:
        covariance = self._shares * (waves.values * levels[waves.bands] @ waves.values.conj().mT)
        diagonal = np.arange(covariance.shape[-1])
        covariance[..., diagonal, diagonal] += self._noise + levels[-1]
        return np.asarray(covariance, complex)

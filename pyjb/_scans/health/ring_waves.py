"""The waves of which a radiated field's lowest harmonics round the rings are made.

Lengths are in wavelengths.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from pyjb._core.checks import Complexes, Indices
from pyjb._port.recurrences import bessel_over_x

HARMONICS = 4  # The highest that is used. It was set with tests/range_cases.py, as these were.
# The field's spectrum is taken to be flat between these sines, and then out to that of the last
# evanescent wave which reaches the scan.
_BANDS = (0.0, 0.3, 0.55, 0.8, 1.02)
_UNKNOWN_DISTANCE = 2.0  # For a scan that states none.
# Sources are taken to be equally strong between these radii, so the antenna's size need not be
# known.
_ZONES = (1.5, 2.5, 3.5, 5, 7)
_CIRCLE_STEP, _SOURCES_ON_A_CIRCLE = 0.33, 96


class Waves(NamedTuple):
    """The harmonics of each wave, averaged over the even and the odd arcs."""

    values: Complexes  # [order, ring, wave]
    slopes: Complexes  # [along or across, order, ring, wave]
    bands: Indices  # of each wave; those of one band are expected to be equally strong


class PlaneWaves:
    """Values of κ that are close enough to stand for all, out to this radius."""

    def __init__(self, radius: float, distance: float) -> None:
        # At this sine, an evanescent wave has fallen by 80 dB on its way to the scan.
        finest_sine = math.hypot(1.03, 1.47 / max(distance or _UNKNOWN_DISTANCE, 0.5))
        edges = np.array([*_BANDS, finest_sine])
        counts = np.ceil(2.5 * radius * np.diff(edges)).astype(int) + 3
        self._bands = np.repeat(np.arange(counts.size), counts)
        nodes, weights = np.concatenate([leggauss(count) for count in counts], axis=1)
        sines = edges[self._bands] + np.diff(edges)[self._bands] * (nodes + 1) / 2
        self._kappa, self._sizes = 2 * np.pi * sines, np.sqrt(weights * sines)

    def at(self, places: Complexes, headings: Complexes) -> Waves:
        """`places` are [even or odd arcs, ring], and `headings` are the path's at each ring."""
        x = np.maximum(np.abs(places), 1e-12)[..., None] * self._kappa
        highest = bessel_over_x(x.ravel(), HARMONICS + 2)[-2:].reshape(2, *x.shape) * x
        downward = [highest[1], highest[0]]
        for order in range(HARMONICS + 1, 0, -1):
            downward.append(2 * order / x * downward[-1] - downward[-2])
        orders = np.arange(-HARMONICS - 1, HARMONICS + 2)[:, None, None]
        bessel = np.array(downward[::-1])[np.abs(orders.ravel())]
        turns = np.exp(1j * orders * np.angle(places)) * (-1.0) ** np.minimum(orders, 0)
        every = np.mean(bessel * turns[..., None], axis=1) * self._sizes
        # A step d changes J_n(κρ) exp(inφ) by κ/2 of: d times order n - 1, less d* times n + 1.
        below = every[:-2] * headings[:, None] * self._kappa / 2
        above = every[2:] * headings.conj()[:, None] * self._kappa / 2
        return Waves(every[1:-1], np.array([below - above, 1j * (below + above)]), self._bands)


def with_sources(waves: Waves, places: Complexes, headings: Complexes, distance: float) -> Waves:
    """Adds the waves of circles of sources in the antenna's plane, with a band for each zone."""
    radii = np.arange(_CIRCLE_STEP / 2, _ZONES[-1], _CIRCLE_STEP)
    turns = np.exp(2j * np.pi * np.arange(_SOURCES_ON_A_CIRCLE) / _SOURCES_ON_A_CIRCLE)
    apart = places[..., None, None] - np.outer(radii, turns)
    length = np.hypot(np.abs(apart), distance)
    field = np.exp(-2j * np.pi * length) * (distance / length) ** 2 * np.sqrt(radii)[:, None]
    slope = -(2j * np.pi + 2 / length) * field * (1 / length)
    away = apart * headings.conj()[:, None, None]  # as along + i across
    by_source = np.mean([field, slope * away.real, slope * away.imag], axis=1)
    by_order = np.moveaxis(np.fft.ifft(by_source)[..., np.arange(-HARMONICS, HARMONICS + 1)], -1, 1)
    return Waves(
        np.concatenate([waves.values, by_order[0]], axis=-1),
        np.concatenate([waves.slopes, by_order[1:]], axis=-1),
        np.append(waves.bands, waves.bands[-1] + 1 + np.searchsorted(_ZONES, radii)),
    )

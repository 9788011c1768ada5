"""The field on a rectangular grid, from samples that each lie a little off their node.

The unknowns are the values on the nodes. Their plane waves reach each sample by a NUFFT on a few
planes, and a polynomial between those. That map is nearly the identity, so each sample's misfit is
nearly its node's correction, and a few rounds of such corrections do. Lengths are in wavelengths.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.progress import Tick
from pyjb._grids.nufft import fast_length, make_plan
from pyjb._scans.fit.errors import worst_by_band
from pyjb._scans.fit.radiation import interpolation_in_z
from pyjb._scans.fit.solver import weighted_power
from pyjb._scans.fit.sources import K

_PADDING = 16  # Nodes, by choice, which keep the field at one edge from the other.
# By choice. The rounds end at this misfit, over the rms field, or when one gains less than
# this.
_GOOD_ENOUGH, _LEAST_GAIN, _MOST_ROUNDS = 1e-4, 0.75, 16
_NUFFT_TOL, _LATER_TOL = 1e-5, 1e-3  # The later rounds carry only small corrections.
_EVANESCENT = 1.15  # By choice: beyond this sine, a scan's spectrum holds nothing but noise.


class NodeFit(NamedTuple):
    field: Complexes
    misfit: Complexes  # what is left of each sample


def _sines(shape: tuple[int, ...], steps: tuple[float, float]) -> Complexes:
    """Of each bin of an FFT, as u + iv."""
    v, u = map(np.fft.fftfreq, shape, steps[::-1])
    return np.asarray(u + 1j * v[:, None], np.complex128)


class _Displacement:
    """From values on the nodes to those at the samples."""

    def __init__(self, offsets: Reals, steps: tuple[float, float]) -> None:
        self._rows, self._columns = offsets.shape[1:]
        self._shape = fast_length(self._rows + _PADDING), fast_length(self._columns + _PADDING)
        self._y = (np.arange(self._rows)[:, None] + offsets[1] / steps[1]).ravel() / self._shape[0]
        self._x = (np.arange(self._columns) + offsets[0] / steps[0]).ravel() / self._shape[1]
        self._heights = offsets[2].ravel()
        self._upward = np.sqrt(1 - np.abs(_sines(self._shape, steps)) ** 2 + 0j).conj()

    def to_tolerance(self, tol: float) -> Callable[[Complexes], Complexes]:
        plan = make_plan(self._shape, tol, modeord=1, upsampfac=1.25, spread_sort=0)
        plan.setpts(K * self._y, K * self._x)
        heights, weights = interpolation_in_z(self._heights, tol)
        delays = [np.exp(-1j * K * each * self._upward).astype(np.complex64) for each in heights]

        def apply(field: Complexes) -> Complexes:
            spectrum = np.fft.fft2(field, self._shape, norm="forward")
            values = np.zeros(field.size, complex)
            for delay, weight in zip(delays, weights, strict=True):
                values += weight * plan.execute(spectrum * delay)
            return values.reshape(field.shape)

        return apply


def fit_nodes(
    values: Complexes, offsets: Reals, steps: tuple[float, float], tick: Tick
) -> list[NodeFit]:
    """For each component. If the samples lie far off their nodes, a large misfit is left.

    `values` are [component, y, x], and `offsets` are x, y and z in the same shape.
    """
    displacement, goal = _Displacement(offsets, steps), _GOOD_ENOUGH**2 * weighted_power(values)
    # A wave along z is the first guess, since most of a beam is nearly that.
    advance, exactly = np.exp(1j * K * offsets[2]), displacement.to_tolerance(_NUFFT_TOL)
    fits = [NodeFit(advance * each, each - exactly(advance * each)) for each in values]
    del exactly
    roughly = displacement.to_tolerance(_LATER_TOL)
    for field, misfit in fits:
        left = weighted_power(misfit)
        for _ in range(_MOST_ROUNDS):
            if left <= goal:
                break
            change = roughly(step := advance * misfit)
            length = np.sum(change.conj() * misfit) / weighted_power(change)
            field += length * step
            misfit -= length * change
            before, left = left, weighted_power(misfit)
            tick()
            if left > _LEAST_GAIN**2 * before:
                break
    return fits


def noise_in(fields: Complexes, steps: tuple[float, float]) -> float:
    """The rms in a sample of white noise as strong as their evanescent waves."""
    is_beyond = np.abs(_sines(fields.shape[1:], steps)) > _EVANESCENT
    powers = (weighted_power(np.fft.fft2(each, norm="ortho")[is_beyond]) for each in fields)
    return math.sqrt(sum(powers) / np.count_nonzero(is_beyond))


def waves_by_band(fields: Complexes, steps: tuple[float, float]) -> Reals:
    """The strongest of their plane waves, in each band of θ."""
    sines = _sines(fields.shape[1:], steps)
    is_visible = np.abs(sines) < 1
    waves = np.array([np.fft.fft2(each)[is_visible] for each in fields])
    return worst_by_band(sines[is_visible], waves) * math.prod(steps)

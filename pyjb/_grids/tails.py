"""Fields that stand for what a scan left out.

A scan ends at three limits: its edge, and the finest detail along each of its axes. What lies
beyond a limit is taken to fall away as it was falling towards it. Mirrored in the limit, that
tail is the scan's own content with a weight, and its transform has the size of the error.
"""

from collections.abc import Iterator

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.cores import map_on_threads, threads_for
from pyjb._core.directions import to_sines
from pyjb._core.grid import Grid
from pyjb._core.settings import Settings
from pyjb._grids.geometry import geometry

# Of the depth, over which the fall is measured. Set with tests/error_cases.py in view.
_SHARE_FITTED = 0.15


def missing_fields(
    grid: Grid, fields: Complexes, wavelength: float, settings: Settings, distance: float
) -> Iterator[Complexes]:
    """For the edge, and for each axis in turn. `fields` has a first axis for the components."""
    steer = complex(to_sines(*settings.steering))
    threads = threads_for(fields[0].size, settings.threads)
    yield fields * _continuation(fields, geometry(grid).edge_depths(), 0.5)

    def survival(step: float, count: int) -> Reals:
        """The share of each frequency's alias that reaches the scan, if that is evanescent."""
        alias = wavelength / step * (1 - np.abs(np.fft.fftfreq(count))) - abs(steer)
        decay = 2 * np.pi * max(abs(distance) / wavelength, 1)
        return np.asarray(np.exp(-decay * np.sqrt(np.maximum(alias**2 - 1, 0))))

    if not steer:
        yield from geometry(grid).sampling_tails(fields, survival, threads)
        return
    tilt = np.exp(2j * np.pi / wavelength * (steer.real * grid.x + steer.imag * grid.y))
    for tail in geometry(grid).sampling_tails(fields * tilt, survival, threads):
        yield tail * tilt.conj()


def _continuation(values: Complexes, depths: Indices, longest: float) -> Reals:
    """The weight at each depth. A tail dies within `longest` of the whole depth, at the slowest."""
    kept = "".join(name for name, count in zip("jk", depths.shape, strict=True) if count > 1)
    parts = np.ascontiguousarray(values).view(float)
    power = np.einsum(f"ijk,ijk->{kept}", parts, parts).ravel()
    if "k" in kept:
        power = power[0::2] + power[1::2]
    power = np.bincount(depths.ravel(), power) / np.bincount(depths.ravel())
    # Two steps are summed, so that a null at the limit is not mistaken for a weak tail.
    level = np.sqrt(power + np.append(power[1:], power[-1]) + 1e-40 * power.max() + 1e-300)
    steps = np.arange(level.size)
    fitted = steps[: max(3, round(_SHARE_FITTED * level.size))]
    slope = np.polyfit(fitted, np.log(level[fitted]), 1)[0] if level.size > 1 else 0
    decay = max(slope, 1 / (longest * level.size))
    weights = np.minimum(level[0] / level, 1) * np.exp(-decay * steps)
    return np.asarray(weights[depths])


def spectra_along(fields: Complexes, axis: int, threads: int | None) -> Complexes:
    spectra = np.empty(fields.shape, complex)
    pairs = zip(fields, spectra, strict=True)
    map_on_threads(lambda pair: np.fft.fft(pair[0], axis=axis, out=pair[1]), pairs, threads)
    return spectra


def nyquist_weights(spectra: Complexes, axis: int, survival: Reals) -> Reals:
    """For each frequency along the axis, in a shape that broadcasts against the spectra."""
    count, along = spectra.shape[axis], (-1, 1) if axis == -2 else (1, -1)
    depths = count // 2 - np.minimum(np.arange(count), count - np.arange(count))
    # One or two samples hold nothing but a mean, which is no sign of finer detail.
    weights = _continuation(spectra, depths.reshape(along), 1) * survival.reshape(along)
    return weights if count > 2 else np.zeros_like(weights)


def beyond_nyquist(
    spectra: Complexes, axis: int, survival: Reals, threads: int | None
) -> Complexes:
    """From `spectra_along` that axis, which it overwrites."""
    weights = nyquist_weights(spectra, axis, survival)

    def weigh(spectrum: Complexes) -> None:
        spectrum *= weights
        np.fft.ifft(spectrum, axis=axis, out=spectrum)

    map_on_threads(weigh, spectra, threads)
    return spectra

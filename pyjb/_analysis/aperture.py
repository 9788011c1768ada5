"""The field on another plane, from the plane waves that the scan found."""

import math
from collections.abc import Callable

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.components import magnitude, on_turned_axes
from pyjb._core.cores import map_on_threads
from pyjb._core.directions import from_sines, unit_circle
from pyjb._core.errors import InputError, advice, option
from pyjb._core.rect_grid import RectGrid
from pyjb._core.settings import Settings
from pyjb._core.units import Quantity, check_length, check_size
from pyjb._estimate.evidence import band_mesh
from pyjb._estimate.terms import trace_origin
from pyjb._patterns.radiator import Radiator, build_radiator
from pyjb._scans.extent import measured_radius
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan, scan_like, with_provenance
from pyjb._steps.building import scan_for

# Points along a side, by choice: 3001² of two components take 290 MB.
_MOST_BY_DEFAULT, _MOST_POINTS = 801, 3001
_FARTHEST = 1e6  # In wavelengths. Beyond it, the phase of a plane wave loses its digits.
# Directions at once, for 32 MB a strip and for a core's cache.
_IN_A_STRIP, _IN_CACHE = 2**21, 2**15


def propagate_field(
    scan: Scan, settings: Settings, z: Quantity, size: Quantity | None, step: Quantity | None
) -> Scan:
    """The arguments are those of `aperture_field`."""
    scan = scan_for(scan, settings)
    wavelength, z = scan.wavelength, check_length("z", z)
    usual = 1.5 * scan.antenna_size if scan.antenna_size else 2 * measured_radius(scan)
    size = usual if size is None else check_size("size", size)
    finest = max(wavelength / 4, size / (_MOST_BY_DEFAULT - 1))
    step = finest if step is None else check_size("step", step)
    count = 2 * math.ceil(min(size / step, 1e9) / 2 - 1e-9) + 1
    if count > _MOST_POINTS:
        pitch = advice(python="step=", command_line="--pitch")
        cause = f"a square of {size:g} m in steps of {step:g} m is past the limit of {_MOST_POINTS}"
        remedy = f"give a smaller {option('size')} or a larger {pitch}"
        raise InputError(f"{cause} points a side: {remedy}")
    grid = RectGrid(count, count, step, step)

    # No ray that joins the scan to the square moves sideways by more than `reach`. Steeper ones
    # are dropped well beyond that, so that none comes round from the next period.
    depth = abs(z - scan.distance)
    reach = scan.grid.radius + grid.radius + 4 * (wavelength + math.sqrt(wavelength * depth))
    half = 3 * reach / wavelength
    radiator = build_radiator(scan, settings.converged(1e-9))
    region, steepest = radiator.alias_free, min(2 * reach / math.hypot(2 * reach, depth), 1 - 1e-9)
    farthest = abs(region.centre) + min(region.radius, max(region.half_u, region.half_v))
    widest = min(farthest, steepest)
    if not (half * widest < _MOST_POINTS and depth < _FARTHEST * wavelength):
        cause = f"a square of {size:g} m at z = {z:g} m spans too many wavelengths from this scan"
        remedy = f"give a smaller {option('size')} or a nearer {option('z')}, and check their units"
        raise InputError(f"{cause}: {remedy}")
    side = np.arange(-int(half * widest), int(half * widest) + 1) / half
    series = _fourier_series(side.size, grid.nx, step / (wavelength * half))
    weighted = _sum_waves(radiator, side, series, steepest, z)
    scale = (scan.grid.radius / (wavelength * half)) ** 2

    described = f"carried from z = {scan.distance:.9g} m, with the probe {radiator.probe.name}"
    moved = scan_like(scan, grid, z, scale * weighted, described)
    mesh = band_mesh(radiator.spectrum)

    def sizes(f: Complexes) -> Reals:
        return magnitude(_plane_waves(radiator, f, *mesh))

    return with_provenance(moved, origin=trace_origin(scan, radiator.spectrum, moved, sizes))


def _fourier_series(terms: int, points: int, turns: float) -> Callable[[Complexes], Complexes]:
    """Sums c[n] exp(-2πi turns n p) along the last axis, with n and p counted from the middle."""
    from scipy.signal import ZoomFFT

    places = turns * (np.arange(points) - points // 2)
    zoom = ZoomFFT(terms, (places[0], places[0] + points * turns), points, fs=1)
    centring = np.exp(2j * np.pi * (terms // 2) * places)
    return lambda coefficients: np.asarray(zoom(coefficients) * centring)


def _sum_waves(
    radiator: Radiator,
    side: Reals,
    series: Callable[[Complexes], Complexes],
    steepest: float,
    z: float,
) -> Complexes:
    """Over the square of u and v in `side`, a strip at a time."""
    scan, threads = radiator.scan, radiator.settings.threads
    spectrum = radiator.spectrum.prepared()
    phase = 2 * np.pi * (scan.distance - z) / scan.wavelength

    def directions(v: Reals) -> tuple[Mask, Reals, Reals]:
        sines = side + 1j * v[:, None]
        kept = (np.abs(sines) < steepest) & radiator.alias_free.holds(sines)
        return kept, *from_sines(sines[kept])

    def carried(piece: tuple[Mask, Reals, Reals, Complexes]) -> Complexes:
        kept, theta, phi, f = piece
        values = np.zeros((len(f), *kept.shape), complex)
        delay = np.exp(1j * phase * np.cos(np.radians(theta)))
        for value, each in zip(values, _plane_waves(radiator, f, theta, phi), strict=True):
            value[kept] = delay * each
        return series(values)

    strips = []
    for v in np.array_split(side, math.ceil(side.size**2 / _IN_A_STRIP)):
        rows = np.array_split(v, min(math.ceil(v.size * side.size / _IN_CACHE), v.size))
        kept, theta, phi = zip(*map_on_threads(directions, rows, threads), strict=True)
        f = spectrum.at(np.concatenate(theta), np.concatenate(phi))
        parts = np.split(f, np.cumsum([each.size for each in theta])[:-1], axis=1)
        strips += map_on_threads(carried, zip(kept, theta, phi, parts, strict=True), threads)
    columns = np.concatenate(strips, axis=1).swapaxes(1, 2)
    return np.stack([each.T for each in map_on_threads(series, columns, threads)])


def _plane_waves(radiator: Radiator, f: Complexes, theta: Reals, phi: Reals) -> Complexes:
    """The f that an ideal probe would have given, for each of the scan's components."""
    if radiator.probe.response is None:
        return f
    e_theta, e_phi, _ = radiator.without_probe(f, theta, phi)
    ex, ey = on_turned_axes(e_theta, e_phi / unit_circle(theta).real, -phi)
    waves = {"ex": ex, "ey": ey}
    return np.array([waves[name] for name in measured_components(radiator.scan)])

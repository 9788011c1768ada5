"""From samples anywhere near a plane to a scan, through a fitted field."""

import math

import numpy as np

from pyjb._core.checks import Complexes, Reals, decibels
from pyjb._core.directions import to_sines
from pyjb._core.errors import remedy_for
from pyjb._core.grid import Grid
from pyjb._core.progress import Tick, showing_progress
from pyjb._core.rect_grid import RectGrid
from pyjb._core.settings import Settings
from pyjb._estimate.echoes import REFLECTIONS, ROOM
from pyjb._estimate.evidence import band_mesh
from pyjb._estimate.faults import FAULTS
from pyjb._estimate.grid_limits import LATER_STEPS, SAMPLING
from pyjb._estimate.method import FIT
from pyjb._grids.spectrum import build_spectrum
from pyjb._scans.fit.errors import (
    rehearsed_error,
    unexplained_waves,
    unresolved_waves,
    worst_by_band,
)
from pyjb._scans.fit.nodes import field_on_grid, field_on_rings
from pyjb._scans.fit.solution import Solution, solve
from pyjb._scans.fit.solver import weighted_power
from pyjb._scans.fit.sources import K, cosines
from pyjb._scans.fit.stray_waves import stray_waves
from pyjb._scans.health.examine import examine, sketch_scan
from pyjb._scans.layout import Layout, at_likeliest_positions
from pyjb._scans.origin import BAND_DEG, BANDS, Fit, Origin, band_levels_db, ray_angle_deg
from pyjb._scans.samples import (
    Samples,
    middle_of_plane,
    plane_distance,
    record_of,
    sample_fault,
    split_into_planes,
    stacked_components,
)
from pyjb._scans.scan import Scan, field_strength, scan_like, with_samples
from pyjb._steps.straightening import fit_near_grid

_WIDE_DEG = 60  # By choice: beyond this, the sources' waves are not trusted as a guide.


def fit_scan(samples: Samples, layout: Layout) -> Scan:
    if record_of(samples).origin is not None:
        cause = "this field was computed from another scan: reconstruct the one that was measured"
        raise sample_fault(samples, cause)
    if layout.refusal is not None:
        raise layout.refusal
    with showing_progress("fitting") as tick:
        if (scan := fit_near_grid(samples, layout, tick)) is not None:
            return scan
        solution = solve(at_likeliest_positions(samples, layout), layout.grid, tick)
        scan = _as_scan(solution, layout)
        origin = _origin(samples, solution, layout, scan, tick)
    return with_samples(scan, samples, layout, origin=origin)


def _as_scan(solution: Solution, layout: Layout) -> Scan:
    samples, cloud, fit = solution.samples, solution.cloud, solution.fit
    sources, wavelength = fit.model.sources, samples.wavelength
    planes = split_into_planes(cloud.z)
    nearest = samples.z[planes[0]]
    distance = plane_distance(samples) if len(planes) == 1 else middle_of_plane(nearest)
    grid, z = layout.grid, distance / wavelength
    if grid is None or solution.can_reach_past_rim:
        grid, fields = field_on_rings(cloud, sources, fit.strengths, z, wavelength)
    else:
        fields = field_on_grid(grid, sources, fit.strengths, z, wavelength)
    centre = sources.centre * wavelength
    model = "in the directions that they resolve"
    if not sources.band:
        model = f"with sources {2 * sources.radius * wavelength:.3g} m across"
        model += f", about ({centre.real:z.3g}, {centre.imag:z.3g}) m"
    step = f"reconstructed from {cloud.z.size} samples ({layout.description}), {model}"
    return scan_like(samples, grid, distance, cloud.peak * fields, step)


def _origin(samples: Samples, solution: Solution, layout: Layout, scan: Scan, tick: Tick) -> Origin:
    cloud, fit, wavelength = solution.cloud, solution.fit, scan.wavelength
    sources, error = fit.model.sources, rehearsed_error(solution, tick)
    if layout.grid is None or solution.can_reach_past_rim:
        fields = stacked_components(scan) / cloud.peak
        sines, ours = _plane_waves(scan, fields, sources.z)
        lost = ours - sources.plane_waves(fit.strengths, sines)
        errors = {LATER_STEPS.name: worst_by_band(sines, lost)}
        errors[SAMPLING[0].name] = unresolved_waves(cloud, sources)
        errors[FIT.name] = worst_by_band(sines, sources.plane_waves(error, sines))
        ceiling = _widest_error(worst_by_band(sines, ours), solution)
        errors = {name: np.minimum(each, ceiling) for name, each in errors.items()}
    else:
        fields = field_on_grid(scan.grid, sources, error, scan.distance / wavelength, wavelength)
        errors = {FIT.name: worst_by_band(*_plane_waves(scan, fields, sources.z))}
    errors[FIT.name] += unexplained_waves(cloud, fit)
    errors[FAULTS.name], texts = _faults(samples, solution, layout)
    if (stray := stray_waves(solution, samples)) is not None:
        errors[REFLECTIONS.name], errors[ROOM.name] = stray
    scale = wavelength**2 * cloud.peak / field_strength(scan).max()
    residual = math.sqrt(weighted_power(fit.residual) / np.count_nonzero(cloud.areas))
    return Origin(
        layout.grid or _even_grid(solution),
        solution.boundary.reach * wavelength,
        0.0,
        solution.boundary.edge_db,
        {name: band_levels_db(scale * error) for name, error in errors.items()},
        layout.displacement,
        Fit(round(decibels(residual), 1), round(decibels(solution.noise), 1)),
        (*texts, *_size_warnings(solution)),
    )


def _widest_error(pattern: Reals, solution: Solution) -> Reals:
    """In each band. The sources' waves grow as 1 / cos θ towards the horizon, as no far field does.

    The antenna is taken to be no stronger there than at the widest angles that the scan saw.
    """
    size, height = 2 * solution.fit.model.sources.radius, float(solution.cloud.z.max())
    seen_deg = min(ray_angle_deg(solution.boundary.reach, height, size), _WIDE_DEG) - 2 * BAND_DEG
    strongest = pattern[max(int(seen_deg // BAND_DEG), 0) :].max()
    return np.where(np.arange(BANDS) * BAND_DEG < _WIDE_DEG, np.inf, strongest + pattern)


def _faults(samples: Samples, solution: Solution, layout: Layout) -> tuple[Reals, tuple[str, ...]]:
    """The error of the plane waves in each band, from faults that the fit has taken in."""
    cloud = solution.cloud
    if layout.placement is not None and layout.is_plane:
        sketch = sketch_scan(samples, layout)
        health, fields = examine(sketch), stacked_components(sketch)
        errors = (_plane_waves(sketch, each / cloud.peak, 0) for each in health.errors(fields))
        return sum((worst_by_band(*each) for each in errors), np.zeros(BANDS)), health.warnings
    if not (rows := solution.outliers).size:
        return np.zeros(BANDS), ()
    # The fit takes up most of a bad sample's error, so the residual is counted four times.
    left = (np.abs(solution.fit.residual) * cloud.areas)[:, np.searchsorted(solution.rows, rows)]
    remedy = remedy_for("drop_outliers")
    cause = f"this sample is a spike or a dropout; {remedy} treats such samples as missing"
    texts = tuple(str(sample_fault(samples, cause, row)) for row in rows[:5])
    return np.full(BANDS, 4 * left.sum()), texts


def _plane_waves(scan: Scan, fields: Complexes, z: float) -> tuple[Complexes, Complexes]:
    """Directions, and the integral over the plane at z, with lengths in wavelengths."""
    spectrum = build_spectrum(scan.grid, fields, scan.wavelength, Settings(tol=1e-7))
    theta, phi = band_mesh(spectrum)
    sines = to_sines(theta, phi).ravel()
    delay = np.exp(1j * K * cosines(sines) * (scan.distance / scan.wavelength - z))
    f = spectrum.at(theta, phi).reshape(len(fields), -1)
    return sines, f * delay * (scan.grid.radius / scan.wavelength) ** 2


def _even_grid(solution: Solution) -> Grid:
    """For samples with no grid: one as wide, which resolves what the fit does."""
    cloud, wavelength = solution.cloud, solution.samples.wavelength
    step = cloud.steps[0] if solution.fit.model.sources.band else min(cloud.steps[0], 0.5)
    step = max(step, 0.25)
    nx, ny = (int(np.ptp(each) / step) + 2 for each in (cloud.points.real, cloud.points.imag))
    centre = cloud.middle * wavelength
    return RectGrid(nx, ny, step * wavelength, step * wavelength, (centre.real, centre.imag))


def _size_warnings(solution: Solution) -> list[str]:
    if solution.too_small is None:
        return []
    samples, sources = solution.samples, solution.fit.model.sources
    return [
        f"an antenna of {samples.antenna_size:.4g} m is too small for this field, and leaves "
        f"{decibels(solution.too_small):.0f} dB of it unexplained: the fit was widened to "
        f"{2 * sources.radius * samples.wavelength:.3g} m"
    ]

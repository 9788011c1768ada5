"""From many samples, each near its node of a rectangular grid, to a scan on that grid."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from pyjb._core.checks import Reals, decibels
from pyjb._core.components import magnitude
from pyjb._core.progress import Tick
from pyjb._core.rect_grid import RectGrid
from pyjb._estimate.faults import FAULTS
from pyjb._estimate.method import FIT
from pyjb._grids.geometry import geometry
from pyjb._scans.fit.errors import NOISE_PEAK
from pyjb._scans.fit.near_grid import fit_nodes, noise_in, waves_by_band
from pyjb._scans.fit.solver import weighted_power
from pyjb._scans.health.examine import examine
from pyjb._scans.layout import Layout, offsets_from_nodes
from pyjb._scans.origin import BANDS, Fit, Origin, band_levels_db
from pyjb._scans.samples import Samples, plane_distance, stacked_components
from pyjb._scans.scan import Scan, scan_like, with_samples

# All these are by choice. The full fit also reaches past the rim, so it is kept for a small scan,
# where it is cheap, and for one with a strong edge, unless that is so large that it would take
# minutes.
_MANY, _VERY_MANY, _WEAK_EDGE_DB = 150**2, 300**2, -33
_WIDEST_STEP, _FARTHEST_OFF = 0.505, 0.5  # In wavelengths.
_MOST_NOISE = 0.05  # Over the rms field. More is left to the full fit, which may refuse it.
_MET = 3e-4  # A misfit that is small enough even with no noise.
_BETWEEN_BINS = 2  # A wave that peaks between an FFT's bins may be this much higher.


def fit_near_grid(samples: Samples, layout: Layout, tick: Tick) -> Scan | None:
    """None where only the full fit will do."""
    grid, placement, wavelength = layout.grid, layout.placement, samples.wavelength
    if (
        not isinstance(grid, RectGrid)
        or placement is None
        or layout.flaw
        or layout.displacement is None
    ):
        return None
    count, steps = grid.nx * grid.ny, (grid.dx / wavelength, grid.dy / wavelength)
    is_near = max(steps) < _WIDEST_STEP and layout.displacement.worst < _FARTHEST_OFF * wavelength
    if not (is_near and samples.x.size == placement.rows.size == count >= _MANY):
        return None
    order = np.argsort(placement.nodes, kind="stable")
    values = stacked_components(samples)[:, placement.rows[order]].reshape(-1, *grid.shape)
    strength = magnitude(values)
    if not (peak := float(strength.max())) > 0:
        return None
    edge_db = decibels(strength[geometry(grid).edge_depths() == 0].max() / peak)
    if edge_db > _WEAK_EDGE_DB and count < _VERY_MANY:
        return None

    offsets = cast(Reals, offsets_from_nodes(samples, placement))[:, order] / wavelength
    fits = fit_nodes(values / peak, offsets.reshape(3, *grid.shape), steps, tick)
    fields, misfits = (np.array(each) for each in zip(*fits, strict=True))
    rms, left = (math.sqrt(weighted_power(each) / count) for each in (fields, misfits))
    if (noise := noise_in(fields, steps)) > _MOST_NOISE * rms or left > max(noise, _MET * rms):
        return None

    line = f"reconstructed from {count} samples ({layout.description}), on their own grid"
    scan = scan_like(samples, grid, plane_distance(samples), peak * fields, line)
    health = examine(with_samples(replace(scan), samples, layout._replace(displacement=None)))
    by_chance = NOISE_PEAK * noise * math.sqrt(count) * math.prod(steps)
    faults = (waves_by_band(each / peak, steps) for each in health.errors(peak * fields))
    errors = {
        FIT.name: _BETWEEN_BINS * waves_by_band(misfits, steps) + by_chance,
        FAULTS.name: _BETWEEN_BINS * sum(faults, np.zeros(BANDS)),
    }
    scale = wavelength**2 / magnitude(fields).max()
    residual = math.hypot(noise, left)
    origin = Origin(
        grid,
        geometry(grid).reach(),
        0.0,
        edge_db,
        {name: band_levels_db(scale * error) for name, error in errors.items()},
        layout.displacement,
        Fit(round(decibels(residual), 1), round(decibels(noise), 1)),
        health.warnings,
    )
    return with_samples(scan, samples, layout, origin=origin)

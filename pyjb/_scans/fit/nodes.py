"""A fit's field on the nodes of a grid."""

import math

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.grid import Grid
from pyjb._core.ring_grid import RingGrid
from pyjb._scans.fit.cloud import Cloud
from pyjb._scans.fit.radiation import Radiation
from pyjb._scans.fit.sources import K, Sources, fade_out

# By choice: the rings catch rays out to this angle. The field then fades out over this many
# wavelengths, or this many steps of coarse sources.
_WIDEST_DEG = 74
_FADE, _FADE_STEPS = 14, 12
# Of the sources' step. The accurate rule needs a little more than two samples to a wave.
_RING_STEP = 0.85


def field_on_rings(
    cloud: Cloud, sources: Sources, strengths: Complexes, z: float, wavelength: float
) -> tuple[RingGrid, Complexes]:
    """They reach past the samples, and the field fades out there. The grid is in metres."""
    height, spread = z - sources.z, abs(sources.centre) + sources.radius
    measured = float(np.abs(cloud.points).max())
    if sources.band:
        whole, fade = spread, _FADE_STEPS * sources.step
    else:
        # Rays much steeper than those measured are not known, so the rings need not catch them.
        sideways = min(height * math.tan(math.radians(_WIDEST_DEG)), 1.5 * (measured + spread))
        whole, fade = max(measured, spread + sideways), _FADE + math.sqrt(height)
    harmonics = K * spread * min(0.5 / sources.step, 1.0 if height > 2 else math.inf)
    radius = float(f"{(whole + fade) * wavelength:.3g}")
    rings = math.ceil(radius / wavelength / (_RING_STEP * sources.step))
    grid = RingGrid(radius, rings, 8 * math.ceil((harmonics + 4 * math.cbrt(harmonics) + 4) / 4))

    fields = field_on_grid(grid, sources, strengths, z, wavelength)
    fields *= fade_out(1 + (grid.radii[:, None] - 1) * radius / wavelength / fade)
    fields[:, -1] = fields[:, -1, :1]
    return grid, fields


def field_on_grid(
    grid: Grid, sources: Sources, strengths: Complexes, z: float, wavelength: float
) -> Complexes:
    points = np.asarray((grid.x + 1j * grid.y).ravel() / wavelength, np.complex128)
    fields = Radiation(sources, points, np.full(points.size, z)).forward(strengths)
    return fields.reshape(-1, *grid.shape)

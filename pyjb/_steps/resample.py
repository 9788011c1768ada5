"""A rectangular scan, moved onto rings."""

import math

import numpy as np

from pyjb._core.ring_grid import RingGrid, require_rings
from pyjb._core.settings import Settings
from pyjb._core.setup import check_wavelength
from pyjb._estimate.terms import trace_origin
from pyjb._grids.geometry import geometry
from pyjb._grids.rectangular import RINGING_STEPS
from pyjb._grids.spectrum import Spectrum
from pyjb._scans.samples import stacked_components
from pyjb._scans.scan import (
    Scan,
    provenance_of,
    require_scan,
    scan_like,
    unpack_samples,
    with_provenance,
)

# A wave along the diagonal varies √2 times as fast as one along a side.
_STEP = 0.65


def resample(scan: Scan, grid: RingGrid | None = None) -> Scan:
    """Moves a rectangular scan onto rings, so that the series can be tried on it.

    The field there is the band-limited one through the samples, with zeros all round them. The
    result's error estimate and reliable region stay those of the measurement.

    Parameters
    ----------
    scan : Scan
        A ring scan is returned as it is, if no grid is given.
    grid : RingGrid, optional
        In metres. By default a plane-polar one, which holds and resolves all that the scan does.

    Returns
    -------
    Scan
    """
    require_scan(scan)
    source, fields = scan.grid, stacked_components(scan)
    if grid is None and isinstance(source, RingGrid):
        return scan
    wavelength = check_wavelength(source.radius, scan.wavelength)
    if grid is None:
        steps = geometry(source).spacings().values()
        radius = float(f"{source.radius + RINGING_STEPS * max(steps):.3g}")
        rings = math.ceil(radius / (_STEP * min(steps)))
        grid = RingGrid(radius, rings, 8 * math.ceil(2 * math.pi * rings / 8))
    grid = require_rings(grid)

    on_rings = np.array([geometry(source).interpolate(each, grid.x, grid.y) for each in fields])
    on_rings[:, -1] = on_rings[:, -1, :1]
    line = f"resampled from the grid: {geometry(source).describe()}"
    moved = scan_like(scan, grid, scan.distance, on_rings, line)
    spectrum = Spectrum(source, fields, wavelength, Settings())
    origin, known = trace_origin(scan, spectrum, moved), provenance_of(scan)
    samples = unpack_samples(scan)
    known = known._replace(samples=samples, is_resampled=True, origin=origin, made=None)
    return with_provenance(moved, **known._asdict())

"""A rough scan from samples with gaps, in which to look for faults."""

import numpy as np

from pyjb._core.checks import Complexes, Mask
from pyjb._grids.geometry import geometry
from pyjb._scans.health.outliers import FOURTH_DIFFERENCES
from pyjb._scans.layout import Layout, require_nodes
from pyjb._scans.samples import Samples, measured_components, plane_distance
from pyjb._scans.scan import Scan, scan_like, with_samples

_FILLING_ROUNDS = 30  # By choice: enough for a gap of a few samples.


def sketch_scan(samples: Samples, layout: Layout) -> Scan:
    placement = require_nodes(layout)
    grid, fields = placement.grid, []
    for values in measured_components(samples).values():
        held = placement.among(~np.isnan(values))
        field, gaps = np.zeros(grid.shape, complex), np.ones(grid.shape, bool)
        field.flat[held.nodes], gaps.flat[held.nodes] = values[held.rows], False
        fields.append(_fill_gaps(field, gaps, geometry(grid).wraps()))
    sketch = scan_like(samples, grid, plane_distance(samples), fields)
    return with_samples(sketch, samples, layout, origin=None)


def _fill_gaps(field: Complexes, gaps: Mask, wraps: bool) -> Complexes:
    """So that they hold no detail that is fine along both axes, and pass for no outlier."""
    from scipy.ndimage import convolve

    kernel = FOURTH_DIFFERENCES / 256
    for _ in range(_FILLING_ROUNDS if gaps.any() else 0):
        field[gaps] -= 1.9 * convolve(field, kernel, mode="wrap" if wraps else "constant")[gaps]
    return field

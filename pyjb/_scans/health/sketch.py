"""A rough scan from samples with gaps, in which to look for faults."""

import numpy as np

from pyjb._core.checks import Complexes, Mask
from pyjb._grids.geometry import geometry
from pyjb._scans.health.outliers import FOURTH_DIFFERENCES
from pyjb._scans.layout import Layout, require_nodes
from pyjb._scans.samples import Samples, measured_components, plane_distance
from pyjb._scans.scan import Scan, provenance_from

_FILLING_ROUNDS = 30


def sketch_scan(samples: Samples, layout: Layout) -> Scan:
    placement = require_nodes(layout)
    fields, size = {}, placement.grid.x.size
    for name, values in measured_components(samples).items():
        held = placement.among(~np.isnan(values))
        field, is_known = np.zeros(size, complex), np.bincount(held.nodes, minlength=size) > 0
        field[held.nodes] = values[held.rows]
        fields[name] = _fill_gaps(
            field.reshape(placement.grid.shape), is_known, geometry(placement.grid).wraps()
        )
    return Scan(
        placement.grid,
        samples.frequency,
        plane_distance(samples),
        fields.get("ex"),
        fields.get("ey"),
        antenna_size=samples.antenna_size,
        _provenance=provenance_from(samples, layout)._replace(origin=None),
    )


def _fill_gaps(field: Complexes, is_known: Mask, wraps: bool) -> Complexes:
    """So that they hold no detail that is fine along both axes, and pass for no outlier."""
    from scipy.ndimage import convolve

    gaps, kernel = ~is_known.reshape(field.shape), FOURTH_DIFFERENCES / 256
    for _ in range(_FILLING_ROUNDS if gaps.any() else 0):
        field[gaps] -= 1.9 * convolve(field, kernel, mode="wrap" if wraps else "constant")[gaps]
    return field

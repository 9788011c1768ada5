"""What placed samples show before they are a scan: their lines, their drift, and a rough field."""

import numpy as np

from pyjb._core.checks import Complexes, Mask
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import Placement
from pyjb._scans.health.drift import find_drift
from pyjb._scans.health.outliers import FOURTH_DIFFERENCES
from pyjb._scans.samples import Samples, measured_components
from pyjb._scans.scan import Scan, Source

_FILLING_ROUNDS = 30


def sketch_scan(samples: Samples, placement: Placement) -> Scan:
    """Good enough to look for faults in: its gaps are filled roughly."""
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
        samples._distance,
        fields.get("ex"),
        fields.get("ey"),
        antenna_size=samples.antenna_size,
        _source=describe_source(samples, placement),
    )


def _fill_gaps(field: Complexes, is_known: Mask, wraps: bool) -> Complexes:
    """So that they hold no detail that is fine along both axes, and pass for no outlier."""
    from scipy.ndimage import convolve

    gaps, kernel = ~is_known.reshape(field.shape), FOURTH_DIFFERENCES / 256
    for _ in range(_FILLING_ROUNDS if gaps.any() else 0):
        field[gaps] -= 1.9 * convolve(field, kernel, mode="wrap" if wraps else "constant")[gaps]
    return field


def describe_source(samples: Samples, placement: Placement) -> Source:
    grid, rows, nodes = placement[:3]
    lines, gain = None, _gain_by_node(samples, placement)
    if samples.lines is not None:
        lines = np.zeros(grid.shape, np.intp)
        lines.flat[nodes] = samples.lines[rows]
    has_distance = samples.source is None or samples._recorded.distance is not None
    return Source(
        samples.source or "the samples", samples._recorded.place, lines, has_distance, gain
    )


def _gain_by_node(samples: Samples, placement: Placement) -> Complexes | None:
    """The samples are taken to be in the order of their measurement."""
    grid, rows, nodes = placement[:3]
    if nodes.size <= geometry(grid).first_shared_node() + 1:
        return None
    points = np.minimum(nodes, geometry(grid).first_shared_node())
    values = max(measured_components(samples).values(), key=lambda each: np.nanmax(np.abs(each)))
    is_repeated = (np.bincount(points)[points] > 1) & ~np.isnan(values[rows])
    times = rows / rows.max()
    if not is_repeated.any() or np.ptp(times[is_repeated]) < 0.5:
        return None
    gain = find_drift(values[rows[is_repeated]], points[is_repeated], times[is_repeated], times)
    if gain is None:
        return None
    counts = np.bincount(nodes, minlength=grid.x.size)
    sums = np.bincount(nodes, gain.real, counts.size) + 1j * np.bincount(
        nodes, gain.imag, counts.size
    )
    return np.where(counts, sums / np.maximum(counts, 1), 1).reshape(grid.shape)

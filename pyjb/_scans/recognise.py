"""The step from samples to a scan: their grid is found, and each is put on its node."""

import math
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, decibels
from pyjb._core.errors import InputError, warn
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import Placement, PositionError, missing_node
from pyjb._scans.layout import Layout, find_layout, require_nodes
from pyjb._scans.samples import (
    Samples,
    locate_row,
    measured_components,
    plane_distance,
    record_of,
    sample_fault,
)
from pyjb._scans.scan import Scan, scan_like, with_samples

# By choice: repeated samples that differ by more than this share of the peak are reported.
_DISAGREEMENT = 0.01


class _Gathered(NamedTuple):
    field: Complexes
    repeats: int  # the samples beyond one a node, the centre's apart
    spread: float  # the most that two samples of one point differ
    worst_rows: tuple[int, ...]
    has_centre: bool


def recognise_grid(samples: Samples) -> Scan:
    """Finds the rings or the rectangular grid on which samples were taken.

    Repeated samples are averaged, and the centre of rings is interpolated if it has none. The
    scan remembers how far each sample lay from its node.

    Parameters
    ----------
    samples : Samples
        With none missing: within λ/20 of their nodes, or within λ/2 if they run line by line.

    Returns
    -------
    Scan

    Examples
    --------
    >>> samples = pyjb.read_samples("pyjb/_demo_data/scan.csv")
    >>> pyjb.recognise_grid(samples).grid
    RingGrid(radius=3.0, rings=36, arcs=64, arm=2.7, start_deg=0.0, mirrored=False)
    """
    if not isinstance(samples, Samples):
        raise InputError(f"samples must be Samples, not {type(samples).__name__}")
    return gather(samples, find_layout(samples))


def gather(samples: Samples, layout: Layout) -> Scan:
    placement = require_nodes(layout)
    if layout.flaw and (record_of(samples).objection or not layout.is_plane):
        raise layout.flaw
    components, found = measured_components(samples), {}
    for name, values in components.items():
        held = placement.among(~np.isnan(values))
        try:
            found[name] = _average_on_nodes(held, values[held.rows])
        except PositionError as error:
            raise sample_fault(samples, str(error)) from None
    worst = max(found.values(), key=lambda each: each.spread)
    peak = max(float(np.nanmax(np.abs(values))) for values in components.values())
    # The centre's samples may rightly differ in a stored scan, such as that of a turning probe.
    keeps_centre = (record_of(samples).is_own or placement.is_stated) and not worst.repeats
    if worst.spread > _DISAGREEMENT * peak and not keeps_centre:
        first, second = worst.worst_rows
        other = locate_row(samples, first)[1]
        cause = (
            f"repeated samples disagree: this one and that on {other} differ by "
            f"{decibels(worst.spread / peak):.0f} dB of the peak; they are averaged"
        )
        warn(sample_fault(samples, cause, second))

    lines = [f"{worst.repeats} repeated samples are averaged"] if worst.repeats else []
    if not worst.has_centre:
        lines.append("the centre is interpolated from the rings")
    fields = (each.field for each in found.values())
    scan = scan_like(samples, placement.grid, plane_distance(samples), fields, *lines)
    return with_samples(scan, samples, layout)


def _average_on_nodes(placement: Placement, values: Complexes) -> _Gathered:
    """`values` are those of the placement's rows."""
    grid, rows, nodes, blurred, _ = placement
    size, centre = math.prod(grid.shape), geometry(grid).first_shared_node()
    counts = np.bincount(nodes, minlength=size)
    if (empty := np.flatnonzero(counts[:centre] == 0)).size:
        raise missing_node(placement, int(empty[0]), empty.size)
    field = np.empty(size, complex)
    field[nodes] = values

    # The centre's samples are all of one point, whichever arc they belong to.
    point = np.minimum(nodes, centre)
    shared = np.flatnonzero((counts[nodes] > 1) | (point == centre))
    distinct, group = np.unique(point[shared], return_inverse=True)
    means = np.zeros(distinct.size, complex)
    np.add.at(means, group, values[shared] / np.bincount(group)[group])
    field[distinct[distinct < centre]] = means[distinct < centre]
    has_centre = centre == size or bool(counts[centre])
    if not has_centre:
        field[centre:] = geometry(grid).fill_shared_node(field[:centre])
    elif (counts[centre:] != 1).any():
        field[centre:] = means[-1]

    is_sharp = (point[shared] < blurred) | (point[shared] == centre)
    apart = np.abs(values[shared] - means[group]) * is_sharp
    spread, worst_rows = 0.0, []
    if apart.any():
        worst = shared[apart.argmax()]
        fellows = shared[point[shared] == point[worst]]
        other = fellows[np.abs(values[fellows] - values[worst]).argmax()]
        spread, worst_rows = abs(values[worst] - values[other]), sorted(rows[[worst, other]])
    repeats = int(counts[:centre].sum()) - centre
    return _Gathered(field.reshape(grid.shape), repeats, spread, tuple(worst_rows), has_centre)

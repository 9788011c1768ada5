"""The step from samples to a scan: their grid is found, and each is put on its node."""

import math
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals, decibels
from pyjb._core.errors import InputError, warn
from pyjb._grids.geometry import geometry
from pyjb._grids.kinds import place_on_any_grid
from pyjb._grids.placement import Placement, PositionError, missing_node
from pyjb._scans.samples import Samples, measured_components
from pyjb._scans.scan import Scan
from pyjb._scans.sketch import describe_source

# Repeated samples that differ by more than this share of the peak are reported.
_DISAGREEMENT = 0.01
# In wavelengths.
_ONE_HEIGHT, _MOST_WARP, _NEGLIGIBLE = 0.1, 1.0, 1e-9
# A fitted grid's own sizes are uncertain by about as much as the positions are rounded.
_ROUNDINGS_ALLOWED = 2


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
    return gather(samples, find_nodes(samples))


def find_nodes(samples: Samples) -> Placement:
    commanded = samples._recorded.commanded
    try:
        return place_on_any_grid(
            samples._points if commanded is None else commanded, samples.wavelength
        )
    except PositionError as error:
        raise samples._fault(str(error), error.row) from None


def is_one_plane(samples: Samples, placement: Placement) -> bool:
    """It may be warped, but a node's repeated samples must be at one height."""
    z = samples.z[placement.rows] / samples.wavelength
    if np.ptp(z) <= _ONE_HEIGHT or np.ptp(z) > _MOST_WARP:
        return bool(np.ptp(z) <= _ONE_HEIGHT)
    by_node = np.zeros(math.prod(placement.grid.shape))
    by_node[placement.nodes] = z
    is_apart = np.abs(z - by_node[placement.nodes]) > _ONE_HEIGHT
    return not (is_apart & (placement.nodes < geometry(placement.grid).first_shared_node())).any()


def gather(samples: Samples, placement: Placement) -> Scan:
    if not is_one_plane(samples, placement):
        low, high = samples.z.min(), samples.z.max()
        raise samples._fault(f"z runs from {low:g} to {high:g} m, but a scan lies in one plane")
    components, found = measured_components(samples), {}
    for name, values in components.items():
        held = placement.among(~np.isnan(values))
        try:
            found[name] = _average_on_nodes(held, values[held.rows])
        except PositionError as error:
            raise samples._fault(str(error)) from None
    worst = max(found.values(), key=lambda each: each.spread)
    peak = max(float(np.nanmax(np.abs(values))) for values in components.values())
    # A scan may have been given any values round its centre, and a turning probe reads them.
    keeps_centre = (samples._recorded.is_own or placement.is_stated) and not worst.repeats
    if worst.spread > _DISAGREEMENT * peak and not keeps_centre:
        first, second = worst.worst_rows
        cause = (
            f"repeated samples disagree: this one and that on {samples._name_row(first)} differ by "
            f"{decibels(worst.spread / peak):.0f} dB of the peak; they are averaged"
        )
        warn(samples._fault(cause, second))

    history = list(samples.history)
    if worst.repeats:
        history.append(f"{worst.repeats} repeated samples are averaged")
    if not worst.has_centre:
        history.append("the centre is interpolated from the rings")
    return Scan(
        placement.grid,
        samples.frequency,
        samples._distance,
        *(found[name].field if name in found else None for name in ("ex", "ey")),
        antenna_size=samples.antenna_size,
        history=tuple(history),
        _offsets=_offsets_by_node(samples, placement),
        _origin=samples._recorded.origin,
        _source=describe_source(samples, placement),
    )


def offsets_from_nodes(samples: Samples, placement: Placement) -> Reals | None:
    """As [x, y or z, the placement's row]. None if all are on their nodes, to their digits."""
    grid, rows, nodes = placement[:3]
    negligible = _NEGLIGIBLE * samples.wavelength
    across = np.array([samples.x[rows] - grid.x.flat[nodes], samples.y[rows] - grid.y.flat[nodes]])
    up = samples.z[rows] - samples._distance
    is_on_nodes = np.hypot(*across).max() <= _ROUNDINGS_ALLOWED * samples.rounding + negligible
    if is_on_nodes and np.abs(up).max() <= negligible:
        return None
    return np.array([*(0 * across if is_on_nodes else across), up])


def _offsets_by_node(samples: Samples, placement: Placement) -> Reals | None:
    if (offsets := offsets_from_nodes(samples, placement)) is None:
        return None
    return np.array([_average_on_nodes(placement, each + 0j).field.real for each in offsets])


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

"""The rectangular grid that fits a cloud of positions, and each sample's node on it."""

import math
from typing import NamedTuple, cast

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.rect_grid import RectGrid
from pyjb._grids.placement import (
    Placement,
    PositionError,
    missing_node,
    node_tolerance,
    require_near,
)
from pyjb._grids.ring_fit import roundest, usual_step

# A disc covers π/4 of its square; and rings put many samples near one node.
_SURELY_FILLED, _SURELY_APART = 0.85, 0.9
_MANY = 10_000  # Fewer positions are sorted in no time.


class Rectangle(NamedTuple):
    grid: RectGrid
    nodes: Indices
    filled: int  # the nodes that have a sample


def fitted_rectangle(points: Complexes) -> Rectangle | None:
    """None if the positions are far from filling one."""
    if (in_order := _rectangle_in_order(points)) is not None:
        return in_order
    across = _fitted_axis(points.real, points.size)
    along = across and _fitted_axis(points.imag, 2 * points.size // across[0])
    if across is None or along is None:
        return None
    (nx, dx, x), (ny, dy, y) = across, along
    column, row = _indices(points.real, *across), _indices(points.imag, *along)
    nodes = row * nx + column
    filled = int(np.count_nonzero(np.bincount(nodes)))
    return Rectangle(RectGrid(nx, ny, dx, dy, (x, y)), nodes, filled)


def _rectangle_in_order(points: Complexes) -> Rectangle | None:
    """If each line repeats the first exactly, that line and the lines' starts give the grid."""
    if points.size < _MANY:
        return None
    along_x = points[0].imag == points[1].imag
    fast, slow = (points.real, points.imag) if along_x else (points.imag, points.real)
    length = int(np.argmax(slow != slow[0]))
    if length < 2 or points.size % length:
        return None
    fast, slow = fast.reshape(-1, length), slow.reshape(-1, length)
    if (fast != fast[0]).any() or (slow != slow[:, :1]).any():
        return None
    axes = [fast[0], slow[:, 0]] if along_x else [slow[:, 0], fast[0]]
    if None in (fits := [_fitted_axis(np.repeat(each, 3), each.size) for each in axes]):
        return None
    (nx, dx, x), (ny, dy, y) = cast(list[tuple[int, float, float]], fits)
    column, row = _indices(axes[0], nx, dx, x), _indices(axes[1], ny, dy, y)
    nodes = (row[:, None] * nx + column).ravel("C" if along_x else "F")
    return Rectangle(
        RectGrid(nx, ny, dx, dy, (x, y)), nodes, len({*row.tolist()}) * len({*column.tolist()})
    )


def _indices(values: Reals, count: int, step: float, centre: float) -> Indices:
    nearest = np.rint((values - centre) / step + (count - 1) / 2)
    return np.asarray(np.clip(nearest, 0, count - 1), np.intp)


def _fitted_axis(values: Reals, most: int) -> tuple[int, float, float] | None:
    """The count, the step and the centre."""
    ordered = np.sort(values)
    gaps, strays = np.diff(ordered), min(values.size // 12, values.size // 500 + 1)
    if not (step := usual_step(gaps[strays : gaps.size - strays])):
        return None
    starts = np.flatnonzero(np.concatenate([[True], gaps > 0.35 * step]))
    counts = np.diff(starts, append=values.size)
    # An outer line that was cut short is still a line, and its missing nodes are named.
    full = counts > np.median(counts) / 2
    if not 2 <= np.count_nonzero(full) <= most:
        return None
    middles = (ordered[starts + counts // 2] + ordered[starts + (counts - 1) // 2]) / 2
    steps = np.diff(middles[full])
    index = np.concatenate([[0], np.cumsum(np.maximum(1, np.rint(steps / np.median(steps))))])
    lever = index - index.mean()
    step = float(lever @ middles[full] / (lever @ lever))
    first = float(middles[full].mean() - step * index.mean())
    place = (middles - first) / step
    beside = np.rint(place[(np.abs(place - np.rint(place)) < 0.2) & (counts > 1)])
    low, high = -int(-1 in beside), int(index[-1]) + int(index[-1] + 1 in beside)
    if high - low >= most:
        return None

    misfit = np.abs(first + step * index - middles[full]).max()
    scatter = np.median(ordered[starts + counts - 1] - ordered[starts])
    uncertainty = float(misfit + scatter / math.sqrt(values.size) + 1e-14 * np.abs(middles).max())
    uncertainty = min(uncertainty, step / 20)
    centre = roundest(first + step * (low + high) / 2, uncertainty)
    return high - low + 1, roundest(step, 2 * uncertainty / (high - low)), centre


def place_on_rectangle(points: Complexes, wavelength: float) -> Placement:
    if (fit := fitted_rectangle(points)) is None:
        raise PositionError("the positions are far from filling a rectangular grid")
    try:
        return _placed(fit, points, wavelength)
    except PositionError as error:
        nodes = math.prod(fit.grid.shape)
        error.is_sure = fit.filled > min(_SURELY_FILLED * nodes, _SURELY_APART * points.size)
        raise


def _placed(fit: Rectangle, points: Complexes, wavelength: float) -> Placement:
    grid, nodes, filled = fit
    offset = np.abs(points - (grid.x + 1j * grid.y).ravel()[nodes])
    require_near(grid, points, offset, node_tolerance(wavelength, min(grid.dx, grid.dy)))
    size = grid.nx * grid.ny
    placement = Placement(grid, np.arange(points.size), nodes, size)
    if filled < size:
        empty = int(np.bincount(nodes, minlength=size).argmin())
        raise missing_node(placement, empty, size - filled)
    return placement

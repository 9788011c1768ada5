"""Samples with no positions, laid on a grid that is known from elsewhere."""

from pathlib import Path

import numpy as np

from pyjb._core.checks import Complexes, Indices
from pyjb._core.errors import fault, option
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import node_points, place_in_rows
from pyjb._io.format import Positions


def positions_on_grid(
    path: Path, fields: dict[str, Complexes], grid: Grid, order: str | None
) -> Positions:
    """The fields are flat."""
    first = next(iter(fields.values()))
    shared = geometry(grid).first_shared_node()
    if first.size != grid.x.size and first.size in (shared, shared + 1) and shared < grid.x.size:
        return _without_whole_centre(path, np.nan_to_num(first), grid, order)
    if first.size != grid.shape[0] * grid.shape[1]:
        raise fault(
            path, f"it has {first.size} samples, and the grid {grid.shape[0]} x {grid.shape[1]}"
        )
    orders = geometry(grid).sample_orders()
    if order is not None and order not in orders:
        raise fault(path, f"for this grid, {option('order')} is one of {', '.join(orders)}")
    if order is None and (likelier := geometry(grid).doubt_order(np.nan_to_num(first))):
        cause = (
            f"its samples seem to be {likelier}, not {next(iter(orders))}: "
            f"say which with {option('order')}"
        )
        raise fault(path, cause)
    return stated_positions(grid, orders[order].ravel() if order else np.arange(first.size))


def _without_whole_centre(path: Path, field: Complexes, grid: Grid, order: str | None) -> Positions:
    """Rings whose centre is stored once, or not at all."""
    rings, arcs = grid.shape[0] - 1, grid.shape[1]
    extra, by_ring = field.size - rings * arcs, np.arange(rings * arcs).reshape(rings, arcs)
    by_arc = by_ring.reshape(arcs, rings).T
    orders = {
        name: np.append(rows[::-1] + extra, [0] * extra)
        if name.startswith("centre")
        else np.append(rows, [rings * arcs] * extra)
        for name, rows in zip(
            geometry(grid).sample_orders(), (by_ring, by_ring, by_arc, by_arc), strict=True
        )
    }

    def unevenness(name: str) -> float:
        """The innermost ring, with the centre, lies close round one point."""
        inner = field[orders[name][(rings - 1) * arcs :].astype(int)]
        return float(inner.std() / (np.abs(inner).mean() + 1e-300)) if inner.any() else np.inf

    usual, likeliest = next(iter(orders)), min(orders, key=unevenness)
    if order is None and 3 * unevenness(likeliest) < unevenness(usual):
        raise fault(
            path,
            f"its samples seem to be {likeliest}, not {usual}: say which with {option('order')}",
        )
    rows = orders[order or usual].astype(int)
    inner = field[rows[(rings - 1) * arcs :][:arcs]]
    next_ring = field[rows[max(rings - 2, 0) * arcs :][:arcs]]
    if not extra and np.ptp(np.abs(inner - inner[0])) < 1e-3 * next_ring.std():
        raise fault(
            path,
            "its last ring is all one value, as a centre is: "
            f"the grid seems to have {rings - 1} rings",
        )
    return stated_positions(grid, rows)


def stated_positions(grid: Grid, rows: Indices) -> Positions:
    """`rows` has each node's row."""
    placement = place_in_rows(grid, rows)
    return Positions(node_points(placement, rows.size), None, placement=placement)

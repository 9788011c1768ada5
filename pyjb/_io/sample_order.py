"""Samples with no positions, laid on a grid that is known from elsewhere."""

from collections.abc import Iterable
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
    field, shape = np.nan_to_num(next(iter(fields.values()))), geometry(grid)
    orders, shared = shape.sample_orders(), shape.first_shared_node()
    lacks_centres = shared <= field.size <= shared + 1 and field.size < grid.x.size
    if field.size != grid.x.size and not lacks_centres:
        cause = f"it has {field.size} samples, and the grid {grid.shape[0]} x {grid.shape[1]}"
        raise fault(path, cause)
    if order is not None and order not in orders:
        raise fault(path, f"for this grid, {option('order')} is one of {', '.join(orders)}")
    if lacks_centres:
        orders = _without_whole_centre(grid, orders, field.size - shared)
    usual = next(iter(orders))
    if order is None:
        likelier = _doubt_order(field, orders, grid) if lacks_centres else shape.doubt_order(field)
        if likelier:
            cause = f"its samples seem to be {likelier}, not {usual}"
            raise fault(path, f"{cause}: say which with {option('order')}")
    rows = orders[order or usual].ravel()
    if lacks_centres and field.size == shared:
        inner = field[rows].reshape(-1, grid.shape[1])[-2:]
        if np.ptp(np.abs(inner[-1] - inner[-1, 0])) < 1e-3 * inner[0].std():
            cause = "its last ring is all one value, as a centre is"
            raise fault(path, f"{cause}: the grid seems to have {grid.shape[0] - 2} rings")
    return stated_positions(grid, rows)


def _without_whole_centre(grid: Grid, names: Iterable[str], centres: int) -> dict[str, Indices]:
    """Each node's row, for rings whose centre is stored once or not at all."""
    rings, arcs = grid.shape[0] - 1, grid.shape[1]
    by_ring, orders = np.arange(rings * arcs).reshape(rings, arcs), {}
    for name in names:
        rows = by_ring.reshape(arcs, rings).T if name.endswith("by-arc") else by_ring
        rows, centre = (rows[::-1] + centres, 0) if name.startswith("centre") else (rows, rows.size)
        orders[name] = np.append(rows, np.full(centres, centre))
    return orders


def _doubt_order(field: Complexes, orders: dict[str, Indices], grid: Grid) -> str | None:
    """The innermost ring, with the centre, lies close round one point if the order is right."""

    def unevenness(name: str) -> float:
        inner = field[orders[name][(grid.shape[0] - 2) * grid.shape[1] :]]
        return float(inner.std() / (np.abs(inner).mean() + 1e-300)) if inner.any() else np.inf

    likeliest = min(orders, key=unevenness)
    return likeliest if 3 * unevenness(likeliest) < unevenness(next(iter(orders))) else None


def stated_positions(grid: Grid, rows: Indices) -> Positions:
    """`rows` has each node's row."""
    placement = place_in_rows(grid, rows)
    return Positions(node_points(placement, rows.size), None, placement=placement)

"""Gives each sample its node, or names the one that has none."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._core.grid import RingGrid, describe_grid
from pyjb._files.text import fault
from pyjb._recognition.fitting import fitted_grid

Indices = NDArray[np.intp]

# A sample may lie this far from its node: the lesser of the two.
_OF_WAVELENGTH = 1 / 20
_OF_RING_SPACING = 1 / 5
_FARTHEST_METRES = 1e12


class PositionError(InputError):
    """`rows` are the samples at fault, the chief one first."""

    def __init__(self, cause: str, *rows: int) -> None:
        super().__init__(cause)
        self.rows = rows

    def in_file(self, path: Path, lines: ArrayLike, place: str = "line") -> InputError:
        """`lines` says where each sample stands."""
        first, *others = np.asarray(lines)[list(self.rows)].tolist() or [None]
        return fault(path, first, str(self) + "".join(f" (see {place} {n})" for n in others), place)


def recognise(x: Reals, y: Reals, wavelength: float) -> tuple[RingGrid, Indices]:
    """The grid, and the index of the sample at each of its nodes. Lengths are in metres."""
    points = x + 1j * y
    if (far := np.maximum(np.abs(x), np.abs(y)) > _FARTHEST_METRES).any():
        raise PositionError("this position is too far from the origin", int(far.argmax()))
    try:
        grid = fitted_grid(np.abs(points), np.angle(points))
    except InputError:
        grid = None
    if grid is None or math.prod(grid.shape) > 3 * points.size:
        raise PositionError("the positions do not lie on evenly spaced rings about the origin")

    if (hole := float(np.abs(points).min())) > 1.5 * grid.radius / grid.rings:
        raise PositionError(
            f"the inner rings are missing: no sample is within {hole:.3g} m of the axis"
        )

    nodes = (grid.x + 1j * grid.y).ravel()
    node = _nearest_nodes(grid, nodes, points)
    offset = np.abs(points - nodes[node])
    tolerance = min(_OF_WAVELENGTH * wavelength, _OF_RING_SPACING * grid.radius / grid.rings)
    if (strays := int(np.count_nonzero(offset > tolerance))) > 0:
        worst = int(offset.argmax())
        verdict = (
            "this position is off the grid"
            if strays == 1
            else (f"{strays} of the {points.size} positions are off the grid that fits best")
        )
        raise PositionError(
            f"{verdict} ({describe_grid(grid)}): ({x[worst]:.7g}, {y[worst]:.7g}) m lies "
            f"{offset[worst]:.3g} m from the nearest node, and {tolerance:.3g} m is allowed",
            worst,
        )

    centre = grid.rings * grid.arcs
    at_centre = np.flatnonzero(node >= centre)
    node = _untangled(grid, nodes, points, node, min(2 * float(offset.max()), tolerance))
    _require_one_each(grid, node, at_centre)
    row_of_node = np.empty(nodes.size, np.intp)
    row_of_node[node] = np.arange(node.size)
    row_of_node[centre:] = at_centre
    return grid, row_of_node.reshape(grid.shape)


def _nearest_nodes(grid: RingGrid, nodes: Complexes, points: Complexes) -> Indices:
    """As j L + l."""

    def nearest_on(ring: Indices, points: Complexes) -> Indices:
        arc = np.rint(_in_arcs(grid, ring, points)).astype(np.intp)
        return ring * grid.arcs + arc % grid.arcs

    midway = grid.radius * (grid.radii[1:] + grid.radii[:-1]) / 2
    ring = np.searchsorted(-midway, -np.abs(points))
    node = nearest_on(ring, points)
    # Where a is near 2ρ0 the outer rings crowd together, and only the angle tells them apart.
    gap_outside = grid.radius * -np.diff(grid.radii)[np.maximum(ring - 1, 0)]
    unsure = np.flatnonzero(np.abs(points - nodes[node]) > gap_outside / 2)
    neighbours = np.clip(ring[unsure, None] + np.arange(-4, 5), 0, grid.rings)
    choices = nearest_on(neighbours, points[unsure, None])
    best = np.abs(points[unsure, None] - nodes[choices]).argmin(axis=1)
    node[unsure] = choices[np.arange(unsure.size), best]
    return node


def _in_arcs(grid: RingGrid, ring: Indices, points: Complexes) -> Reals:
    """The fractional l of points on these rings."""
    arcs: Reals = (np.angle(points) + grid.skew[ring]) * (grid.arcs / (2 * np.pi)) % grid.arcs
    return arcs


def _untangled(
    grid: RingGrid, nodes: Complexes, points: Complexes, node: Indices, rounding: float
) -> Indices:
    """Where a ring's nodes lie closer than positions are rounded, its samples take them in turn."""
    per_ring = np.bincount(node, minlength=nodes.size).reshape(grid.shape)[:-1]
    tangled = (per_ring.sum(axis=1) == grid.arcs) & (per_ring != 1).any(axis=1)
    rows = np.flatnonzero(np.append(tangled, False)[node // grid.arcs])
    ring = node[rows] // grid.arcs
    place = _in_arcs(grid, ring, points[rows])
    order = np.lexsort([place, ring]).reshape(-1, grid.arcs)
    turn = np.arange(grid.arcs)
    first_arc = np.rint(np.mean(place[order] - turn, axis=1, keepdims=True)).astype(np.intp)
    in_turn = ring[order] * grid.arcs + (first_arc + turn) % grid.arcs
    fits = (np.abs(points[rows[order]] - nodes[in_turn]) <= rounding).all(axis=1)
    node = node.copy()
    node[rows[order[fits]]] = in_turn[fits]
    return node


def _require_one_each(grid: RingGrid, node: Indices, at_centre: Indices) -> None:
    """Faults are sought from the rim inwards, where nodes are easiest to tell apart."""
    centre = grid.rings * grid.arcs
    samples = np.bincount(node, minlength=centre)[:centre]
    per_ring = samples.reshape(grid.rings, grid.arcs)
    miscounted = per_ring.sum(axis=1) != grid.arcs
    faulty = miscounted if miscounted.any() else (per_ring != 1).any(axis=1)
    if faulty.any():
        ring = int(faulty.argmax())
        if per_ring[ring].sum() < grid.arcs:
            arc = int(per_ring[ring].argmin())
            missing = int(np.maximum(grid.arcs - per_ring.sum(axis=1), 0).sum())
            raise PositionError(
                f"the node {_node_name(grid, ring, arc)} is missing"
                + (f", one of {missing}" if missing > 1 else "")
                + f"; the grid is {describe_grid(grid)}"
            )
        arc = int(per_ring[ring].argmax())
        first, second = np.flatnonzero(node == ring * grid.arcs + arc)[:2].tolist()
        raise PositionError(f"the node {_node_name(grid, ring, arc)} is repeated", second, first)
    if at_centre.size not in (1, grid.arcs):
        raise PositionError(
            f"a node at the centre is {'missing' if at_centre.size < grid.arcs else 'repeated'}: "
            f"it has {at_centre.size} samples, and needs {grid.arcs} (one an arc) or just one",
            *at_centre[-1:].tolist(),
        )


def _node_name(grid: RingGrid, ring: int, arc: int) -> str:
    return f"at ({grid.x[ring, arc]:.7g}, {grid.y[ring, arc]:.7g}) m, on ring {ring} and arc {arc},"

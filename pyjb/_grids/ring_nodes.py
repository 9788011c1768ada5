"""Gives each sample its node on a ring grid, or names the one that has none."""

import math

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.ring_grid import RingGrid, sense
from pyjb._grids import placement
from pyjb._grids.placement import Placement, PositionError
from pyjb._grids.ring_fit import fitted_grids


def place_on_rings(points: Complexes, wavelength: float) -> Placement:
    """The centre's samples go to its L nodes in the order of the arcs; it may have none."""
    radii, faults = np.abs(points), []
    for grid in fitted_grids(radii, np.angle(points)):
        try:
            if math.prod(grid.shape) <= 3 * points.size:
                return _placed(grid, points, float(radii.min()), wavelength)
        except PositionError as error:
            faults.append(error)
    rings = "evenly spaced rings about the origin"
    cause = f"the positions lie neither on {rings} nor on a rectangular grid"
    raise faults[0] if faults else PositionError(cause)


def _placed(grid: RingGrid, points: Complexes, hole: float, wavelength: float) -> Placement:
    if hole > 1.7 * grid.radius / grid.rings:
        cause = f"the inner rings are missing: no sample is within {hole:.3g} m of the axis"
        raise PositionError(cause)

    # As a product of a ring's turn and an arc's, which spares a million sines.
    rings = grid.radius * grid.radii * np.exp(1j * _first_angles(grid))
    arcs = np.exp(2j * np.pi * sense(grid) * np.arange(grid.arcs) / grid.arcs)
    nodes = np.asarray(np.outer(rings, arcs), complex).ravel()
    node = _nearest_nodes(grid, nodes, points)
    offset = np.abs(points - nodes[node])
    tolerance = placement.node_tolerance(wavelength, grid.radius / grid.rings)
    placement.require_near(grid, points, offset, tolerance)

    centre, rounding = grid.rings * grid.arcs, min(2 * float(offset.max()), tolerance)
    node = _untangled(grid, nodes, points, node, rounding)
    at_centre = node >= centre
    node[at_centre] = centre + np.resize(
        _arcs_in_turn(node[~at_centre] % grid.arcs, grid.arcs), np.count_nonzero(at_centre)
    )
    is_sharp = grid.radius * grid.radii * 2 * np.pi / grid.arcs > rounding
    reach = np.where(is_sharp, rounding, tolerance)
    rows, node = _with_every_node(grid, nodes, points, node, reach)
    return Placement(grid, rows, node, int(np.count_nonzero(is_sharp)) * grid.arcs)


def _first_angles(grid: RingGrid) -> Reals:
    return math.radians(grid.start_deg) - sense(grid) * grid.skew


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
    per_radian = sense(grid) * grid.arcs / (2 * np.pi)
    arcs: Reals = (np.angle(points) - _first_angles(grid)[ring]) * per_radian % grid.arcs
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


def _with_every_node(
    grid: RingGrid, nodes: Complexes, points: Complexes, node: Indices, reach: Reals
) -> tuple[Indices, Indices]:
    """Rows and their nodes. On a full ring, a sample serves empty nodes within its reach."""
    centre = grid.rings * grid.arcs
    per_ring = np.bincount(node, minlength=centre)[:centre].reshape(grid.rings, grid.arcs)
    rows, placed = [np.arange(node.size)], [node]
    gapped = np.flatnonzero((per_ring == 0).any(axis=1))
    # Faults are sought from the rim inwards, where nodes are easiest to tell apart.
    for ring in gapped[np.argsort(per_ring[gapped].sum(axis=1) >= grid.arcs, kind="stable")]:
        empty = ring * grid.arcs + np.flatnonzero(per_ring[ring] == 0)
        here = np.flatnonzero(node // grid.arcs == ring)
        unserved = empty
        if here.size >= grid.arcs:
            here = here[np.argsort(node[here], kind="stable")]
            beside = here[(np.searchsorted(node[here], empty) + np.c_[[-1, 0]]) % here.size]
            distance = np.abs(points[beside] - nodes[empty])
            rows.append(beside[distance.argmin(axis=0), np.arange(empty.size)])
            placed.append(empty)
            unserved = empty[distance.min(axis=0) > reach[ring]]
        if unserved.size:
            lacking = int(np.maximum(grid.arcs - per_ring.sum(axis=1), 0).sum())
            partial = Placement(grid, rows[0], node, centre)
            raise placement.missing_node(partial, int(unserved[0]), max(lacking, unserved.size))
    return np.concatenate(rows), np.concatenate(placed)


def _arcs_in_turn(arcs: Indices, count: int) -> Indices:
    """As they were measured, if each was finished before the next began; or else from arc 0."""
    turns = arcs[np.diff(arcs, prepend=-1) != 0]
    return turns if turns.size == count else np.arange(count)

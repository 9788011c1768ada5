"""Where the samples end, and the gaps in them that no fit can fill."""

from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, decibels
from pyjb._scans.fit.cloud import Cloud, as_pairs

# By choice: the radius of a hole that cannot be filled, in wavelengths or in steps, and the level
# of the field round it at which that matters.
_WIDEST_HOLE, _STEPS_IN_A_HOLE, _STRONG = 1.3, 2.1, 0.1
_MOST_PLACES = 500  # Along a side, a limit on the work.


class Boundary(NamedTuple):
    reach: float  # from the axis; negative if that lies outside
    edge_db: float
    strongest: int  # the sample on it that is


class Hole(NamedTuple):
    centre: complex
    radius: float
    level_db: float
    beside: int  # a sample


def find_boundary(cloud: Cloud) -> Boundary:
    """Of the samples' convex hull."""
    from scipy.spatial import ConvexHull

    sides = ConvexHull(as_pairs(cloud.points)).equations
    on_edge = np.flatnonzero(~_is_within(cloud.points, sides, 0.5 * min(cloud.steps)))
    strongest = int(on_edge[cloud.strength[on_edge].argmax()])
    return Boundary(float(-sides[:, 2].max()), decibels(cloud.strength[strongest]), strongest)


def find_hole(cloud: Cloud) -> Hole | None:
    """The widest among the strong samples, in any component, if it is too wide."""
    from scipy.spatial import ConvexHull, KDTree

    sides = ConvexHull(as_pairs(cloud.points)).equations
    widest = max(_WIDEST_HOLE, _STEPS_IN_A_HOLE * max(cloud.steps))
    side = np.linspace(-1, 1, min(int(8 * cloud.radius / widest) + 9, _MOST_PLACES))
    places = np.asarray(cloud.middle + cloud.radius * (side + 1j * side[:, None]), complex).ravel()
    places, strength = places[_is_within(places, sides, 0)], cloud.strength
    for areas in cloud.areas:
        rows = np.flatnonzero(areas)
        tree = KDTree(as_pairs(cloud.points[rows]), balanced_tree=False)
        gaps, nearest = tree.query(as_pairs(places))
        beside = rows[nearest]
        if (is_hole := (gaps > widest) & (strength[beside] > _STRONG)).any():
            worst = int(np.argmax(gaps * is_hole))
            level_db = decibels(strength[beside[is_hole]].max())
            return Hole(complex(places[worst]), float(gaps[worst]), level_db, int(beside[worst]))
    return None


def _is_within(points: Complexes, sides: np.ndarray, depth: float) -> Mask:
    is_within = np.ones(points.size, bool)
    # Only those outside the hull's inscribed circle need each side.
    middle = points.mean()
    inscribed = -(sides @ [middle.real, middle.imag, 1]).max() - depth
    rows = np.flatnonzero(np.abs(points - middle) >= inscribed)
    x, y = points.real[rows], points.imag[rows]
    kept = np.ones(rows.size, bool)
    for a, b, c in sides:
        kept &= a * x + b * y + c <= -depth
    is_within[rows] = kept
    return is_within

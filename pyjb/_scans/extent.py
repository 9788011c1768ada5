"""How far a scan truly reached, whatever grid a step has moved it onto."""

import numpy as np

from pyjb._core.checks import decibels
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry
from pyjb._scans.scan import Scan, field_strength, origin_of


def edge_level_db(scan: Scan) -> float:
    """The strongest sample on the measured boundary, over the strongest of all."""
    if origin := origin_of(scan):
        return origin.edge_db
    strength = field_strength(scan)
    on_edge = np.broadcast_to(geometry(scan.grid).edge_depths() == 0, strength.shape)
    return decibels(strength[on_edge].max() / (strength.max() or 1))


def measured_grid(scan: Scan) -> Grid:
    return (origin_of(scan) or scan).grid


def boundaries(scan: Scan) -> list[tuple[float, float]]:
    """The reach and the z of the scan's own, and of the measured one if that is another."""
    own, origin = (geometry(scan.grid).reach(), scan.distance), origin_of(scan)
    return [own] if origin is None else [(origin.reach, scan.distance + origin.height), own]


def measured_radius(scan: Scan) -> float:
    """The rings of a reconstructed scan reach far beyond it."""
    return min(scan.grid.radius, measured_grid(scan).radius)

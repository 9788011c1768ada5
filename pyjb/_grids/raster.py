"""The grid of samples that lie too far from their nodes to cluster, found from their order."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid
from pyjb._core.rect_grid import RectGrid
from pyjb._core.ring_grid import RingGrid
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import Placement
from pyjb._grids.ring_fit import roundest

_FEWEST = 5  # By choice: the lines, and the samples in each, that show an order.
# By choice, a sample may lie this far from its node: the lesser of the two.
_OF_WAVELENGTH, _OF_SPACING = 0.5, 0.9

# The rows of the samples, in the grid's shape.
_Candidate = tuple[Grid, Indices]


def place_in_order(points: Complexes, wavelength: float) -> Placement | None:
    """For a whole grid that was scanned line by line, in either direction or both by turns."""
    for rows in _line_by_line(points, _OF_WAVELENGTH * wavelength):
        for fit in (_rectangle, _rings):
            with suppress(InputError):
                grid, ordered = fit(points, rows)
                step = min(geometry(grid).limiting_steps())
                offsets = np.abs(points[ordered] - (grid.x + 1j * grid.y))
                if offsets.max() <= min(_OF_WAVELENGTH * wavelength, _OF_SPACING * step):
                    return Placement(grid, ordered.ravel(), np.arange(points.size), points.size)
    return None


def _line_by_line(points: Complexes, slack: float) -> Iterator[Indices]:
    """Arrangements in which each line has nearly one y or one radius."""
    for length in range(_FEWEST, points.size // _FEWEST + 1):
        if points.size % length:
            continue
        straight = np.arange(points.size).reshape(-1, length)
        serpentine = straight.copy()
        serpentine[1::2] = straight[1::2, ::-1]
        for rows in (straight, straight.T, serpentine, serpentine.T):
            ends = points[rows[[0, len(rows) // 2, -1]]]
            if min(np.ptp(each, axis=1).max() for each in (ends.imag, np.abs(ends))) <= 2 * slack:
                yield rows


def _line(values: Reals) -> tuple[float, float, float]:
    """The slope, the value at the middle, and that value's uncertainty."""
    lever = np.arange(values.size) - (values.size - 1) / 2
    slope, middle = float(np.sum(lever * values) / np.sum(lever**2)), float(values.mean())
    return slope, middle, 3 * float(np.std(values - slope * lever)) / math.sqrt(values.size)


def _rectangle(points: Complexes, rows: Indices) -> _Candidate:
    dx, x, doubt_x = _line(points.real[rows].mean(axis=0))
    dy, y, doubt_y = _line(points.imag[rows].mean(axis=1))
    ny, nx = rows.shape
    steps = roundest(abs(dx), 4 * doubt_x / nx), roundest(abs(dy), 4 * doubt_y / ny)
    grid = RectGrid(nx, ny, *steps, (roundest(x, doubt_x), roundest(y, doubt_y)))
    return grid, rows[:: 1 if dy > 0 else -1, :: 1 if dx > 0 else -1]


def _rings(points: Complexes, rows: Indices) -> _Candidate:
    if np.abs(points[rows[0]]).mean() < np.abs(points[rows[-1]]).mean():
        rows = rows[::-1]
    rings, arcs = len(rows) - 1, rows.shape[1]
    turn = np.exp(-2j * np.pi * np.arange(arcs) / arcs)
    if abs(np.sum(points[rows[0]] * turn)) < abs(np.sum(points[rows[0]] / turn)):
        rows = np.roll(rows[:, ::-1], 1, axis=1)
    # Each ring's node on arc 0, with the errors of all its samples averaged.
    first = np.mean(points[rows[:-1]] * turn, axis=1)
    if not np.abs(first).min() > 1e-9 * np.abs(points).max():
        raise InputError("the lines do not go round the axis")
    outward = np.arange(rings, 0, -1) / rings
    bend, start = np.polyfit(outward, np.unwrap(np.angle(first)), 1, w=np.abs(first))
    skew = min(abs(float(bend)), np.pi / 2)
    shape = outward * np.sinc(skew * outward / np.pi) / np.sinc(skew / np.pi)
    radius = float(np.sum(np.abs(first) * shape) / np.sum(shape**2))
    doubt = 3 * float(np.std(np.abs(first) - radius * shape)) / math.sqrt(rings)
    if doubt > radius / 10:
        raise InputError("the lines are not rings")
    radius = roundest(radius, 2 * doubt)
    start_deg = roundest(math.remainder(math.degrees(start), 360), math.degrees(7 * doubt / radius))
    if radius * skew <= 10 * doubt:
        return RingGrid(radius, rings, arcs, start_deg=start_deg), rows
    arm = radius / 2 / math.sin(skew)
    arm = max(roundest(arm, 8 * doubt * arm / (radius * math.tan(skew))), radius / 2)
    grid = RingGrid(radius, rings, arcs, arm, start_deg=start_deg, mirrored=bend > 0)
    return grid, np.roll(rows[:, ::-1], 1, axis=1) if grid.mirrored else rows

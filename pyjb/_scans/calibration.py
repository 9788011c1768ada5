"""A scanner's offsets: their values, their words, and where they put the probe."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.errors import InputError
from pyjb._core.frozen import brief
from pyjb._core.grid import Grid
from pyjb._core.ring_grid import RingGrid
from pyjb._core.units import check_size
from pyjb._grids.placement import Placement

OFFSETS = ("along", "across", "lag")
# What a scanner's lines are, and the axis of a field along which each runs.
LINES = {"arcs": 0, "rows": 1, "columns": 0}


@dataclass(frozen=True, repr=False)
class Calibration:
    """How far a scanner's probe was from the positions that it recorded, in metres.

    Parameters
    ----------
    lines : {"arcs", "rows", "columns"}
        What the probe runs along: the arcs or radii of a ring scan, or x or y of a rectangle.
    along : float
        On rings, outwards along the path.
    across : float
        On a bi-polar scanner, away from the arm's pivot. On a plane-polar one, towards rising φ.
    lag : float
        In the direction of travel, which turns round from each line to the next.
    arm : float, optional
        The arm's stated length, if it is a bi-polar scanner.
    uncertainty : mapping of float
        The ± of "along", "across" and "lag", as two standard deviations. One that the data
        cannot determine is infinite, and its value is zero.
    """

    lines: str
    along: float = 0.0
    across: float = 0.0
    lag: float = 0.0
    arm: float | None = None
    uncertainty: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.lines, str) or self.lines not in LINES:
            raise InputError(f"lines must be one of {', '.join(LINES)}, not {self.lines!r}")
        checks.set_fields(
            self, **{name: checks.finite(name, getattr(self, name)) for name in OFFSETS}
        )
        checks.set_fields(self, arm=None if self.arm is None else check_size("arm", self.arm))
        if self.lines != "arcs" and (self.along or self.across or self.arm):
            raise InputError("a rectangular scanner has only a lag")

    def __str__(self) -> str:
        return describe(self, OFFSETS if self.lines == "arcs" else ("lag",))

    def __repr__(self) -> str:
        return brief(self, str(self))


def describe(found: Calibration, names: tuple[str, ...]) -> str:
    """In the scanner's own terms."""
    return "; ".join(_describe_one(found, name) for name in names)


def _describe_one(found: Calibration, name: str) -> str:
    value, doubt = getattr(found, name), found.uncertainty.get(name, 0.0)
    lines = "radii" if found.lines == "arcs" and found.arm is None else found.lines
    what = {
        "along": "the arm's zero" if found.arm else "the rail's zero",
        "across": "the arm's length" if found.arm else "the rail's distance from the axis",
        "lag": f"the lag between alternate {lines}",
    }[name]
    if math.isinf(doubt):
        return f"{what} cannot be determined from these samples"
    length = length_text(value, doubt)
    if name == "along" and found.arm:
        angle = _with_doubt(*np.degrees(np.arctan2([value, doubt], found.arm + found.across)))
        return f"{what} is off by {angle} degrees ({length} along its arc)"
    return (
        f"{what} is {length}" if name == "lag" or "axis" in what else f"{what} is off by {length}"
    )


def length_text(metres: float, doubt: float = 0.0) -> str:
    scale, unit = (1, "m") if abs(metres) >= 0.1 else (1000, "mm")
    return f"{_with_doubt(scale * metres, scale * doubt)} {unit}"


def _with_doubt(value: float, doubt: float) -> str:
    if not doubt:
        return f"{value:z.3g}"
    decimals = min(max(-math.floor(math.log10(doubt)), 0), 6)
    return f"{value:z.{decimals}f} +- {doubt:.{decimals}f}"


class Travel(NamedTuple):
    order: Indices  # the lines, each beside the last, in the order of their measurement
    ways: Reals  # for each line: 1 if it ran towards rising indices, and -1 if not


def find_travel(grid: Grid, placement: Placement | None, lines: str) -> Travel:
    """Where the file's order does not show it, the first line is taken to run forwards."""
    axis = LINES[lines]
    count, first_way = grid.shape[1 - axis], 1.0
    order = np.arange(count)
    if placement is not None:
        nodes = placement.nodes[np.argsort(placement.rows, kind="stable")]
        line = nodes // grid.shape[1] if axis else nodes % grid.shape[1]
        along = np.divmod(nodes[:2], grid.shape[1])[axis]
        turns = line[np.diff(line, prepend=-1) != 0][:count]
        if turns.size == count and set(np.diff(turns) % count) in ({1}, {count - 1}):
            order, first_way = turns, float(np.sign(along[1] - along[0])) or 1.0
    ways = np.empty(count)
    ways[order] = first_way * (-1.0) ** np.arange(count)
    return Travel(order, ways)


def probe_shifts(found: Calibration, grid: Grid, travel: Travel) -> Complexes:
    """From each node to where the probe was, as x + iy."""
    lags = found.lag * travel.ways
    if not isinstance(grid, RingGrid):
        along_lines = lags[:, None] + 0j if found.lines == "rows" else 1j * lags
        return np.asarray(np.broadcast_to(along_lines, grid.shape), complex)
    # An arc's heading turns twice as fast as its place does. Ring 0 is the rim.
    side = -1 if grid.mirrored else 1
    outwards = np.exp(1j * (grid.angles - side * grid.skew[:, None]))
    across = 1j * found.across * (side if grid.arm else 1)
    return np.asarray((found.along - lags + across) * outwards)

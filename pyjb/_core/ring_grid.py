"""The quasi-radial grid of the paper's Fig. 1, and its plane-polar limit."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, advice
from pyjb._core.grid import MOST_ALONG_AN_AXIS, MOST_SAMPLES, Grid, require_grid
from pyjb._core.units import check_size

MOST_RINGS = 100_000  # By choice: over ten times what the widest scan needs.
_Angle = TypeVar("_Angle", float, Reals)


@dataclass(frozen=True)
class RingGrid(Grid):
    """Rings j = 0 (rim) .. G (centre), each sampled on L arcs: a bi-polar or plane-polar scan.

    Parameters
    ----------
    radius : float
        The scan's radius a, in any unit of length; in metres for a `Scan`.
    rings, arcs : int
        G, which leaves out the centre; and L, the number of samples on each ring.
    arm : float, optional
        The length ρ0 of the probe's arm, in the unit of the radius. None is plane-polar.
    start_deg : float
        The angle at which arc 0 leaves the centre. The paper's is zero.
    mirrored : bool
        Whether the arcs and the arm turn the other way from the paper's.

    Examples
    --------
    >>> grid = pyjb.RingGrid(radius=3.0, rings=36, arcs=64, arm=2.7)
    >>> grid.x.shape
    (37, 64)
    """

    radius: float
    rings: int
    arcs: int
    arm: float | None = None
    _: KW_ONLY
    start_deg: float = 0.0
    mirrored: bool = False

    _axes = "(rings + 1, arcs)"

    def __post_init__(self) -> None:
        checks.set_fields(
            self,
            radius=check_size("radius", self.radius),
            rings=checks.whole("rings", self.rings, 1, MOST_RINGS),
            arcs=checks.whole("arcs", self.arcs, 1, MOST_ALONG_AN_AXIS),
            arm=None if self.arm is None else check_size("arm", self.arm),
            start_deg=math.remainder(checks.finite("start_deg", self.start_deg), 360) + 0.0,
            mirrored=bool(self.mirrored),
        )
        checks.whole("the number of samples", math.prod(self.shape), 1, MOST_SAMPLES)
        if self.arm is not None and self.radius > 2 * self.arm:
            cause = f"an arm of {self.arm:g} cannot reach a radius of {self.radius:g}"
            raise InputError(f"{cause}: the radius must be at most twice the arm")

    @property
    def shape(self) -> tuple[int, int]:
        """(G + 1, L), the shape of a field."""
        return self.rings + 1, self.arcs

    @cached_property
    def skew(self) -> Reals:
        """s_j, in radians."""
        rim = 0.0 if self.arm is None else math.asin(self.radius / self.arm / 2)
        return checks.read_only(np.arange(self.rings, -1, -1) / self.rings * rim)

    @cached_property
    def radii(self) -> Reals:
        """r_j, in units of the radius."""
        if self.arm is None or self.skew[0] == 0:
            return checks.read_only(np.arange(self.rings, -1, -1) / self.rings)
        return checks.read_only(np.sin(self.skew) / (self.radius / self.arm / 2))

    @property
    def angles(self) -> Reals:
        """φ_jl, in radians."""
        own = 2 * np.pi * np.arange(self.arcs) / self.arcs - self.skew[:, None]
        return math.radians(self.start_deg) + sense(self) * own

    @cached_property
    def x(self) -> Reals:
        """Each node's x, of the grid's shape."""
        return checks.read_only(self.radius * self.radii[:, None] * np.cos(self.angles))

    @cached_property
    def y(self) -> Reals:
        """Each node's y, of the grid's shape."""
        return checks.read_only(self.radius * self.radii[:, None] * np.sin(self.angles))


def sense(grid: RingGrid) -> int:
    """1 if the arcs and the arm turn as the paper's do, and -1 if they are mirrored."""
    return -1 if grid.mirrored else 1


def own_phi(grid: RingGrid, phi_deg: _Angle) -> _Angle:
    """φ in the frame in which the grid is the paper's. The series is expanded in that frame."""
    if grid.mirrored:
        return grid.start_deg - phi_deg
    return phi_deg - grid.start_deg if grid.start_deg else phi_deg


def require_rings(grid: Grid) -> RingGrid:
    if not isinstance(grid, RingGrid):
        require_grid(grid)
        remedy = advice(python="pyjb.resample", command_line="--resample")
        cause = "the series and its options need a RingGrid"
        raise InputError(f"{cause}: move a rectangular scan onto one with {remedy}")
    return grid

"""The quasi-radial grid of the paper's Fig. 1, its plane-polar limit, and the rectangle."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError

MOST_RINGS = 100_000
MOST_ARCS = 1_000_000
MOST_SAMPLES = 100_000_000
_Angle = TypeVar("_Angle", float, Reals)


@dataclass(frozen=True)
class RingGrid:
    """Rings j = 0 (rim) .. G (centre), each sampled on L arcs.

    `radius` is a, `rings` is G and `arcs` is L. `arm` is the length ρ0 of the probe's arm, in the
    unit of the radius; None is plane-polar.

    A scanner may differ from the paper's: `start_deg` is the angle at which its arc 0 leaves the
    centre, and a `mirrored` one has its arcs and its arm turn the other way.
    """

    radius: float
    rings: int
    arcs: int
    arm: float | None = None
    _: KW_ONLY
    start_deg: float = 0.0
    mirrored: bool = False

    def __post_init__(self) -> None:
        checks.set_fields(
            self,
            radius=checks.positive("radius", self.radius),
            rings=checks.whole("rings", self.rings, 1, MOST_RINGS),
            arcs=checks.whole("arcs", self.arcs, 1, MOST_ARCS),
            arm=None if self.arm is None else checks.positive("arm", self.arm),
            start_deg=math.remainder(checks.finite("start_deg", self.start_deg), 360) + 0.0,
            mirrored=bool(self.mirrored),
        )
        checks.whole("the number of samples", math.prod(self.shape), 1, MOST_SAMPLES)
        if self.arm is not None and self.radius > 2 * self.arm:
            raise InputError(
                f"an arm of {self.arm:g} cannot reach a radius of {self.radius:g}: "
                "the radius must be at most twice the arm"
            )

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
        return math.radians(self.start_deg) + sense_of(self) * own

    @cached_property
    def x(self) -> Reals:
        return checks.read_only(self.radius * self.radii[:, None] * np.cos(self.angles))

    @cached_property
    def y(self) -> Reals:
        return checks.read_only(self.radius * self.radii[:, None] * np.sin(self.angles))


@dataclass(frozen=True)
class RectGrid:
    """`nx` by `ny` points, `dx` and `dy` apart, about `centre`. A field's rows run along x."""

    nx: int
    ny: int
    dx: float
    dy: float
    centre: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        centre = checks.pair("centre", self.centre, "(x, y)")
        checks.set_fields(
            self,
            nx=checks.whole("nx", self.nx, 2, MOST_ARCS),
            ny=checks.whole("ny", self.ny, 2, MOST_ARCS),
            dx=checks.positive("dx", self.dx),
            dy=checks.positive("dy", self.dy),
            centre=tuple(checks.finite("centre", part) + 0.0 for part in centre),
        )
        checks.whole("the number of samples", self.nx * self.ny, 1, MOST_SAMPLES)

    @property
    def shape(self) -> tuple[int, int]:
        """(ny, nx), the shape of a field."""
        return self.ny, self.nx

    @property
    def radius(self) -> float:
        """a: the distance from the origin to the farthest corner."""
        x, y = self.centre
        return math.hypot(
            abs(x) + self.dx * (self.nx - 1) / 2, abs(y) + self.dy * (self.ny - 1) / 2
        )

    @property
    def x(self) -> Reals:
        along = self.centre[0] + self.dx * (np.arange(self.nx) - (self.nx - 1) / 2)
        return np.broadcast_to(along, self.shape)

    @property
    def y(self) -> Reals:
        along = self.centre[1] + self.dy * (np.arange(self.ny) - (self.ny - 1) / 2)
        return np.broadcast_to(along[:, None], self.shape)


Grid = RingGrid | RectGrid


def require_grid(grid: object) -> None:
    if not isinstance(grid, (RingGrid, RectGrid)):
        raise InputError(f"grid must be a RingGrid or a RectGrid, not {type(grid).__name__}")


def ring_grid(grid: object) -> RingGrid:
    if isinstance(grid, RingGrid):
        return grid
    require_grid(grid)
    raise InputError(
        "the series and its options need a RingGrid: resample a rectangular scan (--resample)"
    )


def describe_grid(grid: Grid) -> str:
    """In words, for a grid in metres."""
    if isinstance(grid, RectGrid):
        centre = ", centre ({:.15g}, {:.15g}) m".format(*grid.centre) * any(grid.centre)
        return (
            f"rectangular, {grid.nx} x {grid.ny}, steps {grid.dx:.15g} x {grid.dy:.15g} m{centre}"
        )
    kind = "plane-polar" if grid.arm is None else f"quasi-radial with arm {grid.arm:.15g} m"
    turned = f", from {grid.start_deg:.15g} degrees" * bool(grid.start_deg)
    sizes = f"radius {grid.radius:.15g} m, G {grid.rings}, L {grid.arcs}"
    return f"{kind}, {sizes}{turned}{', mirrored' * grid.mirrored}"


def sense_of(grid: RingGrid) -> int:
    return -1 if grid.mirrored else 1


def own_phi(grid: RingGrid, phi_deg: _Angle) -> _Angle:
    """φ in the frame in which the grid is the paper's. The series is expanded in that frame."""
    if grid.mirrored:
        return grid.start_deg - phi_deg
    return phi_deg - grid.start_deg if grid.start_deg else phi_deg


def ring_step(grid: RingGrid) -> float:
    """The probe's step along its arc."""
    return grid.radius / grid.rings / float(np.sinc(grid.skew[0] / np.pi))


def ring_coordinate(grid: RingGrid, radii: Reals) -> Reals:
    """The fractional j at which r_j would be each of `radii`."""
    if grid.arm is None or grid.skew[0] == 0:
        return grid.rings * (1 - radii)
    skew = np.arcsin(np.minimum(radii * (grid.radius / grid.arm / 2), 1))
    return grid.rings * (1 - skew / float(grid.skew[0]))


def field_on(grid: Grid, field: ArrayLike, name: str = "field") -> Complexes:
    """A field, or a stack of them, checked for its shape but not for its values."""
    values = checks.complex_array(name, field)
    if values.shape[-2:] != grid.shape:
        raise InputError(
            f"{name} has the shape {values.shape}, but the grid needs "
            f"{'(ny, nx)' if isinstance(grid, RectGrid) else '(rings + 1, arcs)'} = {grid.shape}"
        )
    return values


def ring_power(field: Complexes) -> Reals:
    """The sum of |E|² round each ring. It refuses a field for which that is not finite."""
    checks.require_finite("field", field)
    with np.errstate(over="ignore"):
        power: Reals = np.sum(field.real**2 + field.imag**2, axis=-1)
    if not np.isfinite(power).all():
        raise InputError("field holds values too large to square")
    return power

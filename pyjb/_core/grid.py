"""The quasi-radial grid of the paper's Fig. 1, and its plane-polar limit."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError

MOST_RINGS = 100_000
MOST_ARCS = 1_000_000
MOST_SAMPLES = 100_000_000


@dataclass(frozen=True)
class RingGrid:
    """Rings j = 0 (rim) .. G (centre), each sampled on L arcs.

    `radius` is a, `rings` is G and `arcs` is L. `arm` is the length ρ0 of the probe's arm, in the
    unit of the radius; None is plane-polar.
    """

    radius: float
    rings: int
    arcs: int
    arm: float | None = None

    def __post_init__(self) -> None:
        checks.set_fields(
            self,
            radius=checks.positive("radius", self.radius),
            rings=checks.whole("rings", self.rings, 1, MOST_RINGS),
            arcs=checks.whole("arcs", self.arcs, 1, MOST_ARCS),
            arm=None if self.arm is None else checks.positive("arm", self.arm),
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
        return 2 * np.pi * np.arange(self.arcs) / self.arcs - self.skew[:, None]

    @cached_property
    def x(self) -> Reals:
        return checks.read_only(self.radius * self.radii[:, None] * np.cos(self.angles))

    @cached_property
    def y(self) -> Reals:
        return checks.read_only(self.radius * self.radii[:, None] * np.sin(self.angles))


def require_grid(grid: object) -> None:
    if not isinstance(grid, RingGrid):
        raise InputError(f"grid must be a RingGrid, not {type(grid).__name__}")


def describe_grid(grid: RingGrid) -> str:
    """In words, for a grid in metres."""
    kind = "plane-polar" if grid.arm is None else f"quasi-radial with arm {grid.arm:.15g} m"
    return f"{kind}, radius {grid.radius:.15g} m, G {grid.rings}, L {grid.arcs}"


def ring_coordinate(grid: RingGrid, radii: Reals) -> Reals:
    """The fractional j at which r_j would be each of `radii`."""
    if grid.arm is None or grid.skew[0] == 0:
        return grid.rings * (1 - radii)
    skew = np.arcsin(np.minimum(radii * (grid.radius / grid.arm / 2), 1))
    return grid.rings * (1 - skew / float(grid.skew[0]))


def field_on(grid: RingGrid, field: ArrayLike, name: str = "field") -> Complexes:
    """A field, or a stack of them, checked for its shape but not for its values."""
    values = checks.complex_array(name, field)
    if values.shape[-2:] != grid.shape:
        raise InputError(
            f"{name} has the shape {values.shape}, but the grid needs "
            f"(rings + 1, arcs) = {grid.shape}"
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

"""The planar rectangular grid."""

import math
from dataclasses import dataclass

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.grid import MOST_ALONG_AN_AXIS, MOST_SAMPLES, Grid
from pyjb._core.units import check_length, check_size


@dataclass(frozen=True)
class RectGrid(Grid):
    """The nodes of a planar rectangular scan. A field's rows run along x.

    Parameters
    ----------
    nx, ny : int
        The number of nodes along x and along y.
    dx, dy : float
        Their steps, in any unit of length; in metres for a `Scan`.
    centre : (float, float)
        The x and y of the grid's middle.
    """

    nx: int
    ny: int
    dx: float
    dy: float
    centre: tuple[float, float] = (0.0, 0.0)

    _axes = "(ny, nx)"

    def __post_init__(self) -> None:
        centre = checks.pair("centre", self.centre, "(x, y)")
        checks.set_fields(
            self,
            nx=checks.whole("nx", self.nx, 2, MOST_ALONG_AN_AXIS),
            ny=checks.whole("ny", self.ny, 2, MOST_ALONG_AN_AXIS),
            dx=check_size("dx", self.dx),
            dy=check_size("dy", self.dy),
            centre=tuple(check_length("centre", part) + 0.0 for part in centre),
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
        half_width, half_height = self.dx * (self.nx - 1) / 2, self.dy * (self.ny - 1) / 2
        return math.hypot(abs(x) + half_width, abs(y) + half_height)

    @property
    def x(self) -> Reals:
        """Each node's x, of the grid's shape."""
        along = self.centre[0] + self.dx * (np.arange(self.nx) - (self.nx - 1) / 2)
        return np.broadcast_to(along, self.shape)

    @property
    def y(self) -> Reals:
        """Each node's y, of the grid's shape."""
        along = self.centre[1] + self.dy * (np.arange(self.ny) - (self.ny - 1) / 2)
        return np.broadcast_to(along[:, None], self.shape)

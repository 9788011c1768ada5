"""What is computed on each kind of grid. The rest of pyjb does not tell the kinds apart."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import singledispatch
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.directions import Directions
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid
from pyjb._core.hemisphere import Hemisphere
from pyjb._core.region import Region
from pyjb._core.settings import Settings
from pyjb._core.terms import Terms

# f, and a call that gives the series' terms, if there were any.
Transformed = tuple[Complexes, Callable[[], "Terms | None"]]
Evaluator = Callable[[ArrayLike, ArrayLike], Transformed]  # of θ and φ in degrees
# From an axis's step and its count of samples, to the share of each alias that reaches the scan.
Survival = Callable[[float, int], Reals]


class Geometry(ABC):
    """The methods that pyjb needs of a grid, kept out of the public class that holds its sizes."""

    index_names: ClassVar[tuple[str, str]]  # of a node's two indices, for messages

    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    @abstractmethod
    def describe(self) -> str:
        """In words, for a grid in metres."""

    @abstractmethod
    def transform(
        self, fields: Complexes, wavelength: float, settings: Settings, directions: Directions
    ) -> Transformed:
        """The paper's f of a field, or of a stack of them."""

    def plan(
        self, wavelength: float, settings: Settings, directions: Directions
    ) -> Callable[[Complexes], Transformed]:
        """The transform of any field, with what does not depend on the field done now."""
        return lambda fields: self.transform(fields, wavelength, settings, directions)

    def prepare(self, fields: Complexes, wavelength: float, settings: Settings) -> Evaluator | None:
        """The transform, with any work that serves every direction done once. None if none does."""
        return None

    @abstractmethod
    def hemisphere(self, wavelength: float, settings: Settings) -> Hemisphere:
        """How fine a mesh of directions resolves the pattern's power."""

    @abstractmethod
    def reach(self) -> float:
        """From the axis to the nearest part of the boundary; negative if the axis is outside."""

    @abstractmethod
    def edge_depths(self) -> Indices:
        """Each node's steps from the boundary, in a shape that broadcasts to the grid's."""

    @abstractmethod
    def spacings(self) -> dict[str, float]:
        """The widest step along each of the two axes, by the name of what it separates."""

    def limiting_steps(self) -> tuple[float, float]:
        """Along x and along y: those that limit the directions which the grid resolves."""
        first, second = self.spacings().values()
        return first, second

    @abstractmethod
    def alias_free(self, wavelength: float) -> Region:
        """The directions that it tells apart, for a beam at boresight."""

    @abstractmethod
    def sampling_tails(
        self, fields: Complexes, survival: Survival, threads: int | None
    ) -> Iterator[Complexes]:
        """For each axis, a field that stands for the detail that is too fine for it."""

    @abstractmethod
    def cell_corners(self) -> tuple[Reals, Reals]:
        """x and y, for drawing each node's cell."""

    def node_areas(self) -> Reals:
        """Roughly the area that each node stands for, in a shape that broadcasts to the grid's."""
        (x_0, x_1), (y_0, y_1) = np.gradient(self.grid.x), np.gradient(self.grid.y)
        return np.asarray(np.abs(x_0 * y_1 - x_1 * y_0))

    def rough_rule(self) -> str:
        """The radial rule that best finds a beam on a grid that may be too coarse."""
        return "accurate"

    def wraps(self) -> bool:
        """Whether the last column of nodes lies beside the first."""
        return False

    def first_shared_node(self) -> int:
        """From this flat index on, the nodes are all one point."""
        return math.prod(self.grid.shape)

    def fill_shared_node(self, field: Complexes) -> complex:
        """The field at that point, from the flat values of all the other nodes."""
        raise NotImplementedError

    def scanner_coordinates(self) -> tuple[dict[str, Reals], dict[str, str]]:
        """The columns that locate the nodes for a scanner, and the notes that those need."""
        return {"x_m": self.grid.x, "y_m": self.grid.y}, {}

    def sample_orders(self) -> dict[str, Indices]:
        """For a file with no positions: each node's row, by the name of the file's order."""
        return {}

    def doubt_order(self, field: Complexes) -> str | None:
        """The order in which these flat samples seem to be, if that is plainly not the default."""
        return None

    def interpolate(self, field: Complexes, x: Reals, y: Reals) -> Complexes:
        """The field between the nodes."""
        raise InputError("only a rectangular scan can be resampled")

    def probe_angles(self, nodes: Indices, bearings: Reals | None, is_stated: bool) -> Reals:
        """How a probe that is not counter-rotated faces at these nodes, in radians, or NaN."""
        raise InputError("the probe turns only on a ring scan")


@singledispatch
def geometry(grid: Grid) -> Geometry:
    """Each kind of grid registers its subclass of Geometry with this function."""
    raise InputError(f"grid must be a RingGrid or a RectGrid, not {type(grid).__name__}")

"""Which node of a grid each sample belongs to, and what is wrong if it has none."""

from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Indices, Mask, Reals
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry

# By choice, a sample may lie this far from its node: the lesser of the two.
_OF_WAVELENGTH = 1 / 20
_OF_SPACING = 1 / 5
# So few positions off a good grid are more likely mistyped than measured.
FEW_STRAYS = 3


class Placement(NamedTuple):
    """The sample rows[i] lies at the flat index nodes[i]. A node may have several."""

    grid: Grid
    rows: Indices
    nodes: Indices
    blurred: int  # from this node on, neighbours lie closer than the positions are rounded
    is_stated: bool = False  # by the file or its user, and not found from positions

    def among(self, kept: Mask) -> "Placement":
        """For some of the samples."""
        here = kept[self.rows]
        return self if here.all() else self._replace(rows=self.rows[here], nodes=self.nodes[here])


class PositionError(InputError):
    """`row` is the sample at fault, if one is. `is_sure` says that the kind of grid is right."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.row = row
        self.is_sure = False
        self.strays: Indices = np.empty(0, np.intp)  # the rows that are off the grid
        self.placement: Placement | None = None  # if all that is wrong is that nodes are missing


def node_tolerance(wavelength: float, spacing: float) -> float:
    return min(_OF_WAVELENGTH * wavelength, _OF_SPACING * spacing)


def require_near(grid: Grid, points: Complexes, offset: Reals, tolerance: float) -> None:
    if (strays := int(np.count_nonzero(offset > tolerance))) == 0:
        return
    worst = int(offset.argmax())
    several = f"{strays} of the {points.size} positions are off the grid that fits best"
    cause = "this position is off the grid" if strays == 1 else several
    place = f"({points[worst].real:.7g}, {points[worst].imag:.7g}) m"
    apart = f"{offset[worst]:.3g} m from the nearest node, and {tolerance:.3g} m is allowed"
    error = PositionError(f"{cause} ({geometry(grid).describe()}): {place} lies {apart}", worst)
    error.strays = np.flatnonzero(offset > tolerance)
    raise error


def missing_node(placement: Placement, node: int, count: int) -> PositionError:
    grid = placement.grid
    axes, others = geometry(grid).index_names, f", one of {count}" if count > 1 else ""
    first, second = divmod(node, grid.shape[1])
    place = f"({grid.x[first, second]:.7g}, {grid.y[first, second]:.7g}) m"
    node_name = f"the node at {place}, on {axes[0]} {first} and {axes[1]} {second}"
    cause = f"{node_name}, is missing{others}; the grid is {geometry(grid).describe()}"
    error = PositionError(cause)
    error.placement = placement
    return error


def place_in_rows(grid: Grid, rows: Indices) -> Placement:
    """A whole grid that is stated, with the row of each node."""
    return Placement(grid, rows, np.arange(rows.size), rows.size, is_stated=True)


def node_points(placement: Placement, count: int) -> Complexes:
    """The x + iy of the node of each of that many samples."""
    grid, rows, nodes = placement[:3]
    points = np.zeros(count, complex)
    points[rows] = grid.x.flat[nodes] + 1j * grid.y.flat[nodes]
    return points

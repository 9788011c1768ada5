"""What every kind of grid has: its nodes, and a field on them."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._core.frozen import Frozen

# Limits by choice, which turn a mistyped size into an error and not a full memory.
MOST_ALONG_AN_AXIS = 1_000_000
MOST_SAMPLES = 100_000_000


class Grid(Frozen):
    """A kind of grid is a frozen dataclass, whose fields are its stored form."""

    _axes: ClassVar[str]  # the shape, in the names of the fields

    if TYPE_CHECKING:
        # Only for the type checker: a real property here would clash with a subclass's field.
        @property
        def radius(self) -> float: ...
        @property
        def shape(self) -> tuple[int, int]: ...
        @property
        def x(self) -> Reals: ...
        @property
        def y(self) -> Reals: ...


def require_grid(grid: object) -> None:
    if not isinstance(grid, Grid):
        raise InputError(f"grid must be a RingGrid or a RectGrid, not {type(grid).__name__}")


def check_field(grid: Grid, field: ArrayLike, name: str = "field") -> Complexes:
    """A field, or a stack of them, checked for its shape but not for its values."""
    values = checks.complex_array(name, field)
    if values.shape[-2:] != grid.shape:
        needed = f"{grid._axes} = {grid.shape}"
        raise InputError(f"{name} has the shape {values.shape}, but the grid needs {needed}")
    return values


def ring_power(field: Complexes) -> Reals:
    """The sum of |E|² round each ring. It refuses a field for which that is not finite."""
    parts = np.ascontiguousarray(field).view(float)
    with np.errstate(over="ignore", invalid="ignore"):
        power: Reals = np.einsum("...i,...i", parts, parts)
    if not np.isfinite(power).all():
        checks.require_finite("field", field)
        raise InputError("field holds values too large to square")
    return power

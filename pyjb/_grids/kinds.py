"""The table of the kinds of grid, by which one is found from positions or from its stored form."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid
from pyjb._core.rect_grid import RectGrid
from pyjb._core.ring_grid import RingGrid
from pyjb._grids import rectangular, rings
from pyjb._grids.placement import FEW_STRAYS, Placement, PositionError
from pyjb._grids.raster import place_in_order
from pyjb._grids.rectangular_fit import place_on_rectangle
from pyjb._grids.ring_nodes import place_on_rings

# Each class, with the function that fits one to positions, in the order in which they are tried.
KINDS: dict[type[Grid], Callable[[Complexes, float], Placement]] = {
    RectGrid: place_on_rectangle,
    RingGrid: place_on_rings,
}
SAMPLE_ORDERS = (*rings.ORDERS, *rectangular.ORDERS)
_FARTHEST_METRES = 1e12  # Beyond any scanner, and still safe to square.


def place_on_any_grid(points: Complexes, wavelength: float) -> Placement:
    """`points` are x + iy, in metres."""
    if (far := ~(np.abs(points) <= _FARTHEST_METRES)).any():
        raise PositionError("this position is too far from the origin", int(far.argmax()))
    faults = []
    for place in KINDS.values():
        try:
            return place(points, wavelength)
        except PositionError as error:
            faults.append(error)
    is_found = any(each.placement or 0 < each.strays.size <= FEW_STRAYS for each in faults)
    if not is_found and (placement := place_in_order(points, wavelength)):
        return placement
    raise next((error for error in faults if error.is_sure), faults[-1])


def restore_grid(stored: Mapping[str, Any]) -> Grid:
    """The names of its fields tell its kind."""
    for kind in KINDS:
        if set(stored) == {field.name for field in fields(kind)}:  # type: ignore[arg-type]
            return kind(**stored)
    raise InputError(f"no kind of grid has the sizes {', '.join(stored):.200}")

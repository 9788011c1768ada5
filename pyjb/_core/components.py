"""A field's two components: their size, and their turning from one pair of axes to another."""

from collections.abc import Iterable
from typing import cast

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import unit_circle


def magnitude(components: Iterable[Complexes] | Iterable[Reals]) -> Reals:
    """Their root sum square. Like np.hypot it cannot overflow, but it is several times faster."""
    first, *others = components
    total = np.asarray(np.abs(first))
    for component in others:
        pair = np.empty(total.shape, complex)
        pair.real = total
        np.abs(component, out=pair.imag)
        np.abs(pair, out=total)
    return total


def on_turned_axes(
    x: Complexes | complex, y: Complexes | complex, angle_deg: Reals
) -> tuple[Complexes, Complexes]:
    """Along and across that direction. With φ, it gives E_θ and E_φ from Ludwig-3 components."""
    turn = unit_circle(angle_deg)
    along, across = x * turn.real + y * turn.imag, y * turn.real - x * turn.imag
    return cast(Complexes, along), cast(Complexes, across)

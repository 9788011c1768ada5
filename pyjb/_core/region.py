"""The directions that a grid tells apart from their aliases."""

import math
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals

_SLACK = 1e-9  # For rounding, so that a direction on the boundary is inside.


class Region(NamedTuple):
    """In direction cosines: within `half_u` and `half_v` of its centre, and within `radius`."""

    centre: complex = 0j
    half_u: float = math.inf
    half_v: float = math.inf
    radius: float = math.inf

    @property
    def cone(self) -> float:
        """The sine of the widest cone about boresight that it holds."""
        u, v = abs(self.centre.real), abs(self.centre.imag)
        return max(0.0, min(self.half_u - u, self.half_v - v, self.radius - abs(self.centre), 1))

    @property
    def is_whole(self) -> bool:
        return self.cone >= 1 - _SLACK

    @property
    def is_cone(self) -> bool:
        return self.is_whole or (not self.centre and self.radius <= min(self.half_u, self.half_v))

    def aliased(self, sines: Complexes) -> tuple[Mask, Mask]:
        """For the grid's first axis and for its second, the u + iv that lie outside."""
        offset = (sines - self.centre) / (1 + _SLACK)
        first = (np.abs(offset.real) > self.half_u) | (np.abs(offset) > self.radius)
        return first, np.abs(offset.imag) > self.half_v

    def holds(self, sines: Complexes) -> Mask:
        first, second = self.aliased(sines)
        return np.asarray(~(first | second) & (np.abs(sines) <= 1 + _SLACK))

    def extent(self, headings: Complexes) -> Reals:
        """From the centre to the boundary or the horizon, along each unit vector."""
        along = (headings * self.centre.conjugate()).real
        horizon = np.sqrt(np.maximum(along**2 + 1 - abs(self.centre) ** 2, 0)) - along
        u, v = (np.maximum(np.abs(each), 1e-300) for each in (headings.real, headings.imag))
        side = np.minimum(min(self.half_u, 2) / u, min(self.half_v, 2) / v)
        return np.asarray(np.minimum(np.minimum(horizon, side), self.radius))

    def overlap(self, other: "Region") -> "Region":
        """The narrower keeps its centre."""
        if self.is_whole or other.is_whole:
            return other if self.is_whole else self
        return Region(other.centre, *map(min, self[1:], other[1:]))

    def describe(self) -> str:
        def degrees(sine: float) -> str:
            return f"{math.degrees(math.asin(min(sine, 1))):.1f} degrees"

        if self.is_cone:
            return f"to {degrees(self.cone)} from boresight"
        u, v = self.centre.real, self.centre.imag
        if math.isfinite(self.radius):
            return f"within {self.radius:.3f} of the direction u = {u:z.3f}, v = {v:z.3f}"
        if self.centre:
            return f"for u = {u:z.3f} ± {self.half_u:.3f} and v = {v:z.3f} ± {self.half_v:.3f}"
        angles = f"to {degrees(self.half_u)} towards x and {degrees(self.half_v)} towards y"
        return f"{angles} (|u| <= {min(self.half_u, 1):.3f}, |v| <= {min(self.half_v, 1):.3f})"

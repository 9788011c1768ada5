"""The scans and directions that are timed. Lengths are in wavelengths."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

import pyjb

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

TOL = 1e-6
CUT_PHI_DEG = 30.0
MAP_REACH = 100  # in kaT


@dataclass(frozen=True)
class Case:
    name: str
    rings: int
    arcs: int
    radius: float
    kind: Literal["cut", "map", "hemisphere"]
    points: int  # along the cut, along a side of the map, or in θ
    azimuths: int = 1
    widest_deg: float = 2.5  # of a cut
    fields: int = 1

    def __str__(self) -> str:
        directions = {
            "cut": f"{self.points} θ to ±{self.widest_deg:g}°",
            "map": f"{self.points} × {self.points} (u, v)",
            "hemisphere": f"{self.points} θ × {self.azimuths} φ",
        }
        return f"{self.name}: {self.rings} × {self.arcs}, {self.radius:g}λ, {directions[self.kind]}"

    @cached_property
    def grid(self) -> pyjb.RingGrid:
        return pyjb.RingGrid(self.radius, self.rings, self.arcs, arm=self.radius)

    @cached_property
    def field(self) -> Complexes:
        """A tapered aperture, with white noise at -40 dB so that no harmonic is negligible."""
        shape = self.grid.shape if self.fields == 1 else (self.fields, *self.grid.shape)
        field = np.random.default_rng(1986).standard_normal((*shape, 2)).view(complex)[..., 0]
        field *= 0.01 / np.sqrt(2)
        field += 0.3 + 0.7 * (1 - self.grid.radii[:, None] ** 2) ** 2
        return field

    @property
    def map_step(self) -> float:
        """In u and in v."""
        return MAP_REACH / (2 * np.pi * self.radius) / (self.points // 2)

    @cached_property
    def directions(self) -> tuple[Reals, Reals | float]:
        """θ and φ in degrees, as pyjb is given them."""
        if self.kind == "cut":
            return np.linspace(-self.widest_deg, self.widest_deg, self.points), CUT_PHI_DEG
        if self.kind == "map":
            side = self.map_step * (np.arange(self.points) - self.points // 2)
            u, v = np.meshgrid(side, side, indexing="ij")
            return np.degrees(np.arcsin(np.hypot(u, v))), np.degrees(np.arctan2(v, u))
        phi = np.linspace(0, 360, self.azimuths, endpoint=False)
        return np.linspace(0, 90, self.points)[:, None], phi

    def transform(self, threads: int, rule: str = "accurate") -> Callable[[], Complexes]:
        """One whole call of pyjb, ready to be timed."""
        job = (self.grid, self.field, 1.0, *self.directions)
        return partial(pyjb.transform, *job, rule=rule, tol=TOL, backend="fortran", threads=threads)


A = Case("A", 64, 125, 60, "cut", 100)
B = Case("B", 500, 2000, 250, "map", 201)
C = Case("C", 128, 768, 60, "hemisphere", 361, 720)
D = Case("D", 420, 2560, 200, "hemisphere", 901, 1440)
E = replace(D, name="E", kind="cut", points=1801, azimuths=1, widest_deg=90)

MAIN = (A, B, C, D, E)
STACKS = tuple(replace(case, fields=16) for case in (A, B, C))
# Other smooth sizes, and primes, which suit no FFT.
NEARBY = (
    replace(A, rings=66, arcs=126),
    replace(A, rings=67, arcs=127, radius=57),
    replace(B, rings=490, arcs=2025),
    replace(C, rings=130, arcs=784),
    replace(C, rings=135, arcs=811, radius=63, points=381, azimuths=761),
    replace(D, rings=410, arcs=2500),
    replace(E, rings=410, arcs=2500),
)
# Ten times the samples, at the same spacing and with the same number of directions.
LARGE = (
    replace(B, name="10 B", rings=1581, arcs=6325, radius=790),
    replace(C, name="10 C", rings=405, arcs=2430, radius=190),
)
# Where the series' cost, which grows as (kaT)³, catches up with it.
LIMITS = (replace(C, name="70 C", rings=1060, arcs=6400, radius=500),)

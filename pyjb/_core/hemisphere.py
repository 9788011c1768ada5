"""A mesh of directions in front of the scan, on which a pattern's power is summed and searched."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.errors import CHECK_UNITS, InputError
from pyjb._core.region import Region

Power = Callable[[Reals, Reals], Reals]  # of θ and φ in degrees

MOST_SURVEYED = 1500  # In wavelengths of radius, by choice: about 1e8 directions.
_DIRECTIONS_AT_ONCE = 2**20  # 16 MB for each array.
# By choice: beyond what ka needs, so that a small antenna's power converges too.
_SPARE_ROWS, _SPARE_COLUMNS = 24, 40
_FEW_ROWS = 500


class Hemisphere(NamedTuple):
    ka: float
    harmonics: float  # the most that the field has round a cone
    region: Region = Region()

    @property
    def step(self) -> float:
        """In direction cosines: no direction is farther than this from a node of its mesh."""
        return min(2.5 / self.ka, 0.1)


class Patch(NamedTuple):
    """Its rows go round the region's centre. It shares a row of no weight with each neighbour."""

    theta_deg: Reals
    phi_deg: Reals
    weights: Reals  # solid angles; all three broadcast together

    def sines(self, rows: np.ndarray, columns: np.ndarray) -> Complexes:
        theta, phi = np.broadcast_arrays(self.theta_deg, self.phi_deg)
        return to_sines(theta[rows, columns], phi[rows, columns])


def cover(mesh: Hemisphere) -> list[Patch]:
    """As few directions as give the total power over the region."""
    ka, harmonics, region = mesh
    widest = region.cone if region.is_cone else region.extent(_headings(64)).max()
    if ka * min(harmonics, ka * widest) * widest > (2 * math.pi * MOST_SURVEYED) ** 2:
        limit = f"a radius of {MOST_SURVEYED} wavelengths"
        raise InputError(f"a search of the whole hemisphere is limited to {limit}: {CHECK_UNITS}")
    nodes, weights = _gauss_legendre(int(0.8 * ka * widest) + _SPARE_ROWS)
    # Rows are spaced in angle, so in (u, v) they crowd towards the region's boundary.
    last = math.asin(widest) if region.is_cone else math.pi / 2
    angles, weights = last * (nodes + 1) / 2, weights * last / 2
    count = int(nodes.size * 2 * min(harmonics, ka * widest)) // _DIRECTIONS_AT_ONCE + 1
    patches = []
    for own in np.array_split(np.arange(nodes.size), count):
        rows = np.arange(max(own[0] - 1, 0), min(own[-1] + 2, nodes.size))
        angle, weight = angles[rows, None], (weights[rows] * np.isin(rows, own))[:, None]
        reach = ka * math.sin(angle.max()) * (1 if region.is_cone else widest)
        columns = 8 * math.ceil((2 * min(1.5 * harmonics, reach) + _SPARE_COLUMNS) / 8)
        build = _cones if region.is_cone else _rays
        patches.append(build(region, angle, weight * 2 * math.pi / columns, columns))
    return patches


def _gauss_legendre(count: int) -> tuple[Reals, Reals]:
    """SciPy takes longer to import than NumPy does to find a few hundred."""
    if count <= _FEW_ROWS:
        return np.polynomial.legendre.leggauss(count)
    from scipy.special import roots_legendre

    nodes, weights = roots_legendre(count)
    return nodes, weights


def _headings(count: int) -> Complexes:
    return np.exp(2j * np.pi * np.arange(count) / count)


def _cones(region: Region, theta: Reals, weights: Reals, columns: int) -> Patch:
    return Patch(np.degrees(theta), np.arange(columns) * 360 / columns, weights * np.sin(theta))


def _rays(region: Region, angle: Reals, weights: Reals, columns: int) -> Patch:
    headings = _headings(columns)
    extent = region.extent(headings)
    sines = region.centre + np.sin(angle) * extent * headings
    upward = np.sqrt(np.maximum(1 - np.abs(sines) ** 2, 1e-30))
    return Patch(*from_sines(sines), weights * extent**2 * np.sin(angle) * np.cos(angle) / upward)


def total_power(patches: Iterable[Patch], levels: Iterable[Reals]) -> float:
    pairs = zip(patches, levels, strict=True)
    return sum(float(np.sum(patch.weights * level)) for patch, level in pairs)


def isotropic_field(total: float) -> float:
    return math.sqrt(total / (4 * math.pi))

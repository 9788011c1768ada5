"""The two methods that the paper measures itself against. Lengths are in wavelengths."""

from collections.abc import Callable

import numpy as np
import scipy.fft
from scipy.ndimage import map_coordinates

import pyjb
from benchmarks.cases import Complexes, Reals


def paper_weights(grid: pyjb.RingGrid) -> Reals:
    """Of each sample on each ring."""
    r = grid.radii
    return np.r_[0, r[1:-1] * (r[1:-1] - r[2:]), 0] * 2 * np.pi / grid.arcs


def along_cut(grid: pyjb.RingGrid, phi_deg: float) -> Reals:
    """k times each sample's position, projected onto the cut."""
    phi = np.radians(phi_deg)
    return 2 * np.pi * (grid.x * np.cos(phi) + grid.y * np.sin(phi)).ravel()


def direct_sum(
    grid: pyjb.RingGrid, field: Complexes, theta_deg: Reals, phi_deg: float
) -> Callable[[], Complexes]:
    along, sine = along_cut(grid, phi_deg), np.sin(np.radians(theta_deg))
    strengths = (field * paper_weights(grid)[:, None]).ravel()
    return lambda: np.einsum("ds,s->d", np.exp(1j * np.outer(sine, along)), strengths)


def interpolate_and_fft(
    grid: pyjb.RingGrid,
    field: Complexes,
    theta_deg: Reals,
    phi_deg: float,
    side: int = 128,
    order: int = 1,
) -> Callable[[], Complexes]:
    """Splines of this order onto side × side points, a 2-D FFT padded four times, and the cut.

    Where the points lie among the rings is worked out beforehand.
    """
    step = 2 / side
    x, y = np.meshgrid(*[(np.arange(side) - (side - 1) / 2) * step] * 2, indexing="ij")
    r = np.hypot(x, y)
    # A cell on the rim counts for about the share of it that lies inside.
    weight = step**2 * np.clip(0.5 + (1 - r) / step, 0, 1)
    skew = np.arcsin(np.minimum(r, 1) * np.sin(grid.skew[0]))
    margin = 12
    arc = (np.arctan2(y, x) + skew) * grid.arcs / (2 * np.pi) % grid.arcs + margin
    places = np.stack([grid.rings * (1 - skew / grid.skew[0]), arc])

    padded = 4 * side
    heading = np.array([np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))])
    bins = np.outer(heading, np.sin(np.radians(theta_deg))) * grid.radius * step * padded
    reach = int(np.abs(bins).max()) + margin
    kept = np.arange(-reach, reach + 1)
    recentre = np.exp(-1j * np.pi * kept * (side - 1) / padded)

    def run() -> Complexes:
        wrapped = np.pad(field, [(0, 0), (margin, margin)], "wrap")
        square = weight * map_coordinates(wrapped, places, order=order, mode="nearest")
        spectrum = scipy.fft.ifft2(square, (padded, padded), norm="forward")
        beam = spectrum[np.ix_(kept, kept)] * np.outer(recentre, recentre)
        return map_coordinates(beam, bins + reach, order=5, mode="nearest")

    return run

"""Receiver leakage: one constant in every sample. It shows where the antenna's field is weak."""

from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry

# These were set with tests/health_cases.py. The levels are over the strongest sample. A stronger
# constant is the antenna's own field, cut off by the scan.
_FAINTEST, _STRONGEST = 10 ** (-75 / 20), 10 ** (-25 / 20)
# Of the depth from the edge to the middle.
_ZONES = (0.15, 0.3, 0.45, 0.6)
# A window's least length, and the steps by which it is moved.
_FEWEST_STEPS, _SHIFTS = 5, (0, 1, 2)
_AGREEMENT = 5  # The constant, over its spread among the sectors and the windows.
_SECTORS = 4
# In wavelengths. Over a shorter zone a wave that passes outwards does not average away, so there
# the constant must be most of the field.
_LONG_ZONE, _LEFT_IN_A_SHORT_ONE = 2.5, 0.5
_WINDOW_SHAPE = 5  # Kaiser's β


class Leakage(NamedTuple):
    value: complex = 0j
    is_doubted: bool = False  # a constant was seen, but is more likely the antenna's own slow wave


def can_show_leakage(grid: Grid) -> bool:
    return geometry(grid).edge_depths().max() >= 2 * _FEWEST_STEPS and grid.shape[1] >= _SECTORS


def find_leakage(grid: Grid, field: Complexes, peak: float, step: float) -> Leakage:
    """The antenna's waves pass outwards and average away. What is left is the same all round.

    `step` is in wavelengths.
    """
    if not can_show_leakage(grid):
        return Leakage()
    depths = geometry(grid).edge_depths()
    deepest = int(depths.max())
    profiles = _means_by_depth(field, depths, deepest + 1, geometry(grid).wraps())
    best, least, length = 0j, np.inf, 0
    for share in _ZONES:
        window = np.kaiser(max(round(share * deepest), _FEWEST_STEPS) + 2, _WINDOW_SHAPE)[1:-1]
        starts = (*_SHIFTS, window.size // 4)
        windowed = [profiles[:, start : start + window.size] * window for start in starts]
        means = np.sum(windowed, axis=2)
        means /= window.sum()
        if means.std() < least:
            best, least = complex(means.mean()), means.std()
            length = window.size
    is_leakage = _AGREEMENT * least < abs(best) and _FAINTEST < abs(best) / peak < _STRONGEST
    if is_leakage and length * step < _LONG_ZONE:
        zone = field[np.broadcast_to(depths, field.shape) < length]
        if np.sum(np.abs(zone - best) ** 2) > _LEFT_IN_A_SHORT_ONE * np.sum(np.abs(zone) ** 2):
            return Leakage(is_doubted=True)
    return Leakage(best if is_leakage else 0j)


def _means_by_depth(field: Complexes, depths: np.ndarray, count: int, wraps: bool) -> Complexes:
    """As [sector, depth]."""
    if wraps:
        return np.array([part.mean(axis=1) for part in np.array_split(field, _SECTORS, axis=1)])
    means = []
    for rows, row_depths in zip(np.array_split(field, 2), np.array_split(depths, 2), strict=True):
        halves = (np.array_split(each, 2, axis=1) for each in (rows, row_depths))
        for part, where in zip(*halves, strict=True):
            at, values = where.ravel(), part.ravel()
            sums = np.bincount(at, values.real, count) + 1j * np.bincount(at, values.imag, count)
            means.append(sums / np.maximum(np.bincount(at, minlength=count), 1))
    return np.array(means)

"""The error estimate over the directions, as a coarse map in u and v."""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyjb._core import checks
from pyjb._core.checks import WIDEST_DB, Complexes, Indices, Reals

_MOST_CELLS = 64  # Along each side, by choice: it stays small enough for a pattern's file.


class ErrorMap(NamedTuple):
    """Levels are in whole dB from the pattern's peak, row by row."""

    first_u: float
    first_v: float
    step: float
    columns: int
    levels_db: tuple[int, ...]

    def cells(self, sines: Complexes, rows: int) -> Indices:
        across = np.clip((sines.real - self.first_u) / self.step, 0, self.columns - 1)
        up = np.clip((sines.imag - self.first_v) / self.step, 0, rows - 1)
        return np.asarray(up.astype(int) * self.columns + across.astype(int))

    def shares_at(self, sines: Complexes) -> Reals:
        shares = 10 ** (np.array(self.levels_db) / 20)
        return np.asarray(shares[self.cells(sines, shares.size // self.columns)])


def map_errors(sines: Complexes, shares: Reals, ka: float) -> ErrorMap:
    """A cell has the worst in and round it: the true error's nulls are not the estimate's."""
    u, v = sines.real, sines.imag
    step = max(np.pi / 2 / ka, np.ptp(u) / _MOST_CELLS, np.ptp(v) / _MOST_CELLS)
    rows, columns = (int(np.ptp(each) / step) + 1 for each in (v, u))
    found = ErrorMap(float(u.min()), float(v.min()), float(step), columns, ())
    worst = np.zeros(rows * columns)
    np.maximum.at(worst, found.cells(sines, rows).ravel(), shares.ravel())
    worst = sliding_window_view(np.pad(worst.reshape(rows, columns), 1), (3, 3)).max(axis=(2, 3))
    levels = np.where(worst > 0, worst, max(worst.max(), 10 ** (-WIDEST_DB / 20)))
    return found._replace(
        levels_db=tuple(np.ceil(20 * np.log10(levels)).astype(int).ravel().tolist())
    )


def restore_map(plain: list[Any]) -> ErrorMap:
    """From what JSON made of one."""
    u, v, step, columns, levels = plain
    if not levels or len(levels) % checks.whole("columns", columns, 1, len(levels)):
        raise ValueError("its map of the error is not whole")
    corner = checks.finite("u", u), checks.finite("v", v)
    return ErrorMap(*corner, checks.positive("step", step), columns, tuple(map(int, levels)))

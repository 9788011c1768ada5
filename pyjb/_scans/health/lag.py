"""A lag between alternate lines of a scan, as backlash or a late trigger gives on a serpentine.

It makes a ghost of the beam, at the finest detail that the lines can hold. The lag is the shift
which takes that ghost away. Lengths are in steps along a line.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyjb._core.checks import Complexes, Indices, Reals

# These were set with tests/range_cases.py. The lines about the strongest that are used.
_MOST_LINES, _FEWEST_LINES = 48, 12
_MOST_TAPS, _FEWEST_TAPS = 20, 4  # Of the filter that moves samples along a line.
# That filter is true up to 1 - 4 / (its length) of the finest detail. What it gets wrong beyond
# changes a lag by about one part in the square of that length.
_UNTRUE_BAND = 4
_WINDOW_SHAPE = 6  # Kaiser's β, across the lines.
_SMOOTHED = 5  # The side of the patch over which the spectrum's own power is taken.
_MOST_PLACES = 96  # Along a line, a limit on the work.
# Below these shares of the strongest power, the spectrum counts as equally weak in each round. Weak
# waves are often too fine for the filter, and would mislead the first steps.
_FLOORS = (1, 1, 1, 0.1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-5)
_LINEAR = 0.005  # Over so small a shift, the spectrum's slope stays the same.
# The window makes neighbours in the spectrum alike, so they count as about this many times fewer.
_ALIKE = 4


class LagFit(NamedTuple):
    lag: float  # the even lines' samples were taken this far on, and the odd lines' this far back
    sigma: float
    ghost: float  # the power where the ghost lay, over what is left there


def fit_lag(fields: Complexes, order: Indices) -> LagFit | None:
    """Of fields as [component, line, sample], with the lines in this order. None for too few."""
    lines, count = fields.shape[1:]
    taps = min(_MOST_TAPS, 2 * (count // 6))
    if lines < _FEWEST_LINES or taps < _FEWEST_TAPS:
        return None
    coarse = fields[..., :: max(1, count // 64)]
    strongest = int(np.sum(np.abs(coarse) ** 2, axis=(0, 2))[order].argmax())
    first = 2 * (max(0, min(strongest - _MOST_LINES // 2, lines - _MOST_LINES)) // 2)
    part = fields[:, order[first : first + _MOST_LINES]]
    window = np.kaiser(part.shape[1], _WINDOW_SHAPE)[:, None] / (np.abs(part).max() or 1)
    around = sliding_window_view(part * window, taps + 1, axis=-1)[
        :, :, :: 1 + count // _MOST_PLACES
    ]

    def spectrum(lag: float) -> Complexes:
        moved = np.empty(around.shape[:-1], complex)
        for parity, shift in enumerate((-lag, lag)):
            moved[:, parity::2] = np.einsum(
                "clst,t->cls", around[:, parity::2], _shifter(shift, taps)
            )
        return np.fft.fft(moved, axis=1)

    lag, before = 0.0, spectrum(0.0)
    left, slope = before, (spectrum(1e-4) - before) / 1e-4
    for floor in _FLOORS:
        power = _smoothed(np.abs(left) ** 2)
        weights = 1 / (power + floor * power.max() + 1e-300)
        information = np.sum(weights * np.abs(slope) ** 2) + 1e-12
        step = float(
            np.clip(-np.sum(weights * (slope.conj() * left).real) / information, -0.5, 0.5)
        )
        lag, left = lag + step, left + step * slope
        if abs(step) > _LINEAR:
            left = spectrum(lag)
            slope = (spectrum(lag + 1e-4) - left) / 1e-4
    where = weights**2 * np.abs(slope) ** 2
    ghost = np.sum(where * np.abs(before) ** 2) / (np.sum(where * np.abs(left) ** 2) + 1e-300)
    sigma = np.hypot(np.sqrt(_ALIKE / (2 * information)), lag / taps**2)
    return LagFit(lag, float(sigma), float(ghost))


def _shifter(shift: float, taps: int) -> Reals:
    """The weights of samples -taps/2 .. taps/2 that best give the value at `shift`, over a band."""
    nodes, band = np.arange(taps + 1) - taps // 2, 1 - _UNTRUE_BAND / (taps + 1)
    alike = np.sinc(band * (nodes[:, None] - nodes))
    return np.asarray(np.linalg.solve(alike, np.sinc(band * (nodes - shift))), float)


def _smoothed(power: Reals) -> Reals:
    reach = _SMOOTHED // 2
    across = sum(np.roll(power, shift, axis=1) for shift in range(-reach, reach + 1))
    padded = np.pad(across, ((0, 0), (0, 0), (reach, reach)), mode="reflect")
    total = sum(padded[..., start : start + power.shape[-1]] for start in range(_SMOOTHED))
    return np.asarray(total / _SMOOTHED**2)

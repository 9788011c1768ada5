"""The angles that a program used, from those that it printed."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from pyjb._core.checks import Reals

# Angles printed as whole degrees are exact, and those summed in single precision drift.
COARSEST_DEG, DRIFT_DEG = 0.0501, 2e-4
_PAST_THE_HORIZON_DEG = 1e-3  # By choice: more than a sum of steps in single precision drifts.
_DENOMINATORS = (1, 2, 4, 5, 8, 10, 12, 16, 20, 30, 60, 120, 360, 1000, 3600)


def recover_angles(printed: Reals, cuts: Reals, half_unit: Reals) -> tuple[Reals, Reals]:
    """The angles, and how far each may still be out. A new cut starts where `cuts` changes."""
    angles, doubt = printed.copy(), np.zeros(printed.size)
    starts = np.flatnonzero(np.diff(cuts, prepend=np.nan) != 0)
    for rows in np.split(np.arange(printed.size), starts[1:]):
        is_usable = np.isfinite(printed[rows]).all() and half_unit[rows].max() <= COARSEST_DEG
        if rows.size > 3 and is_usable:
            angles[rows], doubt[rows] = _along_one_cut(printed[rows], half_unit[rows])
    return onto_the_horizon(angles), doubt


def are_scattered(theta_deg: Reals, phi_deg: Reals, half_unit: Reals) -> bool:
    """Whether they lie on neither cuts nor cones, as the rounded angles of an FFT's bins do."""
    values = np.unique(theta_deg[np.isfinite(theta_deg)])
    coarsest, cuts = float(np.fmax.reduce(half_unit)), 1 + np.count_nonzero(np.diff(phi_deg))
    if values.size < 4 or 4 * cuts <= theta_deg.size or not 0 < coarsest <= COARSEST_DEG:
        return False
    return bool(_along_one_cut(values, np.full(values.size, coarsest))[1].min() >= coarsest)


def onto_the_horizon(theta_deg: Reals) -> Reals:
    """A cut that was meant to end at 90° may end just past it."""
    is_just_past = np.abs(theta_deg) <= 90 + _PAST_THE_HORIZON_DEG
    return np.where(is_just_past, np.clip(theta_deg, -90, 90), theta_deg)


def _along_one_cut(printed: Reals, half_unit: Reals) -> tuple[Reals, Reals]:
    index, slack = np.arange(printed.size), 1.001 * half_unit + 1e-12
    if np.abs(np.diff(printed, 2)).max() < 1e-11:
        return printed, 0 * printed
    step, start = np.polyfit(index, printed, 1)
    for allowed in (slack, slack + DRIFT_DEG):
        for first, each in _round_steps(printed, float(start), float(step)):
            if (np.abs(first + each * index - printed) <= allowed).all():
                return first + each * index, 0 * printed
    if (np.abs(start + step * index - printed) <= 1.5 * slack).all():
        return start + step * index, np.minimum(4 / math.sqrt(printed.size), 1) * half_unit
    # Angles that were chosen by hand have round last digits, and those that were rounded have any.
    last_digits = np.unique(np.rint(printed / np.maximum(2 * half_unit, 1e-12)) % 10)
    steps = np.unique(np.round(np.diff(printed), 9), return_counts=True)[1]
    is_rounded = last_digits.size > 3 and steps.max() < 0.8 * steps.sum()
    return printed, half_unit if is_rounded else 0 * half_unit


def _round_steps(printed: Reals, start: float, step: float) -> Iterator[tuple[float, float]]:
    """The first angle and the step, simplest first: in parts of a degree, and then of a radian."""
    for most in _DENOMINATORS:
        each = float(Fraction(step).limit_denominator(most))
        if each:
            yield each * round(start / each), each
            yield float(printed[0]), each
    yield float(printed[0]), float(printed[-1] - printed[0]) / (printed.size - 1)
    for digits in (1, 2, 3):
        if each := math.degrees(float(f"{math.radians(step):.{digits}g}")):
            yield each * round(start / each), each

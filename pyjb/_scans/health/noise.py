"""A scan's noise, from detail that is fine along both of its axes, which no radiated field has."""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes

# By choice. Differences of this order leave -33 dB of a wave at 60 degrees, and far less of a beam.
_ORDER, _LEAST_ORDER = 12, 4
_MOST_PLACES = 64  # Along each axis, a limit on the work.


class Noise(NamedTuple):
    floor: float = 0.0  # the rms in one channel of a weak sample
    jitter: float = 0.0  # the further rms of a strong sample, as a share of it


def measure_noise(fields: Complexes) -> Noise | None:
    """Of fields as [component, *grid.shape]. None if the grid is too small to tell."""
    detail, power = fields, fields
    for axis in (1, 2):
        if (order := min(_ORDER, fields.shape[axis] // 6 * 2)) < _LEAST_ORDER:
            return None
        count = fields.shape[axis] - order
        starts = np.arange(0, count, math.ceil(count / _MOST_PLACES))
        taps = [(-1) ** k * math.comb(order, k) for k in range(order + 1)]
        parts = (
            tap / math.hypot(*taps) * detail.take(starts + k, axis) for k, tap in enumerate(taps)
        )
        detail, power = reduce(np.add, parts), power.take(starts + order // 2, axis)
    if not 0 < (peak := float(np.abs(power).max())) < math.inf:
        return Noise()
    noise, signal = np.abs(detail / peak) ** 2, np.abs(power / peak) ** 2
    is_weak = signal.sum(axis=0) <= np.median(signal.sum(axis=0))
    # The median of the power of Gaussian noise is ln 2 times its mean.
    floor = max(float(np.median(each[is_weak])) for each in noise) / math.log(2)
    jitter = float(np.sum((noise - floor) * signal) / np.sum(signal**2))
    return Noise(peak * math.sqrt(floor), math.sqrt(max(jitter, 0)))

"""Two savings for Fourier sums."""

import math

import numpy as np

from pyjb._core.checks import Complexes, Reals


def waves(frequency: Reals, count: int, first: float) -> Complexes:
    """exp(i frequency p) as [frequency, p], for `count` values p = first, first + 1, and so on.

    They are products of a coarse and a fine step, which saves most of the exponentials.
    """
    fine = math.isqrt(count)
    steps = first + np.arange(0, count, fine), np.arange(fine)
    coarse_waves, fine_waves = (np.exp(1j * frequency[:, None] * each) for each in steps)
    products: Complexes = coarse_waves[:, :, None] * fine_waves[:, None]
    return products.reshape(frequency.size, -1)[:, :count]


def fast_length(least: int) -> int:
    # Imported here, so that a small scan does not wait a quarter of a second for SciPy.
    from scipy.fft import next_fast_len

    return int(next_fast_len(least, real=True))

"""The tools of Fourier sums: plans of FINUFFT, rows of waves, and lengths that suit an FFT.

Each plan runs on one thread. Its sums then do not depend on the number of threads, and its own copy
of OpenMP starts no workers that a forked child would wait for.
"""

import math
import os
import threading
from typing import TYPE_CHECKING, Any

import numpy as np

from pyjb._core.checks import Complexes, Reals

if TYPE_CHECKING:
    from finufft import Plan

# It refuses a tolerance below its rounding, which is 1.1e-16 for each sample along a side.
_ROUNDING_PER_SAMPLE, _FINEST_TOL = 1.25e-16, 2e-14
_COARSEST_TOL = 1e-3  # By choice: a narrower window saves little.

# Making a plan swaps the process's warning filters, which two threads must not do at once.
_planning = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_planning.acquire,
        after_in_parent=_planning.release,
        after_in_child=_planning.release,
    )


def attainable_tol(tol: float, longest_side: int) -> float:
    return max(min(tol, _COARSEST_TOL), _FINEST_TOL, _ROUNDING_PER_SAMPLE * longest_side)


def make_plan(shape: tuple[int, ...], tol: float, count: int = 1, **options: Any) -> "Plan":  # noqa: ANN401
    """For Σ values[q, p] exp(i(bq + ap)) at points (b, a), with q and p counted from count // 2."""
    import finufft

    eps = attainable_tol(tol, max(shape))
    with _planning:
        return finufft.Plan(2, shape, count, eps, 1, nthreads=1, **{"upsampfac": 2.0, **options})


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
    """The next with no factor but 2, 3 and 5. SciPy's takes 0.25 s to import."""
    odd_parts = (3**a * 5**b for a in range(21) for b in range(15))
    return int(min(odd << (-(-max(least, 1) // odd) - 1).bit_length() for odd in odd_parts))

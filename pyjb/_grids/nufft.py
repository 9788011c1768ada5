"""Plans of FINUFFT.

Each runs on one thread. Its sums then do not depend on the number of threads, and its own copy of
OpenMP starts no workers that a forked child would wait for.
"""

import os
import threading
from typing import TYPE_CHECKING, Any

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

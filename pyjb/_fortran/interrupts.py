"""Lets Ctrl-C stop the kernel. Python hears a signal only between its own instructions."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from pyjb._core.directions import Directions
from pyjb._core.setup import Setup
from pyjb._core.terms import Terms

# In operations: a few tenths of a second.
_WORTH_A_THREAD = 2e9
_NEVER_CANCELLED = np.zeros(1, np.intc)


def interruptible(work: float, function: Callable[..., Any], *arguments: object) -> Any:  # noqa: ANN401
    """A long call runs in another thread, while this one waits where a signal can reach it."""
    if work < _WORTH_A_THREAD or threading.current_thread() is not threading.main_thread():
        return function(_NEVER_CANCELLED, *arguments)
    cancel = np.zeros(1, np.intc)
    with ThreadPoolExecutor(1) as worker:
        try:
            return worker.submit(function, cancel, *arguments).result()
        finally:
            cancel[0] = 1


def count_operations(setup: Setup, terms: Terms | None, directions: Directions | None) -> float:
    """A generous count of the operations of stages 2 and 3, for one field."""
    ka, points = setup.ka, 0 if directions is None else directions.size
    if terms is not None:
        count = (terms.n_max + 1) * (terms.m_max + 1)
        each = 3000 if terms.tol else count + 10 * (terms.degree + ka)
        return count * (setup.grid.rings + ka) + each * points
    # Reading the directions would slow a small transform, so that assumes the widest angle.
    if ka > 400 and directions is not None and setup.steer_deg[0] == 0:
        ka *= min(1, np.radians(np.abs(directions.theta_deg).max(initial=0)))
    degree = ka * (2 if setup.steer_deg[0] else 1)
    return degree * degree / 4 * (setup.grid.rings + setup.ka) + 3000 * points

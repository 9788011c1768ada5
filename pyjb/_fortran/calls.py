"""How the kernel is called: packed settings in, a status out, and Ctrl-C heard meanwhile.

fortran/binding/shims.f90 has the other side of these conventions.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import Directions, beam_offsets
from pyjb._core.errors import InputError, OutOfMemoryError
from pyjb._core.grid import ring_power
from pyjb._core.ring_grid import RingGrid, own_phi
from pyjb._core.setup import RULES, Setup, own_weights
from pyjb._core.terms import Terms, every_useful_term, require_reach

_NO_MEMORY = 13
_CHOOSE_TERMS = np.array([-1.0, -1, -1, 0, 0])
# In operations: a few tenths of a second.
_WORTH_A_THREAD = 2e9
_NEVER_CANCELLED = np.zeros(1, np.intc)


def pack_setup(setup: Setup) -> Reals:
    grid, wavelength, (theta, phi), rule, tol, threads = setup
    of_grid = grid.radius, grid.rings, grid.arcs, grid.arm or 0
    number = RULES.index(rule) + 1 if isinstance(rule, str) else len(RULES) + 1
    of_settings = wavelength, theta, own_phi(grid, phi), number, tol, threads or 0
    return np.array(of_grid + of_settings + own_weights(setup), np.float64)


def pack_terms(terms: Terms | None) -> Reals:
    if terms is None:
        return _CHOOSE_TERMS
    return np.array([terms.n_max, terms.m_max, terms.degree, terms.reach, terms.tol])


def unpack_terms(packed: Reals) -> Terms:
    n_max, m_max, degree, reach, tol = packed.tolist()
    return Terms(int(n_max), int(m_max), int(degree), reach, tol)


def pack_directions(directions: Directions, grid: RingGrid) -> tuple[Reals, Reals, bool]:
    return directions.theta_deg.ravel(), own_phi(grid, directions.phi_deg.ravel()), directions.mesh


def as_stack(array: Complexes) -> Complexes:
    """A C-ordered (..., rows, columns) as the Fortran (columns, rows, fields), with no copy."""
    return array.reshape(math.prod(array.shape[:-2]), *array.shape[-2:]).T


def raise_for(
    status: int,
    setup: Setup,
    field: Complexes | None = None,
    directions: Directions | None = None,
    terms: Terms | None = None,
) -> None:
    """Raises the error behind a status.

    The kernel looks at every value as it works, so Python does so only once it has failed,
    to name the one at fault.
    """
    if status == 0:
        return
    if status == _NO_MEMORY:
        raise OutOfMemoryError("there is not enough memory for the Fortran kernel's arrays")
    if field is not None:
        ring_power(field)
    if directions is not None:
        terms = terms or every_useful_term(setup, directions)
        require_reach(terms, beam_offsets(directions, setup)[0].max(initial=0))
    raise InputError(f"the Fortran kernel refused its input, with status {status}")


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

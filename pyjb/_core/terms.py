"""Which terms of the series are kept, and how many a tolerance needs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.directions import Directions, beam_offsets, check_directions
from pyjb._core.errors import InputError
from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import DEFAULT_TOL, RuleArgument, Setup, checked_setup

# The peak that choose_terms plans for, over the largest that a field of that power can have.
PLANNED_PEAK = 1e-4
# A tail below this is lost in rounding.
SMALLEST_TAIL = 1e-16
# Above the 2ka of the widest scan, and 3.2 GB of coefficients.
MOST_DEGREE = 60_000
MOST_TERMS = 100_000_000


@dataclass(frozen=True)
class Terms:
    """The terms of the series that are kept. Terms(N, M) is the paper's rectangle.

    Parameters
    ----------
    n_max, m_max : int
        N and M: the terms are n = 0 .. N and m = 0 .. M. `choose_terms` also sets the rest.
    degree : int
        Terms with n + 2m beyond this are left out.
    reach : float
        The largest T that they serve: the distance in (u, v) from the steering direction.
    tol : float
        The error allowed them, relative to the peak. Where it is zero, the sum is exact.
    """

    n_max: int
    m_max: int
    degree: int = MOST_DEGREE
    reach: float = 2.0
    tol: float = 0.0

    def __post_init__(self) -> None:
        n_max = checks.whole("N", self.n_max, 0, MOST_DEGREE)
        m_max = checks.whole("M", self.m_max, 0, MOST_DEGREE // 2)
        degree = checks.whole("degree", self.degree, 0, MOST_DEGREE)
        if degree == MOST_DEGREE:
            checks.whole("N + 2M", n_max + 2 * m_max, 0, MOST_DEGREE)
        checks.whole("(N + 1)(M + 1)", (n_max + 1) * (m_max + 1), 1, MOST_TERMS)
        if not 0 <= checks.finite("tol", self.tol) < 1:
            raise InputError(f"tol must lie between 0 and 1, not {self.tol:g}")
        degree, reach = min(degree, n_max + 2 * m_max), checks.finite("reach", self.reach)
        checks.set_fields(self, n_max=n_max, m_max=m_max, degree=degree, reach=reach)


# Built only if it is asked for, since the checks would add a tenth to a small transform's time.
TermsUsed = Callable[[], Terms]


def check_terms(terms: Terms | tuple[int, int]) -> Terms:
    return terms if isinstance(terms, Terms) else Terms(*checks.pair("terms", terms, "(N, M)"))


def choose_terms(
    grid: RingGrid,
    wavelength: float,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    *,
    steer_deg: tuple[float, float] = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
) -> Terms:
    """Terms that meet `tol` in these directions, and in all that are nearer the steering direction.

    They do so if the pattern's peak there is no more than 80 dB below that of a uniform field of
    the same power. `transform` checks that, and takes more terms if it must.

    Parameters
    ----------
    grid : RingGrid
    wavelength : float
        In the grid's unit.
    theta_deg, phi_deg : array_like
        In degrees. They broadcast together.
    steer_deg, rule, tol : optional
        As for `transform`.

    Returns
    -------
    Terms
    """
    setup = checked_setup(grid, wavelength, steer_deg, rule, tol)
    return planned_terms(setup, check_directions(theta_deg, phi_deg))


def planned_terms(setup: Setup, directions: Directions) -> Terms:
    reach = float(beam_offsets(directions, setup)[0].max(initial=0))
    return terms_for_tail(setup, reach, PLANNED_PEAK * setup.tol)


def every_useful_term(setup: Setup, directions: Directions) -> Terms:
    """All that rise above rounding, and so meet `tol` however low the peak."""
    return terms_for_tail(setup, planned_terms(setup, directions).reach, 0)


def terms_for_tail(setup: Setup, reach: float, tail: float) -> Terms:
    """The fewest terms that leave out less than `tail` of a plane wave's rms over the disc."""
    x = setup.ka * reach
    degree = int(x)
    while x > SMALLEST_TAIL and _log_tail(degree + 2, x) > math.log(max(tail, SMALLEST_TAIL)):
        degree += 1
    n_max = min(degree, setup.grid.arcs // 2) if setup.rule == "accurate" else degree
    return Terms(n_max, degree // 2, degree, reach, setup.tol)


def _log_tail(order: int, x: float) -> float:
    """The log of a bound on the root sum square of 2ν J_ν(x) / x over ν >= order > x.

    It comes from the leading term of Debye's expansion, and the rate at which that falls.
    """
    root = math.sqrt((order - x) * (order + x))
    growth = (order + root) / x
    envelope = 2 * order / x / math.sqrt(2 * math.pi * root * (1 - growth**-2))
    return root - order * math.log(growth) + math.log(envelope)


def require_reach(terms: Terms, largest_offset: float) -> None:
    if largest_offset > terms.reach + 1e-14:
        served = f"directions up to T = {terms.reach:.6g} from the steering direction"
        beyond = f"one lies at T = {largest_offset:.6g}"
        raise InputError(f"these terms serve {served}, and {beyond}: choose terms for it too")

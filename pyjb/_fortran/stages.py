"""The kernel's three stages. docs/method.md and `pyjb.port` give their formulas."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes, read_only
from pyjb._core.directions import check_directions
from pyjb._core.grid import check_field
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.ring_grid import RingGrid
from pyjb._core.series import Coefficients, RingHarmonics, expansion_setup, summation_setup
from pyjb._core.setup import RuleArgument, checked_setup
from pyjb._core.terms import MOST_DEGREE, Terms
from pyjb._fortran.calls import (
    as_stack,
    count_operations,
    interruptible,
    pack_directions,
    pack_setup,
    pack_terms,
    raise_for,
)
from pyjb._fortran.loader import kernel


@with_shared_keywords
def ring_dft(
    grid: RingGrid,
    field: ArrayLike,
    wavelength: float,
    n_max: int,
    *,
    steer_deg: tuple[float, float] = (0, 0),
    threads: int | None = None,
) -> RingHarmonics:
    """Stage 1, the paper's (3): the harmonics n = -n_max .. n_max of each ring.

    {ring_dft}
    """
    setup = checked_setup(grid, wavelength, steer_deg, threads=threads)
    n_max = checks.whole("n_max", n_max, 0, MOST_DEGREE)
    samples = check_field(grid, field)
    values = np.empty((*samples.shape[:-1], 2 * n_max + 1), complex)
    arguments = pack_setup(setup), as_stack(samples), as_stack(values)
    status = interruptible(40 * samples.size, kernel().module.py_ring_dft, *arguments)
    raise_for(status, setup, samples)
    return RingHarmonics(read_only(values), grid, setup.wavelength, setup.steer_deg)


@with_shared_keywords
def coefficient_sum(
    harmonics: RingHarmonics,
    terms: Terms | tuple[int, int],
    *,
    rule: RuleArgument = "accurate",
    threads: int | None = None,
) -> Coefficients:
    """Stage 2, the paper's (2): C_nm and D_nm, by a radial rule or by the rings' own weights.

    {coefficient_sum}
    """
    setup, terms = expansion_setup(harmonics, terms, rule, threads)
    shape = (*harmonics.values.shape[:-2], terms.n_max + 1, terms.m_max + 1)
    c, d = np.empty(shape, complex), np.empty(shape, complex)
    work = math.prod(shape[:-2]) * count_operations(setup, terms, None)
    arguments = pack_setup(setup), pack_terms(terms), *map(as_stack, (harmonics.values, c, d))
    status = interruptible(work, kernel().module.py_coefficient_sum, *arguments)
    raise_for(status, setup)
    c, d = read_only(c), read_only(d)
    return Coefficients(c, d, terms, setup.grid, setup.wavelength, setup.steer_deg)


@with_shared_keywords
def series_summation(
    coefficients: Coefficients,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    *,
    threads: int | None = None,
) -> Complexes:
    """Stage 3, the paper's (1): f in the directions given, which broadcast together.

    {series_summation}
    """
    setup = summation_setup(coefficients, threads)
    directions = check_directions(theta_deg, phi_deg)
    stack = coefficients.c.shape[:-2]
    f = np.empty((math.prod(stack), directions.size), complex)
    work = len(f) * count_operations(setup, coefficients.terms, directions)
    series = pack_terms(coefficients.terms), as_stack(coefficients.c), as_stack(coefficients.d)
    arguments = pack_setup(setup), *series, *pack_directions(directions, setup.grid), f.T
    status = interruptible(work, kernel().module.py_series_summation, *arguments)
    raise_for(status, setup, directions=directions, terms=coefficients.terms)
    return directions.arrange(f, stack)

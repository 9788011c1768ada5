"""The paper's (3), (2) and (1), in the order in which they run."""

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import beam_offsets, check_directions, unit_circle
from pyjb._core.grid import check_field, ring_power
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.ring_grid import RingGrid
from pyjb._core.series import Coefficients, RingHarmonics, expansion_setup, summation_setup
from pyjb._core.setup import RuleArgument, checked_setup
from pyjb._core.terms import MOST_DEGREE, Terms, require_reach
from pyjb._port.radial_rules import accurate_rule, ring_rule
from pyjb._port.recurrences import bessel_over_x, jacobi_polynomials

# Directions are summed in batches whose Bessel table has about this many values.
_TABLE_VALUES = 2**21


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
    """Stage 1, the paper's (3), for n = -n_max .. n_max:

    R_nj = Σ_l E_jl exp(i ka r_j sinθ0 cos(φ_jl - φ0)) exp(i 2π n l / L)

    {ring_dft}
    """
    setup = checked_setup(grid, wavelength, steer_deg, threads=threads)
    n_max = checks.whole("n_max", n_max, 0, MOST_DEGREE)
    samples = check_field(grid, field)
    ring_power(samples)

    # Angles are multiplied as points on the circle, and the phase is reduced in turns:
    # in radians, their rounding would be magnified by ka.
    theta0, phi0 = unit_circle(np.array(setup.own_steer_deg))
    arcs = np.exp(2j * np.pi * scipy.fft.fftfreq(grid.arcs))
    cosine = (arcs * np.conj(np.exp(1j * grid.skew[:, None]) * phi0)).real
    turns = grid.radius / setup.wavelength * theta0.imag * grid.radii[:, None] * cosine
    steered = samples * np.exp(2j * np.pi * (turns - np.rint(turns)))

    spectrum = scipy.fft.ifft(steered, norm="forward")
    n = np.arange(-n_max, n_max + 1)
    return RingHarmonics(spectrum[..., n % grid.arcs], grid, setup.wavelength, setup.steer_deg)


@with_shared_keywords
def coefficient_sum(
    harmonics: RingHarmonics,
    terms: Terms | tuple[int, int],
    *,
    rule: RuleArgument = "accurate",
    threads: int | None = None,
) -> Coefficients:
    """Stage 2, the paper's (2):

    ::

        C_nm =    (ε_n / 2L) Σ_j w_j F_m^n(r_j) (R_nj exp(-i n s_j) + R_(-n)j exp(i n s_j))
        D_nm = -i (ε_n / 2L) Σ_j w_j F_m^n(r_j) (R_nj exp(-i n s_j) - R_(-n)j exp(i n s_j))

    {coefficient_sum}
    """
    setup, terms = expansion_setup(harmonics, terms, rule, threads)
    grid = setup.grid
    n = np.arange(terms.n_max + 1)
    epsilon = np.where(n == 0, 1, 2)

    unskew = np.exp(-1j * n * grid.skew[:, None])
    plus = harmonics.values[..., harmonics.n_max + n] * unskew
    minus = harmonics.values[..., harmonics.n_max - n] * unskew.conj()
    brackets = np.stack([plus + minus, -1j * (plus - minus)])
    brackets *= epsilon / (2 * grid.arcs)

    radii, weighted = (accurate_rule if setup.rule == "accurate" else ring_rule)(setup, brackets)
    sums = np.zeros((*brackets.shape[:-2], terms.n_max + 1, terms.m_max + 1), complex)
    for m, jacobi in enumerate(jacobi_polynomials(radii, terms)):
        kept = jacobi.shape[1]
        sums[..., :kept, m] = np.einsum("...jn,jn->...n", weighted[..., :kept], jacobi)
    return Coefficients(sums[0], sums[1], terms, grid, setup.wavelength, setup.steer_deg)


@with_shared_keywords
def series_summation(
    coefficients: Coefficients,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    *,
    threads: int | None = None,
) -> Complexes:
    """Stage 3, the paper's (1), with ν = n + 2m + 1:

    f = 2π Σ_n Σ_m i^n (C_nm cos nΦ + D_nm sin nΦ) sqrt(2ν) J_ν(kaT) / (kaT)

    {series_summation}
    """
    setup = summation_setup(coefficients, threads)
    directions = check_directions(theta_deg, phi_deg)
    offset, heading = beam_offsets(directions, setup)
    require_reach(coefficients.terms, offset.max(initial=0))

    stack = coefficients.c.shape[:-2]
    f = np.empty((*stack, directions.size), complex)
    by_offset = np.argsort(offset)
    size = _TABLE_VALUES // (coefficients.terms.degree + 1)
    for start in range(0, directions.size, size):
        batch = by_offset[start : start + size]
        f[..., batch] = _series(coefficients, setup.ka * offset[batch], heading[batch])
    return directions.arrange(f.reshape(int(np.prod(stack)), directions.size), stack)


def _series(coefficients: Coefficients, x: Reals, heading: Complexes) -> Complexes:
    terms = coefficients.terms
    distinct_x, which_x = np.unique(x, return_inverse=True)
    order = np.arange(1, terms.degree + 2)
    radial = np.sqrt(2 * order)[:, None] * bessel_over_x(distinct_x, terms.degree + 1)

    f = np.zeros((*coefficients.c.shape[:-2], x.size), complex)
    turn = np.ones_like(heading)  # exp(i n Φ)
    for n in range(min(terms.n_max, terms.degree) + 1):
        bessel = radial[n::2][: terms.m_max + 1]
        c = (coefficients.c[..., n, : len(bessel)] @ bessel)[..., which_x]
        d = (coefficients.d[..., n, : len(bessel)] @ bessel)[..., which_x]
        f += 1j ** (n % 4) * (c * turn.real + d * turn.imag)
        turn = turn * heading
    f *= 2 * np.pi
    return f

"""Each stage against its formula, with special functions from mpmath."""

import pickle

import mpmath
import numpy as np
import pytest

import pyjb
from references import K, assert_close, nodes, noise, scattered


def test_the_grid_has_the_papers_nodes():
    grid = pyjb.RingGrid(radius=3.0, rings=36, arcs=64, arm=2.7)
    r, angle = nodes(grid)
    assert_close(grid.x + 1j * grid.y, 3 * r[:, None] * np.exp(1j * angle), 1e-15)
    # Each arc is swept by an arm of that length, whose pivot is as far from the axis.
    assert_close(np.hypot(grid.x[:, 0], grid.y[:, 0] + 2.7), np.full(37, 2.7), 1e-15)


@pytest.mark.parametrize("arcs", [*range(1, 40), 43, 63, 121, 125, 127, 256, 750, 811, 961, 2003])
def test_the_ring_dft_of_any_length(arcs, stages):
    grid = pyjb.RingGrid(2, 9, arcs, arm=3)
    field, (r, angle) = noise(grid.shape), nodes(grid)
    for n_max in (3, min(arcs + 2, 150)):
        n = np.arange(-n_max, n_max + 1)
        phase = K * 2 * r[:, None] * np.sin(np.radians(20)) * np.cos(angle - np.radians(50))
        kernel = np.exp(2j * np.pi * (np.outer(np.arange(arcs), n) % arcs) / arcs)
        found = stages.ring_dft(grid, field, 1, n_max, steer_deg=(20, 50)).values
        assert_close(found, (field * np.exp(1j * phase)) @ kernel, 2e-14)


def jacobi(n, m, r):
    with mpmath.workdps(40):
        r = mpmath.mpf(r)
        polynomial = mpmath.jacobi(m, n, 0, 1 - 2 * r**2, maxprec=100_000, maxterms=10**6)
        return float(mpmath.sqrt(2 * (n + 2 * m + 1)) * r**n * polynomial)


@pytest.mark.parametrize(
    ("n_max", "m_max", "ring"),
    [(12, 12, 3), (3, 3000, 1), (3, 3000, 7), (1500, 800, 4), (6000, 80, 1)],
)
def test_jacobi_polynomials(n_max, m_max, ring, stages):
    """One sample on one ring leaves C_nm = ε_n w_j F_m^n(r_j). 0.5^1500 is below any double."""
    grid = pyjb.RingGrid(1, 64 if n_max == 6000 else 8, 1)
    field = np.zeros(grid.shape)
    field[ring] = 1
    harmonics = stages.ring_dft(grid, field, 1, n_max)
    c = stages.coefficient_sum(harmonics, (n_max, m_max), rule="paper").c
    r = 1 - ring / grid.rings
    picks = [(n, m) for n in (0, 1, n_max // 2, n_max) for m in (0, 1, m_max // 2, m_max)]
    found = [c[n, m] / ((2 if n else 1) * r / grid.rings) for n, m in picks]
    assert_close(found, [jacobi(n, m, r) for n, m in picks], 1e-12)
    assert abs(found[-1]) > 1e-3


@pytest.mark.parametrize(
    ("n", "m", "x"),
    [
        (0, 0, [0, 1e-300, 1e-30, 1e-9, 1e-3, 1, 3.8317, 500]),
        (1, 0, [0, 1e-200, 1e-9, 0.1, 2]),
        (7, 20, [0, 1e-9, 1, 40, 50, 700]),
        (2, 3000, [0, 1e-5, 100, 5900, 6003, 6020, 6200]),
        (6001, 1, [0, 5950, 6020, 6250]),
    ],
)
def test_bessel_functions(n, m, x, stages):
    """One coefficient leaves one term of the series."""
    c = np.zeros((n + 1, m + 1))
    c[n, m] = 1
    single = pyjb.Coefficients(c, 0 * c, pyjb.Terms(n, m), pyjb.RingGrid(1000, 1, 1), 1)
    theta = np.degrees(np.arcsin(np.array(x) / (K * 1000)))
    order = n + 2 * m + 1
    with mpmath.workdps(40):
        exact_x = [2000 * mpmath.pi * mpmath.sin(mpmath.radians(t)) for t in theta]
        ratios = [
            float(mpmath.besselj(order, z, maxprec=100_000, maxterms=10**6) / z)
            if z
            else (order == 1) / 2
            for z in exact_x
        ]
    expected = 2 * np.pi * 1j ** (n % 4) * np.sqrt(2 * order) * np.array(ratios)
    assert_close(stages.series_summation(single, theta, 0), expected, 1e-12)


def test_the_accurate_rule_finds_a_single_term(stages):
    grid = pyjb.RingGrid(5, 40, 16)
    r, angle = nodes(grid)
    field = np.array([jacobi(1, 2, radius or 1e-300) for radius in r])[:, None] * np.sin(angle)
    found = stages.coefficient_sum(stages.ring_dft(grid, field, 1, 5), (5, 5))
    expected = np.zeros((2, 6, 6))
    expected[1, 1, 2] = 1
    assert_close(np.stack([found.c, found.d]), expected, 1e-13)


def test_coefficients_are_kept_and_summed_again(stages, backend):
    grid = pyjb.RingGrid(6, 16, 45, arm=5)
    field = noise(grid.shape)
    terms = pyjb.choose_terms(grid, 1, 30, 0)
    kept = pickle.dumps(stages.coefficient_sum(stages.ring_dft(grid, field, 1, terms.n_max), terms))
    directions = scattered(50, 30)
    f = stages.series_summation(pickle.loads(kept), *directions)
    assert_close(f, pyjb.transform(grid, field, 1, *directions, (22, 60), backend=backend), 1e-12)
    with pytest.raises(pyjb.InputError, match="choose terms for it too"):
        stages.series_summation(pickle.loads(kept), 31, 0)

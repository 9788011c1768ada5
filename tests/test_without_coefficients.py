"""A few wide cuts or cones of a large scan, which the kernel does not sum term by term."""

from functools import partial

import numpy as np
import pytest

import pyjb
from references import assert_close, direct_sum, noise

GRID = pyjb.RingGrid(100, 90, 701, arm=80)
THETA = np.linspace(-90, 90, 67)
# Out of order, on both sides, on the axis and all but on it; and more than one batch of them.
CONES = np.array([50, 0, -1e-9, 90, 0.2, -30, *range(3, 88, 4)])[:, None]
AROUND = 7.0 - 30 * np.arange(12)


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-12])
@pytest.mark.parametrize(
    ("theta", "phi", "steer"),
    [
        (THETA[:, None], [25.0], (0, 0)),
        (THETA[:, None], [0.0, 133.0], (0, 0)),
        (THETA[:, None], [220.0], (15, 40)),
        (CONES, AROUND[:5], (0, 0)),
    ],
)
def test_the_papers_rule_is_the_direct_sum(theta, phi, steer, tol):
    field = noise(GRID.shape)
    theta, phi = np.broadcast_arrays(theta, phi)
    f = pyjb.transform(GRID, field, 1, theta, phi, rule="paper", steer_deg=steer, tol=tol)
    assert_close(f.ravel(), direct_sum(GRID, field, theta.ravel(), phi.ravel()), tol)


@pytest.mark.parametrize(
    "grid",
    [GRID, pyjb.RingGrid(50, 3, 1200), pyjb.RingGrid(70, 151, 640, start_deg=10, mirrored=True)],
)
@pytest.mark.parametrize("rule", ["accurate", "simpson"])
@pytest.mark.parametrize("directions", [(THETA, 25), (CONES, AROUND)])
def test_it_is_the_series_on_any_threads(directions, rule, grid):
    job = partial(pyjb.transform, grid, noise((2, *grid.shape)), 1, *directions, rule=rule)
    one, two = job(threads=1), job(threads=2)
    np.testing.assert_array_equal(one, two)
    assert_close(one, job(terms=(760, 380)), 1e-12)

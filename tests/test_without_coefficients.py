"""Wide cuts of large scans, which the kernel sums by projection and not term by term."""

import numpy as np
import pytest

import pyjb
from references import assert_close, direct_sum, noise

GRID = pyjb.RingGrid(100, 90, 701, arm=80)
THETA = np.linspace(-90, 90, 67)


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-12])
@pytest.mark.parametrize(
    ("phi", "steer"), [([25.0], (0, 0)), ([0.0, 133.0], (0, 0)), ([220.0], (15, 40))]
)
def test_the_papers_rule_is_the_direct_sum(phi, steer, tol):
    field = noise(GRID.shape)
    theta, phi = np.broadcast_arrays(THETA[:, None], phi)
    f = pyjb.transform(GRID, field, 1, theta, phi, rule="paper", steer_deg=steer, tol=tol)
    assert_close(f.ravel(), direct_sum(GRID, field, theta.ravel(), phi.ravel()), tol)


@pytest.mark.parametrize(
    "grid",
    [GRID, pyjb.RingGrid(50, 3, 1200), pyjb.RingGrid(70, 151, 640, start_deg=10, mirrored=True)],
)
@pytest.mark.parametrize("rule", ["accurate", "simpson"])
def test_it_is_the_series_on_any_threads(rule, grid):
    fields = noise((2, *grid.shape))
    one, two = (pyjb.transform(grid, fields, 1, THETA, 25, rule=rule, threads=n) for n in (1, 2))
    np.testing.assert_array_equal(one, two)
    assert_close(
        one, pyjb.transform(grid, fields, 1, THETA, 25, rule=rule, terms=(760, 380)), 1e-12
    )

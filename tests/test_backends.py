"""The Fortran kernel against the NumPy backend."""

import inspect
import subprocess
import sys

import numpy as np
import pytest

import pyjb
from pyjb import fortran, port
from references import PAPER_GRIDS, assert_close, noise, scattered

AGREEMENT = 1e-13

every_grid = pytest.mark.parametrize(("rings", "arcs"), PAPER_GRIDS)
both_rules = pytest.mark.parametrize("rule", ["accurate", "paper"])
steered_or_not = pytest.mark.parametrize("steer", [(0, 0), (5, 40)])


@every_grid
@both_rules
@steered_or_not
@pytest.mark.parametrize("terms", [(10, 10), (70, 40)])
def test_each_stage_agrees(rings, arcs, rule, steer, terms):
    grid = pyjb.RingGrid(60, rings, arcs, arm=60)
    field = noise(grid.shape)
    ours, harmonics = (
        s.ring_dft(grid, field, 1, terms[0], steer_deg=steer) for s in (fortran, port)
    )
    assert_close(ours.values, harmonics.values, AGREEMENT)

    ours, coefficients = (s.coefficient_sum(harmonics, terms, rule=rule) for s in (fortran, port))
    assert_close(ours.c, coefficients.c, AGREEMENT)
    assert_close(ours.d, coefficients.d, AGREEMENT)

    directions = scattered(200, 15)
    ours, f = (s.series_summation(coefficients, *directions) for s in (fortran, port))
    assert_close(ours, f, AGREEMENT)


@every_grid
@both_rules
@steered_or_not
@pytest.mark.parametrize("terms", [(10, 10), None])
@pytest.mark.parametrize(
    "directions",
    [(np.linspace(-10, 10, 101), 40), scattered(150, 12), (np.c_[0:12], np.r_[0:360:10])],
    ids=["cut", "scattered", "mesh"],
)
def test_the_whole_agrees(rings, arcs, rule, steer, terms, directions):
    grid = pyjb.RingGrid(60, rings, arcs, arm=60)
    job = (grid, noise(grid.shape), 1, *directions, terms, steer, rule)
    ours, ports = (pyjb.transform(*job, backend=name) for name in ("fortran", "python"))
    assert_close(ours, ports, AGREEMENT)
    assert not np.array_equal(ours, ports), "two programs do not round alike: one ran twice"


@both_rules
@pytest.mark.parametrize("arm", [None, 1.5, 4])
@pytest.mark.parametrize(("rings", "arcs"), [(1, 1), (1, 4), (2, 2), (3, 7), (9, 16), (17, 37)])
def test_small_grids_agree(rings, arcs, arm, rule):
    grid = pyjb.RingGrid(3, rings, arcs, arm)
    job = (grid, noise(grid.shape), 1, *scattered(30, 90), None, (20, -70), rule)
    ours, ports = (pyjb.transform(*job, backend=name) for name in ("fortran", "python"))
    assert_close(ours, ports, AGREEMENT)


@pytest.mark.parametrize("name", ["ring_dft", "coefficient_sum", "series_summation"])
def test_the_stages_have_the_same_signatures(name):
    assert inspect.signature(getattr(fortran, name)) == inspect.signature(getattr(port, name))


def test_the_port_runs_with_the_kernel_blocked():
    program = """
import sys
for level in ("baseline", "avx2", "avx512"):
    sys.modules[f"pyjb._fortran._kernel_{level}"] = None
import numpy as np, pyjb
grid = pyjb.RingGrid(2, 8, 8)
print(pyjb.transform(grid, np.ones(grid.shape), 1, 0, 0, backend="python").real)
pyjb.fortran.cpu_level()
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert_close(float(run.stdout), np.pi, 1e-14)
    assert "BackendError" in run.stderr

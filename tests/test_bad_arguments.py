"""Bad arguments raise our own errors, which name the cause."""

import subprocess
import sys

import numpy as np
import pytest

import pyjb

GRID = pyjb.RingGrid(3, 4, 8, arm=2)
ONES = np.ones(GRID.shape)


def with_value(value):
    field = ONES.astype(complex)
    field[2, 5] = value
    return field


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"field": ONES.T}, r"shape \(8, 5\).*\(5, 8\)"),
        ({"field": ONES[0]}, "shape"),
        ({"field": with_value(np.nan)}, r"not finite at index \((0, )?2, 5\)"),
        ({"field": with_value(1j * np.inf)}, "not finite"),
        ({"field": with_value(1e200)}, "too large"),
        ({"field": np.ma.masked_equal(with_value(0), 0)}, "masked"),
        ({"field": ONES.astype(str)}, "must hold numbers"),
        ({"grid": (3, 4, 8)}, "must be a RingGrid"),
        ({"wavelength": 0}, "wavelength must be positive"),
        ({"wavelength": np.nan}, "wavelength must be a finite"),
        ({"wavelength": 1e-6}, "past the limit"),
        ({"theta_deg": [0, 90.001]}, "theta must lie between -90 and 90 degrees, not 90.001"),
        ({"theta_deg": [-91, 0], "terms": (2, 2)}, "theta must lie between"),
        ({"theta_deg": np.nan}, "theta must lie between"),
        ({"theta_deg": 1j}, "real numbers"),
        ({"phi_deg": [np.inf]}, "phi must lie between"),
        ({"theta_deg": [1, 2], "phi_deg": [1, 2, 3]}, "do not broadcast"),
        ({"terms": (-1, 2)}, "N must be at least 0"),
        ({"terms": (2, 2.5)}, "M must be a whole number"),
        ({"terms": 5}, "must be a pair"),
        ({"terms": (2_000_000, 2_000_000)}, "past the limit"),
        ({"steer_deg": (91, 0)}, "steering"),
        ({"steer_deg": (0, np.nan)}, "steering"),
        ({"rule": "best"}, "rule must be"),
        ({"tol": 0}, "tol must be positive"),
        ({"tol": 60}, "must be below 1"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"backend": "c"}, "backend must be"),
    ],
)
def test_transform_names_the_cause(change, cause, backend):
    good = {"grid": GRID, "field": ONES, "wavelength": 1, "theta_deg": 0, "phi_deg": 0}
    with pytest.raises(pyjb.InputError, match=cause):
        pyjb.transform(**{**good, "backend": backend, **change})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((3, 4, 8, 1.49), "at most twice the arm"),
        ((-3, 4, 8), "radius must be positive"),
        ((3, 0, 8), "rings must be at least 1"),
        ((3, 4, 8.0), "arcs must be a whole number"),
        ((3, 4, 8, 0), "arm must be positive"),
        ((3, 99_999, 999_999), "past the limit"),
    ],
)
def test_a_grid_names_the_cause(arguments, cause):
    with pytest.raises(pyjb.InputError, match=cause):
        pyjb.RingGrid(*arguments)


def test_stages_refuse_what_does_not_fit(stages):
    harmonics = stages.ring_dft(GRID, ONES, 1, 3)
    with pytest.raises(pyjb.InputError, match="harmonics stop at 3"):
        stages.coefficient_sum(harmonics, (4, 4))
    with pytest.raises(pyjb.InputError, match="must come from coefficient_sum"):
        stages.series_summation(harmonics, 0, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is read from /proc")
def test_a_failed_allocation_in_fortran_is_an_exception():
    program = """
import resource, numpy as np, pyjb
grid = pyjb.RingGrid(3, 4, 8)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28, used + 2**28))
try:
    pyjb.transform(grid, np.ones(grid.shape), 1, 0, 0, terms=(9000, 9000), backend="fortran")
except pyjb.OutOfMemoryError as error:
    print(error)
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "not enough memory" in run.stdout, run.stderr

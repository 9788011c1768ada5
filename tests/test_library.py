"""The installed library, as a group with no Python would use them."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pyjb
from library import Flat, assert_is_the_examples_cut, flags_for, install
from pyjb._regression.case_files import read_case
from references import assert_close, direct_sum, noise, scattered

REFERENCES = Path(__file__).parents[1] / "reference_outputs"
SINGLE = 5e-7  # a few units in the last place of what is returned


@pytest.mark.parametrize(
    ("name", "of_peak"), [("cut.f", SINGLE), ("cut.f90", 1e-9), ("cut.c", 1e-9)]
)
def test_the_compiled_examples(name, of_peak, root, prefix, build_program):
    assert_is_the_examples_cut(
        [build_program(root / "examples" / name, *flags_for(prefix))], of_peak
    )


def test_the_python_example(root):
    assert_is_the_examples_cut([sys.executable, root / "examples" / "cut.py"], 1e-9)


def assert_passes_the_fortran_tests(root, build_program, flags):
    program = build_program(root / "tests/fortran/statuses.f90", *flags)
    lines = subprocess.check_output([program], text=True).splitlines()
    assert [int(line.split()[0]) for line in lines] == [*range(13), 9, 14]
    assert not [line for line in lines if "unknown status" in line]
    program = build_program(root / "tests/fortran/direct_sums.f90", *flags)
    errors = np.loadtxt(subprocess.check_output([program], text=True).splitlines())
    np.testing.assert_allclose(errors, np.zeros(75), rtol=0, atol=1e-12)


def test_the_fortran_tests(root, prefix, build_program):
    assert_passes_the_fortran_tests(root, build_program, flags_for(prefix))


# An array temporary is no fault, and gfortran suspects every array allocated on assignment.
CHECKED = "-std=f2018 -pedantic -Wall -Wextra -Wno-maybe-uninitialized -Werror -finit-real=snan"
CHECKED += " -fcheck=all,no-array-temps -ffpe-trap=invalid,zero,overflow"


@pytest.mark.parametrize("openmp", ["enabled", "disabled"])
def test_a_checked_build(openmp, root, tmp_path, build_program):
    install(
        root,
        tmp_path,
        f"-Dopenmp={openmp}",
        "-Doptimization=0",
        "-Dcpu_level=baseline",
        f"-Dfortran_args={CHECKED}",
    )
    library = next((tmp_path / "lib").glob("libjacobi-bessel.*.*"))
    assert (b"GOMP_" in library.read_bytes()) == (openmp == "enabled")
    flags = [*CHECKED.split(), *flags_for(tmp_path)]
    assert_passes_the_fortran_tests(root, build_program, flags)
    assert_is_the_examples_cut([build_program(root / "examples/cut.f90", *flags)], 1e-9)


@pytest.mark.parametrize(
    "folder", sorted(REFERENCES.glob("*/case.json")), ids=lambda p: p.parent.name
)
def test_the_reference_cases_stage_by_stage(folder, prefix):
    case, call = read_case(folder.parent), Flat(prefix, "C", "z")
    grid, (n, m) = case.scan.grid, (case.series.terms.n_max, case.series.terms.m_max)
    setup = (
        grid.rings,
        grid.arcs,
        grid.radius,
        grid.arm or 0.0,
        case.scan.wavelength,
        *case.series.setup.steer_deg,
    )
    theta, phi = case.pattern.theta_deg.ravel(), case.pattern.phi_deg.ravel()
    r, f = np.empty_like(case.series.harmonics[0]), np.empty(theta.size, complex)
    c, d = np.empty_like(case.series.coefficients[0])

    assert call("dft", "ring_dft", *setup, n, case.scan.ex, grid.arcs, r, 2 * n + 1) == 0
    assert_close(r, case.series.harmonics[0], case.tolerance)
    if case.series.misprints == ("skew-sign",):
        r *= np.exp(2j * np.arange(-n, n + 1) * grid.skew[:, None])
    rule = case.series.setup.rule[0].encode()
    assert call("cof", "coefficient_sum", rule, *setup, n, m, r, 2 * n + 1, c, d, m + 1) == 0
    assert_close([c, d], case.series.coefficients[0], case.tolerance)
    series = (grid.radius, *setup[4:], n, m, c, d, m + 1)
    assert call("sum", "series_summation", *series, theta.size, theta, phi, f) == 0
    assert_close(f, case.pattern.fx.ravel(), case.tolerance)


@pytest.fixture(params=["C z", "C c", "F77 z", "F77 c"])
def flat(request, prefix):
    return Flat(prefix, *request.param.split())


GRID = pyjb.RingGrid(3, 6, 11, arm=2.5)
SETUP = (6, 11, 3.0, 2.5, 1.0, 10.0, 40.0)


def test_flat_entry_points_with_leading_dimensions(flat):
    e, r, c, d = flat.padded(7, 11), flat.padded(7, 121), flat.padded(61, 31), flat.padded(61, 31)
    e[:, :11] = noise(GRID.shape)
    theta, phi = np.array(scattered(9, 60), e.real.dtype)
    expected = direct_sum(GRID, e[:, :11], theta.astype(float), phi.astype(float))
    by_stages, by_terms, by_tol = np.zeros((3, 9), flat.complex)

    assert flat("dft", "ring_dft", *SETUP, 60, e, 14, r, 124) == 0
    assert flat("cof", "coefficient_sum", b"p", *SETUP, 60, 30, r, 124, c, d, 34) == 0
    series = (3.0, *SETUP[4:], 60, 30, c, d, 34)
    assert flat("sum", "series_summation", *series, 9, theta, phi, by_stages) == 0
    for terms, f in ((60, 30, 0.0), by_terms), ((-1, -1, 1e-12), by_tol):
        assert flat("far", "transform", b"P", *SETUP, *terms, e, 14, 9, theta, phi, f) == 0

    for f in (by_stages, by_terms, by_tol):
        assert_close(f, expected, SINGLE if flat.letter == "c" else 1e-12)
    assert np.isnan([*r[:, 121:].flat, *c[:, 31:].flat, *d[:, 31:].flat]).all()


def test_the_error_flag_is_minus_the_arguments_position(flat):
    e, f = np.ones((7, 11), flat.complex), np.full(1, 7, flat.complex)
    zero, wide, nan = np.array([[0], [91], [np.nan]], e.real.dtype)
    r, c = np.ones((7, 5), flat.complex), np.ones((3, 2), flat.complex)
    of_setup = [0, 0, -1.0, 1.0, 0.0, 91.0, np.nan]
    keep = None
    calls = {
        ("dft", "ring_dft"): ([*SETUP, 2, e, 11, r, 5], [*of_setup, -1, keep, 10, keep, 4]),
        ("cof", "coefficient_sum"): (
            [b"A", *SETUP, 2, 1, r, 5, c, c, 2],
            [b"X", *of_setup, -1, -1, keep, 4, keep, keep, 1],
        ),
        ("sum", "series_summation"): (
            [3.0, *SETUP[4:], 2, 1, c, c, 2, 1, zero, zero, f],
            [-1.0, *of_setup[4:], -1, -1, keep, keep, 1, -1, wide, nan, keep],
        ),
        ("far", "transform"): (
            [b"A", *SETUP, -1, 1, 1e-6, e, 11, 1, zero, zero, f],
            [b"X", *of_setup, keep, keep, 0.0, keep, 10, -1, wide, nan, keep],
        ),
    }
    for names, (good, bad) in calls.items():
        for i, value in enumerate(bad):
            if value is not keep:
                assert flat(*names, *good[:i], value, *good[i + 1 :]) == -(i + 1)
    e[2, 3] = np.nan
    assert flat("far", "transform", *calls["far", "transform"][0]) == 10
    assert f[0] == 7

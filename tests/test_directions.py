"""However the directions and fields are laid out, and whichever order of summation that allows."""

import numpy as np
import pytest

import pyjb
from references import assert_close, direct_sum, noise, scattered, tapered_aperture

GRID = pyjb.RingGrid(5, 12, 31, arm=4)
THETA = np.linspace(-90, 90, 37)

LAYOUTS = {
    "one direction": (12.0, 30.0),
    "a cut": (THETA, 30),
    "a cut as two lists": (THETA, np.full(37, 210)),
    "a cone": (20, np.r_[0:360:7.5]),
    "three cuts": (THETA[:, None], [0, 45, 100]),
    "a hemisphere": (THETA[:, None], np.r_[0:360:4]),
    "phi slowest": (THETA, np.c_[-180:181:4]),
    "phi falling": (THETA[:, None], np.r_[300:0:-5]),
    "tenths of a degree": (THETA[::6, None], 0.1 * np.arange(900)),
    "fewer azimuths than harmonics": (THETA[:, None], np.r_[0:360:30]),
    "a prime number of azimuths": (THETA[:, None], np.arange(101) * 360 / 101),
    "a step that does not divide 360": (THETA[:, None], np.r_[0:360:7]),
    "one azimuth out of step": (THETA[:, None], np.r_[0:180:4, 180.001, 184:360:4]),
    "a meshgrid": np.meshgrid(THETA, np.r_[0:360:10]),
    "three axes": (THETA[:36].reshape(6, 1, 6), np.c_[0:360:20]),
    "scattered": scattered(77, 90),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("steer", [(0, 0), (12, 30)])
def test_every_layout_gives_the_direct_sum(layout, steer, backend):
    field, directions = noise(GRID.shape), LAYOUTS[layout]
    f = pyjb.transform(GRID, field, 1, *directions, None, steer, "paper", backend=backend)
    assert_close(f, direct_sum(GRID, field, *directions), 1e-12)


def test_no_directions_give_no_values(backend):
    f = pyjb.transform(GRID, noise((2, *GRID.shape)), 1, [], 0, backend=backend)
    assert f.shape == (2, 0)


@pytest.mark.parametrize("tol", 10.0 ** -np.arange(3, 13))
@pytest.mark.parametrize("steer", [(0, 0), (30, 200)])
def test_many_scattered_directions_are_interpolated_to_tol(tol, steer):
    grid = pyjb.RingGrid(20, 45, 256, arm=20)
    fields = np.stack([noise(grid.shape), tapered_aperture(grid)])
    theta, phi = scattered(40_000, 90)
    theta[:3] = steer[0] + np.array([0, 1e-9, 0.1])
    phi[:3] = steer[1]
    f = pyjb.transform(grid, fields, 1, theta, phi, None, steer, tol=tol)
    exact = pyjb.transform(grid, fields, 1, theta[:1500], phi[:1500], (128, 140), steer)
    for found, expected in zip(f, exact, strict=True):
        assert_close(found[:1500], expected, tol)


def test_interpolation_meets_tol_among_low_sidelobes():
    """The beam lies inside the table, though not among the directions."""
    grid = pyjb.RingGrid(20, 45, 256, arm=20)
    field = np.exp(-(grid.x**2 + grid.y**2) / 49 - 2j * np.pi * 0.5 * grid.x)
    theta, phi = np.random.default_rng(0).uniform([10, 120], [60, 240], (40_000, 2)).T
    f = pyjb.transform(grid, field, 1, theta, phi, tol=1e-4)
    assert_close(
        f[:1500], pyjb.transform(grid, field, 1, theta[:1500], phi[:1500], (128, 90)), 1e-4
    )


def test_explicit_terms_are_never_interpolated():
    grid = pyjb.RingGrid(20, 45, 256, arm=20)
    field, (theta, phi) = noise(grid.shape), scattered(40_000, 90)
    f = pyjb.transform(grid, field, 1, theta, phi, (60, 40), tol=1e-3)
    exact = pyjb.transform(grid, field, 1, theta[:200], phi[:200], (60, 40), backend="python")
    assert_close(f[:200], exact, 1e-13)


@pytest.mark.parametrize("layout", ["a cut", "a hemisphere", "phi slowest", "scattered"])
@pytest.mark.parametrize("rule", ["accurate", "paper"])
def test_a_stack_gives_what_its_fields_give(layout, rule, backend):
    fields = noise((3, 5, *GRID.shape))
    job = (1, *LAYOUTS[layout], None, (0, 0), rule)
    one_by_one = [[pyjb.transform(GRID, e, *job, backend=backend) for e in row] for row in fields]
    assert_close(pyjb.transform(GRID, fields, *job, backend=backend), one_by_one, 1e-14)


def test_a_stack_too_large_for_one_pass():
    grid = pyjb.RingGrid(40, 100, 500, arm=40)
    fields, directions = noise((25, *grid.shape)), (THETA[:, None], np.r_[0:360:10])
    f = pyjb.transform(grid, fields, 1, *directions)
    for k in (0, 13, 24):
        assert_close(f[k], pyjb.transform(grid, fields[k], 1, *directions), 1e-14)


@pytest.mark.parametrize(
    "as_given",
    [
        np.asfortranarray,
        lambda field: np.repeat(field, 2, axis=1)[:, ::2],
        lambda field: field.astype(">c16"),
        lambda field: field.astype(np.complex64),
        lambda field: field.tolist(),
    ],
)
def test_any_array_layout_is_read_alike_and_left_unchanged(as_given, backend):
    field = noise(GRID.shape).astype(np.complex64).astype(complex)
    given = as_given(field)
    f = pyjb.transform(GRID, given, 1, THETA[::-2], 30, rule="paper", backend=backend)
    assert_close(f, direct_sum(GRID, field, THETA[::-2], 30), 1e-12)
    np.testing.assert_array_equal(given, field)

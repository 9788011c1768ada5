"""What must hold for any field, on seeded random grids down to the smallest."""

from dataclasses import replace

import numpy as np
import pytest

import pyjb
from references import K, assert_close, noise, scattered, unit_vector


@pytest.fixture(params=range(24))
def job(request):
    seed, rng = request.param, np.random.default_rng(request.param)
    radius = rng.uniform(0.1, 5)
    rings, arcs = [(1, 1), (1, 2), (2, 1), (2, 3)][seed] if seed < 4 else rng.integers(2, 24, 2)
    arm = [None, radius / 2, radius * rng.uniform(0.5, 3)][seed % 3]
    grid = pyjb.RingGrid(
        radius, rings, arcs, arm, start_deg=40 * (seed % 5 == 4), mirrored=seed % 7 == 6
    )
    return grid, noise(grid.shape, seed), *scattered(12, 90, seed)


@pytest.fixture(params=["accurate", "paper"])
def rule(request):
    return request.param


def test_linearity(job, rule):
    grid, field, *directions = job
    other = noise(grid.shape, 99)
    first, second, both = (
        pyjb.transform(grid, e, 1, *directions, rule=rule)
        for e in (field, other, 2j * field - other)
    )
    assert_close(both, 2j * first - second, 1e-11)


def test_rotation_by_whole_arcs(job, rule):
    grid, field, theta, phi = job
    turn = (-1 if grid.mirrored else 1) * 3 * 360 / grid.arcs
    turned = pyjb.transform(grid, np.roll(field, 3, axis=1), 1, theta, phi + turn, rule=rule)
    assert_close(turned, pyjb.transform(grid, field, 1, theta, phi, rule=rule), 1e-11)


def test_a_tilted_field_shifts_the_pattern(job, rule):
    grid, field, theta, phi = job
    (u0, v0, _), (u, v, _) = unit_vector(15, 70), unit_vector(theta / 2, phi)
    tilted = field * np.exp(-1j * K * (u0 * grid.x + v0 * grid.y))
    shifted = pyjb.transform(
        grid, tilted, 1, *pyjb.from_uv(u + u0, v + v0), steer_deg=(15, 70), rule=rule
    )
    # The accurate rule takes more nodes when it is steered, so both are steered by as much.
    back = field * np.exp(1j * K * (u0 * grid.x + v0 * grid.y))
    other = pyjb.transform(
        grid, back, 1, *pyjb.from_uv(u - u0, v - v0), steer_deg=(15, 250), rule=rule
    )
    assert_close(shifted, other, 1e-11)
    if rule == "paper":
        assert_close(shifted, pyjb.transform(grid, field, 1, theta / 2, phi, rule=rule), 1e-11)


@pytest.mark.parametrize("grid", [pyjb.RingGrid(12, 60, 128, 9), pyjb.RectGrid(60, 61, 0.4, 0.4)])
@pytest.mark.parametrize("seed", range(3))
def test_a_moved_field_turns_the_phase(grid, seed):
    (x, y), directions = np.random.default_rng(seed).uniform(-2, 2, 2), scattered(20, 20, seed)
    still, moved = (
        np.exp(-((grid.x - a) ** 2 + (grid.y - b) ** 2) / 3) for a, b in ((0, 0), (x, y))
    )
    u, v, _ = unit_vector(*directions)
    expected = pyjb.transform(grid, still, 1, *directions) * np.exp(1j * K * (u * x + v * y))
    assert_close(pyjb.transform(grid, moved, 1, *directions), expected, 1e-9)


@pytest.mark.parametrize("unit", [1e-3, 25.4])
def test_the_unit_of_length(job, rule, unit):
    grid, field, *directions = job
    scaled = replace(grid, radius=unit * grid.radius, arm=grid.arm and unit * grid.arm)
    expected = pyjb.transform(grid, field, 1, *directions, rule=rule)
    assert_close(pyjb.transform(scaled, field, unit, *directions, rule=rule), expected, 1e-11)


def test_steering_does_not_change_the_converged_sum(job):
    grid, field, *directions = job
    steered = pyjb.transform(grid, field, 1, *directions, steer_deg=(40, -100), rule="paper")
    assert_close(steered, pyjb.transform(grid, field, 1, *directions, rule="paper"), 1e-11)


def test_nor_that_of_a_field_that_the_grid_resolves():
    grid, directions = pyjb.RingGrid(8, 70, 160, 6), scattered(20, 30)
    field = np.exp(-((grid.x - 1) ** 2 + grid.y**2) / 2)
    steered = pyjb.transform(grid, field, 1, *directions, steer_deg=(20, -100))
    assert_close(steered, pyjb.transform(grid, field, 1, *directions), 1e-9)


@pytest.mark.parametrize("options", [{}, {"terms": (3, 2), "steer_deg": (20, 50)}])
def test_the_two_backends(job, rule, options):
    grid, field, *directions = job
    kernel, port = (
        pyjb.transform(grid, field, 1, *directions, rule=rule, backend=b, **options)
        for b in ("fortran", "python")
    )
    assert_close(kernel, port, 1e-13)


@pytest.mark.parametrize("extension", [".csv", ".npz"])
def test_write_then_read(job, extension, tmp_path):
    """A table gives back the same samples at the same places, though perhaps not their indices."""
    grid, field, *directions = job
    scan = pyjb.Scan(grid, 3e8, 0.25, field, -field)
    pyjb.write_scan(scan, tmp_path / f"scan{extension}")
    read = pyjb.read_scan(tmp_path / f"scan{extension}")
    ours, theirs = (np.argsort(each.ex, axis=None) for each in (read, scan))
    np.testing.assert_array_equal(read.ey.flat[ours], scan.ey.flat[theirs])
    assert_close(
        (read.grid.x + 1j * read.grid.y).flat[ours], (grid.x + 1j * grid.y).flat[theirs], 1e-12
    )

    pattern = pyjb.far_field(scan, *directions)
    assert_close(pyjb.far_field(read, *directions).e_theta, pattern.e_theta, 1e-9)
    pyjb.write_pattern(pattern, tmp_path / f"pattern{extension}")
    np.testing.assert_array_equal(
        pyjb.read_pattern(tmp_path / f"pattern{extension}").e_phi, pattern.e_phi
    )

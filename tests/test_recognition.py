"""The grid, from positions that are rounded and in any order."""

import re

import numpy as np
import pytest

import pyjb
from references import PAPER_GRIDS, noise

NEC_GRID = pyjb.RingGrid(3, 36, 64, arm=2.7)


def samples_of(grid):
    field = noise(grid.shape)
    field[-1] = field[-1, 0]
    return np.c_[grid.x.ravel(), grid.y.ravel(), field.real.ravel(), field.imag.ravel()], field


@pytest.fixture
def read(tmp_path):
    """Row i stands on line i + 2."""

    def write_and_read(rows, position_format="%.7f"):
        path = tmp_path / "scan.csv"
        formats = [position_format] * 2 + ["%.17g"] * 2
        np.savetxt(path, rows, formats, ",", header="x_m,y_m,ex_re,ex_im", comments="")
        return pyjb.read_scan(path, frequency=1.5e9)

    return write_and_read


@pytest.mark.parametrize(("rings", "arcs"), [*PAPER_GRIDS, (2, 3), (5, 1), (4, 4), (6, 200)])
@pytest.mark.parametrize("arm", [None, 1.5, 2.7, 40])
def test_shuffled_and_rounded_positions(rings, arcs, arm, read):
    grid = pyjb.RingGrid(3, rings, arcs, arm)
    rows, field = samples_of(grid)
    scan = read(np.random.default_rng(0).permutation(rows), "%.6f")
    assert scan.grid == grid
    np.testing.assert_array_equal(scan.ex, field)


@pytest.mark.parametrize("position_format", ["%.3f", "%.3e", "%.5g"])
def test_coarse_rounding(position_format, read):
    rows, field = samples_of(NEC_GRID)
    scan = read(rows[::-1], position_format)
    assert scan.grid == NEC_GRID
    np.testing.assert_array_equal(scan.ex, field)


def test_lengths_that_are_not_round_are_kept(read):
    scan = read(samples_of(pyjb.RingGrid(np.pi, 20, 50, np.e))[0])
    np.testing.assert_allclose([scan.grid.radius, scan.grid.arm], [np.pi, np.e], rtol=0, atol=1e-7)


def test_inner_nodes_closer_together_than_the_rounding(read):
    grid = pyjb.RingGrid(0.19, 50, 288, arm=0.2)
    positions = np.c_[grid.x.ravel(), grid.y.ravel()]
    scan = read(np.random.default_rng(0).permutation(np.c_[positions, positions]), "%.4f")
    assert scan.grid == grid
    assert np.abs(scan.ex - (grid.x + 1j * grid.y)).max() <= 1.5e-4


def test_the_centre_may_be_given_once(read):
    rows, field = samples_of(NEC_GRID)
    np.testing.assert_array_equal(read(rows[:-63]).ex, field)


@pytest.mark.parametrize("row", [0, 63, 700, 35 * 64 + 9])
def test_a_missing_node_is_named(row, read):
    rows = np.delete(samples_of(NEC_GRID)[0], row, axis=0)
    with pytest.raises(pyjb.InputError, match=f"ring {row // 64} and arc {row % 64}, is missing"):
        read(rows)


@pytest.mark.parametrize("row", [0, 700, 35 * 64 + 9])
@pytest.mark.parametrize("in_place_of_another", [False, True])
def test_a_repeated_node_is_named_with_both_lines(row, in_place_of_another, read):
    rows = samples_of(NEC_GRID)[0]
    rows = np.r_[rows[: row + 1], rows[[row]], rows[row + 1 + in_place_of_another :]]
    cause = rf"line {row + 3}: .* ring {row // 64} and arc {row % 64}, is repeated .*line {row + 2}"
    with pytest.raises(pyjb.InputError, match=cause):
        read(rows)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows[:-1], "centre is missing"),
        (lambda rows: rows[:-64], "centre is missing"),
        (lambda rows: np.r_[rows, rows[-1:]], "centre is repeated"),
        (lambda rows: np.r_[rows[:640], rows[704:]], "ring 10 and arc 0, is missing, one of 64"),
        (lambda rows: np.r_[rows[:64], rows[128:]], "ring 1 and arc 0, is missing, one of 64"),
        (lambda rows: rows[np.arange(len(rows)) % 64 != 7], "ring 0 and arc 7, is missing"),
        (lambda rows: np.r_[rows, rows[::64]], "ring 0 and arc 0, is repeated"),
        (lambda rows: np.r_[rows, rows], "is repeated"),
        (lambda rows: rows[:1500], "inner rings are missing"),
        (lambda rows: rows * [1, -1, 1, 1], "off the grid"),
        (lambda rows: rows + np.array([0.05, 0, 0, 0]), "off the grid|rings"),
        (lambda rows: rows * [0, 0, 1, 1], "rings"),
    ],
)
def test_other_faults_are_refused(change, cause, read):
    with pytest.raises(pyjb.InputError, match=cause):
        read(change(samples_of(NEC_GRID)[0]))


@pytest.mark.parametrize("shift", [0.02, 0.04, 5, 1e30])
def test_a_stray_position_is_named(shift, read):
    rows = samples_of(NEC_GRID)[0]
    rows[300, 0] += shift
    with pytest.raises(pyjb.InputError, match=re.escape("scan.csv, line 302: this position")):
        read(rows)


def test_a_rectangular_scan_is_refused(read):
    x, y = np.mgrid[-1:1:21j, -1:1:21j].reshape(2, -1)
    with pytest.raises(pyjb.InputError, match=r"off the grid|rings"):
        read(np.c_[x, y, x, y])

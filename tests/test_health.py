"""Spikes, dropouts, leakage and drift: named, counted in the estimate, and removed on request."""

from dataclasses import replace

import numpy as np
import pytest

import pyjb
from antennas import error_db, round_array, write_samples
from error_cases import square
from fit_cases import displaced, spiral
from health_cases import NAMES, alarms, random_scan, with_fault
from pyjb import RingGrid
from range_cases import horn

ANTENNA = round_array(5, 0.1, 8, 30, b=0.6)
GRIDS = {"rings": RingGrid(12, 29, 52, 12), "square": square(22, 0.48)}
THETA, PHI = np.arange(-45, 46, 1.5), np.c_[0:180:15]
ANGLES = "--theta", "-45:45:1.5", "--phi", "0:165:15", "--antenna-size", "6m"
FLAGS = {
    "spike": "--drop-outliers",
    "dropout": "--drop-outliers",
    "leakage": "--remove-leakage",
    "drift": "--remove-drift",
}
CASES = [(fault, grid) for fault in NAMES for grid in GRIDS if (fault, grid) != ("drift", "square")]


def run(cli, *more):
    result = cli("transform", "s.csv", "-o", "p.npz", *ANGLES, *more)
    assert result.status == 0, result.err
    pattern = pyjb.load("p.npz")
    return error_db(pattern, ANTENNA.far(THETA, PHI)), pattern.quality.error_db, result.err


@pytest.mark.parametrize(("fault", "grid"), CASES)
def test_a_fault_is_named_counted_and_removed(fault, grid, cli):
    clean = ANTENNA.scan(GRIDS[grid], 2.5)
    scan = with_fault(clean, fault)
    pyjb.write_scan(scan, "s.csv")
    true, estimate, said = run(cli)
    assert NAMES[fault] in said
    assert FLAGS[fault] in said
    assert "too small" not in said
    assert true <= estimate + 3
    if FLAGS[fault] == "--drop-outliers":
        assert f"on line {np.abs(scan.ex - clean.ex).argmax() + 5};" in said
    if fault == "leakage":
        assert "leakage of -50 dB" in said
    assert run(cli, FLAGS[fault])[0] <= max(true - 20, -70)


@pytest.mark.parametrize("fault", NAMES)
def test_the_steps_take_a_scan(fault):
    # This seed drops a sample that has no repeat to stand in for it, as one at the centre has.
    scan = with_fault(ANTENNA.scan(GRIDS["rings"], 2.5, antenna_size=6), fault, seed=1)
    step = getattr(pyjb, FLAGS[fault][2:].replace("-", "_"))
    before, after = (
        error_db(pyjb.far_field(s, THETA, PHI), ANTENNA.far(THETA, PHI)) for s in (scan, step(scan))
    )
    assert after <= before - 20


def test_drift_from_a_point_that_is_returned_to(cli):
    grid = GRIDS["square"]
    x, y = (
        np.c_[each, np.zeros(grid.ny)].ravel()
        for each in (grid.x - grid.dx / 2, grid.y - grid.dy / 2)
    )
    x, y = (
        np.where(np.arange(x.size) % (grid.nx + 1) == grid.nx, each[each.size // 2], each)
        for each in (x, y)
    )
    samples, t = ANTENNA.samples(x, y, 2.5), np.linspace(-1, 1, x.size)
    gain = np.exp(0.02 * t + 1j * np.radians(10) * (t + t**2 - 1 / 3))
    write_samples("s.csv", replace(samples, ex=samples.ex * gain, ey=samples.ey * gain))
    true, estimate, said = run(cli)
    assert "drift of 22.5 degrees" in said
    assert true <= estimate + 3
    assert run(cli, "--remove-drift")[0] <= true - 15


def test_a_whole_row_that_dropped_out():
    scan = ANTENNA.scan(GRIDS["square"], 2.5)
    row = (np.arange(scan.grid.ny) != 24)[:, None]
    assert alarms(replace(scan, ex=scan.ex * row, ey=scan.ey * row)) == {"dropout"}


@pytest.mark.parametrize("path", ["spiral", "displaced"])
def test_a_spike_is_not_hidden_by_a_fit(path, cli):
    samples = (
        spiral(ANTENNA, 900, 8, distance=2.5)
        if path == "spiral"
        else displaced(ANTENNA, square(14, 0.45), 0.02, 0.05, distance=2.5)
    )
    spike = 2 * np.abs(samples.ex).max() * (np.arange(samples.x.size) == 300)
    write_samples("s.csv", replace(samples, ex=samples.ex + spike))
    true, estimate, said = run(cli)
    assert "spike" in said
    assert "line 303" in said
    assert true <= estimate + 3
    assert run(cli, "--drop-outliers")[0] <= true - 15


def test_a_fault_is_remembered_after_a_step():
    scan = pyjb.resample(with_fault(ANTENNA.scan(GRIDS["square"], 2.5), "leakage"))
    pattern = pyjb.far_field(scan, THETA, PHI)
    assert any("leakage" in text for text in pattern.quality.warnings)
    assert error_db(pattern, ANTENNA.far(THETA, PHI)) <= pattern.quality.error_db


def test_clean_scans_that_were_held_out_get_no_alarm():
    assert sum(bool(alarms(random_scan(seed))) for seed in range(5000, 5100)) <= 2


def test_measured_scans_get_no_false_alarm(shared_data, nec):
    for path in (shared_data / "alma_band1" / "nsi_near_field.txt", nec / "scan.csv"):
        assert alarms(pyjb.read_scan(path)) == set()


def said_of(scan):
    return " ".join(pyjb.far_field(scan, 0, 0).quality.warnings)


def test_a_near_antennas_own_detail_is_no_dropout():
    grid = pyjb.RectGrid(37, 37, 0.2, 0.2)
    elements = round_array(2, 0.2)
    scan = replace(elements, places=elements.places + np.array([0.1, 0.1, 0.25])).scan(grid, 0.5)
    assert "drop_outliers" not in said_of(scan)
    dropped = np.where(np.abs(scan.ex) == np.abs(scan.ex).max(), 0, scan.ex)
    assert "a dropout" in said_of(replace(scan, ex=dropped))


@pytest.mark.filterwarnings("ignore:.*missing")
def test_a_gap_is_no_spike(nec):
    samples = pyjb.read_samples(nec / "scan.csv")
    is_dropped = np.arange(samples.x.size) % 11 == 5
    ex, ey = (np.where(is_dropped, np.nan, each) for each in (samples.ex, samples.ey))
    said = said_of(pyjb.reconstruct(replace(samples, ex=ex, ey=ey)))
    assert not any(word in said for word in ("spike", "dropout", "misaligned"))


def test_a_horns_slow_wave_is_no_leakage():
    scan = horn(5.516, 3.459, 16.287, (0, 0)).scan(pyjb.RectGrid(48, 48, 0.2, 0.2), 5.253)
    assert "leakage" not in said_of(scan)
    with pytest.warns(pyjb.PyjbWarning, match="the antenna's own field, so nothing is changed"):
        np.testing.assert_array_equal(pyjb.remove_leakage(scan).ex, scan.ex)

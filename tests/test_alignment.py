"""A misaligned scanner is named, counted in the estimate, and mended on request."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pyjb
from antennas import beam, error_db, round_array, write_samples
from range_cases import as_scan, judged, measure, probe_places, random_case
from references import assert_close

SAMPLES = Path(__file__).parent / "samples"
ARRAY = round_array(4, 0.2, 15, 40, b=0.15)
ARM = pyjb.RingGrid(8, 19, 48, 9)
MIRRORED = pyjb.RingGrid(8, 19, 47, 7, start_deg=70, mirrored=True)
RAIL, SQUARE = pyjb.RingGrid(8, 19, 48, start_deg=100), pyjb.RectGrid(37, 37, 0.45, 0.45)


def misaligned(grid=ARM, antenna=ARRAY, **offsets):
    return measure(antenna, grid, 2.5, -60, 4, **offsets)


@pytest.mark.parametrize(
    ("grid", "offsets", "words"),
    [
        # atan(0.3 / 9) is 1.909 degrees.
        (ARM, {"along": 0.3}, r"the arm's zero is off by 1\.9[01]\d* \+- \S+ degrees"),
        (ARM, {"along": -0.4}, r"the arm's zero is off by -2\.5[45]"),
        (MIRRORED, {"across": 0.05, "lag": 0.1}, r"length is off by (49|50)\S* .* mm; the lag"),
        (RAIL, {"along": 0.1, "across": -0.2}, r"rail's distance from the axis is -0\.(200|199)"),
        (SQUARE, {"lag": -0.15}, r"the lag between alternate rows is -0\.1(5|49)"),
    ],
)
def test_an_offset_is_named_counted_and_mended(grid, offsets, words):
    scan = as_scan(misaligned(grid, **offsets))
    true, estimate, _ = judged(scan, ARRAY)
    assert estimate - 12 < true < estimate + 6
    assert re.search(words, " ".join(pyjb.far_field(scan, 0, 0).quality.warnings))
    found = pyjb.find_calibration(scan)
    for name, doubt in found.uncertainty.items():
        assert abs(getattr(found, name) - offsets.get(name, 0)) < min(1.5 * doubt, 0.003)
    true, estimate, is_warned = judged(pyjb.calibrate(scan), ARRAY)
    assert (true < -55, true < estimate + 6, is_warned) == (True, True, False)


@pytest.mark.parametrize(
    ("seed", "noise_db", "stated_distance", "most_error"),
    [
        pytest.param(1022, -60, 1, 0.002, id="a broad horn at boresight"),
        pytest.param(1009, -60, 1, 0.002, id="a false minimum of the plane waves"),
        pytest.param(1015, -40, 1, 0.005, id="one that a drift would explain"),
        pytest.param(1052, -40, 1, 0.01, id="with a lag, in noise"),
        pytest.param(1049, -60, 0.5, 0.01, id="at twice the stated distance"),
        pytest.param(1053, -60, 1, 0.003, id="a lag of nearly half a step"),
    ],
)
def test_offsets_that_are_hard_to_find(seed, noise_db, stated_distance, most_error):
    antenna, size, grid, distance, offsets, _ = random_case(seed)
    samples = measure(antenna, grid, distance, noise_db, size, seed, **offsets)
    found = pyjb.find_calibration(as_scan(replace(samples, z=stated_distance * distance)))
    for name, doubt in found.uncertainty.items():
        # A mirrored rail's offset across it is reported with the other sign.
        value, true = (
            abs(each) if name == "across" else each
            for each in (getattr(found, name), offsets.get(name, 0))
        )
        assert abs(value - true) < min(1.5 * doubt, most_error)


def test_a_lag_along_columns():
    rows = misaligned(SQUARE, lag=0.1)
    found = pyjb.find_calibration(
        pyjb.Samples(rows.y, rows.x, rows.z, rows.frequency, rows.ey, rows.ex)
    )
    assert (found.lines, found.lag) == ("columns", pytest.approx(0.1, rel=0, abs=0.003))


@pytest.mark.filterwarnings("ignore:.*repeated samples disagree")
def test_nec_on_a_misaligned_rail(root, nec):
    scan = pyjb.read_scan(root / "tests" / "nec" / "misaligned.csv", antenna_size=1.16)
    theirs = pyjb.read_pattern(nec / "far_field.csv")
    found = pyjb.find_calibration(scan)
    assert [found.along, found.across] == pytest.approx([0.05, -0.03], rel=0, abs=2e-4)
    for each, most_db in ((scan, 0), (pyjb.calibrate(scan), -55)):
        ours = pyjb.far_field(each, theirs.theta_deg, theirs.phi_deg)
        true = error_db(ours, np.array([theirs.e_theta, theirs.e_phi]))
        assert true < min(most_db, ours.quality.error_db + 6)


@pytest.mark.parametrize("grid", [ARM, SQUARE])
def test_a_sound_scan_with_a_stray_wave_is_left_as_it_is(grid):
    stray = replace(ARRAY, places=np.array([[5, -4, -2]]), moments=np.array([[0.5, 0.2, 0]]))
    scan = as_scan(misaligned(grid, ARRAY + stray))
    after = pyjb.calibrate(scan)
    assert after.history[0].startswith("no misalignment was found")
    np.testing.assert_array_equal(after.ex, scan.ex)
    said = " ".join(pyjb.far_field(scan, np.arange(50), 0).quality.warnings)
    assert ("misaligned" in said, "noise or a stray wave" in said) == (False, True)


@pytest.mark.filterwarnings("ignore:.*repeated samples disagree")
def test_what_cannot_be_determined_changes_nothing():
    scan = as_scan(misaligned(pyjb.RingGrid(2, 4, 10), along=0.2))
    with pytest.warns(pyjb.PyjbWarning, match="cannot be determined.* nothing is changed"):
        np.testing.assert_array_equal(pyjb.calibrate(scan).ex, scan.ex)


def test_recorded_offsets_are_no_misalignment():
    taken = probe_places(ARM, along=0.04).ravel()
    scan = as_scan(replace(misaligned(along=0.04), x=taken.real, y=taken.imag))
    assert not judged(scan, ARRAY)[2]


def test_drift_and_misalignment_are_told_apart():
    with pytest.warns(pyjb.PyjbWarning, match="nothing is changed"):
        pyjb.remove_drift(misaligned(along=0.1))
    sound = misaligned()
    gain = np.exp(0.15j * np.linspace(-1, 1, sound.x.size))
    drifting = as_scan(replace(sound, ex=gain * sound.ex, ey=gain * sound.ey))
    said = " ".join(pyjb.far_field(drifting, 0, 0).quality.warnings)
    assert ("drift" in said, "misaligned" in said) == (True, False)


def test_a_calibration_serves_the_scanners_other_scans(cli):
    other = beam(6)
    write_samples("first.csv", misaligned(along=0.3, across=0.1))
    write_samples("other.csv", measure(other, ARM, 2.5, -75, along=0.3, across=0.1))
    run = cli("transform", "first.csv", "--calibrate", "--save-calibration", "arm.json")
    assert (run.status, "calibrated: the arm's zero" in run.out) == (0, True)
    assert (
        cli(
            "transform",
            "other.csv",
            "--calibration",
            "arm.json",
            "--theta",
            "0:50:2",
            "-o",
            "p.npz",
        )[0]
        == 0
    )
    pattern = pyjb.load("p.npz")
    assert error_db(pattern, other.far(pattern.theta_deg, pattern.phi_deg)) < -55
    by_function = pyjb.calibrate(pyjb.read_samples("other.csv"), "arm.json")
    again = pyjb.far_field(pyjb.reconstruct(by_function), pattern.theta_deg, pattern.phi_deg)
    assert_close(again.e_theta, pattern.e_theta, 1e-10)
    with pytest.raises(pyjb.InputError, match="calibrated already"):
        pyjb.calibrate(by_function)


def test_a_calibration_that_does_not_suit_is_not_applied():
    sound, kept = misaligned(), SAMPLES / "calibration_1.json"
    with pytest.warns(pyjb.PyjbWarning, match="does not suit this scan"):
        np.testing.assert_array_equal(pyjb.calibrate(sound, kept).x, sound.x)
    moved = pyjb.calibrate(misaligned(along=0.25), kept)
    assert_close(moved.x + 1j * moved.y, probe_places(ARM, along=0.25).ravel(), 1e-9)
    with pytest.raises(pyjb.InputError, match="another kind of scanner"):
        pyjb.calibrate(misaligned(RAIL), kept)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "pyjb calibration 2"}, "a later pyjb"),
        ({"along_mm": 3}, "'along_mm' is not one of"),
        ({"along_m": "3 mm"}, "along"),
        ({"lines": "rows"}, "only a lag"),
        ({"uncertainty_m": [1]}, "uncertainty_m"),
    ],
)
def test_a_damaged_calibration_is_refused(change, cause, tmp_path):
    held = json.loads((SAMPLES / "calibration_1.json").read_text())
    (tmp_path / "c.json").write_text(json.dumps(held | change))
    with pytest.raises(pyjb.InputError, match=f"c.json: .*{cause}"):
        pyjb.calibrate(pyjb.Samples([0], [0], 1, 1e9, [1]), tmp_path / "c.json")

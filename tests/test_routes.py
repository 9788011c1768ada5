"""One measurement gives one pattern, by whichever route it comes. Lengths are in wavelengths."""

from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

import pyjb
from antennas import C, beam, error_db, round_array
from pyjb import RectGrid, RingGrid
from pyjb._scans.displacement import displacement_error
from references import assert_close, db, noise

ANTENNA = round_array(4.2, 0.2, 12, 30, moment=(1, 0.6j, 0), b=0.3)
SIZE, DISTANCE = 4.4, 2.5
SQUARE, RINGS = RectGrid(25, 25, 0.47, 0.47), RingGrid(6, 15, 40, 7)
THETA, PHI = np.arange(-45.0, 46, 5), np.c_[0:180.0:30]
DIRECTIONS = "--theta", "-45:45:5", "--phi", "0:150:30"
# Of the peak: the routes may differ by rounding alone, which a fit magnifies a little.
ROUNDING = 1e-10
PARTS = {"re": "real", "im": "imag"}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def displaced(grid, seed, most=0.04):
    """x, y and z, line by line."""
    nodes = np.array([grid.x.ravel(), grid.y.ravel(), np.full(grid.x.size, DISTANCE)])
    return nodes + most * np.random.default_rng(seed).uniform(-1, 1, nodes.shape)


def write(name, places, **fields):
    parts = {f"{n}_{p}": getattr(e, a) for n, e in fields.items() for p, a in PARTS.items()}
    notes = f"# frequency: {C} Hz\n# distance: {DISTANCE} m\n# antenna size: {SIZE} m\n"
    header = notes + ",".join(["x_m", "y_m", "z_m", *parts])
    table = np.c_[(*places, *parts.values())]
    np.savetxt(name, table, "%.17g", ",", header=header, comments="")


def measured(places):
    """Ex and Ey, with noise of -60 dB, at which a fit soon stops."""
    fields = ANTENNA.near(*places)[:2]
    return fields + db(-60) * np.abs(fields).max() / 2**0.5 * noise(fields.shape)


def far(scan):
    return pyjb.far_field(scan, THETA, PHI)


def patterns_by_route(cli, steps):
    """Of one.csv, and of ex.csv with ey.csv. `steps` are the functions, by their keywords."""
    options = dict.fromkeys(steps, True)
    flags = [f"--{name.replace('_', '-')}" for name in steps]

    def stepped(start):
        return reduce(lambda each, step: step(each), steps.values(), start)

    found = {
        "one file": far(scan := pyjb.read_scan("one.csv", **options)),
        "two files": far(pyjb.read_scan("ex.csv", ey="ey.csv", **options)),
        "functions of a scan": far(stepped(pyjb.read_scan("one.csv"))),
        "functions of samples": far(pyjb.recognise_grid(stepped(pyjb.read_samples("one.csv")))),
    }
    for kind in ("csv", "npz"):
        pyjb.write_scan(scan, f"after.{kind}")
        found[f"saved as {kind} after the steps"] = far(pyjb.read_scan(f"after.{kind}"))
    pyjb.save(pyjb.read_scan("ex.csv", ey="ey.csv"), "before.npz")
    found["saved before the steps"] = far(stepped(pyjb.load("before.npz")))

    assert cli("transform", "ex.csv", "--ey", "ey.csv", *flags, *DIRECTIONS, "-o", "a.npz")[0] == 0
    found["command"] = pyjb.load("a.npz")
    angles = {"theta_deg": THETA, "phi_deg": PHI}
    (row,) = pyjb.run_campaign("one.csv", "out", extension=".npz", reading=options, **angles)
    found["campaign"] = pyjb.load(Path("out", row["pattern"]))
    return found


def assert_one_true_pattern(patterns, allowed_db):
    first = patterns["one file"]
    true_db = error_db(first, ANTENNA.far(THETA, PHI))
    assert true_db < min(allowed_db, first.quality.error_db)
    for route, pattern in patterns.items():
        apart_db = error_db(pattern, np.array([first.e_theta, first.e_phi]) * (1 + 1e-15))
        assert db(apart_db) < ROUNDING, route
        assert pattern.quality.error_db == pytest.approx(first.quality.error_db, 0, 0.01), route


def test_channels_taken_at_different_places(cli):
    here, there = displaced(SQUARE, 1), displaced(SQUARE, 2)
    ex, ey = measured(here)[0].conj(), measured(there)[1].conj()
    none = np.full(ex.size, complex(np.nan, np.nan))
    write("one.csv", np.c_[here, there], ex=np.r_[ex, none], ey=np.r_[none, ey])
    write("ex.csv", here, ex=ex)
    write("ey.csv", there, ey=ey)
    assert_one_true_pattern(patterns_by_route(cli, {"conjugate": pyjb.conjugate}), -55)


def turning_probe_channels(places):
    """The probe faces φ - s, where the arm has swung by 2s."""
    ex, ey = measured(places)
    angle = (RINGS.angles - RINGS.skew[:, None]).ravel()
    return ex * np.cos(angle) + ey * np.sin(angle), ey * np.cos(angle) - ex * np.sin(angle)


@pytest.mark.filterwarnings("ignore:.*repeated samples disagree")
def test_a_displaced_probe_that_turned(cli):
    places = displaced(RINGS, 3, 0.02)
    first, second = np.conj(turning_probe_channels(places))
    write("one.csv", places, ex=first, ey=second)
    write("ex.csv", places, ex=first)
    write("ey.csv", places, ey=second)
    # The functions are called in the other order from that in which the options act.
    steps = {"turning_probe": pyjb.counter_rotate, "conjugate": pyjb.conjugate}
    assert_one_true_pattern(patterns_by_route(cli, steps), -55)


def counter_rotated():
    places = displaced(RINGS, 0, 0)
    first, second = turning_probe_channels(places)
    write("turning.csv", places, ex=first, ey=second)
    return pyjb.read_scan("turning.csv", turning_probe=True)


@pytest.mark.parametrize("kind", ["csv", "npz"])
def test_the_history_can_be_reworded(kind):
    """A probe that is not first-order is corrected in another way once it has turned."""

    def outcome(scan):
        pattern = pyjb.far_field(scan, THETA, PHI, probe="0.75mx0.35m")
        return np.array([pattern.e_theta, pattern.e_phi]), pattern.quality

    scan = counter_rotated()
    (field, quality), sentence = outcome(scan), "the probe is counter-rotated"
    pyjb.write_scan(reworded := replace(scan, history=("de-rotated",)), f"a.{kind}")
    for each in (reworded, pyjb.read_scan(f"a.{kind}")):
        assert_close(outcome(each)[0], field, 1e-14)
        assert outcome(each)[1].probe_error_db == pytest.approx(quality.probe_error_db, 0, 1e-6)
        with pytest.raises(pyjb.InputError, match="counter-rotated already"):
            pyjb.counter_rotate(each)

    # Nor do the words alone make a scan counter-rotated, in memory or in a file.
    assert sentence in scan.history
    assert quality.probe_error_db > -60
    plain = ANTENNA.scan(RINGS, DISTANCE, history=(sentence,))
    pyjb.write_scan(plain, f"b.{kind}")
    for each in (plain, pyjb.read_scan(f"b.{kind}")):
        assert outcome(each)[1].probe_error_db == -400


def test_a_second_file_in_a_bowed_plane():
    flat = displaced(SQUARE, 0, 0)
    bowed = flat + np.outer([0, 0, 1], (flat[0] ** 2 + flat[1] ** 2) / 700 - 0.03)
    write("ex.csv", flat, ex=measured(flat)[0])
    write("ey.csv", bowed, ey=measured(bowed)[1])
    pattern = far(pyjb.read_scan("ex.csv", ey="ey.csv"))
    assert error_db(pattern, ANTENNA.far(THETA, PHI)) < min(-55, pattern.quality.error_db)
    # A row lacks one channel, and that is no residual.
    assert pattern.quality.residual_db == pytest.approx(-62, 0, 3)


def test_leakage_goes_before_drift_in_whichever_order_they_are_asked_for():
    """The receiver adds its leakage after its drifting gain has acted."""
    clean = ANTENNA.scan(RingGrid(8, 20, 48, 9), DISTANCE)
    gain = np.exp((0.06 + 0.35j) * np.linspace(-1, 1, 48))
    leakage = db(-28) * np.abs(clean.ex).max() * np.exp(1j)
    faulty = replace(clean, ex=clean.ex * gain + leakage, ey=clean.ey * gain + leakage)
    pyjb.write_scan(faulty, "a.npz")
    for repaired in (
        pyjb.read_scan("a.npz", remove_leakage=True, remove_drift=True),
        pyjb.remove_drift(pyjb.remove_leakage(faulty)),
        pyjb.remove_leakage(pyjb.remove_drift(faulty)),
    ):
        assert_close(repaired.ex, clean.ex, db(-60))


@pytest.mark.parametrize(("level_db", "is_fitted"), [(-68, False), (-52, True)])
def test_positions_are_corrected_once_they_change_the_pattern_by_60_db(level_db, is_fitted):
    """A ripple of ±d in z, along x, puts lobes of kd/2 beside the beam."""
    places = displaced(SQUARE, 0, 0)
    places[2] += db(level_db) / np.pi * np.sin(2.5 * places[0])
    pattern = far(pyjb.recognise_grid(pyjb.Samples(*places, C, *measured(places), SIZE)))
    assert (pattern.quality.residual_db is not None) == is_fitted


def test_position_errors_that_cancel_and_those_that_add():
    """A beam at θ sees dx sinθ + dz cosθ, so a move along its wavefront changes little."""
    antenna, tilt = round_array(6.2, 0.1, 30, 0, b=0.3), np.radians(30)
    grid, theta = RectGrid(41, 35, 0.47, 0.47, (1.5, 0)), np.arange(0.0, 56)
    exact = pyjb.far_field(antenna.scan(grid, DISTANCE), theta, PHI, assess=False)
    for sign in (1, -1):
        places = displaced(grid, 0, 0)
        places += 0.03 * np.outer([np.cos(tilt), 0, sign * np.sin(tilt)], np.sin(1.5 * places[1]))
        write("a.csv", places, **dict(zip(("ex", "ey"), antenna.near(*places), strict=False)))
        pattern = pyjb.far_field(pyjb.read_scan("a.csv", reconstruct=False), theta, PHI)
        true_db = error_db(pattern, np.array([exact.e_theta, exact.e_phi]))
        assert true_db < pattern.quality.position_error_db < true_db + 5


def test_the_field_that_position_errors_add():
    """The estimate takes the field as locally one plane wave, which holds to some per cent."""
    antenna = beam(6, 20, 30)
    places, nodes = displaced(SQUARE, 4, np.c_[[0.04, 0.04, 0.1]]), displaced(SQUARE, 0, 0)
    scan = pyjb.recognise_grid(antenna.samples(*places))
    added = (antenna.near(*places) - antenna.near(*nodes))[0].reshape(SQUARE.shape)
    assert_close(displacement_error(scan, np.array([scan.ex, scan.ey]))[0], added, 0.08)

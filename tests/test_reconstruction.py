"""Samples off their grid, with gaps, or on any path, against exact sums of dipoles."""

import re
from dataclasses import replace

import numpy as np
import pytest

import pyjb
from antennas import C, beam, error_db, round_array, write_samples
from fit_cases import (
    ANTENNAS,
    CASES,
    PHI,
    displaced,
    outcome,
    random_case,
    spiral,
    with_noise,
)
from pyjb import RectGrid, RingGrid

SMALL = round_array(3, 0.1, 10, 40, b=0.1)
SQUARE = RectGrid(25, 25, 0.48, 0.48)
RINGS = RingGrid(6, 15, 40, 6)
TO_45 = np.linspace(-45, 45, 61)
ANGLES = "--theta", "-45:45:1.5", "--phi", "0:174:6"


def small(grid=SQUARE, across=0, up=0, **more):
    return displaced(SMALL, grid, across, up, **{"size": 3, "distance": 2, **more})


def error_of(pattern, antenna=SMALL):
    return error_db(pattern, antenna.far(pattern.theta_deg, pattern.phi_deg))


@pytest.mark.parametrize(("beam_kind", "grid"), [("steered", "rings"), ("unsteered", "square")])
@pytest.mark.parametrize("name", CASES)
def test_imperfect_scans(name, beam_kind, grid):
    make, allowed = CASES[name]
    true, quality = outcome(ANTENNAS[beam_kind], make(ANTENNAS[beam_kind], grid))
    assert true <= allowed
    assert true <= quality.error_db + 6


@pytest.mark.parametrize("seed", [1000, 1001, 1002, 1003])
def test_the_estimate_covers_cases_held_out(seed):
    true, quality = outcome(*random_case(seed))
    assert true <= quality.error_db + 6


@pytest.mark.parametrize("grid", [SQUARE, RINGS])
def test_a_ripple_in_z_is_used_or_else_counted(grid, cli):
    samples = small(grid)
    write_samples("s.csv", SMALL.samples(samples.x, samples.y, 2 + np.sin(3 * samples.x) / 25))
    run = cli("transform", "s.csv", "-o", "fitted.npz", *ANGLES)
    assert (run.status, run.err) == (0, "")
    for words in ("reconstructed from", "wavelengths rms", "residual", "noise"):
        assert words in run.out
    assert error_of(pyjb.load("fitted.npz")) < -60

    run = cli("transform", "s.csv", "-o", "kept.npz", "--no-reconstruct", *ANGLES)
    kept = pyjb.load("kept.npz")
    assert "position errors were left uncorrected" in run.err
    assert -30 < error_of(kept) < kept.quality.error_db + 3


@pytest.mark.parametrize("faithful", ["--terms 20,20", "--rule paper", "--as-printed arctan"])
def test_faithful_work_keeps_the_samples(faithful, cli):
    samples = small(RINGS, 0, 0.04)
    write_samples("s.csv", samples)
    write_samples("flat.csv", replace(samples, z=np.median(samples.z)))
    for name in ("s", "flat"):
        cli("transform", f"{name}.csv", "-o", f"{name}.npz", *faithful.split(), *ANGLES)
    rough, flat = pyjb.load("s.npz"), pyjb.load("flat.npz")
    np.testing.assert_allclose(rough.e_theta, flat.e_theta, rtol=0, atol=1e-9)
    assert rough.quality.position_error_db > -45 > flat.quality.position_error_db
    assert cli("transform", "s.csv", "--reconstruct", *faithful.split()).status == 2


def test_a_perfect_scan_is_fitted_only_on_request(cli):
    write_samples("s.csv", small())
    assert "reconstructed" not in cli("transform", "s.csv", "-o", "a.npz", *ANGLES).out
    assert "reconstructed" in cli("transform", "s.csv", "-o", "b.npz", "--reconstruct", *ANGLES).out
    assert error_of(pyjb.load("b.npz")) < error_of(pyjb.load("a.npz")) - 15


@pytest.mark.parametrize("cell", ["", "nan", "#N/A", None])
def test_a_missing_sample_is_named_and_filled(cell, cli, tmp_path):
    lines = write_samples(tmp_path / "s.csv", small(size=None)).read_text().splitlines()
    lines[314] = "" if cell is None else ",".join(lines[314].split(",")[:3] + [cell] * 4)
    (tmp_path / "s.csv").write_text("\n".join(lines) + "\n")
    run = cli("transform", "s.csv", "-o", "p.npz", "--antenna-size", "3m", *ANGLES)
    assert f"1 sample is missing: {'the node at (0, 0)' if cell is None else 'line 315'}" in run.err
    assert error_of(pyjb.load("p.npz")) < -60


@pytest.mark.parametrize(
    ("kept", "cause"),
    [
        (lambda s: np.arange(s.x.size) < 340, "cut short"),
        (lambda s: np.hypot(s.x, s.y) > 1.9, "hole"),
    ],
)
@pytest.mark.parametrize("jitter", [0, 0.2])
def test_a_gap_that_cannot_be_filled_is_refused(kept, cause, jitter, cli):
    whole = small(across=jitter)
    rows = kept(whole)
    write_samples("s.csv", SMALL.samples(whole.x[rows], whole.y[rows], 2))
    run = cli("transform", "s.csv")
    assert run.status == 2
    assert cause in run.err


def test_a_size_that_is_too_small_is_widened():
    antenna = round_array(5, 0.5, b=0.1)
    with pytest.warns(pyjb.PyjbWarning, match="too small for this field"):
        scan = pyjb.reconstruct(displaced(antenna, SQUARE, 0, 0, 2, distance=2))
    pattern = pyjb.far_field(scan, TO_45, PHI)
    assert error_of(pattern, antenna) < -45
    assert any("widened" in text for text in pattern.quality.warnings)


def test_two_planes_cancel_a_standing_wave(cli):
    for name, z in (("a.csv", 2), ("b.csv", 2.25)):
        plane = small(distance=z)
        ripple = 1 + 0.029 * np.exp(-4j * np.pi * z)
        write_samples(name, replace(plane, ex=plane.ex * ripple, ey=plane.ey * ripple))
    with open("both.csv", "w") as both, open("a.csv") as a, open("b.csv") as b:
        both.writelines(a.readlines() + b.readlines()[2:])
    errors = []
    for files in (["a.csv", "--reconstruct"], ["a.csv", "b.csv"], ["both.csv"]):
        assert cli("transform", *files, "--antenna-size", "3m", "-o", "p.npz", *ANGLES).status == 0
        errors.append(error_of(pyjb.load("p.npz")))
    assert max(errors[1:]) < errors[0] - 15


@pytest.mark.parametrize("is_nearer_first", [True, False])
def test_a_further_plane_has_its_own_gain_and_z(is_nearer_first):
    near, far = small(distance=2), small(distance=3)
    sound, other = (near, far) if is_nearer_first else (far, near)
    gain = 0.8 * np.exp(0.7j)
    faulty = replace(other, z=other.z - 0.15, ex=gain * other.ex, ey=gain * other.ey)
    scan = pyjb.reconstruct([sound, faulty], 3)
    said = re.search(
        r"gain of (\S+) dB at (\S+) degrees and a z correction of (\S+) m", scan.history[0]
    )
    assert [*map(float, said.groups())] == pytest.approx([-1.938, 40.107, 0.15], rel=0.01, abs=0)
    assert error_of(pyjb.far_field(scan, np.arange(50), np.c_[0:360:30])) < -55


def test_values_that_no_antenna_radiates_are_refused():
    with pytest.raises(pyjb.InputError, match="no radiated field fits"):
        pyjb.reconstruct(with_noise(small(), 20))


@pytest.mark.parametrize("suffix", [".csv", ".npz"])
def test_a_reconstructed_scan_keeps_its_estimate_in_a_file(suffix, tmp_path):
    scan = pyjb.reconstruct(with_noise(small(across=0.1), -40))
    pyjb.write_scan(scan, tmp_path / f"s{suffix}")
    first, again = (
        pyjb.far_field(s, TO_45, PHI).quality
        for s in (scan, pyjb.read_scan(tmp_path / f"s{suffix}"))
    )
    assert (again.noise_db, again.displacement) == (first.noise_db, first.displacement)
    assert again.error_db == pytest.approx(first.error_db, rel=0, abs=0.01)
    assert first.noise_db == pytest.approx(-40, rel=0, abs=3)


def test_every_command_takes_a_spiral(cli):
    antenna = beam(1.2)
    write_samples("s.csv", with_noise(spiral(antenna, 300, 6, distance=2), -70))
    size = "--antenna-size", "3m"
    for words in (
        "metrics s.csv",
        "aperture s.csv -o a.csv",
        "report s.csv -o r.png",
        "batch s.csv -o all",
        "plot s.csv --kind residual -o r.png",
        "transform s.csv --terms 5,5 --resample",
    ):
        assert cli(*words.split(), *size).status == (2 if "terms" in words else 0), words
    assert "on no grid" in cli("info", "s.csv").out
    assert "no grid" in cli("plot", "s.csv", "--kind", "positions", "-o", "p.png").err


def test_the_map_of_position_errors():
    samples = small(up=0.1)
    colours = pyjb.plot.position_errors(samples).collections[0].get_array()
    np.testing.assert_allclose(np.sort(colours), np.sort(samples.z - np.median(samples.z)), 0, 1e-9)


def test_the_map_of_the_residual_shows_a_bad_sample():
    samples = small()
    spoilt = replace(
        samples, ex=samples.ex + 0.1 * np.abs(samples.ex).max() * (np.arange(625) == 200)
    )
    assert pyjb.plot.residual(spoilt).collections[0].get_array().argmax() == 200


@pytest.mark.parametrize(
    ("size", "distance", "angle", "tilt"), [(9.2, 3, 60, 15), (3, 8, 40, 0), (12, 2, 20, 5)]
)
def test_a_sparse_plan(size, distance, angle, tilt, cli):
    needs = f"--antenna-size {size}m --frequency {C}Hz --distance {distance}m --angle {angle}"
    assert cli("plan", *needs.split(), "--sparse", "-o", "plan.csv").status == 0
    x, y = np.loadtxt("plan.csv", delimiter=",", skiprows=4, usecols=(0, 1), unpack=True)
    assert x.size <= pyjb.plan_scan(size, C, distance, angle).x.size / 2
    antenna = round_array(size, 0.2, tilt, 30)
    theta = np.linspace(-angle, angle, 81)
    assert outcome(antenna, antenna.samples(x, y, distance, size), theta)[0] < -60


def test_nec_at_displaced_points_with_a_directive_probe(root, nec):
    """The probe is two dipoles 0.08 m apart, so its pattern is known."""
    scan = pyjb.read_scan(root / "tests" / "nec" / "displaced.csv", antenna_size=1.16)
    theta, phi = np.broadcast_arrays(np.arange(0, 91.0), np.c_[0:360:3.0])
    t, p = np.radians([theta, phi])
    factor = np.cos(np.pi * 0.08 / scan.wavelength * np.sin(t) * np.cos(p))
    probe = pyjb.Pattern(theta, phi, factor * np.cos(t) * np.cos(p), -factor * np.sin(p))
    theirs = pyjb.read_pattern(nec / "far_field.csv")
    ours = pyjb.far_field(scan, theirs.theta_deg, theirs.phi_deg, probe=probe)
    assert error_db(ours, np.array([theirs.e_theta, theirs.e_phi])) < -55

"""Scans and patterns, against other programs' far fields and closed forms."""

import numpy as np
import pytest

import pyjb
import references
from references import assert_close, db, unit_vector

C = 299_792_458


@pytest.mark.parametrize("options", [[], ["--steer", "12,30"]])
def test_the_nec_array_through_the_command_line(options, cli, nec, backend):
    angles = ["--theta", "0:60:1", "--phi", "0:345:15"]
    run = cli(
        "transform", nec / "scan.csv", "-o", "out.csv", *angles, "--backend", backend, *options
    )
    assert run.status == 0
    with open("out.csv") as file:
        ours = np.loadtxt([line for line in file if line[0] not in "#t"], delimiter=",")
    theirs = np.loadtxt(nec / "far_field.csv", delimiter=",", skiprows=2)[:, :6]
    np.testing.assert_array_equal(ours[:, :2], theirs[:, :2])
    error = np.linalg.norm(ours[:, 2:] - theirs[:, 2:], axis=1)
    assert error.max() <= db(-58) * np.linalg.norm(theirs[:, 2:], axis=1).max()


def test_the_alma_scan_against_nsi2000(shared_data, backend):
    scan = pyjb.read_scan(shared_data / "alma_band1" / "ring_scan.csv")
    assert scan.grid == pyjb.RingGrid(0.19, 50, 288, arm=0.2)
    listing = (shared_data / "alma_band1" / "nsi_far_field.txt").read_text("latin-1")
    rows = listing.split("Data starts on next line:")[1].splitlines()
    azimuth, elevation, level_db, phase_deg = np.loadtxt(rows).T
    u = np.sin(np.radians(azimuth)) * np.cos(np.radians(elevation))
    v = np.sin(np.radians(elevation))
    theta, phi = np.arcsin(np.hypot(u, v)), np.arctan2(v, u)
    f = pyjb.scalar_pattern(scan, np.degrees(theta), np.degrees(phi), backend=backend).fx
    theirs = db(level_db) * np.exp(1j * np.radians(phase_deg))
    assert_close(np.cos(theta) * 0.19**2 * f, theirs, db(-70))


def beam_scan(x_share, y_share):
    grid = pyjb.RingGrid(16, 36, 96, arm=16)
    ex, ey = (None if s is None else s * references.beams(grid) for s in (x_share, y_share))
    return pyjb.Scan(grid, C, references.BEAM_PLANE, ex, ey)


@pytest.mark.parametrize("shares", [(1, None), (None, 1), (0.6, 0.8j)])
def test_the_far_field_of_complex_sources(shares):
    """Far away, Ex and Ey are the sources' own waves, and Ez is what makes the field transverse."""
    theta, phi = np.c_[-60:61:3], np.r_[0:180:20]
    pattern = pyjb.far_field(beam_scan(*shares), theta, phi)
    u, v, w = unit_vector(theta, phi)
    wave = sum(
        a * np.exp(2j * np.pi * (u * x + v * y + w * z)) for a, (x, y, z) in references.sources()
    )
    ex, ey = ((share or 0) * wave for share in shares)
    field = np.array([ex, ey, -(u * ex + v * ey) / w])
    axes = unit_vector(theta + 90, phi), unit_vector(90 + 0 * theta, phi + 90)
    expected = [np.sum(field * axis, axis=0) for axis in axes]
    assert_close([pattern.e_theta, pattern.e_phi], expected, db(-100))


def test_polarisation_components():
    """With exp(+iωt), x - iy turns from x to y: right-handed for a wave along z."""
    pattern = pyjb.far_field(beam_scan(1, -1j), 0, np.r_[0:360:30])
    on_axis = pattern.e_theta[0]
    assert_close(pattern.co, np.full(12, on_axis), 1e-14)
    assert_close(pattern.cross, np.full(12, -1j * on_axis), 1e-14)
    assert_close([pattern.rhc, pattern.lhc], np.outer([2**0.5 * on_axis, 0], np.ones(12)), 1e-14)


def test_a_cut_keeps_its_phi_at_negative_theta():
    pattern = pyjb.far_field(beam_scan(1, 0.5), [-20, 20], [30, 210])
    assert_close(pattern.e_theta[0], -pattern.e_theta[1], 1e-13)
    assert_close(pattern.co[0], pattern.co[1], 1e-13)


def test_db_and_phase_views():
    pattern = pyjb.Pattern([0, 1, 2], 0, [3j, -0.5, 0], [4, 0, 0])
    np.testing.assert_allclose(pattern.db(), [0, -20, -np.inf], rtol=0, atol=1e-14)
    np.testing.assert_allclose(pattern.db("e_theta")[1], -20, rtol=0, atol=1e-14)
    np.testing.assert_allclose(pattern.db("cross", reference=0.4)[0], 20, rtol=0, atol=1e-14)
    np.testing.assert_array_equal(pattern.phase_deg("e_theta"), [90, 180, 0])
    with pytest.raises(pyjb.InputError, match="must be one of"):
        pattern.db("ez")


def test_scans_and_patterns_cannot_be_changed():
    grid, field = pyjb.RingGrid(1, 2, 3), np.ones((3, 3), complex)
    scan = pyjb.Scan(grid, 1e9, ex=field)
    field[0, 0] = 5
    assert scan.ex[0, 0] == 1
    for array in (scan.ex, grid.x, pyjb.far_field(scan, [0], 0).e_theta):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0

"""Figures of merit, against closed forms and NEC-2. Lengths are in wavelengths."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.special import j1

import pyjb
from antennas import C, beam
from references import K, assert_close, tapered_aperture, tapered_aperture_pattern, unit_vector

RINGS, SQUARE = pyjb.RingGrid(14, 36, 64, 10), pyjb.RectGrid(62, 61, 0.45, 0.45, (0.3, 0))


def near(expected, within):
    return pytest.approx(expected, rel=0, abs=within)


def test_a_uniform_discs_widths_nulls_and_sidelobes(backend):
    """In the E-plane, its pattern is 2 J1(x) / x itself."""
    grid = pyjb.RingGrid(5, 12, 8)
    found = pyjb.metrics(pyjb.Scan(grid, C, ex=np.ones(grid.shape)), backend=backend)

    def angle(x):
        return np.degrees(np.arcsin(x / (K * 5)))

    half = brentq(lambda x: 2 * j1(x) / x - 0.5**0.5, 1, 2)
    cut = found.cuts[0]
    assert (found.peak_theta_deg, found.peak_phi_deg, found.axial_ratio_db) == (0, 0, None)
    assert cut.half_power_width_deg == near(2 * angle(half), 1e-4)
    assert cut.first_nulls_deg == near([-angle(3.831706), angle(3.831706)], 1e-3)
    assert cut.first_sidelobes_deg == near([-angle(5.135622), angle(5.135622)], 1e-3)
    assert [*cut.first_sidelobes_db, found.sidelobe_db] == near([-17.5701] * 3, 1e-3)


@pytest.mark.parametrize("grid", [RINGS, SQUARE])
@pytest.mark.parametrize(("theta", "phi"), [(0, 0), (0.02, 200), (12, 0), (12, 359.9), (25, 130)])
def test_a_gaussian_beams_peak_width_and_directivity(grid, theta, phi):
    """Its power is exp(2kb cos ψ) (1 + cos² ψ) at ψ from its axis, when circularly polarised."""
    moment = unit_vector(theta + 90, phi) - 1j * unit_vector(90, phi + 90)
    found = pyjb.metrics(beam(8, theta, phi, moment).scan(grid, 3), planes_deg=[0, 45, 90])
    g = 2 * K * 8
    half = brentq(lambda c: np.exp(g * (c - 1)) * (1 + c**2) - 1, 0.5, 1)
    peak = unit_vector(found.peak_theta_deg, found.peak_phi_deg)
    assert_close(peak, unit_vector(theta, phi), 1e-5)
    assert 0 <= found.peak_phi_deg < 360
    assert found.directivity_dbi == near(10 * np.log10(2 / (1 / g - 1 / g**2 + 1 / g**3)), 1e-3)
    widths = [cut.half_power_width_deg for cut in found.cuts]
    assert widths == near([2 * np.degrees(np.arccos(half))] * 3, 1e-3)
    assert (found.sense, found.co_polar, found.axial_ratio_db) == ("right", "rhc", near(0, 1e-3))


@pytest.mark.parametrize(
    ("moment", "sense", "ratio", "tilt", "co", "cross"),
    [
        ((1, 0.1j, 0), "left", 20, 0, "x", -20),
        ((0.1j, 1, 0), "right", 20, 90, "y", -20),
        ((1, 0.8j, 0), "left", -20 * np.log10(0.8), 0, "lhc", 20 * np.log10(0.2 / 1.8)),
        ((1 - 0.01j, 1 + 0.01j, 0), None, 40, 45, "linear at 45.0 degrees", -40),
    ],
)
def test_polarisation(moment, sense, ratio, tilt, co, cross):
    found = pyjb.metrics(beam(8, moment=moment).scan(RINGS, 3))
    assert (found.sense if sense else None, found.co_polar) == (sense, co)
    assert [found.axial_ratio_db, abs(found.tilt_deg), found.cross_polar_at_peak_db] == near(
        [ratio, tilt, cross], 1e-3
    )


def test_a_dipoles_cross_polar_lobe():
    """In Ludwig's third definition it is (1 - cos θ) / 2, in the diagonal planes."""
    lobe = minimize_scalar(lambda c: -(1 - c) / 2 * np.exp(K * 4 * (c - 1)), bounds=(0, 1))
    found = pyjb.metrics(beam(4).scan(RINGS, 3))
    assert found.cross_polar_db == near(20 * np.log10(-lobe.fun), 1e-3)


def test_nec_directivity_on_the_command_line(cli, nec):
    run = cli("metrics", nec / "scan.csv", "--json")
    assert (run.status, run.err) == (0, "")
    assert json.loads(run.out)["directivity_dbi"] == near(21.18, 0.1)
    assert "counting only the power that crossed the scan" in cli("metrics", nec / "scan.csv").out


def test_gain_by_comparison_against_nec(cli, nec, root):
    """The demo's array is the standard. Both are brought to one watt, and to one frequency."""
    path = root / "tests" / "nec" / "dead_element.csv"
    notes = dict(re.findall(r"# (.*): (\S+)", path.read_text()))
    standard, scan = pyjb.read_scan(nec / "scan.csv"), pyjb.read_scan(path)
    to_a_watt = float(notes["demo input watts"]) ** -0.5
    pyjb.save(
        replace(standard, ex=to_a_watt * standard.ex, ey=to_a_watt * standard.ey), "standard.npz"
    )
    size, to_a_watt = standard.wavelength, float(notes["input watts"]) ** -0.5 / standard.wavelength
    grid = pyjb.RectGrid(29, 29, 0.45 * size, 0.45 * size)
    pyjb.save(
        pyjb.Scan(grid, 1.5e9, 2 * size, to_a_watt * scan.ex, to_a_watt * scan.ey), "scan.npz"
    )
    run = cli(
        "metrics", "scan.npz", "--standard", "standard.npz", "--standard-gain", "21.18", "--json"
    )
    assert json.loads(run.out)["gain_dbi"] == near(float(notes["gain dbi"]), 0.1)
    assert (
        "another frequency"
        in cli("metrics", path, "--standard", "standard.npz", "--standard-gain", "1").err
    )
    assert cli("metrics", path, "--standard", "standard.npz").status == 2


@pytest.mark.parametrize("shape", [(64, 125), (32, 121), (64, 43)])
@pytest.mark.parametrize("phi", [0, 217])
def test_steering_finds_the_beam_that_few_terms_would_lose(shape, phi, cli):
    """The paper's Fig. 3, against Sonine's integral."""
    grid, (u, v, _) = pyjb.RingGrid(60, *shape, 60), unit_vector(5, phi)
    field = tapered_aperture(grid) * np.exp(-1j * K * (u * grid.x + v * grid.y))
    pyjb.save(pyjb.Scan(grid, C, ex=field), "scan.npz")
    options = ["--terms", "10,10", "--theta", "3:7:0.1", "--phi", phi, "--scalar", "-o", "f.csv"]
    offset = np.degrees(
        np.arcsin(np.sin(np.radians(np.linspace(3, 7, 41))) - np.sin(np.radians(5)))
    )
    assert cli("transform", "scan.npz", *options, "--steer", "auto").status == 0
    pattern = pyjb.read_pattern("f.csv")
    assert [*map(float, pattern.settings["steer"].split(","))] == near([5, phi], 1e-3)
    assert_close(pattern.fx[0], tapered_aperture_pattern(60, offset), 1e-9)
    assert "from the accurate answer" in cli("transform", "scan.npz", *options).err

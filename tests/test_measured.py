"""Other people's files, which are read where they lie. Their credits are in docs/formats.md."""

import re
from pathlib import Path

import numpy as np
import pytest

import pyjb
from fit_cases import with_gaps
from references import assert_close, db


@pytest.fixture
def alma(shared_data):
    return [shared_data / "alma_band1" / f"nsi_{kind}_field.txt" for kind in ("near", "far")]


def against_nsi2000_db(scan, listing):
    rows = listing.read_text("latin-1").split("next line:")[1].splitlines()
    azimuth, elevation, level_db, phase_deg = np.loadtxt(rows).T
    theta, phi = pyjb.from_az_el(azimuth, elevation)
    f = pyjb.scalar_pattern(scan, theta, phi, assess=False).fx
    to_centre = np.exp(2j * np.pi / scan.wavelength * 0.037 * np.sin(np.radians(elevation)))
    ours = np.cos(np.radians(theta)) * scan.grid.radius**2 * f * to_centre
    theirs = db(level_db) * np.exp(1j * np.radians(phase_deg))
    return 20 * np.log10(np.abs(ours - theirs).max() / np.abs(theirs).max())


@pytest.mark.parametrize("resampled", [False, True])
def test_nsi2000s_near_field_gives_its_far_field(resampled, alma):
    scan = pyjb.read_scan(alma[0])
    assert scan.grid == pyjb.RectGrid(126, 126, 0.002, 0.002, (0, -0.037))
    assert (scan.frequency, scan.distance, scan.ey) == (35e9, 0.2, None)
    assert against_nsi2000_db(pyjb.resample(scan) if resampled else scan, alma[1]) <= -70


@pytest.mark.filterwarnings("ignore::pyjb.PyjbWarning")
def test_alma_with_three_samples_in_ten_dropped(alma):
    scan = pyjb.reconstruct(with_gaps(pyjb.read_samples(alma[0]), 0.3))
    assert against_nsi2000_db(scan, alma[1]) <= -58


@pytest.mark.filterwarnings("ignore::pyjb.PyjbWarning")
@pytest.mark.parametrize("frequency", [9.6e9, 11e9])
@pytest.mark.parametrize("size", [None, 0.1, 0.14, 0.24, 0.4])
def test_a_fit_does_the_lens_horn_no_harm(frequency, size, shared_data):
    reading = {"length_unit": "mm", "frequency_unit": "Hz", "block": "re,im", "z_offset": 0.05}
    paths = sorted((shared_data / "lens_horn").glob("x_band_plane_0[05].txt"))
    planes = [pyjb.read_scan(path, frequency=frequency, **reading) for path in paths]

    def disagreement_db(scans):
        first, second = (pyjb.far_field(s, np.arange(-45, 46), np.c_[0:180:10]) for s in scans)
        return pyjb.compare(first, second, factor="fit").error_db

    fitted = [pyjb.reconstruct(plane, size) for plane in planes]
    assert disagreement_db(fitted) <= disagreement_db(planes) + 2


def test_the_lens_horns_planes_are_fitted_together_and_gated(shared_data):
    reading = {"length_unit": "mm", "frequency_unit": "Hz", "block": "re,im", "z_offset": 0.05}
    paths = sorted((shared_data / "lens_horn").glob("x_band_plane_0[05].txt"))
    for gate in (None, "auto"):
        planes = [pyjb.read_scan(path, frequency=9.6e9, gate=gate, **reading) for path in paths]
        both = pyjb.reconstruct(planes)
        assert pyjb.far_field(both, 0, 0).quality.residual_db < -46
        assert re.search(r"z correction of -[45]\.\d+ mm", " ".join(both.history))
    # The planes' patterns differ by -30 dB, with truncation in that; an echo is at most half of it.
    echo = pyjb.budget(both).terms[11]
    assert (echo.source, 0.01 < echo.gain_db < 8.686 * 10 ** (-36 / 20)) == ("measured", True)


def test_compare_takes_nsi2000s_listing(alma, cli):
    run = cli("transform", alma[0], "-o", "out.csv")
    assert (run.status, run.err) == (0, "")
    assert "--like" in "".join(cli("compare", alma[1], "out.csv")[1:])
    assert cli("transform", alma[0], "-o", "out.csv", "--like", alma[1]).status == 0
    assert cli("compare", alma[1], "out.csv", "--plot", "both.png").status == 0
    assert cli("compare", alma[1], "out.csv", "--factor", "1.001").status == 1
    assert cli("convert", alma[1], "-o", "theirs.grd").status == 0
    assert cli("compare", "theirs.grd", "out.csv", "--tolerance-db", "-70").status == 0


@pytest.mark.parametrize("name", ["nsi_near_field.txt", "ring_scan.csv"])
def test_almas_figures_of_merit(name, shared_data):
    found = pyjb.metrics(pyjb.read_scan(shared_data / "alma_band1" / name))
    assert found.directivity_dbi == pytest.approx(33.266, rel=0, abs=0.1)
    angles = [found.peak_az_deg, found.peak_el_deg, *(c.half_power_width_deg for c in found.cuts)]
    assert angles == pytest.approx([0.046, 2.486, 4.13, 4.24], rel=0, abs=0.05)
    assert found.quality.warnings == ()


def test_the_lens_horns_two_planes_agree(shared_data, cli):
    options = (
        "--length-unit mm --frequency-unit Hz --block re,im --frequency 9.6GHz --z-offset 50mm"
    )
    for plane in ("00", "05"):
        path = shared_data / "lens_horn" / f"x_band_plane_{plane}.txt"
        run = cli(
            "transform", path, *options.split(), "--theta", "-15:15:0.5", "-o", f"{plane}.csv"
        )
        assert "rectangular, 25 x 25, steps 0.0125 x 0.0125 m" in run.out
    assert "z = 0.1289474 m" in run.out
    result = pyjb.compare("00.csv", "05.csv", factor="fit", tolerance_db=-34)
    assert result.matches


@pytest.fixture
def grasp(shared_data):
    return shared_data / "grasp"


FAR = {"thetaphi": "theta-phi", "linear": "ludwig3", "circular": "circular"}


def numbers_in(path):
    rows = (row.split() for row in Path(path).read_text().splitlines())
    return np.array([row for row in rows if len(row) == 4 and re.match(r"[-\d]", row[0])], float)


@pytest.mark.parametrize("source", FAR)
@pytest.mark.parametrize("target", FAR)
def test_grasps_far_fields_convert_into_each_other(source, target, grasp, cli):
    theirs = [grasp / f"spherical_polar_{name}_farfield.cut" for name in (source, target)]
    assert cli("convert", theirs[0], "-o", "out.cut", "--components", FAR[target]).status == 0
    assert_close(numbers_in("out.cut"), numbers_in(theirs[1]), 1e-7)
    assert cli("compare", theirs[1], "out.cut", "--set", "2").status == 0


def test_grasps_planar_cuts_are_plane_polar_scans(grasp):
    paths = [grasp / f"planar_radial_{name}_nearfield.cut" for name in ("linear", "rhophi")]
    linear, polar = (pyjb.read_scans(p, length_unit="m", frequency=[5e9, 6e9, 7e9]) for p in paths)
    assert {scan.grid for scan in linear + polar} == {pyjb.RingGrid(0.3, 150, 8)}
    assert linear[0].ex[149, 0] == pytest.approx(-0.1037273922 - 0.03370912343j, rel=0, abs=1e-12)
    assert_close([(s.ex, s.ey) for s in polar], [(s.ex, s.ey) for s in linear], 1e-9)
    with pytest.raises(pyjb.InputError, match=r"3 sets of data .* set="):
        pyjb.read_scan(paths[0], length_unit="m", frequency=5e9)


def test_grasps_planar_grid_is_a_rectangular_scan(grasp):
    scan = pyjb.read_scan(grasp / "square_aperture.grd", length_unit="mm", frequency=82e9)
    assert scan.grid == pyjb.RectGrid(21, 21, 0.0003735, 0.0003735)
    assert scan.ex[0, 1] == pytest.approx(0.1221842415j, rel=0, abs=1e-12)

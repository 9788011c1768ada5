"""Coarse scans, and antennas that are not one clean pencil beam. Lengths are in wavelengths."""

import json

import numpy as np
import pytest

import pyjb
from antennas import C, Dipoles, array, beam, dish, error_db, round_array
from error_cases import square
from pyjb import RingGrid
from references import K, unit_vector


def near(expected, within):
    return pytest.approx(expected, rel=0, abs=within)


def coarse(kind, step):
    return (
        square(step * 2 * round(42 / step), step)
        if kind == "square"
        else RingGrid(42, round(42 / step), 48)
    )


@pytest.mark.parametrize("kind", ["square", "rings"])
@pytest.mark.parametrize("step", [1, 1.2, 2, 3, 4])
@pytest.mark.parametrize("probe", [None, "cos^2"])
def test_a_dishs_directivity_from_a_coarse_scan(kind, step, probe):
    scan, directivity = dish(60, coarse(kind, step), 12)
    found = pyjb.metrics(scan, probe=probe)
    assert found.directivity_dbi == near(directivity, 0.1)
    assert found.peak_theta_deg == near(0, 0.01)
    assert "as far as the steps resolve" in found.quality.region


@pytest.mark.parametrize("kind", ["square", "rings"])
@pytest.mark.parametrize("step", [1, 1.2])
def test_a_dishs_defocus_from_a_coarse_scan(kind, step):
    def defocused(z):
        return (1 - 0.7 * abs(z) ** 2) * np.exp(1j * np.radians(30) * (2 * abs(z) ** 2 - 1))

    scan = dish(60, coarse(kind, step), 12, defocused, antenna_size=60)[0]
    assert pyjb.zernike_terms(pyjb.aperture_field(scan, step=0.5))["defocus"] == near(30, 1)


def test_a_steered_beam_on_a_coarse_grid():
    tilt = np.sin(np.radians(25))
    scan, directivity = dish(
        30, square(70, 1.4), 8, lambda z: (1 - 0.7 * abs(z) ** 2) * np.exp(-15j * K * tilt * z.real)
    )
    found = pyjb.metrics(scan, steer_deg=(24, 0))
    assert (found.peak_theta_deg, found.directivity_dbi) == (
        near(25, 0.05),
        near(directivity, 0.15),
    )


@pytest.mark.parametrize("grid", [RingGrid(20, 10, 96), square(40, 2)])
def test_the_region_that_is_printed_is_the_one_that_is_masked(grid, cli):
    antenna = beam(60) + beam(60, 30, 0, (0.05, 0, 0))
    pyjb.save(antenna.scan(grid, 4, antenna_size=20), "s.npz")
    run = cli("transform", "s.npz", "--theta", "0:40:0.1", "--phi", "0", "-o", "p.npz")
    pattern = pyjb.load("p.npz")
    assert "reliable to 14.5 degrees" in run.out
    assert "reliable only to 14.5 degrees" in run.err
    assert pattern.theta_deg[pattern.valid].max() == near(14.4, 1e-9)
    assert pattern.quality.valid_deg == near(np.degrees(np.arcsin(0.25)), 1e-9)


def exact_lobes(antenna, away_from, radius):
    """The highest level outside a circle in (u, v), by a fine search."""
    theta, phi = np.arange(0, 60, 0.2), np.c_[0:360:0.5]
    level = np.hypot(*np.abs(antenna.far(theta, phi)))
    u, v, _ = unit_vector(theta, phi)
    outside = level * (np.abs(u + 1j * v - away_from) > radius)
    cut, cone = np.unravel_index(outside.argmax(), level.shape)
    return 20 * np.log10(outside.max() / level.max()), theta[cone], phi[cut, 0]


@pytest.mark.parametrize("grid", [RingGrid(22, 52, 96), square(44, 0.48)])
def test_a_lobe_off_both_cuts(grid):
    antenna = beam(12) + beam(12, 35, 50, 0.89 * unit_vector(125, 50))
    found = pyjb.metrics(antenna.scan(grid, 3))
    level, theta, phi = exact_lobes(antenna, 0, 0.4)
    assert (found.sidelobe_db or -99) < -20
    assert found.peak_sidelobe_db == near(level, 0.02)
    assert [found.peak_sidelobe_theta_deg, found.peak_sidelobe_phi_deg] == near([theta, phi], 0.4)


def test_a_fan_beams_ridge_is_no_sidelobe_and_its_rings_are_not_blamed():
    x = np.arange(-3.75, 4, 0.5)
    along = np.c_[x * 0.8, x * 0.6, np.full(16, -0.15j)]
    antenna = Dipoles(along, np.outer(np.ones(16), [0.8, 0.6, 0]))
    found = pyjb.metrics(antenna.scan(pyjb.plan_scan(8, C, 3, 60), 3, antenna_size=8))
    assert found.peak_sidelobe_db == near(-13.4, 1.5)
    assert found.null is None
    assert not any("far apart" in text for text in found.quality.warnings)


def shaped(weights):
    model = round_array(7, 0.2, b=0.2)
    z = (model.places[:, 0] + 1j * model.places[:, 1]).real + 1j * model.places[:, 1].real
    return Dipoles(model.places, model.moments * weights(z)[:, None])


def exact_cut(antenna, phi):
    theta = np.arange(-30, 30, 0.002)
    level = np.hypot(*np.abs(antenna.far(theta, phi)))
    return theta, level / level.max()


@pytest.mark.parametrize("heading", [0, 35])
def test_a_difference_pattern(heading):
    turn = np.exp(-1j * np.radians(heading))
    antenna = shaped(lambda z: (z * turn).real + 0.03 + 0.08j)
    found = pyjb.metrics(antenna.scan(RingGrid(24, 58, 72), 2.5), planes_deg=[heading])
    theta, level = exact_cut(antenna, heading)
    middle = np.flatnonzero(np.abs(theta) < 5)
    dip = middle[level[middle].argmin()]
    slope = np.sqrt((level[dip - 40] ** 2 + level[dip + 40] ** 2) / 2 - level[dip] ** 2) / 0.08
    null = found.null
    assert (null.kind, null.theta_deg) == ("difference", near(abs(theta[dip]), 0.01))
    assert null.depth_db == near(20 * np.log10(level[dip]), found.uncertainty["null_depth_db"])
    assert null.slope_per_deg == pytest.approx(slope, rel=0.01, abs=0)
    assert null.balance_db == near(20 * np.log10(min(level[:dip].max(), level[dip:].max())), 0.03)
    assert max(found.sidelobe_db, found.peak_sidelobe_db) < -12


def test_a_vortex(cli):
    pyjb.save(shaped(lambda z: z).scan(square(40, 0.48), 2.5), "s.npz")
    found = json.loads(cli("metrics", "s.npz", "--json").out)
    assert (found["null"]["kind"], found["null"]["theta_deg"]) == ("vortex", near(0, 0.01))
    assert found["null"]["depth_db"] < -60
    assert found["peak_sidelobe_db"] < -12
    assert "vortex null" in cli("metrics", "s.npz").out


def test_two_beams_are_no_difference_pattern():
    found = pyjb.metrics((beam(12, 20, 0) + beam(12, 20, 180)).scan(RingGrid(16, 40, 64), 3))
    assert (found.null, found.peak_sidelobe_db) == (None, near(0, 0.01))


def test_the_figures_of_a_cropped_scan_lie_within_their_uncertainty():
    """Each ± is at 95 %, so two in 24 may be passed, but not by much."""
    antenna, ratios = array(12, 0.4, 5, 20, (1, 0.2j, 0), b=0.15), []
    best = pyjb.metrics(antenna.scan(RingGrid(60, 145, 72), 2))
    for radius in (6, 8, 12):
        found = pyjb.metrics(antenna.scan(RingGrid(radius, round(radius / 0.4), 72), 2))
        for name in (
            "directivity_dbi",
            "peak_sidelobe_db",
            "axial_ratio_db",
            "tilt_deg",
            "peak_volts",
        ):
            ratios.append((getattr(found, name) - getattr(best, name)) / found.uncertainty[name])
        ratios.append(
            (found.peak_theta_deg - best.peak_theta_deg) / found.uncertainty["peak_direction_deg"]
        )
        for ours, theirs in zip(found.cuts, best.cuts, strict=True):
            spread = ours.uncertainty["half_power_width_deg"]
            ratios.append((ours.half_power_width_deg - theirs.half_power_width_deg) / spread)
        assert found.uncertainty["directivity_dbi"] < 0.6
    assert (np.sort(np.abs(ratios))[-3:] < [1, 1.5, 1.5]).all()


def zernike_of(illumination):
    scan = dish(24, square(44, 0.5), 4, illumination, antenna_size=24)[0]
    return pyjb.zernike_terms(pyjb.aperture_field(scan))


@pytest.mark.parametrize("blocked", [0.15, 0.3])
def test_zernike_terms_of_a_blocked_dish(blocked):
    def illumination(z):
        r, lit = (
            np.abs(z),
            (np.abs(z) > blocked) & (np.abs(z.real) > 0.04) & (np.abs(z.imag) > 0.04),
        )
        phase = 40 * (2 * r**2 - 1) + 25 * (3 * r**2 - 2) * z.real + 200 * z.imag
        return lit * (1 - 0.7 * r**2) * np.exp(1j * np.radians(phase))

    terms = zernike_of(illumination)
    found = [terms[name] for name in ("defocus", "coma_x", "tilt_y", "spherical", "astigmatism_0")]
    assert found == near([40, 25, 200, 0, 0], 1.5)


@pytest.mark.parametrize(
    "illumination",
    [lambda z: np.sign(z.real), lambda z: z.real, lambda z: z, lambda z: np.abs(z.imag) < 0.12],
)
def test_zernike_terms_that_mean_nothing_say_so(illumination):
    with pytest.warns(pyjb.PyjbWarning, match="mean little"):
        zernike_of(illumination)


@pytest.mark.parametrize(
    ("frequency", "words"), [("10Hz", "radius is only"), ("60GHz", "96 wavelengths apart")]
)
def test_units_are_questioned(frequency, words, cli):
    pyjb.write_scan(beam(4).scan(square(9.6, 0.48), 3), "s.csv")
    for command in ("transform s.csv --no-assess --theta 0", "metrics s.csv"):
        assert words in cli(*command.split(), "--frequency", frequency).err


@pytest.mark.parametrize(
    ("asked", "named"),
    [("--size 900m --pitch 10mm", "--pitch"), ("--size 3000m", "--size")],
)
def test_an_oversize_aperture_is_refused_in_its_own_terms(asked, named, cli, nec):
    run = cli("aperture", nec / "scan.csv", *asked.split())
    assert (run.status, named in run.err) == (2, True)


@pytest.mark.parametrize("rectangular", [False, True])
def test_a_plan_for_a_narrow_angle(rectangular):
    grid = pyjb.plan_scan(60, C, 12, 5, rectangular=rectangular)
    scan, directivity = dish(60, grid, 12, antenna_size=60)
    fine = dish(60, square(130, 0.5), 12)[0]
    theta, phi = np.linspace(-5, 5, 101), np.c_[0:180:15]
    pattern, best = (pyjb.far_field(each, theta, phi) for each in (scan, fine))
    assert grid.x.size < (3000 if rectangular else 7000)
    assert pattern.valid is None
    assert error_db(pattern, np.array([best.e_theta, best.e_phi])) < -45
    assert pyjb.metrics(scan).directivity_dbi == near(directivity, 0.1)


def test_a_field_that_is_stated_to_end_has_no_truncation_error(cli):
    grid = RingGrid(5, 12, 8)
    whole, larger = (pyjb.Scan(grid, C, 0, np.ones(grid.shape), antenna_size=d) for d in (10, 11))
    assert pyjb.far_field(whole).quality.edge_error_db == -400
    assert pyjb.far_field(larger).quality.error_db > -10
    rows = np.c_[grid.x.ravel(), grid.y.ravel(), np.ones((grid.x.size, 2))]
    np.savetxt("s.csv", rows, delimiter=",", header="x_m,y_m,re,im", comments="")
    given = "transform", "s.csv", "--frequency", f"{C}Hz", "--antenna-size", "10m"
    assert "too small" in cli(*given).err
    assert cli(*given, "--distance", "0m").err == ""


def test_co_and_cross_for_any_polarisation():
    tilted = beam(8, moment=(0.5, 0.75**0.5, 0)).scan(RingGrid(10, 24, 32), 3)
    circular = beam(8, moment=(1, -1j, 0)).scan(RingGrid(10, 24, 32), 3)
    for scan, named in ((tilted, 60), (circular, "rhc")):
        pattern = pyjb.far_field(scan, 0, 0)
        for co in (None, named):
            sizes = np.abs(pattern.co_and_cross(co)) / pattern.magnitude
            assert sizes == near([1, 0], 1e-9)
    assert pattern.co_and_cross("rhc")[0] == pytest.approx(pattern.rhc, rel=1e-14, abs=0)


def test_a_gains_uncertainty_holds_the_errors_of_both_scans():
    """The standard is the same antenna, so the true gain is the standard's."""
    antenna = array(12, 0.4, b=0.15)
    whole, cut_off = (antenna.scan(RingGrid(a, round(a / 0.4), 72), 2) for a in (30, 4))
    for scan, standard in ((whole, cut_off), (cut_off, whole)):
        found = pyjb.metrics(scan, standard=standard, standard_gain_dbi=20)
        assert 0.01 < abs(found.gain_dbi - 20) < found.uncertainty["gain_dbi"] < 2

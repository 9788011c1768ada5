"""A pattern's figures, cuts and overlays, against closed forms. Lengths are in λ."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.special import j0

import pyjb
from antennas import C, Dipoles, beam, error_db, round_array
from figure_cases import errors_and_spreads
from references import K, assert_close, unit_vector

ARRAY = round_array(5, 0.3, 12, 40, (1, 0.1j, 0), b=0.15)
FAR = Dipoles(ARRAY.places + np.array([3, -2, 20]), ARRAY.moments)
SIDE = np.arange(-70, 71, 2.0)
SINES = (np.arange(-33, 34) + 1j * np.c_[-33:34]).ravel() / 34
SCATTER = np.sqrt(np.arange(6000) / 6000), 137.508 * np.arange(6000) % 360
LAYOUTS = {
    "theta and phi": (np.arange(0, 91, 2.0), np.c_[0:360:5.0]),
    "signed theta": (np.arange(-90, 91, 2.0), np.c_[0:180:5.0]),
    "az and el": pyjb.from_az_el(SIDE, SIDE[:, None]),
    "u and v": pyjb.from_uv(SINES[abs(SINES) < 1].real, SINES[abs(SINES) < 1].imag),
    "scattered": (80 * SCATTER[0], SCATTER[1]),
}
# In dB and degrees.
LIMITS = {"directivity": 0.03, "pointing": 0.02, "beamwidth": 0.02, "first null": 0.1}


def exact(antenna, theta, phi):
    return pyjb.Pattern(theta, phi, *antenna.far(theta, phi), frequency=C)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_figures_and_any_direction(layout):
    pattern = exact(ARRAY, *LAYOUTS[layout])
    found = pyjb.metrics(pattern)
    assert (found.uncertainty, found.missing) == ({}, {})
    # That search skips a figure which has no ±.
    found.uncertainty.update(dict.fromkeys(vars(found), 1) | {"peak_direction_deg": 1})
    for cut in found.cuts:
        cut.uncertainty.update(dict.fromkeys(vars(cut), (1, 1)))
    for name, error, _ in errors_and_spreads(found, ARRAY, 60):
        assert abs(error) < LIMITS.get(name, 0.15), name
    theta, phi = np.linspace(-50, 50, 37), np.c_[13:360:47]
    assert error_db(pattern.interpolate(theta, phi), ARRAY.far(theta, phi)) < -55


def test_a_far_source_turns_the_phase_and_is_still_followed():
    pattern, theta = exact(FAR, *LAYOUTS["theta and phi"]), np.linspace(-40, 40, 50)
    assert error_db(pattern.cut(33.3).interpolate(theta, 33.3), FAR.far(theta, 33.3)) < -55
    near = pyjb.metrics(exact(ARRAY, *LAYOUTS["theta and phi"])).phase_centre
    assert pyjb.metrics(pattern).phase_centre == pytest.approx(
        np.add(near, [3, -2, 20]), rel=0, abs=0.01
    )


def test_a_coarse_pattern_warns_and_a_gap_is_not_bridged():
    coarse = exact(ARRAY, np.arange(0, 91, 10.0), np.c_[0:360:30.0])
    with pytest.warns(pyjb.PyjbWarning, match="so far apart that interpolation may put errors"):
        pyjb.metrics(coarse)
    holed = exact(ARRAY, np.r_[0:20, 60:90], np.c_[0:360:5])
    for pattern, theta, phi in (
        (holed, 40, 0),
        (holed, 95, 0),
        (exact(ARRAY, SIDE, np.c_[[0, 90]]), 10, 45),
    ):
        with pytest.raises(pyjb.InputError, match="does not cover"):
            pattern.interpolate(theta, phi)


def test_cuts_alone_give_their_own_figures():
    antenna = round_array(5, 0.3, b=0.15)
    whole = pyjb.metrics(exact(antenna, *LAYOUTS["theta and phi"]))
    for theta in (np.arange(-90, 91.0), np.arange(0, 360.0)):
        found = pyjb.metrics(exact(antenna, theta, np.c_[[0, 90]]))
        assert (found.directivity_dbi, found.missing["peak_sidelobe_db"]) == (
            None,
            "the pattern has only cuts",
        )
        for ours, theirs in zip(found.cuts, whole.cuts, strict=True):
            assert ours.half_power_width_deg == pytest.approx(
                theirs.half_power_width_deg, rel=1e-3, abs=0
            )
            assert ours.first_sidelobes_db == pytest.approx(
                theirs.first_sidelobes_db, rel=0, abs=0.05
            )


def test_a_narrow_window_gives_no_directivity():
    found = pyjb.metrics(exact(beam(1), np.arange(21.0), np.c_[0:360:10]))
    assert (found.directivity_dbi, "beyond" in found.missing["directivity_dbi"]) == (None, True)


def test_a_short_dipole_over_the_whole_sphere():
    found = pyjb.metrics(
        exact(Dipoles(np.zeros((1, 3)), np.eye(3)[2:]), np.arange(0, 181, 5), np.c_[0:360:10])
    )
    figures = found.directivity_dbi, found.peak_theta_deg, found.back_lobe_db
    assert figures == pytest.approx((10 * np.log10(1.5), 90, 0), rel=0, abs=2e-3)
    assert found.peak_sidelobe_db is None


def test_a_table_with_no_phase(cli):
    pattern = exact(ARRAY, *LAYOUTS["theta and phi"])
    whole = pyjb.metrics(pattern)
    table = np.c_[pattern.theta_deg.ravel(), pattern.phi_deg.ravel(), 20 + pattern.db().ravel()]
    np.savetxt(
        "gain.csv", table, "%.3f", ",", header="Theta [deg],Phi [deg],Gain [dBi]", comments=""
    )
    found = json.loads(cli("metrics", "gain.csv", "--json").out)
    assert found["directivity_dbi"] == pytest.approx(whole.directivity_dbi, rel=0, abs=0.01)
    assert found["gain_dbi"] == pytest.approx(20, rel=0, abs=0.02)
    assert found["peak_sidelobe_db"] == pytest.approx(whole.peak_sidelobe_db, rel=0, abs=0.1)
    assert (
        found["missing"]["axial_ratio_db"]
        == found["missing"]["phase_centre"]
        == "this pattern has no phase"
    )
    assert "has no phase" in cli("convert", "gain.csv", "-o", "gain.cut").err
    assert (
        "has no phase"
        in cli("transform", pyjb.__path__[0] + "/_demo_data/scan.csv", "--probe", "gain.csv").err
    )
    assert cli("convert", "gain.csv", "-o", "again.csv").status == 0
    assert_close(pyjb.read_pattern("again.csv").dbi().ravel(), table[:, 2], 1e-4)
    assert (
        cli("batch", "gain.csv", "-o", "all").status
        == cli("report", "gain.csv", "-o", "p.pdf").status
        == 0
    )


def test_other_programs_figures(shared_data):
    """NSI2000 prints these in its listing's heading, and FEKO its directivity in each row."""
    found = pyjb.metrics(pyjb.read_pattern(shared_data / "alma_band1" / "nsi_far_field.txt"))
    assert (found.peak_az_deg, found.peak_el_deg) == pytest.approx((0.046, 2.486), rel=0, abs=0.005)
    assert [cut.half_power_width_deg for cut in found.cuts] == pytest.approx(
        [4.13, 4.24], rel=0, abs=0.02
    )
    assert found.axial_ratio_db is None
    found = pyjb.metrics(pyjb.read_pattern(shared_data / "feko" / "strip_dipole.ffe"))
    assert found.directivity_dbi == pytest.approx(2.10, rel=0, abs=0.005)


def test_compare_interpolates_on_request(cli):
    pyjb.write_pattern(
        exact(ARRAY, *pyjb.from_az_el(SIDE[20:50] + 0.3, np.c_[[-9.1, 3.3]])), "old.csv"
    )
    for name, antenna, status in (
        ("new.csv", ARRAY, 0),
        ("other.csv", round_array(5, 0.35, 12, 40, b=0.15), 1),
    ):
        pyjb.write_pattern(exact(antenna, *LAYOUTS["theta and phi"]), name)
        assert (
            cli("compare", "old.csv", name, "--tolerance-db", -55, "--interpolate").status == status
        )
    assert "--interpolate" in cli("compare", "old.csv", "new.csv").err
    part = exact(ARRAY, np.arange(11.0), np.c_[0:360:5])
    assert not pyjb.compare("old.csv", part, tolerance_db=-35, interpolate=True).matches


def test_an_overlay_has_the_cuts_through_the_peak_and_their_difference(cli, monkeypatch):
    from matplotlib.figure import Figure

    figures, stray = [], beam(0.01, moment=(0.01 * np.abs(ARRAY.far(12, 40)).max(), 0, 0))
    monkeypatch.setattr(Figure, "savefig", lambda self, *_, **__: figures.append(self))
    pyjb.write_pattern(exact(ARRAY, *LAYOUTS["az and el"]), "a.csv")
    pyjb.write_pattern(exact(ARRAY + stray, *LAYOUTS["u and v"]), "b.csv")
    assert cli("plot", "a.csv", "b.csv", "-o", "both.png")[::2] == (0, "")
    lines = {line.get_label(): line.get_data() for line in figures[0].axes[0].lines}
    assert len(lines) == 6
    for plane in (0, 90):
        angles, levels = lines[f"φ = {plane}°, a.csv"]
        assert (angles.size > 100, angles[levels.argmax()]) == (True, 0)
        assert -46 < np.nanmax(lines[f"φ = {plane}°, difference"][1]) < -34


def test_a_plot_that_shows_nothing_says_so():
    pattern = pyjb.Pattern(np.arange(30), np.c_[0:360:10], np.ones((36, 30)), np.zeros((36, 30)))
    for draw in (pyjb.plot.cuts, pyjb.plot.polar, pyjb.plot.uv_map):
        with pytest.warns(pyjb.PyjbWarning, match="nothing shows"):
            draw(pattern, component="e_phi")


@pytest.mark.parametrize("place", [(0, 0, 0), (0.7, -0.4, -1.3), (-1.5, 2, 0.9)])
@pytest.mark.parametrize("steer", [(0, 0), (15, 70)])
def test_the_phase_centre_of_a_displaced_beam(place, steer):
    """A complex source's far field has the phase of its real place, exactly."""
    source = beam(2, *steer)
    source = Dipoles(source.places + place, source.moments)
    found = pyjb.metrics(source.scan(pyjb.RingGrid(12, 29, 72), 2.5))
    assert found.phase_centre == pytest.approx(place, rel=0, abs=0.03)
    for axis, ours, true in zip("xyz", found.phase_centre, place, strict=True):
        assert abs(ours - true) < found.uncertainty[f"phase_centre_{axis}"] + 1e-6


def test_the_efficiencies_of_a_cosine_feed():
    """Silver's closed form for a power of cos² θ; with an even cross-polar part and a displaced
    focus.
    """
    theta, phi, half = np.arange(91.0), np.c_[0:360:10.0], np.radians(55)
    x = np.cos(np.radians(theta)) * np.exp(
        1j * K * np.tensordot([0.3, 0, -0.8], unit_vector(*np.broadcast_arrays(theta, phi)), 1)
    )
    turn = np.exp(-1j * np.radians(phi))

    def figures(x, y):
        return pyjb.metrics(
            pyjb.Pattern(
                theta,
                phi,
                x * turn.real - y * turn.imag,
                x * turn.imag + y * turn.real,
                frequency=C,
            ),
            cone_deg=55,
        )

    found = figures(x, 0.1j * x)
    silver = 24 * (np.sin(half / 2) ** 2 + np.log(np.cos(half / 2))) ** 2 / np.tan(half / 2) ** 2
    spillover = 1 - np.cos(half) ** 3
    names = ("aperture", "spillover", "taper", "phase", "polarisation")
    expected = silver / 1.01, spillover, silver / spillover, 1, 1 / 1.01
    assert [getattr(found, f"{name}_efficiency") for name in names] == pytest.approx(
        expected, rel=1e-6, abs=0
    )
    assert found.phase_centre == pytest.approx((0.3, 0, -0.8), rel=0, abs=1e-6)
    # A phase of a cos 2φ, which no focus can mend, leaves J0(a)² of the power.
    twisted = x * np.exp(0.5j * (turn**2).real * (1 - np.exp(-((theta / 3) ** 2))))
    assert figures(twisted, 0.1j * twisted).phase_efficiency == pytest.approx(
        j0(0.5) ** 2, rel=2e-3, abs=0
    )


def test_a_cone_past_the_reliable_region_gives_no_efficiency():
    found = pyjb.metrics(beam(2).scan(pyjb.RingGrid(5, 12, 24), 3, antenna_size=3), cone_deg=70)
    assert (found.taper_efficiency, "cone passes" in found.missing["taper_efficiency"]) == (
        None,
        True,
    )


def test_at_home_in_a_notebook(nec):
    scan = pyjb.read_scan(
        nec / "scan.csv", frequency="1500 MHz", antenna_size="120cm", distance="500mm"
    )
    assert (scan.antenna_size, scan.distance) == (1.2, 0.5)
    pattern = pyjb.far_field(scan, np.arange(50), np.c_[0:360:10], directivity=True)
    assert pattern.dbi().max() == pytest.approx(21.18, rel=0, abs=0.05)
    cut = pattern.cut(30)
    assert_close(cut.e_theta, pyjb.far_field(scan, np.arange(-49, 50), 30).e_theta, 1e-9)
    assert (len(pattern.plot().lines), len(scan.plot().collections)) == (2, 1)
    data = pattern.to_xarray()
    assert complex(data.co.sel(theta_deg=12, phi_deg=30)) == pattern.co[3, 12]
    assert "21.2" in pattern._repr_html_()
    marked = pyjb.Scan(scan.grid, "1.5GHz", "0.5m", scan.ex, history=("<b>",))
    assert "&lt;b&gt;" in marked._repr_html_()
    assert pyjb.RectGrid(3, 3, "5mm", "1cm") == pyjb.RectGrid(3, 3, 0.005, 0.01)
    assert pyjb.plan_scan("1m", "3GHz", "30cm", 40) == pyjb.plan_scan(1, 3e9, 0.3, 40)
    with pytest.raises(pyjb.InputError, match=r"distance: '50' is not a length"):
        pyjb.read_scan(nec / "scan.csv", distance="50")
    with pytest.warns(pyjb.PyjbWarning, match="50 m is 8 times the scan's width"):
        pyjb.read_scan(nec / "scan.csv", distance=50)


def test_summaries_lead_with_dbi(cli):
    pyjb.write_scan(ARRAY.scan(pyjb.RectGrid(41, 41, 0.45, 0.45), 2), "scan.csv")
    out = cli("transform", "scan.csv", "-o", "p.csv").out
    assert ("backend" in out, " dBi (" in out) == (False, True)
    out = cli("metrics", "scan.csv").out
    assert out.index("dBi") < out.index(" V") < out.index("φ = 0° cut")


def test_the_veil_over_a_map_leaves_the_reliable_part_in_colour():
    theta, phi = LAYOUTS["u and v"]
    ax = pyjb.plot.uv_map(pyjb.Pattern(theta, phi, *ARRAY.far(theta, phi), valid=theta < 50))
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)
    inside, outside = (ax.transData.transform((u, 0.13)).astype(int)[::-1] for u in (0.16, 0.9))
    assert np.ptp(pixels[tuple(inside)]) > 150 > 40 > np.ptp(pixels[tuple(outside)])

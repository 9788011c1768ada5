"""What the plots draw."""

import pathlib
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path

import pyjb
from pyjb import plot
from references import scattered, unit_vector


def level_db(u, v):
    """A beam at θ = 30°, φ = 30°."""
    return -40 * ((u - 0.25 * 3**0.5) ** 2 + (v - 0.25) ** 2)


def beam(theta, phi):
    u, v, _ = unit_vector(theta, phi)
    return pyjb.ScalarPattern(theta, phi, 7 * 10 ** (level_db(u, v) / 20))


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.mark.parametrize(
    "directions", [(np.c_[0:61], np.r_[0:360:15]), (np.r_[-60:61], np.c_[0:180:15])]
)
def test_cuts_pass_through_and_across_the_peak(directions, ax):
    plot.cuts(beam(*directions), ax=ax)
    assert [line.get_label() for line in ax.lines] == ["φ = 30°", "φ = 120°"]
    theta, level = ax.lines[0].get_data()
    np.testing.assert_array_equal(theta, np.r_[-60:61])
    expected = np.maximum(level_db(*unit_vector(theta, 30)[:2]), -70)
    np.testing.assert_allclose(level, expected, rtol=0, atol=1e-12)
    assert (ax.get_xlabel(), ax.get_ylim()[0]) == ("θ (degrees)", -60)
    assert "dB" in ax.get_ylabel()


def test_a_cone_is_drawn_against_phi(ax):
    plot.cuts(beam(30, np.r_[0:360:10]), ax=ax)
    phi, level = ax.lines[0].get_data()
    assert (ax.get_xlabel(), phi[level.argmax()]) == ("φ (degrees)", 30)


@pytest.mark.parametrize(
    ("directions", "columns"),
    [((np.r_[-60:61], np.c_[0:180:15]), 25), ((np.c_[0:61], np.r_[-45:46:15]), 7)],
    ids=["a circle is closed", "a sector is left open"],
)
def test_the_map_puts_each_level_in_its_place(directions, columns, ax):
    plot.uv_map(beam(*directions), floor_db=-90, ax=ax)
    mesh = ax.collections[0]
    u, v = np.moveaxis(mesh.get_coordinates(), -1, 0)
    assert u.shape == (61, columns)
    np.testing.assert_allclose(mesh.get_array(), level_db(u, v), rtol=0, atol=1e-12)
    assert (ax.get_xlabel()[0], ax.get_ylabel()[0], mesh.get_clim()) == ("u", "v", (-90, 0))


def test_a_map_of_scattered_directions(ax):
    pattern = beam(*scattered(300, 40))
    plot.uv_map(pattern, ax=ax)
    np.testing.assert_array_equal(ax.collections[0].get_array(), pattern.db())


def test_what_cannot_be_drawn_is_refused(ax):
    cut = beam(np.r_[-60:61], 30)
    with pytest.raises(pyjb.InputError, match="not one cut"):
        plot.uv_map(cut, ax=ax)
    with pytest.raises(pyjb.InputError, match="no cut at phi = 40"):
        plot.cuts(cut, 40, ax=ax)


def test_what_is_not_valid_is_shaded():
    theta = np.r_[-60:61:10]
    pattern = pyjb.ScalarPattern(theta, 0, np.ones(13), valid=np.abs(theta) <= 40)
    ax = pyjb.plot.cuts(pattern, ax=Figure().add_subplot())
    assert [(p.get_x(), p.get_x() + p.get_width()) for p in ax.patches] == [(-60, -45), (45, 60)]


def test_polar_axes_take_radians():
    pattern = pyjb.ScalarPattern(np.r_[-90:91:90], 0, [0.1, 1, 0])
    ax = pyjb.plot.polar(pattern, ax=Figure().add_subplot(projection="polar"))
    np.testing.assert_allclose(
        ax.lines[0].get_data(), [[-np.pi / 2, 0, np.pi / 2], [-20, 0, -60]], rtol=0, atol=1e-12
    )


@pytest.mark.parametrize(
    "grid", [pyjb.RingGrid(1, 4, 6, 1, mirrored=True), pyjb.RectGrid(3, 2, 1, 2, (5, 0))]
)
def test_each_sample_is_drawn_at_its_place(grid):
    field = np.arange(1, 1 + grid.x.size).reshape(grid.shape)
    mesh = pyjb.plot.near_field(
        pyjb.Scan(grid, 1e9, ey=field), ax=Figure().add_subplot()
    ).collections[0]
    np.testing.assert_allclose(
        mesh.get_array(), 20 * np.log10(field / field.max()), rtol=0, atol=1e-12
    )
    assert Path(mesh.get_coordinates()[[1, 1, 2, 2], [2, 3, 3, 2]]).contains_point(
        (grid.x[1, 2], grid.y[1, 2])
    )


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ("scan.csv", "Ey phase (degrees)"),
        ("scan.csv --kind coefficients --steer auto", "m, the radial order"),
        ("scan.csv --kind polar --component co", "co (dB"),
        ("far_field.csv", "u = sin"),
        ("far_field.csv --kind map", "u = sin"),
        ("scan.csv far_field.csv --phi 30 --antenna-size 1.2m", "φ = 30°, far_field.csv"),
    ],
)
def test_the_plot_command(words, text, cli, nec):
    given = [nec / word if word.endswith(".csv") else word for word in words.split()]
    assert cli("plot", *given, "-o", "out.svg").status == 0
    assert text in pathlib.Path("out.svg").read_text(encoding="utf-8")


def test_a_report_is_one_page_with_the_figures_and_the_warnings(cli, nec):
    command = ["report", nec / "scan.csv", "--title", "$\\bad{ <b>&", "-o"]
    assert cli(*command, "a.pdf")[::2] == (0, "")
    assert pathlib.Path("a.pdf").read_bytes().count(b"/Type /Page ") == 1
    assert cli(*command, "a.svg", "--frequency", "0.8GHz").status == 0
    ElementTree.parse("a.svg")
    assert "power that crossed the scan" in pathlib.Path("a.svg").read_text(encoding="utf-8")
    scan = pyjb.read_scan(nec / "scan.csv")
    cut_off = pyjb.Scan(pyjb.RingGrid(0.5, 6, 64), 1.5e9, 0.5, scan.ex[-7:])
    page = pyjb.plot.report(cut_off)
    page.draw_without_rendering()
    texts = [text for ax in page.axes for text in ax.texts]
    assert any("too small" in text.get_text() for text in texts)
    assert all(page.bbox.count_contains(text.get_window_extent().corners()) == 4 for text in texts)

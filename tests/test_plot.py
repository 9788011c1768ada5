"""What the plots draw."""

import numpy as np
import pytest
from matplotlib.figure import Figure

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

"""`compare`, on patterns from a closed form."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pyjb
from references import beams_pattern, unit_vector

CUT = np.linspace(-30, 30, 121), np.array(25.0)
CUTS = np.linspace(-30, 30, 121), np.c_[[0, 90]]
MAP = np.linspace(0, 30, 61), np.c_[0:360:5]


def beam(theta, phi):
    return beams_pattern(1, theta, phi)


def scalar(directions, values=None):
    return pyjb.ScalarPattern(*directions, beam(*directions) if values is None else values)


def vector(theta, phi):
    co, cross, turn = beam(theta, phi), 0.2j * beam(theta, phi + 40), np.exp(1j * np.radians(phi))
    parts = co * turn.real + cross * turn.imag, cross * turn.real - co * turn.imag
    return pyjb.Pattern(theta, phi, *parts)


def listing_text(theta, values, form="{:8.2f}{:13.4E}{:13.4E}\n"):
    return "".join(form.format(t, z.real, z.imag) for t, z in zip(theta, values, strict=True))


@pytest.mark.parametrize("pattern", [lambda *directions: scalar(directions), vector])
def test_directions_match_in_any_order_and_either_way_of_naming_them(pattern):
    theta, phi = (a.ravel() for a in np.broadcast_arrays(*CUTS))
    order = np.random.default_rng(0).permutation(theta.size)
    result = pyjb.compare(pattern(theta[order], phi[order] - 360), pattern(*MAP))
    assert result
    assert (result.compared, result.error_db < -280) == (242, True)


def test_the_worst_direction_and_its_level():
    values = beam(*CUT)
    values[100] += 1e-3j * np.abs(values).max()
    result = pyjb.compare(scalar(CUT), scalar(CUT, values))
    assert (result.matches, result.worst_theta_deg, result.worst_phi_deg) == (False, 20, 25)
    assert result.error_db == pytest.approx(-60, rel=0, abs=1e-9)
    assert result.cause is None
    pyjb.assert_matches(scalar(CUT), scalar(CUT, values), tolerance_db=-59.9)
    with pytest.raises(AssertionError, match="theta 20, phi 25"):
        pyjb.assert_matches(scalar(CUT), scalar(CUT, values), tolerance_db=-60.1)


@pytest.mark.parametrize(
    ("form", "too_much"),
    [
        ("{:8.2f}{:13.4E}{:13.4E}\n", 1e-3),
        ("{:8.2f}{:13.2E}{:13.2E}\n", 1e-1),
        ("{:8.2f}{:13.4f}{:13.4f}\n", 1e-3),
        ("{:g} {:g} {:g}\n", 1e-4),
        ("{:8.2f}{:25.15E}{:25.15E}\n", 1e-9),
    ],
)
def test_the_default_allows_for_the_digits_printed_and_no_more(form, too_much, tmp_path):
    directions = np.linspace(-20, 20, 100), 25
    values = beam(*directions)
    values[0] = 0
    (tmp_path / "old").write_text(listing_text(directions[0], values, form))
    old = pyjb.old.read_listing(tmp_path / "old", "theta,re,im", phi_deg=25)
    assert pyjb.compare(old, scalar(directions, values))
    assert not pyjb.compare(old, scalar(directions, values * (1 + too_much)))


def test_another_programs_table_is_allowed_its_digits(nec):
    theirs = pyjb.read_pattern(nec / "far_field.csv")
    for change, matches in (1e-7, True), (1e-4, False):
        ours = pyjb.Pattern(
            theirs.theta_deg, theirs.phi_deg, theirs.e_theta * (1 + change), theirs.e_phi
        )
        assert pyjb.compare(nec / "far_field.csv", ours).matches == matches


def test_magnitudes_alone_where_old_has_no_phase(tmp_path):
    new = vector(*CUT)
    np.savetxt(tmp_path / "old", np.c_[CUT[0], new.db("co")], "%9.2f")
    old = pyjb.old.read_listing(tmp_path / "old", "theta,db", phi_deg=25)
    result = pyjb.compare(old, new, component="co")
    assert (result.magnitudes_only, result.cause.names) == (True, ("factor",))
    assert pyjb.compare(old, new, component="co", factor=1j / new.magnitude.max())
    assert pyjb.compare(old, new, component="co", factor="fit")
    assert not pyjb.compare(old, new, component="cross", factor="fit")
    with pytest.raises(pyjb.InputError, match="say with component="):
        pyjb.compare(old, new)


def moved(theta, phi):
    u, v, w = unit_vector(theta, phi)
    return beam(theta, phi) * np.exp(2j * np.pi * (1.5 * u - 0.7 * v + 3 * w))


def steered(theta, phi):
    u, v, _ = unit_vector(theta, phi)
    offset = u + 1j * v - np.radians(0.8) * np.exp(1j * np.radians(25))
    return beam(np.degrees(np.arcsin(np.abs(offset))), np.angle(offset, deg=True))


@pytest.mark.parametrize(
    ("change", "directions", "names", "words"),
    [
        (lambda t, p: 2j * beam(t, p), CUT, ["factor"], "2 (+6.021 dB) at 90 degrees"),
        (lambda t, p: beam(t, p).conj(), CUT, ["conjugate"], "conjugate"),
        (lambda t, p: -3 * beam(t, p).conj(), MAP, ["conjugate", "factor"], "3 (+9.542 dB)"),
        (lambda t, p: beam(-t, p), CUT, ["mirror"], "through the axis"),
        (lambda t, p: beam(t, -p), MAP, ["mirror"], "x-z plane"),
        (lambda t, p: beam(t, 180 - p), CUTS, ["mirror"], "y-z plane"),
        (lambda t, p: beam(-t, p).conj(), CUT, ["conjugate", "mirror"], "conjugate near field"),
        (moved, MAP, ["phase origin"], "(-1.5, 0.7, -3) wavelengths"),
        (moved, CUTS, ["phase origin"], "(-1.5, 0.7, -3) wavelengths"),
        (lambda t, p: 5 * moved(t, p), CUT, ["phase origin", "factor"], "-3) wavelengths"),
        (lambda t, p: beam(t - 0.3, p), CUT, ["pointing"], "0.3 degrees towards phi 25"),
        (lambda t, p: beam(t + 4, p), CUT, ["pointing"], "4 degrees towards phi -155"),
        (steered, CUT, ["pointing"], "0.8 degrees towards phi 25"),
        (steered, MAP, ["pointing"], "degrees towards phi 25"),
    ],
)
def test_a_usual_cause_is_named(change, directions, names, words):
    result = pyjb.compare(
        scalar(directions, change(*directions)), scalar(directions), tolerance_db=-60
    )
    assert not result
    assert list(result.cause.names) == names
    assert words in str(result)
    assert result.cause.residual_db < -60


def test_no_cause_is_named_for_another_antenna():
    result = pyjb.compare(scalar(CUT, beam(CUT[0] * 1.5, 70)), scalar(CUT))
    assert result.cause is None
    assert "none of the usual" in str(result)


@pytest.fixture
def files(cli):
    pyjb.write_pattern(scalar(CUT), "new.csv")
    Path("old.txt").write_text("1A HEADING\n" + listing_text(CUT[0], beam(*CUT)))
    return ["old.txt", "new.csv", "--columns", "theta,re,im", "--phi", "25"]


def test_exit_statuses_json_and_the_picture(cli, files):
    assert cli("compare", *files).status == 0
    run = cli("compare", *files, "--factor", "-0.5j", "--json", "--plot", "both.png")
    result = json.loads(run.out)
    assert (run.status, result["matches"], result["cause"]["names"]) == (1, False, ["factor"])
    np.testing.assert_allclose(result["cause"]["factor"], [0, 2], rtol=0, atol=1e-4)
    assert Path("both.png").read_bytes().startswith(b"\x89PNG")
    assert "give --columns" in cli("compare", *files[:2]).err
    for wrong in (["--phi", "26", "--skip", "70"], ["--tolerance-db", "60"], ["--component", "co"]):
        assert cli("compare", *files, *wrong).status == 2


def test_an_overflow_is_reported_and_never_a_match(cli, files):
    text = Path("old.txt").read_text()
    Path("old.txt").write_text(re.sub(r"(?m)(?<=^  -29.50).{13}", "*" * 13, text))
    run = cli("compare", *files, "--tolerance-db", "-1")
    assert run.status == 1
    assert "1 of OLD's values overflowed or are not numbers: line 3" in run.out


def test_a_direction_that_new_lacks_is_never_a_match():
    result = pyjb.compare(scalar(CUT), scalar((CUT[0][:-2], CUT[1])))
    assert (result.matches, result.unmatched, result.compared) == (False, 2, 119)


def test_a_pattern_that_was_read_is_judged_as_its_file_is(shared_data, root, cli):
    """NSI2000 lists one component to -70 dB, and a solver prints few digits."""
    alma = shared_data / "alma_band1"
    old = pyjb.read_pattern(path := alma / "nsi_far_field.txt")
    new = pyjb.far_field(pyjb.read_scan(alma / "nsi_near_field.txt"), old.theta_deg, old.phi_deg)
    pyjb.save(new, "new.npz")
    run = cli("compare", path, "new.npz")
    assert (run.status, run.out) == (0, f"{pyjb.compare(old, new)}\n")
    assert not pyjb.compare(replace(old, e_theta=1.01 * old.e_theta), new)

    for path in (root / "tests/cases/solvers").glob("far*"):
        old = pyjb.read_pattern(path)
        near = replace(old, e_theta=old.e_theta * (1 + 1e-7))
        assert str(pyjb.compare(old, near)) == str(pyjb.compare(path, near))
        assert pyjb.compare(old, near)

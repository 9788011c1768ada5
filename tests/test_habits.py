"""`explain` names a program's habit, and what it prints is accepted. The programs are stand-ins."""

import re

import numpy as np
import pytest

import pyjb
from habit_cases import verdict
from test_verdicts import round_trip

SIDE = "--columns theta,db,phase"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("none", None),
        ("cos", "a cos theta too many"),
        ("sec", "a cos theta too few"),
        ("conj", "the pattern is conjugated"),
        ("conj-scan", "the scan is conjugated"),
        ("frequency", "the frequency is 2 % high"),
        ("rotate", "phi is rotated by 7 degrees"),
        ("arc-step", "phi is rotated by one arc step"),
        ("ten-log", "10 log is taken for 20 log"),
    ],
)
def test_a_habit_is_named(change, words, listing_of, cli):
    said = round_trip(cli, "ring.csv", listing_of("ring side", change), SIDE)
    assert said.startswith("--terms 6,7 --rule paper ")
    assert [line.startswith(words) for line in re.findall("(?m)^habit +(.*)", said)] == [
        True
    ] * bool(words)


# A frequency, a rotation and a lost term, from the seeds that were held out.
@pytest.mark.parametrize("seed", [1004, 1005, 1009])
def test_a_seeded_program(seed, tmp_path):
    assert verdict(seed, tmp_path / "old.lst") == "right"


def test_a_case_keeps_its_programs_habit(listing_of, cli):
    old = listing_of("ring side", "rotate")
    words = (
        f"ring.csv --terms 6,7 --rule paper --factor fit --input ring.csv --listing {old} {SIDE}"
    )
    assert cli("add-case", "case", *words.split(), "--habits", "rotate=7").status == 0
    for change, status in (("rotate", 0), ("none", 1)):
        assert cli("check", "case", "--run", f"CHANGE={change} ./ring side").status == status
    assert "a habit is cos, sec" in cli("add-case", "b", *words.split(), "--habits", "cosine").err


def test_an_fft_program_with_no_habit_and_with_two(listing_of, cli):
    said = round_trip(cli, "rect.csv", listing_of("rect uv"), "--columns u,v,db,phase")
    assert said.startswith("--scalar --u ")
    assert "habit" not in said
    old = pyjb.old.read_listing("uv.lst", "u,v,db,phase")
    f = old.components["value"].conj() * np.cos(np.radians(old.theta_deg))
    changed = pyjb.ScalarPattern(old.theta_deg, old.phi_deg, f)
    found = pyjb.old.explain(
        pyjb.read_scan("rect.csv"), changed, steer_deg=(0, 0), tolerance_db=-55
    )
    assert (found.fits, set(found.habits)) == (True, {"conj", "cos"})

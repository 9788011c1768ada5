"""`check --run` fails for a program that has changed, and for no other. It is a stand-in."""

import json
from pathlib import Path

import pytest

import pyjb

CUT = "--columns theta,db,phase --phi 0"
LAYOUTS = {
    "planes": "--columns theta,db,phase,skip,skip,skip,skip --phi 0",
    "side": "--columns theta,db,phase",
}
RING = "ring.csv --terms 6,7 --rule paper --factor fit --input ring.csv"


@pytest.fixture
def add(listing_of, cli):
    def run(layout, *more):
        words = f"add-case case {RING} --listing {listing_of(f'ring {layout}')}"
        found = cli(*words.split(), *LAYOUTS.get(layout, CUT).split(), *more)
        assert found.status == 0, found

    return run


@pytest.mark.parametrize(
    ("layout", "change", "words"),
    [
        ("cut", "row", "theta 30, phi 0"),
        ("cut", "scale", "constant factor, 0.5"),
        ("cut", "two-pi", "constant factor, 6.28"),
        ("cut", "phase", "at -40.1"),
        ("cut", "floor", "differs from the kept listing"),
        ("cut", "summary", "line 3, 'DIRECTIVITY"),
        ("planes", "column", "of which 41 differ"),
        ("side", "column", "phi 90"),
        ("band", "coefficient", "of which 2 differ"),
        ("back", "row", "theta 105"),
    ],
)
def test_a_change_fails(layout, change, words, add, cli):
    add(layout)
    assert cli("check", "case", "--run", f"./ring {layout}").status == 0
    run = cli("check", "case", "--run", f"CHANGE={change} ./ring {layout}")
    assert (run.status, words in run.out) == (1, True), run.out


# Counted from the program's WRITE statements: 41 rows, 3 summary lines, and what the layout adds.
@pytest.mark.parametrize(
    ("layout", "by_pyjb", "by_listing"),
    [
        ("cut", 41 * 3, 3),
        ("planes", 41 * 3, 3 + 41 * 4),
        ("side", 41 * 7, 3 + 3),
        ("band", 41 * 3, 3 + 3 * 8 * 6),
        ("back", 31 * 3, 3 + 10 * 3),
    ],
)
def test_every_number_is_counted(layout, by_pyjb, by_listing, add, cli):
    add(layout)
    (result,) = pyjb.old.check("case", run=f"./ring {layout}")
    assert result.numbers == {"pyjb": by_pyjb, "listing": by_listing, "unchecked": 0}
    said = cli("check", "case", "--run", f"./ring {layout}").out
    assert f"{by_pyjb} numbers were compared with pyjb's, and {by_listing} more" in said


def test_a_case_names_lines_to_ignore(add, cli):
    add("cut", "--ignore", "DIRECTIVITY =")
    assert json.loads(Path("case/case.json").read_text())["format"] == "pyjb case 3"
    run = cli("check", "case", "--run", "CHANGE=summary ./ring cut")
    assert (run.status, "not checked: 1 on lines that are ignored" in run.out) == (0, True)
    assert cli("check", "case", "--run", "CHANGE=scale ./ring cut").status == 1


def test_a_tolerance_does_not_free_the_factor(add, cli):
    add("cut", "--tolerance-db", "-40")
    assert cli("check", "case", "--run", "./ring cut").status == 0
    for change in ("phase", "floor", "summary"):
        assert cli("check", "case", "--run", f"CHANGE={change} ./ring cut").status == 1


def test_output_that_cannot_be_understood_has_no_verdict(add, cli):
    add("cut")
    run = cli("check", "case", "--run", "./ring cut | sed '20s/\\./O/'")
    assert (run.status, "line 20" in run.err) == (2, True)


def test_a_table_of_some_coefficients_is_not_taken_for_all(listing_of, cli):
    words = f"compare {listing_of('ring corner')} ring.csv {CUT} --rule paper --factor fit".split()
    assert "give --terms" in cli(*words).out
    run = cli(*words, "--terms", "6,7")
    assert (run.status, "not checked: 3 other numbers" in run.out) == (0, True)

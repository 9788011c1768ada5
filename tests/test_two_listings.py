"""Yesterday's listing against today's."""

import json
from pathlib import Path

import numpy as np
import pytest

import pyjb

CUT = ["--columns", "theta,db,phase", "--phi", "0"]
ROWS = "".join(f"{t:6.1f}{-0.1 * t * t - 0.01:9.2f}{7.0 * t:8.1f}\n" for t in range(12))


def compare(before, after, columns="theta,db,phase", **options):
    Path("old").write_text(before)
    Path("new").write_text(after)
    old, new = (pyjb.old.read_listing(name, columns, phi_deg=0) for name in ("old", "new"))
    return pyjb.compare(old, new, **options)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("layout", "theta"), [("cut", 30), ("back", 105)])
def test_a_changed_row_is_found(layout, theta, listing_of, cli):
    old, new = listing_of(f"ring {layout}"), listing_of(f"ring {layout}", "row")
    assert cli("compare", old, old, *CUT).status == 0
    run = cli("compare", old, new, *CUT, "--json", "--plot", "both.png")
    assert (run.status, json.loads(run.out)["worst_theta_deg"]) == (1, theta)


def test_a_floor_is_no_bound_between_listings():
    floored = ROWS + "".join(f"{t:6.1f}   -40.00    10.0\n" for t in (12, 13, 14))
    assert compare(floored, floored)
    assert not compare(floored, floored.replace("-40.00", "-60.00"))
    assert not compare(floored, floored.replace("00    10.0", "00    50.0"))


STAMPS = [
    (" RUN ON 2026-12-24 AT 19:01:24", " RUN ON 2027-01-03 AT 09:15:00"),
    ("1PATTERN   24-DEC-86  9: 5: 3   PAGE 1", "1PATTERN    3-JAN-87 11:45:59   PAGE 1"),
    (" Thu Dec 24 19:01:24 UTC 2026", " Fri Jan  1 00:00:01 UTC 2027"),
    (" 12/24/86", "  1/ 3/87"),
    (" 24.12.2026", " 03.01.2027"),
    (" December 24, 2026, 7:01 PM", " May 3, 2027, 11:30 AM"),
    (" 2026-12-24T19:01:24.123+01:00", " 2027-06-03T09:15:00.000+02:00"),
    (" DATE 20261224 TIME 190124.123", " DATE 20270103 TIME 091500.001"),
    (" STARTED 20261224 190124.123", " STARTED 20270103 091500.001"),
    (" DATE: 24 12 2026  TIME: 19  1 24", " DATE:  3  1 2027  TIME:  9 15  0"),
    (" CPU TIME =   0.012 SEC", " CPU TIME =  10.340 SEC"),
    (" ELAPSED TIME (S):  1.2000000E-02", " ELAPSED TIME (S):  0.250000000"),
    (" FINISHED IN 3.1 SECONDS", " FINISHED IN 14.9 SECONDS"),
    (" TIME USED    17", " TIME USED   120"),
]


@pytest.mark.parametrize(("before", "after"), STAMPS)
def test_dates_and_times_raise_no_alarm(before, after):
    found = compare(f"{before}\n{ROWS}{before}\n", f"{after}\n{ROWS}{after}\n")
    assert found
    assert "dates and times" in str(found)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (" 24-DEC-86  GAIN = 21.30 DB", " 25-DEC-86  GAIN = 24.30 DB"),
        (" CPU TIME = 0.1 SEC   N = 6", " CPU TIME = 0.2 SEC   N = 7"),
        (" DELAY TIME = 3.20", " DELAY TIME = 4.20"),
        (" RISE TIME = 3.20 NS", " RISE TIME = 4.20 NS"),
        (" SQUINT = 0 DEG 3 MIN 20.5 SEC", " SQUINT = 0 DEG 3 MIN 40.5 SEC"),
        (" SIGMA = 5.8E7 S/M", " SIGMA = 3.5E7 S/M"),
        (" VSWR = 1.25:1", " VSWR = 1.45:1"),
        (" RATIO 10:1", " RATIO 12:1"),
        (" MARGIN 12 25", " MARGIN 13 25"),
        (" DISTANCE = 0.5", " DISTANCE = 0.6"),
        (" POWER = 0.1234E-09", " POWER = 0.1236E-09"),
        (" PEAK = 21.30", " PEAK = *****"),
        (" PEAK = 21.30", " PEAK = NaN"),
        (" PEAK = 21.30", " PEAK = 21.30\n WARNING: 3 SAMPLES LOST"),
        (" C = 0.1234E+011.5678E+01", " C = 0.1234E+012.5678E+01"),
        ("0 ERRORS", "1 ERRORS"),
    ],
)
def test_any_other_number_counts(before, after):
    assert compare(f"{ROWS} END\n{before}\n", f"{ROWS} END\n{before}\n")
    found = compare(f"{ROWS} END\n{before}\n", f"{ROWS} END\n{after}\n")
    assert (found.matches, found.differing, found.others_differing > 0) == (False, 0, True)
    assert "line 1" in str(found)


def test_a_last_place_may_move_and_is_said_to():
    found = compare(f" GAIN 21.30  PHASE 180.0\n{ROWS}", f" GAIN 21.31  PHASE -180.0\n{ROWS}")
    assert (found.matches, found.others_compared) == (True, 2)
    assert "2 moved within their last place" in str(found)


def test_words_fail_in_a_row_and_are_reported_elsewhere():
    sensed = ROWS.replace("\n", " RIGHT\n")
    assert not compare(sensed, sensed.replace("RIGHT", "LEFT ", 1), "theta,db,phase,skip")
    found = compare(f" ON VAX\n{ROWS}", f" ON SUN\n{ROWS}")
    assert (found.matches, "'ON VAX' is now 'ON SUN'" in str(found)) == (True, True)


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ("theta,re,im,db,phase", {}),
        ("theta,co_re,co_im,cross_re,cross_im", {"component": "co"}),
        ("theta,co_mag,skip,cross_mag,cross_phase", {}),
    ],
)
def test_a_column_that_is_named_but_not_used_still_counts(columns, options):
    wide = ROWS.replace("-", " ").replace("\n", "   3.25   4.50\n")
    assert compare(wide, wide, columns, **options)
    assert not compare(wide, wide.replace("4.50", "4.60", 1), columns, **options)


def test_the_level_of_a_null_may_be_any_noise():
    def listing(null):
        f = np.r_[-0.5, -0.25, null, 0.25, 0.5] + 0j
        rows = zip(range(5), f, 20 * np.log10(np.abs(f)), np.angle(f, deg=True), strict=True)
        return "".join(
            f"{t:4.1f}{z.real:13.4E}{z.imag:13.4E}{a:9.2f}{p:8.1f}\n" for t, z, a, p in rows
        )

    found = compare(listing(1e-8), listing(-3e-8j), "theta,re,im,skip,skip")
    assert (found.matches, "not checked: 2 beside" in str(found)) == (True, True)


def test_rows_that_were_lost_or_overflowed_are_no_match():
    assert compare(ROWS, ROWS[:-24]).unmatched == 1
    assert compare(ROWS, ROWS.replace("    -0.41", "*********")).unmatched == 1


def test_rows_that_were_added_are_no_match():
    found = compare(ROWS[:-24], ROWS)
    assert (found.matches, "NEW has 1 rows that OLD lacks" in str(found)) == (False, True)


def test_a_stand_in_for_infinity_does_not_hide_its_column():
    ratios = ["1.00E+30"] * 8 + ["3.25E+00", "2.50E+00", "2.00E+00", "1.50E+00"]
    wide = "".join(f"{row} {ratio}\n" for row, ratio in zip(ROWS.splitlines(), ratios, strict=True))
    assert not compare(wide, wide.replace("3.25E", "3.35E"), "theta,db,phase,skip")


def test_a_repeated_direction_keeps_its_place():
    twice = ROWS + "   0.0    -1.00     5.0\n"
    assert compare(twice, twice)
    assert not compare(twice, twice.replace("-1.00", "-0.01"))


def test_ignored_lines(cli):
    assert not compare(f" JOB 4711\n{ROWS}", f" JOB 4712\n{ROWS}")
    assert cli("compare", "old", "new", *CUT, "--ignore", "JOB").status == 0
    assert cli("compare", "old", "new", *CUT, "--ignore", " ").status == 2


def test_a_damaged_new_listing_is_refused_with_its_line(cli):
    compare(ROWS, ROWS)
    Path("new").write_text(ROWS.replace("-0.41", "-0.4l"))
    run = cli("compare", "old", "new", *CUT)
    assert (run.status, "new, line 3" in run.err) == (2, True)


def test_a_header_that_pyjb_could_read_is_still_a_listing(cli):
    rows = "".join(f"{t},0,{-t}.5,{t}.25,{t}.75\n" for t in range(9))
    Path("old").write_text(f"theta,phi,fx_db,fx_deg,gain\n{rows}")
    Path("new").write_text(Path("old").read_text().replace("3.75", "6.75"))
    words = "--columns", "theta,phi,db,phase,skip"
    assert [cli("compare", "old", each, *words).status for each in ("old", "new")] == [0, 1]


def test_binary_listings(cli):
    table = np.c_[np.arange(20), np.cos(np.arange(20) / 20), np.ones(20) / 3, np.arange(20) / 7]
    for name in ("old", "new"):
        rows = (b"\x10\0\0\0" + row.astype("<f4").tobytes() + b"\x10\0\0\0" for row in table)
        Path(name).write_bytes(b"".join(rows))
        table[5, 3] *= 1.01
    words = "--columns", "theta,re,im,skip", "--phi", "0", "--precision", "single"
    assert [cli("compare", "old", each, *words).status for each in ("old", "new")] == [0, 1]

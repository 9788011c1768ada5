"""A match means a match, and what `explain` prints is accepted. The programs are stand-ins."""

import re
import shlex
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import pyjb
from references import K, assert_close, beams_pattern, nodes, noise, scattered, unit_vector

OLD = Path(__file__).parent / "cases" / "old"
CUT = "--columns theta,re,im --phi 30"
PLAIN = "--terms 6,7 --rule paper --scalar"


def round_trip(cli, scan, listing, layout):
    """The first line of `explain`, once `transform` and `compare` have accepted it."""
    run = cli("explain", scan, listing, *layout.split())
    assert run.status == 0, run.out + run.err
    options = run.out.splitlines()[0]
    judging = "".join(re.findall(r"(?m)^compare +with (.*)", run.out))
    assert cli("transform", scan, "-o", "new.csv", *options.split()).status == 0
    compared = cli("compare", listing, "new.csv", *layout.split(), *judging.split())
    assert compared.status == 0, compared.out
    return run.out


@pytest.mark.parametrize(
    ("name", "layout", "expected"),
    [
        ("plain", CUT, PLAIN),
        ("ebcdic", CUT, PLAIN),
        ("coarse_db", "--columns theta,db,phase --phi 30", "--terms 5,5 --rule paper --scalar"),
        ("floor", "--columns theta,db --phi 30", PLAIN),
        ("coefficients_first", CUT, PLAIN),
        ("coefficients_last", CUT, PLAIN),
        ("matrix", "--columns theta,db", PLAIN),
        ("minutes", "--columns theta_min,re,im --phi 30", PLAIN),
        ("sines", "--columns sin_theta,re,im --phi 30", PLAIN),
        ("rounded_angles", CUT, PLAIN),
        ("trapezoid", CUT, "--terms 6,7 --rule trapezoid --scalar"),
        ("simpson", CUT, "--terms 6,7 --rule simpson --scalar"),
        ("with_rim", CUT, "--terms 6,7 --rule paper-rim --scalar"),
        ("light_3e8", CUT, "--terms 6,7 --rule paper --wavelength 0.03m"),
        ("minus_i", CUT, "--terms 6,7 --rule paper --as-printed minus-i"),
        (
            "steered",
            "--columns theta,re,im --phi 0",
            "--terms 6,7 --rule paper --steer 5,0 --scalar",
        ),
    ],
)
def test_each_listing_is_explained(name, layout, expected, cli):
    scan = OLD / ("scan_5deg.csv" if name == "steered" else "scan.csv")
    assert round_trip(cli, scan, OLD / f"{name}.lst", layout).startswith(expected)


def test_coarse_levels_do_not_match_another_pattern(cli):
    layout = ["--columns", "theta,db,phase", "--phi", "30"]
    for name, options in (
        ("coarse_db", "--theta 0:30:0.3"),
        ("coarse_db_wrong", "--theta -5:5:0.1 --terms 6,7"),
    ):
        cli(
            "transform",
            OLD / "scan.csv",
            "-o",
            "f.csv",
            "--scalar",
            "--rule=paper",
            "--phi=30",
            *options.split(),
        )
        run = cli("compare", OLD / f"{name}.lst", "f.csv", *layout, "--factor", "fit")
        assert (run.status, "none of the usual ones" in run.out) == (1, True)
    assert "of which 13 differ" in run.out
    run = cli("explain", OLD / "scan.csv", OLD / "coarse_db_wrong.lst", *layout)
    assert (run.status, "left     13 rows differ" in run.out) == (1, True)
    assert "--rule paper --scalar" in run.out


def test_several_answers_are_given_as_a_range(cli):
    scan = pyjb.read_scan(OLD / "scan.csv")
    f = pyjb.scalar_pattern(scan, np.arange(-30, 31) / 10, 30, terms=(6, 7), rule="paper")
    np.savetxt("old.lst", np.c_[f.theta_deg, f.db(reference=1)], "%8.1f")
    said = round_trip(cli, OLD / "scan.csv", "old.lst", "--columns theta,db --phi 30")
    assert re.search(r"several answers: .*(N \d+ (to|or)|M \d+ (to|or)|--rule)", said)


# The columns, their formats, and whether the levels are relative to the peak.
STYLES = [
    ("re,im", ["13.5E", "13.5E"], False),
    ("re,im", ["11.3E", "11.3E"], False),
    ("re,im", ["9.4f", "9.4f"], False),
    ("mag,phase", ["11.3E", "8.1f"], False),
    ("db,phase", ["8.1f", "6.0f"], True),
    ("db,phase", ["8.2f", "8.2f"], False),
    ("db", ["8.1f"], True),
    ("mag", ["8.3f"], True),
]


@pytest.mark.parametrize("seed", range(64))
def test_three_units_in_one_last_place_never_match(seed, tmp_path):
    rng, (columns, forms, is_relative) = np.random.default_rng(seed), STYLES[seed % len(STYLES)]
    theta = rng.choice([0.25, 0.1, 1 / 3, 5 / 12]) * np.arange(-60, 61)
    f = beams_pattern(1, theta, 25)
    new, f = pyjb.ScalarPattern(theta, 25, f), f / (np.abs(f).max() if is_relative else 1)
    parts = {
        "re": f.real,
        "im": f.imag,
        "mag": np.abs(f),
        "db": 20 * np.log10(np.abs(f)),
        "phase": np.angle(f, deg=True),
    }
    table, forms = (
        np.array([theta, *(parts[name] for name in columns.split(","))]).T,
        ["8.2f", *forms],
    )

    def matches():
        (tmp_path / "old").write_text(
            "".join("".join(map(format, row, forms)) + "\n" for row in table)
        )
        old = pyjb.old.read_listing(tmp_path / "old", f"theta,{columns}", phi_deg=25)
        return pyjb.compare(old, new, factor="fit" if is_relative else 1).matches

    assert matches()
    row, column = rng.integers(len(table)), rng.integers(table.shape[1])
    unit = 10.0 ** -int(forms[column][-2])
    unit *= (
        10.0 ** int(format(table[row, column], forms[column])[-3:]) if "E" in forms[column] else 1
    )
    table[row, column] += 3 * unit * (1 if table[row, column] < 0.01 else rng.choice([-1, 1]))
    worth = {"theta": np.inf, "db": abs(f[row]) / 8.7, "phase": abs(f[row]) / 57.3}
    is_above_floor = (
        unit * worth.get(f"theta,{columns}".split(",")[column], 1) > 5e-6 * np.abs(f).max()
    )
    assert not (is_above_floor and matches())


def test_a_pattern_at_the_rounded_angles_matches_too(cli):
    old = pyjb.old.read_listing(OLD / "rounded_angles.lst", "theta,re,im", phi_deg=30)
    new = pyjb.scalar_pattern(
        pyjb.read_scan(OLD / "scan.csv"), old.theta_deg, 30, terms=(6, 7), rule="paper"
    )
    assert pyjb.compare(old, new)


GRID = pyjb.RingGrid(3, 8, 11, arm=2)


@pytest.mark.parametrize("grid", [GRID, pyjb.RingGrid(3, 7, 11)])
@pytest.mark.parametrize("rule", ["trapezoid", "simpson", "paper-rim", "own"])
def test_each_rule_is_its_direct_sum(grid, rule, backend):
    (r, angle), field, (theta, phi) = nodes(grid), noise(grid.shape), scattered(12, 70)
    skew = angle[-1, 0] - angle[:, 0]
    slope = np.cos(skew) * skew[0] / np.sin(skew[0]) / 8 if grid.arm else 1 / 7
    simpson = (
        np.array(
            [1, 4, 2, 4, 2, 4, 2, 4, 1] if grid.arm else [1, 4, 2, 4, 17 / 8, 27 / 8, 27 / 8, 9 / 8]
        )
        / 3
    )
    weights = {
        "trapezoid": r * (np.r_[1, r[:-1]] - np.r_[r[1:], 0]) / 2,
        "simpson": simpson * r * slope,
        "paper-rim": r * (r - np.r_[r[1:], 0]),
        "own": np.linspace(1, -0.5, r.size),
    }[rule]
    u, v, _ = unit_vector(theta, phi)
    phases = np.multiply.outer(u, np.cos(angle)) + np.multiply.outer(v, np.sin(angle))
    waves = np.exp(3j * K * r[:, None] * phases) * field * weights[:, None] * K / 11
    f = pyjb.transform(
        grid, field, 1, theta, phi, rule=weights if rule == "own" else rule, backend=backend
    )
    assert_close(f, waves.sum(axis=(1, 2)), 1e-12)
    with pytest.raises(pyjb.InputError, match="the rule has 3 weights"):
        pyjb.transform(grid, field, 1, 0, 0, rule=[1, 1, 1], backend=backend)


SECOND = pyjb.RingGrid(0.5, 24, 37, arm=0.45)


@pytest.fixture(scope="module")
def second_program(root, build_program):
    return build_program(root / "tests" / "fortran" / "second_program.f")


def prepare(
    wavelength=299792458 / 9.4e9,
    terms=(5, 4),
    rule=1,
    sign=1,
    steer=(0, 0),
    cut=(70, -6, 0.125, 97),
    bug=0,
):
    u, v, _ = unit_vector(*steer)
    tilt = np.exp(-1j * K * 9.4e9 / 299792458 * (u * SECOND.x + v * SECOND.y) * sign)
    field = (
        np.exp(-((SECOND.x - 0.1) ** 2 / 0.12 + SECOND.y**2 / 0.2) + 2j * SECOND.x * SECOND.y)
        * tilt
    )
    field[:-1] += 0.02 * noise(SECOND.shape)[:-1]
    pyjb.write_scan(pyjb.Scan(SECOND, 9.4e9, ex=field), "scan.csv")
    head = [[24, 37, 0.5, 0.45, wavelength, *terms, rule, sign, bug], [*steer, *cut]]
    lines = [" ".join(map(str, line)) for line in head] + [
        f"({z.real},{z.imag})" for z in field.ravel()
    ]
    Path("second.in").write_text("\n".join(lines) + "\n")
    return f"--columns theta,mag,phase --phi {cut[0]}"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, "--terms 5,4 --rule trapezoid --scalar"),
        (
            {"rule": 2, "sign": -1, "wavelength": 0.032},
            "--terms 5,4 --rule simpson --as-printed minus-i --wavelength 0.032m",
        ),
        (
            {"rule": 3, "terms": (8, 3), "steer": (12, 45), "cut": (45, 6, 1 / 6, 70)},
            "--terms 8,3 --rule paper-rim --steer 12,45",
        ),
        (
            {"steer": (3.5, 180), "wavelength": 3e8 / 9.4e9, "cut": (0, -9, 0.2, 60)},
            "--terms 5,4 --rule trapezoid --steer 3.5,180 --wavelength 0.03191",
        ),
        (
            {"sign": -1, "steer": (7, 90), "cut": (90, 2, 0.1, 101)},
            "--terms 5,4 --rule trapezoid --as-printed minus-i --steer 7,90",
        ),
    ],
)
def test_a_second_program_is_explained(settings, expected, second_program, cli):
    layout = prepare(**settings)
    Path("old.lst").write_bytes(subprocess.check_output([second_program]))
    assert round_trip(cli, "scan.csv", "old.lst", layout).startswith(expected)


@pytest.fixture
def case(second_program, cli):
    layout = prepare()
    Path("old.lst").write_bytes(subprocess.check_output([second_program]))
    words = (
        f"add-case cases/one scan.csv --listing old.lst {layout} --rule trapezoid --input second.in"
    )
    assert cli(*words.split()).status == 0
    return layout


@pytest.mark.parametrize(
    ("bug", "stage"), list(enumerate([None, "ring DFT", "coefficient sum", "series summation"]))
)
def test_the_first_stage_that_departs_is_named(bug, stage, case, second_program, cli):
    prepare(bug=bug)
    Path("cases/one/second.in").write_bytes(Path("second.in").read_bytes())
    Path("new.lst").write_bytes(subprocess.check_output([second_program]))
    for run in (
        cli("check", "cases", "--run", shlex.quote(str(second_program)), "--junit", "r.xml"),
        cli("compare", "new.lst", "scan.csv", *case.split(), "--rule", "trapezoid"),
    ):
        assert run.status == bool(bug), run
        assert (f"{stage} departs first" if bug else "departs") in run.out or not bug
    failures = [each.get("message") for each in ElementTree.parse("r.xml").findall(".//failure")]
    assert [stage in each for each in failures] == [True] * bool(bug)


@pytest.mark.parametrize(
    ("command", "more", "cause"),
    [
        ("{} > out.txt", "--run-output out.txt", None),
        ("./mine", "", None),
        ("true", "--run-output listing.lst", "did not write listing.lst"),
        ("{}; echo broken >&2; exit 3", "", "status 3\nbroken"),
        ("sleep 60", "--time-limit 0.2", "time limit"),
        ("{} | head -n -5", "", "lacks 5 of the case's 97"),
        ("{} | tail -n 98", "", "too few rows of its ring DFT"),
        ("true", "", "cannot be read"),
    ],
)
def test_their_program_is_run_in_a_copy(command, more, cause, case, second_program, cli):
    Path("mine").symlink_to(second_program)
    before = {path: path.read_bytes() for path in Path("cases/one").iterdir()}
    run = cli(
        "check", "cases", "--run", command.format(shlex.quote(str(second_program))), *more.split()
    )
    assert run.status == {None: 0, "cannot be read": 2}.get(cause, 1), run
    assert (cause or "1 passed") in run.out
    assert {path: path.read_bytes() for path in Path("cases/one").iterdir()} == before


def test_a_case_cannot_name_a_command(case, cli):
    path = Path("cases/one/case.json")
    path.write_text(path.read_text().replace("{", '{"run": "touch made",', 1))
    assert (cli("check", "cases").status, Path("made").exists()) == (2, False)


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("harmonics", ""),
        ("harmonics", "--columns j,n,re,im"),
        ("coefficients_last", "--columns n,m,c_re,c_im,d_re,d_im"),
    ],
)
def test_a_stages_table_alone(name, layout, cli):
    words = "compare", OLD / f"{name}.lst", OLD / "scan.csv", *layout.split(), "--rule", "paper"
    assert cli(*words).status == 0
    assert "departs first" in cli(*words, "--steer", "0.01,0").out

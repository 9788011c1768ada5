"""Each figure's ±, the budget, and a range's stated limits. Lengths are in λ."""

import csv
import io
import json
import re
from dataclasses import replace
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import figure_cases
import pyjb
from antennas import C, Dipoles, beam, error_db, round_array, write_samples
from range_cases import DIRECTIONS, as_scan, measure
from references import K, db, noise

ARRAY = round_array(5, 0.2, 12, 40, (1, 0.1j, 0), b=0.15)
GRID, Z = pyjb.RectGrid(45, 45, 0.46, 0.46), 2.5
X, Y = GRID.x, GRID.y
FIELDS = ARRAY.near(X, Y, Z)[:2]
LEVELS = np.abs(FIELDS) / np.abs(FIELDS).max()


def scan_of(fields):
    return pyjb.Scan(GRID, C, Z, *fields, antenna_size=5)


def on_axis(scan, **keywords):
    return pyjb.far_field(scan, 0, 0, **keywords).quality


@pytest.fixture(scope="module")
def sound():
    return pyjb.metrics(scan_of(FIELDS))


@pytest.fixture
def scan_file(cli):
    pyjb.write_scan(scan_of(FIELDS), "scan.csv")
    Path("range.toml").write_text('position_z = "14mm"\nstandard_db = 0.2\n', encoding="utf-8")


def test_each_figure_is_covered_and_not_by_much():
    found = [figure_cases.ratios(kind, range(2000, 2003)) for kind in ("rings", "rectangle")]
    ratios = np.concatenate([each for of_kind in found for each in of_kind.values()])
    assert np.mean(ratios >= 1) >= 0.9
    assert np.median(ratios) <= 8


def test_the_effect_of_noise_is_its_95_per_cent():
    """N samples of area A add σ A √N to a plane wave, and half of that power is in phase."""
    sigma = db(-50) * np.abs(FIELDS).max()
    budget = pyjb.budget(scan_of(FIELDS + sigma / 2**0.5 * noise(FIELDS.shape)))
    share = 1.96 * sigma / 2**0.5 * 0.46**2 * 45 / budget.metrics.peak_volts
    assert budget.terms[14].gain_db == pytest.approx(8.686 * share, rel=0.15, abs=0)


FAULTS = {
    "ripple": (lambda: ARRAY.near(X, Y, Z + 0.014 * np.sin(1.7 * X))[:2], {"position_z": "14mm"}),
    "sag": (lambda: ARRAY.near(X, Y, Z + 0.2 * (X**2 + Y**2) / X.max() ** 2)[:2], {"sag": "0.2m"}),
    "screw": (lambda: ARRAY.near(X + 0.05 * np.sin(2 * X), Y, Z)[:2], {"position_xy": "5cm"}),
    "cable": (lambda: FIELDS * np.exp(1j * np.radians(3) * np.sin(0.5 * Y + 1)), {"phase_deg": 3}),
    "compression": (lambda: FIELDS * db(-0.5 * LEVELS**2), {"linearity_db": 0.5}),
    "quadrature": (
        lambda: FIELDS.real * db(0.25) + 1j * FIELDS.imag * db(-0.25),
        {"iq_gain_db": 0.5},
    ),
    "roll": (
        lambda: FIELDS + np.radians(1) * np.array([FIELDS[1], -FIELDS[0]]),
        {"probe_roll_deg": 1},
    ),
    "leak": (lambda: FIELDS + 1j * db(-35) * FIELDS[::-1], {"probe_cross_polar_db_down": 35}),
    "tilt": (lambda: FIELDS * np.exp(1j * K * np.radians(0.3) * X), {"antenna_tilt_deg": 0.3}),
    "room": (
        lambda: FIELDS + db(-36) * round_array(5, 0.2, 25, 200, b=0.15).near(X, Y, Z)[:2],
        {"room_db_down": 36},
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_stated_limit_covers_its_fault(name, sound):
    scan, limits = scan_of(FAULTS[name][0]()), FAULTS[name][1]
    pattern = pyjb.far_field(scan, *DIRECTIONS, range=limits)
    true = error_db(pattern, exact := ARRAY.far(*DIRECTIONS))
    assert true - 1 < pattern.quality.error_db < true + 15
    errors = np.hypot(*np.abs(exact - [pattern.e_theta, pattern.e_phi]))
    assert np.mean(errors < pattern.error) > 0.9
    found = pyjb.metrics(scan, range=limits)
    moved = np.hypot(found.peak_az_deg - sound.peak_az_deg, found.peak_el_deg - sound.peak_el_deg)
    assert moved < 1.05 * found.uncertainty["peak_direction_deg"]
    for key in (
        "directivity_dbi",
        "peak_volts",
        "peak_sidelobe_db",
        "cross_polar_db",
        "axial_ratio_db",
    ):
        assert abs(getattr(found, key) - getattr(sound, key)) < 1.1 * (
            found.uncertainty[key] or np.inf
        ), key


def test_closed_forms_of_stated_terms(sound):
    limits = {"standard_db": 0.3, "mismatch_db": 0.1, "antenna_tilt_deg": 0.2, "room_db_down": 50}
    scan = scan_of(FIELDS)
    budget = pyjb.budget(scan, range=limits, standard=scan, standard_gain_dbi=20)
    terms = {each.name: each for each in budget.terms}
    assert terms["gain standard"].gain_db == pytest.approx(0.3, rel=1e-9, abs=0)
    assert terms["gain standard"].sidelobe_db == pytest.approx(0, rel=0, abs=1e-9)
    assert terms["antenna alignment"].pointing_deg == pytest.approx(0.2, rel=0.05, abs=0)
    # A stray wave adds to each of the two scans' peaks.
    assert terms["room scattering"].gain_db == pytest.approx(
        8.686 * db(-50) * 2**0.5, rel=0.05, abs=0
    )
    squares = [each.gain_db**2 for each in budget.terms if each.assessed]
    assert budget.total["gain_db"] == pytest.approx(sum(squares) ** 0.5, rel=1e-12, abs=0)
    assert budget.metrics.uncertainty["gain_dbi"] == pytest.approx(
        budget.total["gain_db"], rel=0.01, abs=0
    )
    assert (budget.largest["gain_db"], budget.largest["pointing_deg"]) == (
        "gain standard",
        "antenna alignment",
    )
    alone = pyjb.metrics(scan, range={"standard_db": 0.3}).uncertainty["directivity_dbi"]
    assert alone == pytest.approx(sound.uncertainty["directivity_dbi"], rel=1e-6, abs=0)


def test_jitter_in_the_beam_is_counted():
    scan = scan_of(FIELDS * np.exp(1j * np.radians(3) * noise(X.shape).real))
    pattern = pyjb.far_field(scan, *DIRECTIONS)
    true = error_db(pattern, ARRAY.far(*DIRECTIONS))
    assert true - 3 < pattern.quality.error_db < true + 10
    assert pyjb.budget(scan).attack_first == "random errors"


def test_a_ghost_is_marked_and_a_true_lobe_is_not(cli, scan_file):
    pyjb.write_scan(scan_of(FAULTS["ripple"][0]()), "ripple.csv")
    out = cli("metrics", "ripple.csv", "--range", "range.toml").out
    assert re.search(r"peak sidelobe +below -\d+ \(doubtful\)", out)
    assert "may be a ghost, within the stated limit of z position" in out
    uniform = round_array(5, 1, b=0.15).scan(GRID, Z)
    assert pyjb.metrics(uniform, range={"position_z": "3mm"}).doubtful == {}


def test_the_budget_as_a_table_json_and_csv(cli, scan_file):
    words = "budget", "scan.csv", "--range", "range.toml"
    table, held = cli(*words, "-o", "b.csv").out, json.loads(cli(*words, "--json").out)
    assert re.search(r"11 +z position +stated .* position_z 0.014 m", table)
    assert re.search(r"attack first +z position", table)
    sources = [each["source"] for each in held["terms"]]
    assert [n for n, s in enumerate(sources, 1) if s == "measured"] == [8, 9, 15, 17, 18]
    assert [n for n, s in enumerate(sources, 1) if s == "stated"] == [3, 11]
    assert (len(sources), held["terms"][0]["assessed"], held["terms"][0]["gain_db"]) == (
        18,
        False,
        None,
    )
    assert cli(*words, "--csv").out == Path("b.csv").read_text(encoding="utf-8")
    *rows, total = csv.DictReader(io.StringIO(Path("b.csv").read_text(encoding="utf-8")))
    assert [row["name"] for row in rows] == [each["name"] for each in held["terms"]]
    assert float(total["gain_db"]) == pytest.approx(held["total"]["gain_db"], rel=1e-9, abs=0)


def test_the_template_states_nothing_until_it_is_filled_in(cli):
    assert cli("budget", "--template", "-o", "range.toml").status == 0
    text, scan = Path("range.toml").read_text(encoding="utf-8"), scan_of(FIELDS)
    assert text == cli("budget", "--template").out
    assert on_axis(scan, range="range.toml").not_assessed == on_axis(scan).not_assessed
    Path("range.toml").write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", text), encoding="utf-8")
    assert on_axis(scan, range="range.toml").not_assessed == ()
    assert "is there already" in cli("budget", "--template", "range.toml").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("phase_degs = 3", "not a limit of a range: is phase_deg meant"),
        ("position_z = 0.05", "needs its unit"),
        ('position_z = "0.05"', "give a number and a unit"),
        ("position_z = 0.05mm", "needs quotes"),
        ('position_z = "-1mm"', "cannot be negative"),
        ("room_db_down = -50", "cannot be negative"),
        ('phase_deg = "3"', "a plain number"),
        ("phase_deg = nan", "finite"),
        ("phase_deg = 0,5", "need a point"),
        ("linearity_db = 40", "past the limit"),
        ("standard_db = 1", "given twice"),
        ("[probe]", "not a limit"),
    ],
)
def test_a_wrong_limit_is_refused_with_its_line(line, cause, tmp_path):
    (path := tmp_path / "range.toml").write_text(
        f"# phase_deg = 1\nstandard_db = 0.2\n{line}\n", encoding="utf-8"
    )
    with pytest.raises(pyjb.InputError, match=f"range.toml, line 3: .*{cause}"):
        on_axis(scan_of(FIELDS), range=path)


def test_what_was_left_out_is_said_everywhere(cli, scan_file):
    more, said = ("--range", "range.toml"), "x and y position. multiple reflections. nonlinearity"
    texts = [
        cli("transform", "scan.csv", "-o", "p.csv", *more).out,
        Path("p.csv").read_text(encoding="utf-8"),
    ]
    texts += [
        cli("metrics", "scan.csv", *more).out,
        cli("batch", "scan.csv", "-o", "all", *more).out,
    ]
    texts += [Path("all/summary.csv").read_text(encoding="utf-8")]
    cli("transform", "scan.csv", "-o", "p.npz", *more)
    texts += [", ".join(pyjb.load("p.npz").quality.not_assessed)]
    page = pyjb.plot.report(pyjb.read_scan("scan.csv"), range="range.toml")
    texts += [" ".join(text.get_text() for ax in page.axes for text in ax.texts)]
    assert [bool(re.search(said, text)) for text in texts] == [True] * 7


def test_the_report_has_the_warnings_from_reading(cli, monkeypatch):
    samples = measure(beam(3), pyjb.RectGrid(21, 21, 0.45, 0.45), 2, -70)
    x, y, ex, ey = (
        np.r_[each, each[220:221]] for each in (samples.x, samples.y, samples.ex, samples.ey)
    )
    ex[-1] *= 1.5
    write_samples("scan.csv", pyjb.Samples(x, y, 2, C, ex, ey))
    monkeypatch.setitem(matplotlib.rcParams, "svg.fonttype", "none")
    run = cli("report", "scan.csv", "-o", "page.svg")
    assert "repeated samples disagree" in run.err
    assert "repeated samples disagree" in Path("page.svg").read_text(encoding="utf-8")


def test_the_band_follows_the_error_into_files_and_cuts(cli, scan_file):
    words = "transform", "scan.csv", "--theta", "-80:80:1", "--phi", "40"
    assert (
        cli(*words, "--band", "-o", "p.csv", "--plot", "p.png").status
        == cli(*words, "-o", "p.npz").status
        == 0
    )
    text, archive = pyjb.read_pattern("p.csv"), pyjb.read_pattern("p.npz")
    np.testing.assert_array_equal(text.error, archive.error)
    assert text.error.min() < 0.4 * text.error.max()
    (band,) = pyjb.plot.cuts(text, band=True).collections
    top = 20 * np.log10((text.magnitude + text.error).max() / text.magnitude.max())
    assert band.get_paths()[0].vertices[:, 1].max() == pytest.approx(top, rel=0, abs=1e-9)
    cli(*words, "-o", "plain.csv")
    assert (
        "write it as .npz, or with --band" in cli("plot", "plain.csv", "--band", "-o", "q.png").err
    )


@pytest.mark.parametrize(("apart", "source"), [(0.25, "measured"), (0.5, "not assessed")])
def test_two_planes_measure_an_echo(apart, source):
    """The echo is the field of the antenna's image, and is 40 dB down."""
    antenna, grid = beam(4, 10, 30), pyjb.RectGrid(27, 27, 0.45, 0.45)

    def plane(z):
        image = Dipoles(antenna.places - [0, 0, 2 * z], db(-40) * antenna.moments)
        return as_scan(measure(antenna + image, grid, z, -80, 4))

    budget = pyjb.budget([plane(1.5), plane(1.5 + apart)], range={"room_db_down": 60})
    term = budget.terms[11]
    assert (term.source, budget.terms[15].source) == (source, "stated")
    if term.assessed:
        assert int(re.search(r"(\d+) dB down", term.remark)[1]) == pytest.approx(40, rel=0, abs=3)
    else:
        assert "half waves" in term.remark


def test_one_channel_cannot_carry_the_probes_polarisation():
    scan = replace(scan_of(FIELDS), ey=None)
    budget = pyjb.budget(scan, range={"probe_roll_deg": 1})
    assert (budget.terms[3].assessed, budget.total["cross_polar_db"]) == (False, None)

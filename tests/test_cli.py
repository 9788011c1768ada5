"""The command line, as its user meets it."""

import importlib.metadata
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pyjb
from references import assert_close, direct_sum

PNG = b"\x89PNG"


@pytest.fixture
def scan(nec, tmp_path):
    return Path(shutil.copy(nec / "scan.csv", tmp_path))


def test_defaults_find_the_beam_and_the_summary_says_so(cli, scan):
    run = cli("transform", scan, "-o", "out.csv", "--plot", "out.png")
    assert (run.status, run.err) == (0, "")
    assert "quasi-radial with arm 2.7 m, radius 3 m, G 36, L 64" in run.out
    assert re.search(r"terms +N 32, M \d+", run.out)
    assert re.search(r"peak +21\.2\d dBi \(18\.8\d* V\) at theta 12, phi 30 ", run.out)
    assert re.search(r"wrote +out.csv, out.png", run.out)
    assert Path("out.png").read_bytes().startswith(PNG)


@pytest.mark.parametrize(
    ("text", "angles"),
    [
        ("-60:60:30", [-60, -30, 0, 30, 60]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("10:0:-4", [10, 6, 2]),
        ("-5,.5,1:2:1", [-5, 0.5, 1, 2]),
        ("-.5", [-0.5]),
        ("7:7:1", [7]),
        ("89.7:90:0.1", [89.7, 89.8, 89.9, 90]),
    ],
)
def test_angles(text, angles, cli, scan):
    assert cli("transform", scan, "-o", "out.csv", "--theta", text, "--phi", "-45").status == 0
    pattern = pyjb.read_pattern("out.csv")
    assert pattern.theta_deg.tolist() == [angles]
    assert set(pattern.phi_deg.flat) == {-45}


def test_scalar_gives_the_papers_f(cli, scan):
    options = ["--scalar", "--rule", "paper", "--theta", "-20:20:5", "--phi", "30"]
    assert cli("transform", scan, "-o", "f.csv", *options).status == 0
    rows = np.loadtxt(scan, delimiter=",", skiprows=3)
    ex = (rows[:, 2] + 1j * rows[:, 3]).reshape(37, 64)
    per_metre = 1.5e9 / 299_792_458
    grid = pyjb.RingGrid(3 * per_metre, 36, 64, arm=2.7 * per_metre)
    assert_close(pyjb.read_pattern("f.csv").fx[0], direct_sum(grid, ex, np.r_[-20:21:5], 30), 1e-12)


@pytest.mark.parametrize(
    "options",
    [
        "--tol 1e-4 --theta -30:30:7 --phi -10,20 --frequency 1400MHz --distance -20cm",
        "--terms 5,8 --steer -12,-150 --rule paper --theta 1:9:1 --as-printed arctan,skew-sign",
    ],
)
def test_a_patterns_notes_are_enough_to_compute_it_again(options, cli, scan):
    assert cli("transform", scan, "-o", "first.csv", *options.split()).status == 0
    notes = dict(re.findall(r"(?m)^# ([a-z ]+): (.*)$", Path("first.csv").read_text()))
    assert notes["version"] == f"pyjb {pyjb.__version__}"
    names = ["theta", "phi", "frequency", "distance", "rule", "steer", "terms", "tol"]
    again = [word for name in names for word in (f"--{name}", notes[name])]
    again += ["--as-printed", notes["as printed"]]
    assert cli("transform", notes["scan"], "-o", "again.csv", *again).status == 0
    assert Path("again.csv").read_text() == Path("first.csv").read_text()


def edit(pattern, replacement):
    return lambda text: re.sub(pattern, replacement, text, count=1)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (edit(r"2\.6457888.*\n", ""), "--no-reconstruct", "the node at (2.645789, -1.414144) m"),
        (edit("1.926196e-05", "NaN"), "--terms 5,5", "scan.csv: 1 sample is missing: line 5"),
        (edit("1.926196e-05", "1e200"), "", "too large"),
        (edit("# frequency.*\n", ""), "", "scan.csv: there is no frequency"),
        (str, "--frequency 1.5THz", "scan.csv: the scan's radius is 15010.4 wavelengths"),
        (str, "--frequency 1.5", "'1.5' is not a frequency"),
        (str, "--theta 0:91:1", "theta must lie between -90 and 90"),
        (str, "--theta 0:90:0", "does not lead from its start to its stop"),
        (str, "--theta 0:90:1e-9", "past the limit"),
        (str, "--theta 0:90", "START:STOP:STEP"),
        (str, "--phi nan", "'nan' is not a finite number"),
        (str, "--terms 5", "two whole numbers"),
        (str, "--terms 2000000,2000000", "past the limit"),
        (str, "--steer 100,0", "steering direction"),
        (str, "--tol -60", "tol must be positive"),
        (str, "--threads 0", "threads must be at least 1"),
        (str, "--plot out.bmp", "must be .png or .pdf or .svg"),
        (str, "--plot nowhere/out.png", "there is no folder nowhere"),
        (str, "-o out.xlsx", "must be .csv"),
        (str, "-o ./scan.csv", "an input itself"),
    ],
)
def test_bad_input_exits_2_and_changes_no_file(change, options, cause, cli, scan, tmp_path):
    scan.write_text(change(scan.read_text()))
    Path("out.csv").write_text("old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    run = cli("transform", "scan.csv", "-o", "out.csv", *options.split())
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_picture_that_fails_leaves_only_the_pattern(cli, scan, monkeypatch):
    def full_disk(*arguments, **options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", full_disk)
    Path("out.csv").write_text("old")
    run = cli("transform", scan, "-o", "out.csv", "--plot", "out.png", "--phi", "0")
    assert run.status == 2
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "scan.csv"]
    assert pyjb.read_pattern("out.csv").frequency == 1.5e9


@pytest.mark.unix
def test_a_files_name_stays_text(cli, scan):
    name = scan.rename("$\\frac$ <b> 天线\x1b\n.csv")
    run = cli("transform", name, "-o", "out.csv", "--plot", "out.svg", "--phi", "0")
    assert (run.status, run.err) == (0, "")
    assert "\x1b" not in run.out
    assert pyjb.read_pattern("out.csv").settings["scan"] == str(name)


def test_the_demo(cli):
    run = cli("demo")
    assert run.status == 0
    assert float(re.search(r"checked +(\S+) dB", run.out)[1]) <= -58
    assert Path("pyjb_demo.png").read_bytes().startswith(PNG)
    assert pyjb.read_pattern("pyjb_demo.csv").frequency == 1.5e9


def test_the_version_names_the_backend_and_the_level(cli):
    version = importlib.metadata.version("pyjb")
    level = pyjb.fortran.cpu_level()
    assert cli("--version").out == f"pyjb {version}, backend fortran, CPU level {level}\n"


def test_a_run_with_no_plot_imports_neither_matplotlib_nor_scipy(scan):
    program = f"""
import sys
from pyjb._cli.main import main
main(["transform", {str(scan)!r}, "--phi", "0"])
sys.exit(" ".join({{"matplotlib", "scipy"}} & set(sys.modules)) or 0)
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert "peak" in run.stdout

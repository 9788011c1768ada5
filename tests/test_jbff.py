"""The standalone program."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import pyjb
from references import assert_close, noise

GRID = pyjb.RingGrid(3, 6, 11, arm=2.5)


def jbff(prefix, *words, **options):
    return subprocess.run(
        [prefix / "bin" / "jbff", *words], capture_output=True, text=True, **options
    )


@pytest.mark.parametrize("terms", [(5, 8), None])
def test_jbff_takes_what_pyjb_writes_and_pyjb_reads_its_listing(terms, prefix, tmp_path):
    field, theta = noise(GRID.shape), np.linspace(-90, 90, 100)
    options = {"terms": terms, "steer_deg": (10, 40), "rule": "paper"}
    title = "it's a/b ! Ω\n&end"
    pyjb.old.write_jbff_input(
        tmp_path / "in.nml", GRID, field, 1, theta, 25, **options, title=title
    )
    text = jbff(prefix, tmp_path / "in.nml").stdout
    assert "it's a/b ! ??&end" in text
    assert all(line[0] in " 01" and len(line) <= 133 for line in text.splitlines())
    assert max(len(page.splitlines()) for page in text.split("\n1")) <= 60

    (tmp_path / "out.lst").write_text(text)
    listing = pyjb.old.read_jbff_listing(tmp_path / "out.lst")
    expected = pyjb.transform(GRID, field, 1, theta, 25, **options, backend="python")
    assert_close(listing.pattern.theta_deg, theta, 1e-15)
    assert_close(listing.pattern.fx, expected, 1e-13)
    assert_close(pyjb.port.series_summation(listing.coefficients, theta, 25), expected, 1e-13)
    assert list(listing.seconds) == ["ring dft", "coefficient sum", "series summation"]

    for damaged, cause in (text[:-40], "cut short"), (re.sub(r"\n +0 +1 .*", "", text), "missing"):
        (tmp_path / "out.lst").write_text(damaged)
        with pytest.raises(pyjb.InputError, match=cause):
            pyjb.old.read_jbff_listing(tmp_path / "out.lst")


def test_jbff_between_commands(prefix, cli, nec):
    options = [nec / "scan.csv", "--theta", "-30:30:1", "--phi", "30", "--steer", "12,30"]
    assert cli("jbff-input", *options, "--component", "ey", "-o", "in.nml").status == 0
    Path("out.lst").write_text(jbff(prefix, input=Path("in.nml").read_text()).stdout)
    assert cli("transform", *options, "--scalar", "-o", "new.csv").status == 0
    assert cli("compare", "out.lst", "new.csv", "--component", "fy").status == 0
    assert cli("compare", "out.lst", "new.csv").status == 1


DECK = """! By hand
 &JBFF RADIUS=2, RINGS=2, ARCS=2, WAVELENGTH=1,  ! plane-polar
   THETA_START=0, THETA_STEP=1, POINTS=1 /
(1.0,0) (1.D0,0)
1 0 1 0
1 0 1 0"""


@pytest.mark.parametrize("deck", [DECK, "\ufeff" + DECK.replace("\n", "\r\n") + "\r\n\r\n"])
def test_jbff_reads_a_deck_written_by_hand(deck, prefix, tmp_path):
    (tmp_path / "out.lst").write_text(jbff(prefix, input=deck, encoding="utf-8").stdout)
    assert_close(pyjb.old.read_jbff_listing(tmp_path / "out.lst").pattern.fx, [np.pi], 1e-14)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("RADIUS=2,", "", "line 2: the namelist needs all of"),
        ("RADIUS=2", "RADIUS=2, ARM=0.9", "line 2: the grid needs"),
        ("RADIUS", "RADIOS", "line 2: the namelist cannot be read"),
        ("RINGS=2", "RINGS=2, N=3", "line 2: give both n and m"),
        ("RINGS=2", "RINGS=2, N=-3, M=1", "line 2: the terms N and M must not be negative"),
        ("RINGS=2", "RINGS=2, RULE='best'", "line 2: the rule must be"),
        ("RINGS=2", "RINGS=2, VERSION=2", "line 2: this jbff reads version 1"),
        ("RINGS=2", "RINGS=3", "line 6: the input ends after 6 of"),
        ("RINGS=2", "RINGS=1", "line 6: there are more than"),
        ("START=0", "START=91", "line 2: every direction needs"),
        (" /", "", "line 2: there is no namelist"),
        ("&JBFF", "&OTHER", "line 2: the input must start with"),
        ("1.D0", "NaN", "line 4: 'NaN' is not a finite number"),
        ("1.D0", "1e999", "line 4: '1e999' is not a finite number"),
        ("1.D0", "1\0", "line 4: the input holds a NUL byte"),
        ("1.D0", "2*1", "line 4: '2*1' is not a finite number"),
        ("1.D0,", "", "line 4: a real part has no imaginary part"),
        (DECK, "", "line 1: there is no namelist"),
    ],
)
def test_jbff_refuses_bad_input(old, new, cause, prefix, tmp_path):
    (tmp_path / "in.nml").write_text(DECK.replace(old, new))
    run = jbff(prefix, "in.nml", cwd=tmp_path)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith(f"jbff: error: in.nml, {cause}")

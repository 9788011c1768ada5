"""The reference cases through jbff. JBFF may name a command that runs another build of it."""

import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest

import pyjb
from pyjb._regression.case_files import read_case
from references import assert_close

CASES = sorted(
    path.parent for path in (Path(__file__).parents[1] / "reference_outputs").glob("*/case.json")
)
pytestmark = [pytest.mark.unix, pytest.mark.xdist_group("library")]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_a_reference_case(folder, request, cli):
    named = os.environ.get("JBFF")
    command = shlex.split(named) if named else [request.getfixturevalue("prefix") / "bin" / "jbff"]
    case = read_case(folder)
    series, pattern = case.series, case.pattern
    words = [
        folder / "scan.csv",
        "--terms",
        f"{series.terms.n_max},{series.terms.m_max}",
        "--rule",
        series.setup.rule,
    ]
    words += [
        "--steer",
        "{},{}".format(*series.setup.steer_deg),
        "--component",
        "ex",
        "-o",
        "in.nml",
    ]
    words += ["--as-printed", ",".join(series.misprints), "--plain", "double"] * bool(
        series.misprints
    )
    for phi in np.unique(pattern.phi_deg).tolist():
        theta, expected = (each[pattern.phi_deg == phi] for each in (pattern.theta_deg, pattern.fx))
        angles = "--theta", ",".join(map(repr, theta.tolist())), "--phi", phi
        assert cli("jbff-input", *words, *angles)[::2] == (0, "")
        Path("out.lst").write_bytes(subprocess.check_output([*command, "in.nml"]))
        found = pyjb.old.read_jbff_listing("out.lst")
        assert_close(
            [found.coefficients.c, found.coefficients.d], series.coefficients[0], case.tolerance
        )
        allowed = case.tolerance * np.abs(pattern.fx).max()
        np.testing.assert_allclose(found.pattern.fx, expected, rtol=0, atol=allowed)

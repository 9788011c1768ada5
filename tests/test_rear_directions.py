"""Rows beyond θ = 90° are directions like any other."""

from pathlib import Path

import numpy as np
import pytest

import pyjb
from references import noise

CASES = Path(__file__).parent / "cases" / "regression"


def test_a_table_that_runs_on_behind(cli):
    assert cli("compare", CASES / "rear_varied.csv", CASES / "rear_varied.csv").status == 0
    run = cli("compare", CASES / "rear_flat.csv", CASES / "rear_lobe.csv")
    assert (run.status, "theta 105, phi 0 degrees (line 9)" in run.out) == (1, True)


@pytest.mark.parametrize("kind", ["csv", "npz", "cut", "grd", "ffe", "ffd", "ffs"])
@pytest.mark.parametrize("changed_deg", [None, 135, 180])
def test_a_whole_sphere_in_every_format(kind, changed_deg, tmp_path):
    theta, phi = np.meshgrid(np.arange(0, 181, 15), np.arange(0, 360, 45))
    field = noise((2, *theta.shape))
    for name in ("old", "new"):
        pattern = pyjb.Pattern(theta, phi, *field, frequency=1e9, isotropic=1)
        pyjb.write_pattern(pattern, tmp_path / f"{name}.{kind}")
        field = field * np.where((theta == changed_deg) & (phi == 90), 1.1, 1)
    found = pyjb.compare(tmp_path / f"old.{kind}", tmp_path / f"new.{kind}")
    assert found.differing == (changed_deg is not None)
    assert found.matches or (found.worst_theta_deg, found.worst_phi_deg) == (changed_deg, 90)


def test_the_front_does_not_stand_in_for_the_rear():
    old = pyjb.ScalarPattern([0, 45, 90, 135], 0, [1, 0.5, 0.1, 0.1])
    found = pyjb.compare(old, pyjb.ScalarPattern([0, 45, 90], 0, [1, 0.5, 0.1]))
    assert (found.matches, found.unmatched) == (False, 1)

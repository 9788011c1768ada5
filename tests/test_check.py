"""The reference cases, and `pyjb check` itself."""

import json
import os
import shutil
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import pyjb
from pyjb._fortran import loader

NAME = "a &b" if os.name == "nt" else "a <b>\x01"


@pytest.fixture
def case(root, tmp_path):
    return Path(shutil.copytree(root / "reference_outputs" / "steered_beam", tmp_path / NAME))


def test_every_case_passes_on_both_backends(cli, root):
    cases = root / "reference_outputs"
    run = cli("check", cases, "--junit", "results.xml")
    assert (run.status, run.out.splitlines()[-1]) == (0, "18 passed, 0 failed")
    tests = ElementTree.parse("results.xml").findall("testsuite/testcase")
    assert {test.get("classname") for test in tests} == {"fortran", "python"}
    assert sum(path.stat().st_size for path in cases.rglob("*")) < 5e6


@pytest.mark.parametrize(
    ("entry_point", "output", "stage"),
    [
        ("py_ring_dft", 3, "ring DFT"),
        ("py_coefficient_sum", 5, "coefficient sum"),
        ("py_series_summation", 8, "series summation"),
        ("py_transform", 7, "driver"),
    ],
)
def test_a_slightly_wrong_kernel_fails_at_its_stage(
    entry_point, output, stage, cli, case, monkeypatch
):
    level, real = loader.kernel()

    def slightly_wrong(*arguments):
        status = getattr(real, entry_point)(*arguments)
        arguments[output][...] *= 1 + 1e-11
        return status

    wrong = SimpleNamespace(**{**vars(real), entry_point: slightly_wrong})
    monkeypatch.setattr(loader, "_loaded", loader.Kernel(level, wrong))
    run = cli("check", case, "--junit", "results.xml")
    assert (run.status, run.out.splitlines()[-1]) == (1, "1 passed, 1 failed")
    assert f"fortran: the {stage} departs first" in run.out
    (failure,) = ElementTree.parse("results.xml").findall(
        ".//testcase[@classname='fortran']/failure"
    )
    assert stage in failure.get("message")


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("case.json", lambda text: text.replace("steer_deg", "steer"), "'steer' is not one of"),
        ("case.json", lambda text: text.replace("case 1", "case 9"), "needs a later pyjb"),
        ("case.json", lambda text: text.replace("1e-13", "60"), "below 1"),
        ("case.json", lambda text: text[:30], "case.json, line"),
        (
            "harmonics.csv",
            lambda text: text[: text.rindex("\n", 0, -1) + 1],
            "rows must run through",
        ),
        ("coefficients.csv", lambda text: "", "coefficients.csv: it holds no table"),
    ],
)
def test_a_damaged_case_is_bad_input(name, change, cause, cli, case):
    (case / name).write_text(change((case / name).read_text()))
    run = cli("check", case.parent)
    assert run.status == 2
    assert cause in run.err


def test_a_folder_with_no_cases_does_not_pass(cli):
    assert "holds no cases" in cli("check", ".").err


def test_a_group_adds_its_own_cases(cli, nec, root):
    listing = root / "reference_outputs" / "nec_old_listing" / "old_listing.txt"
    old = ["--listing", listing, "--columns", "theta,re,im", "--phi", "30", "--steer", "12,30"]
    settings = ["--terms", "5,8", "--rule", "paper", "--as-printed", "skew-sign"]
    assert (
        cli("add-case", "ours/old", nec / "scan.csv", *old, *settings, "--source", "Run 7.").status
        == 0
    )
    assert cli("add-case", "ours/plain", nec / "scan.csv", "--theta", "-20:20:2").status == 0
    assert cli("check", "ours").out.endswith("4 passed, 0 failed\n")
    source = json.loads(Path("ours/old/case.json").read_text())["source"]
    assert source.startswith("Run 7.")
    assert "not independent" in source

    assert cli("add-case", "ours/old", nec / "scan.csv").status == 2
    assert cli("add-case", "ours/bad", nec / "scan.csv", "--theta", "91").status == 2
    assert sorted(path.name for path in Path("ours").iterdir()) == ["old", "plain"]
    assert cli("add-case", "ours/unexplained", nec / "scan.csv", *old).status == 1
    assert "the outside result differs" in cli("check", "ours").out


def test_python_adds_and_checks_the_case_that_the_command_line_does(cli, nec):
    options = ["--terms", "6,7", "--rule", "paper", "--theta", "0:20:5", "--source", "Mine."]
    assert cli("add-case", "cases/a", nec / "scan.csv", *options).status == 0
    scan, same = pyjb.read_scan(nec / "scan.csv"), {"terms": (6, 7), "rule": "paper"}
    added = pyjb.old.add_case("cases/b", scan, source="Mine.", theta_deg=range(0, 21, 5), **same)
    first, second = ({p.name: p.read_bytes() for p in Path("cases", n).iterdir()} for n in "ab")
    assert (added.failure, len(first), first) == (None, 5, second)
    Path("cases/b/case.json").write_bytes(second["case.json"].replace(b"paper", b"accurate"))
    found = [(each.case, each.failure) for each in pyjb.old.check("cases", backend="fortran")]
    assert found[0] == ("a", None)
    assert found[1][1].startswith("the coefficient sum departs first")

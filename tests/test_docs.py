"""Runs the commands and the code that the manual shows."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def commands(page):
    """A block that needs other programs has a test of its own."""
    scripts = [block.replace("\\\n", " ").splitlines() for block in blocks(page, "sh")]
    ours = [lines for lines in scripts if all(line.startswith("pyjb ") for line in lines)]
    return [shlex.split(line, comments=True)[1:] for lines in ours for line in lines]


# The commands and the code that the manual of version 0.1 showed.
RELEASED = ROOT / "tests" / "samples" / "manual_1.md"


@pytest.mark.parametrize(
    "page",
    [page for page in (*PAGES, RELEASED) if commands(page) or blocks(page, "python")],
    ids=lambda p: p.name,
)
def test_a_page_runs(page, cli):
    for folder in ("pyjb", "reference_outputs", "tests", "examples"):
        Path(folder).symlink_to(ROOT / folder)
    for words in commands(page):
        run = cli(*words)
        assert run.status == 0, (words, run)
    for code in blocks(page, "python"):
        exec(code, {})
    plt.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_walk_through_an_old_build(tmp_path):
    for name in ("Makefile", "fortran", "examples"):
        (tmp_path / name).symlink_to(ROOT / name)
    script = "".join(blocks(ROOT / "docs" / "old_build.md", "sh"))
    assert "0.1675516E+01" in subprocess.check_output(
        ["sh", "-ec", script], cwd=tmp_path, text=True
    )


def test_the_fortran_page_runs(tmp_path):
    """Its first block installs the library under HOME, where the later ones find jbff."""
    page = ROOT / "docs" / "fortran.md"
    for name in ("meson.build", "meson.options", "fortran", "examples", "pyjb"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, tmp_path / name)
    (tmp_path / "by_hand.nml").write_text(next(b for b in blocks(page, "text") if b[0] == "&"))
    script = "".join(blocks(page, "sh")) + "./cut\njbff by_hand.nml"
    path = [str(tmp_path / ".local" / "bin"), sysconfig.get_path("scripts"), os.environ["PATH"]]
    environment = {**os.environ, "HOME": str(tmp_path), "PATH": os.pathsep.join(path)}
    printed = subprocess.check_output(
        ["sh", "-ec", script], cwd=tmp_path, env=environment, text=True
    )
    assert "result   match" in printed
    assert printed.endswith("END OF LISTING\n")


def test_mypy_accepts_the_examples_and_sees_their_types(tmp_path):
    examples = [code for page in PAGES for code in blocks(page, "python")]
    examples += [(ROOT / "examples" / "cut.py").read_text(encoding="utf-8")]
    mistakes = """import pyjb
pattern = pyjb.far_field(pyjb.read_scan("a.csv"))
pattern.quality.error
pyjb.plot.cuts(pattern, floor_db="low")
pyjb.old.explain(pattern, "a.txt")
pyjb.far_feild
"""
    for number, code in enumerate([mistakes, *examples]):
        (tmp_path / f"example_{number}.py").write_text(code, encoding="utf-8")
    # As for an installed package, whose own code `make lint` checks.
    options = "--no-error-summary", "--follow-imports=silent"
    command = [sys.executable, "-m", "mypy", *options, *tmp_path.glob("*.py")]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    errors = re.findall(r"(\w+)\.py:(\d+): error", printed)
    assert errors == [("example_0", str(line)) for line in (3, 4, 5, 6)], printed


def test_the_architecture_page_quotes_the_tree():
    tree = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "pyjb").rglob("*.py"))
    quoted = blocks(ROOT / "docs" / "architecture.md", "text")
    assert [block in tree for block in quoted] == [True] * 4

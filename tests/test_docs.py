"""Runs the commands and the code that the manual shows."""

import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def commands(page):
    """A block that needs other programs is left to test_library.py."""
    scripts = [block.replace("\\\n", " ").splitlines() for block in blocks(page, "sh")]
    ours = [lines for lines in scripts if all(line.startswith("pyjb ") for line in lines)]
    return [shlex.split(line, comments=True)[1:] for lines in ours for line in lines]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if commands(page) or blocks(page, "python")],
    ids=lambda p: p.name,
)
def test_a_page_runs(page, cli):
    for folder in ("pyjb", "reference_outputs", "tests"):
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


def test_each_layer_imports_only_from_those_above_it():
    table = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").split("| package |")[1]
    rows = [
        re.findall(r"`(\w+)`", row) for row in re.findall(r"(?m)^\| (.*?) \|", table.split("##")[0])
    ]
    depth = {name: index for index, row in enumerate(rows) for name in row}
    for path in (ROOT / "pyjb").glob("*/**/*.py"):
        layer = path.relative_to(ROOT / "pyjb").parts[0]
        for name in re.findall(r"from pyjb\.(?!_version)(\w+)", path.read_text(encoding="utf-8")):
            assert depth[name] <= depth[layer], f"{path} imports {name}"

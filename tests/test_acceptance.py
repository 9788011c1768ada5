"""Limits, their verdict, and the page that shows it. Lengths are in λ."""

import csv
import hashlib
import json
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import pyjb
from antennas import C, beam, round_array
from range_cases import sweep
from test_gate import write_sweep

ARRAY = round_array(5, 0.3, 0, 0, (1, 0.1j, 0), b=0.15)
HOSTILE = "</script><img src=x onerror=alert(1)> {{ 7 * 7 }} & $x$"


@pytest.fixture
def judge(cli):
    """The array has 23.5 dBi, and sidelobes near -28 dB."""
    pyjb.write_scan(ARRAY.scan(pyjb.RectGrid(41, 41, 0.45, 0.45), 2, antenna_size=5), "scan.csv")

    def run(text, *more, file="scan.csv"):
        Path("limits.toml").write_text(text, encoding="utf-8")
        done = cli("metrics", file, "--limits", "limits.toml", "--json", *more)
        return done.status, json.loads(done.out)["limits"] if done.out else done.err

    return run


def test_each_verdict_and_its_junit(judge):
    found = pyjb.metrics(pyjb.read_scan("scan.csv"))
    edge = found.directivity_dbi + found.uncertainty["directivity_dbi"] / 2
    text = f"""directivity_dbi = [{{ min = 20 }}, {{ min = {edge} }}, {{ min = 40, from = "1GHz" }}]
half_power_width_deg = {{ min = 10, max = 15, plane = 45 }}
phase_centre_z = {{ min = "-20cm", max = "20cm" }}
sense = "left"
"""
    status, limits = judge(text)
    assert (status, [each["verdict"] for each in limits]) == (
        0,
        ["met", "within the uncertainty", "met", "met", "met"],
    )
    status, limits = judge(
        text + "peak_sidelobe_db = { max = -40 }\ngain_dbi = { min = 1 }", "--junit", "j.xml"
    )
    assert (status, [each["verdict"] for each in limits[-2:]]) == (1, ["not met"] * 2)
    assert "cannot be judged: it needs --standard" in limits[-1]["remark"]
    suite = ElementTree.parse("j.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "skipped")] == ["7", "2", "1"]
    assert len(suite.findall("testcase/failure")) == 2


def test_a_lobe_that_the_error_hides_is_not_called_met(judge):
    Path("range.toml").write_text("phase_deg = 4")
    verdicts = [
        judge(f"peak_sidelobe_db = {{ max = {most} }}", "--range", "range.toml")[1][0]["verdict"]
        for most in (-15, -26)
    ]
    assert verdicts == ["met", "within the uncertainty"]


def test_masks(judge):
    theta, phi = np.arange(20, 50, 0.1), np.c_[0:360:5]
    sizes = np.hypot(*np.abs(ARRAY.far(theta, phi))) / np.hypot(*np.abs(ARRAY.far(0, 0)))
    top, dbi = 20 * np.log10(sizes.max()), pyjb.metrics(pyjb.read_scan("scan.csv")).directivity_dbi
    masks = [
        (50, top + 1, "dB"),
        (50, top - 1, "dB"),
        (50, top + 1 + dbi, "dBi"),
        (85, top + 1, "dB"),
        (120, top + 1, "dB"),
    ]
    text = "".join(
        f'[[mask]]\npoints = [[20, {at}], [{last}, {at}]]\nunit = "{unit}"\n'
        for last, at, unit in masks
    )
    limits = judge(text)[1]
    assert [each["verdict"] for each in limits] == [
        "met",
        "not met",
        "met",
        "within the uncertainty",
        "not met",
    ]
    assert [each["value"][:11] for each in limits[:2]] == ["1.0 dB unde", "1.0 dB over"]
    pyjb.write_pattern(pyjb.Pattern(np.arange(61), phi, *ARRAY.far(np.arange(61), phi)), "far.csv")
    assert [each["verdict"] for each in judge(text, file="far.csv")[1]] == [
        "met",
        "not met",
        "met",
        "not met",
        "not met",
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("directivity = { min = 20 }", "not a figure: is directivity_dbi meant"),
        ("gain_dbi = 20", "needs a table"),
        ("gain_dbi = { minimum = 20 }", "but not 'minimum'"),
        ("gain_dbi = { min = 20, max = 10 }", "a min below a max"),
        ("gain_dbi = { min = 20, from = 9.6 }", "needs its unit"),
        ("peak_sidelobe_db = { max = 25 }", "its max is negative"),
        ("taper_efficiency = { min = 80 }", "from 0 to 1"),
        ('sense = "rhcp"', "one of right"),
        ("[[mask]]\npoints = [[30, -20], [10, -30]]", "by rising angle"),
        ("[[mask]]\npoints = [[10, 20], [30, 30]]", "negative levels"),
    ],
)
def test_a_wrong_limit_is_refused_with_its_line(line, cause, judge):
    status, message = judge(f"tilt_deg = {{ max = 5 }}\n{line}")
    assert (status, "limits.toml, line 2: " in message, cause in message) == (2, True, True)


def test_limits_that_apply_nowhere_do_not_pass(judge):
    status, message = judge('gain_dbi = { min = 20, at = "3GHz" }')
    assert (status, "none of the limits applies" in message) == (2, True)


def test_a_campaign_keeps_its_verdicts(judge, cli):
    theta, phi = np.arange(91), np.c_[0:360:10]
    pyjb.write_pattern(pyjb.Pattern(theta, phi, *beam(2).far(theta, phi), frequency=C), "broad.csv")
    Path("limits.toml").write_text("directivity_dbi = { min = 21 }")
    for _ in ("computed", "resumed"):
        run = cli(
            "batch",
            "scan.csv",
            "broad.csv",
            "-o",
            "all",
            "--limits",
            "limits.toml",
            "--junit",
            "j.xml",
        )
        assert (run.status, "limits: 1 met, 1 not met" in run.out) == (1, True)
        assert [each.get("failures") for each in ElementTree.parse("j.xml").getroot()] == ["0", "1"]
    rows = csv.DictReader(Path("all/summary.csv").read_text().splitlines())
    assert [row["verdict"] for row in rows] == ["met", "not met"]


@pytest.fixture(scope="module")
def browser():
    if (program := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("the page is tested in Chromium, which is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


def opened(browser, name):
    """The page, and all that it did that it should not."""
    page, faults, address = browser.new_page(), [], Path(name).resolve().as_uri()
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on(
        "request",
        lambda asked: (
            asked.url == address or asked.url.startswith("data:") or faults.append(asked.url)
        ),
    )
    page.goto(address)
    page.wait_for_function(
        "[...document.querySelectorAll('.chart')].every(c => c.querySelector('svg'))"
    )
    return page, faults


@pytest.mark.xdist_group("browser")
def test_the_page_in_a_browser(browser, judge, cli):
    Path("about.toml").write_text(f"operator = '{HOSTILE}'\ndate = 2026-03-01\n'{HOSTILE}' = 1")
    Path("limits.toml").write_text(f"[[mask]]\nname = '{HOSTILE}'\npoints = [[20, -40], [40, -40]]")
    words = [
        "report",
        "scan.csv",
        "-o",
        "page.html",
        "--metadata",
        "about.toml",
        "--limits",
        "limits.toml",
        "--title",
        HOSTILE,
    ]
    assert cli(*words).status == 1
    page, faults = opened(browser, "page.html")
    text = page.inner_text("body")
    assert (page.title(), text.count(HOSTILE), page.locator("img").count()) == (HOSTILE, 5, 2)
    assert [
        part in text
        for part in ("2026-03-01", "Not met.", "root sum of squares", "not assessed: probe")
    ] == [True] * 4
    assert shlex.split(page.inner_text("#command")) == ["pyjb", *words]
    assert hashlib.sha256(
        Path("scan.csv").read_bytes()
    ).hexdigest() + "  scan.csv" in page.inner_text("#checksums")

    area = page.locator(".cuts .nsewdrag")
    area.scroll_into_view_if_needed()
    box, dbi = area.bounding_box(), pyjb.metrics(pyjb.read_scan("scan.csv")).directivity_dbi
    middle, top = box["x"] + box["width"] / 2, box["y"] + 0.04 * box["height"]
    page.mouse.move(middle, top)
    shown = page.locator(".cuts .hovertext .nums").first.text_content()
    assert float(shown.split(",")[1]) == pytest.approx(dbi, rel=0, abs=0.1)
    page.mouse.down()
    page.mouse.move(middle + 60, top + 80, steps=4)
    page.mouse.up()
    page.wait_for_function("document.querySelector('.cuts .chart').layout.xaxis.range[0] > -5")
    assert faults == []


@pytest.mark.xdist_group("browser")
def test_a_sweeps_page_has_its_figures_against_frequency(browser, cli):
    write_sweep(sweep(beam(2), pyjb.RectGrid(25, 25, 0.4, 0.4), 1.5, [0.9, 1.1], 0))
    assert "write an .html page" in cli("report", "sweep.csv", "-o", "page.pdf").err
    assert cli("report", "sweep.csv", "-o", "page.html").status == 0
    page, faults = opened(browser, "page.html")
    swept = page.evaluate("document.querySelector('.half .chart').data[0]")
    found = [pyjb.metrics(each).directivity_dbi for each in pyjb.read_scans("sweep.csv")]
    assert swept["y"] == pytest.approx(found, rel=0, abs=1e-3)
    assert (page.locator(".cuts").count(), faults) == (2, [])

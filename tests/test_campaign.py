"""Many files in one run."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pyjb
from antennas import beam
from campaigns import DIRECTIONS, summary, write_files
from pyjb._campaign import run as campaign


@pytest.fixture
def files(cli):
    return write_files()


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}


def test_one_bad_file_does_not_stop_the_rest(cli, files):
    Path("bad.csv").write_text(Path("a.csv").read_text()[:5000])
    run = cli("batch", files[0], "bad.csv", "absent.csv", *files[1:], "-o", "out", *DIRECTIONS)
    assert (run.status, "4 done, 2 failed" in run.out, "6/6" in run.err) == (2, True, False)
    assert "pyjb: error: absent.csv: cannot be read" in run.err
    rows = summary("out")
    assert [row["status"] for row in rows] == ["ok", "failed", "failed", "ok", "ok", "ok"]
    tilts = [float(row["peak_theta_deg"]) for row in rows if row["status"] == "ok"]
    lower = np.degrees(np.arcsin(np.sin(np.radians(10)) / 1.01))
    assert tilts == pytest.approx([5, 10, lower, 15], rel=0, abs=0.01)
    alone = pyjb.far_field(pyjb.read_scan(str(Path("sub/a.npz"))), np.r_[-30:31:5], np.c_[[0, 90]])
    np.testing.assert_array_equal(
        pyjb.read_pattern(Path("out") / rows[-1]["pattern"]).e_phi, alone.e_phi
    )


def test_an_interrupted_run_resumes(cli, files, monkeypatch):
    assert cli("batch", *files, "-o", "whole", *DIRECTIONS).status == 0
    done, real = [], campaign.process

    def counted(scan, notes, task):
        done.append(notes["scan"])
        if len(done) == 3:
            raise KeyboardInterrupt
        return real(scan, notes, task)

    monkeypatch.setattr(campaign, "process", counted)
    command = ["batch", *files, "-o", "out", *DIRECTIONS]
    assert [cli(*command).status for _ in range(3)] == [130, 0, 0]
    assert done == ["a.csv", "b.csv", "b.csv", "b.csv", str(Path("sub/a.npz"))]
    assert contents("out") == contents("whole")

    Path("a.csv").write_text(Path("a.csv").read_text() + "# mended\n")
    (Path("out") / summary("out")[-1]["pattern"]).unlink()
    cli(*command)
    assert done[5:] == ["a.csv", str(Path("sub/a.npz"))]
    cli(*command, "--probe", "cos^1")
    assert len(done) == 7 + 4


@pytest.mark.unix
def test_every_executor_gives_the_serial_results(cli, files):
    from distributed import LocalCluster

    command = ["batch", *files, *DIRECTIONS, "--quiet", "-o"]
    assert cli(*command, "serial") == (0, cli(*command, "serial").out, "")
    assert cli(*command, "processes", "--jobs", "2").status == 0
    with ThreadPoolExecutor(2) as pool:
        pyjb.run_campaign(
            files, "threads", theta_deg=np.r_[-30:31:5], phi_deg=np.c_[[0, 90]], executor=pool
        )
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with LocalCluster(
        n_workers=2, threads_per_worker=1, worker_dashboard_address="127.0.0.1:0", **local
    ) as cluster:
        assert cli(*command, "dask", "--scheduler", cluster.scheduler_address).status == 0
    assert len(contents("serial")) == 5
    assert contents("processes") == contents("threads") == contents("dask") == contents("serial")


@pytest.mark.unix
def test_a_files_name_stays_text_in_the_summary(cli, files):
    names = ["=1+1.csv", "@a;+b.csv", "антенна,\n2.csv"]
    for name in names:
        Path(name).write_bytes(Path("a.csv").read_bytes())
    assert cli("batch", *names, "-o", "out", *DIRECTIONS).status == 0
    assert [row["file"] for row in summary("out")] == [
        "'=1+1.csv",
        "'@a;'+b.csv",
        "антенна,\\n2.csv",
    ]
    assert summary("out")[0]["pattern"].startswith("'=")


def test_no_input_is_overwritten(cli, files):
    Path("a.csv").rename("summary.csv")
    assert "an input itself" in cli("batch", "summary.csv", "-o", ".").err


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("csv", ""),
        ("grd", "--antenna-size 3m"),
        ("csv", "--az -10:10:5 --el 0,5 --components circular --probe cos^1 --conjugate"),
        ("csv", "--scalar --no-assess --resample --terms 30,20 --steer auto --phi 90"),
        ("cut", "--probe probe.grd --phi 0,90 --theta 0:30:1"),
        ("npz", "--ey ey.csv --distance 3m --like like.csv"),
    ],
)
def test_batch_writes_what_transform_does(kind, options, cli):
    scan = beam(5, 10, 90).scan(pyjb.RectGrid(31, 31, 0.45, 0.45), 2)
    pyjb.write_scan(replace(scan, ey=None), "a.csv")
    pyjb.write_scan(replace(scan, ex=None), "ey.csv")
    pyjb.write_pattern(pyjb.far_field(scan, [1, 2], [3, 4]), "like.csv")
    pyjb.write_pattern(probes(scan.frequency), "probe.grd")
    one = cli("transform", "a.csv", "-o", f"one.{kind}", "--plot", "one.png", *options.split())
    many = cli("batch", "a.csv", "-o", "out", "--type", kind, "--plot", "png", *options.split())
    assert (one.status, many.status) == (0, 0)
    for ending in (kind, "png"):
        written = Path(f"out/a_0.299792458GHz.{ending}")
        assert written.read_bytes() == Path(f"one.{ending}").read_bytes()


def test_batch_has_every_option_of_transform(cli):
    flags = [set(re.findall(r"--[a-z-]+", cli(name, "-h").out)) for name in ("transform", "batch")]
    assert flags[0] - {"--save-calibration"} <= flags[1]


def probes(frequency):
    """cos θ at this frequency, and cos³ θ at one that is 1 % higher."""
    theta, phi = np.r_[0:91:2], np.c_[0:360:45]
    azimuth = np.exp(1j * np.radians(phi))
    levels = {1: np.cos(np.radians(theta)), 1.01: np.cos(np.radians(theta)) ** 3}
    return [
        pyjb.Pattern(theta, phi, e * azimuth.real, -e * azimuth.imag, frequency=factor * frequency)
        for factor, e in levels.items()
    ]


def test_each_scan_takes_the_probe_at_its_own_frequency(files):
    scans = pyjb.read_scans("b.csv")
    pyjb.write_pattern(probes(scans[0].frequency), "probe.cut")
    directions = {"theta_deg": np.r_[0:50:5], "phi_deg": 90}
    rows = pyjb.run_campaign("b.csv", "out", probe="probe.cut", **directions)
    for scan, row, model in zip(scans, rows, ("cos^1", "cos^3"), strict=True):
        expected = pyjb.far_field(scan, probe=model, **directions)
        direct = pyjb.far_field(scan, probe=Path("probe.cut"), **directions)
        for found in (Path("out") / row["pattern"], direct):
            assert pyjb.compare(expected, found, tolerance_db=-140)


def test_a_changed_file_of_ey_is_computed_again(cli):
    scan = beam(5).scan(pyjb.RingGrid(10, 25, 32), 2)
    pyjb.write_scan(replace(scan, ey=None), "a.csv")
    for factor, sense in ((1j, "left"), (-1j, "right")):
        pyjb.write_scan(replace(scan, ex=None, ey=factor * scan.ex), "ey.csv")
        assert cli("batch", "a.csv", "--ey", "ey.csv", "-o", "out", *DIRECTIONS).status == 0
        assert summary("out")[0]["sense"] == sense
    assert "need as many" in cli("batch", "a.csv", "ey.csv", "--ey", "ey.csv", "-o", "out").err


def test_a_broken_executor_of_the_callers_own_costs_nothing_for_good(cli, files):
    def breaks():
        raise OSError

    with ThreadPoolExecutor(1, initializer=breaks) as pool:
        rows = pyjb.run_campaign(files, "out", theta_deg=[0, 5], phi_deg=0, executor=pool)
    assert {row["status"] for row in rows} == {"failed"}
    with ThreadPoolExecutor(1) as pool:
        again = pyjb.run_campaign(files, "out", theta_deg=[0, 5], phi_deg=0, executor=pool)
    assert [row["status"] for row in again] == ["ok"] * len(rows)

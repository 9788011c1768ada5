"""Campaigns whose workers die, whose cluster fails, or whose folder is shared."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

import pyjb
from antennas import beam
from campaigns import DIRECTIONS, summary, write_files
from pyjb._campaign import job
from pyjb._campaign.folder import locked
from pyjb._cli.processes import local_processes

PYJB = [sys.executable, "-c", "from pyjb._cli.main import main; raise SystemExit(main())"]


@pytest.fixture
def files(cli):
    return write_files()


def tilts(folder):
    return [round(float(row["peak_theta_deg"])) for row in summary(folder)]


@pytest.fixture
def start():
    """Starts a process, which ends with the test."""
    with ExitStack() as stack:

        def started(*words, **options):
            process = stack.enter_context(subprocess.Popen(words, text=True, **options))
            stack.callback(process.kill)
            return process

        yield started


def wait_for(condition):
    end = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return found


@pytest.fixture
def many(cli):
    scan = beam(5, 5, 90).scan(pyjb.RingGrid(30, 75, 300), 2)
    names = [f"s{index}.npz" for index in range(24)]
    for name in names:
        pyjb.save(scan, name)
    return names


def test_only_a_job_that_keeps_killing_its_worker_fails():
    with local_processes(2, 1) as pool:
        killer, *others = pool.submit(os._exit, 1), *(pool.submit(abs, -n) for n in range(5))
        assert [future.result() for future in others] == [0, 1, 2, 3, 4]
        with pytest.raises(pyjb.PyjbError, match="each of 3 times"):
            killer.result()


def test_a_killed_worker_costs_nothing(many, start):
    import psutil

    run = start(*PYJB, "batch", *many, "-o", "out", "--jobs", "2", *DIRECTIONS)
    wait_for(lambda: list(Path("out").glob("s*GHz.csv")))
    workers = [
        each for each in psutil.Process(run.pid).children() if "spawn_main" in str(each.cmdline())
    ]
    workers[0].kill()
    assert (run.wait(120), tilts("out")) == (0, [5] * len(many))


@pytest.mark.parametrize("is_of_version_1", [False, True])
def test_another_antenna_of_the_same_name_replaces_nothing(is_of_version_1, cli, files):
    assert cli("batch", "a.csv", "-o", "out", *DIRECTIONS).status == 0
    if is_of_version_1:
        path = Path("out/.pyjb-done/a.json")
        ledger = json.loads(path.read_text())
        del ledger["source"], next(iter(ledger["rows"].values()))["peak_sidelobe_db"]
        path.write_text(json.dumps(ledger))
    first = Path("out") / summary("out")[0]["pattern"]
    content = first.read_bytes()
    for _ in range(2):
        assert cli("batch", "sub/a.npz", "-o", "out", *DIRECTIONS).status == 0
        assert (tilts("out"), first.read_bytes(), len(list(Path("out").glob("a*")))) == (
            [5, 15],
            content,
            2,
        )


def test_a_folder_takes_one_run_at_a_time(files):
    command = [*PYJB, "batch", "a.csv", "-o", "out", *DIRECTIONS]
    with locked(Path("out")):
        run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, "another run is writing here" in run.stderr) == (2, True)
    assert subprocess.run(command).returncode == 0


def test_a_runs_outputs_are_not_its_inputs(cli, files):
    for _ in range(2):
        run = cli("batch", *Path("sub").glob("[as]*"), "-o", "sub", *DIRECTIONS)
        assert (run.status, tilts("sub")) == (0, [15])
    assert "2 of the files are this campaign's own outputs" in run.err


@pytest.mark.unix
def test_the_callers_process_is_left_alone(files):
    code = (
        "import multiprocessing, os, pyjb\n"
        "from pyjb._core.cores import usable_cores\n"
        "os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])\n"
        "pyjb.run_campaign('a.csv', 'out', phi_deg=0, progress=True)\n"
        "print(multiprocessing.get_start_method(allow_none=True), usable_cores())"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("None 1\n", "")


@pytest.mark.parametrize(
    "words", ["batch b.csv -o . --plot png", "report a.csv -o a.png", "plot a.csv -o a.png"]
)
def test_pictures_under_the_users_own_matplotlib(words, files):
    Path("matplotlibrc").write_text("text.usetex: True\nbackend: qtagg\n")
    subprocess.run([*PYJB, *words.split()], env={**os.environ, "MPLBACKEND": "absent"}, check=True)
    pictures = sorted(path.name for path in Path().glob("*.png"))
    assert pictures == ["a.png"] or (len(pictures), pictures[-1]) == (3, "b_sweep.png")


def test_a_failed_picture_does_not_cost_the_pattern(cli, files, monkeypatch):
    def fail(*_):
        raise RuntimeError("no fonts")

    monkeypatch.setattr(job, "overview", fail)
    monkeypatch.setattr("pyjb._cli.transform.overview", fail)
    assert cli("batch", "a.csv", "-o", "out", "--plot", "png", *DIRECTIONS).status == 0
    assert "no fonts" in summary("out")[0]["message"]
    run = cli("transform", "a.csv", "-o", "far.csv", "--plot", "far.png", *DIRECTIONS)
    assert (run.status, "no fonts" in run.err, Path("far.csv").exists()) == (2, True, True)


@pytest.fixture
def scheduler(start, cli):
    quiet = {"stderr": subprocess.DEVNULL}
    options = (
        "--host",
        "127.0.0.1",
        "--port",
        "0",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    )
    process = start(
        sys.executable,
        "-m",
        "distributed.cli.dask_scheduler",
        *options,
        "--scheduler-file",
        "dask.json",
        **quiet,
    )
    wait_for(lambda: Path("dask.json").exists() and Path("dask.json").read_text().endswith("}"))
    process.address = json.loads(Path("dask.json").read_text())["address"]

    def add_worker(first=""):
        code = f"{first}\nfrom distributed.cli.dask_worker import main\nmain()"
        options = "--no-nanny", "--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard"
        return start(
            sys.executable,
            "-c",
            code,
            process.address,
            *options,
            "--dashboard-address",
            "127.0.0.1:0",
            **quiet,
        )

    process.add_worker = add_worker
    return process


@pytest.mark.parametrize(
    ("worker", "cause"),
    [
        (None, "no workers for 10 seconds"),
        ("import sys; sys.modules['pyjb'] = None", "has no pyjb"),
        ("import pyjb._version as v; v.__version__ = '0.0.1'", "has pyjb 0.0.1"),
    ],
)
def test_a_cluster_that_cannot_work_says_so(worker, cause, scheduler, cli, files):
    if worker:
        scheduler.add_worker(worker)
    run = cli("batch", "a.csv", "-o", "out", "--scheduler", scheduler.address)
    assert (run.status, cause in run.err) == (2, True), run.err


@pytest.mark.parametrize("victim", ["scheduler", "worker"])
def test_finished_work_outlives_the_cluster(victim, scheduler, many, start):
    worker = scheduler.add_worker()
    pyjb.save(beam(5, 5, 90).scan(pyjb.RingGrid(30, 400, 1000), 2), many[0])  # 13 MB
    command = *PYJB, "batch", *many, "-o", "out", *DIRECTIONS, "--scheduler", scheduler.address
    run = start(*command, stderr=subprocess.PIPE)
    wait_for(lambda: list(Path("out").glob("s*GHz.csv")))
    (scheduler if victim == "scheduler" else worker).kill()
    said = run.communicate(timeout=90)[1]
    assert run.returncode == 2
    assert ("stopped answering" if victim == "scheduler" else "no workers") in said
    assert [line for line in said.splitlines() if not line.startswith("pyjb: error")] == []
    assert {row["status"] for row in summary("out")} == {"ok", "failed"}

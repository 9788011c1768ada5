"""Threads, forks and CPU levels."""

import hashlib
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pyjb
from pyjb._fortran.loader import runnable_levels
from references import assert_close, noise, scattered

GRID = pyjb.RingGrid(52, 150, 509, arm=45)
FIELDS = noise((2, *GRID.shape))
# Each is large enough to be threaded, and takes another way through stage 3.
JOBS = {
    "cuts": {"theta_deg": np.c_[-90:90:0.05], "phi_deg": [0, 20, 90]},
    "cones": {"theta_deg": np.c_[0:90:0.25], "phi_deg": np.r_[0:360], "rule": "paper"},
    "scattered": dict(
        zip(("theta_deg", "phi_deg"), scattered(999, 90), strict=True), terms=(90, 50)
    ),
    "interpolated": {"theta_deg": np.c_[0:90:0.5], "phi_deg": np.r_[0:360], "steer_deg": (20, 30)},
}


def compute(job, **options):
    return pyjb.transform(GRID, FIELDS, 1, **JOBS[job], backend="fortran", **options)


def every_result():
    """The last two magnify rounding: by ka, and on the lines of the interpolation's table."""
    large, whole = pyjb.RingGrid(200, 420, 2560, arm=200), pyjb.RingGrid(60, 128, 768, arm=60)
    theta, phi = np.linspace(0, 90, 361)[:, None], np.arange(720) / 2
    return {
        **{job: compute(job) for job in JOBS},
        "large": pyjb.transform(large, noise(large.shape), 1, theta, phi),
        "on lines": pyjb.transform(
            whole, noise(whole.shape), 1, theta, phi, None, (20, 30), tol=1e-6
        ),
    }


def python(program, root, **environment):
    environment = {**os.environ, "PYTHONPATH": str(root / "tests"), **environment}
    command = [sys.executable, "-c", program]
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.parametrize("job", JOBS)
def test_any_number_of_threads_gives_the_same_bits(job):
    alone = compute(job, threads=1).tobytes()
    for threads in (2, 3, 7, None):
        assert compute(job, threads=threads).tobytes() == alone


@pytest.mark.skipif(sys.platform != "linux", reason="threads are counted in /proc")
@pytest.mark.parametrize("stage", ["ring_dft", "coefficient_sum", "series_summation"])
def test_each_stage_starts_the_threads_asked_for(stage, root):
    program = f"""
import os, numpy as np
from pyjb import _fortran, fortran
from test_concurrency import GRID, FIELDS
_fortran.calls._WORTH_A_THREAD = np.inf  # so that the workers outlive the call
threads = lambda name: 3 if name == {stage!r} else 1
before = len(os.listdir("/proc/self/task"))
r = fortran.ring_dft(GRID, FIELDS, 1, 200, threads=threads("ring_dft"))
c = fortran.coefficient_sum(r, (200, 100), threads=threads("coefficient_sum"))
fortran.series_summation(c, np.c_[0:90:0.5], np.r_[0:360], threads=threads("series_summation"))
print(len(os.listdir("/proc/self/task")) - before)
"""
    assert int(python(program, root)) == 2


def test_python_threads_may_call_at_once():
    expected = {job: compute(job).tobytes() for job in JOBS}
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(compute, list(JOBS) * 4))
    assert [f.tobytes() for f in found] == list(expected.values()) * 4


def test_the_kernel_releases_the_gil():
    """With no forced switches, only a released GIL lets us see the worker in the kernel's call."""
    grid = pyjb.RingGrid(150, 300, 1000, arm=150)
    job = (grid, noise(grid.shape), 1, *scattered(500, 90), (500, 450))
    worker = threading.Thread(target=pyjb.transform, args=job, kwargs={"threads": 1})
    entered, inside, seen = threading.Event(), [], []

    def note_calls(frame, event, argument):
        if frame.f_code.co_name == "interruptible":
            inside.append(frame)
            entered.set()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    threading.setprofile(note_calls)
    try:
        worker.start()
        entered.wait()
        while (frame := sys._current_frames().get(worker.ident)) is not None and not seen:
            seen += [frame] if frame in inside else []
            worker.join(0.001)
    finally:
        threading.setprofile(None)
        sys.setswitchinterval(interval)
        worker.join()
    assert seen


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this platform has no fork")
@pytest.mark.parametrize("long_from", ["0", "float('inf')"])
def test_a_forked_child_works_after_its_parent_has_used_threads(long_from, root):
    """A long call runs in a thread of its own, and a short one does not."""
    program = f"""
import os, signal, pyjb._fortran.calls
from test_concurrency import compute
pyjb._fortran.calls._WORTH_A_THREAD = {long_from}
expected = compute("cones", threads=2).tobytes()
if (child := os.fork()) == 0:
    signal.alarm(30)
    os._exit(compute("cones", threads=2).tobytes() != expected)
print(os.waitpid(child, 0)[1], compute("cones", threads=2).tobytes() == expected)
"""
    assert python(program, root).split() == ["0", "True"]


def test_every_cpu_level_that_this_machine_runs_agrees(root, tmp_path):
    expected = every_result()
    for level in runnable_levels():
        program = f"""
import numpy as np, pyjb
from test_concurrency import every_result
np.savez({str(tmp_path / level)!r}, **every_result())
print(pyjb.fortran.cpu_level())
"""
        assert python(program, root, PYJB_CPU_LEVEL=level).strip() == level
        with np.load(tmp_path / f"{level}.npz") as found:
            for job, f in expected.items():
                assert_close(found[job], f, 1e-13)


@pytest.mark.skipif(sys.platform != "linux", reason="the CPU's flags are read from /proc")
def test_the_best_cpu_level_is_picked(root):
    with open("/proc/cpuinfo") as file:
        flags = set(file.read().split())
    best = "baseline"
    if {"avx2", "fma"} <= flags:
        best = "avx512" if {"avx512f", "avx512dq", "avx512vl"} <= flags else "avx2"
    program = "import pyjb; print(pyjb.fortran.cpu_level())"
    assert python(program, root, PYJB_CPU_LEVEL="").strip() == best


def rectangular(threads=None):
    """Two fields and three batches of directions, and then a few that are summed directly."""
    grid = pyjb.RectGrid(300, 201, 0.45, 0.5, (1, 2))
    job = grid, noise((2, *grid.shape)), 1
    many = pyjb.transform(*job, np.c_[0:90:0.06], np.r_[0:360:0.25], threads=threads)
    return many.tobytes() + pyjb.transform(*job, *scattered(200, 90), threads=threads).tobytes()


@pytest.mark.unix
def test_a_rectangular_scan_gives_the_same_bits_on_any_threads_and_after_a_fork(root):
    program = """
import hashlib, os, signal
from test_concurrency import rectangular
expected = rectangular()
if (child := os.fork()) == 0:
    signal.alarm(60)
    os._exit(rectangular(2) != expected)
print(os.waitpid(child, 0)[1], hashlib.sha256(expected).hexdigest())
"""
    expected = f"0 {hashlib.sha256(rectangular(1)).hexdigest()}\n"
    for count in ("1", "3"):
        assert python(program, root, OMP_NUM_THREADS=count, OPENBLAS_NUM_THREADS=count) == expected

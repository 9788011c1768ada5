"""The memory that one call adds to a fresh process, with its output. Linux only."""

import os
import re
import subprocess
import sys
from pathlib import Path

from benchmarks import cases
from benchmarks.peers import peers
from benchmarks.report import table

_CASES = (cases.D, *cases.LARGE)
_RIVALS = ("pyjb", "FINUFFT", "FINUFFT σ=1.25", "ducc0")


def memory_table() -> str:
    # A fixed threshold makes glibc give freed arrays back, so that a call cannot hide in them.
    environment = {**os.environ, "MALLOC_MMAP_THRESHOLD_": "131072"}

    def megabytes(case: int, rival: int, threads: int) -> str:
        command = [sys.executable, "-m", __name__, str(case), str(rival), str(threads)]
        return subprocess.check_output(command, env=environment, text=True).strip()

    rows = [
        [case, threads, *(megabytes(index, rival, threads) for rival in range(len(_RIVALS)))]
        for index, case in enumerate(_CASES)
        for threads in (1, 2)
    ]
    return table(["case", "threads", *(f"{rival}, MB" for rival in _RIVALS)], rows)


def _status_bytes(key: str) -> int:
    return 1024 * int(re.findall(rf"{key}:\s*(\d+) kB", Path("/proc/self/status").read_text())[0])


def _measure(case: int, rival: int, threads: int) -> None:
    call = {"pyjb": _CASES[case].transform(threads), **peers(_CASES[case], threads)}[_RIVALS[rival]]
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = _status_bytes("VmRSS")
    call()
    print(round((_status_bytes("VmHWM") - before) / 1e6))


if __name__ == "__main__":
    _measure(*map(int, sys.argv[1:]))

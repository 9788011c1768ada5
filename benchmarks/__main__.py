"""Prints the tables of docs/performance.md."""

import argparse
import platform
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

import pyjb
from benchmarks import accuracy, cases
from benchmarks.commands import commands_table
from benchmarks.jobs import jobs_table
from benchmarks.library import library_table
from benchmarks.memory import memory_table
from benchmarks.peers import finufft_call, peers, weighted_sum
from benchmarks.reading import reading_table
from benchmarks.reconstruction import reconstruction_table
from benchmarks.report import milliseconds, table
from benchmarks.scaling import scaling_table
from benchmarks.timing import error_db, race

_AGREEMENT_DB = -100


def speed_table(group: Sequence[cases.Case]) -> str:
    header = ["case", "threads", "pyjb, ms", "FINUFFT, ms", "ducc0, ms", "over FINUFFT"]
    header += ["over the fastest", "agreement, dB"]
    # A copy takes its arrays with it when its rows are done.
    return table(header, [row for case in group for row in _rows(replace(case))])


def _rows(case: cases.Case) -> list[list[object]]:
    rows: list[list[object]] = []
    for threads in (1, 2):
        rivals = peers(case, threads)
        paper = case.transform(threads, "paper")()
        agreement = max(error_db(paper, call()) for call in rivals.values())
        if not agreement <= _AGREEMENT_DB:
            sys.exit(f"{case}: the paper rule and a peer differ by {agreement:.0f} dB")
        rounds = 3 if case.field.size > 3e6 else 21 if case.field.size < 2e5 else 9
        seconds = race({"pyjb": case.transform(threads), **rivals}, rounds)
        ours = seconds.pop("pyjb")
        finufft = min(time for name, time in seconds.items() if name.startswith("FINUFFT"))
        ratio = min(seconds.values()) / ours
        times = [ours, finufft, seconds.get("ducc0")]
        cells = [milliseconds(time) if time else "" for time in times]
        ratios = [f"{finufft / ours:.1f}×", f"{ratio:.1f}×"]
        rows.append([case, threads, *cells, *ratios, f"{agreement:.0f}"])
    return rows


def plans_table() -> str:
    """Both plans are made beforehand, and each is given one field at a time."""
    rows: list[list[object]] = []
    for case in (cases.A, cases.B, cases.C):
        plan = pyjb.plan_transform(case.grid, 1.0, *case.directions, tol=cases.TOL, threads=1)
        calls = {"plan": partial(plan, case.field), "call": case.transform(1)}
        calls["FINUFFT"] = finufft_call(case, weighted_sum(case), 1, is_planned=True)
        seconds = race(calls)
        rows.append(
            [
                case,
                *map(milliseconds, seconds.values()),
                f"{seconds['FINUFFT'] / seconds['plan']:.1f}×",
            ]
        )
    return table(["case", "plan, ms", "transform, ms", "FINUFFT's plan, ms", "over FINUFFT"], rows)


PARTS = {
    "main": partial(speed_table, cases.MAIN),
    "methods": accuracy.methods_table,
    "nearby": partial(speed_table, cases.NEARBY),
    "stacks": partial(speed_table, cases.STACKS),
    "large": partial(speed_table, cases.LARGE),
    "limits": partial(speed_table, cases.LIMITS),
    "commands": commands_table,
    "plans": plans_table,
    "jobs": jobs_table,
    "scaling": scaling_table,
    "library": library_table,
    "memory": memory_table,
    "reading": reading_table,
    "reconstruction": reconstruction_table,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"all, or some of {', '.join(PARTS)}")
    parser.add_argument("--plot", type=Path, help="where to draw error against time")
    options = parser.parse_args()
    parts = (
        list(PARTS) if options.parts == ["all"] else options.parts or ["main", "methods", "reading"]
    )
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")

    packages = ", ".join(
        f"{name} {version(name)}" for name in ("pyjb", "finufft", "ducc0", "numpy")
    )
    print(f"{packages}; {platform.machine()}, CPU level {pyjb.fortran.cpu_level()}")
    for part in parts:
        print(f"\n{part}\n\n{PARTS[part]()}", flush=True)
    if options.plot:
        accuracy.draw(options.plot)


if __name__ == "__main__":
    main()

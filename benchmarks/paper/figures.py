"""Figs. 2 and 3, and Table 1."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import pyjb
from benchmarks.cases import Complexes, Reals
from benchmarks.classics import direct_sum
from benchmarks.paper.reflector import CUT, GRID, RADIUS, Reflector
from benchmarks.report import milliseconds, table
from benchmarks.timing import error_db, race

# As the paper prints them, for N = M = 5 and 10.
_MINUTES = {(64, 125): (48, 81), (128, 63): (47, 66), (32, 121): (30, 61), (64, 43): (20, "—")}


def figure_2(path: Path) -> str:
    field, theta = Reflector().on(GRID), np.linspace(-4, 4, 401)
    cuts = {
        f"N = M = {n}": pyjb.transform(GRID, field, 1, theta, 0, (n, n), rule="paper")
        for n in (10, 5)
    }
    return _drawn(path, "Fig. 2: a beam on the axis", field, theta, cuts, 0)


def figure_3(path: Path) -> str:
    field, theta = Reflector(5).on(GRID), np.linspace(1, 9, 401)
    cuts = {
        name: pyjb.transform(GRID, field, 1, theta, 0, (10, 10), (steer, 0), "paper")
        for name, steer in (("steered to 5°", 5), ("not steered", 0))
    }
    return _drawn(path, "Fig. 3: a beam 5° off the axis, N = M = 10", field, theta, cuts, 5)


def _drawn(
    path: Path,
    title: str,
    field: Complexes,
    theta: Reals,
    cuts: Mapping[str, Complexes],
    beam_deg: float,
) -> str:
    """Draws the cuts over the direct transform, and gives their errors."""
    direct = direct_sum(GRID, field, theta, 0)()
    figure = Figure(figsize=(7, 4), layout="constrained")
    ax = figure.add_subplot(title=f"{title} (simulated)")
    styles = ({"color": "black", "linewidth": 1}, {"linestyle": "--"}, {"linestyle": "-."})
    for (label, f), style in zip({"direct transform": direct, **cuts}.items(), styles, strict=True):
        pattern = pyjb.ScalarPattern(theta, 0, f)
        pyjb.plot.cuts(pattern, reference=np.abs(direct).max(), ax=ax, label=label, **style)
    figure.savefig(path, dpi=100)

    near = {width: np.abs(theta - beam_deg) <= width for width in (1, 2.5, 4)}
    rows = [
        [label, *(f"{error_db(f[at], direct[at]):.0f}" for at in near.values())]
        for label, f in cuts.items()
    ]
    return table(["error, dB", *(f"within {width:g}° of the beam" for width in near)], rows)


def table_1() -> str:
    rows = []
    for (rings, arcs), minutes in _MINUTES.items():
        grid = pyjb.RingGrid(RADIUS, rings, arcs, arm=RADIUS)
        cut = partial(pyjb.transform, grid, Reflector().on(grid), 1, CUT, 0, rule="paper")
        for n, theirs in zip((5, 10), minutes, strict=True):
            calls = {
                backend: partial(cut, (n, n), backend=backend, threads=1)
                for backend in ("fortran", "python")
            }
            rows.append([f"{rings} × {arcs}", n, theirs, *map(milliseconds, race(calls).values())])
    return table(["G × L", "N = M", "TU-901A, minutes", "kernel, ms", "port, ms"], rows)

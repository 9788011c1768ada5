"""Whole processes, from start-up to the written file, beside the scripts that they replace."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import pyjb
from benchmarks.jobs import beam_scan
from benchmarks.report import milliseconds, table
from benchmarks.timing import race

_PYJB = ["-c", "import sys; from pyjb._cli.main import main; sys.exit(main())"]
_TRANSFORM = "transform scan.csv --theta 0:60:0.25 --phi 0:359:1 -o ours.npz"
_SCRIPT = """
import finufft, numpy as np, pandas
rows = pandas.read_csv("scan.csv", comment="#"){sort}
e = np.array([rows[c + "_re"] + 1j * rows[c + "_im"] for c in ("ex", "ey")])
theta, phi = np.radians(np.meshgrid(np.arange(241) / 4, np.arange(360))).reshape(2, -1)
u, v = 2 * np.pi * np.sin(theta) * [np.cos(phi), np.sin(phi)]
x, y = rows.x_m.to_numpy(copy=True), rows.y_m.to_numpy(copy=True)
np.savez("theirs.npz", f=finufft.{call}, eps=1e-6, isign=1))
"""
_PEERS = {
    "1000² CSV": (
        pyjb.RectGrid(1000, 1000, 0.48, 0.48),
        '.sort_values(["y_m", "x_m"])',
        "nufft2d2(0.48 * v, 0.48 * u, np.ascontiguousarray(e).reshape(2, 1000, 1000)",
    ),
    "405 × 2464 ring CSV": (
        pyjb.RingGrid(190, 405, 2464, 190),
        "",
        "nufft2d3(x, y, np.ascontiguousarray(e * np.hypot(x, y)), u, v",
    ),
}


def _row(folder: str, name: str, ours: list[str], peer: str, theirs: list[str]) -> list[object]:
    run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
    calls = {
        key: partial(run, [sys.executable, *words])
        for key, words in (("own", ours), ("peer", theirs))
    }
    own, other = race(calls).values()
    return [name, milliseconds(own), peer, milliseconds(other), f"{own / other:.2f}"]


def commands_table() -> str:
    with tempfile.TemporaryDirectory() as folder:
        numpy = "import numpy", ["-c", "import numpy"]
        rows = [_row(folder, "import pyjb", ["-c", "import pyjb"], *numpy)]
        rows.append(_row(folder, "pyjb --version", [*_PYJB, "--version"], *numpy))
        for name, (grid, sort, call) in _PEERS.items():
            scan = beam_scan(grid)
            fields = np.stack([scan.ex, scan.ey], axis=-1).reshape(-1, 2).view(float)
            header = (
                f"# frequency: {scan.frequency} Hz\n# distance: 3 "
                "m\nx_m,y_m,ex_re,ex_im,ey_re,ey_im"
            )
            columns, formats = (
                np.c_[grid.x.ravel(), grid.y.ravel(), fields],
                ["%.5f"] * 2 + ["%.6e"] * 4,
            )
            np.savetxt(Path(folder, "scan.csv"), columns, formats, ",", header=header, comments="")
            script = ["-c", _SCRIPT.format(sort=sort, call=call)]
            rows.append(
                _row(folder, name, [*_PYJB, *_TRANSFORM.split()], "pandas and FINUFFT", script)
            )
    return table(["job", "ms", "peer", "its ms", "time over the peer's"], rows)

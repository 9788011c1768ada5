"""The time and memory of a fit to displaced samples, each size in a fresh process. Linux only."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import finufft
import numpy as np

import pyjb
from benchmarks.cases import Complexes, Reals
from benchmarks.report import table
from benchmarks.timing import error_db, race

_K, _LIGHT = 2 * np.pi, 299_792_458
# The samples along a side, and the strength of the scatterers, which sets the level at the edge.
_CASES = ((200, 0.01), (316, 0.01), (1000, 0.01), (200, 0.05))
_STEP, _DISPLACEMENT, _DISTANCE = 0.48, 0.08, 5


def reconstruction_table() -> str:
    header = [
        "samples",
        "antenna",
        "edge, dB",
        "error, dB",
        "seconds",
        "in FINUFFT calls",
        "memory, MB",
    ]
    commands = ([sys.executable, "-m", __name__, *map(str, case)] for case in _CASES)
    return table(
        header, [subprocess.check_output(c, text=True).strip().split("|") for c in commands]
    )


def _sources(size: float, stray: float) -> list[tuple[float, float, float, float]]:
    """Each one's strength, x, y and Rayleigh range: a tapered aperture, and weak scatterers."""
    side, waist = np.linspace(-0.4, 0.4, 11) * size, size / 15
    found = [
        (1 - 3 * (x * x + y * y) / size**2, x, y, np.pi * waist**2)
        for x in side
        for y in side
        if np.hypot(x, y) <= 0.401 * size
    ]
    places = np.random.default_rng(0).uniform(-0.35, 0.35, (20, 2)) * size
    return found + [(stray, x, y, 0.3) for x, y in places]


def _near(size: float, stray: float, x: Reals, y: Reals, z: Reals) -> Complexes:
    field = np.zeros(x.shape, complex)
    for strength, x0, y0, b in _sources(size, stray):
        distance = np.sqrt((x - x0) ** 2 + (y - y0) ** 2 + (z + 1j * b) ** 2)
        field += strength * np.exp(-_K * (1j * distance + b)) / distance
    return field


def _far(size: float, stray: float, theta_deg: Reals, phi_deg: Reals) -> Complexes:
    """The integral of the field over the plane z = 0, times cos θ."""
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    u, v, w = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    waves = (
        s * np.exp(_K * (1j * (u * x + v * y) + b * (w - 1)))
        for s, x, y, b in _sources(size, stray)
    )
    return np.asarray(sum(waves) / 1j)


def _measure(side: int, stray: float) -> None:
    size, grid = 0.3 * side, pyjb.RectGrid(side, side, _STEP, _STEP)
    dx, dy, dz = _DISPLACEMENT * np.random.default_rng(1).uniform(-1, 1, (3, side**2))
    x, y, z = grid.x.ravel() + dx, grid.y.ravel() + dy, _DISTANCE + dz
    field = _near(size, stray, x, y, z)
    pyjb.reconstruct  # noqa: B018  It is imported on first use, which is not timed.
    start = time.perf_counter()
    scan = pyjb.reconstruct(pyjb.Samples(x, y, z, _LIGHT, field, antenna_size=1.1 * size))
    seconds = time.perf_counter() - start
    # getrusage would give the parent's peak, if that was higher.
    megabytes = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3

    theta, phi = np.linspace(-60, 60, 2401), np.c_[0:180:30.0]
    w = np.cos(np.radians(theta))
    f = pyjb.scalar_pattern(scan, theta, phi, assess=False).fx
    ours = f * scan.grid.radius**2 * w * np.exp(1j * _K * w * scan.distance)
    turns = (_K * each / (side * _STEP) for each in (x, y))
    peer = partial(finufft.nufft2d1, *turns, field, (side, side), eps=1e-6, nthreads=1)
    calls = seconds / race({"peer": peer})["peer"]
    edge = pyjb.far_field(scan, 0, 0).quality.edge_db
    error = error_db(ours, _far(size, stray, theta, phi))
    print(f"{side}²|{size:.0f}λ|{edge:.0f}|{error:.0f}|{seconds:.1f}|{calls:.0f}|{megabytes:.0f}")


if __name__ == "__main__":
    _measure(int(sys.argv[1]), float(sys.argv[2]))

"""Error against time on case A's grid and cut, for a field whose pattern is known."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import pyjb
from benchmarks import classics
from benchmarks.apertures import tapered_field, tapered_pattern
from benchmarks.cases import TOL, A, Complexes
from benchmarks.peers import Call, Sum, finufft_call
from benchmarks.report import milliseconds, table
from benchmarks.timing import error_db, race

_TILT_DEG = 0.5
_FIELD = tapered_field(A.grid, _TILT_DEG)
_JOB = (A.grid, _FIELD, *A.directions)


def _pyjb(rule: str, **options: object) -> Call:
    return partial(
        pyjb.transform, A.grid, _FIELD, 1, *A.directions, rule=rule, threads=1, **options
    )


def _finufft(weights: np.ndarray, eps: float) -> Call:
    theta, phi = A.directions
    strengths = (_FIELD * weights[:, None]).ravel()
    job = Sum([classics.along_cut(A.grid, phi)], strengths, [np.sin(np.radians(theta))])
    return finufft_call(A, job, 1, eps)


def _accurate_weights() -> np.ndarray:
    """What the accurate rule gives each ring at boresight: a high-order quadrature for a NUFFT."""
    one_ring_each = np.eye(A.rings + 1)[:, :, None] * np.ones(A.arcs)
    return pyjb.transform(A.grid, one_ring_each, 1, 0, 0).real / A.arcs


def _measured(calls: dict[str, Callable[[], Complexes]]) -> dict[str, tuple[float, float]]:
    """Seconds, and the error in dB."""
    exact = tapered_pattern(A.radius, *A.directions, _TILT_DEG)
    return {name: (time, error_db(calls[name](), exact)) for name, time in race(calls).items()}


def methods_table() -> str:
    found = _measured(
        {
            "pyjb, `accurate`": _pyjb("accurate", tol=TOL),
            "pyjb, `paper`": _pyjb("paper", tol=TOL),
            "pyjb, `paper`, N = M = 10": _pyjb("paper", terms=(10, 10)),
            "FINUFFT, the paper's weights": _finufft(classics.paper_weights(A.grid), TOL),
            "FINUFFT, high-order weights": _finufft(_accurate_weights(), TOL),
            "linear interpolation to 128², 2-D FFT": classics.interpolate_and_fft(*_JOB),
            "direct sum, the paper's weights": classics.direct_sum(*_JOB),
        }
    )
    ours = next(iter(found.values()))[0]
    rows = [
        [name, milliseconds(time), f"{time / ours:.1f}", f"{error:.0f}"]
        for name, (time, error) in found.items()
    ]
    return table(["method", "ms", "time over pyjb's", "error, dB"], rows)


def draw(path: Path) -> None:
    degrees = [pyjb.Terms(degree, degree // 2, degree) for degree in range(4, 25, 2)]
    tolerances = 10.0 ** -np.arange(1, 11)
    sides = (32, 64, 128, 256, 512)
    curves = {
        "pyjb, accurate rule": [_pyjb("accurate", terms=terms) for terms in degrees],
        "pyjb, paper rule": [_pyjb("paper", terms=terms) for terms in degrees],
        "FINUFFT, high-order weights": [_finufft(_accurate_weights(), eps) for eps in tolerances],
        "FINUFFT, the paper's weights": [
            _finufft(classics.paper_weights(A.grid), eps) for eps in tolerances
        ],
        "linear interpolation, 2-D FFT": [classics.interpolate_and_fft(*_JOB, n) for n in sides],
        "cubic interpolation, 2-D FFT": [classics.interpolate_and_fft(*_JOB, n, 3) for n in sides],
        "direct sum, the paper's weights": [classics.direct_sum(*_JOB)],
    }
    found = _measured(
        {f"{name} {i}": call for name, calls in curves.items() for i, call in enumerate(calls)}
    )
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    ax = figure.add_subplot(
        xscale="log", xlabel="time (ms)", ylabel="error (dB relative to the peak)"
    )
    for name, calls in curves.items():
        seconds, errors = np.array([found[f"{name} {i}"] for i in range(len(calls))]).T
        ax.plot(1e3 * seconds, errors, marker="o", markersize=4, linewidth=1, label=name)
    ax.set_title("A 100-point cut from 64 × 125 samples, on one thread")
    ax.grid(alpha=0.3)
    ax.legend(fontsize="small", loc="lower right")
    figure.savefig(path, dpi=110)

"""The paper's three claims, each put to a count or a measurement."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.fft

import pyjb
from benchmarks.cases import Complexes
from benchmarks.classics import interpolate_and_fft
from benchmarks.paper.reflector import CUT, GRID, RADIUS, Reflector
from benchmarks.report import table
from benchmarks.timing import error_db, race

_N = _M = 10
_RINGS_TRIED = np.unique(np.geomspace(4, 512, 43).round().astype(int)).tolist()
_FFT_SIDE = 384


def multiplications() -> str:
    """Real ones. A radix-2 FFT of S points has 2 S log2 S."""
    rows = []
    for rings, arcs in ((64, 128), (128, 128), (128, 256), (256, 256)):
        samples, terms = rings * arcs, (_N + 1) * (_M + 1)
        rival = 2 * samples * math.log2(samples)
        # Each term takes 3 for its polynomial and 4 for C and D; each harmonic 8 for its skew.
        coefficient_sum = rings * (7 * terms + 8 * _N)
        # Each term takes 4; each n, 4 for cos nΦ and sin nΦ; each Bessel order, 2.
        summation = CUT.size * (4 * terms + 4 * (_N + 1) + 2 * (_N + 2 * _M + 1))
        ring_dfts = (4 * _N * samples, 2 * samples * math.log2(arcs), 0)
        ratios = [(ring_dft + coefficient_sum + summation) / rival for ring_dft in ring_dfts]

        grid = pyjb.RingGrid(RADIUS, rings, arcs, arm=RADIUS)
        field = Reflector().on(grid)
        ours = partial(pyjb.transform, grid, field, 1, CUT, 0, (_N, _M), rule="paper", threads=1)
        seconds = race({"pyjb": ours, "FFT": partial(scipy.fft.fft2, field[:-1])})
        ratios.append(seconds["pyjb"] / seconds["FFT"])
        size = f"2^{math.log2(samples):.0f} = {rings} × {arcs}"
        rows.append([size, *(f"{ratio:.2f}" for ratio in ratios)])
    header = ["samples", "ring DFT as printed", "ring DFT by FFT", "without the ring DFT"]
    return table([*header, "pyjb's time"], rows)


def samples_needed() -> str:
    rows = []
    for beam in (0, 5):
        errors = _errors_by_rings(Reflector(beam))
        for level in (-40, -50):
            fewest = {name: _fewest_samples(each, level) for name, each in errors.items()}
            ratios = [f"{fewest['linear'] / fewest[rule]:.3g}" for rule in ("paper", "accurate")]
            rows.append([f"{beam}°", level, *fewest.values(), *ratios])
    header = ["beam", "error, dB", "`paper`", "`accurate`", "linear + FFT", "cubic + FFT"]
    return table([*header, "linear over `paper`", "linear over `accurate`"], rows)


def _errors_by_rings(reflector: Reflector) -> dict[str, list[float]]:
    theta = reflector.beam_deg + CUT
    exact = reflector.cut(theta)

    def series(rule: str, grid: pyjb.RingGrid) -> Complexes:
        steer = (reflector.beam_deg, 0)
        return pyjb.transform(grid, reflector.on(grid), 1, theta, 0, steer_deg=steer, rule=rule)

    def rival(order: int, grid: pyjb.RingGrid) -> Complexes:
        return interpolate_and_fft(grid, reflector.on(grid), theta, 0, _FFT_SIDE, order)()

    methods: dict[str, Callable[[pyjb.RingGrid], Complexes]] = {
        "paper": partial(series, "paper"),
        "accurate": partial(series, "accurate"),
        "linear": partial(rival, 1),
        "cubic": partial(rival, 3),
    }
    grids = [pyjb.RingGrid(RADIUS, rings, 2 * rings, arm=RADIUS) for rings in _RINGS_TRIED]
    return {name: [error_db(run(g), exact) for g in grids] for name, run in methods.items()}


def _fewest_samples(errors: list[float], level: float) -> int:
    """Of the smallest grid from which every larger one meets the level."""
    failing = [index for index, error in enumerate(errors) if error > level]
    return 2 * _RINGS_TRIED[max(failing, default=-1) + 1] ** 2


def terms_needed() -> str:
    theta, phi = np.linspace(0, 2.5, 26)[:, None], np.arange(0, 360, 5)
    rectangles = sorted(np.ndindex(30, 20), key=lambda terms: (terms[0] + 1) * (terms[1] + 1))
    fields = {
        "symmetric": Reflector(symmetric=True),
        "the reflector": Reflector(),
        "the reflector, its beam 1° off and not steered": Reflector(1),
    }
    rows = []
    for name, reflector in fields.items():
        run = partial(pyjb.transform, GRID, reflector.on(GRID), 1, theta, phi, rule="paper")
        converged = run()
        fewest = (
            next(terms for terms in rectangles if error_db(run(terms), converged) <= level)
            for level in (-40, -60, -80)
        )
        rows.append([name, *(f"{(n + 1) * (m + 1)} ({n}, {m})" for n, m in fewest)])
    return table(["field", "−40 dB", "−60 dB", "−80 dB"], rows)

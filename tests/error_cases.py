"""Scans with known answers, for the estimate of the error. Run it for docs/accuracy.md's table.

The margins were set with those cases in view, and the seeds 1000 to 2199 of `random_case`. Those
from 7000 to 7599 are held out.
"""

from dataclasses import replace

import numpy as np

import pyjb
from antennas import array, beam, error_db
from pyjb import RectGrid, RingGrid
from references import noise

TWO_BEAMS = beam(6, centre=(1, 0.5)) + beam(5, 14, 115, (0, 0.5j, 0), (-2, 1))
TILTED = beam(5, 25, 40)
UNIFORM = array(12, b=0.15)
TAPERED = array(16, 0.2, 15, 200, b=0.15)


def square(width, step, centre=(0, 0)):
    count = round(width / step) + 1
    return RectGrid(count, count, step, step, centre)


# The antenna, the grid, the distance, the widest θ, and the options of far_field.
CASES = {
    "two beams, well scanned": (TWO_BEAMS, RingGrid(16, 36, 96, 16), 4, 60, {}),
    "two beams, cut off at 6λ": (TWO_BEAMS, RingGrid(6, 16, 64, 6), 4, 60, {}),
    "two beams, cut off at 3λ": (TWO_BEAMS, RingGrid(3, 8, 48), 4, 60, {}),
    "two beams, rings 0.8λ apart": (TWO_BEAMS, RingGrid(16, 21, 96, 16), 4, 60, {}),
    "two beams, rings 1.4λ apart": (TWO_BEAMS, RingGrid(16, 12, 96, 16), 4, 60, {}),
    "two beams, 24 arcs": (TWO_BEAMS, RingGrid(16, 36, 24, 16), 4, 60, {}),
    "two beams, 11 arcs": (TWO_BEAMS, RingGrid(16, 36, 11), 4, 60, {}),
    "two beams, `paper` rule": (TWO_BEAMS, RingGrid(16, 36, 96, 16), 4, 60, {"rule": "paper"}),
    "two beams, N = M = 10": (TWO_BEAMS, RingGrid(16, 36, 96, 16), 4, 60, {"terms": (10, 10)}),
    "two beams, noise at −50 dB": (TWO_BEAMS, RingGrid(16, 36, 96, 16), 4, 60, {"noise": -50}),
    "two beams, square, 0.9λ steps": (TWO_BEAMS, square(30, 0.9), 4, 30, {}),
    "two beams, square, 1.3λ steps": (TWO_BEAMS, square(30, 1.3), 4, 60, {}),
    "two beams, square, off centre": (TWO_BEAMS, square(12, 0.5, (3, -1)), 4, 60, {}),
    "tilted beam, cut off": (TILTED, RingGrid(8, 20, 64, 5), 6, 60, {}),
    "tilted beam, rings 1λ apart": (TILTED, RingGrid(20, 20, 96), 3, 50, {}),
    "tilted beam, the same, steered": (
        TILTED,
        RingGrid(20, 20, 96),
        3,
        50,
        {"steer_deg": (25, 40)},
    ),
    "tilted beam, 20 arcs": (TILTED, RingGrid(20, 50, 20, 20), 3, 50, {}),
    "tilted beam, square, 0.7λ steps": (TILTED, square(40, 0.7), 3, 40, {}),
    "uniform array, to 40°": (UNIFORM, RingGrid(15, 36, 80, 12), 3, 40, {}),
    "uniform array, to 85°": (UNIFORM, RingGrid(15, 36, 80, 12), 3, 85, {}),
    "uniform array, cut off at 5λ": (UNIFORM, RingGrid(5, 12, 80), 3, 40, {}),
    "uniform array, cut off at 2λ": (UNIFORM, RingGrid(2, 6, 40), 3, 40, {}),
    "uniform array, rings 0.75λ apart": (UNIFORM, RingGrid(24, 32, 80), 3, 50, {}),
    "uniform array, 30 arcs": (UNIFORM, RingGrid(20, 48, 30, 20), 3, 50, {}),
    "uniform array, square": (UNIFORM, square(16, 0.5), 3, 50, {}),
    "uniform array, square, 0.8λ steps": (UNIFORM, square(40, 0.8), 3, 35, {}),
    "steered array, well scanned": (TAPERED, RingGrid(24, 60, 96, 20), 3, 50, {}),
    "steered array, far from the scan": (TAPERED, RingGrid(12, 30, 96, 20), 15, 50, {}),
    "steered array, rings 1.2λ apart": (TAPERED, RingGrid(24, 20, 96), 3, 30, {}),
    "steered array, square, cut off": (TAPERED, square(9, 0.45), 3, 50, {}),
}


def random_case(seed):
    """Any of those antennas, on a grid that may be too small or too coarse."""
    rng = np.random.default_rng(seed)
    tilt, heading, moment = rng.uniform(0, 30), rng.uniform(0, 360), (1, 1j * rng.integers(2), 0)
    antenna = beam(rng.uniform(2, 20), tilt, heading, moment, rng.uniform(-2, 2, 2))
    if seed % 2:
        antenna = array(rng.integers(4, 14), rng.uniform(0.1, 1), tilt, heading, moment, b=0.15)
    radius, step = rng.uniform(4, 18), rng.uniform(0.4, 1.0)
    grid = RingGrid(
        radius, round(radius / step), rng.integers(16, 90), [None, radius][seed % 5 > 1]
    )
    widest = rng.uniform(tilt + 5, 75)
    return antenna, grid if seed % 3 else square(2 * radius, step), rng.uniform(2, 8), widest, {}


def outcome(antenna, grid, distance, widest, options):
    """The true error and the pattern's own verdict."""
    scan, options = antenna.scan(grid, distance), dict(options)
    if "noise" in options:
        level = 10 ** (options.pop("noise") / 20) * np.abs(scan.ex).max() / 2**0.5
        scan = replace(scan, ex=scan.ex + level * noise(grid.shape))
    theta, phi = np.linspace(-widest, widest, 121), np.c_[0:180:5]
    pattern = pyjb.far_field(scan, theta, phi, **options)
    return error_db(pattern, antenna.far(theta, phi)), pattern.quality


if __name__ == "__main__":
    print("| case | true error, dB | estimate, dB | warns |\n|---|---|---|---|")
    for name, case in CASES.items():
        true, quality = outcome(*case)
        warns = "yes" if quality.warnings else "no"
        print(f"| {name} | {true:z.0f} | {quality.error_db:z.0f} | {warns} |")

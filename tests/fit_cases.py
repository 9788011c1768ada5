"""Imperfect scans with known answers. Run it for the figures in docs/reconstruction.md.

The estimate was tuned on the seeds 0 to 39 of `random_case`. Those from 2000 to 2099 are held out.
"""

import sys
import warnings
from dataclasses import replace

import numpy as np

import pyjb
from antennas import array, beam, error_db, round_array
from pyjb import RectGrid, RingGrid
from references import db, noise

SIZE, DISTANCE = 9.2, 3
ANTENNAS = {"steered": round_array(SIZE, 0.2, 15, 30), "unsteered": round_array(SIZE, 0.2)}
GRIDS = {"rings": RingGrid(13, 31, 84, 13), "square": RectGrid(55, 55, 0.48, 0.48)}
SMALL_GRIDS = {"rings": RingGrid(7, 17, 84, 7), "square": RectGrid(30, 30, 0.48, 0.48)}
THETA, PHI = np.linspace(-60, 60, 121), np.c_[0:180:6]


def displaced(antenna, grid, across, up, size=SIZE, bow=0.0, seed=0, distance=DISTANCE):
    dx, dy, dz = np.random.default_rng(seed).uniform(-1, 1, (3, *grid.shape))
    bowed = bow * (2 * (grid.x**2 + grid.y**2) / grid.radius**2 - 1)
    z = distance + up * dz + bowed
    return antenna.samples(grid.x + across * dx, grid.y + across * dy, z, size)


def with_gaps(samples, share, seed=0):
    gaps = np.where(np.random.default_rng(seed).random(samples.x.size) < share, np.nan, 1)
    return replace(
        samples, ex=samples.ex * gaps, ey=None if samples.ey is None else samples.ey * gaps
    )


def with_noise(samples, level_db, seed=0):
    hiss = db(level_db) * np.abs(samples.ex).max() / 2**0.5 * noise((2, samples.x.size), seed)
    return replace(samples, ex=samples.ex + hiss[0], ey=samples.ey + hiss[1])


def spiral(antenna, count=900, radius=13, size=SIZE, distance=DISTANCE):
    """It thins outwards."""
    index = np.arange(count) + 0.5
    points = radius * (index / count) ** 0.9 * np.exp(1j * index * np.pi * (3 - 5**0.5))
    return antenna.samples(points.real, points.imag, distance, size)


# The samples, from the antenna and the kind of grid; and the error allowed.
CASES = {
    "x, y and z off by ±0.2λ": (lambda a, g: displaced(a, GRIDS[g], 0.2, 0.2), -80),
    "a tenth missing": (lambda a, g: with_gaps(displaced(a, GRIDS[g], 0, 0), 0.1), -80),
    "900 on a spiral": (lambda a, g: spiral(a), -80),
    "off by ±0.1λ and bowed, no size": (
        lambda a, g: displaced(a, GRIDS[g], 0.1, 0.1, None, bow=0.06),
        -50,
    ),
    "noise of −60 dB": (lambda a, g: with_noise(displaced(a, GRIDS[g], 0, 0), -60), -60),
    "a = 7λ": (lambda a, g: displaced(a, SMALL_GRIDS[g], 0, 0), -55),
}


def outcome(antenna, samples, theta=THETA):
    """The true error and the pattern's own verdict."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pyjb.PyjbWarning)
        pattern = pyjb.far_field(pyjb.reconstruct(samples), theta, PHI)
    return error_db(pattern, antenna.far(theta, PHI)), pattern.quality


def random_case(seed):
    """A beam or an array, scanned with any mix of faults, and with or without its size."""
    rng = np.random.default_rng(seed)
    tilt, heading, moment = rng.uniform(0, 25), rng.uniform(0, 360), (1, 1j * rng.integers(2), 0)
    size, edge = rng.uniform(3, 9), rng.uniform(0.05, 1)
    antenna = [
        round_array(size, edge, tilt, heading, moment, rng.uniform(0.4, 0.6)),
        array(int(1.41 * size) + 1, edge, tilt, heading, moment, b=0.15),
        beam(size**2 / 14, tilt, heading, moment, rng.uniform(-0.5, 0.5, 2)),
    ][seed % 3]
    distance, step = rng.uniform(2, 6), rng.uniform(0.35, 0.55)
    radius, given = size / 2 + rng.uniform(2.5, 9), [size, None][rng.integers(2)]
    count = round(2 * radius / step)
    grid = [
        RingGrid(radius, count // 2, int(rng.uniform(7, 10) * size + 16), radius),
        RectGrid(count, count, step, step),
    ][rng.integers(2)]
    across, up, bow = rng.uniform(0, 0.2, 3) * rng.integers(2, size=3)
    samples = displaced(antenna, grid, across, up, given, bow, seed, distance)
    if rng.random() < 0.2:
        samples = spiral(
            antenna, int(rng.uniform(8, 14) * (size + 2) ** 2), radius, given, distance
        )
    if rng.random() < 0.6:
        samples = with_noise(samples, rng.uniform(-80, -40), seed)
    if rng.random() < 0.4:
        samples = with_gaps(samples, rng.uniform(0, 0.2), seed)
    widest = rng.uniform(tilt + 10, 65)
    return antenna, samples, np.linspace(-widest, widest, 101)


if __name__ == "__main__" and sys.argv[1:]:
    for seed in range(*map(int, sys.argv[1:])):
        true, quality = outcome(*random_case(seed))
        print(f"seed {seed}: true {true:.1f} estimate {quality.error_db:.1f}", flush=True)
elif __name__ == "__main__":
    print("| scan | true error, dB | estimate, dB |\n|---|---|---|")
    for name, (make, _) in CASES.items():
        found = [outcome(a, make(a, g)) for a in ANTENNAS.values() for g in GRIDS]
        spans = np.sort([(true, quality.error_db) for true, quality in found], axis=0)[[0, -1]].T
        print(f"| {name} |", *(f"{low:.0f} to {high:.0f} |" for low, high in spans), flush=True)

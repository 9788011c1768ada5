"""Scans with a fault put in. Run it for the rates of detection and of false alarms.

The seeds from 5000 to 5499 were held out when the thresholds were set.
"""

import sys
from dataclasses import replace

import numpy as np

import error_cases
import pyjb
from references import db, noise

NAMES = {"spike": "a spike", "dropout": "a dropout", "leakage": "leakage", "drift": "drift"}


def with_fault(scan, fault, seed=0):
    rng, fields = np.random.default_rng(seed), np.array([scan.ex, scan.ey])
    size = np.abs(scan.ex)
    if fault == "spike":
        fields[0].flat[rng.integers(size.size)] += 3 * size.max()
    elif fault == "dropout":
        fields[
            :, *np.unravel_index(rng.choice(np.flatnonzero(size > size.max() / 2)), size.shape)
        ] = 0
    elif fault == "leakage":
        fields[0] += db(-50) * size.max() * np.exp(2j * np.pi * rng.random())
    elif fault == "drift":
        fields *= np.exp(1j * np.radians(np.linspace(-2.5, 2.5, size.shape[1])))
    return replace(scan, ex=fields[0], ey=fields[1])


def random_scan(seed):
    """Half are noisy. Many are too small or too coarse, which is no fault of the receiver's."""
    antenna, grid, distance = error_cases.random_case(seed)[:3]
    scan, level = antenna.scan(grid, distance), np.random.default_rng(seed).uniform(-80, -40)
    hiss = (
        (seed // 2 % 2) * db(level) * np.abs(scan.ex).max() / 2**0.5 * noise((2, *grid.shape), seed)
    )
    return replace(scan, ex=scan.ex + hiss[0], ey=scan.ey + hiss[1])


def alarms(scan):
    texts = " ".join(pyjb.far_field(scan, 0, 0).quality.warnings)
    return {fault for fault, name in NAMES.items() if name in texts}


if __name__ == "__main__":
    seeds = range(*map(int, sys.argv[1:]))
    scans = {seed: random_scan(seed) for seed in seeds}
    print("false alarms:", {seed: found for seed, s in scans.items() if (found := alarms(s))})
    for fault in NAMES:
        tried = [s for s in seeds if fault != "drift" or isinstance(scans[s].grid, pyjb.RingGrid)]
        found = sum(fault in alarms(with_fault(scans[seed], fault, seed)) for seed in tried)
        print(f"{fault}: found in {found} of {len(tried)}")

"""Simulated scans from an imperfect range. Lengths are in λ.

`python tests/range_cases.py sound|misaligned|calibrated|planes|gated FIRST LAST` prints the
figures of docs/scanner.md. Seeds below 1000 are arrays and beams, and the rest horns and dishes.
The thresholds were set on the first; the search for offsets was also mended on seeds up to 3400.
"""

import sys
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import pyjb
from antennas import C, Dipoles, beam, error_db, round_array
from references import K, db, noise, unit_vector

DIRECTIONS = np.arange(0, 51, 2), np.c_[0:360:10]


def horn(width, height, length, tilt):
    """A pyramidal horn's mouth, of Huygens-like elements, with its flare's phase."""
    x, y = (
        each.ravel()
        for each in np.meshgrid(*(np.arange(0.2 - s / 2, s / 2, 0.4) for s in (width, height)))
    )
    u, v, _ = unit_vector(*tilt)
    weights = np.cos(np.pi * y / height) * np.exp(
        -1j * K * ((x * x + y * y) / (2 * length) + u * x + v * y)
    )
    return Dipoles(np.c_[x, y, np.full(x.size, -0.2j)], np.outer(weights, (1, 0, 0)))


def fed_dish(diameter, tilt, moment):
    """An aperture with its feed's shadow, and the feed's back lobe from a wavelength in front."""
    aperture = round_array(diameter, 0.3, *tilt, moment, b=0.15)
    is_lit = np.hypot(*aperture.places[:, :2].real.T) > 0.1 * diameter
    feed = Dipoles(
        np.array([[0, 0, 1 - 0.1j]]), 0.03 * np.abs(aperture.moments).sum() * np.array([moment]) / 4
    )
    return Dipoles(aperture.places[is_lit], aperture.moments[is_lit]) + feed


def probe_places(grid, along=0.0, across=0.0, lag=0.0):
    """As [line, sample], in the order of measurement: arc by arc from the rim, or row by row."""
    if isinstance(grid, pyjb.RectGrid):
        x, y, way = grid.x.copy(), grid.y, (-1) ** np.arange(grid.ny)[:, None]
        x[1::2] = x[1::2, ::-1]
        return x + lag * way + 1j * y
    part, way = np.linspace(1, 0, grid.rings + 1), (-1) ** np.arange(grid.arcs)[:, None]
    offset = along - lag * way + 1j * across
    if grid.arm is None:
        path = grid.radius * part + offset
    else:
        swing = np.exp(-2j * part * np.arcsin(grid.radius / 2 / grid.arm))
        path = (1j * grid.arm + offset) * swing - 1j * grid.arm
    places = path * np.exp(2j * np.pi * np.arange(grid.arcs) / grid.arcs)[:, None]
    if lag:
        places[1::2] = places[1::2, ::-1]
    return (places.conj() if grid.mirrored else places) * np.exp(1j * np.radians(grid.start_deg))


def measure(antenna, grid, distance, noise_db=-60, size=None, seed=0, **offsets):
    """The samples, at the positions that the scanner believed."""
    believed = probe_places(grid, lag=1e-300 * bool(offsets.get("lag"))).ravel()
    taken = probe_places(grid, **offsets).ravel()
    fields = antenna.near(taken.real, taken.imag, distance)[:2]
    fields = fields + db(noise_db) * np.abs(fields).max() / 2**0.5 * noise(fields.shape, seed)
    return pyjb.Samples(believed.real, believed.imag, distance, C, *fields, antenna_size=size)


def sweep(antenna, grid, distance, ratios, echo, seed=0):
    """At these ratios to c / 1 m. The echo has crossed the gap twice more."""
    found = []
    for index, ratio in enumerate(ratios):
        scaled = Dipoles(ratio * antenna.places.real + 1j * antenna.places.imag, antenna.moments)
        x, y = grid.x.ravel(), grid.y.ravel()
        fields = scaled.near(ratio * x, ratio * y, ratio * distance)[:2]
        if echo:
            fields += echo * scaled.near(ratio * x, ratio * y, 3 * ratio * distance)[:2]
        fields += db(-70) * np.abs(fields).max() / 2**0.5 * noise(fields.shape, 100 * seed + index)
        found.append(pyjb.Samples(x, y, distance, ratio * C, *fields))
    return found


def second_plane(antenna, grid, distance, gain, rise, **others):
    taken = measure(antenna, grid, distance + rise, seed=1, **others)
    return replace(taken, z=distance, ex=gain * taken.ex, ey=gain * taken.ey)


def as_scan(samples):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*repeated samples disagree")
        return pyjb.recognise_grid(samples)


class Case(NamedTuple):
    antenna: Dipoles
    size: float
    grid: object
    distance: float
    offsets: dict
    stray: Dipoles


def random_case(seed):
    rng = np.random.default_rng(seed)
    size, moment = rng.uniform(4, 10), (1, 1j * rng.integers(2), 0)
    tilt = rng.uniform(0, 25) * (rng.random() < 0.7), rng.uniform(0, 360)
    if seed >= 1000:
        flared = horn(0.75 * size, 0.6 * size, size * rng.uniform(1, 3), tilt)
        antenna = fed_dish(size, tilt, moment) if seed % 2 else flared
    else:
        gaussian = beam(size**2 / 5, *tilt, moment, rng.uniform(-0.5, 0.5, 2))
        antenna = (
            round_array(size, rng.uniform(0.1, 0.6), *tilt, moment, b=0.15)
            if seed % 2
            else gaussian
        )
    distance, step = rng.uniform(3, 5), rng.uniform(0.4, 0.5)
    radius = size / 2 + distance * rng.uniform(2, 3)
    signed = rng.uniform(0.02, 0.4, 3) * rng.choice([-1, 1], 3)
    if seed % 3 == 0:
        count = 2 * round(radius / step) + 1
        grid, offsets = pyjb.RectGrid(count, count, step, step), {"lag": signed[2] / 2}
    else:
        arm = radius * rng.uniform(0.9, 2) if seed % 3 == 1 else None
        frame = {"start_deg": rng.uniform(-90, 90), "mirrored": rng.random() < 0.5}
        grid = pyjb.RingGrid(
            radius, round(1.05 * radius / step), round(K * size) + 30, arm, **frame
        )
        names = [["along"], ["across"], ["along", "across"], ["lag"], ["along", "across", "lag"]]
        every = {"along": signed[0], "across": signed[1], "lag": signed[2] / 2}
        offsets = {name: every[name] for name in names[rng.integers(5)]}
    place = np.array([[*rng.uniform(-radius, radius, 2), -2]])
    strength = 0.1 * np.abs(antenna.near(0, 0, distance)).max()
    return Case(
        antenna, size, grid, distance, offsets, Dipoles(place, strength * np.array([[1, 0.5, 0]]))
    )


def judged(scan, antenna):
    """The true error and the estimate in dB, and whether the scanner is said to be misaligned."""
    pattern = pyjb.far_field(scan, *DIRECTIONS)
    is_warned = any("pyjb.calibrate" in text for text in pattern.quality.warnings)
    return error_db(pattern, antenna.far(*DIRECTIONS)), pattern.quality.error_db, is_warned


def sound(seed):
    """Half have a stray wave from the room. The noise is from -80 to -40 dB."""
    antenna, size, grid, distance, _, stray = random_case(seed)
    level = np.random.default_rng(seed).uniform(-80, -40)
    scan = as_scan(
        measure(antenna + stray if seed // 2 % 2 else antenna, grid, distance, level, size, seed)
    )
    (before, _, is_warned), (after, *_) = (
        judged(scan, antenna),
        judged(pyjb.calibrate(scan), antenna),
    )
    return {"warned": is_warned, "harmed by 2 dB": after > before + 2}


def misaligned(seed):
    antenna, size, grid, distance, offsets, _ = random_case(seed)
    true, estimate, is_warned = judged(
        as_scan(measure(antenna, grid, distance, -60, size, seed, **offsets)), antenna
    )
    return {
        "not warned": not is_warned,
        "6 dB above the estimate": true > estimate + 6,
        "excess dB": true - estimate,
    }


def calibrated(seed):
    antenna, size, grid, distance, offsets, _ = random_case(seed)
    samples, aligned = (
        measure(antenna, grid, distance, -60, size, seed, **each) for each in (offsets, {})
    )
    true, estimate, _ = judged(pyjb.calibrate(as_scan(samples)), antenna)
    best = judged(pyjb.reconstruct(aligned), antenna)[0]
    return {
        "above -55 dB": true > -55,
        "so even if aligned": best > -55,
        "3 dB above both": true > max(-55, best) + 3,
        "6 dB above the estimate": true > estimate + 6,
        "error dB": true,
    }


def planes(seed):
    (antenna, size, grid, distance, *_), rng = random_case(seed), np.random.default_rng(seed)
    first, further = measure(antenna, grid, distance, size=size), distance + rng.uniform(0.5, 3)
    faults = rng.uniform(0.7, 1.3) * np.exp(1j * rng.uniform(0.3, 6)), rng.uniform(-0.3, 0.3)
    (true, estimate, _), (best, *_) = (
        judged(pyjb.reconstruct([first, second_plane(antenna, grid, further, *each)]), antenna)
        for each in (faults, (1, 0))
    )
    return {
        "3 dB above sound planes": true > best + 3,
        "above the estimate": true > estimate,
        "error dB": true,
    }


def gated(seed):
    (antenna, size, *_), rng = random_case(seed), np.random.default_rng(seed)
    distance, band = size * rng.uniform(0.7, 1.2), rng.uniform(0.12, 0.2)
    count = 2 * round((size / 2 + 1.3 * distance) / 0.42) + 1
    grid, ratios = pyjb.RectGrid(count, count, 0.42, 0.42), np.linspace(1 - band, 1 + band, 21)
    try:
        scans = pyjb.gate(sweep(antenna, grid, distance, ratios, 0.15, seed))
    except pyjb.InputError:
        return {"refused": True}
    errors = []
    for index in (10, 0):
        scaled = Dipoles(
            ratios[index] * antenna.places.real + 1j * antenna.places.imag,
            antenna.moments / ratios[index],
        )
        (free,) = sweep(antenna, grid, distance, [ratios[index]], 0, seed)
        errors += [judged(as_scan(scans[index]), scaled)[:2], judged(as_scan(free), scaled)[0]]
    (middle, middle_estimate), best, (edge, estimate), _ = errors
    return {
        "refused": False,
        "above the estimate at mid-band": middle > middle_estimate,
        "3 dB above the echo-free scan at mid-band": middle > best + 3,
        "above the estimate at the band's edge": edge > estimate,
        "mid-band excess dB": middle - best,
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", pyjb.PyjbWarning)
    run = {each.__name__: each for each in (sound, misaligned, calibrated, planes, gated)}[
        sys.argv[1]
    ]
    found = {seed: run(seed) for seed in range(*map(int, sys.argv[2:]))}
    for key in max(found.values(), key=len):
        values = {seed: each[key] for seed, each in found.items() if key in each}
        if key.endswith(("excess dB", "error dB")):
            print(
                key,
                "least, median and most:",
                np.quantile([*values.values()], [0, 0.5, 1]).round(1),
            )
        else:
            print(
                f"{key}: {sum(values.values())} of {len(values)}", [s for s in values if values[s]]
            )

"""Each figure's ± against its true error, on scans with noise and truncation. Lengths are in λ.

`python tests/figure_cases.py rings|rectangle|fitted FIRST LAST` prints a column of the table in
docs/uncertainty.md. The margins were set on seeds below 1000.
"""

import sys
import warnings
from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.spatial.transform import Rotation

import pyjb
from antennas import Dipoles, round_array
from range_cases import fed_dish, horn
from references import K, db, noise, unit_vector


def angles(vector):
    x, y, z = vector
    return np.degrees(np.arctan2(np.hypot(x, y), z)), np.degrees(np.arctan2(y, x))


def from_uv(u, v):
    return angles((u, v, np.sqrt(np.maximum(1 - u * u - v * v, 0))))


class Exact:
    """An antenna's true figures, from its closed form and SciPy's searches."""

    def __init__(self, antenna, start=(0, 0)):
        self.antenna = antenna
        top = self.climb(self.size, unit_vector(*start)[:2])
        self.direction, self.peak = unit_vector(*from_uv(*top.x)), -top.fun

    def size(self, theta, phi):
        return np.hypot(*np.abs(self.antenna.far(theta, phi)))

    @staticmethod
    def climb(size, start):
        options = {"xatol": 1e-8, "fatol": np.inf, "initial_simplex": start + 0.003 * np.eye(3, 2)}
        return minimize(
            lambda at: -size(*from_uv(*at)), start, method="Nelder-Mead", options=options
        )

    def directivity_dbi(self):
        """Of the power in front."""
        nodes, weights = np.polynomial.legendre.leggauss(50)
        theta = 45 * (nodes + 1)
        power = np.mean(self.size(theta, np.c_[0:360:4]) ** 2, axis=0) * np.sin(np.radians(theta))
        return 10 * np.log10(8 / np.pi * self.peak**2 / (power @ weights))

    def cut(self, plane_deg):
        """The level in dB, by the angle from the peak."""
        theta, phi = angles(self.direction)
        turned = Rotation.from_rotvec(theta * unit_vector(90, phi + 90), degrees=True)
        return lambda t: (
            20 * np.log10(self.size(*angles(turned.apply(unit_vector(t, plane_deg)))) / self.peak)
        )

    def ludwig(self, theta, phi, name):
        """Co-polar and cross-polar sizes."""
        (e_theta, e_phi), turn = self.antenna.far(theta, phi), np.exp(1j * np.radians(phi))
        x, y = e_theta * turn.real - e_phi * turn.imag, e_theta * turn.imag + e_phi * turn.real
        hands = np.abs([x + 1j * y, x - 1j * y]) / 2**0.5
        return {"x": np.abs([x, y]), "rhc": hands, "lhc": hands[::-1]}[name]

    def highest(self, size, cone_deg, rank=0):
        """Of the tops within a cone; rank 0 also takes its rim."""
        u, v = np.meshgrid(*[np.linspace(-1, 1, 101) * np.sin(np.radians(cone_deg))] * 2)
        levels, is_inside = size(*from_uv(u, v)), np.hypot(u, v) <= u.max()
        is_top = is_inside & (levels == maximum_filter(levels, 3))
        if rank:
            is_top &= np.hypot(u - self.direction[0], v - self.direction[1]) > 0.04
        order = np.argsort(-levels[is_top])[:4]
        tops = [self.climb(size, each) for each in np.c_[u[is_top], v[is_top]][order]]
        found = [
            -t.fun
            for t in tops
            if np.hypot(*t.x) <= u.max() and (not rank or -t.fun < 0.9 * self.peak)
        ]
        return (
            max(found, default=None)
            if rank
            else max([*found, size(cone_deg, np.arange(720) / 2).max()])
        )


def over_half(angle, level):
    return level(angle) + 10 * np.log10(2)


def errors_and_spreads(found, antenna, cone_deg):
    """For each figure that was given a ±: its kind, its true error and that ±."""
    exact, spreads = Exact(antenna, (found.peak_theta_deg, found.peak_phi_deg)), found.uncertainty
    yield "directivity", found.directivity_dbi - exact.directivity_dbi(), spreads["directivity_dbi"]
    apart = np.linalg.norm(exact.direction - unit_vector(found.peak_theta_deg, found.peak_phi_deg))
    yield "pointing", np.degrees(apart), spreads["peak_direction_deg"]
    for cut in found.cuts:
        level, width = exact.cut(cut.plane_deg), cut.half_power_width_deg
        left, right = (brentq(over_half, 0, side * 0.8 * width, level) for side in (-1, 1))
        yield "beamwidth", width - (right - left), cut.uncertainty["half_power_width_deg"]
        for side in (0, 1):
            if (spread := cut.uncertainty["first_sidelobes_db"][side]) is None:
                continue
            null, lobe = cut.first_nulls_deg[side], cut.first_sidelobes_deg[side]
            reach = 0.8 * abs(lobe - null) * np.array([-1, 1])
            dip = minimize_scalar(level, bounds=null + reach, options={"xatol": 1e-7})
            top = minimize_scalar(lambda t: -level(t), bounds=lobe + reach, options={"xatol": 1e-7})  # noqa: B023
            yield "first null", null - dip.x, cut.uncertainty["first_nulls_deg"][side]
            yield "first sidelobe", cut.first_sidelobes_db[side] + top.fun, spread
    if spreads.get("peak_sidelobe_db") and (lobe := exact.highest(exact.size, cone_deg, 1)):
        yield (
            "highest sidelobe",
            found.peak_sidelobe_db - 20 * np.log10(lobe / exact.peak),
            spreads["peak_sidelobe_db"],
        )
    at_peak = angles(exact.direction)
    if spreads["cross_polar_db"]:
        cross = exact.highest(lambda *at: exact.ludwig(*at, found.co_polar)[1], cone_deg)
        true = 20 * np.log10(cross / exact.ludwig(*at_peak, found.co_polar)[0])
        yield "cross-polarisation", found.cross_polar_db - true, spreads["cross_polar_db"]
    if spreads["axial_ratio_db"]:
        right, left = exact.ludwig(*at_peak, "rhc")
        true = 20 * np.log10((right + left) / (abs(right - left) + 1e-300))
        yield "axial ratio", found.axial_ratio_db - true, spreads["axial_ratio_db"]


def random_case(kind, seed):
    """An antenna, its scan, and the cone in which figures are sought."""
    rng = np.random.default_rng(seed)
    size = rng.uniform(3, 5.5) if kind == "fitted" else rng.uniform(4, 10)
    moment = [(1, 0, 0), (1, 0.1j, 0), (1, 0.8j, 0)][rng.integers(3)]
    tilt = rng.uniform(0, 20) * (rng.random() < 0.7), rng.uniform(0, 360)
    flared = horn(0.75 * size, 0.6 * size, size * rng.uniform(2, 4), tilt)
    antenna = [
        round_array(size, rng.uniform(0.2, 0.8), *tilt, moment, b=rng.uniform(0.05, 0.2)),
        Dipoles(flared.places, flared.moments[:, :1] * np.array(moment)),
        fed_dish(size, tilt, moment),
    ][seed % 3]
    distance, step = rng.uniform(2.5, 4), rng.uniform(0.4, 0.5)
    radius = size / 2 + distance * rng.uniform(1.2, 2.6)
    count = 2 * round(radius / step) + 1
    if kind == "rings":
        arm = [None, 1.2 * radius][rng.integers(2)]
        grid = pyjb.RingGrid(radius, round(1.05 * radius / step), round(K * size) + 24, arm)
    else:
        grid = pyjb.RectGrid(count, count, step, step)
    x, y, z = grid.x.ravel(), grid.y.ravel(), np.full(grid.x.size, distance)
    if kind == "fitted" and rng.random() < 0.5:
        turns = np.arange(x.size // 2) + 0.5
        spiral = radius * (turns / turns.size) ** 0.65 * np.exp(2.39996j * turns)
        x, y, z = spiral.real, spiral.imag, z[: turns.size]
    elif kind == "fitted":
        x, y, z = np.array([x, y, z]) + rng.uniform(-0.1, 0.1, (3, x.size))
    samples = antenna.samples(x, y, z, None if kind == "fitted" and rng.random() < 0.4 else size)
    fields = np.array([samples.ex, samples.ey])
    fields += db(rng.uniform(-75, -45)) * np.abs(fields).max() / 2**0.5 * noise(fields.shape, seed)
    if kind == "fitted":
        return antenna, pyjb.reconstruct(replace(samples, ex=fields[0], ey=fields[1]))
    return antenna, pyjb.Scan(
        grid, samples.frequency, distance, *fields.reshape(2, *grid.shape), antenna_size=size
    )


def judged(kind, seed):
    antenna, scan = random_case(kind, seed)
    other, standard = random_case(kind if kind != "fitted" else "rectangle", seed + 1)
    found = pyjb.metrics(scan, standard=standard, standard_gain_dbi=0)
    yield from errors_and_spreads(found, antenna, found.quality.valid_deg or 89)
    theirs = pyjb.metrics(standard)
    peaks = [
        Exact(a, (m.peak_theta_deg, m.peak_phi_deg)).peak
        for a, m in ((antenna, found), (other, theirs))
    ]
    yield "gain", found.gain_dbi - 20 * np.log10(peaks[0] / peaks[1]), found.uncertainty["gain_dbi"]


def ratios(kind, seeds):
    """By figure, each ± over its true error."""
    found = defaultdict(list)
    for seed in seeds:
        for name, error, spread in judged(kind, seed):
            found[name].append(spread / (abs(error) + 1e-300))
    return {name: np.array(each) for name, each in found.items()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", pyjb.PyjbWarning)
    for name, each in sorted(ratios(sys.argv[1], range(*map(int, sys.argv[2:]))).items()):
        covered = f"covered {np.mean(each >= 1):4.0%} of {each.size}"
        print(f"{name:20}median {np.median(each):5.1f}, {covered}")

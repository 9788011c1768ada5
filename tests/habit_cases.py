"""Seeded old programs, each with one change, for judging `explain`.

The programs are sums written out with SciPy's functions, and share no code with pyjb. Seeds below
100 were used while the search was written. `python tests/habit_cases.py 1000 1200` scores others.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.special import eval_jacobi, jv

import pyjb
from references import K, nodes, noise, unit_vector

# The last two have no habit: one is sound, and the other has lost one term of its series.
CHANGES = (
    "cos",
    "sec",
    "conj",
    "conj-scan",
    "frequency",
    "rotate",
    "arc-step",
    "ten-log",
    "",
    "bug",
)
FORMATS = [
    ("re,im", ["%14.5E"] * 2),
    ("re,im", ["%12.3E"] * 2),
    ("db,phase", ["%9.2f", "%8.1f"]),
    ("mag,phase", ["%12.4E", "%9.2f"]),
]


def series(grid, field, terms, rule, wavelength, theta_deg, phi_deg, turn, lost):
    r, angle = nodes(grid)
    inner, outer = np.r_[r[1:], 0], np.r_[1, r[:-1]]
    weights = r * ((outer - inner) / 2 if rule == "trapezoid" else r - inner)
    weights[0] *= rule != "paper"
    x, f = K * grid.radius / wavelength * np.sin(np.radians(theta_deg)) + 1e-30, 0
    for n, m in np.ndindex(terms[0] + 1, terms[1] + 1):
        order = n + 2 * m + 1
        radial = weights * r**n * eval_jacobi(m, n, 0, 1 - 2 * r**2)
        around = np.cos(n * (angle[..., None] + turn - np.radians(phi_deg)))
        coefficient = np.einsum("j,jl,jld->d", radial, field, around) / grid.arcs
        f = (
            f
            + ((n, m) != lost)
            * K
            * min(n + 1, 2)
            * 2
            * order
            * 1j**n
            * coefficient
            * jv(order, x)
            / x
        )
    return f


def draw(seed, path):
    """Writes the listing. Gives the scan, the columns, and the name of the change."""
    rng, change = np.random.default_rng(seed), CHANGES[seed % len(CHANGES)]
    radius = rng.uniform(3, 9)
    arm = radius * rng.uniform(1.2, 3) if rng.random() < 0.7 else None
    grid = pyjb.RingGrid(radius, int(rng.integers(10, 25)), int(rng.integers(21, 50)), arm)
    x, y = grid.x / radius - rng.uniform(-0.25, 0.25), grid.y / radius - rng.uniform(-0.25, 0.25)
    u, v, _ = unit_vector(rng.uniform(0, 20 / radius), rng.uniform(0, 360))
    taper = x**2 * rng.uniform(1, 4) + y**2 * rng.uniform(1, 4) + 1j * rng.uniform(-2, 2) * x * y
    field = np.exp(-taper - 1j * K * (u * grid.x + v * grid.y))
    field[:-1] += 0.02 * noise(grid.shape, seed)[:-1]

    planes = [[0], [30], [0, 90], [0, 45, 90]][rng.integers(4)]
    cut = rng.choice([0.5, 1]) * np.arange(-30, 31)
    theta, phi = (each.ravel() for each in np.meshgrid(cut, planes))
    decimals, sign = rng.choice([0, 1, 6]), rng.choice([-1, 1])
    ratio = 1 + sign * round(rng.uniform(1, 5), decimals) / 100
    rotation = sign * round(rng.uniform(2, 30 if rng.random() < 0.7 else 180), decimals)
    f = series(
        grid,
        field.conj() if change == "conj-scan" else field,
        rng.integers(3, 10, 2),
        rng.choice(["paper", "trapezoid", "paper-rim"]),
        1 / ratio if change == "frequency" else 1,
        theta,
        phi + rotation * (change == "rotate"),
        sign * K / grid.arcs * (change == "arc-step"),
        (rng.integers(3), 1) if change == "bug" else None,
    )
    f *= rng.choice([1, radius**2, 1j / K])
    cosine = np.cos(np.radians(theta))
    f = {
        "cos": f * cosine,
        "sec": f / cosine,
        "conj": f.conj(),
        "ten-log": f / np.abs(f) ** 0.5,
    }.get(change, f)
    parts = {"re": f.real, "im": f.imag, "mag": np.abs(f), "phase": np.angle(f, deg=True)}
    parts["db"] = 20 * np.log10(np.abs(f))
    columns, forms = FORMATS[rng.integers(len(FORMATS))]
    table = np.c_[theta, phi, *(parts[name] for name in columns.split(","))]
    np.savetxt(path, table, ["%8.2f", "%8.2f", *forms])
    return pyjb.Scan(grid, 299792458, ex=field), f"theta,phi,{columns}", change


def verdict(seed, path):
    scan, columns, change = draw(seed, path)
    found = pyjb.old.explain(scan, pyjb.old.read_listing(path, columns))
    if (found.fits, found.habits) == (change != "bug", () if change in ("", "bug") else (change,)):
        return "right"
    return f"{change or 'none'} taken for {found.habits}" if found.fits else f"{change} missed"


if __name__ == "__main__":
    tally, seconds = Counter(), []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(*map(int, sys.argv[1:])):
            started = time.perf_counter()
            tally[outcome := verdict(seed, Path(folder) / "old.lst")] += 1
            seconds.append(time.perf_counter() - started)
            if outcome != "right":
                print(seed, outcome, flush=True)
    print(dict(tally), f"median {np.median(seconds):.1f} s, longest {max(seconds):.1f} s")

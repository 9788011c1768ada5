"""The radial rules. Each takes profiles[..., j, n] to its nodes and their weighted values."""

import math

import numpy as np
import scipy.special

from pyjb._core.checks import Complexes, Reals
from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import NARROWEST, WIDEST, Setup, own_weights


def ring_rule(setup: Setup, profiles: Complexes) -> tuple[Reals, Complexes]:
    """A sum over the rings themselves, without a rim or a centre that has no weight."""
    weights = _ring_weights(setup)
    kept = slice(int(weights[0] == 0), weights.size - int(weights[-1] == 0))
    return setup.grid.radii[kept], weights[kept, None] * profiles[..., kept, :]


def _ring_weights(setup: Setup) -> Reals:
    grid, r = setup.grid, setup.grid.radii
    if not isinstance(setup.rule, str):
        return np.array(own_weights(setup))
    steps = -np.diff(r, prepend=1, append=0)
    if setup.rule == "trapezoid":
        return r * (steps[:-1] + steps[1:]) / 2
    if setup.rule == "simpson":
        slope = np.cos(grid.skew) / (grid.rings * np.sinc(grid.skew[0] / np.pi))
        return np.asarray(_simpson_factors(grid.rings) * r * slope)
    return np.append(steps[1] if setup.rule == "paper-rim" else 0, r[1:] * steps[2:])


def _simpson_factors(steps: int) -> Reals:
    """An odd count of steps ends with the three-eighths rule, and a single step is a trapezium."""
    if steps == 1:
        return np.full(2, 0.5)
    factors, paired = np.zeros(steps + 1), steps - 3 * (steps % 2)
    for start in range(0, paired, 2):
        factors[start : start + 3] += np.array([1, 4, 1]) / 3
    if paired < steps:
        factors[paired:] += np.array([3, 9, 9, 3]) / 8
    return factors


def accurate_rule(setup: Setup, profiles: Complexes) -> tuple[Reals, Complexes]:
    """Gauss nodes, reached by Lagrange interpolation along the arc, where rings are even."""
    grid = setup.grid
    n = np.arange(profiles.shape[-1])
    # The interpolant has no harmonic beyond L/2, and +L/2 and -L/2 share one.
    profiles = profiles * np.heaviside(grid.arcs / 2 - n, 0.5)
    # The centre is one point, so only n = 0 lives there. Beyond it, n has the parity (-1)^n.
    profiles[..., -1, 1:] = 0
    whole_arc = np.concatenate([profiles, (-1) ** n * profiles[..., -2::-1, :]], axis=-2)

    radii, weights = _gauss_rule(_gauss_count(setup))
    weighted = np.empty((*profiles.shape[:-2], radii.size, n.size), complex)
    for node, place in enumerate(_ring_coordinate(grid, radii)):
        ring = min(int(place), grid.rings - 1)
        points = min(max(2 * (ring + 1), NARROWEST), WIDEST, 2 * grid.rings + 1)
        first = max(0, ring + 1 - points // 2)
        lagrange = weights[node] * _lagrange_weights(points, place - first)
        weighted[..., node, :] = lagrange @ whole_arc[..., first : first + points, :]
    return radii, weighted


def _gauss_count(setup: Setup) -> int:
    """Nodes enough for all that the rings resolve, times the plane wave of any real direction.

    The count ignores the terms and the directions, so that every series has the same limit.
    """
    resolved = math.pi * setup.grid.rings * float(np.sinc(setup.grid.skew[0] / math.pi))
    visible = setup.ka * (1 + abs(math.sin(math.radians(setup.steer_deg[0]))))
    band = resolved + max(resolved, visible)
    return int(band / 4 + 2 * math.cbrt(band)) + 4


def _gauss_rule(count: int) -> tuple[Reals, Reals]:
    """For the integral of g(r) r dr over 0 .. 1: Legendre's rule in r², rim first."""
    x = -scipy.special.roots_legendre(count)[0]
    # SciPy's own weights lose digits as the count grows; those from P' at its roots do not.
    before, now = np.ones(count), x
    for k in range(1, count):
        before, now = now, x * now + k / (k + 1) * (x * now - before)
    slope = count * (before - x * now) / ((1 - x) * (1 + x))
    return np.sqrt((1 + x) / 2), 1 / (2 * (1 - x) * (1 + x) * slope**2)


def _lagrange_weights(points: int, place: float) -> Reals:
    """The weights of the points 0, 1, ... at `place`, in barycentric form."""
    k = np.arange(points)
    if place in k:
        return np.where(k == place, 1.0, 0.0)
    binomials = np.array([(-1) ** i * math.comb(points - 1, i) for i in range(points)])
    terms: Reals = binomials / (place - k)
    return terms / float(terms.sum())


def _ring_coordinate(grid: RingGrid, radii: Reals) -> Reals:
    """The fractional j at which r_j would be each of `radii`."""
    if grid.arm is None or grid.skew[0] == 0:
        return grid.rings * (1 - radii)
    skew = np.arcsin(np.minimum(radii * (grid.radius / grid.arm / 2), 1))
    return grid.rings * (1 - skew / float(grid.skew[0]))

"""The ring grid that best fits a cloud of positions. A few missing or stray ones do not upset it.

Rings are counted here from the centre: ring k has the skew kΔ and the radius 2ρ0 sin(kΔ).
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._core.ring_grid import RingGrid, sense


class _Rings(NamedTuple):
    """The rings that stand clear of their neighbours, without the centre."""

    arcs: int
    k: Reals
    radius: Reals
    phasor: Complexes  # the mean of exp(-i L φ), which is exp(i L k Δ)
    scatter: float  # of the samples' radii about their ring's


class _Fit(NamedTuple):
    skew_step: float  # Δ
    arc_step: float  # the probe's, 2ρ0 Δ
    misfit: float  # how far it misses a ring, on average
    turned: bool
    mirrored: bool


def fitted_grids(radii: Reals, angles: Reals) -> Iterator[RingGrid]:
    """The likeliest, and then the closest if that is another. None if there are no rings at all."""
    order = np.argsort(radii)
    radii = radii[order]
    if (rings := _clear_rings(radii, angles[order])) is None:
        return
    # The paper's own grid comes first. With few rings, a freer fit can be better by chance.
    fits = [_fit(rings, turned, mirrored) for turned in (False, True) for mirrored in (False, True)]
    closest = min(fits, key=lambda fit: fit.misfit)
    enough = (2 + 40 / rings.k.size) * closest.misfit + rings.scatter / 2 + 1e-7 * rings.radius[-1]
    for fit in dict.fromkeys([next(fit for fit in fits if fit.misfit <= enough), closest]):
        try:
            yield _build_grid(rings, fit, radii)
        except InputError:
            continue


def _build_grid(rings: _Rings, fit: _Fit, radii: Reals) -> RingGrid:
    """`radii` are in rising order."""
    skew_step, arc_step, misfit, turned, mirrored = fit
    # The rim is the last ring with its share of samples. Rings crowd there if a is near 2ρ0.
    outermost = float(radii[-(rings.arcs // 2 + 1)])
    reachable = min(radii.size, math.pi / 2 / max(skew_step, 1e-9))
    k = np.arange(rings.k[-1], max(reachable, rings.k[-1]) + 0.5)
    count = int(k[np.abs(arc_step * _chord(k, skew_step) - outermost).argmin()])
    radius = float(arc_step * _chord(np.array(float(count)), skew_step))

    # Rounding errors are shared by nodes that mirror each other, hence the wide margin.
    by_scatter = 10 * rings.scatter / math.sqrt(radii.size)
    uncertainty = max(by_scatter, min(3, 6 / math.sqrt(count)) * misfit, 2e-15 * radius)
    rim_skew = min(count * skew_step, math.pi / 2)
    grid = RingGrid(radius, count, rings.arcs, mirrored=mirrored)
    if not turned:
        return _roundest(grid, rim_skew, uncertainty)
    # The skew is less certain where the first arc's angle had to be fitted too.
    grid = _roundest(grid, rim_skew, 3 * uncertainty)
    return replace(grid, start_deg=_start_deg(rings, grid, 3 * uncertainty))


def _clear_rings(radii: Reals, angles: Reals) -> _Rings | None:
    """`radii` are in rising order."""
    gaps = np.diff(radii)
    if not (usual_gap := usual_step(gaps[: gaps.size - gaps.size // 50])):
        return None
    starts = np.flatnonzero(np.concatenate([[True], gaps > 0.35 * usual_gap]))
    counts = np.diff(starts, append=radii.size)
    # Measured from each ring's first sample, so that exact positions give an exact mean.
    beyond = radii - np.repeat(radii[starts], counts)
    mean_beyond = np.add.reduceat(beyond, starts) / counts
    spread = np.add.reduceat(beyond**2, starts) / counts - mean_beyond**2
    radius = radii[starts] + mean_beyond

    is_ring = radius > usual_gap / 2
    if not is_ring.any():
        return None
    usual_count = int(np.quantile(counts[is_ring], 0.45, method="nearest"))
    clear = is_ring & (counts > usual_count / 2) & (counts < 1.5 * usual_count)
    widest = np.flatnonzero(clear)[-1]
    arcs = _arc_count(angles[starts[widest] :][: counts[widest]])

    steps = np.diff(radius[clear], prepend=0)
    k = np.cumsum(np.maximum(1, np.rint(steps / np.median(steps[: (steps.size + 1) // 2]))))
    phasor: Complexes = np.asarray(np.add.reduceat(np.exp(-1j * arcs * angles), starts) / counts)
    scatter = math.sqrt(max(float(np.median(spread[clear])), 0))
    return _Rings(arcs, k, radius[clear], phasor[clear], scatter)


def usual_step(gaps: Reals) -> float:
    """The gap between clusters of sorted values: most of the way is covered in such steps."""
    gaps = np.sort(gaps[gaps > 0])
    covered = np.cumsum(gaps)
    return float(gaps[np.searchsorted(covered, covered[-1] / 2)]) if gaps.size else 0.0


def _arc_count(angles: Reals) -> int:
    """L, which is not the count on a ring if arcs are missing or repeated."""
    gaps = np.diff(np.sort(angles), append=angles.min() + 2 * np.pi)
    usual_gap = min(usual_step(gaps), np.quantile(gaps, 0.9) + 1e-3)
    count = int(np.count_nonzero(gaps > 0.35 * usual_gap))
    nearby = {count + more for more in range(-2, 3)} | {angles.size}
    nearby |= {round(2 * np.pi / usual_step(gaps)) + more for more in range(-1, 2)}
    candidates = sorted((n for n in nearby if n > 0), key=lambda n: (abs(n - count), -n))
    coherence = np.array([abs(np.exp(1j * n * angles).sum()) for n in candidates])
    return candidates[int(np.argmax(coherence >= 0.9 * coherence.max()))]


def _chord(k: Reals, skew_step: Reals | float) -> Reals:
    """Ring k's radius, over the probe's step along its arc."""
    return k * np.sinc(k * skew_step / np.pi)


def _weights(rings: _Rings) -> Reals:
    weights: Reals = np.abs(rings.phasor * rings.radius / rings.radius[-1]) ** 2 + 1e-300
    return weights


def _fit(rings: _Rings, turned: bool, mirrored: bool) -> _Fit:
    """A grid that is `turned` may start at any angle."""
    k, weight = rings.k, _weights(rings)
    phasor = rings.phasor.conj() if mirrored else rings.phasor

    def left_by(turn: Reals) -> Reals:
        rest = phasor * np.exp(-1j * k * turn)
        return np.angle(rest * (rest @ weight).conj()[..., None] if turned else rest)

    turns = phasor * np.concatenate([[0 if turned else 1], phasor[:-1]]).conj()
    turn = np.angle(np.sum(weight * turns * (np.diff(k, prepend=0) == 1)))
    lever = k - np.average(k, weights=weight) * turned
    turn += np.sum(weight * lever * left_by(turn)) / max(np.sum(weight * lever**2), 1e-300)

    # The angles give Δ only to within whole arcs; the radii tell how many.
    steepest = np.pi / 2 / k[-1]
    whole_arcs = np.arange(int(steepest * rings.arcs / (2 * np.pi)) + 2)
    candidates = np.clip((turn + 2 * np.pi * whole_arcs) / rings.arcs, 0, steepest)
    chords = _chord(k, candidates[:, None])
    arc_steps = chords @ rings.radius / np.sum(chords**2, axis=1)
    misfit = np.abs(arc_steps[:, None] * chords - rings.radius).sum(axis=1)
    off_angle = left_by(rings.arcs * candidates[:, None])
    misfit += np.abs(off_angle) @ rings.radius / rings.arcs
    # Of those that rounding cannot tell apart, the longest arm is the likeliest.
    best = int(np.argmax(misfit <= misfit.min() + np.sum(rings.scatter + 1e-12 * rings.radius)))
    steps = float(candidates[best]), float(arc_steps[best])
    return _Fit(*steps, float(misfit[best]) / k.size, turned, mirrored)


def _start_deg(rings: _Rings, grid: RingGrid, uncertainty: float) -> float:
    """Less than one arc from zero."""
    skew = sense(grid) * rings.k * grid.skew[0] / grid.rings
    rest = (rings.phasor * np.exp(-1j * grid.arcs * skew)) @ _weights(rings)
    start = -math.degrees(np.angle(rest)) / grid.arcs
    slack = math.degrees(uncertainty / grid.radius)
    return roundest(start if start > -slack else start + 360 / grid.arcs, slack)


def _roundest(fit: RingGrid, rim_skew: float, uncertainty: float) -> RingGrid:
    """The radius and arm with the fewest digits that move no node by more than `uncertainty`."""
    radius = roundest(fit.radius, uncertainty)
    if radius * rim_skew <= uncertainty:
        return replace(fit, radius=radius, mirrored=False)
    for arm in _roundings(radius / 2 / math.sin(rim_skew)):
        is_within_reach = 2 * arm >= radius
        if is_within_reach and radius * abs(math.asin(radius / arm / 2) - rim_skew) <= uncertainty:
            break
    return replace(fit, radius=radius, arm=arm)


def roundest(value: float, uncertainty: float) -> float:
    """The number with the fewest digits that is within `uncertainty`."""
    return next(v for v in (0.0, *_roundings(value)) if abs(v - value) <= uncertainty)


def _roundings(value: float) -> Iterator[float]:
    """From one significant digit up to the value itself."""
    return (float(f"{value:.{digits}e}") for digits in range(17))

"""The grid that best fits a cloud of positions. A few missing or stray ones do not upset it.

Rings are counted here from the centre: ring k has the skew kΔ and the radius 2ρ0 sin(kΔ).
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.grid import RingGrid


class _Rings(NamedTuple):
    """The rings that stand clear of their neighbours, without the centre."""

    arcs: int
    k: Reals
    radius: Reals
    phasor: Complexes  # the mean of exp(-i L φ), which is exp(i L k Δ)
    scatter: float  # of the samples' radii about their ring's


def fitted_grid(radii: Reals, angles: Reals) -> RingGrid | None:
    """None if the positions show no rings at all."""
    order = np.argsort(radii)
    rings = _clear_rings(radii[order], angles[order])
    if rings is None:
        return None
    skew_step, arc_step, misfit = _steps(rings)

    # The rim is the last ring with its share of samples. Rings crowd there if a is near 2ρ0.
    outermost = float(radii[order[-(rings.arcs // 2 + 1)]])
    reachable = min(radii.size, math.pi / 2 / max(skew_step, 1e-9))
    k = np.arange(rings.k[-1], max(reachable, rings.k[-1]) + 0.5)
    count = int(k[np.abs(arc_step * _chord(k, skew_step) - outermost).argmin()])
    radius = float(arc_step * _chord(np.array(float(count)), skew_step))

    # Rounding errors are shared by nodes that mirror each other, hence the wide margin.
    uncertainty = max(
        10 * rings.scatter / math.sqrt(radii.size),
        min(3, 6 / math.sqrt(count)) * misfit,
        2e-15 * radius,
    )
    rim_skew = min(count * skew_step, math.pi / 2)
    return _roundest(RingGrid(radius, count, rings.arcs), rim_skew, uncertainty)


def _clear_rings(radii: Reals, angles: Reals) -> _Rings | None:
    """`radii` are in rising order."""
    gaps = np.diff(radii)
    # Most of the way out from the centre is taken in steps from one ring to the next.
    inner_gaps = np.sort(gaps[: gaps.size - gaps.size // 50])
    if not inner_gaps.any():
        return None
    covered = np.cumsum(inner_gaps)
    usual_gap = inner_gaps[np.searchsorted(covered, covered[-1] / 2)]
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
    arcs = _arc_count(angles[starts[widest] :][: counts[widest]], usual_count)

    steps = np.diff(radius[clear], prepend=0)
    k = np.cumsum(np.maximum(1, np.rint(steps / np.median(steps[: (steps.size + 1) // 2]))))
    phasor = np.add.reduceat(np.exp(-1j * arcs * angles), starts) / counts
    scatter = math.sqrt(max(float(np.median(spread[clear])), 0))
    return _Rings(arcs, k, radius[clear], phasor[clear], scatter)


def _arc_count(angles: Reals, count: int) -> int:
    """L, which is not the count on a ring if a whole arc is missing or repeated."""
    candidates = [n for n in (count, count + 1, count - 1, count + 2, count - 2) if n > 0]
    coherence = np.array([abs(np.exp(1j * n * angles).sum()) for n in candidates])
    return candidates[int(np.argmax(coherence >= 0.9 * coherence.max()))]


def _chord(k: Reals, skew_step: Reals | float) -> Reals:
    """Ring k's radius, over the probe's step along its arc."""
    return k * np.sinc(k * skew_step / np.pi)


def _steps(rings: _Rings) -> tuple[float, float, float]:
    """Δ; the probe's step along its arc, 2ρ0 Δ; and how far they miss a ring, on average."""
    k, weight = rings.k, np.abs(rings.phasor * rings.radius / rings.radius[-1]) ** 2
    turns = rings.phasor * np.concatenate([[1], rings.phasor[:-1]]).conj()
    turn = np.angle(np.sum(weight * turns * (np.diff(k, prepend=0) == 1)))
    rest = np.angle(rings.phasor * np.exp(-1j * k * turn))
    turn += np.sum(weight * k * rest) / max(np.sum(weight * k**2), 1e-300)

    # The angles give Δ only to within whole arcs; the radii tell how many.
    steepest = np.pi / 2 / k[-1]
    whole_arcs = np.arange(int(steepest * rings.arcs / (2 * np.pi)) + 2)
    candidates = np.clip((turn + 2 * np.pi * whole_arcs) / rings.arcs, 0, steepest)
    chords = _chord(k, candidates[:, None])
    arc_steps = chords @ rings.radius / np.sum(chords**2, axis=1)
    misfit = np.abs(arc_steps[:, None] * chords - rings.radius).sum(axis=1)
    off_angle = np.angle(rings.phasor * np.exp(-1j * rings.arcs * k * candidates[:, None]))
    misfit += np.abs(off_angle) @ rings.radius / rings.arcs
    # Of those that rounding cannot tell apart, the longest arm is the likeliest.
    best = int(np.argmax(misfit <= misfit.min() + np.sum(rings.scatter + 1e-12 * rings.radius)))
    return float(candidates[best]), float(arc_steps[best]), float(misfit[best]) / k.size


def _roundest(fit: RingGrid, rim_skew: float, uncertainty: float) -> RingGrid:
    """The radius and arm with the fewest digits that move no node by more than `uncertainty`."""
    radius = next(a for a in _roundings(fit.radius) if abs(a - fit.radius) <= uncertainty)
    if radius * rim_skew <= uncertainty:
        return replace(fit, radius=radius)
    for arm in _roundings(radius / 2 / math.sin(rim_skew)):
        if (
            2 * arm >= radius
            and radius * abs(math.asin(radius / arm / 2) - rim_skew) <= uncertainty
        ):
            break
    return replace(fit, radius=radius, arm=arm)


def _roundings(value: float) -> Iterator[float]:
    """From one significant digit up to the value itself."""
    return (float(f"{value:.{digits}e}") for digits in range(17))

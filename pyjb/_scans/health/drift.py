"""Drift of the receiver's gain and phase, seen from points that were sampled more than once."""

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import Placement

# These were set with tests/health_cases.py. The least and the most drift, in nepers or radians.
_FAINTEST, _STRONGEST = np.radians(0.3), 1.5
_HIGHEST_DEGREE = 4  # Of the polynomial in time.
_SIGNIFICANT = 6  # A drift over its own uncertainty.


def find_drift(
    values: Complexes, points: Indices, times: Reals, every_time: Reals
) -> Complexes | None:
    """The gain at `every_time`, about its mean. Times run from 0 to 1.

    `values` are the repeated samples, and `points` says which of them share a place.
    """
    _, group = np.unique(points, return_inverse=True)
    counts = np.bincount(group)

    def within_groups(columns: Complexes) -> Complexes:
        sums = np.zeros((counts.size, *columns.shape[1:]), complex)
        np.add.at(sums, group, columns)
        return np.asarray(columns - (sums.T / counts).T[group])

    means = values - within_groups(values)
    if not (values.all() and means.all()):
        return None
    weights, spare = np.abs(means) / np.abs(means).max(), values.size - counts.size
    changes = within_groups(np.log(values / means)) * weights

    def fit(shapes: Reals) -> tuple[Complexes, float, float]:
        """The coefficients, the variance left, and how much the worst mixture raises that."""
        design = within_groups(shapes.astype(complex)).real * weights[:, None]
        # The normal equations are small, and do not wake BLAS's threads to spin beside the kernel.
        gram, sums = np.einsum("ij,ik", design, design), np.einsum("ij,i", design, changes)
        found, _, _, singular = np.linalg.lstsq(gram, sums)
        residual = changes - np.einsum("ij,j", design, found)
        left = float(np.sum(np.abs(residual) ** 2)) / (spare - shapes.shape[1])
        return found, left + 1e-18, 1 / float(singular.min() + 1e-200)

    def polynomials(at: Reals, degree: int) -> Reals:
        return np.asarray(np.polynomial.legendre.legvander(2 * at - 1, degree)[:, 1:], float)

    fits = [fit(polynomials(times, d)) for d in range(1, min(_HIGHEST_DEGREE, spare // 2) + 1)]
    if not fits:
        return None
    # Schwarz's criterion picks the degree.
    scores = [spare * np.log(left) + found.size * np.log(2 * spare) for found, left, _ in fits]
    found, left, raised = fits[np.argmin(scores)]
    # A change that repeats with each turn of the table is the probe's turning, and not drift.
    turns = 2 * np.pi * np.outer(times * (1 - 1 / values.size), [1, 2])
    if spare > 8 and 2 * fit(np.c_[np.cos(turns), np.sin(turns)])[1] < left:
        return None
    drift = polynomials(np.linspace(0, 1, 33), found.size) @ found
    span = np.hypot(np.ptp(drift.real), np.ptp(drift.imag))
    if not max(_FAINTEST, _SIGNIFICANT * np.sqrt(left * raised)) < span < _STRONGEST:
        return None
    return np.asarray(np.exp(np.polynomial.legendre.legval(2 * every_time - 1, [0, *found])))


def drift_by_node(values: Complexes, rows: Indices, placement: Placement) -> Complexes | None:
    """From one channel's `rows`, which are taken to be in the order of their measurement."""
    is_own = np.zeros(values.size, bool)
    is_own[rows] = True
    grid, placed, nodes = placement.among(is_own)[:3]
    centre = geometry(grid).first_shared_node()
    if nodes.size <= centre + 1:
        return None
    points, times = np.minimum(nodes, centre), np.searchsorted(rows, placed) / (rows.size - 1)
    is_repeated = (np.bincount(points)[points] > 1) & ~np.isnan(values[placed])
    if not is_repeated.any() or np.ptp(times[is_repeated]) < 0.5:
        return None
    gain = find_drift(values[placed[is_repeated]], points[is_repeated], times[is_repeated], times)
    if gain is None:
        return None
    counts, sums = np.bincount(nodes, minlength=grid.x.size), np.zeros(grid.x.size, complex)
    np.add.at(sums, nodes, gain)
    return np.where(counts, sums / np.maximum(counts, 1), 1).reshape(grid.shape)


def drift_at_centre(grid: Grid, field: Complexes) -> Complexes | None:
    """Each arc of a ring scan passes through the centre, and the arcs are taken in turn."""
    centre = field.ravel()[geometry(grid).first_shared_node() :]
    if centre.size < 4 or (centre == centre[0]).all():
        return None
    times = np.linspace(0, 1, centre.size)
    gain = find_drift(centre, np.zeros(centre.size, np.intp), times, times)
    return None if gain is None else np.broadcast_to(gain, field.shape)


def drift_deg(gain: Complexes) -> float:
    return float(np.degrees(np.ptp(np.angle(gain))))

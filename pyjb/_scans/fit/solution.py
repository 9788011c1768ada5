"""The fit itself: from samples to sources, or to the reason why there are none."""

from functools import partial
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Indices, decibels
from pyjb._core.components import magnitude
from pyjb._core.errors import CHECK_UNITS, InputError
from pyjb._core.grid import Grid
from pyjb._core.progress import Tick
from pyjb._scans.fit.cloud import Cloud, as_pairs, build_cloud
from pyjb._scans.fit.gaps import Boundary, find_boundary, find_hole
from pyjb._scans.fit.planes import match_planes
from pyjb._scans.fit.radiation import Radiation, RoughFit
from pyjb._scans.fit.sizing import CLEAN, Choice, affordable_steps, choose_sources, is_costly
from pyjb._scans.fit.solver import Descent
from pyjb._scans.passes import select_pass
from pyjb._scans.samples import (
    Pass,
    Samples,
    measured_components,
    plane_points,
    sample_fault,
    stacked_components,
)

# All these are by choice, and tests/fit_cases.py checks them together.
_FEWEST_SAMPLES = 50
_WIDEST, _DEEPEST = 5000, 200  # In wavelengths. More is most likely a wrong unit.
_NO_FIT_DB, _CUT_OFF_DB = -12, -8  # The misfit, and the level at the edge, that are refused.
_WELL_INSIDE = 0.75  # Of the scan's reach, for the sources of a noisy fit.
_LAST_STEPS = 4  # Of a costly fit, once the samples held out are put back.
# How many residuals are looked at; the least, over the peak; and the least, over those nearby.
_MOST_OUTLIERS, _FAINTEST_OUTLIER, _STANDS_OUT = 200, 10 ** (-40 / 20), 7


class Solution(NamedTuple):
    samples: Samples  # those that have a value
    cloud: Cloud
    boundary: Boundary
    fit: Descent[Radiation]
    trial_steps: int
    noise: float
    misfit: float
    too_small: float | None
    rows: Indices  # of those samples, among all that were given

    @property
    def outliers(self) -> Indices:
        """The rows of those whose residual stands far above that round them."""
        from scipy.spatial import KDTree

        size = magnitude(self.fit.residual)
        worst = np.argsort(-size, kind="stable")[:_MOST_OUTLIERS]
        worst, places = worst[size[worst] > _FAINTEST_OUTLIER], as_pairs(self.cloud.points)
        if not worst.size:
            return self.rows[:0]
        near = size[KDTree(places, balanced_tree=False).query(places[worst], _FEWEST_SAMPLES)[1]]
        stands_out = size[worst] > _STANDS_OUT * np.median(near, axis=1)
        return np.asarray(self.rows[worst[stands_out & (size[worst] >= near[:, :12].max(axis=1))]])

    @property
    def can_reach_past_rim(self) -> bool:
        """Sources as wide as the scan could make any field beyond it, from any stray signal."""
        sources = self.fit.model.sources
        room = self.boundary.reach * (1 if self.misfit < CLEAN else _WELL_INSIDE)
        return sources.band is None and abs(sources.centre) + sources.radius < room


def solve(samples: Samples, grid: Grid | None, tick: Tick) -> Solution:
    """`grid` is the one that was meant, if that is known."""
    samples = match_planes(samples, partial(solve_roughly, grid=grid, tick=tick))
    samples, rows, cloud, boundary = _prepare(samples, grid)
    trial, too_small = _choose(samples, cloud, tick)
    most = affordable_steps(trial.model)
    trial.run(most // 4)
    if not (misfit_db := decibels(trial.misfit)) < _NO_FIT_DB:
        cause = f"some that were held out are missed by {misfit_db:.0f} dB"
        remedy = "Check the frequency, the units and the sign of the phase"
        raise sample_fault(samples, f"no radiated field fits these samples: {cause}. {remedy}")
    # While the samples held out still gain, the fit is not yet following noise.
    is_gaining = not trial.has_settled and trial.best_count > 0.8 * trial.descent.count
    steps = min(4 * trial.best_count, most) if is_gaining else trial.best_count
    radiation, trial_steps = trial.model, trial.descent.count
    noise, misfit = trial.noise, trial.misfit
    if is_gaining and is_costly(radiation):
        fit = trial.descent.reweigh(cloud.areas).run(trial_steps + _LAST_STEPS)
    else:
        del trial
        fit = Descent(radiation, cloud.values, cloud.areas, tick).run(steps)
    fit.residual[cloud.areas == 0] = 0  # a channel that a row lacks has no residual
    steps = min(steps, trial_steps)
    return Solution(samples, cloud, boundary, fit, steps, noise, misfit, too_small, rows)


def solve_roughly(samples: Samples, grid: Grid | None, tick: Tick) -> RoughFit:
    """With no more steps than it takes to choose the sources."""
    samples, _, cloud, _ = _prepare(samples, grid)
    trial = _choose(samples, cloud, tick).trial
    return RoughFit(
        trial.model.sources, cloud.peak * trial.descent.strengths, cloud.peak * trial.noise
    )


def _prepare(samples: Samples, grid: Grid | None) -> tuple[Samples, Indices, Cloud, Boundary]:
    """Those that have a value, and their rows."""
    given, rows = samples, _rows_with_values(samples)
    if rows.size < samples.x.size:
        part = Pass(rows, tuple(measured_components(samples)), samples.source, None)
        samples = select_pass(samples, part)
    _require_an_area(samples)
    cloud = build_cloud(samples, grid)
    boundary = find_boundary(cloud)
    _require_no_gap(given, rows, cloud, boundary if grid is None else None)
    return samples, rows, cloud, boundary


def _choose(samples: Samples, cloud: Cloud, tick: Tick) -> Choice:
    size = samples.antenna_size and samples.antenna_size / samples.wavelength
    try:
        return choose_sources(cloud, size, tick)
    except InputError as error:
        raise sample_fault(samples, f"{error}: {CHECK_UNITS}") from None


def _rows_with_values(samples: Samples) -> Indices:
    is_known = ~np.isnan(stacked_components(samples))
    if (count := int(is_known.sum(axis=1).min())) < _FEWEST_SAMPLES:
        raise sample_fault(samples, f"a fit needs {_FEWEST_SAMPLES} samples or more, not {count}")
    return np.flatnonzero(is_known.any(axis=0))


def _require_an_area(samples: Samples) -> None:
    if not any(np.nan_to_num(each).any() for each in measured_components(samples).values()):
        raise sample_fault(samples, "the field is zero throughout, so there is nothing to fit")
    wavelength = samples.wavelength
    radius, depth = np.abs(plane_points(samples)).max(), np.ptp(samples.z)
    if not (radius < _WIDEST * wavelength and depth < _DEEPEST * wavelength):
        cause = "the samples span too many wavelengths for a fit"
        raise sample_fault(samples, f"{cause}: {CHECK_UNITS}")
    narrowest = np.sqrt(max(np.linalg.eigvalsh(np.cov(samples.x, samples.y))[0], 0))
    if narrowest < 0.25 * wavelength:
        cause = "a fit needs samples over an area, a wavelength or more each way"
        raise sample_fault(samples, cause)


def _require_no_gap(
    samples: Samples, rows: Indices, cloud: Cloud, boundary: Boundary | None
) -> None:
    """`rows` are those of the samples that the cloud has."""
    if hole := find_hole(cloud):
        centre = hole.centre * samples.wavelength
        where = f"about ({centre.real:z.4g}, {centre.imag:z.4g}) m"
        cause = f"beside this sample is a hole {2 * hole.radius:.1f} wavelengths wide, {where}"
        cause += f", where the field reaches {hole.level_db:z.0f} dB"
        raise sample_fault(samples, f"{cause}; the other samples cannot fill it", rows[hole.beside])
    if boundary is not None and boundary.edge_db > _CUT_OFF_DB:
        cause = f"the samples end here, where the field is still {boundary.edge_db:z.0f} dB"
        row = rows[boundary.strongest]
        raise sample_fault(samples, f"{cause}: the scan seems to be cut short", row)

"""Which sources to fit. Too small a disc is ruinous, so the samples held out have the last word."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyjb._core.errors import InputError
from pyjb._core.progress import Tick
from pyjb._scans.fit.cloud import Cloud, resolved_band
from pyjb._scans.fit.radiation import Radiation
from pyjb._scans.fit.solver import Trial
from pyjb._scans.fit.sources import BAND_WIDTH, Sources

# Those with no derivation here are by choice, and tests/fit_cases.py checks them together. In
# wavelengths: the room round the antenna.
MARGIN = 0.5
_WIDER = 1.3  # Each disc that is tried, over the last.
CLEAN = 10 ** (-55 / 20)  # A misfit that needs no wider disc.
# A large fit gets too few steps to become clean. What it leaves is still counted as error.
_PROMISING = 10 ** (-35 / 20)
_AS_GOOD = 1.03  # Misfits within this ratio count as equal.
# The widest disc also soaks up reflections from the room, which the antenna did not radiate.
_NEARLY_AS_GOOD = 1.3
# Nearer than this, the sources' own grain would show in their field.
_NEAREST = 1.0
# Between these steps either model may be the better.
SURELY_FINE, _SURELY_COARSE = 0.56, 1.5
# Work is counted in values transformed. It is a constant, so that the result is too.
_WORK, _FEWEST_STEPS, _MOST_STEPS = 4e7, 24, 800
_TRIAL_STEPS = 40  # For each disc that is tried.


class Choice(NamedTuple):
    trial: Trial[Radiation]
    too_small: float | None = None  # the misfit of a stated size that had to be widened


def affordable_steps(radiation: Radiation) -> int:
    return int(np.clip(_WORK / radiation.size, _FEWEST_STEPS, _MOST_STEPS))


def is_costly(radiation: Radiation) -> bool:
    return affordable_steps(radiation) < 2 * _FEWEST_STEPS


def choose_sources(cloud: Cloud, size: float | None, tick: Tick) -> Choice:
    """`size` is the antenna's stated diameter."""
    if max(cloud.steps) < SURELY_FINE:
        return _Search(cloud, tick).for_all_waves(size)
    coarse = Choice(_Search(cloud, tick).for_resolved_waves())
    # Far from a small antenna, wide steps are still fine enough.
    has_enough = size is not None and cloud.z.size > math.pi * size**2
    if max(cloud.steps) < _SURELY_COARSE or has_enough:
        with suppress(InputError):
            fine = _Search(cloud, tick).for_all_waves(size)
            if fine.trial.misfit < _AS_GOOD * coarse.trial.misfit:
                return fine
    return coarse


class _Search:
    def __init__(self, cloud: Cloud, tick: Tick) -> None:
        self._cloud, self._tick, self._steps = cloud, tick, 0
        nearest = float(cloud.z.min())
        self._is_in_front = nearest >= _NEAREST
        self._z = 0.0 if self._is_in_front else nearest - 2 * _NEAREST
        self._height = nearest - self._z
        # Images of the sources' spectrum must have died away, to -80 dB, at the samples.
        self._step = 0.5 / max(BAND_WIDTH, math.hypot(1, 1.47 / self._height))

    def for_resolved_waves(self) -> Trial[Radiation]:
        cloud, band = self._cloud, resolved_band(self._cloud)
        step = 0.5 / (BAND_WIDTH * max(band.u, band.v))
        return self._try(Sources(cloud.middle, cloud.radius + 4 * step, cloud.z.min(), step, band))

    def for_all_waves(self, size: float | None) -> Choice:
        cloud = self._cloud
        widest = cloud.radius + min(0.5 * self._height, cloud.radius) + 1
        if not self._is_in_front:
            return Choice(self._disc(cloud.middle, widest))
        stated = None if size is None else self._disc(0j, size / 2 + MARGIN)
        if stated and stated.misfit < (_PROMISING if is_costly(stated.model) else CLEAN):
            return Choice(stated)
        widest = max(widest, abs(cloud.middle) + _WIDER * (size or 0) / 2 + MARGIN)
        wide = self._disc(cloud.middle, widest)
        best = stated or self._disc(*_bright_disc(wide))
        centre, radius = best.model.sources[:2]
        while (radius := _WIDER * radius) < widest:
            wider = self._disc(centre, radius)
            if _AS_GOOD * wider.misfit < best.misfit:
                best = wider
            elif best.misfit < _NEARLY_AS_GOOD * wide.misfit:
                break
        best = best if best.misfit < _NEARLY_AS_GOOD * wide.misfit else wide
        # A little is always gained by leaving room for the probe and the antenna's mount.
        is_too_small = stated is not None and stated.misfit > 1.4 * best.misfit
        return Choice(best, stated.misfit if stated and is_too_small else None)

    def _disc(self, centre: complex, radius: float) -> Trial[Radiation]:
        return self._try(Sources(centre, radius, self._z, self._step))

    def _try(self, sources: Sources) -> Trial[Radiation]:
        """Each gets as many steps as the first, so that they can be compared."""
        radiation = Radiation(sources, self._cloud.points, self._cloud.z)
        self._steps = self._steps or min(affordable_steps(radiation) // 2, _TRIAL_STEPS)
        return Trial(radiation, self._cloud, self._tick).run(self._steps)


def _bright_disc(wide: Trial[Radiation]) -> tuple[complex, float]:
    """Round the sources that stand out."""
    from scipy.ndimage import gaussian_filter

    sources = wide.model.sources
    power = gaussian_filter(np.sum(np.abs(wide.descent.strengths) ** 2, axis=(0, 1)), 1)
    bright = sources.offsets[power >= 0.03 * power.max()]
    x, y = bright.real, bright.imag
    centre = complex(x.min() + x.max(), y.min() + y.max()) / 2
    return sources.centre + centre, float(np.abs(bright - centre).max()) + 2 * MARGIN

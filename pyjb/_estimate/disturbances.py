"""The forms that an error can take. Each gives its size in a pattern, and its effect on figures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.directions import from_sines, to_sines
from pyjb._estimate.evidence import Evidence
from pyjb._grids.geometry import geometry
from pyjb._grids.spectrum import Spectrum

# Enough for the slope of an error, which is found from the difference of two directions.
_TOL = 1e-3
# By choice: the ripples that are tried, by how far their ghosts lie from a lobe, in beamwidths.
_GHOST_OFFSETS = np.outer(
    [0.12, 0.25, 0.4, 0.6, 1, 1.5], np.exp(0.25j * np.pi * np.arange(4))
).ravel()
_HORIZON_TAPER = 0.1  # In direction cosines. A sudden end would look like a steep error.
MIDDLES_DEG = np.linspace(
    0.5, 89.5, 90, dtype=np.float64
)  # Of the bands of θ in which power is summed.
BAND_SOLID_ANGLES = 2 * np.pi * np.sin(np.radians(MIDDLES_DEG)) * math.radians(1)


@dataclass(frozen=True)
class Gauge:
    """How some figures move with a small error.

    Each moves by the real part of the sum of `weights` times the error of f at `sines`, and by
    `by_power` times the relative error of the total power.
    """

    spectrum: Spectrum
    sines: Complexes  # [figure, point]; a figure's first point is the one that it is about
    weights: Complexes  # [component, figure, point]
    by_power: Reals
    peak: complex
    beamwidth: float  # in radians
    # In each band of θ, as shares of the total power: the pattern's, and that of an f of 1.
    power: Reals
    unit_power: Reals

    def reading(self, f: Complexes) -> Complexes:
        return np.asarray(np.einsum("cfp,c...fp->...f", self.weights, f))

    @cached_property
    def f(self) -> Complexes:
        return self.spectrum.at(*from_sines(self.sines))

    @cached_property
    def areas(self) -> Reals:
        return geometry(self.spectrum.grid).node_areas()

    def overlap(self, first: Complexes, second: Complexes) -> complex:
        """Of two fields on the grid, over the power of the scan's own."""
        return complex(np.sum(self.areas * first.conj() * second) / self._field_power)

    @cached_property
    def _field_power(self) -> float:
        return float(np.sum(self.areas * np.abs(self.spectrum.fields) ** 2))

    @cached_property
    def ghosts(self) -> tuple[Complexes, Complexes]:
        """Whence ripples bring waves to each point, as [side, ripple, figure, point]; and f."""
        offsets = np.empty((_GHOST_OFFSETS.size + 1, len(self.sines), 1), complex)
        offsets[:-1], offsets[-1] = (
            self.beamwidth * _GHOST_OFFSETS[:, None, None],
            self.peak - self.sines[:, :1],
        )
        sources = self.sines + np.array([offsets, -offsets])
        taper = np.clip((1 - np.abs(sources)) / _HORIZON_TAPER, 0, 1)
        sources /= np.maximum(np.abs(sources), 1)
        return sources, taper * self.spectrum.at(*from_sines(sources))


class Shape(NamedTuple):
    """An error of the near field that is known but for its phase, or is the worst of a few."""

    fields: Sequence[Complexes]
    is_phase_known: bool = False
    counts_power: bool = True

    def sizes(self, evidence: Evidence) -> Reals:
        return np.asarray(np.max([evidence.effect_of(each) for each in self.fields], axis=0))

    def effects(self, gauge: Gauge) -> Reals:
        moves, rough = [], gauge.spectrum.converged(_TOL)
        for each in self.fields:
            move = gauge.reading(rough._replace(fields=each).at(*from_sines(gauge.sines)))
            if self.counts_power:
                move += 2 * gauge.by_power * gauge.overlap(rough.fields, each)
            moves.append(np.abs(move.real if self.is_phase_known else move))
        return np.asarray(np.max(moves, axis=0))


class Speckle(NamedTuple):
    """An error of f with a known level at each θ, from random sources within a radius in metres."""

    level: Callable[[Reals], Reals | float]
    radius: float

    def sizes(self, evidence: Evidence) -> Reals:
        return np.asarray(self.level(np.abs(evidence.theta_deg)) * evidence.worst_gain)

    def effects(self, gauge: Gauge) -> Reals:
        ka = 2 * np.pi * self.radius / gauge.spectrum.wavelength
        apart = np.abs(gauge.sines[:, None] - gauge.sines[..., None])
        weights = gauge.weights * self.level(from_sines(gauge.sines)[0])
        alike = np.exp(-((ka * apart) ** 2) / 8)
        variance = np.einsum("cfp,fpq,cfq->f", weights, alike, weights.conj()).real
        # It adds its own power, and beats with the pattern in patches of solid angle 4π / ka².
        own = np.minimum(np.square(self.level(MIDDLES_DEG)) * gauge.unit_power, gauge.power)
        beats = 2 * math.sqrt(
            np.sum(gauge.power * own / BAND_SOLID_ANGLES) * 4 * np.pi / max(ka, 2) ** 2
        )
        return np.asarray(
            np.hypot(np.sqrt(np.abs(variance)), gauge.by_power * (own.sum() / 2 + beats))
        )


class Ripple(NamedTuple):
    """An error of phase across the scan, as the worst sinusoid, which puts ghosts beside a lobe."""

    radians: Callable[[Complexes], Reals]  # its height, for a wave from each direction

    def sizes(self, evidence: Evidence) -> Reals:
        sines, f = evidence.whole_pattern
        ghosts = f * self.radians(sines) / 2
        here = to_sines(evidence.theta_deg, evidence.phi_deg)
        strongest = np.multiply.outer(ghosts[:, magnitude(ghosts).argmax()], np.ones(here.shape))
        return np.asarray(
            evidence.sizes(strongest) + np.abs(self.radians(here)) / 2 * evidence.pattern
        )

    def effects(self, gauge: Gauge) -> Reals:
        sources, f = gauge.ghosts
        ahead, behind = gauge.reading(0.5j * self.radians(sources) * f)
        # The power of the ghosts is lost from the lobes.
        loss = gauge.reading(self.radians(gauge.sines) ** 2 / 4 * gauge.f).real
        return np.asarray(np.abs(ahead + behind.conj()).max(axis=0) + np.abs(loss))


class Factor(NamedTuple):
    """An error of the pattern's level, as a share of it at each θ."""

    share: Callable[[Reals], Reals]

    def sizes(self, evidence: Evidence) -> Reals:
        return np.asarray(self.share(np.abs(evidence.theta_deg)) * evidence.pattern)

    def effects(self, gauge: Gauge) -> Reals:
        move = gauge.reading(self.share(from_sines(gauge.sines)[0]) * gauge.f).real
        return np.asarray(
            np.abs(move + 2 * gauge.by_power * np.sum(self.share(MIDDLES_DEG) * gauge.power))
        )


class LostPower(NamedTuple):
    """An error of the total power alone, as a share of it."""

    share: float

    def effects(self, gauge: Gauge) -> Reals:
        return np.asarray(np.abs(gauge.by_power) * self.share)


InPattern = Shape | Speckle | Ripple | Factor
Disturbance = InPattern | LostPower

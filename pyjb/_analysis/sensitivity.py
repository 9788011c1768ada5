"""How each figure of merit moves with a small error of the field. Angles are in radians."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyjb._analysis.beam_cuts import along_circle
from pyjb._analysis.survey import Survey
from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.polarisation import Reference, co_and_cross_polar
from pyjb._estimate.disturbances import BAND_SOLID_ANGLES, MIDDLES_DEG, Gauge
from pyjb._patterns.radiator import Radiator

_FINE_STEP = 0.25  # Over ka: small beside the finest ripple that an error can have.
_WIDE_STEP = 0.12  # Of the beamwidth: a lobe's own shape is found across any such ripple.


@dataclass(frozen=True)
class Change:
    """The real part of the sum of `weights` times the errors of the far field at `sines`."""

    sines: Complexes
    weights: Complexes  # [E_θ or E_φ, point]
    by_power: float = 0.0  # times the relative error of the total power

    def __add__(self, other: "Change") -> "Change":
        sines, weights = np.r_[self.sines, other.sines], np.c_[self.weights, other.weights]
        return Change(sines, weights, self.by_power + other.by_power)

    def __mul__(self, factor: complex) -> "Change":
        return Change(self.sines, self.weights * factor, self.by_power * factor.real)

    def __sub__(self, other: "Change") -> "Change":
        return self + other * -1


class Stencil(NamedTuple):
    """Five points on a great circle: the middle, a fine step each way, and a wide one."""

    sines: Complexes
    field: Complexes  # [E_θ or E_φ, point], over the peak's
    fine: float
    wide: float

    @property
    def levels(self) -> Reals:
        return magnitude(self.field) ** 2

    @property
    def slope(self) -> float:
        return float(self.levels[4] - self.levels[3]) / (2 * self.wide) or 1e-300

    @property
    def curvature(self) -> float:
        return float(self.levels[3:].sum() - 2 * self.levels[0]) / self.wide**2 or 1e-300

    def of_power(self, point: int = 0) -> Change:
        return Change(self.sines[[point]], 2 * self.field[:, [point]].conj())

    def of_slope(self) -> Change:
        return (self.of_power(2) - self.of_power(1)) * (0.5 / self.fine)

    def of_size(self) -> Change:
        return self.of_power() * (0.5 / math.sqrt(self.levels[0] or 1))

    def of_place(self) -> Change:
        """Of the top or the dip that lies at the middle."""
        return self.of_slope() * (-1 / self.curvature)

    def part(self, x: complex, y: complex, is_cross: bool = False) -> tuple[complex, Change]:
        """The co-polar or cross-polar field at the middle, for a polarisation in Ludwig-3."""
        units, phi = np.eye(2, dtype=complex), from_sines(self.sines[:1])[1]
        weights = co_and_cross_polar(units[0], units[1], phi, Reference("", x, y))[is_cross]
        return complex(weights @ self.field[:, 0]), Change(self.sines[:1], weights[:, None])

    def of_part(self, x: complex, y: complex, is_cross: bool = False) -> tuple[float, Change]:
        """The size of that part, and its change."""
        value, change = self.part(x, y, is_cross)
        return abs(value), change * (value.conjugate() / abs(value) if value else 1)


class Spot(NamedTuple):
    """Where a stencil is wanted: at an angle along the great circle that leaves a place."""

    place: complex
    plane_deg: float = 0.0
    turn_deg: float = 0.0


def trace_stencils(
    survey: Survey, spots: Mapping[Hashable, Spot], beamwidth: float
) -> dict[Hashable, Stencil]:
    """In one call, since many directions cost little more than a few."""
    fine = min(_FINE_STEP / survey.mesh.ka, 0.02)
    wide = max(_WIDE_STEP * beamwidth, fine)
    steps = np.array([0, -fine, fine, -wide, wide])
    sines = np.array(
        [
            along_circle(p.place, p.plane_deg, math.radians(p.turn_deg) + steps)
            for p in spots.values()
        ]
    )
    fields = np.array(survey.source.field(*from_sines(sines))) / math.sqrt(survey.peak_power)
    return {
        key: Stencil(sines[index], fields[:, index], fine, wide) for index, key in enumerate(spots)
    }


def build_gauge(
    radiator: Radiator, survey: Survey, changes: Sequence[Change], beamwidth: float
) -> Gauge:
    """It turns changes with the far field into changes with f."""
    most = max(each.sines.size for each in changes)
    sines = np.array([np.resize(each.sines, most) for each in changes])
    weights = np.array([np.pad(c.weights, [(0, 0), (0, most - c.sines.size)]) for c in changes])
    gains = _gains(radiator, *from_sines(sines)) / math.sqrt(survey.peak_power)
    power = np.zeros(MIDDLES_DEG.size)
    for patch, level in zip(survey.patches, survey.levels, strict=True):
        shares = patch.weights * level / survey.total
        shares = shares.sum(axis=1) if patch.theta_deg.shape[1] == 1 else shares
        power += np.histogram(patch.theta_deg.ravel(), power.size, (0, 90), weights=shares.ravel())[
            0
        ]
    headings = np.c_[0:360:15.0]
    unit = np.sum(np.abs(_gains(radiator, MIDDLES_DEG, headings)) ** 2, axis=(0, 1))
    unit = np.mean(unit * survey.mesh.region.holds(to_sines(MIDDLES_DEG, headings)), axis=0)
    return Gauge(
        radiator.spectrum,
        sines,
        np.einsum("fep,cefp->cfp", weights, gains),
        np.array([each.by_power for each in changes]),
        survey.peak,
        beamwidth,
        power,
        unit * BAND_SOLID_ANGLES / survey.total,
    )


def _gains(radiator: Radiator, theta_deg: Reals, phi_deg: Reals) -> Complexes:
    """The far field of an f of 1, as [component of f, E_θ or E_φ, ...]."""
    ones = np.ones(np.broadcast_shapes(theta_deg.shape, phi_deg.shape), complex)
    units = (np.multiply.outer(each, ones) for each in np.eye(len(radiator.spectrum.fields)))
    return np.array([radiator.from_f(each, theta_deg, phi_deg)[:2] for each in units])

"""Beams with a null in their middle: difference patterns and vortices. Places are u + iv."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyjb._analysis.survey import Survey
from pyjb._core.checks import Complexes, Mask, Reals, decibels
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.frozen import brief
from pyjb._core.lobes import climb

# By choice, as shares of the peak's power: the main beam, a twin lobe, a null, and its steep side.
_MAIN, _TWIN, _NULL, _STEEP = 0.2, 0.25, 0.05, 0.05
_MAIN_LOBES_REACH = 1.45  # By choice: from the null to the end of its lobes, over that to the peak.


@dataclass(frozen=True, repr=False)
class BeamNull:
    """The null of a difference pattern or of a vortex beam.

    Attributes
    ----------
    kind : {"difference", "vortex"}
    theta_deg, phi_deg : float
        Its direction. That of a difference pattern is on the line between the two lobes.
    depth_db : float
        The level there, relative to the peak.
    slope_per_deg : float
        How fast the field rises out of it, as a share of the peak field in a degree.
    balance_db : float
        The weaker lobe, or the weakest part of a vortex's ring, relative to the peak.
    """

    kind: str
    theta_deg: float
    phi_deg: float
    depth_db: float
    slope_per_deg: float
    balance_db: float

    def __repr__(self) -> str:
        at = f"theta {self.theta_deg:.3f}, phi {self.phi_deg:.3f} degrees"
        return brief(self, self.kind, f"{self.depth_db:.1f} dB at {at}")


def in_main_lobes(null: BeamNull | None, peak: complex, places: Complexes) -> Mask:
    """Whether each is as near the null as the twin lobe or the ring is."""
    if null is None:
        return np.zeros(places.shape, bool)
    centre = complex(to_sines(null.theta_deg, null.phi_deg))
    return np.asarray(np.abs(places - centre) <= _MAIN_LOBES_REACH * abs(peak - centre))


def find_null(survey: Survey) -> BeamNull | None:
    peak, holds = survey.peak, survey.source.holds

    def level(places: NDArray[np.complexfloating]) -> Reals:
        return survey.source.power(*from_sines(places.astype(complex))) / survey.peak_power

    if abs((middle := _middle_of_beam(survey)) - peak) < 0.3 * survey.mesh.step:
        return None
    line = peak + (middle - peak) * np.linspace(0, 4, 129)
    along = level(line) * holds(line)
    turns = np.flatnonzero(np.diff(np.sign(np.diff(along[2:])))) + 3
    if turns.size < 2:
        return None
    dip, top = turns[:2]
    if along[dip] > _NULL or along[top] < _TWIN:
        return None

    centre, radius = complex(line[dip]), abs(line[dip] - peak)
    rays = np.exp(2j * np.pi * np.arange(24) / 24)[:, None] * np.linspace(0.6, 1.4, 41)
    ring = level(centre + radius * rays).max(axis=1)
    if is_vortex := ring.min() >= _TWIN:
        lowest = climb(lambda t, p: -survey.source.power(t, p), line[[dip]], radius / 4, holds)
        centre, weakest = complex(lowest.places[0]), float(ring.min())
    elif along[round(0.75 * dip)] < along[dip] + _STEEP:
        return None
    else:
        twin = climb(survey.source.power, line[[top]], radius / 4, holds)
        line, weakest = np.linspace(peak, twin.places[0], 33), twin.levels[0] / survey.peak_power
        for _ in range(4):
            least = int(np.clip(level(line.astype(complex)).argmin(), 1, 31))
            centre, line = complex(line[least]), np.linspace(line[least - 1], line[least + 1], 33)

    near = centre + (peak - centre) * np.array([0, -0.01, 0.01])
    depth, *sides = level(near)
    upward = np.sqrt(np.maximum(1 - np.abs(near) ** 2, 0))
    step_deg = math.degrees(math.hypot(abs(near[2] - near[1]), upward[2] - upward[1])) / 2
    theta, phi = from_sines(np.array(0j if abs(centre) < 1e-5 * radius else centre))
    kind, phi_deg = "vortex" if is_vortex else "difference", round(float(phi), 4) % 360
    slope = math.sqrt(max(sum(sides) / 2 - depth, 0)) / step_deg
    depth_db, balance_db = decibels(math.sqrt(depth)), decibels(math.sqrt(min(weakest, 1)))
    return BeamNull(kind, float(theta), phi_deg, depth_db, slope, balance_db)


def _middle_of_beam(survey: Survey) -> complex:
    """Of the directions in which it is strong, whatever their level."""
    moment, area = 0j, 0.0
    for patch, level in zip(survey.patches, survey.levels, strict=True):
        strong = np.divmod(np.flatnonzero(level >= _MAIN * survey.peak_power), level.shape[1])
        weights = np.broadcast_to(patch.weights, level.shape)[strong]
        moment, area = moment + np.sum(weights * patch.sines(*strong)), area + weights.sum()
    return moment / area if area else survey.peak

"""One look at a whole far field, from which every figure of merit starts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.components import magnitude
from pyjb._core.errors import InputError
from pyjb._core.hemisphere import Hemisphere, Patch, cover, total_power
from pyjb._core.lobes import Lobes, Within, find_crests, find_peak
from pyjb._patterns.radiator import Radiator
from pyjb._patterns.reliable_region import widest_angle


class FarField(NamedTuple):
    """A scan's or a pattern's, in front."""

    field: Callable[[Reals, Reals], tuple[Complexes, Complexes]]  # rE_θ and rE_φ, at θ and φ
    mesh: Hemisphere
    holds: Within  # whether it is known at all, at each u + iv
    is_reliable: Within

    def power(self, theta_deg: Reals, phi_deg: Reals) -> Reals:
        return magnitude(self.field(theta_deg, phi_deg)) ** 2


@dataclass(frozen=True)
class Survey:
    source: FarField
    patches: list[Patch]
    fields: list[tuple[Complexes, Complexes]]  # on each patch
    levels: list[Reals]
    crests: Lobes
    total: float  # the integral of the power over solid angle
    peak: complex  # u + iv
    peak_power: float

    @property
    def mesh(self) -> Hemisphere:
        return self.source.mesh


def far_field_of(radiator: Radiator) -> FarField:
    mesh, widest = radiator.mesh, widest_angle(radiator.scan)

    def is_reliable(sines: Complexes) -> Mask:
        is_valid = (np.abs(sines) <= math.sin(math.radians(widest))) & (widest > 0)
        return np.asarray(is_valid & mesh.region.holds(sines))

    return FarField(radiator.field, mesh, mesh.region.holds, is_reliable)


def survey_pattern(source: FarField, patches: list[Patch] | None = None) -> Survey:
    """`patches` take the place of the usual ones, where some of those are not held."""
    patches = patches or cover(source.mesh)
    fields = [source.field(*patch[:2]) for patch in patches]
    levels = [np.abs(a) ** 2 + np.abs(b) ** 2 for a, b in fields]
    if not 0 < (total := total_power(patches, levels)) < math.inf:
        raise InputError("it radiates no power, so it has no figures of merit")
    crests = find_crests(patches, levels)
    peak = find_peak(source.power, crests, source.mesh, source.holds)
    return Survey(source, patches, fields, levels, crests, total, *peak)

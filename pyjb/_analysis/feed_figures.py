"""A feed's phase centre, and its efficiencies at the focus of a paraboloid."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyjb._analysis.survey import Survey
from pyjb._core import checks
from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.components import magnitude
from pyjb._core.directions import frame_about, from_sines, from_vectors, to_sines, unit_vectors
from pyjb._core.errors import InputError, option
from pyjb._core.polarisation import Reference, co_and_cross_polar

_RINGS, _HEADINGS = 32, 48  # Of the sums over a cone, for a pattern with a few lobes in it.
_WIDENING = (
    1.6  # By choice: slow enough that the phase of each new ring is foreseen within a radian.
)
_LAST_ROUNDS = 8
# By choice: the main beam is fitted to about -10 dB, in half-power widths, and at most to this
# angle.
_MAIN_BEAM, _WIDEST_DEG = 0.9, 60
EFFICIENCIES = ("aperture", "spillover", "taper", "phase", "polarisation")


class Cone(NamedTuple):
    half_deg: float
    theta_deg: float = 0.0
    phi_deg: float = 0.0

    def directions(self, angles: Reals, headings: int) -> Reals:
        """Unit vectors as [angle from its axis in radians, heading, axis]."""
        local = np.broadcast_arrays(
            np.degrees(angles)[:, None], np.arange(headings) * 360 / headings
        )
        return np.asarray(unit_vectors(*local) @ frame_about(self.theta_deg, self.phi_deg))


def check_cone(value: object) -> Cone | None:
    if value is None:
        return None
    angles = checks.real_array("cone_deg", value).ravel()  # type: ignore[arg-type]
    if angles.size not in (1, 3) or not 0 < angles[0] <= 90 or not np.isfinite(angles).all():
        raise InputError(
            f"{option('cone_deg')} must be a half-angle up to 90 degrees; or that, theta and phi"
        )
    return Cone(*angles.tolist())


def main_beam(peak: complex, beamwidth: float) -> Cone:
    theta, phi = map(float, from_sines(np.array(peak)))
    return Cone(min(_MAIN_BEAM * math.degrees(beamwidth), _WIDEST_DEG, 90 - theta), theta, phi)


class InCone(NamedTuple):
    """The pattern on a mesh for sums over a cone, as [ring, heading]; and on smaller rings."""

    angles: Reals
    steps: Reals  # dθ dφ, which is zero for the smaller rings
    vectors: Reals
    co: Complexes
    power: Reals
    is_held: Mask
    is_reliable: Mask


def sample_cone(survey: Survey, cone: Cone, reference: Reference) -> InCone:
    half, ka = math.radians(cone.half_deg), survey.mesh.ka
    lobes = min(math.ceil(ka * half / 2), 10 * _RINGS)
    nodes, weights = np.polynomial.legendre.leggauss(_RINGS + lobes)
    small = half * _WIDENING ** -np.arange(1, max(math.log(4 * ka * half, _WIDENING), 8))
    angles, headings = np.r_[0, small, half * (nodes + 1) / 2], _HEADINGS + 2 * lobes
    steps = np.r_[0, 0 * small, weights * half * np.pi / headings][:, None]
    vectors = cone.directions(angles, headings)
    theta, phi = from_vectors(vectors)
    sines, is_in_front = to_sines(theta, phi), theta <= 90
    field = survey.source.field(np.minimum(theta, 90), phi)
    co, power = co_and_cross_polar(*field, phi, reference)[0], magnitude(field) ** 2
    marks = survey.source.holds(sines) & is_in_front, survey.source.is_reliable(sines)
    return InCone(angles[:, None], steps, vectors, co, power, *marks)


def fit_phase_centre(mesh: InCone) -> Reals:
    """k times the place about which the co-polar field adds up best.

    The rings are taken in from the axis outwards, so that no phase need be unwrapped.
    """
    basis = np.concatenate(
        [mesh.vectors - mesh.vectors[0, 0], np.ones((*mesh.co.shape, 1))], axis=-1
    )
    found, sizes = np.r_[0, 0, 0, np.angle(mesh.co[0, 0])], np.abs(mesh.co) * mesh.is_held

    def improved(weights: Reals, miss: Callable[[Reals], Reals]) -> Reals:
        roots = np.sqrt(weights)[is_used := weights > 0]
        left = np.angle(mesh.co[is_used] * np.exp(-1j * basis[is_used] @ found))
        return np.asarray(
            found + np.linalg.lstsq(basis[is_used] * roots[:, None], miss(left) * roots)[0]
        )

    is_small = mesh.steps == 0
    for reach in np.sort(mesh.angles[is_small])[2:]:
        found = improved(sizes * (is_small & (mesh.angles <= reach)), np.asarray)
    # The sine lets go of a lobe whose phase is turned over.
    for count in range(_LAST_ROUNDS):
        found = improved(
            sizes * mesh.steps * np.tan(mesh.angles / 2), np.sin if count else np.asarray
        )
    return np.asarray(found[:3])


def efficiencies(
    mesh: InCone, cone: Cone, total_power: float, centre: Reals | None
) -> dict[str, float]:
    """Kildal's factors (IEEE Trans.

    AP 33, 1985). With no phase centre, those that need no phase.
    """
    solid, projected = mesh.steps * np.sin(mesh.angles), mesh.steps * np.tan(mesh.angles / 2)
    within, co_polar = np.sum(solid * mesh.power), np.sum(solid * np.abs(mesh.co) ** 2)
    in_phase, half = np.sum(projected * np.abs(mesh.co)), math.radians(cone.half_deg)
    found = {"spillover": within / total_power, "polarisation": co_polar / within}
    found["taper"] = (in_phase / math.tan(half / 2)) ** 2 / (np.pi * co_polar)
    if centre is not None:
        found["phase"] = (
            abs(np.sum(projected * mesh.co * np.exp(-1j * mesh.vectors @ centre)) / in_phase) ** 2
        )
        found["aperture"] = math.prod(found.values())
    return {f"{name}_efficiency": float(share) for name, share in found.items()}

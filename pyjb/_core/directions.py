"""The ways to name directions. Those that form a θ × φ mesh are kept so, since it sums faster."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._core.ring_grid import own_phi
from pyjb._core.setup import Setup

MOST_DIRECTIONS = 100_000_000  # By choice: 1.6 GB for each component.
HORIZON = 1 + 1e-12  # sin θ there, with room for rounding.


class Directions(NamedTuple):
    """A mesh takes every pair of its angles, φ running fastest; a list pairs them in order."""

    theta_deg: Reals
    phi_deg: Reals
    mesh: bool
    shape: tuple[int, ...]

    @property
    def size(self) -> int:
        return self.theta_deg.size * (self.phi_deg.size if self.mesh else 1)

    def pairs(self) -> tuple[Reals, Reals]:
        theta, phi = self.theta_deg.ravel(), self.phi_deg.ravel()
        return (np.repeat(theta, phi.size), np.tile(phi, theta.size)) if self.mesh else (theta, phi)

    def sines(self) -> Complexes:
        """u + iv of each, with one sine for each angle of a mesh."""
        theta, phi = self.theta_deg.ravel(), self.phi_deg.ravel()
        return to_sines(theta[:, None] if self.mesh else theta, phi).ravel()

    def arrange(self, f: Complexes, stack: tuple[int, ...]) -> Complexes:
        """From (fields, size) to the caller's shape."""
        if self.mesh and self.phi_deg.size > 1:
            rank = len(self.shape)
            interleaved = [1 + axis + side for axis in range(rank) for side in (0, rank)]
            f = f.reshape(len(f), *self.theta_deg.shape, *self.phi_deg.shape)
            f = np.ascontiguousarray(f.transpose(0, *interleaved))
        return f.reshape(stack + self.shape)


def check_directions(theta_deg: ArrayLike, phi_deg: ArrayLike) -> Directions:
    """Checks the shapes. The values are left to the backend, which reads them anyway."""
    theta = checks.real_array("theta_deg", theta_deg)
    phi = checks.real_array("phi_deg", phi_deg)
    if phi.ndim == 0 and theta.size <= MOST_DIRECTIONS:
        return Directions(theta, phi, True, theta.shape)
    try:
        theta, phi = np.broadcast_arrays(theta, phi)
    except ValueError:
        cause = f"theta_deg {theta.shape} and phi_deg {phi.shape} do not broadcast together"
        raise InputError(f"{cause}; for every pair, pass theta_deg[:, None]") from None
    shape = theta.shape
    if checks.whole("the number of directions", math.prod(shape), 0, MOST_DIRECTIONS) > 0:
        phi_axes = [axis for axis in range(len(shape)) if not _is_constant(phi, axis)]
        if all(_is_constant(theta, axis) for axis in phi_axes):
            whole, first = slice(None), slice(1)
            of_theta = tuple(first if axis in phi_axes else whole for axis in range(len(shape)))
            of_phi = tuple(whole if axis in phi_axes else first for axis in range(len(shape)))
            return Directions(theta[of_theta], phi[of_phi], True, shape)
    return Directions(theta, phi, False, shape)


def _is_constant(angles: Reals, axis: int) -> bool:
    if angles.shape[axis] == 1 or angles.strides[axis] == 0:
        return True
    # The first step along the axis settles most cases without a pass over the array.
    if angles.flat[0] != angles.flat[math.prod(angles.shape[axis + 1 :])]:
        return False
    return bool((angles == angles.take([0], axis)).all())


def beam_offsets(directions: Directions, setup: Setup) -> tuple[Reals, Complexes]:
    """T and exp(iΦ): the length and the heading of (u - u0, v - v0), in the grid's own frame."""
    checks.require_angles(directions.theta_deg, directions.phi_deg)
    theta, phi = directions.pairs()
    sine, heading = unit_circle(theta).imag, unit_circle(own_phi(setup.grid, phi))
    if setup.steer_deg[0] == 0:
        return np.abs(sine), np.copysign(1, sine) * heading
    steer_theta, steer_phi = unit_circle(np.array(setup.own_steer_deg))
    offset = sine * heading - steer_theta.imag * steer_phi
    length = np.sqrt(offset.real**2 + offset.imag**2)
    return length, np.divide(offset, length, out=np.ones_like(offset), where=length > 0)


def to_sines(theta_deg: ArrayLike, phi_deg: ArrayLike) -> Complexes:
    """u + iv."""
    return unit_circle(np.asarray(theta_deg)).imag * unit_circle(np.asarray(phi_deg))


def unit_vectors(theta_deg: Reals, phi_deg: Reals) -> Reals:
    theta, phi = unit_circle(theta_deg), unit_circle(phi_deg)
    return np.stack([theta.imag * phi.real, theta.imag * phi.imag, theta.real], axis=-1)


def from_sines(sines: Complexes) -> tuple[Reals, Reals]:
    """θ and φ in degrees, from u + iv. What lies beyond the horizon is brought to it."""
    return np.degrees(np.arcsin(np.minimum(np.abs(sines), 1))), np.angle(sines + 0.0, deg=True)


def unit_circle(angle_deg: Reals) -> Complexes:
    """exp(i angle), reduced in degrees, so that it is exact at right angles."""
    quadrant = np.rint(angle_deg / 90)
    quarter_turns = np.array([1, 1j, -1, -1j])[quadrant.astype(np.int64) % 4]
    point: Complexes = quarter_turns * np.exp(1j * np.radians(angle_deg - 90 * quadrant))
    return point


def from_uv(u: ArrayLike, v: ArrayLike) -> tuple[Reals, Reals]:
    """Converts direction cosines to θ and φ.

    Parameters
    ----------
    u, v : array_like
        sinθ cosφ and sinθ sinφ. They broadcast together.

    Returns
    -------
    theta_deg, phi_deg : ndarray
        In degrees, of the arguments' common shape.
    """
    across, up = broadcast_angles({"u": u, "v": v})
    if not (np.hypot(across, up) <= HORIZON).all():
        raise InputError("a direction needs u² + v² <= 1")
    return from_sines(across + 1j * up)


def from_az_el(azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> tuple[Reals, Reals]:
    """Converts azimuth and elevation to θ and φ, for u = sin(az) cos(el) and v = sin(el).

    Parameters
    ----------
    azimuth_deg, elevation_deg : array_like
        In degrees. They broadcast together.

    Returns
    -------
    theta_deg, phi_deg : ndarray
        In degrees, of the arguments' common shape.
    """
    given = {"azimuth_deg": azimuth_deg, "elevation_deg": elevation_deg}
    azimuth, elevation = map(unit_circle, broadcast_angles(given))
    parts = azimuth.imag * elevation.real, elevation.imag, azimuth.real * elevation.real
    return from_vectors(np.stack(parts, axis=-1))


def to_az_el(theta_deg: ArrayLike, phi_deg: ArrayLike) -> tuple[Reals, Reals]:
    sines, w = to_sines(theta_deg, phi_deg), unit_circle(np.asarray(theta_deg)).real + 0.0
    elevation = np.arctan2(sines.imag, np.hypot(sines.real, w))
    return np.degrees(np.arctan2(sines.real, w)), np.degrees(elevation)


def broadcast_angles(given: dict[str, ArrayLike]) -> tuple[Reals, ...]:
    arrays = [checks.real_array(name, values) for name, values in given.items()]
    for name, values in zip(given, arrays, strict=True):
        checks.require_finite(name, values)
    try:
        return np.broadcast_arrays(*arrays)
    except ValueError:
        raise InputError(f"{' and '.join(given)} do not broadcast together") from None


def from_vectors(vectors: Reals) -> tuple[Reals, Reals]:
    """θ and φ in degrees, from x, y and z along the last axis."""
    sines = vectors[..., 0] + 1j * vectors[..., 1] + 0.0
    return np.degrees(np.arctan2(np.abs(sines), vectors[..., 2])), np.angle(sines, deg=True)


def tangents(theta_deg: Reals, phi_deg: Reals) -> Reals:
    """The unit vectors along θ and along φ, as [which, ..., axis]."""
    theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
    return np.array([unit_vectors(theta + 90, phi), unit_vectors(90 + 0 * theta, phi + 90)])


def frame_about(theta_deg: float, phi_deg: float) -> Reals:
    """Its rows are x, y and z, once z is turned to this direction without twisting."""
    theta, phi = np.array(theta_deg, float), np.array(phi_deg, float)
    (along_theta, along_phi), turn = tangents(theta, phi), unit_circle(phi)
    x, y = (
        along_theta * turn.real - along_phi * turn.imag,
        along_theta * turn.imag + along_phi * turn.real,
    )
    return np.array([x, y, unit_vectors(theta, phi)])

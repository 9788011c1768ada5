"""Antennas made of Hertzian dipoles, whose fields are known everywhere. Lengths are in λ."""

from dataclasses import dataclass

import numpy as np

import pyjb
from references import K, unit_vector

C = 299_792_458


@dataclass(frozen=True)
class Dipoles:
    """Places and moments are [dipole, axis]. A complex place makes a beam."""

    places: np.ndarray
    moments: np.ndarray

    def __add__(self, other):
        return Dipoles(np.r_[self.places, other.places], np.r_[self.moments, other.moments])

    def near(self, x, y, z):
        """E, as [axis, ...]."""
        points, field = np.array(np.broadcast_arrays(x, y, z), float), 0
        for place, moment in zip(self.places, self.moments, strict=True):
            offset = points - place[:, None, None]
            distance = np.sqrt(np.sum(offset**2, axis=0))
            unit, moment, close = offset / distance, moment[:, None, None], 1 / (1j * K * distance)
            along = unit * np.sum(unit * moment, axis=0)
            shape = moment - along + (moment - 3 * along) * (close + close**2)
            field = field + shape * np.exp(-1j * K * distance) / distance
        return field

    def far(self, theta_deg, phi_deg):
        """rE_θ and rE_φ."""
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        waves = np.exp(1j * K * np.tensordot(self.places, unit_vector(theta, phi), 1))
        moment = np.tensordot(self.moments.T, waves, 1)
        axes = unit_vector(theta + 90, phi), unit_vector(90 + 0 * theta, phi + 90)
        return np.array([np.sum(moment * axis, axis=0) for axis in axes])

    def scan(self, grid, distance, **more):
        return pyjb.Scan(grid, C, distance, *self.near(grid.x, grid.y, distance)[:2], **more)


def beam(b, theta_deg=0, phi_deg=0, moment=(1, 0, 0), centre=(0, 0)):
    """A Gaussian beam with the Rayleigh range b."""
    place = np.array([*centre, 0]) - 1j * b * unit_vector(theta_deg, phi_deg)
    return Dipoles(place[None], np.exp(-K * b) * np.array([moment], complex))


def array(count, edge=1.0, theta_deg=0, phi_deg=0, moment=(1, 0, 0), b=0.0):
    """A square at half-wave spacing, tapered to `edge`. With b, its elements are beams."""
    side = (np.arange(count) - (count - 1) / 2) / 2
    x, y = (each.ravel() for each in np.meshgrid(side, side))
    taper = np.prod([edge + (1 - edge) * np.cos(np.pi * t / (count / 2)) ** 2 for t in (x, y)], 0)
    u, v, _ = unit_vector(theta_deg, phi_deg)
    weights = taper * np.exp(-1j * K * (u * x + v * y) - K * b)
    return Dipoles(np.c_[x, y, np.full(x.size, -1j * b)], np.outer(weights, moment))


def error_db(pattern, expected):
    worst = np.hypot(*np.abs([pattern.e_theta, pattern.e_phi] - expected)).max()
    return 20 * np.log10(worst / np.hypot(*np.abs(expected)).max())

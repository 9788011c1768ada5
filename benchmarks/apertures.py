"""An aperture whose pattern is known in closed form. Lengths are in wavelengths."""

import numpy as np
from scipy.special import jv

import pyjb
from benchmarks.cases import Complexes, Reals


def tapered_field(grid: pyjb.RingGrid, tilt_deg: float = 0) -> Complexes:
    """0.3 + 0.7 (1 - r²)², with its beam tilted towards x."""
    taper = 0.3 + 0.7 * (1 - grid.radii[:, None] ** 2) ** 2
    return taper * np.exp(-2j * np.pi * np.sin(np.radians(tilt_deg)) * grid.x)


def tapered_pattern(radius: float, theta_deg: Reals, phi_deg: float, tilt_deg: float = 0) -> Reals:
    """By Sonine's integral."""
    direction = np.sin(np.radians(theta_deg)) * np.exp(1j * np.radians(phi_deg))
    x = np.maximum(2 * np.pi * radius * np.abs(direction - np.sin(np.radians(tilt_deg))), 1e-20)
    return 2 * np.pi * (0.3 * jv(1, x) / x + 0.7 * 8 * jv(3, x) / x**3)

"""Other ways to name a direction."""

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.directions import from_sines, to_sines, unit_circle
from pyjb._core.errors import InputError

HORIZON = 1 + 1e-12  # sin θ there, with room for rounding.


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
    across, up = _broadcast({"u": u, "v": v})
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
    azimuth, elevation = map(
        unit_circle, _broadcast({"azimuth_deg": azimuth_deg, "elevation_deg": elevation_deg})
    )
    sines = azimuth.imag * elevation.real + 1j * elevation.imag + 0.0
    theta = np.degrees(np.arctan2(np.abs(sines), azimuth.real * elevation.real))
    return theta, np.angle(sines, deg=True)


def to_az_el(theta_deg: ArrayLike, phi_deg: ArrayLike) -> tuple[Reals, Reals]:
    sines, w = to_sines(theta_deg, phi_deg), unit_circle(np.asarray(theta_deg)).real + 0.0
    elevation = np.arctan2(sines.imag, np.hypot(sines.real, w))
    return np.degrees(np.arctan2(sines.real, w)), np.degrees(elevation)


def _broadcast(given: dict[str, ArrayLike]) -> tuple[Reals, ...]:
    arrays = [checks.real_array(name, values) for name, values in given.items()]
    for name, values in zip(given, arrays, strict=True):
        checks.require_finite(name, values)
    try:
        return np.broadcast_arrays(*arrays)
    except ValueError:
        raise InputError(f"{' and '.join(given)} do not broadcast together") from None

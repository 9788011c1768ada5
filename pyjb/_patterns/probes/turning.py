"""What becomes of a probe's pattern when it turns with its arm."""

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.directions import unit_circle
from pyjb._patterns.probes.models import Response

_WEAKEST = 0.03  # About -30 dB, where a probe counts as blind.


def first_order_part(
    response: Response, theta_deg: Reals, phi_deg: Reals
) -> tuple[Complexes, Complexes]:
    """The harmonics ±1 in φ: all that is left of a probe's pattern as it turns about its axis."""
    theta_deg, phi_deg = np.broadcast_arrays(theta_deg, phi_deg)
    cones, which = np.unique(theta_deg, return_inverse=True)
    harmonics = _harmonics_in_phi(response, cones)[:, which.reshape(np.shape(theta_deg))]
    azimuth = unit_circle(phi_deg)
    first, second = harmonics[..., 1] * azimuth + harmonics[..., -1] * azimuth.conj()
    return first, second


def higher_order_share(response: Response, theta_deg: Reals) -> Reals:
    """The rest of the pattern, over that part."""
    cones = np.linspace(0, 90, 91)
    sizes = magnitude(_harmonics_in_phi(response, cones))
    kept = sizes[:, 1] + sizes[:, -1]
    share = (sizes.sum(axis=1) - kept) / np.maximum(kept, _WEAKEST)
    return np.asarray(np.interp(np.abs(theta_deg), cones, share))


def _harmonics_in_phi(response: Response, cones_deg: Reals) -> Complexes:
    """As [component, cone, n]."""
    theta, phi = np.broadcast_arrays(cones_deg[:, None], np.arange(16) * 22.5)
    return np.fft.fft(np.array(response(theta, phi)), norm="forward")

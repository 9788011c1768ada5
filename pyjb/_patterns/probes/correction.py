"""From the spectra of the probe's two channels to the antenna's far field."""

import math

import numpy as np
from numpy.typing import NDArray

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude, on_turned_axes
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError, advice
from pyjb._core.polarisation import Reference, polarisation_ellipse, reference_for
from pyjb._patterns.probes.models import Probe, Response

# The probe counts as blind where its removal would raise noise by more than this: 30 dB.
_MOST_GAIN = 10**1.5


Corrected = tuple[Complexes, Complexes, NDArray[np.bool_] | None]
# Below this axial ratio, a probe's one channel is not of a linear polarisation: 10 dB.
_LINEAR = 0.32
_WEAKEST = 0.03  # About -30 dB, where a probe counts as blind.


def corrected(
    probe: Probe,
    first: Complexes | None,
    second: Complexes | None,
    theta_deg: Reals,
    phi_deg: Reals,
) -> Corrected:
    """Solves E · h = channel × cosθ for each channel. Where the probe is blind, E is zero."""
    cos_theta = np.abs(unit_circle(theta_deg).real)
    if probe.response is None:
        x, y = (0j if each is None else each for each in (first, second))
        e_theta, around = on_turned_axes(x, y, phi_deg)
        return e_theta, cos_theta * around, None
    if first is None or second is None:
        channel = second if first is None else first
        assert channel is not None
        return _from_one(probe, int(first is None), channel * cos_theta, theta_deg, phi_deg)

    (a, b), (c, d) = (_facing(probe, index, theta_deg, phi_deg) for index in (0, 1))
    determinant = a * d - b * c
    squares = np.abs(a) ** 2 + np.abs(b) ** 2 + np.abs(c) ** 2 + np.abs(d) ** 2
    spread = np.sqrt(np.maximum(squares**2 - 4 * np.abs(determinant) ** 2, 0))
    # The smaller singular value is the determinant over the larger.
    blind = _MOST_GAIN * np.abs(determinant) <= cos_theta * np.sqrt((squares + spread) / 2) + 1e-12
    scale = np.where(blind, 0, cos_theta / np.where(blind, 1, determinant))
    return scale * (d * first - b * second), scale * (a * second - c * first), blind


def _facing(
    probe: Probe, index: int, theta_deg: Reals, phi_deg: Reals
) -> tuple[Complexes, Complexes]:
    """h for one channel. The probe faces the antenna, by a half turn about x."""
    assert probe.response is not None
    own = probe.second if index else None
    response, turn = (own, 180) if own else (probe.response, 180 + 90 * index)
    sign, heading = np.where(theta_deg < 0, -1, 1), phi_deg + 180 * (theta_deg < 0)
    along, across = response(np.abs(theta_deg), turn - heading)
    return np.asarray(-sign * along, complex), np.asarray(sign * across, complex)


def seen_polarisation(probe: Probe, index: int) -> Reference:
    """That which the probe is matched to at boresight: x or y, if it is nearly one of those."""
    at_boresight = _facing(probe, index, np.zeros(1), np.zeros(1))
    x, y = (complex(each[0]).conjugate() for each in at_boresight)
    if min(abs(x), abs(y)) < _LINEAR * max(abs(x), abs(y)):
        return Reference("x", 1, 0) if abs(x) > abs(y) else Reference("y", 0, 1)
    size, name = math.hypot(abs(x), abs(y)), reference_for(None, polarisation_ellipse(x, y)).name
    return Reference(name, x / size, y / size)


def _from_one(
    probe: Probe, index: int, channel: Complexes, theta_deg: Reals, phi_deg: Reals
) -> Corrected:
    """One channel gives one polarisation. The other, by Ludwig's third definition, is zero."""
    along, across = on_turned_axes(*seen_polarisation(probe, index)[1:], phi_deg)
    a, b = _facing(probe, index, theta_deg, phi_deg)
    response = a * along + b * across
    blind = _MOST_GAIN * np.abs(response) <= np.abs(unit_circle(theta_deg).real) + 1e-12
    size = np.where(blind, 0, channel / np.where(blind, 1, response))
    return size * along, size * across, blind


def require_two_polarisations(probe: Probe) -> None:
    one = np.ones(1, complex)
    if (blind := corrected(probe, one, one, np.zeros(1), np.zeros(1))[2]) is not None and blind[0]:
        remedy = advice(python="a pair as probe=", command_line="the other with --ey-probe")
        cause = "the probe is circularly polarised, so turning it gives no second polarisation"
        raise InputError(f"{cause}: if the two channels are of two ports, give {remedy}")


def unseen_share(probe: Probe, index: int) -> float:
    """Within 45°, the most that one channel takes in of the polarisation which it cannot give."""
    theta, phi = np.c_[0:46.0:5], np.arange(0, 360.0, 15)
    along, across = on_turned_axes(*seen_polarisation(probe, index)[1:], phi)
    a, b = _facing(probe, index, theta, phi)
    return float(np.abs(b * along.conj() - a * across.conj()).max())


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

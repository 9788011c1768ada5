"""Finds cuts and cones among a pattern's directions, where (-θ, φ) is (θ, φ + 180°)."""

import numpy as np

from pyjb._core.checks import Indices, Reals
from pyjb._core.pattern import SampledPattern

# Angles that agree to this many decimals of a degree are the same.
_DECIMALS = 6
MOST_CUTS_SHOWN = 6


def _wrapped(angle_deg: Reals, period: float) -> Reals:
    return np.round(angle_deg % period, _DECIMALS) % period


def cut_planes(pattern: SampledPattern) -> Reals:
    """One φ, as the pattern gives it, for each plane through the axis in which it has a cut."""
    phi = np.unique(pattern.phi_deg)
    phi = phi[np.argsort(np.abs(phi - 1e-9), kind="stable")]
    return np.sort(phi[np.unique(_wrapped(phi, 180), return_index=True)[1]])


def cuts_to_show(pattern: SampledPattern) -> Reals:
    """All of a few; of many, the one through the peak and the one most nearly across it."""
    planes = cut_planes(pattern)
    if planes.size <= MOST_CUTS_SHOWN:
        return planes
    from_peak = np.radians(planes - pattern.phi_deg.flat[pattern.magnitude.argmax()])
    return planes[[np.abs(np.sin(from_peak)).argmin(), np.abs(np.cos(from_peak)).argmin()]]


def cut_through(pattern: SampledPattern, phi_deg: float) -> tuple[Reals, Indices]:
    """The cut's θ in rising order, and the flat index of each. φ + 180° gives its negative half."""
    theta, turn = pattern.theta_deg.ravel(), _wrapped(pattern.phi_deg.ravel() - phi_deg, 360)
    indices = np.concatenate([np.flatnonzero(turn == 0), np.flatnonzero(turn == 180)])
    signed = np.where(turn[indices] == 0, theta[indices], -theta[indices])
    angles, first = np.unique(np.round(signed, _DECIMALS), return_index=True)
    return angles, indices[first]


def polar_table(pattern: SampledPattern) -> tuple[Reals, Reals, Indices] | None:
    """sinθ, φ in radians, and the flat index of each pair; None unless every pair is there."""
    theta, phi = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    cones, cone = np.unique(np.round(np.abs(theta), _DECIMALS), return_inverse=True)
    headings, heading = np.unique(_wrapped(phi + 180 * (theta < 0), 360), return_inverse=True)
    if min(cones.size, headings.size) < 2 or cones.size * headings.size > 2 * theta.size:
        return None
    indices = np.full((cones.size, headings.size), -1)
    indices[cone, heading] = np.arange(theta.size)
    if cones[0] == 0:
        indices[0, indices[0] < 0] = indices[0].max()
    if (indices < 0).any():
        return None
    # A sector is opened at its gap, and a whole circle is closed.
    gaps = np.diff(headings, append=headings[0] + 360)
    closed = bool(gaps.max() < 1.5 * np.median(gaps))
    order = (gaps.argmax() + 1 + np.arange(headings.size + closed)) % headings.size
    return np.sin(np.radians(cones)), np.radians(headings[order]), indices[:, order]

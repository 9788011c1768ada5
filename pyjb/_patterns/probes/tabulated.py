"""A probe's pattern between the directions of its table."""

import cmath
from collections.abc import Callable

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError, warn
from pyjb._core.pattern import Pattern

_MOST_HARMONICS = 24  # By choice: enough for a probe about six wavelengths wide.
_BANDWIDTH = 0.01  # By choice: a probe's pattern changes little over this share of its frequency.
_AT_ONCE = 2**15


def tabulated(
    pattern: Pattern, frequency: float, is_port: bool = False
) -> Callable[[Reals, Reals], tuple[Complexes, Complexes]]:
    """Harmonics in φ, and a spline of each in θ. Beyond the table the response is zero."""
    from scipy.interpolate import make_interp_spline

    if abs((pattern.frequency or frequency) / frequency - 1) > _BANDWIDTH:
        cause = f"the probe's pattern is for {(pattern.frequency or 0) / 1e9:g} GHz"
        raise InputError(f"{cause}, and the scan is at {frequency / 1e9:g} GHz")
    cones, harmonics = _harmonics_by_cone(pattern)
    co, cross = _on_axis(pattern)
    if abs(cross) > 2 * abs(co) and not is_port:
        warn("the probe's pattern is polarised along y, so the scan's ex is taken to be Ey")
    n = np.arange(harmonics.shape[1]) - harmonics.shape[1] // 2
    # Through the axis, a harmonic of E_θ or E_φ has the parity (-1)^(n+1).
    mirrored = harmonics[:0:-1] * ((-1.0) ** (n + 1))[:, None]
    angles = np.concatenate([-cones[:0:-1], cones])
    spline = make_interp_spline(angles, np.concatenate([mirrored, harmonics]), 5)

    def response(theta_deg: Reals, phi_deg: Reals) -> tuple[Complexes, Complexes]:
        theta, phi = (each.ravel() for each in np.broadcast_arrays(theta_deg, phi_deg))
        values = np.zeros((2, theta.size), complex)
        covered = np.flatnonzero(theta <= cones[-1] + 1e-6)
        for part in np.array_split(covered, covered.size // _AT_ONCE + 1):
            distinct, which = np.unique(theta[part], return_inverse=True)
            turns = unit_circle(phi[part])[:, None] ** n
            values[:, part] = np.einsum("dnc,dn->cd", spline(distinct)[which], turns)
        first, second = values.reshape(2, *np.broadcast_shapes(theta_deg.shape, phi_deg.shape))
        return first, second

    return response


def _harmonics_by_cone(pattern: Pattern) -> tuple[Reals, Complexes]:
    """θ from 0 up, and [cone, n, component], scaled to 1 at boresight."""
    theta = pattern.theta_deg.ravel()
    phi = np.radians(pattern.phi_deg.ravel() + 180 * (theta < 0)) % (2 * np.pi)
    flip = np.where(theta < 0, -1, 1)[:, None]
    values = np.c_[pattern.e_theta.ravel(), pattern.e_phi.ravel()] * flip
    cones, cone = np.unique(np.round(np.abs(theta), 5), return_inverse=True)
    cones = cones[cones <= 120]
    if cones.size < 4 or cones[0] != 0:
        raise InputError("the probe's pattern needs theta = 0, and at least three more values")

    harmonics = np.zeros((cones.size, 2 * _MOST_HARMONICS + 1, 2), complex)
    widest = 1
    for index, angle in enumerate(cones):
        here = cone == index
        gap = np.diff(np.sort(phi[here]), append=phi[here].min() + 2 * np.pi).max()
        most = min(int(np.pi / gap - 1e-6), _MOST_HARMONICS) if index else 1
        if most < 1:
            cause = "the probe's pattern needs whole cuts in two planes or more"
            found = f"at theta {angle:g} it has a gap of {np.degrees(gap):.0f} degrees in phi"
            raise InputError(f"{cause}, but {found}")
        n, widest = np.arange(-most, most + 1), max(widest, most)
        if index:
            waves = np.exp(1j * np.outer(phi[here], n))
            harmonics[index, _MOST_HARMONICS + n] = np.linalg.lstsq(waves, values[here])[0]

    (co, cross), scale = _on_axis(pattern), axis_scale(pattern)
    if abs(scale) <= 0.01 * np.abs(values).max():
        raise InputError("the probe's pattern has a null at boresight")
    for sign in (-1, 1):
        circular = (co - 1j * sign * cross) / 2
        harmonics[0, _MOST_HARMONICS + sign] = circular, 1j * sign * circular
    kept = slice(_MOST_HARMONICS - widest, _MOST_HARMONICS + widest + 1)
    return np.asarray(cones, np.float64), harmonics[:, kept] / scale


def _on_axis(pattern: Pattern) -> tuple[complex, complex]:
    is_axis = np.round(pattern.theta_deg, 5) == 0
    return complex(pattern.co[is_axis].mean()), complex(pattern.cross[is_axis].mean())


def axis_scale(pattern: Pattern) -> complex:
    """The total field at boresight, with the phase of its main component."""
    co, cross = _on_axis(pattern)
    main = cross if abs(cross) > 2 * abs(co) else co
    return cmath.rect(np.hypot(abs(co), abs(cross)), cmath.phase(main))

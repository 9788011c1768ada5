"""The polarisation ellipse, and the reference against which cross-polarisation is judged."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals, decibels
from pyjb._core.components import on_turned_axes
from pyjb._core.errors import InputError

_ROOT_HALF = math.sqrt(0.5)
_CIRCULAR = {"rhc": (_ROOT_HALF, -1j * _ROOT_HALF), "lhc": (_ROOT_HALF, 1j * _ROOT_HALF)}
# By choice: the axial ratios that count as circular and as linear, and the tilt that counts as x or
# y.
_CIRCULAR_BELOW_DB, _LINEAR_ABOVE_DB = 6, 40
_NEAR_AN_AXIS_DEG = 15


class Ellipse(NamedTuple):
    axial_ratio_db: float
    sense: str
    tilt_deg: float  # of the major axis, from x towards y


class Reference(NamedTuple):
    """A unit vector, in Ludwig-3 components."""

    name: str
    x: complex
    y: complex


def polarisation_ellipse(x: complex, y: complex) -> Ellipse:
    right, left = x + 1j * y, x - 1j * y
    minor = abs(abs(right) - abs(left)) / (abs(right) + abs(left) or 1)
    ratio_db = -decibels(minor)
    hand = "right" if abs(right) > abs(left) else "left"
    sense = "linear" if ratio_db > _LINEAR_ABOVE_DB else hand
    return Ellipse(ratio_db, sense, math.degrees(cmath.phase(right * left.conjugate())) / 2 + 0.0)


def reference_for(co: str | float | None, ellipse: Ellipse) -> Reference:
    """By default: circular if the peak nearly is; else x or y if it is near one; else its tilt."""
    if co is None and ellipse.axial_ratio_db < _CIRCULAR_BELOW_DB:
        co = "rhc" if ellipse.sense == "right" else "lhc"
    elif co is None:
        tilt = abs(ellipse.tilt_deg)
        is_near_an_axis = min(tilt, 90 - tilt) < _NEAR_AN_AXIS_DEG
        co = ("x" if tilt < 45 else "y") if is_near_an_axis else ellipse.tilt_deg
    if isinstance(co, str):
        if co not in (vectors := {"x": (1, 0), "y": (0, 1), **_CIRCULAR}):
            raise InputError(f"co must be x, y, rhc, lhc or an angle in degrees, not {co!r}")
        return Reference(co, *vectors[co])
    angle = math.radians(checks.finite("co", co))
    return Reference(f"linear at {co:.1f} degrees", math.cos(angle), math.sin(angle))


def co_and_cross_polar(
    e_theta: Complexes, e_phi: Complexes, phi_deg: Reals, reference: Reference
) -> tuple[Complexes, Complexes]:
    along, across = on_turned_axes(reference.x, reference.y, phi_deg)
    co = e_theta * along.conjugate() + e_phi * across.conjugate()
    return np.asarray(co), np.asarray(e_phi * along - e_theta * across)

"""Widths, nulls and sidelobes along a great circle through the peak."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyjb._analysis.nulls import BeamNull, in_main_lobes
from pyjb._analysis.sidelobes import FLOOR
from pyjb._analysis.survey import Survey
from pyjb._core.checks import Complexes, Mask, Reals, decibels
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.frozen import brief

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

# Steps to a radian of ka: some twenty to the narrowest lobe.
_STEPS = 7
_BISECTIONS = 36  # Enough to find a crossing to 1e-11 of a step.

Pair = tuple[float | None, float | None]


@dataclass(frozen=True, repr=False)
class BeamCut:
    """The total field along a great circle through the peak.

    Angles are in degrees from the peak, and levels in dB from it. A pair is the negative side and
    then the positive one. A figure is None if the cut ends before it is reached.

    Attributes
    ----------
    plane_deg : float
        The cut's heading at the peak: 0 is towards x, and 90 towards y.
    half_power_width_deg : float or None
    first_nulls_deg, first_sidelobes_deg, first_sidelobes_db : pair of float or None
    highest_sidelobe_db : float or None
    uncertainty : dict
        For each of those figures, its ± at 95 %, as in `Metrics`.
    doubtful : dict
        For each sidelobe's level that may be a ghost, the stated fault that could cause it.
    """

    plane_deg: float
    half_power_width_deg: float | None
    first_nulls_deg: Pair
    first_sidelobes_deg: Pair
    first_sidelobes_db: Pair
    highest_sidelobe_db: float | None
    uncertainty: dict[str, Any] = field(default_factory=dict, compare=False)
    doubtful: dict[str, Any] = field(default_factory=dict, compare=False)
    _label: str = field(default="", compare=False)  # if it is not a great circle

    def __repr__(self) -> str:
        width, lobe = self.half_power_width_deg, self.highest_sidelobe_db
        beam = None if width is None else f"half-power width {width:.3f} degrees"
        highest = None if lobe is None else f"highest sidelobe {lobe:.1f} dB"
        return brief(self, f"{cut_label(self)} cut", beam, highest)


def cut_label(cut: BeamCut) -> str:
    return cut._label or f"φ = {cut.plane_deg:g}°"


def _circle_through(place: complex, plane_deg: float) -> tuple[float, complex, float]:
    """The place's z; and the circle's heading there, as x + iy and z."""
    w, heading = math.sqrt(max(0, 1 - abs(place) ** 2)), np.exp(1j * math.radians(plane_deg))
    # The heading is carried from boresight to the place without twisting, as in Ludwig-3.
    along = (heading * place.conjugate()).real
    return w, heading - along * place / (1 + w), -along


def along_circle(place: complex, plane_deg: float, turn: Reals) -> Complexes:
    """u + iv, at these angles in radians from the place."""
    return np.asarray(place * np.cos(turn) + _circle_through(place, plane_deg)[1] * np.sin(turn))


def great_circle(peak: complex, plane_deg: float, ka: float) -> tuple[Reals, Reals, Reals]:
    """The angle from the peak, θ and φ, all in degrees, from horizon to horizon."""
    w, _, upward = _circle_through(peak, plane_deg)
    middle, step = math.atan2(upward, w), min(1 / (_STEPS * ka), 0.004)
    ends = math.ceil((middle - math.pi / 2) / step), math.floor((middle + math.pi / 2) / step)
    turn = step * np.arange(min(ends[0], -1), max(ends[1], 1) + 1)
    return np.degrees(turn), *from_sines(along_circle(peak, plane_deg, turn.astype(float)))


class Circle(NamedTuple):
    """The pattern along a `great_circle`, as far as it is known."""

    plane_deg: float
    turn_deg: Reals
    theta_deg: Reals
    phi_deg: Reals
    level: Reals  # the power, over the peak's


def trace_circles(survey: Survey, planes_deg: Reals) -> list[Circle]:
    """In one call, since many directions cost little more than a few."""
    paths = []
    for plane in planes_deg:
        circle = np.array(great_circle(survey.peak, plane, survey.mesh.ka))
        is_beside_peak = np.convolve(circle[0] == 0, np.ones(3), "same") > 0
        is_lacking = ~(is_beside_peak | survey.source.holds(to_sines(*circle[1:])))
        stretch = np.cumsum(is_lacking)
        paths.append(circle[:, ~is_lacking & (stretch == stretch[circle[0] == 0])])
    power = survey.source.power(*np.concatenate(paths, axis=1)[1:])
    parts = np.split(power, np.cumsum([path.shape[1] for path in paths[:-1]], dtype=int))
    cuts = zip(planes_deg.tolist(), paths, parts, strict=True)
    return [
        Circle(plane, turn, theta, phi, part / part[turn == 0])
        for plane, (turn, theta, phi), part in cuts
    ]


class MarkedCut(NamedTuple):
    """With the angles, in degrees from the peak, that the public class does not give."""

    cut: BeamCut
    half_power_deg: Pair
    highest_deg: float | None


def beam_cut(survey: Survey, null: BeamNull | None, circle: Circle) -> MarkedCut:
    """It ends with the alias-free region. Sidelobes are sought only in the reliable one."""
    sines = to_sines(circle.theta_deg, circle.phi_deg)

    def may_be_sidelobe(angles: Reals) -> Mask:
        places = np.asarray(np.interp(angles, circle.turn_deg, sines), complex)
        return np.asarray(
            survey.source.is_reliable(places) & ~in_main_lobes(null, survey.peak, places)
        )

    return measure_cut(circle.plane_deg, circle.turn_deg, circle.level, may_be_sidelobe)


def measure_cut(
    plane_deg: float, turn: Reals, level: Reals, may_be_sidelobe: Callable[[Reals], Mask]
) -> MarkedCut:
    """From the power over the peak's, at fine steps of the angle from the peak."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(turn, level, extrapolate=False)
    halves, turning = _crossings(spline, 0.5), _crossings(spline.derivative(), 0)
    is_lobe = (spline(turning, 2) < 0) & (spline(turning) > FLOOR)
    lobes = turning[is_lobe & may_be_sidelobe(turning)]
    dips = turning[spline(turning, 2) > 0]

    def first(angles: Reals, side: int, after: float | None) -> float | None:
        beyond = side * angles[side * angles > side * after] if after is not None else angles[:0]
        return float(side * beyond.min()) if beyond.size else None

    def level_at(angle: float | None) -> float | None:
        return None if angle is None else decibels(math.sqrt(spline(angle)))

    left, right = (first(halves, side, 0) for side in (-1, 1))
    nulls = first(dips, -1, left), first(dips, 1, right)
    nearest = first(lobes, -1, nulls[0]), first(lobes, 1, nulls[1])
    outside = lobes[(lobes <= (nearest[0] or -math.inf)) | (lobes >= (nearest[1] or math.inf))]
    width = None if left is None or right is None else right - left
    highest = float(outside[spline(outside).argmax()]) if outside.size else None
    levels = level_at(nearest[0]), level_at(nearest[1])
    cut = BeamCut(plane_deg, width, nulls, nearest, levels, level_at(highest))
    return MarkedCut(cut, (left, right), highest)


def _crossings(curve: "PPoly", level: float) -> Reals:
    """By bisection, between the knots that lie on opposite sides. PPoly.solve is far slower."""
    is_above = curve(curve.x) > level
    before = np.flatnonzero(is_above[:-1] != is_above[1:])
    low, high = curve.x[before], curve.x[before + 1]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_early = (curve(middle) > level) == is_above[before]
        low, high = np.where(is_early, middle, low), np.where(is_early, high, middle)
    return np.asarray((low + high) / 2)

"""Cuts of a pattern or of a scan's far field: through the axis, or through the peak."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Mask, Reals
from pyjb._core.directions import frame_about, from_sines, from_vectors, unit_circle, unit_vectors
from pyjb._core.errors import InputError, warn
from pyjb._core.pattern import (
    AnyPattern,
    Pattern,
    SampledPattern,
    pattern_like,
    pattern_part,
    require_pattern,
    stored_components,
)
from pyjb._core.settings import Settings
from pyjb._grids.spectrum import find_beam
from pyjb._patterns.far_field import compute_pattern
from pyjb._patterns.interpolation import Interpolant
from pyjb._patterns.layouts import SAME_DEG, Curve, find_curves, find_mesh
from pyjb._patterns.radiator import build_radiator
from pyjb._patterns.slices import MOST_CUTS_SHOWN, cut_planes, cut_through, cuts_to_show
from pyjb._scans.scan import Scan

_POINTS_IN_A_STEP = 3  # By choice: enough for a smooth curve between a pattern's own samples.
_MOST_POINTS = 40_001  # On a whole circle, before those that are not covered are dropped.
_FEWEST_OWN = 3  # Fewer of a pattern's own directions are only where a cut crosses its grid.


class Cut(NamedTuple):
    label: str
    axis: str  # what its angles are
    angles_deg: Reals
    pattern: AnyPattern  # with one direction for each angle


class View(NamedTuple):
    """A far field that can be had in any direction that it covers."""

    at: Callable[[Reals, Reals], AnyPattern]
    covers: Callable[[Reals, Reals], Mask]
    step: float  # in radians, that resolves it
    find_peak: Callable[[], tuple[float, float]]


def view_of_scan(scan: Scan, settings: Settings) -> View:
    radiator = build_radiator(scan, settings.converged(1e-7)._replace(directivity=False))
    return View(
        partial(compute_pattern, radiator),
        lambda theta, phi: np.asarray(np.abs(theta) + 0 * phi <= 90),
        min(1.5 / radiator.mesh.ka, 0.03),
        partial(find_beam, radiator.spectrum),
    )


def view_of_pattern(between: Interpolant[Any]) -> View:
    return View(between.at, between.covers, min(between.step, 0.03), partial(refined_peak, between))


def refined_peak(between: Interpolant[Any]) -> tuple[float, float]:
    """θ and φ of the top beside the strongest sample."""
    top, offsets = between.vectors[strongest_row(between.pattern)], np.arange(-4, 5) / 4
    sines = (offsets + 1j * offsets[:, None]).ravel()
    # The middle comes first, so that it is kept where the pattern is flat.
    sines = sines[np.argsort(np.abs(sines), kind="stable")]
    for reach in min(between.step, 0.3) * 0.3 ** np.arange(6):
        near = unit_vectors(*from_sines(reach * sines)) @ frame_about(
            *map(float, from_vectors(top))
        )
        sizes = np.linalg.norm(between.values(*from_vectors(near)), axis=-1) * between.covers(
            *from_vectors(near)
        )
        top = near[(sizes * (1 - 1e-12 * np.abs(sines))).argmax()]
    theta, phi = from_vectors(top)
    return float(theta), float(phi)


def strongest_row(pattern: SampledPattern) -> int:
    """Of equal ones, that nearest to boresight."""
    return int((pattern.magnitude * (1 + 1e-9 * unit_circle(pattern.theta_deg).real)).argmax())


def cuts_through(
    view: View, peak_deg: tuple[float, float], planes_deg: Sequence[float], widest_deg: float = 180
) -> list[Cut]:
    """Great circles through a direction. Plane 0 heads towards x, and plane 90 towards y."""
    count = min(
        math.ceil(_POINTS_IN_A_STEP * math.radians(widest_deg) / view.step), _MOST_POINTS // 2
    )
    turn = np.arange(-count, count + 1) * (widest_deg / count)
    local = unit_vectors(*np.broadcast_arrays(turn, np.c_[list(planes_deg)]))
    theta, phi = from_vectors(local @ frame_about(*peak_deg))
    theta = np.where(np.abs(theta - 90) < SAME_DEG, 90, theta)
    is_covered = view.covers(theta, phi)
    if not is_covered.any():
        return []
    whole, ends = view.at(theta[is_covered], phi[is_covered]), np.cumsum(is_covered.sum(axis=1))
    return [
        Cut(
            f"φ = {plane:g}°",
            "angle from the peak",
            turn[kept],
            pattern_part(whole, np.arange(end - kept.sum(), end)),
        )
        for plane, kept, end in zip(planes_deg, is_covered, ends, strict=True)
        if kept.any()
    ]


def curve_axis(curve: Curve) -> str:
    """The angle that varies along it."""
    return {"φ": "θ", "θ": "φ", "elevation": "azimuth", "azimuth": "elevation"}[
        curve.label.split()[0]
    ]


def cut_at(pattern: AnyPattern, phi_deg: float) -> Cut:
    """Through the axis: the pattern's own directions if it has that cut, and else interpolated."""
    require_pattern(pattern)
    label = f"φ = {checks.finite('phi_deg', phi_deg):g}°"
    theta, rows = cut_through(pattern, phi_deg)
    if rows.size >= _FEWEST_OWN or (rows.size and find_mesh(pattern) is None):
        # The unit vectors of (-θ, φ) are the opposites of those of (θ, φ + 180°).
        is_turned = isinstance(pattern, Pattern) & (
            unit_circle(pattern.phi_deg.flat[rows] - phi_deg).real < 0
        )
        fields = {
            name: each.flat[rows] * (1 - 2 * is_turned)
            for name, each in stored_components(pattern).items()
        }
        return Cut(
            label, "θ", theta, pattern_like(pattern, theta, np.array(phi_deg, float), fields, rows)
        )
    between = Interpolant(pattern)
    step = math.degrees(view_of_pattern(between).step) / _POINTS_IN_A_STEP
    theta = step * np.arange(-int(180 / step), int(180 / step) + 1, dtype=np.float64)
    if between.curves or not (theta := theta[between.covers(theta, np.array(phi_deg, float))]).size:
        raise InputError(
            f"the pattern has no cut at phi = {phi_deg:g} degrees: it has {between.describe()}"
        )
    warn(*between.doubts())
    return Cut(label, "θ", theta, between.at(theta, np.array(phi_deg, float)))


def usual_cuts(pattern: AnyPattern) -> list[Cut]:
    """Its own, if it is made of cuts; or else the two through its peak."""
    mesh = find_mesh(pattern)
    curves = [] if mesh else find_curves(pattern)
    if len(curves) == 1 and curve_axis(curves[0]) != "θ":
        (curve,) = curves
        return [
            Cut(curve.label, curve_axis(curve), curve.angles_deg, pattern_part(pattern, curve.rows))
        ]
    is_polar = mesh is not None and mesh.name == "theta and phi"
    if is_polar or curves or cut_planes(pattern).size <= MOST_CUTS_SHOWN:
        return [cut_at(pattern, plane) for plane in cuts_to_show(pattern).tolist()]
    between = Interpolant(pattern)
    warn(*between.doubts())
    return cuts_through(view_of_pattern(between), refined_peak(between), (0, 90))

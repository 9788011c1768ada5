"""How a pattern's directions lie: on a grid in two angles, along a few curves, or scattered."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyjb._core.checks import Indices, Reals
from pyjb._core.directions import from_az_el, to_az_el, to_sines, unit_vectors
from pyjb._core.pattern import SampledPattern
from pyjb._patterns.slices import cut_planes, cut_through

# From θ and φ to two coordinates, all in degrees. The second is NaN where there are none.
System = Callable[[Reals, Reals], tuple[Reals, Reals]]
SAME_DEG = 1e-5  # Angles as near as this are one.
_WIDEST_GAP_DEG = 30  # By choice: half-planes farther apart than this are only cuts.
_FEWEST_LINES, _FEWEST_ON_A_CURVE = 3, 4
_WRAPPED_LINES = 8  # Repeated at each end of a whole turn, so that a spline there is periodic.


class Mesh(NamedTuple):
    name: str
    system: System
    axes: tuple[Reals, Reals]
    rows: Indices  # the pattern's flat index at each node, or -1


class Curve(NamedTuple):
    label: str
    plane_deg: float  # its heading
    system: System  # which gives the angle along it, and the distance off it
    directions: Callable[[Reals], tuple[Reals, Reals]]  # θ and φ, at angles along it
    angles_deg: Reals
    rows: Indices
    arc_per_degree: float = 1.0


def _distinct(values: Reals) -> tuple[Reals, Indices]:
    order = np.argsort(values, kind="stable")
    is_new = np.diff(values[order], prepend=-np.inf) > SAME_DEG
    which = np.empty(values.size, np.intp)
    which[order] = np.cumsum(is_new) - 1
    return values[order][is_new], which


def _polar(start_deg: float, theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals]:
    """θ from 0 to 180, and φ over the turn from `start_deg`."""
    theta = (theta_deg + 180) % 360 - 180
    phi = (phi_deg + 180 * (theta < 0) - start_deg + SAME_DEG) % 360 + start_deg - SAME_DEG
    return np.abs(theta), phi


def _az_el(theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals]:
    azimuth, elevation = to_az_el(theta_deg, phi_deg)
    return azimuth, elevation


def _u_v(theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals]:
    sines = to_sines(theta_deg, phi_deg) * np.degrees(1)
    return sines.real, np.where(np.abs(theta_deg) <= 90, sines.imag, np.nan)


def _on_axes(name: str, system: System, theta: Reals, phi: Reals) -> Mesh | None:
    first, second = system(theta, phi)
    if np.isnan(second).any():
        return None
    (down, row), (across, column) = _distinct(first), _distinct(second)
    if min(down.size, across.size) < _FEWEST_LINES or down.size * across.size > 2 * theta.size:
        return None
    rows = np.full((down.size, across.size), -1)
    rows[row, column] = np.arange(theta.size)
    return Mesh(name, system, (down, across), rows)


def _polar_mesh(theta: Reals, phi: Reals) -> Mesh | None:
    cones, headings = _polar(0, theta, phi)
    is_pole = np.minimum(cones, 180 - cones) < SAME_DEG
    if (lines := _distinct(headings[~is_pole])[0]).size < _FEWEST_LINES:
        return None
    gaps = np.diff(lines, append=lines[0] + 360)
    is_whole = gaps.max() < 1.5 * np.median(gaps)
    if np.sort(gaps)[-1 if is_whole else -2] > _WIDEST_GAP_DEG + SAME_DEG:
        return None
    # A sector is opened at its gap.
    start = float(lines[(gaps.argmax() + 1) % lines.size])
    mesh = _on_axes(
        "theta and phi", partial(_polar, start), cones, np.where(is_pole, start, headings)
    )
    if mesh is None:
        return None
    (down, across), rows = mesh.axes, mesh.rows
    at_pole = np.minimum(down, 180 - down) < SAME_DEG
    rows[at_pole] = rows[at_pole, :1]
    if not is_whole:
        return mesh
    turns, columns = np.divmod(
        np.arange(-_WRAPPED_LINES, across.size + _WRAPPED_LINES), across.size
    )
    return mesh._replace(axes=(down, across[columns] + 360 * turns), rows=rows[:, columns])


def find_mesh(pattern: SampledPattern) -> Mesh | None:
    theta, phi = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    return (
        _polar_mesh(theta, phi)
        or _on_axes("azimuth and elevation", _az_el, theta, phi)
        or _on_axes("u and v", _u_v, theta, phi)
    )


def _in_plane(plane_deg: float, theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals]:
    x, y, z = np.moveaxis(unit_vectors(*np.broadcast_arrays(theta_deg, phi_deg - plane_deg)), -1, 0)
    return np.degrees(np.arctan2(x, z)), np.degrees(y)


def _on_line(system: System, axis: int, at: float, theta: Reals, phi: Reals) -> tuple[Reals, Reals]:
    both = system(theta, phi)
    return both[axis], both[1 - axis] - at


def _line(kind: str, at: float, phi_deg: float) -> tuple[float, Any, float]:
    """Of a cone, or a line of elevation or azimuth: its heading, its directions, and its arc."""
    if kind == "θ":
        return (
            (phi_deg + 90) % 180,
            lambda along: (at + 0 * along, along),
            math.sin(math.radians(at)),
        )
    if kind == "elevation":
        return 0, lambda along: from_az_el(along, at), math.cos(math.radians(at))
    return 90, lambda along: from_az_el(at, along), 1


def _across_axis(plane_deg: float, theta_deg: Reals) -> tuple[Reals, Reals]:
    return theta_deg, np.full(theta_deg.shape, plane_deg)


def find_curves(pattern: SampledPattern) -> list[Curve]:
    """Its cuts through the axis; or its one cone, or one line of elevation or azimuth."""
    theta, phi = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    around = partial(_polar, float(phi.min()))
    for system, axis, kind in ((around, 1, "θ"), (_az_el, 0, "elevation"), (_az_el, 1, "azimuth")):
        places = system(theta, phi)
        if (
            np.ptp(places[1 - axis]) > SAME_DEG
            or not SAME_DEG < abs(at := float(places[1 - axis][0])) < 180
        ):
            continue
        angles, which = _distinct(places[axis])
        if angles.size >= _FEWEST_ON_A_CURVE:
            heading, directions, arc = _line(kind, at, float(phi[pattern.magnitude.argmax()]))
            rows, own = np.unique(which, return_index=True)[1], partial(_on_line, system, axis, at)
            return [Curve(f"{kind} = {at:g}°", heading, own, directions, angles, rows, arc)]
    if (planes := cut_planes(pattern)).size * _FEWEST_ON_A_CURVE > theta.size:
        return []
    cuts = [
        Curve(
            f"φ = {p:g}°",
            p,
            partial(_in_plane, p),
            partial(_across_axis, p),
            *cut_through(pattern, p),
        )
        for p in planes.tolist()
    ]
    return [each for each in cuts if each.rows.size >= _FEWEST_ON_A_CURVE]

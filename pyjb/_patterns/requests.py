"""The directions that a pattern is asked for, and those that suit a scan when none are."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.directions import HORIZON, MOST_DIRECTIONS, from_az_el, from_uv
from pyjb._core.errors import InputError
from pyjb._core.units import parse_number
from pyjb._patterns.reliable_region import widest_angle
from pyjb._scans.scan import Scan, require_scan

USUAL_PHI = "0:175:5"
_THETA_STEPS = (1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01)
_UV_STEPS = (0.01, 0.005, 0.002, 0.001)
_POINTS_ON_A_LOBE = 3  # By choice: the fewest that draw its shape.
_MOST_LISTED = 100


class Angles(NamedTuple):
    text: str
    degrees: Reals


class Request(NamedTuple):
    """An angle that is None is left to suit the scan. `notes` say how the others were given."""

    theta_deg: Reals | None
    phi_deg: Reals | None
    notes: dict[str, str]
    # From a frequency to θ and φ, for directions that depend on it, such as those of kx and ky.
    at_frequency: Callable[[float], tuple[Reals, Reals]] | None = None

    def for_scan(self, scan: Scan, square: bool = False) -> tuple[Reals, Reals, dict[str, str]]:
        """With `square`, no angles at all means an even grid in u and v."""
        theta, phi, notes, at_frequency = self
        if at_frequency is not None:
            return *at_frequency(scan.frequency), notes
        if square and theta is None and phi is None:
            side = parse_angles(f"-1:1:{_step_for_lobes(_lobe_width(scan), _UV_STEPS)}")
            theta, phi, notes, _ = request_on_axes(("u", "v"), side, side)
        if theta is None:
            cut = usual_cut(scan)
            theta, notes = cut.degrees, {"theta": cut.text, **notes}
            phi = None if phi is None else phi.reshape(-1, 1) if phi.ndim else phi
        if phi is None:
            theta = theta.ravel()
            phi, notes = parse_angles(USUAL_PHI).degrees[:, None], {**notes, "phi": USUAL_PHI}
        return theta, phi, notes


def default_directions(scan: Scan, *, square: bool = False) -> tuple[Reals, Reals]:
    """The directions that `far_field` and the command line take when none are given.

    They are cuts every 5 degrees, over the reliable region or to the horizon, with at least three
    points on the narrowest lobe that the scan can have.

    Parameters
    ----------
    scan : Scan
    square : bool
        Give instead the visible part of an even grid in u and v, as for a GRASP `.grd` file.

    Returns
    -------
    theta_deg, phi_deg : ndarray
        In degrees, of shapes (points,) and (cuts, 1); with `square`, both (points,).
    """
    require_scan(scan)
    return Request(None, None, {}).for_scan(scan, square)[:2]


def request_from_arrays(theta_deg: ArrayLike | None, phi_deg: ArrayLike | None) -> Request:
    theta = None if theta_deg is None else checks.real_array("theta_deg", theta_deg)
    phi = None if phi_deg is None else checks.real_array("phi_deg", phi_deg)
    return Request(theta, phi, {})


def with_notes(request: Request) -> Request:
    """Arrays that are whole cuts get the notes that the command line would have given them."""
    theta, phi = request.theta_deg, request.phi_deg
    if (theta is not None and theta.ndim != 1) or (phi is not None and phi.shape[1:] != (1,)):
        return request
    texts = {"theta": _as_text(theta), "phi": _as_text(phi)}
    return request._replace(notes={name: text for name, text in texts.items() if text})


def _as_text(angles: Reals | None) -> str | None:
    if angles is None or not np.isfinite(angles).all():
        return None
    flat = angles.ravel()
    if flat.size > 3 and (step := (flat[-1] - flat[0]) / (flat.size - 1)):
        text = f"{flat[0]:.15g}:{flat[-1]:.15g}:{step:.12g}"
        if np.array_equal(parse_angles(text).degrees, flat):
            return text
    if flat.size > _MOST_LISTED:
        return None
    return ",".join(repr(angle).removesuffix(".0") for angle in flat.tolist())


def request_on_axes(
    system: tuple[str, ...], first: Angles | None, second: Angles | None
) -> Request:
    """The second axis is the slow one, so that each cut's rows stand together in a file.

    Of θ and φ, one that is not given suits the scan. Of the other pairs, it is zero.
    """
    if system[0] != "theta":
        first, second = first or parse_angles("0"), second or parse_angles("0")
    given = zip(system, (first, second), strict=True)
    notes = {name: axis.text for name, axis in given if axis is not None}
    if first is None or second is None:
        return Request(first and first.degrees, second and second.degrees[:, None], notes)
    fast, slow = first.degrees, second.degrees[:, None]
    checks.whole("the number of directions", fast.size * slow.size, 1, MOST_DIRECTIONS)
    if system[0] == "az":
        if max(np.abs(fast).max(), np.abs(slow).max()) > 90:
            raise InputError("azimuth and elevation must lie between -90 and 90 degrees")
        return Request(*from_az_el(fast, slow), notes)
    if system[0] == "u":
        fast, slow = np.broadcast_arrays(fast, slow)
        visible = np.hypot(fast, slow) <= HORIZON
        kept = visible if visible.any() and not visible.all() else slice(None)
        return Request(*from_uv(fast[kept], slow[kept]), notes)
    return Request(fast, slow, notes)


def usual_cut(scan: Scan, widest_deg: float | None = None) -> Angles:
    last = max(1, int(widest_angle(scan) if widest_deg is None else widest_deg))
    return parse_angles(f"-{last}:{last}:{usual_theta_step(scan)}")


def usual_theta_step(scan: Scan) -> float:
    return _step_for_lobes(np.degrees(_lobe_width(scan)), _THETA_STEPS)


def _lobe_width(scan: Scan) -> float:
    return scan.wavelength / (2 * scan.grid.radius)


def _step_for_lobes(width: float, steps: tuple[float, ...]) -> float:
    return next((step for step in steps if step <= width / _POINTS_ON_A_LOBE), steps[-1])


def parse_angles(text: str) -> Angles:
    """A list, whose items are angles or START:STOP:STEP with STOP included."""
    items, count = [], 0
    for item in text.split(","):
        room = MOST_DIRECTIONS - count
        items.append(_parse_range(item, room) if ":" in item else np.array([parse_number(item)]))
        count += items[-1].size
    return Angles(text, np.concatenate(items))


def _parse_range(text: str, most: int) -> Reals:
    if text.count(":") != 2:
        raise InputError(f"a range is START:STOP:STEP, not {text!r}")
    # In decimal, so that 0:0.3:0.1 reaches its end, and gives the same 0.3 as a list would.
    start, stop, step = (Decimal(repr(parse_number(part))) for part in text.split(":"))
    if step == 0 or (stop - start) * step < 0:
        raise InputError(f"the step of {text!r} does not lead from its start to its stop")
    count = int((stop - start) / step + Decimal("1e-9")) + 1
    if count > most:
        raise InputError(f"{text!r} is past the limit of {MOST_DIRECTIONS} directions")
    angles: Reals = float(start) + float(step) * np.arange(count)
    decimals = max(-int(number.as_tuple().exponent) for number in (start, step))
    if decimals <= 9:
        return np.round(angles, max(decimals, 0)) + 0.0
    return np.clip(angles, float(min(start, stop)), float(max(start, stop)))

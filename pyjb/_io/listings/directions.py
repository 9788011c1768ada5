"""The direction of each of a listing's rows, from its columns and the user's angles."""

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.directions import from_az_el
from pyjb._core.errors import InputError, fault, option
from pyjb._io.listings.angles import are_scattered, recover_angles
from pyjb._io.listings.bins import PARTNERS, read_bins
from pyjb._io.listings.digits import read_printed
from pyjb._io.listings.listing import Printing
from pyjb._io.tables.columns import Columns

# Each name of an angle, and the degrees in its unit.
THETAS = {"theta": 1, "theta_min": 1 / 60, "sin_theta": None}


def read_directions(
    table: Columns, theta_deg: ArrayLike | None, phi_deg: ArrayLike | None
) -> tuple[Reals, Reals, Printing]:
    """θ and φ in degrees, and how finely they are known."""
    if any(map(table.has, PARTNERS)):
        unknown = np.full(table.lines.size, np.nan)
        return unknown, unknown, Printing(is_scattered=True, bins=read_bins(table))
    named = {name: read_printed(table, name) for name in ("phi", "az", "el") if table.has(name)}
    rounding = np.zeros(table.lines.size) + sum(each.half_units for each in named.values())
    if "az" in named:
        angles = [named[name].values for name in ("az", "el")]
        if (beyond := (np.abs(angles) > 360).any(axis=0)).any():
            cause = f"this angle is beyond 360 degrees: check {option('columns')}"
            raise table.fault(cause, int(beyond.argmax()))
        theta, phi = (each + 0 * sum(angles) for each in from_az_el(*np.nan_to_num(angles)))
        return theta, phi, Printing(angle_rounding=float(np.fmax.reduce(rounding)))

    printed, half_unit = _printed_theta(table) if theta_deg is None else (None, 0 * rounding)
    theta, phi = _directions(table, printed, theta_deg, phi_deg)
    printing = Printing(angle_rounding=float(np.fmax.reduce(rounding + half_unit)))
    if are_scattered(theta, phi, half_unit):
        doubt = np.nan_to_num(half_unit + rounding * np.abs(np.sin(np.radians(theta))))
        return theta, phi, printing._replace(theta_doubt=doubt, is_scattered=True)
    exact, doubt = recover_angles(theta, phi, half_unit)
    return theta, phi, printing._replace(exact_theta=exact, theta_doubt=doubt)


def _printed_theta(table: Columns) -> tuple[Reals, Reals]:
    """In degrees, with half a unit of the last place. Minutes may stand beside whole degrees."""
    given = {name: read_printed(table, name) for name in THETAS if table.has(name)}
    if set(given) == {"theta", "theta_min"}:
        degrees, minutes = given["theta"].values, given["theta_min"].values
        sign = np.where(np.signbit(degrees) | (minutes < 0), -1, 1)
        return sign * (np.abs(degrees) + np.abs(minutes) / 60), given["theta_min"].half_units / 60
    if len(given) > 1:
        raise InputError(f"theta is named twice, as {' and '.join(given)}")
    ((name, column),) = given.items()
    values, half_unit, _ = column
    if (scale := THETAS[name]) is not None:
        return scale * values, scale * half_unit
    if (beyond := np.abs(values) > 1).any():
        raise table.fault(f"this is no sine: check {option('columns')}", int(beyond.argmax()))
    sines = np.clip([values, np.abs(values) - half_unit, np.abs(values) + half_unit], -1, 1)
    theta, low, high = np.degrees(np.arcsin(sines))
    # Even steps in the sine are exact, and their angles must not be taken for rounded ones.
    is_even = values.size > 3 and np.abs(np.diff(values[:50], 2)).max() < 1e-12
    return theta, 0 * theta if is_even else (high - low) / 2


def _directions(
    table: Columns, theta: Reals | None, theta_deg: ArrayLike | None, phi_deg: ArrayLike | None
) -> tuple[Reals, Reals]:
    rows = table.lines.size
    if theta is not None:
        if (beyond := np.abs(theta) > 360).any():
            cause = f"theta is {theta[beyond][0]:g}, beyond 360 degrees: check {option('columns')}"
            raise table.fault(cause, int(beyond.argmax()))
    else:
        assert theta_deg is not None
        cut = checks.real_array("theta_deg", theta_deg).ravel()
        checks.require_finite("theta_deg", cut)
        cuts = rows // max(cut.size, 1) if phi_deg is None else np.size(phi_deg)
        if rows != cuts * cut.size:
            raise fault(table.path, f"it has {rows} rows, not {cuts} x {cut.size} directions")
        theta = np.tile(cut, cuts)
    if phi_deg is None:
        phi = read_printed(table, "phi").values
        if (beyond := np.abs(phi) > checks.LARGEST_PHI).any():
            raise table.fault(
                f"this phi is too large: check {option('columns')}", int(beyond.argmax())
            )
        return theta, phi

    planes = checks.real_array("phi_deg", phi_deg).ravel()
    checks.require_angles(np.zeros(1), planes)
    if planes.size == 0 or rows % planes.size:
        raise fault(table.path, f"its {rows} rows are not {planes.size} cuts of equal length")
    first = theta[: rows // planes.size]
    again = np.flatnonzero(first == first[0])
    if again.size > 1 and 1 < again[1] < first.size - 1 and first[again[1] + 1] == first[1]:
        cause = f"another cut starts here: give {option('phi_deg')} for each, as in 0,90"
        raise table.fault(cause, int(again[1]))
    return theta, np.repeat(planes, first.size)

"""Where a table's samples lie: by x and y, by ρ and φ, or by the scanner's two angles."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError, option
from pyjb._io.format import Positions
from pyjb._io.options import FileOptions, grid_options
from pyjb._io.tables.columns import Columns
from pyjb._io.tables.table import Lines

SYSTEMS = (("x", "y"), ("rho", "phi"), ("turntable", "arm"), ("rho", "theta"), ("rho", "az"))


# Of the scan's radius: more than any position error, and less than a wrong angle gives.
_MOST_ASIDE = 0.05
# By choice: enough values to show a format, and the digits and sizes that a format can show.
_VALUES_LOOKED_AT, _MOST_DIGITS, _TINY = 4001, 13, 1e-100


def find_system(columns: Columns, options: FileOptions) -> tuple[str, str]:
    found = [system for system in SYSTEMS if columns.has(*system)]
    if options.reverse is not None:
        found.sort(key=lambda system: system == ("x", "y"))
    if not found:
        places = "columns for its positions (x and y, rho and phi, or turntable and arm)"
        cause = f"a scan needs either {places}, or its grid, by {grid_options()}"
        raise columns.fault(cause + columns.not_understood())
    if options.reverse is not None and found[0] == ("x", "y"):
        cause = f"{option('reverse')} is for positions that are given as angles, not as x and y"
        raise InputError(cause)
    return found[0]


def convert_positions(
    values: Mapping[str, Reals],
    lines: Lines,
    system: tuple[str, str],
    arm: float,
    reverse: str | None,
) -> Positions:
    first, second = (values[name] for name in system)
    if system == ("x", "y"):
        return Positions(first + 1j * second, lines)
    turn = -1 if reverse in ("turntable", "both") else 1
    if system[0] == "rho":
        radius, bearing = first, turn * second
    else:
        swing = -1 if reverse in ("arm", "both") else 1
        radius, bearing = 2 * arm * unit_circle(second / 2).imag, turn * first - swing * second / 2
    return Positions(radius * unit_circle(bearing), lines, bearings=np.radians(bearing))


def find_bearings(columns: Columns, points: Complexes) -> Reals | None:
    """Angles beside x and y also say how a probe faced at the centre, and at a negative ρ."""
    for system in (each for each in SYSTEMS[1:] if columns.has(*each)):
        with suppress(InputError):
            values = columns.values(system, {})[0]
            bearings = convert_positions(values, columns.lines, system, 0, None).bearings
            assert bearings is not None
            # Angles that are counted from elsewhere, or the other way, do not lead to the points.
            aside = np.abs((points * np.exp(-1j * bearings)).imag)
            if aside.max() <= _MOST_ASIDE * np.abs(points).max():
                return bearings
    return None


def position_rounding(
    values: Mapping[str, Reals], system: tuple[str, str], arm: float, columns: Columns
) -> float:
    """How far printing may have moved a point, in metres."""
    first, second = (values[name] for name in system)
    scales = [columns.unit_scale(name) for name in system]
    if system == ("x", "y"):
        return plane_rounding(first / scales[0], second / scales[1]) * max(scales)
    along = 0.0 if _is_commanded(first) else half_unit(first / scales[0]) * scales[0]
    around = 0.0 if _is_commanded(second) else half_unit(second / scales[1]) * scales[1]
    if system[0] == "rho":
        return along + float(np.abs(first).max()) * math.radians(around)
    return arm * math.radians(2 * along + around)


def plane_rounding(x: Reals, y: Reals) -> float:
    """Both are taken to have one format, since one may happen to hold only round numbers."""
    return math.sqrt(2) * half_unit(np.concatenate([x, y]))


def _is_commanded(values: Reals) -> bool:
    """Even steps, each taken equally often, are exact however few digits they need."""
    distinct, counts = np.unique(values, return_counts=True)
    steps = np.diff(distinct)
    return distinct.size < 3 or bool(np.ptp(steps) < 1e-9 * steps[0] and np.ptp(counts[1:-1]) == 0)


def half_unit(values: Reals) -> float:
    """Half of the coarsest last place, in the fewest decimals or digits that give these values."""
    some = values[np.linspace(0, values.size - 1, min(values.size, _VALUES_LOOKED_AT)).astype(int)]
    size = np.abs(some[np.abs(some) > _TINY])
    if size.size == 0:
        return 0.0
    decades = 10 ** np.floor(np.log10(size) + 1e-12)

    def last_place(numbers: Reals) -> float:
        for place in 10.0 ** -np.arange(_MOST_DIGITS):
            if (np.abs(numbers - place * np.rint(numbers / place)) <= 1e-14 * numbers).all():
                return float(place)
        return 0.0

    return max(last_place(size), last_place(size / decades) * float(decades.max())) / 2

"""A pattern as an old program left it: few digits, perhaps no phase, perhaps some overflows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyjb._core import checks
from pyjb._core.angles import from_az_el
from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError, fault, option
from pyjb._core.frozen import Frozen, brief
from pyjb._core.pattern import AnyPattern, Pattern, stored_components
from pyjb._io.old.angles import recover_angles
from pyjb._io.old.binary import Hints
from pyjb._io.old.columns import Columns, as_columns, column_names, numbered_lines, read_columns
from pyjb._io.old.digits import Digits
from pyjb._io.old.fields import half_units
from pyjb._io.old.records import split_records
from pyjb._io.old.tables import read_matrix
from pyjb._io.tables.headings import UNNAMED
from pyjb._io.text import FileName, check_path, read_bytes

# A column's prefix, and the pattern's name for that component.
_COMPONENTS = {"etheta": "e_theta", "ephi": "e_phi", "co": "co", "cross": "cross"}
_COMPONENTS |= {name: name for name in ("rhc", "lhc", "fx", "fy")}
# Each name of an angle, and the degrees in its unit.
_THETAS = {"theta": 1, "theta_min": 1 / 60, "theta_rad": 180 / np.pi, "sin_theta": None}
_PLACES = (*_THETAS, "phi", "az", "el")


@dataclass(frozen=True, eq=False, repr=False)
class Listing(Frozen):
    """An old program's pattern, with a row for each direction. NaN stands for an overflow.

    Parameters
    ----------
    theta_deg, phi_deg : ndarray
        In degrees, of shape (rows,).
    components : mapping of ndarray
        Each of shape (rows,). The key is "value" where the columns did not name a component.
    has_phase : bool
        If not, the components hold magnitudes.
    lines : ndarray of int, or None
        Where in the file each row stands.
    """

    theta_deg: Reals
    phi_deg: Reals
    components: Mapping[str, Complexes]
    has_phase: bool
    lines: NDArray[np.int64] | None
    # The most by which printing can have moved a row's whole value, and a direction in degrees.
    _rounding: float | Reals = 0.0
    _angle_rounding: float = 0.0
    _digits: int = 17
    _is_directivity: bool = False  # scaled so that |E|² is that, and not in volts
    # Finer than `_rounding`, where the columns are those of the components themselves.
    _bounds: Mapping[str, Digits] | None = None
    _exact_theta: Reals | None = None
    _theta_doubt: Reals | None = None  # how far that may be out, in degrees

    @property
    def missing(self) -> NDArray[np.bool_]:
        """The rows that lack a value or an angle."""
        columns = [self.theta_deg, self.phi_deg, *self.components.values()]
        return np.asarray(np.isnan(columns).any(axis=0))

    def __repr__(self) -> str:
        held = f"{' and '.join(self.components)} in {self.theta_deg.size} directions"
        return brief(self, held, None if self.has_phase else "magnitudes only")


def read_listing(
    path: FileName,
    columns: str | Sequence[str],
    *,
    phi_deg: ArrayLike | None = None,
    theta_deg: ArrayLike | None = None,
    format: str | None = None,
    skip: int = 0,
    precision: str | None = None,
    table: int | None = None,
) -> Listing:
    """Reads a printed or unformatted pattern.

    Parameters
    ----------
    path : str or path
    columns : str or sequence of str
        Such as "theta,re,im": of theta, theta_min, theta_rad, sin_theta, phi, az, el, re, im,
        mag, db, phase and skip. In a matrix, the other angle is that along the top.
    phi_deg, theta_deg : array_like, optional
        In degrees, for an angle that has no column. Several φ are cuts, one after another.
    format : str, optional
        The Fortran FORMAT that printed the rows.
    skip : int
        The lines or records to pass over first.
    precision : str, optional
        For a binary file that does not show it, as for `read_scan`.
    table : int, optional
        Which of several, from 1. By default the one that has these columns.

    Returns
    -------
    Listing
    """
    names = column_names(columns, _PLACES, _COMPONENTS)
    found = _as_matrix(path, names, skip) if format is None and table is None else None
    if found is not None and phi_deg is not None and "phi" not in names:
        if not np.array_equal(np.ravel(phi_deg), list(dict.fromkeys(found.named["phi"].values))):
            raise fault(
                found.path, None, f"it is a matrix, whose phi is not that of {option('phi_deg')}"
            )
        phi_deg = None
    held = set(names if found is None else found.named)
    if held & {"az", "el"}:
        if (
            not {"az", "el"} <= held
            or held & {*_THETAS, "phi"}
            or theta_deg is not None
            or phi_deg is not None
        ):
            raise InputError("az and el go together, and take the place of theta and phi")
    else:
        for name, is_column, angles in (
            ("theta", held & set(_THETAS), theta_deg),
            ("phi", "phi" in held, phi_deg),
        ):
            if bool(is_column) == (angles is not None):
                raise InputError(
                    f"{name} must be either a column or given by "
                    f"{option(name + '_deg')}, and not both"
                )
    found = found or read_columns(
        path, names, format, skip, Hints(precision), table, is_listing=True
    )
    return _listing_from(found, theta_deg, phi_deg)


def _as_matrix(path: FileName, names: list[str], skip: int) -> Columns | None:
    top = {"phi": "theta", "az": "el", "el": "az"}.get(names[0], "phi")
    file = check_path(path)
    if (
        names[0] not in _PLACES
        or set(names[1:]) & set(_PLACES)
        or split_records(file, content := read_bytes(file))
    ):
        return None
    lines = [(line, text.rstrip()) for line, text in numbered_lines(file, content, skip)]
    numbers = read_matrix(file, lines, len(names) - 1)
    return numbers and as_columns(file, "line", [top, *names], numbers)


def _listing_from(
    table: Columns, theta_deg: ArrayLike | None, phi_deg: ArrayLike | None
) -> Listing:
    named = table.named
    rounding = np.zeros(table.lines.size) + sum(
        half_units(named[n]) for n in ("phi", "az", "el") if n in named
    )
    if "az" in named:
        angles = [named[name].values for name in ("az", "el")]
        if (beyond := (np.abs(angles) > 90).any(axis=0)).any():
            raise table.fault(
                int(beyond.argmax()), f"this angle is beyond 90 degrees: check {option('columns')}"
            )
        theta, phi = (each + 0 * sum(angles) for each in from_az_el(*np.nan_to_num(angles)))
        exact, doubt = theta, 0 * theta
    else:
        printed, half_unit = _printed_theta(table) if theta_deg is None else (None, 0 * rounding)
        theta, phi = _directions(table, printed, theta_deg, phi_deg)
        (exact, doubt), rounding = recover_angles(theta, phi, half_unit), rounding + half_unit

    prefixes = {"": UNNAMED} | {f"{prefix}_": name for prefix, name in _COMPONENTS.items()}
    parts = {name: v for prefix, name in prefixes.items() if (v := table.component(prefix))}
    has_phase = all(part.has_phase for part in parts.values())
    return Listing(
        checks.read_only(theta),
        checks.read_only(phi),
        {
            n: checks.read_only(v.values if has_phase else np.abs(v.values) + 0j)
            for n, v in parts.items()
        },
        has_phase,
        checks.owned(table.lines),
        _angle_rounding=float(np.fmax.reduce(rounding)),
        _digits=max(part.digits for part in parts.values()),
        _bounds={
            n: v.bounds if has_phase else v.bounds.without_phase(v.values) for n, v in parts.items()
        },
        _exact_theta=exact,
        _theta_doubt=doubt,
    )


def _printed_theta(table: Columns) -> tuple[Reals, Reals]:
    """In degrees, with half a unit of the last place. Minutes may stand beside whole degrees."""
    given = {name: table.named[name] for name in _THETAS if name in table.named}
    if set(given) == {"theta", "theta_min"}:
        degrees, minutes = given["theta"].values, given["theta_min"].values
        sign = np.where(np.signbit(degrees) | (minutes < 0), -1, 1)
        return sign * (np.abs(degrees) + np.abs(minutes) / 60), half_units(given["theta_min"]) / 60
    if len(given) > 1:
        raise InputError(f"theta is named twice, as {' and '.join(given)}")
    ((name, column),) = given.items()
    values, half_unit = column.values, half_units(column)
    if (scale := _THETAS[name]) is not None:
        return scale * values, scale * half_unit
    if (beyond := np.abs(values) > 1).any():
        raise table.fault(int(beyond.argmax()), f"this is no sine: check {option('columns')}")
    sines = np.clip([values, np.abs(values) - half_unit, np.abs(values) + half_unit], -1, 1)
    theta, low, high = np.degrees(np.arcsin(sines))
    # Even steps in the sine are exact, and their angles must not be taken for rounded ones.
    is_even = values.size > 3 and np.abs(np.diff(values[:50], 2)).max() < 1e-12
    return theta, (high - low) / 2 * (not is_even)


def _directions(
    table: Columns, theta: Reals | None, theta_deg: ArrayLike | None, phi_deg: ArrayLike | None
) -> tuple[Reals, Reals]:
    rows = table.lines.size
    if theta is not None:
        if (beyond := np.abs(theta) > 90.001).any():
            cause = f"theta is {theta[beyond][0]:g}, beyond 90 degrees: check {option('columns')}"
            raise table.fault(int(beyond.argmax()), cause)
    else:
        assert theta_deg is not None
        cut = checks.real_array("theta_deg", theta_deg).ravel()
        checks.require_angles(cut, np.zeros(1))
        cuts = rows // max(cut.size, 1) if phi_deg is None else np.size(phi_deg)
        if rows != cuts * cut.size:
            raise fault(table.path, None, f"it has {rows} rows, not {cuts} x {cut.size} directions")
        theta = np.tile(cut, cuts)
    if phi_deg is None:
        return theta, table.named["phi"].values.copy()

    planes = checks.real_array("phi_deg", phi_deg).ravel()
    checks.require_angles(np.zeros(1), planes)
    if planes.size == 0 or rows % planes.size:
        raise fault(table.path, None, f"its {rows} rows are not {planes.size} cuts of equal length")
    first = theta[: rows // planes.size]
    again = np.flatnonzero(first == first[0])
    if again.size > 1 and 1 < again[1] < first.size - 1 and first[again[1] + 1] == first[1]:
        raise table.fault(
            int(again[1]), f"another cut starts here: give {option('phi_deg')} for each, as in 0,90"
        )
    return theta, np.repeat(planes, first.size)


def listing_from_pattern(pattern: AnyPattern) -> Listing:
    if pattern.theta_deg.size == 0:
        raise InputError("the old pattern has no directions")
    rows = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    components = {name: values.ravel() for name, values in stored_components(pattern).items()}
    is_directivity = isinstance(pattern, Pattern) and pattern.isotropic == 1
    return Listing(*rows, components, True, None, _is_directivity=is_directivity)


def exact_theta(old: Listing) -> Reals:
    """Such as steps of 5 minutes, where what was printed is the rounding of that."""
    return np.clip(old.theta_deg, -90, 90) if old._exact_theta is None else old._exact_theta

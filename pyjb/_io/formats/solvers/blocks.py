"""What the solvers' files share: blocks of rows, as a plane of samples or a mesh of directions."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import LARGEST_VALUE, Complexes, Reals
from pyjb._core.errors import InputError, faults_in, option
from pyjb._core.pattern import AnyPattern, Pattern
from pyjb._core.units import parse_number
from pyjb._io.format import Positions, Recording
from pyjb._io.output import Writer, text_writer
from pyjb._io.planes import plane_axes
from pyjb._io.tables.positions import plane_rounding
from pyjb._io.tables.table import Lines, table_on_lines
from pyjb._io.text import Text

_STARTS_A_NUMBER = re.compile(r"\s*[-+.0-9]")
_ON_THE_SPHERE = (".ffs", ".ffd")  # CST and HFSS take no negative angle.
_ROUND_OFF = 1e-10  # Of the largest coordinate, by choice.
_MOST_PLANES = 4  # By choice: more are a volume, and not a scan.


class Mesh(NamedTuple):
    theta: Reals
    phi: Reals
    fields: Complexes  # E_θ and E_φ, as [component, θ, φ]
    frequency: float
    isotropic: float | None


def runs_of_rows(text: Text, skip: int = 0) -> Iterator[tuple[list[tuple[int, str]], Lines]]:
    """Each run of numeric rows, with the lines of text above it and their numbers."""
    above: list[tuple[int, str]] = []
    run: list[int] = []
    for line, row in enumerate(text.lines[skip:], skip + 1):
        if _STARTS_A_NUMBER.match(row) and "--" not in row:
            run.append(line)
        elif row.strip():
            if run:
                yield above, np.array(run)
                above, run = [], []
            above.append((line, row.strip()))
    if not run:
        raise text.fault("the file is cut short: rows should follow", len(text.lines))
    yield above, np.array(run)


def numbers(text: Text, lines: Lines, width: int, count: float | None = None) -> Reals:
    """As [column, row]. `count` is the number of rows that the header promises."""
    if count is not None and lines.size != count:
        raise text.fault(f"{lines.size} rows follow, but the header gives {count:g}", int(lines[0]))
    first = text.lines[lines[0] - 1]
    # Commas between spaces that part the right number of cells are decimal marks.
    has_commas = first.count(",") >= width - 1 and (", " in first or len(first.split()) != width)
    separator = ";" if ";" in first else "," if has_commas else None
    values = table_on_lines(text, lines, width, separator).numbers(range(width))
    if (wild := (np.abs(values) > LARGEST_VALUE).any(axis=0)).any():
        raise text.fault("a number in this row is too large", int(lines[wild.argmax()]))
    return values


def number_on(text: Text, line: int, word: str) -> float:
    with faults_in(text.path, line):
        return parse_number(word.strip())


def plane(
    text: Text,
    lines: Lines,
    xyz: Reals,
    fields: Complexes,
    frequency: float | None,
    held: str = "xyz",
) -> Recording:
    """`fields` are Ex, Ey and perhaps Ez, or as many of them as `held` names."""
    axes, sign = plane_axes(text.path, dict(zip("xyz", np.ptp(xyz, axis=1).tolist(), strict=True)))
    x, y, z = xyz[["xyz".index(axis) for axis in axes]] * np.c_[[1, 1, sign]]
    # A solver's arithmetic leaves a plane's z uneven in its last digits.
    rounded = np.round(z / (_ROUND_OFF * (np.abs(xyz).max() or 1)) + 1 / np.pi)
    _, firsts, planes, counts = np.unique(rounded, True, True, True)
    z, along = z[firsts][planes], dict(zip(held, fields, strict=False))
    found = {
        name: along[axis] for name, axis in zip(("ex", "ey"), axes, strict=False) if axis in along
    }
    if not found:
        raise text.fault("it holds no component of the field that lies in its plane", int(lines[0]))
    if counts.size > _MOST_PLANES or np.ptp(counts) or not (np.ptp(x) and np.ptp(y)):
        cause = "these points do not lie on a plane of constant z, so they are not a planar scan"
        raise text.fault(cause, int(lines[0]))
    positions = Positions(x + 1j * y, lines, z, rounding=plane_rounding(x, y))
    return Recording(frequency, found, positions)


def far_field(
    text: Text,
    lines: Lines,
    angles: Reals,
    fields: Complexes,
    frequency: float | None,
    isotropic: float | None = None,
) -> Pattern:
    """`angles` are θ and φ, and `fields` are E_θ and E_φ."""
    with faults_in(text.path, int(lines[0])):
        (theta, phi), (e_theta, e_phi) = angles, fields
        return Pattern(theta, phi, e_theta, e_phi, frequency=frequency, isotropic=isotropic)


def _as_mesh(pattern: AnyPattern, extension: str) -> Mesh:
    if not isinstance(pattern, Pattern):
        raise InputError(f"a {extension} file is for a far field, not for the scalar transform f")
    if pattern.frequency is None:
        cause = f"a {extension} file needs the pattern's frequency: give {option('frequency')}"
        raise InputError(cause)
    angles = np.array([pattern.theta_deg.ravel(), pattern.phi_deg.ravel()])
    values = np.array([pattern.e_theta.ravel(), pattern.e_phi.ravel()])
    is_moved = extension in _ON_THE_SPHERE and bool(
        (angles < 0).any() or (angles > [[180], [360]]).any()
    )
    if is_moved:
        angles, values = _on_the_sphere(angles, values)
    (theta, row), (phi, column) = (np.unique(each, return_inverse=True) for each in angles)
    is_even = all(each.size < 3 or np.ptp(np.diff(each)) < 1e-6 for each in (theta, phi))
    if not is_even or np.unique(row * phi.size + column).size != theta.size * phi.size:
        ranges = ", from 0 to 180 and from 0 to 360 degrees" if is_moved else ""
        raise InputError(
            f"a {extension} file needs every pair of evenly spaced theta and phi{ranges}"
        )
    fields = np.zeros((2, theta.size, phi.size), complex)
    fields[:, row, column] = values
    return Mesh(theta, phi, fields, pattern.frequency, pattern.isotropic)


def _on_the_sphere(angles: Reals, values: Complexes) -> tuple[Reals, Complexes]:
    """With θ from 0 to 180 and φ from 0 to 360. Across the axis, both unit vectors turn over."""
    theta, phi = (angles[0] + 180) % 360 - 180, angles[1]
    is_across = (theta <= 0) & (theta < 0).any()
    is_kept = theta >= 0
    theta = np.abs(np.r_[theta[is_kept], theta[is_across]]).round(9)
    phi = np.r_[phi[is_kept], phi[is_across] + 180].round(9) % 360
    values = np.concatenate([values[:, is_kept], -values[:, is_across]], axis=1)
    lines = np.unique(phi)
    # A whole turn ends on its first cut again.
    again = (phi == 0) & (lines.size > 2 and abs(lines[-1] + lines[1] - 360) < 1e-6)
    return np.c_[[theta, phi], [theta[again], phi[again] + 360]], np.c_[values, values[:, again]]


def rows_text(*columns: Reals | Complexes) -> Iterator[str]:
    parts: list[Reals] = []
    for each in columns:
        parts += [each.real, each.imag] if np.iscomplexobj(each) else [each.real]
    form = " ".join(["% .12e"] * len(parts)) + "\n"
    for row in np.stack([part.ravel() for part in parts], axis=1).tolist():
        yield form % tuple(row)


def mesh_writers(
    extension: str, text: Callable[[list[Mesh]], Iterator[str]]
) -> dict[str, Callable[[Sequence[AnyPattern], str | None], Writer]]:
    """The `pattern_writers` of a format that holds E_θ and E_φ on a mesh."""

    def writer(patterns: Sequence[AnyPattern], components: str | None) -> Writer:
        if components not in (None, "theta-phi"):
            raise InputError(f"a {extension} file holds theta-phi components alone")
        return text_writer(text([_as_mesh(pattern, extension) for pattern in patterns]))

    return {extension: writer}

"""GRASP's planar near fields as scans, and its far fields as patterns."""

import re
from collections.abc import Iterator

import numpy as np

from pyjb._core.checks import LARGEST_PHI, LARGEST_VALUE, Reals
from pyjb._core.directions import HORIZON, from_az_el, from_sines, unit_circle
from pyjb._core.errors import InputError, OptionNeededError, faults_in, option, warn
from pyjb._core.pattern import Pattern, in_theta_phi
from pyjb._core.units import SPEED_OF_LIGHT, check_frequency, parse_number
from pyjb._io.format import InputFile, NearFields, Positions, Recording
from pyjb._io.formats.grasp.layout import DataSet, GraspFile, read_grasp
from pyjb._io.frequencies import described_frequencies
from pyjb._io.options import FileOptions
from pyjb._io.tables.headings import LENGTHS
from pyjb._io.tables.notes import require_format
from pyjb._io.text import Text

VERSION = 2
UV, XY, THETA_PHI, AZ_EL = 1, 3, 7, 9


def is_near_field(found: GraspFile) -> bool:
    """A far field has no third component, or one that is zero, or goes right round the sphere."""
    data, values = found.sets[0], np.abs(found.sets[0].values)
    if data.grid_kind == XY or len(values) < 3:
        return data.grid_kind == XY
    is_round = data.grid_kind is None and data.first.min() == -180 == -data.first.max()
    return bool(values[2].max() > (1e-2 if is_round else 1e-9) * values.max())


def read_grasp_scan(file: InputFile) -> NearFields:
    text, options, facts = file.text, file.options, file.facts
    found = read_grasp(text)
    facts["columns"] = f"{found.sets[0].basis} components"
    unit = options.length_unit
    if found.sets[0].grid_kind not in (None, XY) or not is_near_field(found):
        cause = "it holds a far field from GRASP, or a grid that is not planar, so it is not a scan"
        raise text.fault(cause)
    if unit is None:
        facts["frequency"] = described_frequencies(found.frequencies)
        cause = f"a GRASP file names no unit of length: give {option('length_unit')}"
        raise OptionNeededError(text.fault(cause))
    recordings: list[Recording] = []
    for data, frequency in zip(found.sets, found.frequencies, strict=True):
        _require_moderate(text, data)
        is_cut = data.grid_kind is None
        points = data.first * unit_circle(data.second) if is_cut else data.first + 1j * data.second
        phi = data.second if is_cut else np.angle(points, deg=True)
        # On a plane, ρ and φ take the place of θ and φ, and x and y that of co and cross.
        e_rho, e_phi = in_theta_phi(data.basis, data.values[0], data.values[1], phi)
        field = Pattern(np.zeros(1), phi, e_rho, e_phi)
        wavelength = _wavelength(options, len(recordings), len(found.sets))
        if is_cut and wavelength:
            _require_planar(text, data, field, wavelength / LENGTHS[unit])
        positions = Positions(np.asarray(points * LENGTHS[unit], complex), data.lines)
        recordings.append(Recording(frequency, {"ex": field.co, "ey": field.cross}, positions))
    return NearFields(recordings, is_listed=None not in found.frequencies)


def _wavelength(options: FileOptions, index: int, count: int) -> float | None:
    """Of this set, where the user has given it."""
    given = np.ravel(options.frequency or [])
    if options.set not in (None, index + 1) or not (given.size or options.wavelength):
        return None
    frequency = given[index] if given.size == count else np.append(given, 1)[0]
    return options.wavelength or SPEED_OF_LIGHT / check_frequency("frequency", frequency)


def _require_planar(text: Text, data: DataSet, field: Pattern, wavelength: float) -> None:
    """A cut's header does not say whether it lies on a plane or a sphere, but div E = 0 does.

    On a plane, k |Ez| is about the transverse divergence. On a sphere, it is not.
    """
    if len(data.shape) < 2:
        return
    rho, phi = data.first.reshape(data.shape), data.second.reshape(data.shape)
    ex, ey = field.co.reshape(data.shape), field.cross.reshape(data.shape)
    axis = int(np.ptp(rho[0]) > 0)
    if rho.shape[axis] < 3 or not np.diff(rho, axis=axis).all():
        return
    radial = ex * unit_circle(phi).real + ey * unit_circle(phi).imag
    divergence = np.diff(radial, axis=axis) / np.diff(rho, axis=axis)
    expected = wavelength / (2 * np.pi) * np.linalg.norm(divergence)
    # Cuts through the axis are the usual ones on a sphere, and rare on a plane.
    is_suspect, third = rho.min() < 0, np.linalg.norm(data.values[2])
    cause = (
        "its third component is not that of a field on a plane, at this frequency and unit of "
        "length; a cut on a sphere is not a planar scan"
    )
    planes = np.unique(phi % 180)
    has_gap = np.ptp(np.diff(planes, append=planes[0] + 180)) > 0.01
    if is_suspect and has_gap:
        cause = "its cuts through the axis cover only some planes, so they are not a planar scan"
    if is_suspect and (has_gap or not 0.7 * expected <= third <= 1.5 * expected):
        raise text.fault(cause)
    if is_suspect:
        cause = "its cuts are taken to lie on a plane; the file does not say that they do"
    if is_suspect or not expected / 2 <= third <= 3 * expected:
        warn(text.fault(cause))


def read_grasp_patterns(text: Text) -> Iterator[Pattern]:
    found = read_grasp(text)
    if is_near_field(found):
        raise text.fault("it holds a near field, and a far field is needed")
    for data, frequency in zip(found.sets, found.frequencies, strict=True):
        _require_moderate(text, data)
        isotropic = _isotropic(text, data)
        theta, phi = _directions(text, data)
        is_real = np.isfinite(theta)
        shape = data.shape if is_real.all() else (-1,)
        theta, phi = theta[is_real].reshape(shape), phi[is_real].reshape(shape)
        scaled = (isotropic or 1) * data.values[:2, is_real]
        first, second = scaled.reshape(2, *theta.shape)
        fields = in_theta_phi(data.basis, first, second, phi)
        yield Pattern(theta, phi, *fields, frequency=frequency, isotropic=isotropic)


def _require_moderate(text: Text, data: DataSet) -> None:
    is_far = ~(np.abs([data.first, data.second]) <= LARGEST_PHI).all(axis=0)
    wild = is_far | (np.abs(data.values) > LARGEST_VALUE).any(axis=0)
    if wild.any():
        cause = "this point's position or field is too large"
        raise text.fault(cause, int(data.lines[wild.argmax()]))


def _isotropic(text: Text, data: DataSet) -> float | None:
    """GRASP's own far fields are scaled to 1. pyjb's say what that 1 stands for."""
    if not (ours := re.search(r"\((pyjb grasp [0-9]+);(?:.*; isotropic (\S+)\))?", data.title)):
        return 1.0
    with faults_in(text.path, 1 + text.lines.index(data.title)):
        require_format(ours[1], "grasp", VERSION)
        if ours[2] and not 0 < parse_number(ours[2]) <= LARGEST_VALUE:
            raise InputError(f"the isotropic level cannot be {ours[2]}")
        return parse_number(ours[2]) if ours[2] else None


def _directions(text: Text, data: DataSet) -> tuple[Reals, Reals]:
    """θ is NaN for a point beyond the horizon."""
    x, y, kind = data.first, data.second, data.grid_kind
    if kind in (None, THETA_PHI):
        return (x, y) if kind is None else (y, x)
    if kind == UV:
        theta, phi = from_sines(x + 1j * y)
        return np.where(np.hypot(x, y) <= HORIZON + 1e-9, theta, np.nan), phi
    if kind == 5:
        return np.hypot(x, y), np.angle(-x + 1j * y + 0.0, deg=True)
    # GRASP's older grids count azimuth towards -x.
    if kind in (4, AZ_EL):
        return from_az_el(x if kind == AZ_EL else -x, y)
    if kind in (6, 10):
        theta, from_y = from_az_el(y, x if kind == 10 else -x)
        return theta, (90 - from_y) * (theta > 0)
    raise text.fault(f"IGRID {kind} is not a grid of directions")

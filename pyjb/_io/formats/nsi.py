"""NSI2000's listings of a planar near field, and of its far field."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude, on_turned_axes
from pyjb._core.directions import from_az_el, to_sines, unit_circle
from pyjb._core.errors import InputError, fault, faults_in, warn
from pyjb._core.pattern import Pattern, with_listing
from pyjb._core.units import SPEED_OF_LIGHT, parse_frequency, parse_length
from pyjb._io.format import Format, InputFile, NearFields, Recording
from pyjb._io.listings.listing import Listing, Printing, build_listing
from pyjb._io.tables.columns import Columns, interpret_table
from pyjb._io.tables.headings import parse_heading
from pyjb._io.tables.positions import convert_positions, position_rounding
from pyjb._io.tables.table import table_on_lines
from pyjb._io.text import Text
from pyjb._scans.samples import Record

_MARK = "Data starts on next line"
_NAMES = re.compile(rf"\s*(\w+ \(\w+\))\s+(\w+ \(\w+\))\s+Amp\s+Phase\s+(\S+) {_MARK}:?\s*")
_NUMBER = r"[-+]?[0-9][0-9.,]*"
_LENGTH = rf"({_NUMBER}\s+[a-z]+)"
_LINES_ABOVE = 500
_UNCHANGED = ("Normalization", "Network offset", "Plot rotation", "Plot centering")
_BASES = {
    "L2 Az/El": ("x", "y"),
    "L3|Ludwig.?3": ("co", "cross"),
    "(?i)(L2 )?E?th(eta)?.E?phi?": ("e_theta", "e_phi"),
}
# NSI2000 interpolates its far field from an FFT, so that holds fewer digits than it prints. Its
# listing of the ALMA feed differs from the direct sum by -76 dB.
_FAR_FIELD_TOLERANCE = 10 ** (-70 / 20)


class _Section(NamedTuple):
    """One polarisation's rows, under the latest header."""

    header: str
    line: int
    label: str
    coordinates: dict[str, Reals]
    values: Complexes
    lines: np.typing.NDArray[np.int64]
    columns: Columns


class FarListing(NamedTuple):
    """The far field's components, in pyjb's conventions."""

    theta_deg: Reals
    phi_deg: Reals
    components: dict[str, Complexes]
    frequency: float
    lines: np.typing.NDArray[np.int64]
    peak: float  # of either polarisation, listed or not


def nsi_kind(text: Text) -> str | None:
    """Whether it lists a near field or a far one, if it is such a listing."""
    names = next((row for row in text.lines[:_LINES_ABOVE] if _MARK in row), None)
    if names is None:
        return None
    return "far" if re.match(r"(?i)\s*(azimuth|elevation|theta|k[xy])", names) else "near"


def _read_near_field(file: InputFile) -> NearFields:
    text, options, facts = file.text, file.options, file.facts
    if nsi_kind(text) == "far":
        raise text.fault("it holds a far field, so it is not a scan")
    recordings: dict[float | None, Recording] = {}
    sections = list(_sections(text))
    is_given = options.distance is not None
    distances = [None if is_given else _distance(text, each) for each in sections]
    for section, distance in zip(sections, distances, strict=True):
        if len({each.header for each in sections}) > 1:
            _require_unchanged(text, section, "Normalization")
        system = ("x", "y") if "x" in section.coordinates else ("rho", "phi")
        if set(system) != set(section.coordinates):
            raise text.fault("only a planar near field can be read", section.line)
        _require_count(text, section, "Near-field display setup")
        component = _polarisation(text, section)
        facts.setdefault("columns", f"{', '.join(system)}; dB and degrees")
        facts["columns"] += f"; {section.label} is {component}"
        frequency = _frequency(text, section)
        positions = convert_positions(section.coordinates, section.lines, system, 0, None)
        rounding = position_rounding(section.coordinates, system, 0, section.columns)
        z = None if len(set(distances)) == 1 else np.full(section.values.size, distance or 0.0)
        positions = positions._replace(rounding=rounding, z=z)
        recording = recordings.setdefault(frequency, Recording(frequency, {}, positions))
        first = recording.positions
        is_placed = np.array_equal(first.points, positions.points) and np.all(first.z == z)
        if component in recording.fields or not is_placed:
            cause = "these rows are not the other polarisation at the same positions as those above"
            raise text.fault(cause, section.line)
        recording.fields[component] = section.values
    distance = distances[0] if len(set(distances)) == 1 else None
    return NearFields([*recordings.values()], len(recordings) > 1, record=Record(distance=distance))


def _read_far_field(text: Text) -> FarListing:
    """NSI2000 gives cosθ a² f, with the phase referred to the centre of the scan."""
    if nsi_kind(text) == "near":
        raise text.fault("it holds a near field, and a far field is needed")
    first, *others = _sections(text)
    header, angles = first.header, first.coordinates
    _require_count(text, first, "Far-field display setup")
    if set(angles) == {"theta", "phi"}:
        theta, phi = angles["theta"], angles["phi"]
    elif set(angles) == {"az", "el"} and "Coordinate system: Az/El" in header:
        theta, phi = from_az_el(angles["az"], angles["el"])
    else:
        raise text.fault("only the coordinates Az/El and Theta/Phi can be read", first.line)
    _require_unchanged(text, first, *_UNCHANGED)
    principal = _component_names(text, header)
    frequency = _frequency(text, first)
    if frequency is None:
        raise text.fault("its header must give one frequency")
    if re.search(r"Probe model: (?!None)|X/Y/Z shift=.*[1-9]", header):
        cause = "NSI2000's conventions are known only with no probe model and no shift"
        warn(text.fault(cause))

    measured = header.partition("Measured data")[2]
    centre = [_metres(text, found) for found in re.findall(f"Center = {_LENGTH}", measured)]
    x, y = centre[:2] if len(centre) > 1 else (0, 0)
    sines, wavelength = to_sines(theta, phi), SPEED_OF_LIGHT / frequency
    path = sines.real * x + sines.imag * y + unit_circle(theta).real * (_distance(text, first) or 0)
    scale = 1j / wavelength * np.exp(2j * np.pi * path / wavelength)
    components: dict[str, Complexes] = {}
    for section in (first, *others):
        name = dict(zip(("P-pol", "X-pol"), principal, strict=True)).get(section.label)
        same = all(np.array_equal(section.coordinates.get(k, ()), v) for k, v in angles.items())
        _require_unchanged(text, section, *_UNCHANGED)
        same &= _frequency(text, section) == frequency
        same &= _distance(text, section) == _distance(text, first)
        same &= _component_names(text, section.header) == principal
        if name is None or name in components or not same:
            cause = "one P-pol and one X-pol, in the same directions, can be read"
            raise text.fault(cause, section.line)
        components[name] = scale * section.values
    peak = float(magnitude(components.values()).max())
    if stated := re.search(r"\(global\) = *([-+]?[0-9]{1,3}[.,][0-9]*)", header):
        peak = max(peak, 10 ** (float(stated[1].replace(",", ".")) / 20) / wavelength)
    return FarListing(theta, phi, components, frequency, first.lines, peak)


def _require_unchanged(text: Text, section: _Section, *settings: str) -> None:
    for setting in settings:
        found = re.search(rf"{setting} *[:=] *([^\s,]+(?:,[0-9]+)?)", section.header)
        if found and not re.fullmatch(r"None|Off|[-+]?0*[.,]?0*", found[1]):
            cause = f"{setting} is {found[1]}, which changes the values: list it again without that"
            raise text.fault(cause, section.line)


def _component_names(text: Text, header: str) -> tuple[str, str]:
    """Those of P-pol and X-pol."""
    tau = re.search(r"E(principal|cross): Linear, Tau = (0|90)(?:[.,]0*)?\s", header)
    stated = re.search(r"Polarization: *([^\n;]*)", header)
    basis = stated[1].strip() if stated else "L2 Az/El"
    names = next((pair for rule, pair in _BASES.items() if re.match(rule, basis)), None)
    if tau is None or names is None:
        wanted = "a linear polarisation with Tau 0 or 90, in the basis L2 Az/El, L3 or Eth/Eph"
        cause = f"its header must give {wanted}; its basis is {basis}"
        raise text.fault(cause)
    if names[0] != "x":
        cause = f"the basis {basis} is read as its name says; only L2 Az/El has been checked"
        warn(text.fault(cause))
    return names if (tau[1] == "principal") == (tau[2] == "0") else (names[1], names[0])


def _sections(text: Text) -> Iterator[_Section]:
    marks = [index for index, row in enumerate(text.lines) if _MARK in row]
    header, start = "", 0
    for mark, end in zip(marks, [*marks[1:], len(text.lines)], strict=True):
        above = "\n".join(text.lines[start:mark])
        header = above if "NSI" in above or not header else header
        if not (names := _NAMES.fullmatch(text.lines[mark])):
            raise text.fault("the columns should be two coordinates, Amp and Phase", mark + 1)
        filled = [index for index in range(mark + 1, end) if text.lines[index].strip()]
        if end < len(text.lines):
            # The next header starts after the last row of four numbers.
            row = re.compile(rf"(\s*{_NUMBER}){{4}}\s*")
            while filled and not row.fullmatch(text.lines[filled[-1]][:200]):
                filled.pop()
        start = filled[-1] + 1 if filled else mark + 1
        headings = [parse_heading(name) for name in (names[1], names[2], "Amp (dB)", "Phase (deg)")]
        lines = np.array(filled, np.int64) + 1
        table = replace(table_on_lines(text, lines, headings), header_line=mark + 1)
        columns = interpret_table(table)
        if not all(heading.quantity and heading.unit for heading in headings[:2]):
            raise columns.fault(f"the coordinates {names[1]} and {names[2]} are not known")
        places = [heading.quantity for heading in headings[:2]]
        coordinates, values = columns.values(places, columns.fields(["ex"]))
        yield _Section(header, mark + 1, names[3], coordinates, values["ex", None], lines, columns)


def _require_count(text: Text, section: _Section, heading: str) -> None:
    """A listing that lacks its last rows would otherwise be a smaller grid."""
    counts = re.findall(r"#pts = *([0-9]{1,9})", section.header.partition(heading)[2])[:2]
    if len(counts) == 2 and math.prod(map(int, counts)) != section.values.size:
        stated = " x ".join(counts)
        cause = f"{section.values.size} rows follow, but the header gives {stated} points"
        raise text.fault(cause, section.line)


def _polarisation(text: Text, section: _Section) -> str:
    number = section.label.removeprefix("Pol-")
    probe = re.search(rf"Probe-{re.escape(number)}: *([^,\n]*)", section.header)
    if probe is None and number in ("1", "2"):
        return "ex" if number == "1" else "ey"
    if probe is None or not (axis := re.search(r"\((E[xy])\)", probe[1])):
        raise text.fault(f"{section.label} is neither Ex nor Ey", section.line)
    return axis[1].lower()


def _frequency(text: Text, section: _Section) -> float | None:
    """From the table of beams. The title above it is free text, and may name others."""
    beams = re.search(r"(?s)\nBeam .*?(?:\n\s*\n|$)", section.header)
    with faults_in(text.path):
        listed = re.findall(rf"{_NUMBER}\s+[kMGT]?Hz", beams[0] if beams else "")
        found = set(map(parse_frequency, listed))
    return found.pop() if len(found) == 1 else None


def _distance(text: Text, section: _Section) -> float | None:
    spacing = re.search(f"Probe-to-AUT spacing: *{_LENGTH}", section.header)
    return _metres(text, spacing[1]) if spacing else None


def _metres(text: Text, length: str) -> float:
    try:
        return parse_length(length)
    except InputError as error:
        raise text.fault(f"in its header, {error}") from None


def _as_pattern(path: Path, listing: FarListing) -> Pattern:
    """A component that the listing lacks counts as zero."""
    theta, phi = listing.theta_deg, listing.phi_deg
    if (beyond := np.abs(theta) >= 90).any():
        cause = "this direction is not in front of the scan"
        raise fault(path, cause, int(listing.lines[beyond.argmax()]))
    names = next(pair for pair in _BASES.values() if set(pair) & set(listing.components))
    x, y = (listing.components.get(name, np.zeros(theta.shape, complex)) for name in names)
    e_theta, e_phi = (x, y) if names[0] == "e_theta" else on_turned_axes(x, y, phi)
    if names[0] == "x":
        e_theta = e_theta / unit_circle(theta).real
    return Pattern(theta, phi, e_theta, e_phi, frequency=listing.frequency)


def _as_listing(far: FarListing) -> Listing:
    printing = Printing(rounding=_FAR_FIELD_TOLERANCE * far.peak / 2)
    return build_listing(far.theta_deg, far.phi_deg, far.components, far.lines, printing)


def _read_patterns(file: InputFile) -> list[Pattern]:
    far = _read_far_field(file.text)
    return [with_listing(_as_pattern(file.path, far), _as_listing(far))]


FORMAT = Format(
    sniff=lambda file: (kind := nsi_kind(file.text)) and f"NSI2000 {kind}-field listing",
    holds=lambda file: "pattern" if nsi_kind(file.text) == "far" else "scan",
    read_near_fields=_read_near_field,
    read_patterns=_read_patterns,
    read_listing=lambda file: _as_listing(_read_far_field(file.text)),
)

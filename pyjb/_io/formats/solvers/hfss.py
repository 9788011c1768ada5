"""HFSS's near fields (.nfd and .fld) and far fields (.ffd)."""

import re
from collections.abc import Iterator

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, faults_in, warn
from pyjb._core.pattern import Pattern
from pyjb._core.units import parse_frequency, parse_length, parse_number
from pyjb._io.containers import inner_suffix
from pyjb._io.format import Format, InputFile, NearFields, Recording
from pyjb._io.formats.solvers import blocks
from pyjb._io.tables.table import Lines, paired
from pyjb._io.text import Text

_RANGE = re.compile(r"\s*(?:[^\s,;]+[\s,;]+){2}[0-9]+\s*")
# The calculator's expressions that are the electric field, or one component of it.
_VECTOR = r"(?:Smooth\()?<Ex,Ey,Ez>\)?"
_FIELD = re.compile(rf"{_VECTOR}|(?:Smooth\()?(?:Scalar([XYZ])\({_VECTOR}\)|E([xyz]))\)?")
_CORNER = re.compile(r"\[([^\]]*)\]")


def _kind(text: Text) -> str | None:
    first, second, third = [*text.lines[:3], "", ""][:3]
    if re.match(r"(?i)#\s*Index, *X, *Y, *Z, *Ex", first):
        return ".nfd"
    if first.startswith("Grid Output") or inner_suffix(text.path) == ".fld":
        return ".fld"
    has_ranges = _RANGE.fullmatch(first) and _RANGE.fullmatch(second)
    is_far = inner_suffix(text.path) == ".ffd" or (
        has_ranges and third.lower().startswith("frequencies")
    )
    return ".ffd" if is_far else None


def _sweep(text: Text, skip: int) -> Iterator[tuple[float | None, Lines]]:
    runs = list(blocks.runs_of_rows(text, skip))
    for above, lines in runs:
        said = {}
        for line, row in above:
            name, _, amount = " ".join(re.split(r"[\s,;]+", row.lower())).partition(" ")
            with faults_in(text.path, line):
                said[name] = (
                    parse_frequency(amount) if amount.endswith("hz") else parse_number(amount)
                )
        if said.get("frequencies", len(runs)) != len(runs):
            cause = f"this many frequencies should follow, but {len(runs)} do"
            raise text.fault(cause, above[0][0])
        yield said.get("frequency"), lines


def _read_near_fields(file: InputFile) -> NearFields:
    text = file.text
    if _kind(text) == ".ffd":
        raise text.fault("it is an HFSS far field, so it is not a scan")
    if _kind(text) == ".fld":
        return _read_calculator_grid(text)
    planes: list[Recording] = []
    for frequency, lines in _sweep(text, 1):
        width = 4 + 2 * text.lines[0].count("(")
        count = planes[0].positions.points.size if planes else None
        rows = blocks.numbers(text, lines, max(width, 8), count)
        planes.append(blocks.plane(text, lines, rows[1:4], paired(rows[4:10]), frequency))
    return NearFields(planes, is_listed=planes[0].frequency is not None)


def _read_calculator_grid(text: Text) -> NearFields:
    (above, lines), *more = blocks.runs_of_rows(text)
    header = " ".join(row for _, row in above)
    data = re.search(r'(Complex )?\w* ?data "([^"]*)"', header)
    found = _FIELD.fullmatch(data[2].replace(" ", "")) if data and data[1] else None
    if more or found is None:
        held = f", and not {data[0]}" if data else ""
        raise text.fault(
            f"it should hold one complex vector, the electric field <Ex,Ey,Ez>{held}",
            len(above) or 1,
        )
    components = (found[1] or found[2] or "xyz").lower()
    rows = blocks.numbers(text, lines, 3 + 2 * len(components))
    if (system := re.search(r'CS: *"(?!Global")([^"]*)"', header)) is not None:
        warn(
            text.fault(f"its axes are the local ones of {system[1]!r}, and so are the pattern's", 1)
        )
    places = rows[:3] * _metres_per_unit(text, header, rows[:3])
    return NearFields([blocks.plane(text, lines, places, paired(rows[3:]), None, components)])


def _metres_per_unit(text: Text, header: str, places: Reals) -> float:
    """Rows are in metres, or in the header's Unit. The grid that it gives shows which."""

    def length(word: str) -> float:
        return parse_length(word.removesuffix("eter"))

    try:
        triples = (each.replace(",", " ").split() for each in _CORNER.findall(header))
        corners = np.array([[*map(length, each)] for each in triples])
        scales = [length(f"1{unit}") for unit in re.findall(r'Unit: *"([^"]*)"', header)] + [1.0]
    except (InputError, ValueError):
        raise text.fault("its grid should be Cartesian, with a unit on each length", 1) from None
    if corners.shape != (3, 3):
        return scales[0]
    low, high, step = corners
    counts = np.floor((high - low) / np.where(step > 0, step, np.inf) + 1e-6) + 1
    for scale in scales if counts.prod() == places.shape[1] else ():
        ends = scale * np.array([places.min(axis=1), places.max(axis=1)])
        if np.abs(ends - [low, low + (counts - 1) * step]).max() <= 0.01 * step.max():
            return scale
    raise text.fault(f"its {places.shape[1]} rows are not this grid, in metres or in its Unit", 1)


def _read_patterns(file: InputFile) -> Iterator[Pattern]:
    text = file.text
    if _kind(text) != ".ffd":
        raise text.fault("it is an HFSS near field, and a far field is needed")
    if len(text.lines) < 3:
        raise text.fault("the file is cut short", len(text.lines))
    start, stop, count = blocks.numbers(text, np.array([1, 2]), 3)
    for frequency, lines in _sweep(text, 2):
        fields = paired(blocks.numbers(text, lines, 4, count.prod()))
        if (count % 1).any() or count.min() < 1:
            raise text.fault("the counts of theta and phi should be whole numbers", 1)
        axes = (np.linspace(start[i], stop[i], int(count[i])) for i in (0, 1))
        angles = np.array(np.meshgrid(*axes, indexing="ij"))
        yield blocks.far_field(text, lines, angles, fields.reshape(angles.shape), frequency)


def _ffd_text(meshes: list[blocks.Mesh]) -> Iterator[str]:
    ranges = {"".join(f"{a[0]:.12g} {a[-1]:.12g} {a.size}\n" for a in mesh[:2]) for mesh in meshes}
    if len(ranges) > 1:
        raise InputError("the patterns of a .ffd file need the same directions")
    yield f"{ranges.pop()}Frequencies {len(meshes)}\n"
    for mesh in meshes:
        yield f"Frequency {mesh.frequency:.12e}\n"
        yield from blocks.rows_text(*mesh.fields)


FORMAT = Format(
    sniff=lambda file: (kind := _kind(file.text)) and f"HFSS {kind}",
    holds=lambda file: "pattern" if _kind(file.text) == ".ffd" else "scan",
    read_near_fields=_read_near_fields,
    read_patterns=_read_patterns,
    digits=7,
    pattern_writers=blocks.mesh_writers(".ffd", _ffd_text),
)

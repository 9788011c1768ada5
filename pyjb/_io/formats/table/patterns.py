"""A pattern as a table, which docs/formats.md describes."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import from_az_el, from_uv, to_az_el, to_sines
from pyjb._core.errors import InputError, advice, faults_in
from pyjb._core.pattern import (
    BASES,
    AnyPattern,
    Pattern,
    PowerPattern,
    ScalarPattern,
    in_theta_phi,
    isotropic_of,
    stored_components,
    with_error,
    with_frequency,
    with_listing,
)
from pyjb._core.units import parse_number
from pyjb._io.listings.listing import listing_from_pattern
from pyjb._io.tables.cells import printed_column
from pyjb._io.tables.columns import Columns, interpret_table
from pyjb._io.tables.complex_cells import with_complex_cells_split
from pyjb._io.tables.headings import ANGLES, COORDINATES, UNNAMED, Heading
from pyjb._io.tables.layout import find_table
from pyjb._io.tables.long_form import in_long_form
from pyjb._io.tables.table import Table, table_text
from pyjb._io.tables.unused import warn_of_unused_columns
from pyjb._io.text import Text

_VERSION = 1
_SYSTEMS = (("theta", "phi"), ("az", "el"), ("u", "v"))
_EXAMPLE = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im"
_STEMS = {basis: [name.replace("_", "") for name in pair] for basis, pair in BASES.items()}
_ATTRIBUTES = {"gain": "total", UNNAMED: "total", "etheta": "e_theta", "ephi": "e_phi"}
_OWN_NOTES = ("format", "frequency", "shape", "isotropic")
FAR_COMPONENTS = {"etheta", "ephi", "co", "cross", "rhc", "lhc", "fx", "fy", "gain"}
# Enough to meet each column's finest format.
_ROWS_SAMPLED = 300


def is_pattern_header(headings: Sequence[Heading]) -> bool:
    held = {heading.quantity for heading in headings}
    # A table with a place in the plane is a scan, even if its columns are named co and cross.
    if (
        held & {"rho", "arm"}
        or len(held & {*"xyz", "node_x", "node_y"}) > 1
        or not held & {*FAR_COMPONENTS, UNNAMED}
    ):
        return False
    return len(headings) > 1 and any(held & set(system) for system in _SYSTEMS)


def names_a_far_field(headings: Sequence[Heading]) -> bool:
    """With both angles and a component's name, as against a bare heading like THETA RE IM."""
    held = {heading.quantity for heading in headings}
    has_angles = any(held >= set(system) for system in _SYSTEMS)
    return is_pattern_header(headings) and has_angles and bool(held & FAR_COMPONENTS - {"gain"})


def pattern_table(text: Text) -> Table:
    remedy = advice(python="use pyjb.old.read_listing", command_line="give --columns")
    return find_table(text, is_pattern_header, _EXAMPLE, f"; for an old listing, {remedy}")


def patterns_in_table(table: Table, units: Mapping[str, str | None]) -> Iterator[AnyPattern]:
    """One for each value of a frequency column."""
    table = with_complex_cells_split(in_long_form(table, units, by_frequency=True))
    columns = interpret_table(table, units)
    table = replace(table, headings=columns.headings)
    if not table.notes.is_own():
        read = {*_components(columns)[0], *COORDINATES}
        warn_of_unused_columns(
            columns, [i for i, h in enumerate(table.headings) if h.quantity in read], True
        )
    if not columns.has("frequency"):
        yield with_printed_digits(pattern_in(table, units), table)
        return
    by_row = columns.values(["frequency"], {})[0]["frequency"]
    if (wrong := by_row <= 0).any():
        raise columns.fault("the frequency must be positive", int(wrong.argmax()))
    for frequency in np.unique(by_row).tolist():
        rows = np.flatnonzero(by_row == frequency)
        part = replace(
            table, rows=[table.rows[row] for row in rows.tolist()], lines=table.lines[rows]
        )
        yield with_printed_digits(with_frequency(pattern_in(part, units), frequency), part)


def pattern_in(table: Table, units: Mapping[str, str | None] | None = None) -> AnyPattern:
    notes, columns = table.notes, interpret_table(table, units)
    notes.require_format("pattern", _VERSION)
    names, has_phase = _components(columns)
    is_damaged = notes.is_own() and has_phase and names in (["etheta"], ["ephi"])
    if not names or is_damaged or any(heading.frequency for heading in table.headings):
        cause = f"it needs the columns {_EXAMPLE}, or those of fx or fy{columns.not_understood()}"
        raise table.fault(cause)
    system = next((each for each in _SYSTEMS if columns.has(*each)), None) or _lone_angle(columns)
    marks = filter(columns.has, ["valid", "error"] if notes.is_own() else ["valid"])
    values, fields = columns.values([*system, *marks], columns.fields(names) if has_phase else {})
    shape = notes.get("shape", lambda text: _parse_shape(text, len(table.rows)))
    shape = (-1,) if shape is None else shape
    values = {name: each.reshape(shape) for name, each in values.items()}
    held = {
        name: (fields[name, None] if has_phase else columns.sizes(name)).reshape(shape)
        for name in names
    }

    settings = {key: text for key, text in notes.texts().items() if key not in _OWN_NOTES}
    details: dict[str, Any] = {
        "frequency": None if columns.has("frequency") else notes.measure("frequency", columns.units)
    }
    details |= {"settings": settings, "valid": values.get("valid")}
    isotropic = notes.get("isotropic", parse_number)
    words = " ".join(each.text.lower() for each in table.headings if each.quantity in names)
    if isotropic is None and re.search(r"dbi|gain|\bdir", words):
        isotropic = 1.0
        settings |= {} if re.search(r"\bdir", words) else {"scale": "gain"}
    with faults_in(table.text.path, table.header_line):
        theta, phi = _directions(system, values)
        if not notes.is_own():
            _require_one_pattern(theta + 1j * phi, held[names[0]])
        pattern: AnyPattern
        if not has_phase:
            sizes: dict[str, Any] = {
                _ATTRIBUTES.get(name, name): each for name, each in held.items()
            }
            pattern = PowerPattern(theta, phi, **sizes, isotropic=isotropic, **details)
        elif basis := next((basis for basis, pair in _STEMS.items() if names == pair), None):
            e_theta, e_phi = in_theta_phi(basis, held[names[0]], held[names[1]], phi)
            pattern = Pattern(theta, phi, e_theta, e_phi, isotropic=isotropic, **details)
        else:
            first = next((held[name] for name in names if name != "fy"), None)
            pattern = ScalarPattern(theta, phi, first, held.get("fy"), **details)
    return with_error(pattern, values.get("error"))


def _require_one_pattern(directions: Complexes, values: Complexes) -> None:
    _, first, which = np.unique(directions.ravel(), return_index=True, return_inverse=True)
    differs = np.abs(values.ravel() - values.ravel()[first][which]) > 0.01 * np.abs(values.ravel())
    if 3 * np.count_nonzero(differs) > values.size:
        cause = "its directions are repeated with other values, so it holds several patterns"
        raise InputError(f"{cause}: tell them apart by a column or a title, of Phi or Frequency")


def _components(columns: Columns) -> tuple[list[str], bool]:
    """Those that are read, and whether they have a phase."""
    has_phase = any(each.part in ("re", "im", "phase") for each in columns.headings)
    for names in (*_STEMS.values(), ["fx", "fy"]):
        if columns.has(*names) and (has_phase or names[0] != "fx"):
            return names, has_phase
    lone = ["fx", "fy"] if has_phase else []
    lone += ("gain", "co", "etheta", "ephi", "rhc", "lhc", "cross", UNNAMED)
    return [name for name in lone if columns.has(name)][:1], has_phase


def _lone_angle(columns: Columns) -> tuple[str]:
    """That of a single cut, as from a turntable."""
    if len(held := [name for name in ("theta", "phi", "az", "el") if columns.has(name)]) != 1:
        raise columns.fault(
            f"it needs theta and phi, az and el, or u and v{columns.not_understood()}"
        )
    return (held[0],)


def _directions(system: tuple[str, ...], values: Mapping[str, Reals]) -> tuple[Reals, Reals]:
    """A single cut is taken through boresight: towards y for an elevation, and else towards x."""
    first = values[system[0]]
    if len(system) == 1:
        return first, np.full(first.shape, 90.0 * (system[0] == "el"))
    convert = {"az": from_az_el, "u": from_uv}.get(system[0])
    return convert(first, values[system[1]]) if convert else (first, values[system[1]])


def pattern_text(pattern: AnyPattern, basis: str | None) -> Iterator[str]:
    """E_θ and E_φ are always there. Other components and angles follow if asked for."""
    if clashes := [key for key in _OWN_NOTES if key in pattern.settings]:
        raise InputError(f"a setting cannot be named {clashes[0]!r}, which the format uses")
    notes = {"format": f"pyjb pattern {_VERSION}"}
    if pattern.frequency is not None:
        notes["frequency"] = f"{pattern.frequency!r} Hz"
    notes |= pattern.settings
    if (isotropic := isotropic_of(pattern)) is not None:
        notes["isotropic"] = repr(isotropic)
    if (quality := pattern.quality) is not None:
        notes["estimated error"] = f"{quality.error_db:.0f} dB"
        if quality.not_assessed:
            notes["not assessed"] = "; ".join(quality.not_assessed)
        notes |= {f"warning {count}": text for count, text in enumerate(quality.warnings, 1)}
    notes["shape"] = " x ".join(map(str, pattern.theta_deg.shape)) or "point"

    theta, phi = pattern.theta_deg, pattern.phi_deg
    columns: dict[str, Any] = {"theta_deg": theta, "phi_deg": phi}
    for name in (*stored_components(pattern), *(BASES[basis] if basis else ())):
        stem, values = name.replace("_", ""), getattr(pattern, name)
        columns |= (
            {f"{stem}_mag": np.abs(values)} if isinstance(pattern, PowerPattern) else {stem: values}
        )
    if "az" in pattern.settings:
        columns |= zip(("az_deg", "el_deg"), np.round(to_az_el(theta, phi), 11) + 0.0, strict=True)
    if "u" in pattern.settings:
        sines = np.round(to_sines(theta, phi), 13) + 0.0
        columns |= {"u": sines.real, "v": sines.imag}
    if pattern.valid is not None:
        columns["valid"] = pattern.valid.astype(int)
    if "band" in pattern.settings and (error := pattern.error) is not None:
        columns["error"] = error
    return table_text(notes, columns)


def _parse_shape(text: str, rows: int) -> tuple[int, ...]:
    if not re.fullmatch(r"point|[0-9]{1,10}( x [0-9]{1,10}){0,31}", text):
        raise InputError(f"the shape should be like '181 x 4', not {text[:40]!r}")
    shape = tuple(int(length) for length in re.findall("[0-9]+", text))
    if math.prod(shape) != rows:
        remedy = "if rows were added or removed on purpose, delete this line"
        raise InputError(f"the shape is {text}, but there are {rows} rows; {remedy}")
    return shape


def with_printed_digits(pattern: AnyPattern, table: Table) -> AnyPattern:
    """Each column's format is judged from the peak's row and a spread of others."""
    if table.notes.is_own():
        return with_listing(pattern, listing_from_pattern(pattern, table.lines))
    size = pattern.magnitude.ravel()
    spread = np.linspace(0, size.size - 1, _ROWS_SAMPLED).astype(int)
    sampled = replace(
        table, rows=[table.rows[row] for row in {int(size.argmax()), *spread.tolist()}]
    )
    worth = {
        "power": 0.5 / np.maximum(size, 1e-300),
        "re": 1,
        "im": 1,
        "mag": 1,
        "db": size * np.log(10) / 20,
        "phase": size * np.pi / 180,
    }
    names = _components(interpret_table(table))[0]
    used = {
        index: heading
        for index, heading in enumerate(table.headings)
        if heading.quantity in ("theta", "phi", "az", "el")
        or (heading.quantity in names and heading.part in worth)
    }
    rounding, angles, digits = np.zeros(size.size), 0.0, []
    for (index, heading), values in zip(used.items(), table.numbers([*used], used), strict=True):
        column = printed_column(values, sampled.column(index))
        half_units = np.nan_to_num(column.half_units, posinf=0) * ANGLES[heading.unit or "deg"]
        if heading.part is None:
            angles += half_units.max()
        elif column.digits:
            rounding = np.hypot(rounding, half_units * worth[heading.part])
            digits.append(column.digits)
    is_in_dbi = isinstance(pattern, PowerPattern) and pattern.isotropic == 1
    printing = {"rounding": rounding, "angle_rounding": angles, "digits": max(digits, default=17)}
    listing = listing_from_pattern(pattern, table.lines, is_directivity=is_in_dbi, **printing)
    return with_listing(pattern, listing)

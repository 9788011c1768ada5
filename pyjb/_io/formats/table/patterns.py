"""A pattern as a table, which docs/formats.md describes."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pyjb._core.directions import from_az_el, from_uv, to_az_el, to_sines
from pyjb._core.errors import InputError, advice, faults_in
from pyjb._core.pattern import (
    BASES,
    AnyPattern,
    Pattern,
    ScalarPattern,
    in_theta_phi,
    stored_components,
    with_error,
    with_listing,
)
from pyjb._core.units import parse_frequency, parse_number
from pyjb._io.listings.listing import listing_from_pattern
from pyjb._io.tables.cells import printed_column
from pyjb._io.tables.columns import interpret_table
from pyjb._io.tables.headings import ANGLES, Heading
from pyjb._io.tables.layout import find_table
from pyjb._io.tables.table import Table, table_text
from pyjb._io.text import Text

_VERSION = 1
_SYSTEMS = (("theta", "phi"), ("az", "el"), ("u", "v"))
_EXAMPLE = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im"
_OWN_NOTES = ("format", "frequency", "shape", "isotropic")
FAR_COMPONENTS = {"etheta", "ephi", "co", "cross", "rhc", "lhc", "fx", "fy"}
# Enough to meet each column's finest format.
_ROWS_SAMPLED = 300


def is_pattern_header(headings: Sequence[Heading]) -> bool:
    held = {heading.quantity for heading in headings}
    # A table with a radius is a scan, even if its columns are named co and cross.
    has_directions = any(held & set(system) for system in _SYSTEMS)
    return "rho" not in held and bool(held & FAR_COMPONENTS) and has_directions


def pattern_table(text: Text) -> Table:
    remedy = advice(python="use pyjb.old.read_listing", command_line="give --columns")
    return find_table(text, is_pattern_header, _EXAMPLE, f"; for an old listing, {remedy}")


def patterns_in_table(table: Table, units: Mapping[str, str | None]) -> Iterator[AnyPattern]:
    """One for each value of a frequency column."""
    columns = interpret_table(table, units)
    if not columns.has("frequency"):
        yield with_printed_digits(pattern_in(table, units), table)
        return
    by_row = columns.values(["frequency"], {})[0]["frequency"]
    if (wrong := by_row <= 0).any():
        raise columns.fault("the frequency must be positive", int(wrong.argmax()))
    for frequency in np.unique(by_row).tolist():
        rows = np.flatnonzero(by_row == frequency)
        part = replace(table, rows=[table.rows[row] for row in rows], lines=table.lines[rows])
        yield with_printed_digits(replace(pattern_in(part, units), frequency=frequency), part)


def pattern_in(table: Table, units: Mapping[str, str | None] | None = None) -> AnyPattern:
    notes, columns = table.notes, interpret_table(table, units)
    notes.require_format("pattern", _VERSION)
    stems = {basis: [name.replace("_", "") for name in pair] for basis, pair in BASES.items()}
    basis = next((basis for basis, pair in stems.items() if columns.has(*pair)), None)
    names = stems[basis] if basis else [name for name in ("fx", "fy") if columns.has(name)]
    system = next((system for system in _SYSTEMS if columns.has(*system)), None)
    if system is None or not names or any(heading.frequency for heading in table.headings):
        cause = f"it needs the columns {_EXAMPLE}, or those of fx or fy{columns.not_understood()}"
        raise table.fault(cause)
    coordinates = [
        *system,
        *filter(columns.has, ["valid", "error"] if notes.is_own() else ["valid"]),
    ]
    values, fields = columns.values(coordinates, columns.fields(names))
    shape = notes.get("shape", lambda text: _parse_shape(text, len(table.rows)))
    shape = (-1,) if shape is None else shape

    details: dict[str, Any] = {
        "frequency": notes.get("frequency", parse_frequency),
        "settings": {key: text for key, text in notes.texts().items() if key not in _OWN_NOTES},
        "valid": values["valid"].reshape(shape) if "valid" in values else None,
    }
    isotropic = notes.get("isotropic", parse_number)
    first, second = (values[name].reshape(shape) for name in system)
    held = {name: fields[name, None].reshape(shape) for name in names}
    with faults_in(table.text.path, table.header_line):
        convert = {"az": from_az_el, "u": from_uv}.get(system[0])
        theta, phi = convert(first, second) if convert else (first, second)
        error = values["error"].reshape(shape) if "error" in values else None
        if basis is None:
            return with_error(
                ScalarPattern(theta, phi, held.get("fx"), held.get("fy"), **details), error
            )
        e_theta, e_phi = in_theta_phi(basis, held[names[0]], held[names[1]], phi)
        return with_error(
            Pattern(theta, phi, e_theta, e_phi, isotropic=isotropic, **details), error
        )


def pattern_text(pattern: AnyPattern, basis: str | None) -> Iterator[str]:
    """E_θ and E_φ are always there. Other components and angles follow if asked for."""
    if clashes := [key for key in _OWN_NOTES if key in pattern.settings]:
        raise InputError(f"a setting cannot be named {clashes[0]!r}, which the format uses")
    notes = {"format": f"pyjb pattern {_VERSION}"}
    if pattern.frequency is not None:
        notes["frequency"] = f"{pattern.frequency!r} Hz"
    notes |= pattern.settings
    if isinstance(pattern, Pattern) and pattern.isotropic is not None:
        notes["isotropic"] = repr(pattern.isotropic)
    if (quality := pattern.quality) is not None:
        notes["estimated error"] = f"{quality.error_db:.0f} dB"
        if quality.not_assessed:
            notes["not assessed"] = "; ".join(quality.not_assessed)
        notes |= {f"warning {count}": text for count, text in enumerate(quality.warnings, 1)}
    notes["shape"] = " x ".join(map(str, pattern.theta_deg.shape)) or "point"

    theta, phi = pattern.theta_deg, pattern.phi_deg
    columns: dict[str, Any] = {"theta_deg": theta, "phi_deg": phi}
    for name in (*stored_components(pattern), *(BASES[basis] if basis else ())):
        columns[name.replace("_", "")] = getattr(pattern, name)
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
    sampled = replace(table, rows=[table.rows[row] for row in {size.argmax(), *spread}])
    worth = {"re": 1, "im": 1, "mag": 1, "db": size * np.log(10) / 20, "phase": size * np.pi / 180}
    used = {
        index: heading
        for index, heading in enumerate(table.headings)
        if heading.quantity in ("theta", "phi", "az", "el")
        or (heading.quantity in FAR_COMPONENTS and heading.part in worth)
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
    printing = {"rounding": rounding, "angle_rounding": angles, "digits": max(digits, default=17)}
    listing = listing_from_pattern(pattern, table.lines, is_directivity=False, **printing)
    return with_listing(pattern, listing)

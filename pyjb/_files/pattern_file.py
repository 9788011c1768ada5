"""The pattern format, which docs/formats.md describes."""

import math
import re

from pyjb._antenna.pattern import Pattern, ScalarPattern, stored_of
from pyjb._core.errors import InputError
from pyjb._files.output import Writer, output_path, text_writer, write_whole
from pyjb._files.quantities import frequency_of
from pyjb._files.table import Table, joined, read_table, table_text
from pyjb._files.text import FileName

PATTERN_EXTENSIONS = (".csv",)
_VERSION = 1
_ANGLES = ("theta_deg", "phi_deg")
_STEMS = {"e_theta": "etheta", "e_phi": "ephi", "fx": "fx", "fy": "fy"}
_EXAMPLE = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im"
_OWN_NOTES = ("format", "frequency", "shape")


def read_pattern(path: FileName) -> Pattern | ScalarPattern:
    """Reads a far field, or the paper's f if that is what the file holds."""
    return pattern_in(pattern_table(path))


def pattern_table(path: FileName) -> Table:
    return read_table(path, lambda name: name in (*_ANGLES, "etheta_re"), _EXAMPLE)


def pattern_in(table: Table) -> Pattern | ScalarPattern:
    table.notes.require_format("pattern", _VERSION)
    fields = table.complex_columns(["etheta", "ephi"])
    if len(fields) == 2 or not (fields := fields or table.complex_columns(["fx", "fy"])):
        raise table.fault(f"it needs the columns {_EXAMPLE}, or those of fx or fy")
    columns = table.numbers([*_ANGLES, *fields])
    shape = table.notes.get("shape", lambda text: _shape_of(text, len(table.rows)))
    shape = (-1,) if shape is None else shape

    theta, phi = (columns[name].reshape(shape) for name in _ANGLES)
    found = {name: joined(columns, stem) for name, stem in _STEMS.items()}
    components = {name: value.reshape(shape) for name, value in found.items() if value is not None}
    return (Pattern if "e_theta" in components else ScalarPattern)(
        theta,
        phi,
        **components,
        frequency=table.notes.get("frequency", frequency_of),
        settings={key: text for key, text in table.notes.texts().items() if key not in _OWN_NOTES},
    )


def write_pattern(pattern: Pattern | ScalarPattern, path: FileName) -> None:
    """Writes a `.csv` file, whole or not at all. Every number reads back bit for bit."""
    writer = pattern_writer(pattern)
    write_whole({output_path(path, PATTERN_EXTENSIONS): writer})


def pattern_writer(pattern: Pattern | ScalarPattern) -> Writer:
    if not isinstance(pattern, (Pattern, ScalarPattern)):
        raise InputError(f"pattern must be a Pattern, not {type(pattern).__name__}")
    if pattern.theta_deg.size == 0:
        raise InputError("the pattern has no directions to write")
    if clashes := [key for key in _OWN_NOTES if key in pattern.settings]:
        raise InputError(f"a setting cannot be named {clashes[0]!r}, which the format uses")
    notes = {"format": f"pyjb pattern {_VERSION}"}
    if pattern.frequency is not None:
        notes["frequency"] = f"{pattern.frequency!r} Hz"
    notes |= pattern.settings
    notes["shape"] = " x ".join(map(str, pattern.theta_deg.shape)) or "point"
    angles = {name: getattr(pattern, name) for name in _ANGLES}
    components = {_STEMS[name]: values for name, values in stored_of(pattern).items()}
    return text_writer(table_text(notes, angles | components))


def _shape_of(text: str, rows: int) -> tuple[int, ...]:
    if not re.fullmatch(r"point|[0-9]{1,10}( x [0-9]{1,10}){0,31}", text):
        raise InputError(f"the shape should be like '181 x 4', not {text[:40]!r}")
    shape = tuple(int(length) for length in re.findall("[0-9]+", text))
    if math.prod(shape) != rows:
        raise InputError(
            f"the shape is {text}, but there are {rows} rows; "
            "if rows were added or removed on purpose, delete this line"
        )
    return shape

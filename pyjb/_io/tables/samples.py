"""A table's columns as the samples of each frequency."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.errors import OptionNeededError, option
from pyjb._core.units import SPEED_OF_LIGHT, hertz_text
from pyjb._io.format import InputFile, NearFields, Positions, Recording
from pyjb._io.options import FileOptions
from pyjb._io.planes import plane_axes
from pyjb._io.sample_order import positions_on_grid
from pyjb._io.tables import channels
from pyjb._io.tables.columns import Columns, Field
from pyjb._io.tables.headings import WAVELENGTHS
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.positions import (
    SYSTEMS,
    convert_positions,
    find_bearings,
    find_system,
    position_rounding,
)
from pyjb._io.tables.unused import warn_of_unused_columns, warn_of_unused_notes
from pyjb._scans.samples import Record

COMPONENTS = ("ex", "ey")
_COLUMNS_SHOWN = 10
# Rows at one frequency may differ in its last digits, and the steps of a sweep are larger.
_FREQUENCY_ROUNDING = 1e-7


def read_near_fields(columns: Columns, notes: Notes, file: InputFile) -> NearFields:
    options, facts = file.options, file.facts
    facts["columns"] = _described(columns, range(len(columns.headings)))
    columns = _with_positions_known(channels.with_rivals_settled(columns), notes, options)
    columns = _in_its_own_plane(columns)
    columns, history = channels.with_readings_named(columns)
    fields = columns.fields(COMPONENTS)
    blocks = _block_frequencies(columns, fields)
    system = None if options.grid is not None else find_system(columns, options)
    if system is None and any(columns.has(*each) for each in SYSTEMS):
        raise columns.fault("a scan needs either columns for its positions or its grid, not both")
    others: tuple[str, ...] = ("z",) if blocks else ("z", "frequency")
    if system and columns.has("node_x", "node_y"):
        others += ("node_x", "node_y")
    coordinates = [*(system or ()), *filter(columns.has, others)]
    values, samples = columns.values(coordinates, fields, may_lack=True)
    used = [*map(columns.find_column, coordinates), *(i for pair in fields.values() for i in pair)]
    facts["columns"] = _described(columns, used)

    warn_of_unused_columns(columns, used)
    by_row = None if blocks else _row_frequencies(columns, values)
    every_row = None if system is None else _positions(columns, values, system, notes, options)

    def record(
        frequency: float | None, fields: dict[str, Complexes], rows: Indices | None = None
    ) -> Recording:
        kept = slice(None) if rows is None else rows
        fields = {name: field[kept] for name, field in fields.items()}
        if every_row is not None:
            places = every_row if rows is None else every_row.part(rows)
            found = Recording(frequency, fields, places)
            rows = np.arange(columns.lines.size) if rows is None else rows
            found, said = channels.split_by_polarisation(columns, found, rows)
            history.extend(said)
            return found._replace(objection=channels.object_to_repeats(columns, found, rows))
        assert options.grid is not None
        positions = positions_on_grid(columns.path, fields, options.grid, options.order)
        z = values["z"][kept] if "z" in values else None
        return Recording(frequency, fields, positions._replace(lines=columns.lines[kept], z=z))

    if blocks:
        recordings = [record(f, _at(samples, f)) for f in blocks]
    elif by_row is None:
        noted = notes.measure("frequency", columns.units) if options.frequency is None else None
        recordings = [record(noted, _at(samples, None))]
    else:
        recordings = [record(f, _at(samples, None), rows) for f, rows in _grouped(by_row)]
    distance = (
        notes.measure("distance", columns.units, "z" in values)
        if options.distance is None
        else None
    )
    size = None if options.antenna_size else notes.measure("antenna size", columns.units)
    known = Record(columns.place, distance, is_own=notes.is_own())
    is_listed = bool(blocks) or by_row is not None
    found = NearFields(recordings, is_listed, size, tuple(dict.fromkeys(history)), known)
    warn_of_unused_notes(columns, notes, file, found)
    return found


def _in_its_own_plane(columns: Columns) -> Columns:
    """A vertical plane's two axes become x and y, with the field's components along them."""
    held = [name for name in "xyz" if columns.has(name)]
    if "z" not in held or len(held) < 2:
        return columns
    spans = {name: float(np.ptp(each)) for name, each in columns.values(held, {})[0].items()}
    axes, sign = plane_axes(columns.path, dict.fromkeys("xy", 0.0) | spans)
    names = {
        stem + old: stem + new
        for old, new in zip(axes, "xyz", strict=True)
        for stem in ("", "e", "node_")
    }
    headings = [h._replace(quantity=names.get(h.quantity, h.quantity)) for h in columns.headings]

    def read(wanted: Sequence[int], may_lack: Collection[int]) -> Reals:
        signs = [[sign if headings[index].quantity == "z" else 1] for index in wanted]
        return np.multiply(columns.read(wanted, may_lack), signs)

    return columns if axes == "xyz" else replace(columns, headings=headings, read=read)


def _with_positions_known(columns: Columns, notes: Notes, options: FileOptions) -> Columns:
    """Commanded positions serve where there are no others, and wavelengths need a frequency."""
    if not any(columns.has(*system) for system in SYSTEMS):
        plain = [h._replace(quantity=h.quantity.removeprefix("node_")) for h in columns.headings]
        columns = replace(columns, headings=plain)
    if not any(heading.unit == WAVELENGTHS for heading in columns.headings):
        return columns
    if columns.has("frequency") or any(heading.frequency for heading in columns.headings):
        raise columns.fault("positions in wavelengths are for one frequency, not for a sweep")
    frequency = options.frequency or notes.measure("frequency", columns.units)
    is_one = frequency is not None and np.size(frequency) == 1
    wavelength = SPEED_OF_LIGHT / checks.positive("frequency", np.ravel(frequency or 1)[0])
    return replace(columns, wavelength=options.wavelength or (wavelength if is_one else None))


def _block_frequencies(columns: Columns, fields: Collection[Field]) -> list[float]:
    """Those that the field's columns name."""
    if not fields:
        cause = "there is no field: it needs ex_re and ex_im, ey_re and ey_im, or both"
        raise columns.fault(cause + columns.not_understood())
    named = [frequency for _, frequency in fields if frequency is not None]
    if 0 < len(named) < len(fields):
        raise columns.fault("some of the field's columns name a frequency, and others do not")
    return sorted(set(named))


def _positions(
    columns: Columns,
    values: dict[str, Reals],
    system: tuple[str, str],
    notes: Notes,
    options: FileOptions,
) -> Positions:
    arm = (options.arm or notes.measure("arm", columns.units) or 0) if "arm" in system else 0
    if "arm" in system and arm <= 0:
        remedy = f"add a line like '# arm: 1.2 m', or give {option('arm')}"
        cause = f"the arm's length is needed: {remedy}"
        raise OptionNeededError(columns.fault(cause))
    positions = convert_positions(values, columns.lines, system, arm, options.reverse)
    commanded = values["node_x"] + 1j * values["node_y"] if "node_x" in values else None
    rounding = position_rounding(values, system, arm, columns) if commanded is None else 0.0
    if system == ("x", "y"):
        positions = positions._replace(bearings=find_bearings(columns, positions.points))
    return positions._replace(z=values.get("z"), commanded=commanded, rounding=rounding)


def _at(samples: dict[Field, Complexes], frequency: float | None) -> dict[str, Complexes]:
    return {name: values for (name, at), values in samples.items() if at == frequency}


def _row_frequencies(columns: Columns, values: dict[str, Reals]) -> Reals | None:
    if "frequency" in values and (wrong := values["frequency"] <= 0).any():
        raise columns.fault("the frequency must be positive", int(wrong.argmax()))
    return values.get("frequency")


def _grouped(frequencies: Reals) -> list[tuple[float, Indices]]:
    """Each frequency, with its rows."""
    order = np.argsort(frequencies, kind="stable")
    rising = frequencies[order]
    starts = np.flatnonzero(np.diff(rising) > _FREQUENCY_ROUNDING * rising[1:]) + 1
    groups = np.split(order, starts)
    return [(float(f"{frequencies[rows[0]]:.15g}"), np.sort(rows)) for rows in groups]


def _described(columns: Columns, used: Collection[int]) -> str:
    words = []
    for index, heading in enumerate(columns.headings[:_COLUMNS_SHOWN]):
        at = f" at {hertz_text(heading.frequency)}" if heading.frequency else ""
        meaning = f"{heading}{at}" if heading.quantity and index in used else "not used"
        words.append(f"{heading.text!r} is {meaning}")
    more = len(columns.headings) - _COLUMNS_SHOWN
    return "; ".join([*words, f"and {more} more"] if more > 0 else words)

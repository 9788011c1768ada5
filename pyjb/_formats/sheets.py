"""A table's columns as the samples of each frequency."""

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.quantities import frequency_of, hertz_text, length_of
from pyjb._files.columns import Columns, Field
from pyjb._files.notes import Notes
from pyjb._formats.bare import on_given_grid
from pyjb._formats.positions import SYSTEMS, positions_of, system_of
from pyjb._formats.reading import Facts, ReadOptions, Sheet, Source
from pyjb._recognition.faults import Indices

COMPONENTS = ("ex", "ey")
_COLUMNS_SHOWN = 10
# Readings of one frequency may differ in their last digits.
_SAME_FREQUENCY = 1e-7


def source_of(columns: Columns, notes: Notes, options: ReadOptions, facts: Facts) -> Source:
    facts["columns"] = _described(columns)
    fields = columns.fields(COMPONENTS)
    if not fields:
        raise columns.fault("there is no field: it needs ex_re and ex_im, ey_re and ey_im, or both")
    in_blocks = {frequency is not None for _, frequency in fields}
    if len(in_blocks) > 1:
        raise columns.fault("some of the field's columns name a frequency, and others do not")
    grid = options.get("grid")
    if grid is not None and any(columns.has(*system) for system in SYSTEMS):
        raise columns.fault("a scan needs either columns for its positions or its grid, not both")
    system = ("", "") if grid else system_of(columns, options)
    extra = ["z"] * columns.has("z") + ["frequency"] * (
        columns.has("frequency") and False in in_blocks
    )
    values, samples = columns.values([*filter(None, system), *extra], fields)

    positions = None
    if grid is None:
        arm = options.get("arm") or notes.get("arm", length_of)
        if system[1] == "arm" and not (arm and arm > 0):
            raise columns.fault(
                "the arm's length is needed: add a line like '# arm: 1.2 m', or give --arm"
            )
        positions = positions_of(values, columns.lines, system, arm or 0, options.get("reverse"))

    def sheet(frequency: float | None, held: dict[str, Complexes], rows: slice | Indices) -> Sheet:
        held = {name: each[rows] for name, each in held.items()}
        if positions is None:
            assert grid is not None
            return Sheet(
                frequency, on_given_grid(columns.path, held, grid, options.get("order")), grid
            )
        if isinstance(rows, slice):
            return Sheet(frequency, held, positions)
        return Sheet(frequency, held, positions.part(rows))

    by_row = _row_frequencies(columns, values, notes) if False in in_blocks else None
    if True in in_blocks:
        listed = sorted({frequency or 0.0 for _, frequency in fields})
        sheets = [sheet(f, _at(samples, f), slice(None)) for f in listed]
    elif by_row is not None:
        sheets = [sheet(f, _at(samples, None), rows) for f, rows in _grouped(by_row)]
    else:
        noted = None if "frequency" in options else notes.get("frequency", frequency_of)
        sheets = [sheet(noted, _at(samples, None), slice(None))]
    lengths = {
        name: None if name in options else notes.get(name.replace("_", " "), length_of)
        for name in ("distance", "antenna_size")
    }
    is_listed, is_own = True in in_blocks or by_row is not None, "format" in notes.texts()
    return Source(columns.path, sheets, columns.place, is_listed, is_own, lengths, values.get("z"))


def _at(samples: dict[Field, Complexes], frequency: float | None) -> dict[str, Complexes]:
    return {name: values for (name, at), values in samples.items() if at == frequency}


def _row_frequencies(columns: Columns, values: dict[str, Reals], notes: Notes) -> Reals | None:
    """From a column, or from a note above each block of rows."""
    if "frequency" in values:
        if (wrong := values["frequency"] <= 0).any():
            raise columns.fault("the frequency must be positive", int(wrong.argmax()))
        return values["frequency"]
    if len({text for _, text in notes.each("frequency", str)}) < 2:
        return None
    lines, frequencies = np.array(notes.each("frequency", frequency_of)).T
    block = np.searchsorted(lines, columns.lines) - 1
    if block[0] < 0 or np.unique(block).size < lines.size:
        return None
    return np.asarray(frequencies[block])


def _grouped(frequencies: Reals) -> list[tuple[float, Indices]]:
    """Each frequency, with its rows."""
    order = np.argsort(frequencies, kind="stable")
    rising = frequencies[order]
    starts = np.flatnonzero(np.diff(rising) > _SAME_FREQUENCY * rising[1:]) + 1
    return [
        (float(f"{frequencies[rows[0]]:.15g}"), np.sort(rows)) for rows in np.split(order, starts)
    ]


def _described(columns: Columns) -> str:
    words = []
    for heading in columns.headings[:_COLUMNS_SHOWN]:
        at = f" at {hertz_text(heading.frequency)}" if heading.frequency else ""
        words.append(f"{heading.text!r} is {f'{heading}{at}' if heading.quantity else 'not used'}")
    more = len(columns.headings) - _COLUMNS_SHOWN
    return "; ".join(words) + f"; and {more} more" * (more > 0)

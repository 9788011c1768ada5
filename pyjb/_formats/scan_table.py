"""A scan as a table, under its own header or with the columns that the user names."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError, OptionNeededError
from pyjb._core.quantities import frequency_of, hertz_text, length_of, number_of
from pyjb._files.columns import Columns, Field, columns_of
from pyjb._files.headings import COORDINATES, UNNAMED, Heading, heading_of
from pyjb._files.layout import SEPARATORS, find_table, notes_in, table_without_header
from pyjb._files.notes import Notes
from pyjb._files.table import Table
from pyjb._files.text import Text, read_bytes, read_text
from pyjb._formats.bare import on_given_grid
from pyjb._formats.positions import SYSTEMS, positions_of, system_of
from pyjb._formats.reading import Facts, ReadOptions, Sheet, Source, units_of
from pyjb._legacy.columns import read_columns
from pyjb._legacy.records import is_unformatted
from pyjb._recognition.faults import Indices

VERSION = 1
_COMPONENTS = ("ex", "ey")
_EXAMPLE = "x_m,y_m,ex_re,ex_im,ey_re,ey_im"
_COLUMNS_SHOWN = 10
# Readings of one frequency may differ in their last digits.
_SAME_FREQUENCY = 1e-7


def read_scan_table(text: Text, options: ReadOptions, facts: Facts) -> Source:
    table = find_table(text, is_scan_header, _EXAMPLE)
    table.notes.require_format("scan", VERSION)
    facts["separator"] = SEPARATORS[table.separator]
    facts["header"] = f"line {table.header_line}, over {len(table.rows)} rows"
    columns = columns_of(replace(table, headings=_with_blocks(table, options)), units_of(options))
    return source_of(columns, table.notes, options, facts)


def is_scan_header(headings: Sequence[Heading]) -> bool:
    held = {heading.quantity for heading in headings}
    return any(held >= set(system) for system in SYSTEMS) or (
        sum(heading.quantity in _COMPONENTS and bool(heading.part) for heading in headings) > 1
    )


def read_named_columns(path: Path, options: ReadOptions, facts: Facts) -> Source:
    """Text with separators is a table; anything else is left to the readers of old files."""
    headings, skip = _named(options["columns"] or ""), options.get("skip") or 0
    units = units_of(options)
    units["angle"] = units["angle"] or "deg"
    text = None if is_unformatted(path, read_bytes(path)) else read_text(path)
    notes = Notes(path) if text is None else notes_in(text)
    is_delimited = text is not None and "format" not in options
    if text and is_delimited and (table := table_without_header(text, headings, skip)):
        facts["separator"] = SEPARATORS[table.separator]
        columns, notes = replace(columns_of(table, units), header_line=None), table.notes
    else:
        columns = replace(_old_columns(path, headings, options), units=units)
    return source_of(columns, notes, options, facts)


def _named(columns: str | Sequence[str]) -> list[Heading]:
    names = columns.split(",") if isinstance(columns, str) else columns
    headings = [heading_of(str(name)) for name in names]
    for heading in headings:
        is_value = heading.quantity in (*_COMPONENTS, UNNAMED) and heading.part not in (None, "amp")
        if not (is_value or heading.quantity in COORDINATES or heading.text.lower() == "skip"):
            raise InputError(
                f"{heading.text!r} is not a column: use a position such as x_mm or phi_deg, re, "
                "im, mag, db, phase or skip; a value may be of ex or ey, as in ey_re"
            )
    return headings


def _old_columns(path: Path, headings: list[Heading], options: ReadOptions) -> Columns:
    names = [
        f"{h.text.lower()} {index}" if h.quantity else "skip" for index, h in enumerate(headings)
    ]
    grid = options.get("grid")
    layout = options.get("format"), options.get("skip") or 0, options.get("precision")
    old = read_columns(path, names, *layout, grid.x.size if grid else None)

    def read(wanted: Sequence[int]) -> Reals:
        values = np.array([old.named[names[index]].values for index in wanted])
        if (missing := np.isnan(values).any(axis=0)).any():
            cause = f"a value overflowed or is not a number, in {missing.sum()} of the samples"
            raise old.fault(int(missing.argmax()), cause)
        return values

    return Columns(path, old.place, None, headings, old.lines, read)


def _with_blocks(table: Table, options: ReadOptions) -> Sequence[Heading]:
    """Columns that are named by a frequency alone hold the values that `block` lists."""
    unit, headings = options.get("frequency_unit"), list(table.headings)
    named = {
        index: heading.text
        for index, heading in enumerate(headings)
        if re.fullmatch(r"(?i)\+?[0-9][0-9.,]*(e\+?[0-9]+)? ?([kmgt]?hz)?", heading.text)
    }
    if len(named) < 2 or any(h.part and h.quantity in _COMPONENTS for h in headings):
        return headings
    lacking = ["--block (what they hold, such as re,im or db,deg)"] * ("block" not in options)
    lacking += ["--frequency-unit"] * (not unit and any(t[-1].isdigit() for t in named.values()))
    has_units = all(h.unit for h in headings if h.quantity in ("x", "y", "rho"))
    lacking += ["--length-unit"] * (not has_units and "length_unit" not in options)
    if lacking:
        cause = f"{len(named)} columns are named only by what seem to be frequencies"
        raise OptionNeededError(table.fault(f"{cause}: give {' and '.join(lacking)}"))
    block = _named(options["block"] or "")
    for count, (index, text) in enumerate(named.items()):
        try:
            is_bare = text[-1].isdigit()
            frequency = frequency_of(f"{number_of(text)!r} {unit}" if is_bare else text)
        except InputError as error:
            raise table.fault(str(error)) from None
        first = list(named)[count - count % len(block)]
        if text != named[first] or len(named) % len(block):
            raise table.fault(
                f"--block names {len(block)} columns, but {named[first]} has another number"
            )
        part = block[count % len(block)]
        in_degrees = "deg" if part.part == "phase" else None
        headings[index] = part._replace(
            text=text, frequency=frequency, unit=part.unit or in_degrees
        )
    return headings


def source_of(columns: Columns, notes: Notes, options: ReadOptions, facts: Facts) -> Source:
    facts["columns"] = _described(columns)
    fields = columns.fields(_COMPONENTS)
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

"""A scan whose columns the user names."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, option
from pyjb._grids.geometry import geometry
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.old.binary import Hints
from pyjb._io.old.columns import read_columns
from pyjb._io.old.records import split_records
from pyjb._io.options import FileOptions
from pyjb._io.tables.columns import Columns, interpret_table
from pyjb._io.tables.headings import COORDINATES, POLARISATION, UNNAMED, Heading, parse_heading
from pyjb._io.tables.layout import SEPARATORS, notes_in, table_without_header
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.samples import COMPONENTS, read_near_fields
from pyjb._io.text import read_bytes


def _sniff(file: InputFile) -> str | None:
    return None if file.options.columns is None else f"columns that {option('columns')} names"


def _read(file: InputFile) -> NearFields:
    """Text with separators is a table; anything else is left to the readers of old files."""
    path, options, facts = file.path, file.options, file.facts
    headings, skip = named_headings(options.columns or ""), options.skip or 0
    units = options.units()
    text = None if split_records(path, read_bytes(path)) else file.text
    notes = Notes(path) if text is None else notes_in(text)
    is_delimited = text is not None and options.format is None
    if text and is_delimited and (table := table_without_header(text, headings, skip)):
        facts["separator"] = SEPARATORS[table.separator]
        columns, notes = (
            replace(interpret_table(table, units), header_line=None, assumes_degrees=True),
            table.notes,
        )
    else:
        columns, description = _old_columns(path, headings, options)
        columns = replace(columns, units=units, assumes_degrees=True)
        if description:
            facts["numbers"] = description
            return read_near_fields(columns, notes, file)._replace(
                history=(f"read as {description}",)
            )
    return read_near_fields(columns, notes, file)


def named_headings(columns: str | Sequence[str]) -> list[Heading]:
    names = columns.split(",") if isinstance(columns, str) else columns
    headings = [parse_heading(str(name)) for name in names]
    for heading in headings:
        is_value = heading.quantity in (*COMPONENTS, UNNAMED) and heading.part not in (None, "amp")
        is_value |= heading.quantity == POLARISATION
        if not (is_value or heading.quantity in COORDINATES or heading.text.lower() == "skip"):
            raise InputError(
                f"{heading.text!r} is not a column: use a position such as x_mm or phi_deg, re, "
                "im, mag, db, phase or skip; a value may be of ex or ey, as in ey_re"
            )
    return headings


def _old_columns(path: Path, headings: list[Heading], options: FileOptions) -> tuple[Columns, str]:
    names = [
        f"{h.text.lower()} {index}" if h.quantity else "skip" for index, h in enumerate(headings)
    ]
    grid, scale = options.grid, None if options.scale is None else tuple(np.ravel(options.scale))
    hints = Hints(options.precision, options.arrangement, scale)
    if grid is not None:
        shared, by_arc = (
            geometry(grid).first_shared_node(),
            (options.order or "").endswith("by-arc"),
        )
        hints = hints._replace(rows=(grid.x.size, shared, shared + 1), run=grid.shape[not by_arc])
    old = read_columns(path, names, options.format, options.skip or 0, hints)

    def read(wanted: Sequence[int], may_lack: Collection[int]) -> Reals:
        values = np.array([old.named[names[index]].values for index in wanted])
        if (missing := np.isnan(values).any(axis=0)).any():
            cause = f"a value overflowed or is not a number, in {missing.sum()} of the samples"
            raise old.fault(int(missing.argmax()), cause)
        return values

    return Columns(path, old.place, None, headings, old.lines, read), old.description


FORMAT = Format(_sniff, lambda file: "scan", _read)

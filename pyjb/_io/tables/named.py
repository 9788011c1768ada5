"""A table whose columns the user names, however it is delimited, printed or recorded."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from pyjb._core.errors import InputError, option
from pyjb._grids.geometry import geometry
from pyjb._io.format import InputFile
from pyjb._io.splitters.binary import Hints, read_binary
from pyjb._io.splitters.fixed_text import read_fixed_text
from pyjb._io.splitters.free_text import free_lines, read_free_text
from pyjb._io.splitters.records import Records
from pyjb._io.tables.cells import NumberedLines, Row, printed_column
from pyjb._io.tables.columns import Columns, from_arrays, interpret_table
from pyjb._io.tables.headings import COORDINATES, POLARISATION, UNNAMED, Heading, parse_heading
from pyjb._io.tables.layout import SEPARATORS, table_without_header
from pyjb._io.tables.long_form import in_long_form
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.table import Table, table_from_cells

_ALIASES = {"minutes": "theta_min"} | dict.fromkeys(("sin", "sine", "sintheta"), "sin_theta")
_PARTS = ("re", "im", "mag", "db", "phase")
SCAN_PLACES = (*COORDINATES, POLARISATION)


def named_headings(
    columns: str | Sequence[str],
    places: Collection[str] = SCAN_PLACES,
    components: Sequence[str] = ("ex", "ey"),
) -> list[Heading]:
    """`places` name where a value lies. A part such as `re` may follow a component and a `_`."""
    headings = []
    for text in map(str, columns.split(",") if isinstance(columns, str) else columns):
        name = _ALIASES.get(text.strip().lower(), text.strip().lower())
        stem, _, part = name.rpartition("_")
        if name in places:
            heading = Heading(text.strip(), name)
        elif stem in components and part in _PARTS:
            heading = Heading(text.strip(), stem, part)
        else:
            heading = parse_heading(text)
        is_value = heading.quantity in (*components, UNNAMED) and heading.part not in (None, "amp")
        if not (is_value or heading.quantity in places or name == "skip"):
            names = f"{', '.join([*places, *_PARTS])} or skip, with any unit after a _"
            values = f"a value may be of {', '.join(components)}, as in {components[0]}_re"
            raise InputError(f"{heading.text!r} is not a column: use {names}; {values}")
        headings.append(heading)
    return headings


def numbered_lines(file: InputFile) -> NumberedLines:
    skip, texts = file.options.skip or 0, enumerate(file.text.lines, 1)
    return [(line, text.replace("\f", "")) for line, text in texts if line > skip] or [(skip, "")]


def read_named_columns(
    file: InputFile,
    headings: Sequence[Heading],
    lines: NumberedLines | None = None,
    notes: Notes | None = None,
) -> Columns:
    """From the whole file, or from just these lines of a listing. `notes` are those of a scan."""
    options = file.options

    def read(table: Table) -> Columns:
        return _read_at_once(
            table if notes is None else in_long_form(replace(table, notes=notes), options.units())
        )

    if file.records is not None:
        return _from_records(file, file.records, headings)
    if options.scale or options.arrangement:
        idle = f"{option('scale')} and {option('arrangement')}"
        cause = f"it is text, and {idle} are for binary files"
        raise file.fault(cause)

    # Most files have one row to a line, and need no closer look.
    is_plain, refusal = lines is None and options.format is None, None
    if is_plain and (table := table_without_header(file.text, headings, options.skip or 0)):
        try:
            columns = read(table)
        except InputError as error:
            # If fields touch or rows wrap, the closer look has the better advice.
            is_ragged = any(len(row.split()) != len(headings) for row in table.rows)
            refusal = None if is_ragged and table.separator is None else error
        else:
            file.facts["separator"] = SEPARATORS[table.separator]
            return columns
    try:
        rows = _split_printed(file, headings, lines or numbered_lines(file))
        if lines is not None:
            return listed_columns(file, rows, headings)
        return read(table_from_cells(file.text, _with_overflows_as("*", rows), headings))
    except InputError as error:
        raise refusal or error from None


def listed_columns(file: InputFile, rows: Sequence[Row], headings: Sequence[Heading]) -> Columns:
    """A scan with an overflow is refused, but a listing's is NaN, for `compare` to report."""
    return _read_at_once(table_from_cells(file.text, _with_overflows_as("nan", rows), headings))


def _with_overflows_as(mark: str, rows: Sequence[Row]) -> list[Row]:
    return [(line, [mark if "inf" in cell else cell for cell in cells]) for line, cells in rows]


def _read_at_once(table: Table) -> Columns:
    used = [i for i, each in enumerate(table.headings) if each.quantity not in ("", POLARISATION)]
    values = dict(zip(used, table.numbers(used, may_lack=used), strict=True))
    return replace(
        interpret_table(table),
        headings=table.headings,
        header_line=None,
        read=from_arrays(values),
        printed=lambda index: printed_column(values[index], table.column(index)),
    )


def _split_printed(file: InputFile, headings: Sequence[Heading], lines: NumberedLines) -> list[Row]:
    if file.options.format is not None:
        return read_fixed_text(file.path, lines, file.options.format, len(headings))
    return read_free_text(file.path, free_lines(lines, headings), len(headings))


def _from_records(file: InputFile, records: Records, headings: Sequence[Heading]) -> Columns:
    options = file.options
    if options.format is not None:
        raise file.fault("it is unformatted, so it takes no FORMAT")
    scale = None if options.scale is None else tuple(np.ravel(options.scale))
    hints = Hints(options.precision, options.arrangement, scale)
    if (grid := options.grid) is not None:
        centre = geometry(grid).first_shared_node()
        by_arc = (options.order or "").endswith("by-arc")
        hints = hints._replace(rows=(grid.x.size, centre, centre + 1), run=grid.shape[not by_arc])
    printed, lines, how = read_binary(file.path, records, headings, options.skip or 0, hints)
    file.facts["numbers"] = how
    read = from_arrays([column.values for column in printed])
    return Columns(file.path, "record", None, headings, lines, read, printed=printed.__getitem__)

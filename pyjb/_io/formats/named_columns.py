"""A scan whose columns the user names."""

from dataclasses import replace

from pyjb._core.errors import option
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.tables.layout import notes_in
from pyjb._io.tables.named import named_headings, read_named_columns
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.samples import read_near_fields


def _sniff(file: InputFile) -> str | None:
    return None if file.options.columns is None else f"columns that {option('columns')} names"


def _read(file: InputFile) -> NearFields:
    notes = Notes(file.path) if file.records else notes_in(file.text)
    columns = read_named_columns(file, named_headings(file.options.columns or ""), notes=notes)
    columns = replace(columns, units=notes.with_units(file.options.units()), assumes_degrees=True)
    found = read_near_fields(columns, notes, file)
    return found._replace(history=(f"read as {file.facts['numbers']}",)) if file.records else found


FORMAT = Format(_sniff, lambda file: "scan", _read)

"""OLD and NEW, from whatever a caller gives for them."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from pyjb._core.errors import InputError, option
from pyjb._core.pattern import AnyPattern, listing_of
from pyjb._core.terms import Terms
from pyjb._io.format import InputFile
from pyjb._io.formats import identify, table
from pyjb._io.formats.jbff import is_jbff_listing
from pyjb._io.formats.table.patterns import names_a_far_field
from pyjb._io.formats.table.scans import is_scan_header
from pyjb._io.listings.bins import with_directions
from pyjb._io.listings.listing import Listing, listing_from_pattern, printing_of, with_source
from pyjb._io.listings.reading import read_listing, read_source
from pyjb._io.listings.source import Source
from pyjb._io.listings.stage_tables import (
    COEFFICIENTS,
    StageTable,
    names_a_stage,
    read_stage_tables,
)
from pyjb._io.options import FileOptions
from pyjb._io.patterns import read_one_pattern
from pyjb._io.tables.layout import find_table
from pyjb._io.text import FileName, check_path


class Printout(NamedTuple):
    """All that a program printed."""

    tables: list[StageTable]
    pattern: Listing | None
    source: Source | None = None

    @property
    def terms(self) -> Terms | None:
        """Those of its coefficients."""
        return next((each.terms for each in self.tables if each.stage == COEFFICIENTS), None)


def as_pattern(source: AnyPattern | FileName, set: int | None = None) -> AnyPattern:
    if isinstance(source, AnyPattern):
        return source
    return read_one_pattern(InputFile(check_path(source), FileOptions(set=set)))


def as_listing(source: AnyPattern | Listing | FileName, set: int | None = None) -> Listing:
    if isinstance(source, Listing):
        return source
    if not isinstance(source, AnyPattern):
        file = InputFile(check_path(source), FileOptions(set=set))
        if (read := identify(file).read_listing) is not None:
            return read(file)
        source = read_one_pattern(file)
    return listing_of(source) or listing_from_pattern(source)


def load_listing(path: FileName, layout: Mapping[str, Any], set: int | None = None) -> Listing:
    """`layout` has the keywords of `read_listing`, or none for a file that says what it is."""
    if layout and "columns" not in layout:
        raise InputError(f"{option(min(layout))} is of use only with {option('columns')}")
    return read_listing(path, **layout) if layout else as_listing(path, set)


def read_printout(path: Path, layout: Mapping[str, Any], frequency: float) -> Printout:
    tables, pattern = _read_tables_and_pattern(path, layout)
    pattern = pattern and with_directions(pattern, frequency)
    file, source = InputFile(path, FileOptions(skip=layout.get("skip"))), None
    cells = tuple(each.cells for each in tables)
    if pattern is None:
        source, first = read_source(file, tables[0].columns, cells[0])
        cells = first, *cells[1:]
    elif (source := printing_of(pattern).source) is None and not file.array_kind:
        source = Source(file.text.lines)
    if source is None:
        return Printout(tables, pattern)
    source = source._replace(stages=cells)
    return Printout(tables, pattern and with_source(pattern, source), source)


def _read_tables_and_pattern(
    path: Path, layout: Mapping[str, Any]
) -> tuple[list[StageTable], Listing | None]:
    if names_a_stage(layout.get("columns")):
        return read_stage_tables(path, layout), None
    if "columns" in layout or is_jbff_listing(path):
        return read_stage_tables(path, layout), load_listing(path, layout)
    try:
        return [], load_listing(path, layout)
    except InputError:
        if tables := read_stage_tables(path, layout):
            return tables, None
        raise


def is_laid_out_alike(old: InputFile, new: InputFile) -> bool:
    """Whether NEW is read by the columns that were named for OLD, and not by what it says it is."""
    try:
        found = identify(new)
    except InputError:
        return True
    old_lines = [] if old.records else old.text.lines
    if found is not table.FORMAT:
        return found.read_patterns is None and bool(old_lines) and identify(old) is found
    for is_header in (names_a_far_field, is_scan_header):
        with suppress(InputError):
            held = find_table(new.text, is_header, "")
            header = new.text.lines[(held.header_line or 1) - 1]
            return header in old_lines and not held.notes.is_own()
    return True

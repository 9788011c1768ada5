"""Scans and patterns as tables under their own header, which pyjb writes as .csv."""

from collections.abc import Sequence
from dataclasses import replace

from pyjb._core.errors import InputError, advice
from pyjb._core.pattern import AnyPattern
from pyjb._io.format import Format, Holds, InputFile
from pyjb._io.formats.table.digits import with_printed_digits
from pyjb._io.formats.table.patterns import (
    pattern_in,
    pattern_table,
    pattern_text,
    patterns_in_table,
)
from pyjb._io.formats.table.scans import read_scan_table, scan_table_writer
from pyjb._io.old.listing import Listing, listing_from_pattern
from pyjb._io.output import Writer, only_pattern, text_writer


def _holds(file: InputFile) -> Holds:
    """What is neither is left to the reader of scans, which says what is wrong."""
    try:
        headings = pattern_table(file.text).headings
    except InputError:
        return "scan"
    file.facts["format"] = "pattern table"
    file.facts["columns"] = ", ".join(heading.text for heading in headings)
    return "pattern"


def _read_listing(file: InputFile) -> Listing:
    try:
        table = pattern_table(file.text)
    except InputError as error:
        remedy = advice(python="use pyjb.old.read_listing", command_line="give --columns")
        raise InputError(f"{error}; for an old listing, {remedy}") from None
    pattern = pattern_in(table, file.options.units())
    listing = replace(listing_from_pattern(pattern), lines=table.lines)
    is_own = table.notes.texts().get("format", "").startswith("pyjb")
    return listing if is_own else with_printed_digits(listing, pattern, table)


def _pattern_writer(patterns: Sequence[AnyPattern], components: str | None) -> Writer:
    return text_writer(pattern_text(only_pattern(patterns, ".csv"), components))


FORMAT = Format(
    sniff=lambda file: "table",
    holds=_holds,
    read_near_fields=read_scan_table,
    read_patterns=lambda file: patterns_in_table(pattern_table(file.text), file.options.units()),
    read_listing=_read_listing,
    scan_writers={".csv": scan_table_writer},
    pattern_writers={".csv": _pattern_writer},
)

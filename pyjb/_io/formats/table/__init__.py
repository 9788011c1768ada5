"""Scans and patterns as tables under their own header, which pyjb writes as .csv."""

from collections.abc import Sequence

from pyjb._core.errors import InputError
from pyjb._core.pattern import AnyPattern
from pyjb._io.format import Format, Holds, InputFile
from pyjb._io.formats.table.patterns import pattern_table, pattern_text, patterns_in_table
from pyjb._io.formats.table.scans import read_scan_table, scan_table_writer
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


def _pattern_writer(patterns: Sequence[AnyPattern], components: str | None) -> Writer:
    return text_writer(pattern_text(only_pattern(patterns, ".csv"), components))


FORMAT = Format(
    sniff=lambda file: "table",
    holds=_holds,
    read_near_fields=read_scan_table,
    read_patterns=lambda file: patterns_in_table(pattern_table(file.text), file.options.units()),
    scan_writers={".csv": scan_table_writer},
    pattern_writers={".csv": _pattern_writer},
)

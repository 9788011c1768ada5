"""Scans and patterns as tables under their own header, which pyjb writes as .csv."""

from collections.abc import Sequence

from pyjb._core.pattern import AnyPattern
from pyjb._io.format import Format
from pyjb._io.formats.table.patterns import pattern_table, pattern_text, patterns_in_table
from pyjb._io.formats.table.scans import read_scan_table, scan_table_writer, table_holds
from pyjb._io.output import Writer, only_pattern, text_writer


def _pattern_writer(patterns: Sequence[AnyPattern], components: str | None) -> Writer:
    return text_writer(pattern_text(only_pattern(patterns, ".csv"), components))


FORMAT = Format(
    sniff=lambda file: "table",
    holds=table_holds,
    read_near_fields=read_scan_table,
    read_patterns=lambda file: patterns_in_table(pattern_table(file.text), file.options.units()),
    scan_writers={".csv": scan_table_writer},
    pattern_writers={".csv": _pattern_writer},
)

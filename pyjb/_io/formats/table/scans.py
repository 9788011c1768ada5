"""A scan as a table under its own header."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pyjb._core.errors import OptionNeededError, faults_in, option
from pyjb._core.units import parse_frequency, parse_number
from pyjb._io import stored_scans
from pyjb._io.format import Holds, InputFile, NearFields
from pyjb._io.formats.table.patterns import is_pattern_header
from pyjb._io.options import FileOptions
from pyjb._io.output import Writer, text_writer
from pyjb._io.tables.columns import interpret_table
from pyjb._io.tables.complex_cells import with_complex_cells_split
from pyjb._io.tables.headings import Heading
from pyjb._io.tables.layout import SEPARATORS, find_header, find_table
from pyjb._io.tables.long_form import in_long_form, with_qualifiers_read
from pyjb._io.tables.named import named_headings
from pyjb._io.tables.positions import SYSTEMS
from pyjb._io.tables.samples import COMPONENTS, read_near_fields
from pyjb._io.tables.table import Table, table_text
from pyjb._scans.samples import Samples, measured_components, plane_distance

_EXAMPLE = "x_m,y_m,ex_re,ex_im,ey_re,ey_im"


def read_scan_table(file: InputFile) -> NearFields:
    text, options, facts = file.text, file.options, file.facts
    if table_holds(file) == "pattern":
        raise file.fault("it holds a far field, by its angles, so it is not a scan")
    table = find_table(text, is_scan_header, _EXAMPLE, f"; other columns need {option('columns')}")
    table.notes.require_format("scan", stored_scans.SCAN_VERSION)
    facts["separator"] = SEPARATORS[table.separator]
    facts["header"] = f"line {table.header_line}, over {len(table.rows)} rows"
    table = with_complex_cells_split(in_long_form(table, options.units()))
    table = replace(table, headings=_with_blocks(table, options))
    columns = interpret_table(table, options.units())
    found, notes = read_near_fields(columns, table.notes, file), table.notes.texts()
    if found.record.is_own and (version := int(notes["format"].split()[-1])) > 1:
        with faults_in(file.path):
            return stored_scans.restore_record(found, notes, version)
    return found


def table_holds(file: InputFile) -> Holds:
    """What is neither is left to the reader of scans, which says what is wrong."""
    header = find_header(file.text, lambda each: is_scan_header(each) or is_pattern_header(each))[0]
    if header is None or not is_pattern_header(with_qualifiers_read(header.headings)):
        return "scan"
    file.facts["format"] = "pattern table"
    file.facts["columns"] = ", ".join(heading.text for heading in header.headings[:20])
    return "pattern"


def scan_table_writer(samples: Samples) -> Writer:
    notes = {
        "format": f"pyjb scan {stored_scans.scan_version(samples)}",
        "frequency": f"{samples.frequency!r} Hz",
        "distance": f"{plane_distance(samples)!r} m",
    }
    if samples.antenna_size is not None:
        notes["antenna size"] = f"{samples.antenna_size!r} m"
    columns = stored_scans.position_columns(samples) | measured_components(samples)
    return text_writer(table_text(notes | stored_scans.record_notes(samples), columns))


def is_scan_header(headings: Sequence[Heading]) -> bool:
    held = {heading.quantity.removeprefix("node_") for heading in headings}
    parts = sum(heading.quantity in COMPONENTS and bool(heading.part) for heading in headings)
    has_place = any(held >= set(system) for system in (*SYSTEMS, "xz", "yz"))
    return len(headings) > 2 and (parts > 1 or has_place)


def _with_blocks(table: Table, options: FileOptions) -> Sequence[Heading]:
    """Columns that are named by a frequency alone hold the values that `block` lists."""
    unit, headings = options.frequency_unit, list(table.headings)
    named = {
        index: heading.text
        for index, heading in enumerate(headings)
        if re.fullmatch(r"(?i)\+?[0-9][0-9.,]*(e\+?[0-9]+)? ?([kmgt]?hz)?", heading.text)
    }
    if len(named) < 2 or any(h.part and h.quantity in COMPONENTS for h in headings):
        return headings
    lacking = []
    if options.block is None:
        lacking.append(f"{option('block')} (what they hold, such as re,im or db,deg)")
    if not unit and any(text[-1].isdigit() for text in named.values()):
        lacking.append(option("frequency_unit"))
    has_units = all(h.unit for h in headings if h.quantity in ("x", "y", "rho"))
    if not has_units and options.length_unit is None:
        lacking.append(option("length_unit"))
    if lacking:
        cause = f"{len(named)} columns are named only by what seem to be frequencies"
        raise OptionNeededError(table.fault(f"{cause}: give {' and '.join(lacking)}"))
    block = named_headings(options.block or "")
    for count, (index, text) in enumerate(named.items()):
        with faults_in(table.text.path, table.header_line):
            is_bare = text[-1].isdigit()
            frequency = parse_frequency(f"{parse_number(text)!r} {unit}" if is_bare else text)
        first = list(named)[count - count % len(block)]
        if text != named[first] or len(named) % len(block):
            cause = f"{option('block')} names {len(block)} columns"
            raise table.fault(f"{cause}, but {named[first]} has another number")
        part = block[count % len(block)]
        in_degrees = "deg" if part.part == "phase" else None
        part = part._replace(unit=part.unit or in_degrees)
        headings[index] = part._replace(text=text, frequency=frequency)
    return headings

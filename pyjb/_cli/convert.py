"""Write a scan or a pattern in another format.

Reads a scan or a pattern in any format that pyjb knows, and writes it in the format of the output's
extension.
"""

import argparse
from pathlib import Path

import pyjb
from pyjb._cli.options import scans
from pyjb._cli.options.outputs import add_components, add_output, check_output, outputs_for
from pyjb._cli.options.values import add_option
from pyjb._cli.outcome import Report
from pyjb._cli.summary import AS_CSV, labelled, printed, written_row
from pyjb._core.errors import warn
from pyjb._io.output import Writer, write_whole
from pyjb._io.patterns import (
    GRASP_EXTENSIONS,
    ONE_PATTERN_EXTENSIONS,
    PATTERN_EXTENSIONS,
    pattern_writer,
)
from pyjb._io.scans import SCAN_EXTENSIONS, scan_writer
from pyjb._io.text import FILE
from pyjb._scans.scan import samples_to_store

USAGE = "FILE -o OUT [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add_option(parser, "file", FILE, "a scan or a pattern")
    formats = ".csv or .npz, and for a pattern also .cut, .grd, .ffe, .ffd or .ffs"
    add_output(parser, f"the file to write: {formats}; - prints CSV", required=True)
    add_components(parser)
    scans.add_reading(parser)


def run(options: argparse.Namespace) -> Report:
    is_scan = scans.identify_contents(options.file, options) == "scan"
    # A NEC-2 listing may hold both, and then a format that is only for patterns picks its far
    # field.
    if is_scan and Path(options.output).suffix.lower() in {*PATTERN_EXTENSIONS} - {
        *SCAN_EXTENSIONS
    }:
        is_scan = "also holds" not in pyjb.describe_file(
            options.file, scans.read_options(options).given()
        )
    if options.output != "-":
        write_whole(writers := (_scan_writers if is_scan else _pattern_writers)(options))
        return Report(labelled(written_row([*writers])))
    if is_scan:
        scan = scans.load_scans(options.file, options, is_one=True)[0]
        return printed(scan_writer(samples_to_store(scan), AS_CSV))
    patterns = scans.load_patterns(options.file, options, takes_all=False)
    return printed(pattern_writer(patterns, AS_CSV, options.components))


def _scan_writers(options: argparse.Namespace) -> dict[Path, Writer]:
    found = scans.load_scans(options.file, options, not scans.wants_several(options))
    names = outputs_for(found, check_output(options, options.output, SCAN_EXTENSIONS), options)
    return {n: scan_writer(samples_to_store(s), n) for n, s in zip(names, found, strict=True)}


def _pattern_writers(options: argparse.Namespace) -> dict[Path, Writer]:
    output = check_output(options, options.output, PATTERN_EXTENSIONS)
    extension = output.suffix.lower()
    patterns = scans.load_patterns(options.file, options, extension not in ONE_PATTERN_EXTENSIONS)
    if extension in GRASP_EXTENSIONS and any(getattr(p, "isotropic", 1) is None for p in patterns):
        warn("a pattern's total power is not known, so the file is in volts, not directivity")
    return {output: pattern_writer(patterns, output, options.components)}

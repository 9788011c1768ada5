"""`pyjb convert`."""

import argparse
from pathlib import Path

from pyjb._cli.options import scans
from pyjb._cli.summary import AS_CSV, Report, labelled, printed, written_row
from pyjb._core.errors import warn
from pyjb._core.pattern import BASES
from pyjb._io.output import Writer, output_path, write_whole
from pyjb._io.patterns import (
    GRASP_EXTENSIONS,
    ONE_PATTERN_EXTENSIONS,
    PATTERN_EXTENSIONS,
    pattern_writer,
)
from pyjb._io.scans import SCAN_EXTENSIONS, scan_writer
from pyjb._io.text import check_path
from pyjb._scans.scan import samples_to_store

PURPOSE = "write a scan or a pattern in another format"
USAGE = "FILE -o OUT [options]"
DESCRIPTION = (
    "Reads a scan or a pattern in any format that pyjb knows, and writes it in the format of the "
    "output's extension."
)


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=check_path, help="a scan or a pattern")
    add(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help=(
            "the file to write: .csv or .npz, and for a pattern also .cut, .grd, .ffe, .ffd "
            "or .ffs; - prints CSV"
        ),
    )
    add(
        "--components",
        choices=BASES,
        help=(
            "the polarisation components of a pattern to write (default for .cut and .grd: ludwig3)"
        ),
    )
    scans.add_reading(parser)


def run(options: argparse.Namespace) -> Report:
    is_scan = scans.identify_contents(options.file, options) == "scan"
    inputs = [options.file, *scans.scan_files(options)]
    if options.output == "-":
        if is_scan:
            return printed(
                scan_writer(
                    samples_to_store(scans.load_scans(options.file, options, True)[0]), AS_CSV
                )
            )
        patterns = scans.load_patterns(options.file, options, takes_all=False)
        return printed(pattern_writer(patterns, AS_CSV, options.components))
    writers = (_scan_writers if is_scan else _pattern_writers)(options, inputs)
    write_whole(writers)
    return Report(labelled(written_row([*writers])))


def _scan_writers(options: argparse.Namespace, inputs: list[Path]) -> dict[Path, Writer]:
    found = scans.load_scans(options.file, options, not scans.wants_several(options))
    output = output_path(options.output, SCAN_EXTENSIONS, inputs)
    names = scans.outputs_for(found, output, options, inputs)
    return {
        name: scan_writer(samples_to_store(scan), name)
        for name, scan in zip(names, found, strict=True)
    }


def _pattern_writers(options: argparse.Namespace, inputs: list[Path]) -> dict[Path, Writer]:
    output = output_path(options.output, PATTERN_EXTENSIONS, inputs)
    is_grasp = output.suffix.lower() in GRASP_EXTENSIONS
    patterns = scans.load_patterns(
        options.file, options, takes_all=output.suffix.lower() not in ONE_PATTERN_EXTENSIONS
    )
    if is_grasp and any(getattr(pattern, "isotropic", 1) is None for pattern in patterns):
        warn("a pattern's total power is not known, so the file is in volts, not directivity")
    return {output: pattern_writer(patterns, output, options.components)}

"""`pyjb convert`."""

import argparse
from pathlib import Path

import pyjb
from pyjb._antenna.pattern import BASES
from pyjb._cli.options import scans
from pyjb._cli.summary import Report, labelled, warn, written_row
from pyjb._files.output import Writer, at_frequency, output_path, write_whole
from pyjb._formats.kinds import kind_of
from pyjb._formats.pattern_file import GRASP_EXTENSIONS, PATTERN_EXTENSIONS, pattern_writer
from pyjb._formats.scan_file import SCAN_EXTENSIONS, scan_writer

PURPOSE = "write a scan or a pattern in another format"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="a scan or a pattern")
    add(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help=".csv or .npz; a pattern also .cut or .grd",
    )
    add("--components", choices=BASES, help="a pattern's (default for .cut and .grd: ludwig3)")
    scans.add_reading(parser)


def run(options: argparse.Namespace) -> Report:
    is_scan = kind_of(options.file, scans.reading_of(options), {}) == "scan"
    inputs = [options.file, *scans.scan_files(options)]
    writers = (_scan_writers if is_scan else _pattern_writers)(options, inputs)
    write_whole(writers)
    return Report(labelled(written_row([*writers])))


def _scan_writers(options: argparse.Namespace, inputs: list[Path]) -> dict[Path, Writer]:
    is_several = scans.wants_several(options)
    found = scans.scans_of(options.file, options, {}, not is_several)
    output = output_path(options.output, SCAN_EXTENSIONS, inputs)
    names = [at_frequency(output, scan.frequency) if is_several else output for scan in found]
    if len(set(names)) < len(names):
        raise pyjb.InputError("two sets of data have one frequency: pick one with --set")
    return {
        output_path(n, SCAN_EXTENSIONS, inputs): scan_writer(s, n)
        for n, s in zip(names, found, strict=True)
    }


def _pattern_writers(options: argparse.Namespace, inputs: list[Path]) -> dict[Path, Writer]:
    output = output_path(options.output, PATTERN_EXTENSIONS, inputs)
    is_grasp = output.suffix.lower() in GRASP_EXTENSIONS
    patterns = scans.patterns_of(options.file, options, takes_all=is_grasp)
    if is_grasp and any(getattr(pattern, "isotropic", 1) is None for pattern in patterns):
        warn(
            "the pattern's total power is not known, so it is written in volts, not as directivity"
        )
    return {output: pattern_writer(patterns, output, options.components)}

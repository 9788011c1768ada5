"""`pyjb transform`."""

import argparse
import sys
from functools import partial
from operator import methodcaller
from pathlib import Path

from pyjb._campaign.job import Task, compute_task
from pyjb._cli.options import directions, method, scans
from pyjb._cli.summary import (
    AS_CSV,
    BAD_INPUT,
    DONE,
    Report,
    labelled,
    pattern_rows,
    printed,
    warn_about,
    written_row,
)
from pyjb._core.errors import OutputError
from pyjb._core.pattern import BASES
from pyjb._io.output import Writer, output_path, write_whole
from pyjb._io.patterns import PATTERN_EXTENSIONS, pattern_writer
from pyjb._plots.canvas import PICTURE_EXTENSIONS, draw_to_bytes
from pyjb._plots.pictures import overview

PURPOSE = "compute the far field of a scan"
USAGE = "SCAN [PLANE ...] [-o OUT] [--plot FILE] [options]"
DESCRIPTION = (
    "Computes the far-field pattern of a planar near-field scan, with the probe's own pattern "
    "removed. The summary gives the peak, the reliable region and an estimate of the pattern's "
    "worst error. Lengths and frequencies need their units, as in 200mm and 35GHz."
)


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="OUT",
        help=(
            "the pattern file to write (.csv, .npz, .cut, .grd, "
            ".ffe, .ffd or .ffs), or - to print CSV"
        ),
    )
    add("--plot", metavar="FILE", help="a picture of the pattern (.png, .pdf or .svg)")
    add(
        "--components",
        choices=BASES,
        help="polarisation components to write (default for .cut and .grd: ludwig3)",
    )
    method.add_pattern_kind(parser)
    method.add_method(parser, series=True)
    directions.add_directions(parser)
    scans.add_planes(parser)


def run(options: argparse.Namespace) -> Report:
    inputs = [
        *scans.scan_files(options),
        *method.probe_files(options),
        *filter(None, [options.like]),
    ]
    is_printed = options.output == "-"
    kinds = (
        (None if is_printed else options.output, PATTERN_EXTENSIONS),
        (options.plot, PICTURE_EXTENSIONS),
    )
    output, picture = (
        None if name is None else output_path(name, kind, inputs) for name, kind in kinds
    )
    extension = output.suffix.lower() if output else ""
    task = Task(
        method.build_settings(options),
        directions.build_request(options),
        extension,
        options.components,
    )
    is_several = scans.wants_several(options) and not is_printed
    found = scans.load_scans(options.scan, options, not is_several, task.settings)
    outputs, pictures = (
        scans.outputs_for(found, path, options, inputs) if path else []
        for path in (output, picture)
    )

    writers: dict[Path, Writer] = {}
    summaries, problems = [], []
    for index, scan in enumerate(found):
        pattern = compute_task(scan, scans.scan_source(options.scan, options).notes(), task)
        if output is not None:
            writers[outputs[index]] = pattern_writer([pattern], output, options.components)
        if picture is not None:
            try:
                content = draw_to_bytes(partial(overview, pattern, options.scan.name), picture)
                writers[pictures[index]] = methodcaller("write", content)
            except OutputError as error:
                problems.append(str(error))
        warn_about(pattern.quality, scan.frequency if is_several else None)
        rows = pattern_rows(str(options.scan), scan, pattern)
        written = [
            paths[index] for paths in (outputs, pictures) if paths and paths[index] in writers
        ]
        summaries.append(labelled(rows | written_row(written)))
    write_whole(writers)
    if is_printed:
        print(summaries[0], file=sys.stderr)
        summaries = [printed(pattern_writer([pattern], AS_CSV, options.components)).text]
    return Report("\n\n".join(summaries), BAD_INPUT if problems else DONE, tuple(problems))

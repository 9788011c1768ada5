"""Compute the far field of a scan.

Computes the far-field pattern of a planar near-field scan, with the probe's own pattern removed.
The summary gives the peak, the reliable region and an estimate of the pattern's worst error.
Lengths and frequencies need their units, as in 200mm and 35GHz.
"""

import argparse
import sys
from functools import partial
from operator import methodcaller
from pathlib import Path

from pyjb._campaign.job import Task, compute_task
from pyjb._cli import summary
from pyjb._cli.options import directions, method, scans
from pyjb._cli.options.outputs import (
    add_components,
    add_output,
    add_picture,
    check_output,
    check_picture,
    outputs_for,
)
from pyjb._cli.options.values import add_option
from pyjb._cli.outcome import BAD_INPUT, DONE, Report
from pyjb._core.errors import OutputError
from pyjb._io.calibrations import calibration_writer
from pyjb._io.output import Writer, write_whole
from pyjb._io.patterns import PATTERN_EXTENSIONS, pattern_writer
from pyjb._io.text import FILE
from pyjb._plots.canvas import draw_to_bytes
from pyjb._plots.pictures import overview
from pyjb._steps.calibrating import find_calibration

USAGE = "SCAN [PLANE ...] [-o OUT] [--plot FILE] [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    formats = ".csv, .npz, .cut, .grd, .ffe, .ffd or .ffs"
    add_output(parser, f"the pattern file to write ({formats}), or - to print CSV")
    add_picture(parser, "a picture of the pattern")
    purpose = "write the scanner's offsets to this .json file, for --calibration on its other scans"
    add_option(parser, "--save-calibration", FILE, purpose)
    add_components(parser)
    method.add_pattern_kind(parser)
    method.add_range(parser)
    method.add_method(parser, series=True)
    directions.add_directions(parser)
    scans.add_planes(parser)


def run(options: argparse.Namespace) -> Report:
    is_printed, output = options.output == "-", None
    if options.output is not None and not is_printed:
        output = check_output(options, options.output, PATTERN_EXTENSIONS)
    picture, settings = check_picture(options), method.build_settings(options)
    extension = output.suffix.lower() if output else ""
    task = Task(settings, directions.build_request(options), extension, options.components)
    is_several = scans.wants_several(options) and not is_printed
    found = scans.load_scans(options.scan, options, not is_several, settings)
    outputs = outputs_for(found, output, options) if output else []
    pictures = outputs_for(found, picture, options) if picture else []
    writers: dict[Path, Writer] = {}
    if (saved := options.save_calibration) is not None:
        saved = check_output(options, saved, [".json"])
        writers[saved] = calibration_writer(find_calibration(found[-1]))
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
        summary.warn_about(pattern.quality, scan.frequency if is_several else None)
        rows = summary.pattern_rows(str(options.scan), scan, pattern)
        written = [each[index] for each in (outputs, pictures) if each and each[index] in writers]
        written += filter(None, [saved])
        summaries.append(summary.labelled(rows | summary.written_row(written)))
    write_whole(writers)
    if is_printed:
        print(summaries[0], file=sys.stderr)
        writer = pattern_writer([pattern], summary.AS_CSV, options.components)
        summaries = [summary.printed(writer).text]
    status = BAD_INPUT if problems else DONE
    return Report("\n\n".join(summaries), status, tuple(problems))

"""Put a scan's near field, pattern, figures of merit and warnings on one page.

Puts a measurement on one page: its near field, its far-field pattern, its figures of merit, the
error estimate and any warnings.
"""

import argparse

from pyjb._cli.options import figures, method, scans
from pyjb._cli.options.outputs import add_output, check_output
from pyjb._cli.summary import Report, labelled, noting_warnings, warn_about, written_row
from pyjb._io.output import write_whole
from pyjb._plots.canvas import PICTURE_EXTENSIONS, picture_writer
from pyjb._plots.report import draw_report

USAGE = "SCAN [PLANE ...] -o OUT [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "the page (.pdf, .png or .svg)", required=True)
    parser.add_argument("--title", help="the page's title (default: the scan's file name)")
    figures.add_figures(parser)
    method.add_method(parser)
    scans.add_planes(parser)


def run(options: argparse.Namespace) -> Report:
    output = check_output(options, options.output, PICTURE_EXTENSIONS)
    with noting_warnings() as earlier:
        settings = method.build_settings(options)
        scan = scans.load_scan(options, settings)
        found = figures.measure_figures(options, scan, settings)
    warn_about(found.quality)
    page = draw_report(scan, settings, found, options.title or options.scan.name, earlier)
    write_whole({output: picture_writer(page, output)})
    return Report(labelled(written_row([output])))

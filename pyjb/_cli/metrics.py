"""Give a scan's directivity, beamwidths, sidelobes and polarisation.

Finds the peak of the beam, and gives the directivity, half-power beamwidths, nulls, sidelobes and
polarisation, with the uncertainty that the estimated error puts on them. The directivity counts
only the power that crossed the scan.
"""

import argparse

from pyjb._analysis.summary import metrics_rows, quality_rows, scan_rows
from pyjb._cli.options import figures, method, scans
from pyjb._cli.summary import Report, as_json, labelled, warn_about

USAGE = "SCAN [PLANE ...] [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the figures of merit as JSON")
    figures.add_figures(parser)
    method.add_method(parser)
    scans.add_planes(parser)


def run(options: argparse.Namespace) -> Report:
    is_several = scans.wants_several(options)
    settings = method.build_settings(options)
    results, tables = [], []
    for scan in scans.load_scans(options.scan, options, not is_several, settings):
        found = figures.measure_figures(options, scan, settings)
        warn_about(found.quality, scan.frequency if is_several else None)
        results.append(found)
        rows = scan_rows(str(options.scan), scan) | metrics_rows(found)
        tables.append(labelled(rows | quality_rows(found.quality, scan)))
    if options.json:
        return Report(as_json(results if is_several else results[0]))
    return Report("\n\n".join(tables))

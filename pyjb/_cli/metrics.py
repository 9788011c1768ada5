"""Give the directivity, beamwidths, sidelobes and polarisation of a scan or a pattern.

Finds the peak of the beam, and gives the directivity, half-power beamwidths, nulls, sidelobes,
polarisation and phase centre. A scan's figures each have their ± at 95 %, and its directivity
counts only the power that crossed it. A pattern gives those that its directions allow.
"""

import argparse

from pyjb._analysis.figure_rows import subject_rows
from pyjb._cli.options import figures, method, scans
from pyjb._cli.outcome import Report
from pyjb._cli.summary import as_json, labelled, public_fields
from pyjb._io.output import write_whole

USAGE = "SCAN [PLANE ...] [options], or PATTERN [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the figures of merit as JSON")
    figures.add_figures(parser)
    figures.add_limits(parser)
    method.add_method(parser)
    scans.add_planes(parser)


def run(options: argparse.Namespace) -> Report:
    is_several, limits = scans.wants_several(options), figures.load_specification(options)
    measurements = figures.measure_all(
        options, method.build_settings(options), not is_several, limits
    )
    findings = [each for measurement in measurements for each in measurement.findings]
    write_whole(figures.junit_writers(options, {str(options.scan): findings}))
    if options.json:
        results = [
            public_fields(found) | ({"limits": own} if limits else {})
            for _, found, own in measurements
        ]
        return Report(as_json(results if is_several else results[0]), figures.exit_status(findings))
    tables = [labelled(subject_rows(str(options.scan), *each[:2])) for each in measurements]
    return Report(
        "\n\n".join([*tables, *figures.findings_text(findings)]), figures.exit_status(findings)
    )

"""Say how a file is understood.

Shows what pyjb finds in a file: its format, units, frequencies, grid and components. Run it first
on a new kind of file. If something is ambiguous, it names the option that settles it.
"""

import argparse

import pyjb
from pyjb._cli.options import scans
from pyjb._cli.options.values import add_option
from pyjb._cli.outcome import BAD_INPUT, DONE, Report
from pyjb._cli.summary import as_json, labelled
from pyjb._io.text import FILE

USAGE = "FILE [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add_option(parser, "file", FILE, "a scan, a pattern or coefficients")
    parser.add_argument("--json", action="store_true", help="print the description as JSON")
    scans.add_reading(parser)


def run(options: argparse.Namespace) -> Report:
    facts = pyjb.describe_file(options.file, scans.read_options(options).given())
    problem = (facts.pop("error"),) if "error" in facts else ()
    text = as_json(facts) if options.json else labelled(facts)
    return Report(text, BAD_INPUT if problem else DONE, problem)

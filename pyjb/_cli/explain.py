"""Find the options that reproduce an old program's listing.

Searches the numbers of terms, the radial rules, the paper's misprints and rounded wavelengths for
the options of pyjb transform that reproduce an old program's listing, and then usual habits such as
a stray cos(theta). It also says how far that listing is from the accurate pattern.
"""

import argparse

from pyjb._cli.options import listing, method, scans
from pyjb._cli.options.values import add_option, file_name
from pyjb._cli.outcome import DIFFERENT, DONE, Report
from pyjb._patterns.radiator import find_steering
from pyjb._regression.explain import NOT_GIVEN, explain
from pyjb._regression.inputs import load_listing

USAGE = "SCAN LISTING [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    scans.add_scan(parser, prefix="scan-")
    purpose = "the old program's printed pattern: the scalar transform f of one component"
    add_option(parser, "listing", file_name("LISTING"), purpose)
    method.add_steer(parser, default=None)
    listing.add_listing(parser)


def run(options: argparse.Namespace) -> Report:
    scan = scans.load_kept_scan(options)
    is_given, options.steer = options.steer is not None, options.steer or (0, 0)
    settings = method.build_settings(options)
    old = load_listing(options.listing, listing.listing_layout(options))
    steering = find_steering(scan, settings) if is_given else NOT_GIVEN
    tolerance_db, backend = options.tolerance_db, settings.backend
    result = explain(scan, old, steer_deg=steering, tolerance_db=tolerance_db, backend=backend)
    return Report(str(result), DONE if result.fits and not result.missing else DIFFERENT)

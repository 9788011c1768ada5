"""`pyjb explain`."""

import argparse
from pathlib import Path

from pyjb._cli import options as shared
from pyjb._cli.summary import Report, announced_backend
from pyjb._regression.explain import explain

PURPOSE = "find the options that reproduce an old program's listing"


def add_options(parser: argparse.ArgumentParser) -> None:
    shared.add_scan(parser, prefix="scan-")
    parser.add_argument("listing", metavar="LISTING", type=Path, help="the old program's f")
    shared.add_steer(parser)
    shared.add_listing(parser)


def run(options: argparse.Namespace) -> Report:
    result = explain(
        shared.scan_of(options),
        shared.listing_of(options.listing, options),
        steer_deg=options.steer,
        tolerance_db=options.tolerance_db,
        backend=announced_backend(None),
    )
    return Report(str(result), differs=not result.fits)

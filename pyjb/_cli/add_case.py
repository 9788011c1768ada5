"""Keep a scan, its settings and its results as a case for pyjb check.

Makes a regression test for pyjb check: a folder with the scan, its settings and the result of each
stage. With --listing it also keeps another program's output, which the results must match.
"""

import argparse

from pyjb._cli.options import listing, method, scans
from pyjb._cli.options.values import file_name, given, options_of
from pyjb._cli.outcome import DIFFERENT, DONE, Report
from pyjb._core.errors import shown
from pyjb._core.options import text
from pyjb._io.text import FILE
from pyjb._regression.add_case import add_case
from pyjb._regression.check import remarks_on

USAGE = "FOLDER SCAN [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    add("folder", file_name("FOLDER"), "the folder to make for this case")
    scans.add_scan(parser, prefix="scan-")
    add("--listing", FILE, "another program's output for this scan, which the case must match")
    purpose = "an input file of that program, to keep for pyjb check --run; give it once for each"
    add("--input", FILE, purpose, dest="inputs", action="append", default=[])
    add("--source", text("TEXT"), "a note of where the scan and the listing came from")
    method.add_series(parser)
    method.add_probes(parser)
    listing.add_judging(parser)
    listing.add_listing(parser)


def run(options: argparse.Namespace) -> Report:
    layout = listing.listing_layout(options)
    keywords = given(options, ("listing", "terms", "rule", "tol", "as_printed", "inputs"))
    keywords |= {name: layout.pop(name, None) for name in ("theta_deg", "phi_deg")}
    keywords |= listing.comparison_options(options)
    scan, source = scans.load_kept_scan(options), options.source or f"From {options.scan.name}."
    keywords |= {"layout": layout, "steer_deg": options.steer, "probe": method.load_probes(options)}
    result = add_case(options.folder, scan, source=source, **keywords)
    remark = f"but it fails: {result.failure}" if result.failure else "and it passes"
    lines = f"wrote {shown(options.folder)}, {remark}", *remarks_on(result)
    return Report("\n".join(lines), DIFFERENT if result.failure else DONE)

"""What the figures of merit are to be."""

from argparse import ArgumentParser, Namespace

import pyjb
from pyjb._analysis.metrics import compute_metrics
from pyjb._cli.options.method import add_range
from pyjb._cli.options.scans import load_scans, wants_several
from pyjb._cli.options.values import CO_POLAR, add_option, angles, file_name, number, options_of
from pyjb._core.settings import Settings


def add_figures(parser: ArgumentParser) -> None:
    add = options_of(parser)
    purpose = "the planes of the cuts through the peak, in degrees from x towards y"
    add("--planes", angles(), f"{purpose} (default: %(default)s)", default="0,90")
    add_co_polar(parser)
    add_range(parser)
    purpose = "the scan of a gain standard, for gain by comparison; read with the same options"
    add("--standard", file_name("SCAN"), purpose)
    add("--standard-gain", number("DBI"), "the standard's gain in dBi")


def add_co_polar(parser: ArgumentParser) -> None:
    purpose = "the co-polar polarisation: x, y, rhc, lhc or a linear tilt in degrees"
    add_option(parser, "--co", CO_POLAR, f"{purpose} (default: that of the peak)")


def measure_figures(options: Namespace, scan: pyjb.Scan, settings: Settings) -> pyjb.Metrics:
    standard = None
    if options.standard is not None:
        # With several frequencies in each file, the standard's is the scan's.
        several = wants_several(options)
        alone = {"ey": None, "more_planes": ()}
        same = Namespace(**vars(options) | alone | ({"frequency": None} if several else {}))
        held = load_scans(options.standard, same, is_one=False)
        standard = min(held, key=lambda each: abs(each.frequency - scan.frequency))
    planes, gain = options.planes.degrees, options.standard_gain
    return compute_metrics(scan, settings, planes, options.co, standard, gain)

"""Choose the grid for a measurement, and write the scanner's positions.

Chooses a scan that is wide enough, and sampled finely enough, to give the pattern out to the angle
wanted. It can write the probe's positions as a table for the scanner.
"""

import argparse
import math
from functools import partial

import pyjb
from pyjb._cli.options.outputs import add_output
from pyjb._cli.options.values import given, number, options_of
from pyjb._cli.outcome import Report
from pyjb._cli.summary import as_json, labelled
from pyjb._core.checks import Reals
from pyjb._core.grid import Grid
from pyjb._core.options import ARM, LENGTH, SWITCH, Kind
from pyjb._core.units import parse_frequency
from pyjb._grids.geometry import geometry

USAGE = "--antenna-size LENGTH --frequency FREQUENCY --distance LENGTH --angle DEGREES [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    require = partial(add, required=True)
    require("--antenna-size", LENGTH, "the antenna's diameter, such as 0.6m")
    require("--frequency", Kind(parse=parse_frequency), "the highest to be measured, such as 10GHz")
    require("--distance", LENGTH, "the distance from the antenna to the scan plane, such as 200mm")
    require("--angle", number("DEGREES"), "the widest angle from boresight that is wanted")
    purpose = "the length of the arm on which the probe swings, or none if it moves along a radius"
    add("--arm", ARM, f"{purpose} (default: none, a plane-polar scan)")
    shape = options_of(parser.add_mutually_exclusive_group())
    shape("--rectangular", SWITCH, "plan a planar rectangular scan instead of rings")
    shape("--sparse", SWITCH, "plan a spiral that needs at most half as many samples as rings")
    add_output(parser, "a table of the probe's positions (.csv)")
    add("--json", SWITCH, "print the grid as JSON, in metres")


def run(options: argparse.Namespace) -> Report:
    needs = options.antenna_size, options.frequency, options.distance, options.angle
    plan: Grid | dict[str, Reals]
    if options.sparse:
        plan = pyjb.plan_sparse_scan(*needs, arm=options.arm or None)
        count, radius = plan["rho_m"].size, plan["rho_m"].max()
        rows = {"path": f"a spiral to a radius of {radius:.4g} m", "samples": str(count)}
    else:
        plan = pyjb.plan_scan(*needs, arm=options.arm or None, rectangular=options.rectangular)
        rows = {"grid": geometry(plan).describe(), "samples": str(math.prod(plan.shape))}
    if options.output is not None:
        notes = given(options, ("frequency", "distance", "antenna_size"))
        pyjb.write_plan(plan, options.output, **notes)
        rows["wrote"] = options.output
    return Report(as_json(plan) if options.json else labelled(rows))

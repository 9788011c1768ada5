"""`pyjb plan`."""

import argparse
import math

import pyjb
from pyjb._cli.options.values import option_type as parsed
from pyjb._cli.summary import Report, as_json, labelled
from pyjb._core.checks import Reals
from pyjb._core.grid import Grid
from pyjb._core.options import ARM
from pyjb._core.units import parse_frequency, parse_length, parse_number
from pyjb._grids.geometry import geometry

PURPOSE = "choose the grid for a measurement, and write the scanner's positions"
USAGE = "--antenna-size LENGTH --frequency FREQUENCY --distance LENGTH --angle DEGREES [options]"
DESCRIPTION = (
    "Chooses a scan that is wide enough, and sampled finely enough, to give the pattern out to "
    "the angle wanted. It can write the probe's positions as a table for the scanner."
)


def add_options(parser: argparse.ArgumentParser) -> None:
    add, length = parser.add_argument, parsed(parse_length)
    add(
        "--antenna-size",
        metavar="LENGTH",
        type=length,
        required=True,
        help="the antenna's diameter, such as 0.6m",
    )
    add(
        "--frequency",
        type=parsed(parse_frequency),
        required=True,
        help="the highest frequency to be measured, such as 10GHz",
    )
    add(
        "--distance",
        metavar="LENGTH",
        type=length,
        required=True,
        help="the distance from the antenna to the scan plane, such as 200mm",
    )
    add(
        "--angle",
        metavar="DEGREES",
        type=parsed(parse_number),
        required=True,
        help="the widest angle from boresight at which the pattern is wanted",
    )
    add(
        "--arm",
        metavar="LENGTH",
        type=parsed(ARM.parse),
        help=(
            "the length of the arm on which the probe swings, or none if it moves along a "
            "radius (default: none, a plane-polar scan)"
        ),
    )
    shape = parser.add_mutually_exclusive_group().add_argument
    shape(
        "--rectangular", action="store_true", help="plan a planar rectangular scan instead of rings"
    )
    shape(
        "--sparse",
        action="store_true",
        help="plan a spiral that needs at most half as many samples as rings",
    )
    add("-o", "--output", metavar="OUT", help="a table of the probe's positions (.csv)")
    add("--json", action="store_true", help="print the grid as JSON, in metres")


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
        pyjb.write_plan(
            plan,
            options.output,
            frequency=options.frequency,
            distance=options.distance,
            antenna_size=options.antenna_size,
        )
        rows["wrote"] = options.output
    return Report(as_json(plan) if options.json else labelled(rows))

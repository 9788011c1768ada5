"""An old result, and how it is judged."""

from argparse import ArgumentParser, Namespace
from typing import Any

from pyjb._cli.options.scans import LAYOUT
from pyjb._cli.options.values import FACTOR, add_option, angles, given, number, options_of
from pyjb._core.options import count, declared, text
from pyjb._io.options import FileOptions
from pyjb._regression.habits import HABIT_NAMES


def add_listing(parser: ArgumentParser) -> None:
    add = options_of(parser.add_argument_group("a listing from an old program"))
    purpose = "what each column holds, in order, such as theta,re,im; skip passes over one"
    add("--columns", text("NAMES"), purpose, dest="listing_columns")
    for name in LAYOUT[1:]:
        add(f"--{name}", *declared(FileOptions)[name], dest=f"listing_{name}")
    add("--phi", angles(), "the plane of each cut in turn, in degrees, if phi has no column")
    add("--theta", angles(), "the angles along a cut, in degrees, if theta has no column")
    purpose = "which of the listing's tables to read, from 1 (default: the one with these columns)"
    add("--table", count("NUMBER"), purpose, dest="listing_table")
    purpose = "the error allowed in every row, in dB from the peak, such as -60"
    usual = "each row must agree to its printed digits"
    add_option(parser, "--tolerance-db", number("LEVEL"), f"{purpose} (default: {usual})")


def listing_layout(options: Namespace) -> dict[str, Any]:
    return given(options, (*LAYOUT, "table"), "listing_") | listed_angles(options)


def listed_angles(options: Namespace) -> dict[str, Any]:
    return {f"{n}_deg": a.degrees.tolist() for n, a in given(options, ("theta", "phi")).items()}


def add_judging(parser: ArgumentParser) -> None:
    add = options_of(parser)
    names = "fx, fy, e_theta, e_phi, co, cross, rhc, lhc or total"
    add("--component", text("NAME"), f"the component that the listing holds: {names}")
    purpose = "multiply the new pattern by this before comparing: a number such as 0.5-2j"
    add("--factor", FACTOR, f"{purpose}, or fit for the best one, as for a normalised listing")
    purpose = (
        "between two listings, pass over each line that holds this text; give it once for each"
    )
    add("--ignore", text("TEXT"), f"{purpose}. Dates and times need none", action="append")
    purpose = "what the old program did to its pattern, as pyjb explain names it"
    add("--habits", text("NAMES"), f"{purpose}: {HABIT_NAMES}")


def comparison_options(options: Namespace) -> dict[str, Any]:
    return given(options, ("tolerance_db", "component", "factor", "ignore", "habits"))

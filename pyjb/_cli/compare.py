"""Say whether a new pattern reproduces an old one.

Compares two patterns in the directions of OLD. By default each value must agree to the digits that
OLD printed. If NEW is a listing too, so must every other number in it. The exit status is 0 for a
match and 1 otherwise, and a mismatch is given its likely cause.
"""

import argparse
from typing import Any

import pyjb
from pyjb._cli.options import listing, method
from pyjb._cli.options.outputs import add_picture, check_picture
from pyjb._cli.options.values import file_name, given, options_of
from pyjb._cli.outcome import DIFFERENT, DONE, Report
from pyjb._cli.summary import as_json
from pyjb._core.options import SWITCH, Kind, count
from pyjb._core.units import parse_frequency
from pyjb._io.format import InputFile
from pyjb._io.formats import identify
from pyjb._io.listings.stage_tables import names_a_stage
from pyjb._io.output import write_whole
from pyjb._patterns.radiator import find_steering
from pyjb._plots.canvas import picture_writer
from pyjb._plots.pictures import comparison_picture
from pyjb._regression.inputs import as_pattern, is_laid_out_alike, load_listing, read_printout
from pyjb._regression.stages import StageResults, judge_printout, scan_as_summed

USAGE = "OLD NEW [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    purpose = "the reference: a pattern file, or a listing from jbff or another program"
    add("old", file_name("OLD"), purpose)
    purpose = "the pattern file to check, or a listing that is laid out as OLD is"
    add("new", file_name("NEW"), f"{purpose}; or the scan, to check every stage that OLD holds")
    add_picture(parser, "a picture of both patterns and of their difference")
    add("--json", SWITCH, "print the result as JSON")
    add("--set", count("NUMBER"), "which pattern to take from a file that has several, from 1")
    purpose = "the frequency of a listing of kx and ky, such as 10GHz (default: that of NEW)"
    add("--frequency", Kind(metavar="FREQUENCY", parse=parse_frequency), purpose)
    add("--interpolate", SWITCH, "interpolate NEW to the directions of OLD")
    listing.add_judging(parser)
    listing.add_listing(parser)
    method.add_series(parser)
    method.add_probes(parser)


def run(options: argparse.Namespace) -> Report:
    picture = check_picture(options)
    layout, judging = listing.listing_layout(options), listing.comparison_options(options)
    layout |= given(options, ["frequency"])
    file = InputFile(options.new)
    is_listing = "columns" in layout and is_laid_out_alike(InputFile(options.old), file)
    if not is_listing and identify(file).holds(file) == "scan":
        judged = _by_stages(options, layout, judging)
        result, text, matches = judged.pattern, str(judged), judged.failure is None
        stages = [each._asdict() for each in judged.stages]
        plain: object = {"matches": matches, "stages": stages, "pattern": result}
    else:
        settings = method.build_settings(options)
        if names_a_stage(layout.get("columns")) or settings.is_faithful or settings.probe:
            cause = "a stage's table, a probe and the options of the series need the scan as NEW"
            raise pyjb.InputError(cause)
        old = load_listing(options.old, layout, options.set)
        new = (
            load_listing(options.new, layout) if is_listing else as_pattern(file.path, options.set)
        )
        plain = result = pyjb.compare(old, new, **judging, interpolate=options.interpolate)
        text, matches = str(result), result.matches
    if picture and result is not None:
        title = f"OLD {options.old.name}, NEW {options.new.name}"
        write_whole({picture: picture_writer(comparison_picture(result, title), picture)})
    return Report(as_json(plain) if options.json else text, DONE if matches else DIFFERENT)


def _by_stages(
    options: argparse.Namespace, layout: dict[str, Any], judging: dict[str, Any]
) -> StageResults:
    scan, settings = pyjb.read_scan(options.new, reconstruct=False), method.build_settings(options)
    printed = read_printout(options.old, layout, scan.frequency)
    scan = scan_as_summed(printed, scan, settings, judging)
    settings = settings._replace(steer_deg=find_steering(scan, settings))
    return judge_printout(printed, scan, settings, judging)

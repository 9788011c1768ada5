"""What the figures of merit are to be."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path

from pyjb._analysis.acceptance import Measurement
from pyjb._analysis.beam import Wanted
from pyjb._analysis.feed_figures import check_cone
from pyjb._analysis.figure_rows import findings_table, verdict_text
from pyjb._analysis.specification import (
    Finding,
    Specification,
    judge_limits,
    planes_named,
    worst_verdict,
)
from pyjb._analysis.subjects import Subject, measure_subject
from pyjb._cli.options.method import add_range
from pyjb._cli.options.outputs import check_output
from pyjb._cli.options.scans import load_scans, load_subjects, wants_several
from pyjb._cli.options.values import CO_POLAR, add_option, angles, file_name, number, options_of
from pyjb._cli.outcome import DIFFERENT, DONE
from pyjb._cli.summary import aligned
from pyjb._core.errors import InputError, faults_in, warn
from pyjb._core.options import NUMBERS
from pyjb._core.pattern import SampledPattern
from pyjb._core.settings import Settings
from pyjb._core.units import hertz_text
from pyjb._io.limit_files import junit_writer, read_limits, unused_limits
from pyjb._io.output import Writer
from pyjb._io.text import FILE
from pyjb._scans.scan import Scan


def add_figures(parser: ArgumentParser) -> None:
    add = options_of(parser)
    purpose = "the planes of the cuts through the peak, in degrees from x towards y"
    add("--planes", angles(), f"{purpose} (default: %(default)s)", default="0,90")
    add_co_polar(parser)
    add_cone(parser)
    add_range(parser)
    purpose = "the scan of a gain standard, for gain by comparison; read with the same options"
    add("--standard", file_name("SCAN"), purpose)
    add("--standard-gain", number("DBI"), "the standard's gain in dBi")


def add_cone(parser: ArgumentParser) -> None:
    purpose = "the half-angle in degrees that a reflector subtends, for a feed's efficiencies"
    add_option(
        parser,
        "--cone",
        NUMBERS._replace(metavar="HALF[,THETA,PHI]"),
        f"{purpose}; and its axis, if that is not boresight",
    )


def add_co_polar(parser: ArgumentParser) -> None:
    purpose = "the co-polar polarisation: x, y, rhc, lhc or a linear tilt in degrees"
    add_option(parser, "--co", CO_POLAR, f"{purpose} (default: that of the peak)")


def add_limits(parser: ArgumentParser) -> None:
    add = options_of(parser)
    add(
        "--limits",
        FILE,
        "a .toml file of limits on the figures; the exit status is 1 if one is not met",
    )
    add("--junit", FILE, "write the verdict on those limits to this .xml file")


def load_specification(options: Namespace) -> Specification:
    if options.junit is not None and options.limits is None:
        raise InputError("--junit needs --limits")
    if options.junit is not None:
        check_output(options, options.junit, [".xml"])
    return () if options.limits is None else read_limits(options.limits)


def junit_writers(
    options: Namespace, findings: Mapping[str, Sequence[Finding]]
) -> dict[Path, Writer]:
    return (
        {}
        if options.junit is None
        else {check_output(options, options.junit, [".xml"]): junit_writer(findings)}
    )


def exit_status(findings: Sequence[Finding]) -> int:
    return DIFFERENT if worst_verdict(findings) == "not met" else DONE


def findings_text(findings: Sequence[Finding]) -> list[str]:
    """A paragraph, if there are any."""
    return (
        ["\n".join([*aligned(findings_table(findings)), verdict_text(findings)])]
        if findings
        else []
    )


def measure_all(
    options: Namespace, settings: Settings, is_one: bool, limits: Specification = ()
) -> list[Measurement]:
    """Each scan or pattern of the command's file, with its warnings given."""
    subjects = load_subjects(options.scan, options, is_one, settings)
    warn(*unused_limits(limits, [each.frequency for each in subjects]) if limits else ())
    planes = list(dict.fromkeys([*options.planes.degrees.tolist(), *planes_named(limits)]))
    wanted, measurements = Wanted(planes, options.co, check_cone(options.cone)), []
    for subject, standard in zip(subjects, _standards(options, subjects), strict=True):
        with faults_in(options.scan) if isinstance(subject, SampledPattern) else nullcontext():
            found = measure_subject(subject, settings, wanted, standard, options.standard_gain)
        measurements.append(
            Measurement(subject, found, judge_limits(limits, subject, settings, found))
        )
        at = f"at {hertz_text(found.frequency)}, " if len(subjects) > 1 and found.frequency else ""
        warn(*(at + text for text in measurements[-1].warnings()))
    return measurements


def _standards(options: Namespace, subjects: Sequence[Subject]) -> list[Scan | None]:
    """With several frequencies in each file, the standard's is the scan's."""
    if options.standard is None:
        return [None] * len(subjects)
    alone = {"ey": None, "more_planes": ()} | (
        {"frequency": None} if wants_several(options) else {}
    )
    held = load_scans(options.standard, Namespace(**vars(options) | alone), is_one=False)
    return [
        min(held, key=lambda each: abs(each.frequency - (own.frequency or 0))) for own in subjects
    ]

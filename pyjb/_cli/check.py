"""Run reference cases stage by stage, on both backends or on your own program.

Runs regression tests that pyjb add-case made, or pyjb's own. It compares each of the three stages
with its stored result, and names the first that differs. The exit status is 0 if every case passes.
"""

import argparse
from xml.etree import ElementTree

from pyjb._cli.options.values import choice, file_name, given, options_of
from pyjb._cli.outcome import BAD_INPUT, DIFFERENT, DONE, Report
from pyjb._cli.summary import aligned
from pyjb._core.errors import shown
from pyjb._core.options import Kind, text
from pyjb._core.settings import BACKENDS
from pyjb._io.output import output_path, write_whole
from pyjb._regression.check import (
    PLAIN,
    PROGRAM,
    STAGES,
    CaseResult,
    check,
    remarks_on,
    usual_folder,
)

USAGE = "[FOLDER] [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    purpose = "a case, or a folder of cases (default: ./reference_outputs, or else pyjb's own)"
    add("folder", file_name("FOLDER"), purpose, nargs="?")
    add("--junit", text("FILE"), "also write the results as JUnit XML (.xml)")
    purpose = "test only this backend (default: fortran and python)"
    plain = "plain is the untuned Fortran that follows the paper line by line"
    add("--backend", choice((*BACKENDS, PLAIN)), f"{purpose}; {plain}")
    purpose = (
        "test your own program: this shell command is run in a scratch copy of each case's "
        "folder, and its output must match the case's listing"
    )
    add("--run", text("COMMAND"), purpose, dest="program")
    purpose = "the file in which that command leaves its listing (default: its standard output)"
    add("--run-output", text("FILE"), purpose)
    purpose = "the longest that the command may take on one case (default: %(default)s)"
    add("--time-limit", Kind(metavar="SECONDS", parse=float), purpose, default=600)


def run(options: argparse.Namespace) -> Report:
    junit = options.junit and output_path(options.junit, [".xml"])
    folder = options.folder or usual_folder()
    keywords = given(options, ("backend", "run_output", "time_limit"))
    outcomes = check(folder, run=options.program, **keywords)
    if junit:
        report = _junit(outcomes)
        write_whole({junit: lambda file: report.write(file, "utf-8", xml_declaration=True)})
    failures = [f"{o.case}, {o.backend}: {o.failure}" for o in outcomes if o.failure]
    count = f"{len(outcomes) - len(failures)} passed, {len(failures)} failed"
    heading = f"errors over each stage's peak, for the cases in {shown(folder)}"
    remarks = dict.fromkeys(f"{o.case}: {text}" for o in outcomes for text in remarks_on(o))
    lines = "\n".join([heading, *_table(outcomes), *remarks, *failures, count])
    if unread := tuple(f"{o.case}: {o.failure}" for o in outcomes if o.is_unreadable):
        return Report(lines, BAD_INPUT, unread)
    return Report(lines, DIFFERENT if failures else DONE)


def _table(outcomes: list[CaseResult]) -> list[str]:
    rows = [["case", "backend", *STAGES, "allowed", "outside", "result"]]
    for each in outcomes:
        stages = [f"{each.errors[stage]:.1e}" if stage in each.errors else "-" for stage in STAGES]
        other = "-" if each.outside is None else f"{each.outside.error_db:.1f} dB"
        allowed = "its digits" if each.backend == PROGRAM else f"{each.tolerance:g}"
        result = "FAILED" if each.failure else "ok"
        rows.append([each.case, each.backend, *stages, allowed, other, result])
    return aligned(rows)


def _junit(outcomes: list[CaseResult]) -> ElementTree.ElementTree:
    counts = {"tests": str(len(outcomes)), "failures": str(sum(bool(o.failure) for o in outcomes))}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name="pyjb check", errors="0")
    for each in outcomes:
        names = {"classname": each.backend, "name": each.case, "time": f"{each.seconds:.3f}"}
        test = ElementTree.SubElement(suite, "testcase", names)
        if each.failure:
            lines = [shown(line) for line in each.failure.split("\n")]
            ElementTree.SubElement(test, "failure", message=lines[0]).text = "\n".join(lines)
    ElementTree.indent(root)
    return ElementTree.ElementTree(root)

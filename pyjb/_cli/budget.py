"""Give a measurement's uncertainty, in NIST's 18 terms.

Gives each term's effect on the gain, the pointing, the highest sidelobe and the cross-polar level,
at 95 %. A term is measured from the scan, stated with --range, or not assessed. A second plane, an
odd number of quarter waves from the first, measures the multiple reflections.
"""

import argparse
from dataclasses import asdict

from pyjb._analysis.budget import Budget, draw_up_budget
from pyjb._analysis.figure_rows import budget_table
from pyjb._analysis.summary import left_out_row, scan_rows
from pyjb._cli.options import figures, method, scans
from pyjb._cli.options.outputs import add_output, check_output
from pyjb._cli.options.values import options_of
from pyjb._cli.outcome import Report
from pyjb._cli.summary import aligned, as_json, labelled, written_row
from pyjb._core.errors import InputError, fault
from pyjb._core.options import SWITCH
from pyjb._io.output import csv_text, output_path, text_writer, write_whole
from pyjb._io.range_files import range_template
from pyjb._scans.scan import Scan

USAGE = "SCAN [PLANE ...] [options], or --template"


def add_options(parser: argparse.ArgumentParser) -> None:
    form = options_of(parser.add_mutually_exclusive_group())
    form("--json", SWITCH, "print the budget as JSON")
    form("--csv", SWITCH, "print the budget as CSV")
    form("--template", SWITCH, "give a file for --range, with every key and its meaning")
    add_output(parser, "the file to write: .json or .csv, or .toml for the template")
    figures.add_figures(parser)
    method.add_method(parser)
    scans.add_planes(parser, is_optional=True)


def run(options: argparse.Namespace) -> Report:
    if options.template:
        return _template(options)
    if options.scan is None:
        raise InputError("a budget needs a SCAN; or give --template")
    output = options.output and check_output(options, options.output, (".json", ".csv"))
    settings, is_several = method.build_settings(options), scans.wants_several(options)
    budgets, tables = [], []
    for scan, found, _ in figures.measure_all(options, settings, not is_several):
        if not isinstance(scan, Scan):
            raise fault(options.scan, "a budget needs a scan, and this holds a pattern")
        budgets.append(draw_up_budget(found))
        tables.append(f"{labelled(scan_rows(str(options.scan), scan))}\n\n{_as_table(budgets[-1])}")
    texts = {".json": as_json(budgets if is_several else budgets[0]), ".csv": _as_csv(budgets)}
    if output:
        write_whole({output: text_writer([texts[output.suffix.lower()], "\n"])})
        tables.append(labelled(written_row([output])))
    return Report(
        texts[".json"] if options.json else texts[".csv"] if options.csv else "\n\n".join(tables)
    )


def _template(options: argparse.Namespace) -> Report:
    if (name := options.output or options.scan) is None:
        return Report(range_template().rstrip())
    if (output := output_path(name, [".toml"])).exists():
        raise fault(output, "it is there already, and may hold a range's own limits")
    write_whole({output: text_writer([range_template()])})
    return Report(labelled(written_row([output])))


def _as_table(budget: Budget) -> str:
    rows = {"attack first": budget.attack_first} | left_out_row(budget.metrics.quality)
    return "\n".join([*aligned(budget_table(budget)), "", labelled(rows)])


def _as_csv(budgets: list[Budget]) -> str:
    rows = []
    for budget in budgets:
        first = {"frequency_ghz": budget.metrics.frequency / 1e9}
        rows += [first | asdict(term) for term in budget.terms]
        total = {"name": "root sum of squares", "remark": f"attack {budget.attack_first} first"}
        rows.append(dict.fromkeys(rows[0]) | first | total | budget.total)
    return csv_text(list(rows[0]), rows).rstrip()

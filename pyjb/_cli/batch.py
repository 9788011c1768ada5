"""Transform many files or frequencies, with one summary table; it resumes if interrupted.

Transforms every frequency of every file, and writes a pattern for each and one table of figures of
merit. A file that fails does not stop the others. If the run is interrupted, the same command
carries on from where it stopped.
"""

import argparse
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext

from pyjb._analysis.feed_figures import check_cone
from pyjb._analysis.figure_rows import verdict_text
from pyjb._analysis.specification import Finding
from pyjb._campaign.folder import SUMMARY
from pyjb._campaign.job import Row, Task, picture_ending
from pyjb._campaign.run import run_task
from pyjb._cli.cluster import dask_cluster
from pyjb._cli.options import directions, figures, method, scans
from pyjb._cli.options.outputs import add_components
from pyjb._cli.options.values import choice, file_name, options_of
from pyjb._cli.outcome import BAD_INPUT, Report
from pyjb._cli.processes import local_processes
from pyjb._cli.summary import aligned
from pyjb._core import checks
from pyjb._core.cores import usable_cores
from pyjb._core.errors import shown
from pyjb._core.options import SWITCH, count, text
from pyjb._io.output import write_whole
from pyjb._io.patterns import PATTERN_EXTENSIONS
from pyjb._pipeline.route import pair_sources

USAGE = "SCAN [SCAN ...] -o FOLDER [options]"

_MOST_JOBS = 256
_SHOWN = {
    "frequency_ghz": ".6g",
    "directivity_dbi": ".2f",
    "peak_theta_deg": ".2f",
    "peak_phi_deg": ".2f",
    "error_db": ".0f",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    add(
        "files", file_name("SCAN"), "scans or patterns; every frequency in each is taken", nargs="+"
    )
    add("-o --output", file_name("FOLDER"), f"for the patterns and {SUMMARY}", required=True)
    types = choice(extension[1:] for extension in PATTERN_EXTENSIONS)
    add("--type", types, "the format of the pattern files (default: csv)", default="csv")
    add_components(parser)
    purpose = "also draw each pattern, and each sweep's figures of merit against frequency"
    add("--plot", text("TYPE"), f"{purpose}, as png, pdf or svg")
    method.add_pattern_kind(parser)
    method.add_range(parser)
    figures.add_limits(parser)
    figures.add_cone(parser)
    where = options_of(parser.add_mutually_exclusive_group())
    where("--jobs", count("COUNT"), "how many processes compute at once (default: 1)", default=1)
    where("--scheduler", text("ADDRESS"), "compute on the workers of this Dask scheduler")
    add("--quiet", SWITCH, "show no progress bar")
    method.add_method(parser, series=True)
    directions.add_directions(parser)
    scans.add_reading(parser, one_scan=False)


def run(options: argparse.Namespace) -> Report:
    settings = method.build_settings(options)
    jobs = checks.whole("--jobs", options.jobs, 1, _MOST_JOBS)
    if jobs > 1 and options.threads is None:
        settings = settings._replace(threads=max(1, usable_cores() // jobs))
    request = directions.build_request(options)
    extension, picture = f".{options.type}", picture_ending(options.plot)
    task = Task(
        settings,
        request,
        extension,
        options.components,
        picture,
        figures.load_specification(options),
        check_cone(options.cone),
    )
    model = scans.scan_source(options.files[0], options)
    sources = pair_sources(options.files, options.ey_files or [], model.reading, model.resample)
    with _executor(jobs, settings.threads or 1, options.scheduler) as executor:
        rows = run_task(sources, options.output, task, executor, not options.quiet)
    failed = [row for row in rows if row["status"] != "ok"]
    table = aligned([["file", *_SHOWN, "status"], *map(_cells, rows)])
    summary = shown(options.output / SUMMARY)
    count = f"{len(rows) - len(failed)} done, {len(failed)} failed; wrote {summary}"
    problems = tuple(dict.fromkeys(map(_problem, failed)))
    if left_out := dict.fromkeys(
        n for row in rows for n in (row.get("not_assessed") or "").split("; ") if n
    ):
        table.append(f"not assessed: {', '.join(left_out)}; see --range")
    by_file: dict[str, list[Finding]] = {}
    for row in rows:
        own = [Finding(**each) for each in row.get("limits", ())]
        unread = [Finding("every limit", None, "", "none", "not met", row["message"])]
        by_file.setdefault(row["file"], []).extend(own if row["status"] == "ok" else unread)
    write_whole(figures.junit_writers(options, by_file))
    findings = [each for own in by_file.values() for each in own] if task.limits else []
    for name, own in by_file.items() if findings else ():
        table += [
            shown(f"{name}: {f.name}, {f.limit}: {f.value}, {f.verdict}")
            for f in own
            if f.verdict != "met"
        ]
    table += [verdict_text(findings)] if findings else []
    return Report(
        "\n".join([*table, count]), BAD_INPUT if failed else figures.exit_status(findings), problems
    )


def _executor(
    jobs: int, threads: int, scheduler: str | None
) -> AbstractContextManager[Executor | None]:
    if scheduler is not None:
        return dask_cluster(scheduler)
    return local_processes(jobs, threads) if jobs > 1 else nullcontext()


def _problem(row: Row) -> str:
    message = str(row["message"])
    return message if message.startswith(row["file"]) else f"{row['file']}: {message}"


def _cells(row: Row) -> list[str]:
    cells = ["-" if row[key] is None else format(row[key], form) for key, form in _SHOWN.items()]
    status = "ok, with warnings" if row["message"] else "ok"
    status += f"; limits {row['verdict']}" if row.get("verdict") else ""
    return [shown(row["file"]), *cells, status if row["status"] == "ok" else "FAILED"]

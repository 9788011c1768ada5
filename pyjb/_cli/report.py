"""Put a measurement, its verdict and its warnings on one page.

Makes a report of a scan or a pattern. An .html page has the verdict, cuts with their error, maps,
the figures, the budget and every warning, at every frequency; it needs no other file and no
network. A .pdf, .png or .svg has one frequency on one sheet.
"""

import argparse
import hashlib
from pathlib import Path

from pyjb._analysis.acceptance import Dossier
from pyjb._cli.options import figures, method, scans
from pyjb._cli.options.outputs import add_output, check_output, input_files
from pyjb._cli.options.values import given, options_of
from pyjb._cli.outcome import Report
from pyjb._cli.summary import labelled, noting_warnings, written_row
from pyjb._core.errors import fault
from pyjb._core.options import text
from pyjb._io.output import text_writer, write_whole
from pyjb._io.text import FILE, read_bytes
from pyjb._io.toml_files import read_toml
from pyjb._plots.canvas import PICTURE_EXTENSIONS, picture_writer
from pyjb._plots.page import report_page
from pyjb._plots.report import draw_report
from pyjb._regression.their_program import shell_command

USAGE = "SCAN [PLANE ...] -o OUT [options], or PATTERN -o OUT [options]"
_ABOUT = {
    "antenna": "what was measured",
    "operator": "who measured it",
    "date": "when it was measured",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    add_output(parser, "the page (.html, .pdf, .png or .svg)", required=True)
    add("--title", text("TITLE"), "the page's title (default: the file's name)")
    add("--metadata", FILE, "a .toml file of who, what and when; each key is shown with its value")
    for name, meaning in _ABOUT.items():
        add(f"--{name}", text("TEXT"), f"{meaning}, in place of that file's")
    figures.add_figures(parser)
    figures.add_limits(parser)
    method.add_method(parser)
    scans.add_planes(parser)


def run(options: argparse.Namespace) -> Report:
    output = check_output(options, options.output, (".html", *PICTURE_EXTENSIONS))
    is_page, limits = output.suffix.lower() == ".html", figures.load_specification(options)
    about = _read_metadata(options.metadata) | given(options, tuple(_ABOUT))
    title = options.title or about.get("title") or options.scan.name
    about.pop("title", None)
    with noting_warnings() as said:
        settings = method.build_settings(options)
        measurements = figures.measure_all(options, settings, False, limits)
    if len(measurements) > 1 and not is_page:
        cause = f"a sheet has one frequency, and this has {len(measurements)}"
        raise fault(
            options.scan, f"{cause}: pick one with --frequency or --set, or write an .html page"
        )
    dossier = Dossier(title, measurements, settings, limits, about, said)
    if is_page:
        dossier = dossier._replace(
            command=shell_command(["pyjb", *options.words]), checksums=_checksums(options)
        )
        writers = {output: text_writer([report_page(dossier)])}
    else:
        writers = {output: picture_writer(draw_report(dossier), output)}
    writers |= figures.junit_writers(options, {str(options.scan): dossier.findings})
    write_whole(writers)
    paragraphs = [*figures.findings_text(dossier.findings), labelled(written_row([*writers]))]
    return Report("\n\n".join(paragraphs), figures.exit_status(dossier.findings))


def _read_metadata(path: Path | None) -> dict[str, str]:
    if path is None:
        return {}
    file = read_toml(path)
    for key, value in file.values.items():
        if isinstance(value, (dict, list)):
            raise fault(path, f"{key!r} must be text, a number or a date", file.line_of(key))
    return {key: str(value) for key, value in file.values.items()}


def _checksums(options: argparse.Namespace) -> dict[str, str]:
    paths = [
        each
        for path in input_files(options)
        for each in (sorted(path.iterdir()) if path.is_dir() else [path])
    ]
    return {
        str(path): hashlib.sha256(read_bytes(path)).hexdigest()
        for path in paths
        if not path.is_dir()
    }

"""Draw scans, patterns or coefficients.

Draws a scan's amplitude and phase, a pattern's cuts or map, or the series' coefficients. If a
pattern is asked of a scan, the scan is transformed first.
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, cast

import pyjb
from pyjb import plot
from pyjb._analysis.subjects import Subject
from pyjb._cli.options import method, scans
from pyjb._cli.options.figures import add_co_polar
from pyjb._cli.options.outputs import add_output, check_output
from pyjb._cli.options.values import angles, choice, number, options_of
from pyjb._cli.outcome import Report
from pyjb._cli.summary import labelled, written_row
from pyjb._core.errors import fault
from pyjb._core.options import SWITCH, text
from pyjb._core.settings import Settings
from pyjb._core.units import hertz_text
from pyjb._io.output import write_whole
from pyjb._io.text import FILE
from pyjb._patterns.radiator import expand_scan
from pyjb._patterns.requests import request_on_axes, usual_cut
from pyjb._pipeline.route import transform_scan
from pyjb._plots.canvas import PICTURE_EXTENSIONS, new_figure, picture_writer
from pyjb._plots.overlays import overlay
from pyjb._plots.pictures import overview, scan_picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USAGE = "FILE [FILE ...] -o OUT [options]"

_KINDS = ("scan", "cuts", "polar", "map", "coefficients", "residual", "positions", "time")
_OVERLAID = ("cuts", "polar")
_Labelled = list[tuple[str, Subject]]


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    purpose = "scans, patterns or coefficients; several files are overlaid as cuts"
    add("files", FILE, purpose, nargs="+")
    add_output(parser, "the picture (.png, .pdf or .svg)", required=True)
    purpose = "the kind of picture (default: the one that suits the file)"
    maps = "residual and positions map a reconstruction's misfit and the probe's position errors"
    add("--kind", choice(_KINDS), f"{purpose}; {maps}; time draws a sweep's echoes and --gate")
    add("--phi", angles(), "the planes of the cuts to draw, in degrees")
    purpose = "the component to draw, such as co, cross, e_theta, rhc, fx or ex"
    add("--component", text("NAME"), f"{purpose} (default: the total field)")
    add_co_polar(parser)
    purpose = "the lowest level shown, in dB from the peak (default: -60, or -100 for coefficients)"
    add("--floor", number("DB"), purpose)
    purpose = "show overlaid patterns relative to the highest peak, and not each to its own"
    add("--common-peak", SWITCH, purpose)
    add("--title", text("TITLE"), "the picture's title (default: the files' names)")
    add("--band", SWITCH, "shade the estimated error round each cut")
    method.add_range(parser)
    method.add_method(parser)
    scans.add_reading(parser)


def run(options: argparse.Namespace) -> Report:
    output = check_output(options, options.output, PICTURE_EXTENSIONS)
    held = [scans.identify_contents(path, options) for path in options.files]
    is_overlay = len(held) > 1 or (scans.wants_several(options) and options.kind != "time")
    kind = options.kind or ("cuts" if is_overlay or options.phi else held[0])
    if is_overlay and kind not in _OVERLAID:
        raise pyjb.InputError(f"only cuts and polar can overlay several patterns, not {kind}")
    title = options.title or ", ".join(path.name for path in options.files)
    style = {} if options.floor is None else {"floor_db": options.floor}

    if kind in ("scan", "coefficients", "residual", "positions", "time"):
        figure = _draw_field(options, kind, held[0], title, style)
    else:
        figure = _draw_patterns(options, kind, title, style)
    write_whole({output: picture_writer(figure, output)})
    return Report(labelled(written_row([output])))


def _draw_field(
    options: argparse.Namespace, kind: str, held: str, title: str, style: dict[str, float]
) -> "Figure":
    path = options.files[0]
    if held not in ("scan", kind):
        raise fault(path, f"--kind {kind} needs a scan, and this holds a {held}")
    if kind == "scan":
        scan = scans.load_scans(path, options, is_one=True)[0]
        return scan_picture(scan, title, options.component, style.get("floor_db", -60))
    if kind == "time":
        figure, sweep = new_figure(title, 8, 5), scans.load_sweep(path, options)
        plot.time_response(sweep, options.gate or "auto", ax=figure.add_subplot(), **style)
        return figure
    if kind in ("residual", "positions"):
        samples, figure = scans.load_samples(path, options), new_figure(title, 7, 5.5)
        draw = plot.residual if kind == "residual" else plot.position_errors
        draw(samples, ax=figure.add_subplot())
        return figure
    if held == "scan":
        scan = pyjb.resample(scans.load_scans(path, options, is_one=True)[0])
        series = expand_scan(scan, method.build_settings(options))
    else:
        series = cast(pyjb.Coefficients, pyjb.load(path))
    figure = new_figure(title, 7, 5)
    plot.coefficients(series, ax=figure.add_subplot(), **style)
    return figure


def _subjects(path: Path, options: argparse.Namespace, settings: Settings) -> _Labelled:
    found = scans.load_subjects(path, options, not scans.wants_several(options), settings)
    names = [hertz_text(p.frequency) if p.frequency else f"set {n}" for n, p in enumerate(found, 1)]
    label = path.name if [p.name for p in options.files].count(path.name) == 1 else str(path)
    labels = [f"{label}, {name}" for name in names] if len(found) > 1 else [label]
    return list(zip(labels, found, strict=True))


def _draw_patterns(
    options: argparse.Namespace, kind: str, title: str, style: dict[str, float]
) -> "Figure":
    settings = method.build_settings(options)._replace(assess=options.band)
    subjects = [each for path in options.files for each in _subjects(path, options, settings)]
    first, common = subjects[0][1], {"component": options.component, "floor_db": -60, **style}
    phi = options.phi.degrees.tolist() if options.phi else None
    if kind == "pattern" and not isinstance(first, pyjb.Scan):
        return overview(
            first, title, co=options.co, band=options.band, component=options.component, **style
        )
    figure = new_figure(title, 8, 5.5)
    ax = figure.add_subplot(projection="polar" if kind == "polar" else None)
    if len(subjects) > 1:
        overlay(
            ax,
            subjects,
            settings,
            phi,
            options.common_peak,
            co=options.co,
            band=options.band,
            **common,
        )
        return figure
    if isinstance(first, pyjb.Scan):
        first = transform_scan(
            first, settings, request_on_axes(("theta", "phi"), usual_cut(first, 90), options.phi)
        )
    if kind == "map":
        plot.uv_map(first, ax=ax, **common)
        return figure
    is_polarised = isinstance(first, pyjb.Pattern) and not options.component
    co = "auto" if options.co is None and is_polarised else options.co
    (plot.polar if kind == "polar" else plot.cuts)(
        first, phi, ax=ax, co=co, band=options.band, **common
    )
    return figure

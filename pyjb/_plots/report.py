"""One page on a measurement."""

import math
import textwrap
from typing import TYPE_CHECKING

import numpy as np

from pyjb._analysis.acceptance import Dossier, Measurement
from pyjb._analysis.beam import Wanted
from pyjb._analysis.figure_rows import report_rows, verdict_text
from pyjb._analysis.metrics import Metrics
from pyjb._analysis.subjects import Subject, beam_cuts, co_polar_option, measure_subject, view_of
from pyjb._core.checks import Mask, Reals
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.errors import shown
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import AnyPattern, Pattern, SampledPattern
from pyjb._core.settings import Settings, Steering, check_settings
from pyjb._io.probes import ProbeArgument, load_probe
from pyjb._io.range_files import RangeArgument, load_limits
from pyjb._patterns.layouts import SAME_DEG
from pyjb._plots.canvas import new_figure
from pyjb._plots.fields import near_field
from pyjb._plots.patterns import draw_cuts, draw_error_level, floor_for, look_of, uv_map
from pyjb._scans.scan import Scan
from pyjb._steps.building import scan_for
from pyjb._version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_A4_INCHES = (8.27, 11.69)
BEAMWIDTHS_SHOWN = 12
_MAP_POINTS = 161  # Along each side.
_WRAP = 108


@with_shared_keywords
def report(
    scan: Scan | AnyPattern,
    *,
    title: str = "Antenna measurement",
    figures: Metrics | None = None,
    probe: ProbeArgument = None,
    range: RangeArgument = None,
    steer_deg: Steering = (0, 0),
    backend: str | None = None,
    threads: int | None = None,
) -> "Figure":
    """Draws the near field, cuts, a map, the figures of merit and any warnings, on an A4 page.

    Parameters
    ----------
    scan : Scan, or a pattern
    title : str
    figures : Metrics, optional
        Those of `metrics`, if they were found already or with other options.
    {probe}
    {range}
    {method}

    Returns
    -------
    matplotlib.figure.Figure
    """
    settings = check_settings(
        steer_deg=steer_deg,
        backend=backend,
        threads=threads,
        probe=load_probe(probe),
        limits=load_limits(range),
    )
    subject = scan if isinstance(scan, SampledPattern) else scan_for(scan, settings)
    found = figures or measure_subject(subject, settings, Wanted())
    return draw_report(Dossier(title, [Measurement(subject, found)], settings))


def shown_angle_deg(found: Metrics) -> float:
    """From the peak."""
    return min(BEAMWIDTHS_SHOWN * max(cut.half_power_width_deg or 90 for cut in found.cuts), 180)


def map_round_beam(
    subject: Subject, settings: Settings, found: Metrics
) -> tuple[Reals, Reals, Mask, AnyPattern] | None:
    """Even axes of u and v; which [v, u] are covered; and the pattern there.

    None if it has only cuts.
    """
    if "peak_sidelobe_db" in found.missing:
        return None
    view, peak = (
        view_of(subject, settings._replace(assess=False)),
        complex(to_sines(found.peak_theta_deg, found.peak_phi_deg)),
    )
    reach = math.radians(shown_angle_deg(found))
    u, v = (
        np.linspace(max(at - reach, -1), min(at + reach, 1), _MAP_POINTS)
        for at in (peak.real, peak.imag)
    )
    theta, phi = from_sines(sines := u + 1j * v[:, None])
    theta = 180 - theta if found.peak_theta_deg > 90 + SAME_DEG else theta
    is_covered = view.covers(theta, phi) & (np.abs(sines) < 1)
    return (
        (u, v, is_covered, view.at(theta[is_covered], phi[is_covered]))
        if is_covered.sum() > _MAP_POINTS
        else None
    )


def draw_report(dossier: Dossier) -> "Figure":
    """Of one measurement."""
    (subject, found, _), settings = dossier.measurements[0], dossier.settings
    title = textwrap.shorten(str(dossier.title), 80, placeholder="...") or "Report"
    figure = new_figure(title, *_A4_INCHES)
    figure.get_layout_engine().set(rect=(0.04, 0.02, 0.92, 0.915))  # type: ignore[call-arg,union-attr]
    figure.texts[0].set(y=0.965, fontweight="bold", in_layout=False)
    is_scan, area = isinstance(subject, Scan), map_round_beam(subject, settings, found)
    layout = [["level", "phase"]] * is_scan + [
        ["cuts", "map" if area else "cuts"],
        ["words", "words"],
    ]
    axes = figure.subplot_mosaic(layout, height_ratios=[1, 1, 1.5] if is_scan else [1, 1.6])  # type: ignore[arg-type]
    if isinstance(subject, Scan):
        near_field(subject, ax=axes["level"]).set_title("Near field")
        near_field(subject, phase=True, ax=axes["phase"]).set_title("Near-field phase")
    _draw_cuts(axes["cuts"], subject, settings, found)
    if area is not None:
        uv_map(
            area[3], floor_db=floor_for(found.quality), reference=found.peak_volts, ax=axes["map"]
        )
        axes["map"].set_title("Far field", loc="left" if area[3].valid is not None else "center")
    for ax in figure.axes:
        ax.tick_params(labelsize=7)
        ax.locator_params(axis="x", nbins=6)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(8)
    _write_words(axes["words"], dossier)
    return figure


def _draw_cuts(ax: "Axes", subject: Subject, settings: Settings, found: Metrics) -> None:
    """Those on which the figures were measured."""
    planes = [cut.plane_deg for cut in found.cuts]
    shown_cuts = beam_cuts(subject, settings, found, planes, shown_angle_deg(found))
    first, co = shown_cuts[0].pattern, co_polar_option(found)
    co = co if isinstance(first, Pattern) else None
    look = look_of(
        first, None, floor_for(found.quality), found.peak_volts, co, first.error is not None
    )
    draw_error_level(draw_cuts(ax, shown_cuts, look, {}), found.quality)
    ax.legend(fontsize=6, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False)
    ax.set(title="Cuts through the peak", ylabel=look.label.replace(" relative to the peak", ""))


def _write_words(ax: "Axes", dossier: Dossier) -> None:
    subject, found, findings = dossier.measurements[0]
    lines = [(label, text, "black") for label, text in dossier.about.items()]
    lines += [("verdict", verdict_text(findings), "black")] if findings else []
    for each in (each for each in findings if each.verdict != "met"):
        lines.append(
            (each.verdict, f"{each.name}, {each.limit}: {each.value} {each.remark}", "firebrick")
        )
    lines += [
        (label, text, "black")
        for label, text in report_rows(subject, found, dossier.settings).items()
    ]
    warned = [("warning", text, "firebrick") for text in dossier.all_warnings()]
    lines += warned or [("warnings", "none", "black")]
    lines.append(("computed by", f"pyjb {__version__}", "0.4"))
    wrapped = [(label, textwrap.wrap(shown(text), _WRAP), colour) for label, text, colour in lines]
    pitch, top = 1 / max(18, sum(len(parts) for _, parts, _ in wrapped)), 0.98
    ax.axis("off")
    for label, parts, colour in wrapped:
        style = {
            "color": colour,
            "fontsize": min(7.5, 300 * pitch),
            "va": "top",
            "parse_math": False,
        }
        style |= {"in_layout": False, "transform": ax.transAxes}
        ax.text(-0.05, top, shown(label[:24]), fontweight="bold", **style)  # type: ignore[arg-type]
        for part in parts:
            ax.text(0.17, top, part, **style)  # type: ignore[arg-type]
            top -= pitch

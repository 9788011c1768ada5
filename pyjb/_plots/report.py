"""One page on a measurement."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pyjb._analysis.beam_cuts import great_circle
from pyjb._analysis.metrics import Metrics, compute_metrics
from pyjb._analysis.summary import metrics_rows, quality_rows, scan_rows
from pyjb._core.directions import to_sines
from pyjb._core.errors import shown
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import Pattern, with_error
from pyjb._core.settings import Settings, Steering, check_settings
from pyjb._io.probes import ProbeArgument, load_probe
from pyjb._io.range_files import RangeArgument, load_limits
from pyjb._patterns.far_field import compute_pattern
from pyjb._patterns.radiator import Radiator, build_radiator
from pyjb._patterns.requests import usual_theta_step
from pyjb._plots.canvas import new_figure
from pyjb._plots.fields import near_field
from pyjb._plots.patterns import cuts, draw_error_level, floor_for, uv_map
from pyjb._scans.scan import Scan, provenance_of
from pyjb._steps.building import scan_for
from pyjb._version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_A4_INCHES = (8.27, 11.69)
_BEAMWIDTHS_SHOWN = 12
_MOST_CONES = 400
_WRAP = 108


@with_shared_keywords
def report(
    scan: Scan,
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
    scan : Scan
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
    scan = scan_for(scan, settings)
    return draw_report(scan, settings, figures or compute_metrics(scan, settings), title)


def draw_report(
    scan: Scan, settings: Settings, found: Metrics, title: str, earlier: Sequence[str] = ()
) -> "Figure":
    """`earlier` are the warnings that were given as the scan was read."""
    widths = [cut.half_power_width_deg or 90 for cut in found.cuts]
    last = int(min(90, found.peak_theta_deg + _BEAMWIDTHS_SHOWN * max(widths) + 1))
    step = usual_theta_step(scan)
    theta, phi = np.linspace(0, last, min(2 * round(last / step), _MOST_CONES) + 1), np.c_[0:360.0]
    radiator = build_radiator(scan, settings.converged(1e-6)._replace(assess=False))
    pattern = compute_pattern(radiator, theta, phi)

    title = textwrap.shorten(str(title), 80, placeholder="...") or "Report"
    figure = new_figure(title, *_A4_INCHES)
    figure.get_layout_engine().set(rect=(0.04, 0.02, 0.92, 0.915))  # type: ignore[call-arg,union-attr]
    figure.texts[0].set(y=0.965, fontweight="bold", in_layout=False)
    layout = [["level", "phase"], ["cuts", "map"], ["words", "words"]]
    axes = figure.subplot_mosaic(layout, height_ratios=[1, 1, 1.25])  # type: ignore[arg-type]
    near_field(scan, ax=axes["level"]).set_title("Near field")
    near_field(scan, phase=True, ax=axes["phase"]).set_title("Near-field phase")
    _draw_cuts(axes["cuts"], radiator, found, _BEAMWIDTHS_SHOWN * max(widths))
    uv_map(pattern, floor_db=floor_for(found.quality), ax=axes["map"])
    axes["map"].set_title("Far field", loc="left" if pattern.valid is not None else "center")
    for ax in figure.axes:
        ax.tick_params(labelsize=7)
        ax.locator_params(axis="x", nbins=6)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(8)
    _write_words(axes["words"], scan, pattern, found, earlier)
    return figure


def _draw_cuts(ax: "Axes", radiator: Radiator, found: Metrics, widest_deg: float) -> None:
    """Those on which the figures were measured."""
    peak = complex(to_sines(found.peak_theta_deg, found.peak_phi_deg))
    has_both, floor = found.co_polar is not None, floor_for(found.quality)
    name = found.co_polar or "x"
    wanted = float(name.split()[2]) if name.startswith("linear") else name
    assessed = replace(
        radiator,
        spectrum=radiator.spectrum._replace(settings=radiator.settings._replace(assess=True)),
    )
    for cut in found.cuts:
        circle = np.array(great_circle(peak, cut.plane_deg, radiator.spectrum.hemisphere.ka))
        turn, theta, phi = circle[:, np.abs(circle[0]) <= widest_deg]
        along = compute_pattern(assessed, theta, phi)
        # On the cut φ = 0 of a pattern, the two fields are those along x and y.
        fields = along.co_and_cross(wanted) if has_both else (along.magnitude + 0j, 0 * along.co)
        flat = with_error(Pattern(turn, np.zeros(1), *fields, valid=along.valid), along.error)
        label, co = f"plane {cut.plane_deg:g}", "x" if has_both else None
        cuts(
            flat,
            0,
            reference=found.peak_volts,
            floor_db=floor,
            co=co,
            band=True,
            ax=ax,
            label=label,
        )
    draw_error_level(ax, found.quality)
    ax.legend(fontsize=6, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False)
    shown_level = f"level, co-polar {found.co_polar}" if has_both else "total field"
    ax.set_ylabel(f"{shown_level} (dB)")
    ax.set(title="Cuts through the peak", xlabel="angle from the peak (degrees)")


def _write_words(
    ax: "Axes", scan: Scan, pattern: Pattern, found: Metrics, earlier: Sequence[str]
) -> None:
    rows = scan_rows("", scan) | {"probe": pattern.settings["probe"]} | metrics_rows(found)
    rows |= {"scan": rows["scan"].removeprefix(": ")} | quality_rows(found.quality, scan)
    if found.quality is not None and found.quality.region is None:
        rows["reliable"] = "not stated: it needs the antenna's size and distance"
    layout = provenance_of(scan).layout
    of_scan = layout.warnings if layout else ()
    warnings = dict.fromkeys(
        [*earlier, *of_scan, *(found.quality.warnings if found.quality else ())]
    )
    lines = [(label, text, "black") for label, text in rows.items()]
    warned = [("warning", text, "firebrick") for text in warnings]
    lines += warned or [("warnings", "none", "black")]
    lines.append(("computed by", f"pyjb {__version__}", "0.4"))
    wrapped = [(label, textwrap.wrap(shown(text), _WRAP), colour) for label, text, colour in lines]
    pitch, top = 1 / max(18, sum(len(parts) for _, parts, _ in wrapped)), 0.98
    ax.axis("off")
    for label, parts, colour in wrapped:
        style = {"color": colour, "fontsize": 7.5, "va": "top", "parse_math": False}
        style |= {"in_layout": False, "transform": ax.transAxes}
        ax.text(-0.05, top, label[0].upper() + label[1:], fontweight="bold", **style)  # type: ignore[arg-type]
        for part in parts:
            ax.text(0.14, top, part, **style)  # type: ignore[arg-type]
            top -= pitch

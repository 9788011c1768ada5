"""The charts of a web page, as Plotly's traces and layouts. No text of the user's is in them."""

from collections.abc import Sequence
from itertools import cycle, product
from typing import Any, cast

import numpy as np

from pyjb._analysis.acceptance import Measurement
from pyjb._analysis.beam_cuts import cut_label
from pyjb._analysis.metrics import Metrics
from pyjb._analysis.specification import OF_A_CUT, LevelMask, Specification
from pyjb._analysis.subjects import beam_cuts, cut_sizes, peak_dbi
from pyjb._core.checks import Reals
from pyjb._core.settings import Settings
from pyjb._plots.patterns import floor_for
from pyjb._plots.report import map_round_beam, shown_angle_deg

Chart = dict[str, Any]
_COLOURS = ("31,119,180", "214,110,0", "44,140,44", "148,103,189", "140,86,75", "200,60,150")
_SWEPT = {
    "level (dBi)": ("gain_dbi", "directivity_dbi"),
    "half-power width (°)": ("half_power_width_deg",),
    "pointing (°)": ("peak_az_deg", "peak_el_deg"),
    "lobes (dB)": ("peak_sidelobe_db", "sidelobe_db", "cross_polar_db"),
    "axial ratio (dB)": ("axial_ratio_db",),
}
_CIRCULAR_BELOW_DB = 10  # By choice: a wider axial ratio is not worth a chart.


def _listed(values: Any, digits: int = 3) -> list[Any]:  # noqa: ANN401
    """With null for NaN, which JSON lacks."""
    rounded = np.round(np.array(values, float), digits)
    return cast(list[Any], np.where(np.isfinite(rounded), rounded, None).tolist())  # type: ignore[call-overload]


def _chart(traces: list[Chart], x: str, y: str, **more: Chart) -> Chart:
    axes = {
        name: {"title": {"text": text}, "zeroline": False, **more.get(name, {})}
        for name, text in (("xaxis", x), ("yaxis", y))
    }
    legend = {"orientation": "h", "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    return {
        "data": traces,
        "layout": {**axes, "legend": legend, "margin": {"l": 60, "r": 15, "t": 45, "b": 45}},
    }


def _line(name: str, x: Any, y: Any, colour: str, dash: str = "solid", **more: Any) -> Chart:  # noqa: ANN401
    line = {"color": f"rgb({colour})", "dash": dash, "width": 1.6}
    hover = "%{x:.5~g}, %{y:.2f}"
    return {
        "name": name,
        "x": _listed(x, 6),
        "y": _listed(y),
        "mode": "lines",
        "line": line,
        "hovertemplate": hover,
        **more,
    }


def cuts_chart(measurement: Measurement, settings: Settings, limits: Specification) -> Chart:
    subject, found, _ = measurement
    masks = [
        each for each in limits if isinstance(each, LevelMask) and each.band.holds(found.frequency)
    ]
    widest = max([shown_angle_deg(found), *(each.angles_deg[-1] for each in masks)])
    top, floor_db, traces = peak_dbi(found) or 0.0, floor_for(found.quality), []

    def levels(sizes: Reals) -> Reals:
        return np.asarray(top + 20 * np.log10(np.maximum(sizes, 10 ** (floor_db / 20 - 1))))

    cuts = beam_cuts(subject, settings, found, [cut.plane_deg for cut in found.cuts], widest)
    for cut, colour in zip(cuts, cycle(_COLOURS), strict=False):
        sizes, angles, error = cut_sizes(cut, found), cut.angles_deg, cut.pattern.error
        is_valid = np.ones(angles.size, bool) if cut.pattern.valid is None else cut.pattern.valid
        for part in ("co", "cross") if "co" in sizes else ("total",):
            name = cut.label + (" cross-polar" if part == "cross" else " cut")
            if error is not None:
                ends = (levels(sizes[part] + sign * error / found.peak_volts) for sign in (1, -1))
                band = {
                    "fill": "toself",
                    "fillcolor": f"rgba({colour},0.2)",
                    "hoverinfo": "skip",
                    "hovertemplate": None,
                    "mode": "none",
                }
                outline = np.r_[angles, angles[::-1]], np.r_[next(ends), next(ends)[::-1]]
                traces.append(
                    _line("error band", *outline, colour, legendgroup=name, showlegend=False) | band
                )
            dash, shown_levels = "dash" if part == "cross" else "solid", levels(sizes[part])
            traces.append(
                _line(
                    name,
                    angles,
                    np.where(is_valid, shown_levels, np.nan),
                    colour,
                    dash,
                    legendgroup=name,
                )
            )
            if not is_valid.all():
                doubted = np.where(is_valid, np.nan, shown_levels)
                traces.append(
                    _line(
                        "not reliable",
                        angles,
                        doubted,
                        "160,160,160",
                        dash,
                        legendgroup=name,
                        showlegend=False,
                    )
                )
    for number, mask in enumerate(masks, 1):
        if (allowed := mask.in_db(found)) is not None:
            angles = np.array(mask.angles_deg)
            outline = (
                np.r_[-angles[::-1], np.nan, angles],
                top + np.r_[allowed[::-1], np.nan, allowed],
            )
            traces.append(_line(f"mask {number}, {mask.component}", *outline, "200,0,0", "dot"))
    unit = (
        "level (dB from the peak)"
        if peak_dbi(found) is None
        else f"{'directivity' if found.gain_dbi is None else 'gain'} (dBi)"
    )
    return _chart(
        traces, "angle from the peak (°)", unit, yaxis={"range": [top + floor_db, top + 3]}
    )


def contour_chart(measurement: Measurement, settings: Settings) -> Chart | None:
    if (area := map_round_beam(measurement.subject, settings, measurement.found)) is None:
        return None
    u, v, is_covered, pattern = area
    levels, floor_db = np.full(is_covered.shape, np.nan), -50
    own = np.maximum(pattern.db(reference=measurement.found.peak_volts), floor_db - 5)
    levels[is_covered] = (
        own
        if pattern.valid is None or not pattern.valid.any()
        else np.where(pattern.valid, own, np.nan)
    )
    rows, columns = (np.isfinite(levels).any(axis=axis) for axis in (1, 0))
    trace: Chart = {
        "type": "contour",
        "x": _listed(u[columns], 6),
        "y": _listed(v[rows], 6),
        "z": _listed(levels[rows][:, columns], 1),
    }
    trace |= {
        "contours": {"start": floor_db, "end": -3, "size": 5},
        "colorscale": "Viridis",
        "line": {"width": 0.3},
    }
    trace |= {
        "colorbar": {"title": {"text": "dB"}},
        "hovertemplate": "u %{x:.3f}, v %{y:.3f}: %{z} dB<extra></extra>",
    }
    square = {"scaleanchor": "x", "constrain": "domain"}
    return _chart(
        [trace], "u = sin θ cos φ", "v = sin θ sin φ", xaxis={"constrain": "domain"}, yaxis=square
    )


def sweep_charts(figures: Sequence[Metrics]) -> list[Chart]:
    """Against frequency, with each figure's ± as a bar."""
    if len(figures) < 2 or not all(each.frequency for each in figures):
        return []
    figures, charts = sorted(figures, key=lambda each: each.frequency), []
    for label, names in _SWEPT.items():
        series: dict[str, list[tuple[float, float | None, float | None]]] = {}
        for found, name in product(figures, names):
            holders: dict[str, Any] = (
                {cut_label(cut): cut for cut in found.cuts} if name in OF_A_CUT else {name: found}
            )
            for key, holder in holders.items():
                spread = holder.uncertainty.get(
                    "peak_direction_deg" if label.startswith("pointing") else name
                )
                series.setdefault(key, []).append(
                    (found.frequency / 1e9, getattr(holder, name), spread)
                )
        traces = []
        for (name, points), colour in zip(series.items(), cycle(_COLOURS), strict=False):
            x, y, spreads = np.array(points, float).T
            if np.isfinite(y).any() and (
                name != "axial_ratio_db" or np.nanmin(y) < _CIRCULAR_BELOW_DB
            ):
                bars = {"array": _listed(np.nan_to_num(spreads), 4), "thickness": 1}
                traces.append(
                    _line(name, x, y, colour, error_y=bars, showlegend=True)
                    | {"mode": "lines+markers"}
                )
        charts += [_chart(traces, "frequency (GHz)", label)] if traces else []
    return charts

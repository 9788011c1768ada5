"""The pictures that commands write."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.directions import to_az_el
from pyjb._core.errors import InputError, option
from pyjb._core.pattern import AnyPattern, Pattern, ScalarPattern, require_pattern
from pyjb._patterns.layouts import find_curves, find_mesh
from pyjb._patterns.slices import MOST_CUTS_SHOWN, cut_planes
from pyjb._plots.canvas import new_figure
from pyjb._plots.fields import near_field
from pyjb._plots.patterns import cuts, draw_error_level, floor_for, uv_map
from pyjb._regression.comparison import Comparison, pairs_of
from pyjb._regression.pairing import Pairs
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS = {
    "directivity (dBi)": {"directivity_dbi": "directivity"},
    "half-power width (°)": {"width_x_deg": "along x", "width_y_deg": "along y"},
    "pointing (°)": {"azimuth": "azimuth", "elevation": "elevation"},
    "sidelobe level (dB)": {"sidelobe_db": "in the two cuts", "peak_sidelobe_db": "anywhere"},
}


def overview(pattern: AnyPattern, title: str, **options: Any) -> "Figure":  # noqa: ANN401
    """Cuts, and a map beside them if there are directions enough."""
    require_pattern(pattern)
    has_map = cut_planes(pattern).size > MOST_CUTS_SHOWN and (
        find_mesh(pattern) or not find_curves(pattern)
    )
    if pattern.frequency is not None:
        title += f", {pattern.frequency / 1e9:g} GHz"
    panels = [cuts, uv_map] if has_map else [cuts]
    figure = new_figure(title, 3 + 4 * len(panels), 4.5)
    options = {"floor_db": floor_for(pattern.quality), **options}
    co, band = options.pop("co", None), options.pop("band", False) or "band" in pattern.settings
    if co is None and isinstance(pattern, Pattern) and not options.get("component"):
        co = "auto"
    for index, draw in enumerate(panels, 1):
        ax = figure.add_subplot(1, len(panels), index)
        if draw is cuts:
            draw_error_level(cuts(pattern, ax=ax, co=co, band=band, **options), pattern.quality)
        else:
            uv_map(pattern, ax=ax, **options)
    return figure


def scan_picture(
    scan: Scan,
    title: str,
    component: str | None = None,
    floor_db: float = -60,
    remove_tilt: bool = False,
) -> "Figure":
    """Amplitude and phase, in a row for each component."""
    names = [component] if component else list(measured_components(scan))
    title += f", {scan.frequency / 1e9:g} GHz, z = {scan.distance:g} m"
    figure = new_figure(title, 11, 0.4 + 4 * len(names), "compressed")
    for name, row in zip(names, figure.subplots(len(names), 2, squeeze=False), strict=True):
        for phase, ax in enumerate(row):
            draw = partial(near_field, scan, floor_db=floor_db, remove_tilt=remove_tilt)
            draw(component=name, phase=bool(phase), ax=ax)
    return figure


def comparison_picture(result: Comparison, title: str) -> "Figure":
    """Both patterns and their difference, along the cut that holds the worst direction."""
    if np.isnan(result.worst_theta_deg):
        raise InputError(f"a picture of kx and ky needs their {option('frequency')}")
    pairs = pairs_of(result)
    is_cone = np.ptp(pairs.theta_deg) == 0 and np.ptp(pairs.phi_deg) > 0
    where = f"θ = {result.worst_theta_deg:g}°" if is_cone else f"φ = {result.worst_phi_deg:g}°"
    planes = cut_planes(ScalarPattern(pairs.theta_deg, pairs.phi_deg, pairs.old[0])).size
    if not is_cone and planes > max(MOST_CUTS_SHOWN, pairs.rows.size / 10):
        return _difference_map(result, title)
    return _along(result, f"{title}, at {where}", None if is_cone else result.worst_phi_deg)


def _difference_map(result: Comparison, title: str) -> "Figure":
    """Directions such as those of an azimuth/elevation grid lie along no cut."""
    pairs, figure = pairs_of(result), new_figure(title, 14, 4)
    maps = {"OLD": pairs.old, "NEW": pairs.new, "difference": pairs.old - pairs.new}
    for (label, values), ax in zip(maps.items(), figure.subplots(1, 3), strict=True):
        floor = min(-60, result.tolerance_db - 20) if label == "difference" else -60
        pattern = _total_field(pairs, values)
        uv_map(pattern, floor_db=floor, reference=pairs.peak or 1, ax=ax).set_title(label)
    return figure


def _along(result: Comparison, title: str, phi_deg: float | None) -> "Figure":
    pairs, figure = pairs_of(result), new_figure(title, 8, 5)
    ax = figure.add_subplot()
    floor = min(-60, 10 * round(min(result.tolerance_db, result.error_db + 20) / 10) - 20)
    curves: dict[str, tuple[Complexes, dict[str, Any]]] = {
        "NEW": (pairs.new, {}),
        "OLD": (pairs.old, {"linestyle": "", "marker": ".", "color": "black"}),
        "difference": (pairs.old - pairs.new, {"color": "tab:red", "linewidth": 1}),
    }
    for label, (values, style) in curves.items():
        style |= {"floor_db": max(floor, -320), "reference": pairs.peak or 1, "label": label}
        cuts(_total_field(pairs, values), phi_deg, ax=ax, **style)
    ax.axhline(result.tolerance_db, color="tab:red", linestyle=":", label="allowed")
    ax.set_ylim(top=max(np.asarray(line.get_ydata()).max() for line in ax.lines) + 5)
    ax.set_ylabel(f"{' and '.join(result.components)} (dB relative to OLD's peak)")
    ax.legend(fontsize="small")
    return figure


def _total_field(pairs: Pairs, values: Complexes) -> ScalarPattern:
    return ScalarPattern(pairs.theta_deg, pairs.phi_deg, magnitude(values).astype(complex))


def sweep_picture(rows: Sequence[Mapping[str, Any]], title: str) -> "Figure":
    """From rows of a campaign's summary."""
    rows = sorted(rows, key=lambda row: row["frequency_ghz"])

    def column(name: str) -> Reals:
        return np.array([row[name] for row in rows], float)

    # φ means nothing near boresight, so the pointing is given in azimuth and elevation.
    angles = to_az_el(column("peak_theta_deg"), column("peak_phi_deg"))
    pointing = dict(zip(("azimuth", "elevation"), angles, strict=True))
    figure = new_figure(title, 9, 6)
    for ax, (label, curves) in zip(figure.subplots(2, 2).flat, _PANELS.items(), strict=True):
        for (name, legend), style in zip(curves.items(), (".-", "x--"), strict=False):
            values = pointing[name] if name in pointing else column(name)
            ax.plot(column("frequency_ghz"), values.round(3), style, label=legend)
        ax.set(xlabel="frequency (GHz)", ylabel=label)
        ax.ticklabel_format(useOffset=False)
        ax.grid(alpha=0.3)
        if len(curves) > 1:
            ax.legend()
    return figure

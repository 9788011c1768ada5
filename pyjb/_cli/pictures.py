"""The pictures that commands write. They need no display."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from pyjb import Comparison, Pattern, ScalarPattern, plot
from pyjb._antenna.slices import MOST_CUTS_SHOWN, planes_of
from pyjb._core.checks import Complexes
from pyjb._files.output import Writer
from pyjb._files.text import shown
from pyjb._regression.pairing import total

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_EXTENSIONS = (".png", ".pdf", ".svg")


def overview(pattern: Pattern | ScalarPattern, title: str) -> "Figure":
    """Cuts, and a map beside them if there are directions enough for one."""
    from matplotlib.figure import Figure

    has_map = planes_of(pattern).size > MOST_CUTS_SHOWN and np.ptp(np.abs(pattern.theta_deg)) > 0
    figure = Figure(figsize=(11 if has_map else 7, 4.5), layout="constrained")
    plot.cuts(pattern, ax=figure.add_subplot(1, 2 if has_map else 1, 1))
    if has_map:
        plot.uv_map(pattern, ax=figure.add_subplot(1, 2, 2))
    if pattern.frequency is not None:
        title += f", {pattern.frequency / 1e9:g} GHz"
    figure.suptitle(shown(title), parse_math=False, usetex=False)
    return figure


def comparison_picture(result: Comparison, title: str) -> "Figure":
    """Both patterns and their difference, along the cut that holds the worst direction."""
    from matplotlib.figure import Figure

    pairs = result._pairs
    figure = Figure(figsize=(8, 5), layout="constrained")
    ax = figure.add_subplot()
    is_cone = np.ptp(pairs.theta_deg) == 0 and np.ptp(pairs.phi_deg) > 0
    floor = min(-60, 10 * round(min(result.tolerance_db, result.error_db + 20) / 10) - 20)
    curves: dict[str, tuple[Complexes, dict[str, Any]]] = {
        "NEW": (pairs.new, {}),
        "OLD": (pairs.old, {"linestyle": "", "marker": ".", "color": "black"}),
        "difference": (pairs.old - pairs.new, {"color": "tab:red", "linewidth": 1}),
    }
    for label, (values, style) in curves.items():
        plot.cuts(
            ScalarPattern(pairs.theta_deg, pairs.phi_deg, total(values).astype(complex)),
            None if is_cone else result.worst_phi_deg,
            floor_db=max(floor, -320),
            reference=pairs.peak or 1,
            ax=ax,
            label=label,
            **style,
        )
    ax.axhline(result.tolerance_db, color="tab:red", linestyle=":", label="allowed")
    ax.set_ylim(top=max(np.max(line.get_ydata()) for line in ax.lines) + 5)
    ax.set_ylabel(f"{' and '.join(result.components)} (dB relative to OLD's peak)")
    ax.legend(fontsize="small")
    where = f"θ = {result.worst_theta_deg:g}°" if is_cone else f"φ = {result.worst_phi_deg:g}°"
    figure.suptitle(f"{shown(title)}, at {where}", parse_math=False, usetex=False)
    return figure


def picture_writer(figure: "Figure", path: Path) -> Writer:
    def write(file: BinaryIO) -> None:
        with warnings.catch_warnings():
            # A box stands in the title for a character of the file's name that the font lacks.
            warnings.filterwarnings(
                "ignore", "Glyph .* missing from|.* does not support .* natively"
            )
            figure.savefig(file, format=path.suffix[1:].lower(), dpi=130)

    return write

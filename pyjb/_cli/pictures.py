"""The pictures that commands write. They need no display."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from pyjb import Pattern, ScalarPattern, plot
from pyjb._antenna.slices import MOST_CUTS_SHOWN, planes_of
from pyjb._files.output import Writer
from pyjb._files.text import shown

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


def picture_writer(figure: "Figure", path: Path) -> Writer:
    def write(file: BinaryIO) -> None:
        with warnings.catch_warnings():
            # A box stands in the title for a character of the file's name that the font lacks.
            warnings.filterwarnings(
                "ignore", "Glyph .* missing from|.* does not support .* natively"
            )
            figure.savefig(file, format=path.suffix[1:].lower(), dpi=130)

    return write

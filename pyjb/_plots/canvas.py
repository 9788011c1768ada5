"""Axes and figures to draw on, and their way into a file. None needs a display."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Literal

from pyjb._core import checks
from pyjb._core.errors import InputError, OutputError, shown, warn
from pyjb._io.output import Writer, to_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURE_EXTENSIONS = (".png", ".pdf", ".svg")


def new_axes(projection: str | None = None) -> "Axes":
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained", subplot_kw={"projection": projection})[1]


def new_figure(
    title: str,
    width: float,
    height: float,
    layout: Literal["constrained", "compressed"] = "constrained",
) -> "Figure":
    """The title is the user's, so nothing in it is markup."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout=layout)
    figure.suptitle(shown(title), parse_math=False, usetex=False)
    return figure


def require_floor(floor_db: float) -> None:
    if checks.finite("floor_db", floor_db) >= 0:
        raise InputError(f"floor_db must be negative, not {floor_db:g}")


def warn_if_empty(highest_db: float, floor_db: float) -> None:
    if highest_db <= floor_db:
        warn(f"nothing shows in this plot: every level is at or below its floor of {floor_db:g} dB")


def picture_writer(figure: "Figure", path: Path) -> Writer:
    def write(file: BinaryIO) -> None:
        import matplotlib
        from matplotlib.text import Text

        # The labels are not LaTeX, whatever the user's own plots are.
        for text in figure.findobj(Text):
            text.set_usetex(False)
        with warnings.catch_warnings(), matplotlib.rc_context({"text.usetex": False}):
            # A box stands in the title for a character of the file's name that the font lacks.
            warnings.filterwarnings(
                "ignore", "Glyph .* missing from|.* does not support .* natively"
            )
            figure.savefig(file, format=path.suffix[1:].lower(), dpi=130)

    return write


def draw_to_bytes(draw: Callable[[], "Figure"], path: Path) -> bytes:
    """For a picture whose failure must not cost the result that it shows."""
    try:
        return to_bytes(picture_writer(draw(), path))
    except Exception as error:  # matplotlib's have no common base
        raise OutputError(f"{shown(path)}: cannot be drawn: {str(error)[:200]}") from None

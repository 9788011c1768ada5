"""An antenna's figures of merit against frequency."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyjb._core.angles import to_az_el
from pyjb._core.checks import Reals
from pyjb._plots.canvas import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS = {
    "directivity (dBi)": {"directivity_dbi": "directivity"},
    "half-power width (°)": {"width_x_deg": "along x", "width_y_deg": "along y"},
    "pointing (°)": {"azimuth": "azimuth", "elevation": "elevation"},
    "sidelobe level (dB)": {"sidelobe_db": "in the two cuts", "peak_sidelobe_db": "anywhere"},
}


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

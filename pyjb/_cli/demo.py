"""Transform a sample scan, and write pyjb_demo.csv and pyjb_demo.png here.

Transforms a scan of a dipole array that NEC-2 simulated, and compares the result with NEC-2's own
far field. It writes pyjb_demo.csv and pyjb_demo.png in the current folder.
"""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import pyjb
from pyjb import plot
from pyjb._cli.options.method import announced_backend
from pyjb._cli.outcome import Report
from pyjb._cli.summary import labelled, pattern_rows, written_row
from pyjb._io.output import output_path, write_whole
from pyjb._io.patterns import pattern_writer
from pyjb._patterns.slices import cuts_to_show
from pyjb._plots.canvas import picture_writer
from pyjb._plots.pictures import overview

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USAGE = "[options]"

_DATA = Path(__file__).parents[1] / "_demo_data"
_DIAGONAL_METRES = 1.16
_NAME = "8 x 8 dipole array, simulated by NEC-2"


def add_options(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(options: argparse.Namespace) -> Report:
    output, picture = (output_path(f"pyjb_demo{kind}", [kind]) for kind in (".csv", ".png"))
    backend = announced_backend(None)
    scan = pyjb.read_scan(_DATA / "scan.csv", antenna_size=_DIAGONAL_METRES)
    nec = pyjb.read_pattern(_DATA / "far_field.csv")
    assert isinstance(nec, pyjb.Pattern)

    theta, phi = np.linspace(-60, 60, 241), np.arange(0, 180, 2.5)[:, None]
    pattern = pyjb.far_field(scan, theta, phi, backend=backend)
    check = pyjb.far_field(scan, nec.theta_deg, nec.phi_deg, backend=backend, assess=False)
    error = np.hypot(np.abs(check.e_theta - nec.e_theta), np.abs(check.e_phi - nec.e_phi))
    error_db = 20 * math.log10(error.max() / nec.magnitude.max())

    figure = _over_nec(pattern, nec)
    writers = {output: pattern_writer([pattern], output), picture: picture_writer(figure, picture)}
    write_whole(writers)
    rows = pattern_rows(_NAME, scan, pattern)
    checked = f"{error_db:.1f} dB at worst against NEC-2's own far field"
    rows["checked"] = f"{checked}, with nothing fitted"
    return Report(labelled(rows | written_row([output, picture])))


def _over_nec(pattern: pyjb.Pattern, nec: pyjb.Pattern) -> "Figure":
    figure = overview(pattern, _NAME, component="co", floor_db=-60)
    ax, peak = figure.axes[0], float(pattern.magnitude.max())
    for line in ax.lines[:2]:
        line.set_label(f"pyjb, {line.get_label()}")
    dots: dict[str, Any] = {"color": "black", "linestyle": "", "marker": ".", "zorder": 1}
    for phi, label in zip(cuts_to_show(pattern), ("NEC-2's own far field", None), strict=True):
        plot.cuts(nec, phi, component="co", reference=peak, ax=ax, label=label, **dots)
    return figure

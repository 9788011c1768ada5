"""Maps of what is wrong with each sample: its position, and what a fit leaves of its value."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.components import magnitude
from pyjb._core.keywords import with_shared_keywords
from pyjb._plots.canvas import new_axes
from pyjb._scans.fit.solution import showing_progress, solve
from pyjb._scans.layout import find_layout, offsets_from_nodes
from pyjb._scans.samples import Samples, sample_fault
from pyjb._scans.scan import Scan
from pyjb._steps.reconstruct import gather_samples

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN_RANGE_DB = 40
_AXES_AREA_POINTS = 70_000


@with_shared_keywords
def residual(samples: Samples | Scan, *, ax: "Axes | None" = None) -> "Axes":
    """Fits a field, as `reconstruct` does, and maps what that leaves of each sample.

    Noise shows as an even speckle. A pattern in it is something that the antenna did not radiate.

    Parameters
    ----------
    samples : Samples or Scan
    {axes}
    """
    samples = gather_samples(samples)
    layout = find_layout(samples)
    with showing_progress() as tick:
        solution = solve(samples, layout.grid, tick)
    level = 20 * np.log10(magnitude(solution.fit.residual) + 1e-15)
    label, top = "residual (dB relative to the strongest sample)", level.max()
    x, y = solution.samples.x, solution.samples.y
    return _dots(ax, x, y, level, label, vmin=top - _SHOWN_RANGE_DB, vmax=top)


@with_shared_keywords
def position_errors(samples: Samples | Scan, *, ax: "Axes | None" = None) -> "Axes":
    """Maps how far each sample lay from its node: in z by colour, and in the plane by arrows.

    Parameters
    ----------
    samples : Samples or Scan
        On a grid.
    {axes}
    """
    samples = gather_samples(samples)
    layout = find_layout(samples)
    if layout.placement is None:
        raise sample_fault(samples, "the samples lie on no grid, so they have no nodes to be off")
    rows, offsets = layout.placement.rows, offsets_from_nodes(samples, layout.placement)
    dx, dy, dz = np.zeros((3, rows.size)) if offsets is None else offsets / samples.wavelength
    x, y, most = samples.x[rows], samples.y[rows], np.abs(dz).max() or 0.01
    ax = _dots(ax, x, y, dz, "error in z (wavelengths)", cmap="coolwarm", vmin=-most, vmax=most)
    if longest := np.hypot(dx, dy).max():
        some = np.random.default_rng(0).permutation(rows.size)[:2500]
        ax.quiver(x[some], y[some], dx[some], dy[some], scale=30 * longest, width=0.002)
        ax.set_title(f"the longest arrow is {longest:.2g} wavelengths", fontsize="small")
    return ax


def _dots(ax: "Axes | None", x: Reals, y: Reals, values: Reals, label: str, **scale: Any) -> "Axes":  # noqa: ANN401
    ax = ax or new_axes()
    area = min(max(_AXES_AREA_POINTS / x.size, 1), 80)
    dots = ax.scatter(x, y, area, values, linewidths=0, rasterized=True, **scale)
    ax.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    ax.figure.colorbar(dots, ax=ax, label=label)
    return ax

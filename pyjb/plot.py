"""Plots of patterns, in dB below the peak of the total field."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pyjb._antenna.pattern import Pattern, ScalarPattern
from pyjb._antenna.slices import cut_through, cuts_to_show, polar_table
from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["cuts", "uv_map"]


def cuts(
    pattern: Pattern | ScalarPattern,
    phi_deg: ArrayLike | None = None,
    *,
    component: str | None = None,
    floor_db: float = -60,
    reference: float | None = None,
    ax: "Axes | None" = None,
    **style: Any,  # noqa: ANN401
) -> "Axes":
    """Draws the level against θ, for each of `phi_deg`.

    By default these are all the pattern's cuts or, if it has many, the one through the peak and
    the one across that. A pattern with a single θ is drawn against φ. `component` and `reference`
    are those of `Pattern.db`, and `style` goes to matplotlib's `plot`.
    """
    level = _level(pattern, component, floor_db, reference)
    theta, phi = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    if phi_deg is None and np.ptp(theta) == 0 and np.ptp(phi) > 0:
        order = np.argsort(phi)
        axis, curves = "φ", [(f"θ = {theta[0]:g}°", phi[order], level[order])]
    else:
        shown = cuts_to_show(pattern) if phi_deg is None else checks.real_array("phi_deg", phi_deg)
        axis, curves = "θ", []
        for azimuth in shown.ravel():
            angles, indices = cut_through(pattern, azimuth)
            curves.append((f"φ = {azimuth:g}°", angles, level[indices]))

    ax = ax or _new_axes()
    for label, angles, values in curves:
        lone_point = {"marker": "o"} if angles.size == 1 else {}
        ax.plot(angles, values, **{"label": label, **lone_point, **style})
    ax.set(xlabel=f"{axis} (degrees)", ylabel=_level_label(component))
    ax.set_ylim(floor_db, max(0, level.max()) + 3)
    ax.margins(x=0)
    ax.grid(True, alpha=0.3)
    ax.legend(fontsize="small")
    return ax


def uv_map(
    pattern: Pattern | ScalarPattern,
    *,
    component: str | None = None,
    floor_db: float = -60,
    reference: float | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draws the level over (u, v) = sinθ (cosφ, sinφ). The options are those of `cuts`."""
    level = _level(pattern, component, floor_db, reference)
    table = polar_table(pattern)
    theta, phi = np.radians([pattern.theta_deg.ravel(), pattern.phi_deg.ravel()])
    u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
    if np.linalg.matrix_rank(np.c_[u - u[0], v - v[0]], rtol=1e-9) < 2:
        raise InputError("a map needs directions that cover an area, not one cut")

    ax = ax or _new_axes()
    scale: dict[str, Any] = {"vmin": floor_db, "vmax": max(0, level.max()), "rasterized": True}
    if table is None:
        image: Any = ax.tripcolor(u, v, level, shading="gouraud", **scale)
    else:
        sine, heading, indices = table
        u, v = np.outer(sine, np.cos(heading)), np.outer(sine, np.sin(heading))
        image = ax.pcolormesh(u, v, level[indices], shading="gouraud", **scale)
    ax.set(xlabel="u = sin θ cos φ", ylabel="v = sin θ sin φ", aspect="equal")
    ax.figure.colorbar(image, ax=ax, label=_level_label(component))
    return ax


def _level(
    pattern: Pattern | ScalarPattern, component: str | None, floor: float, reference: float | None
) -> Reals:
    if not isinstance(pattern, (Pattern, ScalarPattern)):
        raise InputError(f"pattern must be a Pattern, not {type(pattern).__name__}")
    if pattern.theta_deg.size == 0:
        raise InputError("the pattern has no directions to plot")
    if checks.finite("floor_db", floor) >= 0:
        raise InputError(f"floor_db must be negative, not {floor:g}")
    # A null runs off the bottom of the axes, rather than along it.
    return np.maximum(pattern.db(component, reference=reference).ravel(), floor - 10)


def _level_label(component: str | None) -> str:
    return f"{component or 'total field'} (dB relative to the peak)"


def _new_axes() -> "Axes":
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]

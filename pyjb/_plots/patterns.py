"""Plots of patterns, in dB below the peak of the total field."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Mask, Reals
from pyjb._core.errors import InputError, advice
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import (
    AnyPattern,
    Pattern,
    ScalarPattern,
    co_polar_reference,
    require_pattern,
)
from pyjb._core.quality import Quality
from pyjb._patterns.slices import cut_through, cuts_to_show, polar_table
from pyjb._plots.canvas import new_axes, require_floor

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHADED = "not reliable"
_BAND = 0.025  # of the axes' height


@with_shared_keywords
def cuts(
    pattern: Pattern | ScalarPattern,
    phi_deg: ArrayLike | None = None,
    *,
    component: str | None = None,
    floor_db: float = -60,
    reference: float | None = None,
    co: str | float | None = None,
    band: bool = False,
    ax: "Axes | None" = None,
    **style: Any,  # noqa: ANN401
) -> "Axes":
    """Draws the level against θ, and marks what lies outside the reliable region.

    {cuts}
    """
    name, levels = _traces(pattern, component, floor_db, reference, co)
    ax = ax or new_axes()
    axis = _draw_cuts(
        ax,
        pattern,
        levels,
        phi_deg,
        1,
        style,
        _band_width(pattern, reference) if band else None,
        floor_db,
    )
    ax.set(xlabel=f"{axis} (degrees)", ylabel=_level_label(name))
    ax.set_ylim(floor_db, max(0, levels.max()) + 3)
    ax.margins(x=0)
    return ax


@with_shared_keywords
def polar(
    pattern: Pattern | ScalarPattern,
    phi_deg: ArrayLike | None = None,
    *,
    component: str | None = None,
    floor_db: float = -60,
    reference: float | None = None,
    co: str | float | None = None,
    band: bool = False,
    ax: "Axes | None" = None,
    **style: Any,  # noqa: ANN401
) -> "Axes":
    """Draws `cuts` on polar axes, with the antenna's axis upwards.

    {cuts}
    """
    name, levels = _traces(pattern, component, floor_db, reference, co)
    levels = np.maximum(levels, floor_db)
    ax = ax or new_axes(projection="polar")
    if ax.name != "polar":
        raise InputError("ax must have the polar projection")
    width = _band_width(pattern, reference) if band else None
    if _draw_cuts(ax, pattern, levels, phi_deg, np.pi / 180, style, width, floor_db) == "θ":
        widest = 90 if np.abs(pattern.theta_deg).max() <= 90 else 180
        ax.set(theta_zero_location="N", theta_direction=-1, thetamin=-widest, thetamax=widest)
    ax.set(ylim=(floor_db, max(0, levels.max())), xlabel=_level_label(name))
    return ax


def _traces(
    pattern: AnyPattern,
    component: str | None,
    floor_db: float,
    reference: float | None,
    co: str | float | None,
) -> tuple[str | None, Reals]:
    """What is drawn; and its levels, as [trace, direction]."""
    if co is None or component not in (None, "co", "cross"):
        return component, _level(pattern, component, floor_db, reference)[None]
    if not isinstance(pattern, Pattern):
        raise InputError("the scalar transform f has no polarisation: a far field is needed")
    wanted = None if co == "auto" else co
    both = ScalarPattern(pattern.theta_deg, pattern.phi_deg, *pattern.co_and_cross(wanted))
    names = {None: ("fx", "fy"), "co": ("fx",), "cross": ("fy",)}[component]
    levels = np.array([_level(both, name, floor_db, reference) for name in names])
    return f"{component or 'level'}, co-polar {co_polar_reference(pattern, wanted).name}", levels


def _band_width(pattern: AnyPattern, reference: float | None) -> Reals:
    if (error := pattern.error) is None:
        remedy = advice(
            python="compute it with assess=True", command_line="write it as .npz, or with --band"
        )
        raise InputError(f"this pattern has no error for each direction: {remedy}")
    return np.asarray(error.ravel() / (reference or pattern.magnitude.max() or 1))


def _draw_cuts(
    ax: "Axes",
    pattern: AnyPattern,
    levels: Reals,
    phi_deg: ArrayLike | None,
    per_degree: float,
    style: dict[str, Any],
    band_width: Reals | None,
    floor_db: float,
) -> str:
    """Gives the name of the angle that varies."""
    theta, phi = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    if phi_deg is None and np.ptp(theta) == 0 and np.ptp(phi) > 0:
        axis, curves = "φ", [(f"θ = {theta[0]:g}°", np.sort(phi), np.argsort(phi))]
    else:
        shown = cuts_to_show(pattern) if phi_deg is None else checks.real_array("phi_deg", phi_deg)
        axis, curves = "θ", [(f"φ = {p:g}°", *cut_through(pattern, p)) for p in shown.ravel()]

    for label, angles, indices in curves:
        lone_point = {"marker": "o"} if angles.size == 1 else {}
        along = per_degree * angles
        line_style: dict[str, Any] = {"label": label, **lone_point, **style}
        (line,) = ax.plot(along, levels[0, indices], **line_style)
        if band_width is not None:
            for sizes in 10 ** (levels[:, indices] / 20):
                low, high = (
                    20 * np.log10(np.maximum(sizes + sign * band_width[indices], 1e-15))
                    for sign in (-1, 1)
                )
                low = np.maximum(low, floor_db)
                ax.fill_between(along, low, high, color=line.get_color(), alpha=0.2, lw=0)
        if pattern.valid is not None and not (valid := pattern.valid.ravel()[indices]).all():
            _mark_unreliable(ax, along, valid, line.get_color())
        for crossed in levels[1:]:
            line_style |= {"label": f"{line_style['label']}, cross", "color": line.get_color()}
            line_style |= {"linestyle": "--", "linewidth": 0.9}
            ax.plot(along, crossed[indices], **line_style)
    ax.grid(True, alpha=0.3)
    for text in ax.legend(fontsize="small").get_texts():
        text.set_parse_math("label" not in style)
    return axis


def _mark_unreliable(ax: "Axes", angles: Reals, valid: Mask, colour: Any) -> None:  # noqa: ANN401
    """Each cut has a band of its own along the top, so that none lies over another's trace."""
    edges = np.concatenate([angles[:1], (angles[1:] + angles[:-1]) / 2, angles[-1:]])
    top = 1 - _BAND * len({patch.get_gid() for patch in ax.patches} - {None})
    is_first = _SHADED not in ax.get_legend_handles_labels()[1]
    changes = np.flatnonzero(np.diff(valid, prepend=True, append=True))
    for start, end in edges[changes].reshape(-1, 2):
        label, is_first = _SHADED if is_first else "", False
        ax.axvspan(
            start, end, top - _BAND, top, color=colour, alpha=0.4, lw=0, label=label, gid=str(top)
        )


@with_shared_keywords
def uv_map(
    pattern: Pattern | ScalarPattern,
    *,
    component: str | None = None,
    floor_db: float = -60,
    reference: float | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draws the level over (u, v) = sinθ (cosφ, sinφ).

    Parameters
    ----------
    pattern : Pattern or ScalarPattern
    component, reference : optional
        As for `Pattern.db`.
    floor_db : float
        The lowest level shown, in dB.
    {axes}
    """
    level = _level(pattern, component, floor_db, reference)
    table = polar_table(pattern)
    theta, phi = np.radians([pattern.theta_deg.ravel(), pattern.phi_deg.ravel()])
    u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
    if np.linalg.matrix_rank(np.c_[u - u[0], v - v[0]], rtol=1e-9) < 2:
        raise InputError("a map needs directions that cover an area, not one cut")

    ax = ax or new_axes()

    def paint(values: Reals, **scale: Any) -> Any:  # noqa: ANN401
        if table is None:
            return ax.tripcolor(u, v, values, shading="gouraud", rasterized=True, **scale)
        sine, heading, indices = table
        mesh = np.outer(sine, np.cos(heading)), np.outer(sine, np.sin(heading))
        return ax.pcolormesh(*mesh, values[indices], shading="gouraud", rasterized=True, **scale)

    image = paint(level, vmin=floor_db, vmax=max(0, level.max()))
    if pattern.valid is not None:
        from matplotlib.colors import ListedColormap

        veil = ListedColormap([(0.85, 0.85, 0.85, 0), (0.85, 0.85, 0.85, 0.7)])
        paint(np.where(pattern.valid.ravel(), 0.0, 1.0), cmap=veil, vmin=0, vmax=1)
        ax.set_title(f"grey is {_SHADED}", fontsize="small", loc="right")
    ax.set(xlabel="u = sin θ cos φ", ylabel="v = sin θ sin φ", aspect="equal")
    ax.figure.colorbar(image, ax=ax, label=_level_label(component))
    return ax


def _level(
    pattern: AnyPattern, component: str | None, floor: float, reference: float | None
) -> Reals:
    require_pattern(pattern)
    require_floor(floor)
    # A null runs off the bottom of the axes, rather than along it.
    return np.maximum(pattern.db(component, reference=reference).ravel(), floor - 10)


def floor_for(quality: Quality | None) -> float:
    """A round level below the estimated error, under which nothing can be believed."""
    if quality is None:
        return -60
    return float(np.clip(10 * math.floor(quality.error_db / 10) - 10, -100, -50))


def draw_error_level(ax: "Axes", quality: Quality | None) -> None:
    if quality is not None and ax.get_ylim()[0] < quality.error_db < 0:
        ax.axhline(quality.error_db, color="0.3", linestyle=":", label="estimated error")
        ax.legend(fontsize="x-small")


def _level_label(component: str | None) -> str:
    return f"{component or 'total field'} (dB relative to the peak)"

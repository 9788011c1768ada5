"""Plots of patterns, in dB below the peak of the total field."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Mask, Reals
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError, advice
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import (
    NO_PHASE,
    AnyPattern,
    Pattern,
    PowerPattern,
    co_polar_reference,
    pattern_part,
    require_pattern,
)
from pyjb._core.polarisation import Reference, co_and_cross_polar
from pyjb._core.quality import Quality
from pyjb._patterns.cuts import Cut, cut_at, usual_cuts
from pyjb._patterns.slices import polar_table
from pyjb._plots.canvas import new_axes, require_floor, warn_if_empty

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHADED = "not reliable"
_BAND = 0.025  # of the axes' height


@with_shared_keywords
def cuts(
    pattern: AnyPattern,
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
    shown_cuts, look = (
        _choose_cuts(pattern, phi_deg),
        look_of(pattern, component, floor_db, reference, co, band),
    )
    return draw_cuts(ax or new_axes(), shown_cuts, look, style)


@with_shared_keywords
def polar(
    pattern: AnyPattern,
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
    shown_cuts, look = (
        _choose_cuts(pattern, phi_deg),
        look_of(pattern, component, floor_db, reference, co, band),
    )
    ax = ax or new_axes(projection="polar")
    if ax.name != "polar":
        raise InputError("ax must have the polar projection")
    return draw_cuts(ax, shown_cuts, look, style)


class Look(NamedTuple):
    """Which levels of a pattern are drawn."""

    component: str | None
    floor_db: float
    reference: float
    polarisation: Reference | None  # for a co-polar and a cross-polar trace
    has_band: bool

    @property
    def label(self) -> str:
        if self.polarisation is None:
            return _level_label(self.component)
        return _level_label(f"{self.component or 'level'}, co-polar {self.polarisation.name}")

    def sizes(self, pattern: AnyPattern) -> Reals:
        """Over the reference, as [trace, direction]."""
        if self.polarisation is None:
            return np.asarray(
                10 ** (pattern.db(self.component, reference=self.reference)[None] / 20)
            )
        assert isinstance(pattern, Pattern)
        both = co_and_cross_polar(
            pattern.e_theta, pattern.e_phi, pattern.phi_deg, self.polarisation
        )
        return (
            np.abs(both)[{None: [0, 1], "co": [0], "cross": [1]}[self.component]] / self.reference
        )


def look_of(
    pattern: AnyPattern,
    component: str | None,
    floor_db: float,
    reference: float | None,
    co: str | float | None,
    band: bool,
) -> Look:
    require_floor(floor_db)
    polarisation = None
    if co is not None and component in (None, "co", "cross"):
        if not isinstance(pattern, Pattern):
            lack = (
                NO_PHASE
                if isinstance(pattern, PowerPattern)
                else "the scalar transform f has no polarisation"
            )
            raise InputError(f"{lack}: a far field is needed")
        polarisation = co_polar_reference(pattern, None if co == "auto" else co)
    reference = (
        float(pattern.magnitude.max()) or 1.0
        if reference is None
        else checks.positive("reference", reference)
    )
    return Look(component, floor_db, reference, polarisation, band)


def _choose_cuts(pattern: AnyPattern, phi_deg: ArrayLike | None) -> list[Cut]:
    require_pattern(pattern)
    if phi_deg is None:
        return usual_cuts(pattern)
    return [
        cut_at(pattern, plane) for plane in checks.real_array("phi_deg", phi_deg).ravel().tolist()
    ]


def draw_cuts(ax: "Axes", shown_cuts: Sequence[Cut], look: Look, style: dict[str, Any]) -> "Axes":
    if not shown_cuts:
        raise InputError("there is no cut to draw")
    is_polar, top = ax.name == "polar", -np.inf
    # A null runs off the bottom of plain axes, rather than along it.
    lowest = 10 ** ((look.floor_db - (0 if is_polar else 10)) / 20)

    def in_db(sizes: Reals) -> Reals:
        return np.asarray(20 * np.log10(np.maximum(sizes, lowest)))

    for label, _, angles, pattern in shown_cuts:
        along, sizes = np.radians(angles) if is_polar else angles, look.sizes(pattern)
        line_style: dict[str, Any] = {
            "label": label,
            **({"marker": "o"} if angles.size == 1 else {}),
            **style,
        }
        colour, top = (
            ax.plot(along, in_db(sizes[0]), **line_style)[0].get_color(),
            max(top, in_db(sizes).max()),
        )
        for each in sizes if look.has_band else ():
            width = _band_width(pattern, look.reference)
            ax.fill_between(
                along, in_db(each - width), in_db(each + width), color=colour, alpha=0.2, lw=0
            )
        if pattern.valid is not None:
            _mark_unreliable(ax, along, pattern.valid, colour)
        for crossed in sizes[1:]:
            line_style |= {"label": f"{line_style['label']}, cross", "color": colour}
            line_style |= {"linestyle": "--", "linewidth": 0.9}
            ax.plot(along, in_db(crossed), **line_style)
    warn_if_empty(top, look.floor_db)
    ax.grid(True, alpha=0.3)
    for text in ax.legend(fontsize="small").get_texts():
        text.set_parse_math("label" not in style)
    if not is_polar:
        ax.set(
            xlabel=f"{shown_cuts[0].axis} (degrees)",
            ylabel=look.label,
            ylim=(look.floor_db, max(0, top) + 3),
        )
        ax.margins(x=0)
        return ax
    if shown_cuts[0].axis != "φ":
        widest = 90 if max(np.abs(each.angles_deg).max() for each in shown_cuts) <= 90 else 180
        ax.set(theta_zero_location="N", theta_direction=-1, thetamin=-widest, thetamax=widest)
    ax.set(ylim=(look.floor_db, max(0, top)), xlabel=look.label)
    return ax


def _band_width(pattern: AnyPattern, reference: float) -> Reals:
    if (error := pattern.error) is None:
        remedy = advice(
            python="compute it with assess=True", command_line="write it as .npz, or with --band"
        )
        raise InputError(f"this pattern has no error for each direction: {remedy}")
    return np.asarray(error / reference)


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
    pattern: AnyPattern,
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
    require_pattern(pattern)
    require_floor(floor_db)
    reference = float(pattern.magnitude.max()) or 1.0 if reference is None else reference
    # The back would be drawn over the front.
    if (is_in_front := unit_circle(pattern.theta_deg).real >= 0).any() and not is_in_front.all():
        pattern = pattern_part(pattern, np.flatnonzero(is_in_front))
    level = np.maximum(pattern.db(component, reference=reference).ravel(), floor_db - 10)
    table = polar_table(pattern)
    theta, phi = np.radians([pattern.theta_deg.ravel(), pattern.phi_deg.ravel()])
    u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
    if np.linalg.matrix_rank(np.c_[u - u[0], v - v[0]], rtol=1e-9) < 2:
        raise InputError("a map needs directions that cover an area, not one cut")

    ax = ax or new_axes()

    def paint(values: Reals, triangles: Any = "gouraud", **scale: Any) -> Any:  # noqa: ANN401
        if table is None:
            # Its default alpha of 1 would override that of the colours.
            looks: dict[str, Any] = {"shading": triangles, "alpha": None, "rasterized": True}
            return ax.tripcolor(u, v, values, **looks, **scale)
        sine, heading, indices = table
        mesh = np.outer(sine, np.cos(heading)), np.outer(sine, np.sin(heading))
        return ax.pcolormesh(*mesh, values[indices], shading="gouraud", rasterized=True, **scale)

    warn_if_empty(level.max(), floor_db)
    image = paint(level, vmin=floor_db, vmax=max(0, level.max()))
    if pattern.valid is not None:
        from matplotlib.colors import ListedColormap

        veil = ListedColormap([(0.85, 0.85, 0.85, 0), (0.85, 0.85, 0.85, 0.7)])
        # In a PDF, smoothly shaded triangles are opaque, and would hide the map.
        paint(np.where(pattern.valid.ravel(), 0.0, 1.0), "flat", cmap=veil, vmin=0, vmax=1)
        ax.set_title(f"grey is {_SHADED}", fontsize="small", loc="right")
    ax.set(xlabel="u = sin θ cos φ", ylabel="v = sin θ sin φ", aspect="equal")
    ax.figure.colorbar(image, ax=ax, label=_level_label(component))
    return ax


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

"""Several far fields on the same cuts, with their differences from the first."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyjb._analysis.subjects import Subject, view_of
from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, shown
from pyjb._core.settings import Settings
from pyjb._patterns.cuts import Cut, curve_axis, cut_at, cuts_through
from pyjb._patterns.layouts import Curve, find_curves, find_mesh
from pyjb._patterns.slices import MOST_CUTS_SHOWN, cut_planes
from pyjb._plots.patterns import draw_cuts, look_of
from pyjb._scans.scan import Scan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("-", "--", ":", "-.")
_MOST_DIFFERENCES = 2  # By choice: more would hide the patterns, as in a sweep.


def overlay(
    ax: "Axes",
    subjects: Sequence[tuple[str, Subject]],
    settings: Settings,
    phi_deg: Sequence[float] | None,
    has_common_peak: bool,
    **looks: Any,  # noqa: ANN401
) -> None:
    """`looks` are the other arguments of `look_of`."""
    held = [each for _, each in subjects]
    all_cuts = _shared_cuts(held, settings, phi_deg)
    peaks = [_peak_size(subject, cuts) for subject, cuts in zip(held, all_cuts, strict=True)]
    drawn = []
    for index, ((name, _), cuts) in enumerate(zip(subjects, all_cuts, strict=True)):
        strongest = max((cut.pattern for cut in cuts), key=lambda each: each.magnitude.max())
        look = look_of(
            strongest, reference=max(peaks) if has_common_peak else peaks[index], **looks
        )
        for place, cut in enumerate(cuts):
            style: dict[str, Any] = {
                "label": f"{cut.label}, {shown(name)}",
                "linestyle": _DASHES[index % len(_DASHES)],
            }
            # A few files differ by their dashes, so that each cut keeps its colour.
            is_by_cut = len(held) <= len(_DASHES) and len(cuts) > 1
            colour = f"C{place if is_by_cut else place + index * len(cuts)}"
            draw_cuts(ax, [cut], look, style | {"color": colour})
        drawn.append({cut.label: (cut.angles_deg, look.sizes(cut.pattern)[0]) for cut in cuts})
    for (name, _), own in (
        zip(subjects[1:], drawn[1:], strict=True) if len(held) <= _MOST_DIFFERENCES + 1 else ()
    ):
        for place, label in enumerate(each for each in drawn[0] if each in own):
            angles, sizes = _difference(drawn[0][label], own[label])
            of = f" of {shown(name)}" if len(held) > 2 else ""
            if not (sizes > 10 ** (look.floor_db / 20)).any() and np.isfinite(sizes).any():
                of += f", under {look.floor_db:g} dB"
            style = {"label": f"{label}, difference{of}", "color": f"C{place}"}
            levels = 20 * np.log10(np.maximum(sizes, 10 ** (look.floor_db / 20)))
            ax.plot(
                np.radians(angles) if ax.name == "polar" else angles,
                levels,
                linewidth=0.7,
                alpha=0.6,
                **style,
            )
    for text in ax.legend(fontsize="small").get_texts():
        text.set_parse_math(False)


def _peak_size(subject: Subject, cuts: list[Cut]) -> float:
    own = [] if isinstance(subject, Scan) else [subject]
    return (
        max(float(each.magnitude.max()) for each in (*own, *(cut.pattern for cut in cuts))) or 1.0
    )


def _shared_cuts(
    subjects: Sequence[Subject], settings: Settings, phi_deg: Sequence[float] | None
) -> list[list[Cut]]:
    """Through the first one's peak, unless they are named or a pattern has only its own."""
    patterns = [each for each in subjects if not isinstance(each, Scan)]
    of_cuts = [
        each
        for each in patterns
        if find_mesh(each) is None and cut_planes(each).size <= MOST_CUTS_SHOWN
    ]
    lines = [
        curves[0]
        for each in patterns
        if find_mesh(each) is None and len(curves := find_curves(each)) == 1
    ]
    if phi_deg is None and of_cuts:
        phi_deg = cut_planes(of_cuts[0]).tolist()
    elif phi_deg is None and lines:
        return [[_along(each, settings, lines[0])] for each in subjects]
    if phi_deg is not None:
        return [
            [
                cut._replace(axis="θ")
                for cut in cuts_through(view_of(each, settings), (0, 0), phi_deg)
            ]
            if isinstance(each, Scan)
            else [cut_at(each, plane) for plane in phi_deg]
            for each in subjects
        ]
    views = [view_of(each, settings) for each in subjects]
    peak, step = views[0].find_peak(), min(view.step for view in views)
    found = [cuts_through(view._replace(step=step), peak, (0, 90)) for view in views]
    if not all(found):
        raise InputError(
            "one of the patterns has no direction on the cuts through the first one's peak"
        )
    return found


def _along(subject: Subject, settings: Settings, curve: Curve) -> Cut:
    view, (theta, phi) = view_of(subject, settings), curve.directions(curve.angles_deg)
    if not (kept := view.covers(theta, phi)).any():
        raise InputError(f"one of the patterns has no cut at {curve.label}")
    return Cut(
        curve.label, curve_axis(curve), curve.angles_deg[kept], view.at(theta[kept], phi[kept])
    )


def _difference(first: tuple[Reals, Reals], second: tuple[Reals, Reals]) -> tuple[Reals, Reals]:
    """Of their sizes, at the angles of the coarser.

    Phases are left out, since origins may differ.
    """
    from scipy.interpolate import CubicSpline

    def step(cut: tuple[Reals, Reals]) -> float:
        return float(np.ptp(cut[0])) / max(cut[0].size - 1, 1)

    (fine, fine_sizes), (angles, sizes) = sorted([first, second], key=step)
    if fine.size < 2:
        return angles[:0], sizes[:0]
    between = CubicSpline(fine, fine_sizes**2, extrapolate=False)(angles)
    return angles, np.abs(sizes - np.sqrt(np.maximum(between, 0)))

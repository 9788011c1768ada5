"""Each figure of merit as a small change of the field. Levels are shares of the peak field."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._analysis.beam_cuts import MarkedCut
from pyjb._analysis.feed_figures import Cone
from pyjb._analysis.nulls import BeamNull
from pyjb._analysis.sensitivity import Change, Spot, Stencil, trace_stencils
from pyjb._analysis.survey import Survey
from pyjb._core.directions import from_vectors, to_sines
from pyjb._core.polarisation import Reference, co_and_cross_polar

# A figure's name; or a cut's index, a name, and the side if it has one.
Key = str | tuple[int, str] | tuple[int, str, int]
PHASE_CENTRE = ("phase_centre_x", "phase_centre_y", "phase_centre_z")
POINTING_PLANES = (0, 90, 45, 135)
Stencils = dict[Hashable, Stencil]


class Landmarks(NamedTuple):
    """Where the figures were found, as u + iv."""

    cuts: Sequence[MarkedCut] = ()
    sidelobe: complex | None = None
    null: BeamNull | None = None
    cross_polar: complex | None = None
    reference: Reference | None = None
    phase_fit: tuple[Cone, Reference] | None = None

    @property
    def beamwidth(self) -> float:
        """The narrowest, in radians."""
        widths = (each.cut.half_power_width_deg or 90 for each in self.cuts)
        return math.radians(min(widths, default=90))


def figure_changes(survey: Survey, marks: Landmarks) -> dict[Key, Change]:
    """The peak and the directivity are relative, and an angle is in radians."""
    stencils = trace_stencils(survey, _spots(survey.peak, marks), marks.beamwidth)
    peak = stencils["peak", 0].of_size()
    changes: dict[Key, Change] = {"peak": peak, "directivity_dbi": replace(peak, by_power=-0.5)}
    along_x, along_y = _peak_shifts(stencils)

    def shift(plane_deg: float) -> Change:
        heading = math.radians(plane_deg)
        return along_x * math.cos(heading) + along_y * math.sin(heading)

    changes |= {(plane, "pointing"): shift(plane) for plane in POINTING_PLANES}
    for index, marked in enumerate(marks.cuts):
        changes |= _cut_changes(stencils, index, shift(marked.cut.plane_deg))
    if marks.sidelobe is not None:
        changes["peak_sidelobe_db"] = _of_level(stencils, "sidelobe")
    if marks.null is not None:
        changes |= _null_changes(stencils, marks.null)
    if marks.reference is not None:
        changes |= _polarisation_changes(stencils, marks.reference)
    if marks.phase_fit is not None:
        changes |= _phase_centre_changes(survey, *marks.phase_fit)
    return changes


def _spots(peak: complex, marks: Landmarks) -> dict[Hashable, Spot]:
    spots: dict[Hashable, Spot] = {("peak", plane): Spot(peak, plane) for plane in (0, 45, 90)}
    for index, (cut, halves, highest) in enumerate(marks.cuts):
        pairs = {"half": halves, "null": cut.first_nulls_deg, "lobe": cut.first_sidelobes_deg}
        for name, pair in (*pairs.items(), ("highest", (highest,))):
            for side, angle in enumerate(pair):
                if angle is not None:
                    spots[index, name, side] = Spot(peak, cut.plane_deg, angle)
    places = {"sidelobe": marks.sidelobe, "cross": marks.cross_polar}
    spots |= {name: Spot(place) for name, place in places.items() if place is not None}
    if marks.null is not None:
        null = complex(to_sines(marks.null.theta_deg, marks.null.phi_deg))
        heading = float(np.angle(peak - null, deg=True))
        spots |= {"null": Spot(null, heading), "across null": Spot(null, heading + 90)}
        spots["twin"] = Spot(null, heading, -math.degrees(abs(peak - null)))
    return spots


def _peak_shifts(stencils: Stencils) -> tuple[Change, Change]:
    x, diagonal, y = (stencils["peak", plane] for plane in (0, 45, 90))
    mixed = diagonal.curvature - (x.curvature + y.curvature) / 2
    bends, axes = np.linalg.eigh(-np.array([[x.curvature, mixed], [mixed, y.curvature]]))
    # Along the crest of a fan or a ring the peak could lie anywhere.
    inverse = axes / np.maximum(bends, 1e-3) @ axes.T
    first, second = (x.of_slope() * row[0] + y.of_slope() * row[1] for row in inverse)
    return first, second


def _of_level(stencils: Stencils, key: Hashable) -> Change:
    return stencils[key].of_size() - stencils["peak", 0].of_size() * math.sqrt(
        stencils[key].levels[0]
    )


def _cut_changes(stencils: Stencils, index: int, peak_shift: Change) -> dict[Key, Change]:
    changes: dict[Key, Change] = {}
    half_of_peak = stencils["peak", 0].of_power() * 0.5
    halves = [stencils[key] for side in (0, 1) if (key := (index, "half", side)) in stencils]
    if len(halves) == 2:
        left, right = ((each.of_power() - half_of_peak) * (-1 / each.slope) for each in halves)
        changes[index, "half_power_width_deg"] = right - left
    for side in (0, 1):
        if (index, "null", side) in stencils:
            changes[index, "first_nulls_deg", side] = (
                stencils[index, "null", side].of_place() - peak_shift
            )
        if (lobe := (index, "lobe", side)) in stencils:
            changes[index, "first_sidelobes_deg", side] = stencils[lobe].of_place() - peak_shift
            changes[index, "first_sidelobes_db", side] = _of_level(stencils, lobe)
    if (highest := (index, "highest", 0)) in stencils:
        changes[index, "highest_sidelobe_db"] = _of_level(stencils, highest)
    return changes


def _null_changes(stencils: Stencils, null: BeamNull) -> dict[Key, Change]:
    stencil, slope = stencils["null"], math.degrees(null.slope_per_deg) or 1e-300
    bend = stencil.of_power(1) + stencil.of_power(2) - stencil.of_power() * 2
    changes: dict[Key, Change] = {
        "null_depth_db": _of_level(stencils, "null"),
        "null_balance_db": _of_level(stencils, "twin"),
        "null along": stencil.of_place(),
        "null slope": bend * (0.25 / slope / stencil.fine**2)
        - stencils["peak", 0].of_size() * slope,
    }
    return (
        changes | {"null across": stencils["across null"].of_place()}
        if null.kind == "vortex"
        else changes
    )


def _polarisation_changes(stencils: Stencils, reference: Reference) -> dict[Key, Change]:
    peak, changes = stencils["peak", 0], dict[Key, Change]()
    co, of_co = peak.of_part(reference.x, reference.y)
    for name, stencil in (("cross_polar_db", stencils["cross"]), ("cross_polar_at_peak_db", peak)):
        cross, of_cross = stencil.of_part(reference.x, reference.y, is_cross=True)
        changes[name] = (of_cross - of_co * (cross / (co or 1))) * (1 / (co or 1))
    hands = [(math.sqrt(0.5), sign * math.sqrt(0.5) * 1j) for sign in (-1, 1)]
    (right, of_right), (left, of_left) = (peak.of_part(*hand) for hand in hands)
    # The minor axis over the major one is the difference of the two hands over their sum.
    changes["axial_ratio_db"] = (of_right * left - of_left * right) * (2 / (right + left) ** 2)
    turns = [
        change * (0.5j / (value or 1e-300)) for value, change in (peak.part(*h) for h in hands)
    ]
    changes["tilt_deg"] = turns[0] - turns[1]
    return changes


def _phase_centre_changes(survey: Survey, cone: Cone, reference: Reference) -> dict[Key, Change]:
    """Times k. A fit to two rings stands for that to the whole cone."""
    vectors = cone.directions(math.radians(cone.half_deg) * np.array([0.35, 0.8]), 6).reshape(-1, 3)
    theta, phi = from_vectors(vectors)
    theta, units = np.minimum(theta, 90), np.eye(2, dtype=complex)[..., None]
    to_co = co_and_cross_polar(units[0], units[1], phi, reference)[0]
    co = (
        np.sum(to_co * survey.source.field(theta, phi), axis=0) / math.sqrt(survey.peak_power)
        + 1e-300
    )
    roots = np.sqrt(np.abs(co))
    by_phase = np.linalg.pinv(np.c_[vectors, np.ones(len(co))] * roots[:, None]) * roots
    changes = (Change(to_sines(theta, phi), -1j * row / co * to_co) for row in by_phase[:3])
    return dict(zip(PHASE_CENTRE, changes, strict=True))

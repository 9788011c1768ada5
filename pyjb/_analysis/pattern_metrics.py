"""The figures of merit that a pattern's own directions allow, and why it gives no others."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pyjb._analysis.beam import (
    EFFICIENCY_FIGURES,
    POLARISATION_FIGURES,
    SIDELOBE_FIGURES,
    Lacks,
    Wanted,
    cut_figures,
    direction_figures,
    measure_beam,
    polarisation_figures,
)
from pyjb._analysis.beam_cuts import measure_cut
from pyjb._analysis.feed_figures import Cone
from pyjb._analysis.metrics import Metrics
from pyjb._analysis.survey import FarField, Survey, survey_pattern
from pyjb._core.checks import Complexes, Mask, Reals, decibels
from pyjb._core.components import on_turned_axes
from pyjb._core.directions import (
    frame_about,
    from_sines,
    from_vectors,
    tangents,
    to_sines,
    unit_circle,
    unit_vectors,
)
from pyjb._core.errors import InputError, warn
from pyjb._core.hemisphere import Hemisphere, Patch, cover, isotropic_field, total_power
from pyjb._core.pattern import (
    NO_PHASE,
    AnyPattern,
    Pattern,
    PowerPattern,
    ScalarPattern,
    co_polar_reference,
    in_theta_phi,
    isotropic_of,
    pattern_part,
    require_pattern,
    stored_components,
)
from pyjb._core.polarisation import co_and_cross_polar
from pyjb._core.region import Region
from pyjb._core.units import SPEED_OF_LIGHT
from pyjb._patterns.cuts import Cut, refined_peak, strongest_row
from pyjb._patterns.interpolation import COARSE_DB, Interpolant
from pyjb._patterns.layouts import Curve

_TURNED_BEYOND_DEG = (
    60  # By choice: a beam farther from boresight is measured in a frame of its own.
)
# By choice. The finest lobes that are sought, as ka times the beamwidth; a plain aperture has 3.5.
_FINEST = 15
# By choice: the power beyond a pattern's edge, over that at the edge's level; and the most that may
# be.
_FALL_BEYOND, _MOST_UNSEEN = 0.3, 0.1
_IN_A_STEP = 8  # Points on a cut for each of its own.
_ONLY_CUTS = "the pattern has only cuts"


def pattern_metrics(pattern: AnyPattern, wanted: Wanted) -> Metrics:
    require_pattern(pattern)
    if not pattern.magnitude.any():
        raise InputError("the pattern is zero throughout, so it has no figures of merit")
    between, lacks = _interpolated(pattern)
    warn(*between.doubts())
    figures, missing = (
        _on_curves(between, wanted, lacks) if between.curves else _over_area(between, wanted, lacks)
    )
    figures = {"directivity_dbi": None, "gain_dbi": None} | figures
    if (isotropic := isotropic_of(pattern)) is not None:
        level_dbi = decibels(figures["peak_volts"] / isotropic)
        if pattern.settings.get("scale") == "gain":
            figures["gain_dbi"] = level_dbi
        elif level_dbi >= 0:  # A lower one is no directivity, whatever its file's format promises.
            figures["directivity_dbi"] = level_dbi
    if isinstance(pattern, PowerPattern) and wanted.co is None:
        figures |= _polarisation_of_levels(pattern)
    if figures["peak_theta_deg"] > _TURNED_BEYOND_DEG and figures.get("axial_ratio_db") is not None:
        crossed = ("co_polar", "cross_polar_db", "cross_polar_at_peak_db")
        figures |= dict.fromkeys(crossed)
        missing |= dict.fromkeys(
            crossed, "the beam is too far from z for Ludwig's third definition"
        )
    missing = {name: why for name, why in missing.items() if figures.get(name) is None}
    return Metrics(**figures, frequency=pattern.frequency, quality=None, missing=missing)


def _interpolated(pattern: AnyPattern) -> tuple[Interpolant[Any], Lacks]:
    """A level may be sampled well enough where its phase is not."""
    between: Interpolant[Any] = Interpolant(pattern)
    if isinstance(pattern, PowerPattern):
        return between, Lacks(NO_PHASE, NO_PHASE)
    if between.error_db > COARSE_DB:
        levels = PowerPattern(
            pattern.theta_deg,
            pattern.phi_deg,
            total=pattern.magnitude.astype(complex),
            valid=pattern.valid,
        )
        if (by_level := Interpolant(levels)).error_db < min(COARSE_DB, between.error_db - 10):
            return by_level, Lacks(*["the pattern's phase is sampled too coarsely"] * 2)
    if isinstance(pattern, ScalarPattern):
        return between, Lacks("the pattern has channels, and not the far field's two components")
    # Zero stands for a component that was not measured: of Ludwig-3, or along x or y.
    across = on_turned_axes(
        pattern.e_theta * unit_circle(pattern.theta_deg).real, pattern.e_phi, -pattern.phi_deg
    )
    weakest = min(np.abs(each).max() for each in (pattern.co, pattern.cross, *across))
    is_lone = weakest < 1e-12 * between.peak_size or "polarisation" in pattern.settings
    return between, Lacks("one component is zero throughout, as if not measured" if is_lone else "")


def _polarisation_of_levels(pattern: PowerPattern) -> dict[str, Any]:
    """At its own samples, since the wanted component is simply the stronger of the two."""
    held, peak = stored_components(pattern), strongest_row(pattern)
    if len(held) < 2 or "e_theta" in held:
        return {}
    (name, co), (_, cross) = sorted(held.items(), key=lambda each: -abs(each[1].flat[peak]))
    shares = np.abs(cross / co.flat[peak])
    return {
        "co_polar": name,
        "cross_polar_db": decibels(shares.max()),
        "cross_polar_at_peak_db": decibels(shares.flat[peak]),
    }


def _is_valid(between: Interpolant[Any], theta: Reals, phi: Reals) -> Mask | bool:
    valid = between.pattern.valid
    return True if valid is None else np.asarray(valid.flat[between.nearest(theta, phi)])


def _far_field(between: Interpolant[Any], frame: Reals) -> FarField:
    """In front of the frame's z."""
    pattern, local = between.pattern, between.vectors @ frame.T

    def own_angles(sines: Complexes) -> tuple[Reals, Reals]:
        return from_vectors(unit_vectors(*from_sines(sines)) @ frame)

    def field(theta_deg: Reals, phi_deg: Reals) -> tuple[Complexes, Complexes]:
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        values = between.values(*from_vectors(unit_vectors(theta, phi) @ frame))
        if isinstance(pattern, Pattern):
            e_theta, e_phi = np.sum(values * (tangents(theta, phi) @ frame), axis=-1)
            return e_theta, e_phi
        if isinstance(pattern, PowerPattern):
            values = np.linalg.norm(values, axis=-1, keepdims=True) + 0j
        return in_theta_phi("ludwig3", values[..., 0], values[..., 1:].sum(axis=-1), phi)

    def holds(sines: Complexes) -> Mask:
        return np.asarray(between.covers(*own_angles(sines)) & (np.abs(sines) <= 1 + 1e-9))

    def is_reliable(sines: Complexes) -> Mask:
        return np.asarray(holds(sines) & _is_valid(between, *own_angles(sines)))

    in_front = local[local[:, 2] >= -between.step]
    low, high = in_front[:, :2].min(axis=0), in_front[:, :2].max(axis=0)
    is_wide = in_front[:, 2].min() < 0.2
    region = (
        Region() if is_wide else Region(complex(*(low + high) / 2), *((high - low) / 2).tolist())
    )
    is_weak = pattern.magnitude.ravel() < between.peak_size / math.sqrt(2)
    width = 2 * np.linalg.norm(
        between.vectors[is_weak] - between.vectors[strongest_row(pattern)], axis=1
    ).min(initial=1)
    ka = max(min(np.pi / between.step, _FINEST / width), _FINEST)
    return FarField(field, Hemisphere(ka, ka, region), holds, is_reliable)


def _held_patches(source: FarField) -> list[Patch]:
    return [
        p._replace(weights=p.weights * source.holds(to_sines(*p[:2]))) for p in cover(source.mesh)
    ]


def _over_area(
    between: Interpolant[Any], wanted: Wanted, lacks: Lacks
) -> tuple[dict[str, Any], dict[str, str]]:
    pattern, top = between.pattern, refined_peak(between)
    frame = frame_about(*top) if top[0] > _TURNED_BEYOND_DEG else np.eye(3)
    source = _far_field(between, frame)
    survey = survey_pattern(source, _held_patches(source))
    more: dict[str, Any] = {}
    unseen = _unseen_power(survey)
    if (is_behind := between.vectors @ frame[2] < -between.step).any():
        back = _far_field(between, frame * np.c_[[1, -1, -1]])
        patches = _held_patches(back)
        survey = replace(
            survey, total=survey.total + total_power(patches, (back.power(*p[:2]) for p in patches))
        )
        more["back_lobe_db"] = decibels(
            pattern.magnitude.ravel()[is_behind].max() / math.sqrt(survey.peak_power)
        )
    if (
        (isotropic := isotropic_of(pattern))
        and pattern.settings.get("scale") != "gain"
        and between.peak_size >= isotropic
    ):
        survey, unseen = replace(survey, total=4 * np.pi * isotropic**2), 0
    if unseen > _MOST_UNSEEN * survey.total:
        lacks = lacks._replace(
            total_power="much of the power may lie beyond the pattern's directions"
        )
    else:
        more["directivity_dbi"] = decibels(
            math.sqrt(survey.peak_power) / isotropic_field(survey.total)
        )
    if (cone := wanted.cone) is not None:
        axis = from_vectors(frame_about(cone.theta_deg, cone.phi_deg)[2] @ frame.T)
        wanted = wanted._replace(cone=Cone(cone.half_deg, *map(float, axis)))
    wavelength = SPEED_OF_LIGHT / pattern.frequency if pattern.frequency else None
    figures, missing, *_ = measure_beam(survey, wanted, wavelength, lacks)
    return _out_of_frame(figures, frame) | more, missing | {"directivity_dbi": lacks.total_power}


def _unseen_power(survey: Survey) -> float:
    """In front, and beyond the pattern's directions."""
    weights = np.concatenate(
        [
            np.broadcast_to(p.weights, e.shape).ravel()
            for p, e in zip(survey.patches, survey.levels, strict=True)
        ]
    )
    apart = np.concatenate(
        [np.abs(to_sines(*patch[:2]) - survey.peak).ravel() for patch in survey.patches]
    )
    is_outer = apart >= 0.8 * apart[weights > 0].max()
    levels = np.concatenate([each.ravel() for each in survey.levels])
    at_edge = np.average(levels[is_outer], weights=weights[is_outer])
    return float(_FALL_BEYOND * at_edge * max(2 * np.pi - weights.sum(), 0))


def _out_of_frame(figures: dict[str, Any], frame: Reals) -> dict[str, Any]:
    def turned(theta_deg: float, phi_deg: float) -> tuple[float, float]:
        theta, phi = from_vectors(frame_about(theta_deg, phi_deg)[2] @ frame)
        return float(theta), round(float(phi), 4) % 360

    figures |= direction_figures(*turned(figures["peak_theta_deg"], figures["peak_phi_deg"]))
    if SIDELOBE_FIGURES[0] in figures:
        figures |= zip(
            SIDELOBE_FIGURES[1:],
            turned(*(figures[name] for name in SIDELOBE_FIGURES[1:])),
            strict=True,
        )
    if (null := figures["null"]) is not None:
        theta, phi = turned(null.theta_deg, null.phi_deg)
        figures["null"] = replace(null, theta_deg=theta, phi_deg=phi)
    if "phase_centre" in figures:
        figures["phase_centre"] = tuple((np.array(figures["phase_centre"]) @ frame).tolist())
    return figures


def centred_cut(between: Interpolant[Any], curve: Curve) -> Cut:
    """In fine steps, by the angle from its own highest point."""
    angles = curve.angles_deg
    if np.ptp(angles) + 1.5 * np.median(np.diff(angles)) > 360:
        # A whole circle is opened opposite its peak.
        top = angles[strongest_row(pattern_part(between.pattern, curve.rows))]
        angles = top + np.unique(np.round((angles - top + 180) % 360 - 180, 9))
    places = np.linspace(0, angles.size - 1, _IN_A_STEP * (angles.size - 1) + 1)
    fine = np.interp(places, np.arange(angles.size), angles)
    theta, phi = curve.directions(fine)
    is_covered = between.covers(theta, phi)
    along = between.at(theta[is_covered], phi[is_covered])
    turn = (fine[is_covered] - fine[is_covered][strongest_row(along)]) * curve.arc_per_degree
    return Cut(curve.label, "angle from the peak", turn, along)


def _is_within(turn: Reals, valid: Mask, angles: Reals) -> Mask:
    return np.asarray(np.interp(angles, turn, valid) == 1)


def _on_curves(
    between: Interpolant[Any], wanted: Wanted, lacks: Lacks
) -> tuple[dict[str, Any], dict[str, str]]:
    """The peak is the highest point on them, and each cut is measured from its own."""
    traced, cuts = [centred_cut(between, each) for each in between.curves], []
    for curve, (_, _, turn, along) in zip(between.curves, traced, strict=True):
        valid = np.ones(turn.size, bool) if along.valid is None else along.valid
        levels = (along.magnitude / (along.magnitude.max() or 1)) ** 2
        marked = measure_cut(curve.plane_deg, turn, levels, partial(_is_within, turn, valid))
        cuts.append(replace(marked.cut, _label=curve.label))
    best = max((each.pattern for each in traced), key=lambda each: each.magnitude.max())
    at_peak = pattern_part(best, np.array(strongest_row(best)))
    theta, phi = from_vectors(unit_vectors(at_peak.theta_deg, at_peak.phi_deg))
    figures = (
        direction_figures(float(theta), float(phi))
        | cut_figures(cuts)
        | {"peak_volts": float(at_peak.magnitude)}
    )
    if isinstance(at_peak, Pattern) and not lacks.polarisation:
        reference = co_polar_reference(at_peak, wanted.co)
        pattern = between.pattern
        cross = np.abs(
            co_and_cross_polar(pattern.e_theta, pattern.e_phi, pattern.phi_deg, reference)[1]
        )
        # Behind the antenna, Ludwig's third definition no longer parts the two.
        counted = (np.abs(pattern.theta_deg) <= 90) & (
            True if pattern.valid is None else pattern.valid
        )
        figures |= polarisation_figures(at_peak, wanted.co, float((cross * counted).max()))
    lacking = (
        "directivity_dbi",
        "peak_sidelobe_db",
        "phase_centre",
        *(EFFICIENCY_FIGURES if wanted.cone else ()),
    )
    return figures, dict.fromkeys(lacking, _ONLY_CUTS) | dict.fromkeys(
        POLARISATION_FIGURES, lacks.polarisation
    )

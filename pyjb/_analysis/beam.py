"""The figures of a beam, from a survey of any far field."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyjb._analysis.beam_cuts import BeamCut, Circle, beam_cut, trace_circles
from pyjb._analysis.feed_figures import (
    EFFICIENCIES,
    Cone,
    efficiencies,
    fit_phase_centre,
    main_beam,
    sample_cone,
)
from pyjb._analysis.figure_changes import Landmarks
from pyjb._analysis.nulls import find_null
from pyjb._analysis.sidelobes import highest_cross_polar, highest_sidelobe
from pyjb._analysis.survey import Survey
from pyjb._core import checks
from pyjb._core.checks import Reals, decibels
from pyjb._core.directions import from_sines, to_az_el
from pyjb._core.errors import InputError
from pyjb._core.pattern import Pattern, co_polar_reference
from pyjb._core.polarisation import Reference, polarisation_ellipse

POLARISATION_FIGURES = (
    "co_polar",
    "cross_polar_db",
    "cross_polar_at_peak_db",
    "axial_ratio_db",
    "sense",
    "tilt_deg",
)
EFFICIENCY_FIGURES = tuple(f"{name}_efficiency" for name in EFFICIENCIES)
SIDELOBE_FIGURES = ("peak_sidelobe_db", "peak_sidelobe_theta_deg", "peak_sidelobe_phi_deg")
_MOSTLY = 0.9  # By choice: the share of the main beam that a phase centre needs.


class Wanted(NamedTuple):
    """What the figures are to be."""

    planes_deg: Sequence[float] | Reals = (0, 90)
    co: str | float | None = None
    cone: Cone | None = None

    def planes(self) -> Reals:
        planes = checks.real_array("planes_deg", self.planes_deg).ravel()
        checks.require_angles(np.zeros(1), planes)
        if planes.size == 0:
            raise InputError("planes_deg needs at least one angle")
        return planes


class Lacks(NamedTuple):
    """Why a far field cannot give some figures. Empty text stands for no lack."""

    polarisation: str = ""
    phase: str = ""
    total_power: str = ""


class Beam(NamedTuple):
    figures: dict[str, Any]  # by the names of Metrics
    missing: dict[str, str]
    marks: Landmarks
    circles: list[Circle]


def direction_figures(theta_deg: float, phi_deg: float) -> dict[str, float]:
    azimuth, elevation = map(float, to_az_el(np.array(theta_deg), np.array(phi_deg)))
    angles = theta_deg, round(phi_deg, 4) % 360, azimuth, elevation
    return {
        f"peak_{name}_deg": angle
        for name, angle in zip(("theta", "phi", "az", "el"), angles, strict=True)
    }


def cut_figures(found: Iterable[BeamCut]) -> dict[str, Any]:
    cuts = tuple(found)
    levels = [cut.highest_sidelobe_db for cut in cuts if cut.highest_sidelobe_db is not None]
    return {"cuts": cuts, "sidelobe_db": max(levels, default=None)}


def polarisation_figures(
    at_peak: Pattern, co: str | float | None, highest_cross: float
) -> dict[str, Any]:
    wanted, crossed = (float(np.abs(each)) for each in at_peak.co_and_cross(co))
    return {
        "co_polar": co_polar_reference(at_peak, co).name,
        # The peak itself may lie beyond the reliable region.
        "cross_polar_db": decibels(max(highest_cross, crossed) / (wanted or 1e-300)),
        "cross_polar_at_peak_db": decibels(crossed / (wanted or 1e-300)),
        **polarisation_ellipse(complex(at_peak.co), complex(at_peak.cross))._asdict(),
    }


def measure_beam(survey: Survey, wanted: Wanted, wavelength: float | None, lacks: Lacks) -> Beam:
    theta, phi = from_sines(np.array(survey.peak))
    null, circles = find_null(survey), trace_circles(survey, wanted.planes())
    marks = Landmarks([beam_cut(survey, null, circle) for circle in circles], null=null)
    figures: dict[str, Any] = {"peak_volts": math.sqrt(survey.peak_power), "null": null}
    figures |= direction_figures(float(theta), float(phi)) | cut_figures(
        each.cut for each in marks.cuts
    )
    if (lobe := highest_sidelobe(survey, null)) is not None:
        marks, angles = marks._replace(sidelobe=lobe[0]), from_sines(np.array(lobe[0]))
        found = (
            decibels(math.sqrt(lobe[1] / survey.peak_power)),
            float(angles[0]),
            round(float(angles[1]), 4) % 360,
        )
        figures |= zip(SIDELOBE_FIGURES, found, strict=True)
    at_peak = Pattern(theta, phi, *survey.source.field(theta, phi))
    reference = co_polar_reference(at_peak, None if lacks.polarisation else wanted.co)
    missing = dict.fromkeys(POLARISATION_FIGURES if lacks.polarisation else (), lacks.polarisation)
    if not lacks.polarisation:
        place, power = highest_cross_polar(survey, reference)
        figures |= polarisation_figures(at_peak, wanted.co, math.sqrt(power))
        is_at_peak = figures["cross_polar_db"] == figures["cross_polar_at_peak_db"]
        marks = marks._replace(
            cross_polar=survey.peak if is_at_peak else place, reference=reference
        )
    return _with_feed_figures(
        Beam(figures, missing, marks, circles), survey, reference, wanted.cone, wavelength, lacks
    )


def _with_feed_figures(
    beam: Beam,
    survey: Survey,
    reference: Reference,
    stated: Cone | None,
    wavelength: float | None,
    lacks: Lacks,
) -> Beam:
    figures, missing, marks, _ = beam
    cone = stated or main_beam(survey.peak, marks.beamwidth)
    mesh = sample_cone(survey, cone._replace(half_deg=max(cone.half_deg, 1e-6)), reference)
    is_covered = (
        (mesh.is_held & mesh.is_reliable).all() if stated else mesh.is_held.mean() > _MOSTLY
    )
    beyond = (
        ""
        if is_covered
        else f"the {'cone' if stated else 'main beam'} passes the directions that are known"
    )
    no_phase = beyond or lacks.phase or ("a beam with a null has none" if marks.null else "")
    centre = None if no_phase or not mesh.co[0, 0] else fit_phase_centre(mesh)
    if centre is None or wavelength is None:
        missing["phase_centre"] = no_phase or "the frequency is not known"
    else:
        figures["phase_centre"] = tuple((centre * wavelength / (2 * np.pi)).tolist())
        marks = marks._replace(phase_fit=(cone, reference))
    if stated is not None:
        reasons = {
            "spillover": lacks.total_power,
            "polarisation": lacks.polarisation,
            "phase": no_phase,
            "taper": "",
        }
        reasons["aperture"] = next(filter(None, reasons.values()), "")
        missing |= {
            f"{name}_efficiency": beyond or why for name, why in reasons.items() if beyond or why
        }
        shares = {} if beyond else efficiencies(mesh, cone, survey.total, centre)
        figures |= {name: share for name, share in shares.items() if name not in missing}
    return beam._replace(marks=marks)

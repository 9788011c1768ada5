"""An antenna's figures of merit, from its scan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pyjb._analysis.beam_cuts import BeamCut, Circle, beam_cut, trace_circles
from pyjb._analysis.figure_changes import Key, Landmarks
from pyjb._analysis.nulls import BeamNull, find_null
from pyjb._analysis.sidelobes import highest_cross_polar, highest_sidelobe
from pyjb._analysis.survey import Survey, survey_pattern
from pyjb._analysis.uncertainty import (
    Effect,
    Effects,
    cut_with_uncertainty,
    effect_on_gain,
    find_effects,
    null_uncertainty,
    whole_level_db,
)
from pyjb._core import checks
from pyjb._core.checks import Reals, decibels
from pyjb._core.directions import from_sines, to_az_el, to_sines
from pyjb._core.errors import InputError
from pyjb._core.frozen import brief
from pyjb._core.hemisphere import isotropic_field
from pyjb._core.pattern import Pattern, co_polar_reference
from pyjb._core.polarisation import polarisation_ellipse
from pyjb._core.quality import Quality, UsualQuality, headline
from pyjb._core.range_limits import Term
from pyjb._core.settings import Settings
from pyjb._core.units import is_same_frequency
from pyjb._estimate.coverage import Coverage, find_coverage
from pyjb._patterns.error_estimate import gather_evidence, judge_evidence
from pyjb._patterns.radiator import build_radiator
from pyjb._scans.scan import Scan

# A wider ± means that the weaker hand of a circular field is lost in the error.
_WIDEST_TILT_DOUBT_DEG = 12


@dataclass(frozen=True, repr=False)
class Metrics:
    """An antenna's figures of merit. Those of polarisation are None unless it has Ex and Ey.

    Attributes
    ----------
    frequency : float
        In hertz.
    peak_theta_deg, peak_phi_deg, peak_az_deg, peak_el_deg : float
        The beam's direction in degrees, in two systems.
    peak_volts : float
        The total field there.
    directivity_dbi : float
        It counts only the power that crossed the scan.
    gain_dbi : float or None
        By comparison with a standard antenna.
    cuts : tuple of BeamCut
    sidelobe_db : float or None
        The highest in those cuts, within the reliable region.
    quality : Quality or None
        The error estimate along those cuts.
    co_polar : str or None
        The polarisation that was taken as the wanted one.
    cross_polar_db, cross_polar_at_peak_db : float or None
        The highest in the reliable region, and that at the peak, over the co-polar peak.
    axial_ratio_db, sense, tilt_deg : float, str and float, or None
        The ellipse at the peak. The sense is "right", "left" or "linear"; the tilt is from x.
    peak_sidelobe_db, peak_sidelobe_theta_deg, peak_sidelobe_phi_deg : float or None
        The highest sidelobe anywhere in the reliable region, and its direction.
    null : BeamNull or None
        Of a difference pattern or a vortex beam, whose twin lobe or ring is no sidelobe.
    uncertainty : dict
        Each figure's ± at 95 %, in its own unit, by its name. It is None where the error could be
        all of the figure. It leaves out the terms in `quality.not_assessed`.
    doubtful : dict
        For each sidelobe's level that may be a ghost, the stated fault that could cause it.
    """

    frequency: float
    peak_theta_deg: float
    peak_phi_deg: float
    peak_az_deg: float
    peak_el_deg: float
    peak_volts: float
    directivity_dbi: float
    gain_dbi: float | None
    cuts: tuple[BeamCut, ...]
    sidelobe_db: float | None
    quality: UsualQuality
    co_polar: str | None = None
    cross_polar_db: float | None = None
    cross_polar_at_peak_db: float | None = None
    axial_ratio_db: float | None = None
    sense: str | None = None
    tilt_deg: float | None = None
    peak_sidelobe_db: float | None = None
    peak_sidelobe_theta_deg: float | None = None
    peak_sidelobe_phi_deg: float | None = None
    null: BeamNull | None = None
    uncertainty: dict[str, float | None] = field(default_factory=dict, compare=False)
    doubtful: dict[str, str] = field(default_factory=dict, compare=False)
    _effects: Effects = field(default_factory=dict, compare=False)
    _coverage: Mapping[Term, Coverage] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        peak = f"theta {self.peak_theta_deg:.2f}, phi {self.peak_phi_deg:.2f} degrees"
        lobe = None if self.sidelobe_db is None else f"sidelobe {self.sidelobe_db:.1f} dB"
        beam = f"{self.directivity_dbi:.2f} dBi at {peak}"
        return brief(self, beam, lobe, headline(self.quality))


def compute_metrics(
    scan: Scan,
    settings: Settings,
    planes_deg: Sequence[float] | Reals = (0, 90),
    co: str | float | None = None,
    standard: Scan | None = None,
    standard_gain_dbi: float | None = None,
) -> Metrics:
    """Of the converged pattern, whatever series the settings ask for."""
    settings = settings.converged(settings.tol)._replace(assess=True, directivity=False)
    planes = checks.real_array("planes_deg", planes_deg).ravel()
    checks.require_angles(np.zeros(1), planes)
    if planes.size == 0:
        raise InputError("planes_deg needs at least one angle")
    if (standard is None) != (standard_gain_dbi is None):
        raise InputError("a gain needs both the standard antenna's scan and its gain in dBi")
    survey = _surveyed(scan, settings)
    scan, peak_volts = survey.radiator.scan, math.sqrt(survey.peak_power)
    null, circles = find_null(survey), trace_circles(survey, planes)
    lobe = highest_sidelobe(survey, null)
    marks = Landmarks([beam_cut(survey, null, circle) for circle in circles], null=null)
    figures: dict[str, Any] = {"gain_dbi": None}
    if lobe is not None:
        marks = marks._replace(sidelobe=lobe[0])
        figures["peak_sidelobe_db"] = decibels(math.sqrt(lobe[1]) / peak_volts)
        figures["peak_sidelobe_theta_deg"], figures["peak_sidelobe_phi_deg"] = _direction(lobe[0])
    if scan.ex is not None and scan.ey is not None:
        of_polarisation, marks = _polarisation(survey, co, marks)
        figures |= of_polarisation
    quality, effects, coverage = _assess(survey, circles, marks)

    if standard is not None:
        if not is_same_frequency(standard.frequency, scan.frequency):
            raise InputError("the standard antenna's scan is at another frequency")
        theirs = _surveyed(standard, settings._replace(steer_deg=(0, 0)))
        gain = checks.finite("the standard's gain", standard_gain_dbi)
        figures["gain_dbi"] = gain + decibels(peak_volts / math.sqrt(theirs.peak_power))
        their_circles = trace_circles(theirs, planes)
        their_marks = Landmarks([beam_cut(theirs, None, circle) for circle in their_circles])
        their_effect = _assess(theirs, their_circles, their_marks)[1]["peak"]
        effects["gain_dbi"] = effect_on_gain(effects["peak"], their_effect)

    cuts = [cut_with_uncertainty(each.cut, index, effects) for index, each in enumerate(marks.cuts)]
    in_cuts = {
        i: c.highest_sidelobe_db for i, c in enumerate(cuts) if c.highest_sidelobe_db is not None
    }
    if in_cuts:
        effects["sidelobe_db"] = effects[
            max(in_cuts, key=in_cuts.__getitem__), "highest_sidelobe_db"
        ]
    theta, phi = _direction(survey.peak)
    azimuth, elevation = to_az_el(np.array(theta), np.array(phi))
    found = Metrics(
        frequency=scan.frequency,
        peak_theta_deg=theta,
        peak_phi_deg=phi,
        peak_az_deg=float(azimuth),
        peak_el_deg=float(elevation),
        peak_volts=peak_volts,
        directivity_dbi=decibels(peak_volts / isotropic_field(survey.total)),
        cuts=tuple(cuts),
        sidelobe_db=max(in_cuts.values(), default=None),
        quality=quality,
        null=null,
        _effects=effects,
        _coverage=coverage,
        **figures,
    )
    return _with_uncertainty(found)


def effects_of(found: Metrics) -> Effects:
    return found._effects


def coverage_of(found: Metrics) -> Mapping[Term, Coverage]:
    return found._coverage


def _surveyed(scan: Scan, settings: Settings) -> Survey:
    return survey_pattern(build_radiator(scan, settings).for_analysis())


def _direction(sines: complex) -> tuple[float, float]:
    theta, phi = from_sines(np.array(sines))
    return float(theta), round(float(phi), 4) % 360


def _assess(
    survey: Survey, circles: list[Circle], marks: Landmarks
) -> tuple[Quality, dict[Key, Effect], dict[Term, Coverage]]:
    """The quality is that of the cuts, as far as they are reliable, and of the highest sidelobe."""
    radiator = survey.radiator
    turn, theta, phi, f = (np.concatenate([c[k] for c in circles], axis=-1) for k in range(1, 5))
    is_reliable = survey.is_reliable(to_sines(theta, phi))
    kept = (turn == 0) | (is_reliable & (np.arange(turn.size) % 3 == 0))
    more_theta, more_phi = from_sines(
        np.array([] if marks.sidelobe is None else [marks.sidelobe], complex)
    )
    f = np.append(f[:, kept], radiator.spectrum.at(more_theta, more_phi), axis=1)
    theta, phi = np.append(theta[kept], more_theta), np.append(phi[kept], more_phi)
    evidence = gather_evidence(radiator, f, theta, phi)
    quality = judge_evidence(radiator, evidence, theta, phi, radiator.from_f(f, theta, phi)[2])
    return quality, find_effects(survey, marks, evidence, quality), find_coverage(evidence)


def _polarisation(
    survey: Survey, co: str | float | None, marks: Landmarks
) -> tuple[dict[str, object], Landmarks]:
    theta, phi = from_sines(np.array(survey.peak))
    at_peak = Pattern(theta, phi, *survey.radiator.field(theta, phi))
    reference = co_polar_reference(at_peak, co)
    wanted, crossed = (float(np.abs(each)) for each in at_peak.co_and_cross(co))
    place, power = highest_cross_polar(survey, reference)
    # The peak itself may lie beyond the reliable region.
    if power < crossed**2:
        place, power = survey.peak, crossed**2
    figures = {
        "co_polar": reference.name,
        "cross_polar_db": decibels(math.sqrt(power) / (wanted or 1e-300)),
        "cross_polar_at_peak_db": decibels(crossed / (wanted or 1e-300)),
        **polarisation_ellipse(complex(at_peak.co), complex(at_peak.cross))._asdict(),
    }
    return figures, marks._replace(cross_polar=place, reference=reference)


def _with_uncertainty(found: Metrics) -> Metrics:
    effects, known, doubtful = effects_of(found), dict[str, float | None](), {}
    for name in ("sidelobe_db", "peak_sidelobe_db", "cross_polar_db", "cross_polar_at_peak_db"):
        if (level_db := getattr(found, name)) is not None:
            known[name] = effects[name].on_level(level_db)
            if "sidelobe" in name and (cause := effects[name].ghost_of(level_db)):
                doubtful[name] = cause
    known |= {
        n: whole_level_db(effects[n]) for n in ("directivity_dbi", "gain_dbi") if n in effects
    }
    known["peak_volts"] = effects["peak"].total * found.peak_volts
    widest = max(cut.half_power_width_deg or 180 for cut in found.cuts)
    known["peak_direction_deg"] = min(math.degrees(effects["pointing"].total), widest)
    if found.axial_ratio_db is not None:
        known["axial_ratio_db"] = effects["axial_ratio_db"].on_level(-found.axial_ratio_db)
        tilt_deg = math.degrees(effects["tilt_deg"].total)
        known["tilt_deg"] = tilt_deg if tilt_deg < _WIDEST_TILT_DOUBT_DEG else None
    if found.null is not None:
        known |= null_uncertainty(found.null, effects)
    return replace(found, uncertainty=known, doubtful=doubtful)

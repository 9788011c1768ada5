"""An antenna's figures of merit, each with its ±, from its scan."""

import math
from dataclasses import replace

import numpy as np

from pyjb._analysis.beam import Beam, Lacks, Wanted, measure_beam
from pyjb._analysis.figure_changes import PHASE_CENTRE
from pyjb._analysis.metrics import Metrics, effects_of
from pyjb._analysis.survey import Survey, far_field_of, survey_pattern
from pyjb._analysis.uncertainty import (
    cut_with_uncertainty,
    effect_on_gain,
    find_effects,
    null_uncertainty,
    whole_level_db,
)
from pyjb._core import checks
from pyjb._core.checks import decibels
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.errors import InputError
from pyjb._core.hemisphere import isotropic_field
from pyjb._core.quality import Quality
from pyjb._core.settings import Settings
from pyjb._core.units import SPEED_OF_LIGHT, is_same_frequency
from pyjb._estimate.coverage import find_coverage
from pyjb._estimate.evidence import Evidence
from pyjb._patterns.error_estimate import gather_evidence, judge_evidence
from pyjb._patterns.radiator import Radiator, build_radiator
from pyjb._scans.scan import Scan, require_scan

# A wider ± means that the weaker hand of a circular field is lost in the error.
_WIDEST_TILT_DOUBT_DEG = 12


def compute_metrics(
    scan: Scan,
    settings: Settings,
    wanted: Wanted = Wanted(),  # noqa: B008
    standard: Scan | None = None,
    standard_gain_dbi: float | None = None,
) -> Metrics:
    """Of the converged pattern, whatever series the settings ask for."""
    settings = settings.converged(settings.tol)._replace(assess=True, directivity=False)
    if (standard is None) != (standard_gain_dbi is None):
        raise InputError("a gain needs both the standard antenna's scan and its gain in dBi")
    found = _measure(scan, settings, wanted)
    if standard is None:
        return _with_uncertainty(found)
    require_scan(standard)
    if not is_same_frequency(standard.frequency, scan.frequency):
        raise InputError("the standard antenna's scan is at another frequency")
    theirs = _measure(standard, settings._replace(steer_deg=(0, 0)), Wanted())
    gain = checks.finite("the standard's gain", standard_gain_dbi) + decibels(
        found.peak_volts / theirs.peak_volts
    )
    effect = effect_on_gain(effects_of(found)["peak"], effects_of(theirs)["peak"])
    return _with_uncertainty(
        replace(found, gain_dbi=gain, _effects={**effects_of(found), "gain_dbi": effect})
    )


def _measure(scan: Scan, settings: Settings, wanted: Wanted) -> Metrics:
    radiator = build_radiator(scan, settings).for_analysis()
    survey = survey_pattern(far_field_of(radiator))
    lacks = Lacks("only one component was measured" if len(radiator.spectrum.fields) == 1 else "")
    beam = measure_beam(survey, wanted, scan.wavelength, lacks)
    quality, evidence = _assess(radiator, survey, beam)
    effects = find_effects(radiator, survey, beam.marks, evidence, quality)
    for index, cut in enumerate(beam.figures["cuts"]):
        if (
            cut.highest_sidelobe_db is not None
            and cut.highest_sidelobe_db == beam.figures["sidelobe_db"]
        ):
            effects["sidelobe_db"] = effects[index, "highest_sidelobe_db"]
    return Metrics(
        **beam.figures,
        frequency=scan.frequency,
        directivity_dbi=decibels(math.sqrt(survey.peak_power) / isotropic_field(survey.total)),
        gain_dbi=None,
        quality=quality,
        missing=beam.missing,
        _effects=effects,
        _coverage=find_coverage(evidence),
    )


def _assess(radiator: Radiator, survey: Survey, beam: Beam) -> tuple[Quality, Evidence]:
    """Along the cuts, as far as they are reliable, and at the highest sidelobe."""
    turn, theta, phi = (np.concatenate([each[part] for each in beam.circles]) for part in (1, 2, 3))
    kept = (turn == 0) | (
        survey.source.is_reliable(to_sines(theta, phi)) & (np.arange(turn.size) % 3 == 0)
    )
    lobe = from_sines(
        np.array([] if beam.marks.sidelobe is None else [beam.marks.sidelobe], complex)
    )
    theta, phi = np.append(theta[kept], lobe[0]), np.append(phi[kept], lobe[1])
    f = radiator.spectrum.at(theta, phi)
    evidence = gather_evidence(radiator, f, theta, phi)
    return judge_evidence(
        radiator, evidence, theta, phi, radiator.from_f(f, theta, phi)[2]
    ), evidence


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
    if found.phase_centre is not None:
        per_radian = SPEED_OF_LIGHT / found.frequency / (2 * math.pi)
        known |= {name: per_radian * effects[name].total for name in PHASE_CENTRE}
    cuts = tuple(cut_with_uncertainty(cut, index, effects) for index, cut in enumerate(found.cuts))
    return replace(found, cuts=cuts, uncertainty=known, doubtful=doubtful)

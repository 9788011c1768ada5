"""An antenna's figures of merit, from its scan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pyjb._analysis.beam_cuts import BeamCut, Circle, beam_cut, trace_circles, with_uncertainty
from pyjb._analysis.nulls import BeamNull, find_null
from pyjb._analysis.sidelobes import highest_cross_polar, highest_sidelobe
from pyjb._analysis.survey import Survey, survey_pattern
from pyjb._analysis.uncertainty import level_uncertainty, pointing_uncertainty
from pyjb._core import checks
from pyjb._core.checks import Reals, decibels
from pyjb._core.directions import from_sines, to_az_el, to_sines
from pyjb._core.errors import InputError
from pyjb._core.frozen import brief
from pyjb._core.hemisphere import isotropic_field
from pyjb._core.pattern import Pattern, co_polar_reference
from pyjb._core.polarisation import polarisation_ellipse
from pyjb._core.quality import Quality, UsualQuality, headline
from pyjb._core.settings import Settings
from pyjb._core.units import is_same_frequency
from pyjb._patterns.error_estimate import estimate_error
from pyjb._patterns.radiator import build_radiator
from pyjb._scans.scan import Scan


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
        How far the estimated error can move each figure, in its own unit, by its name. It is
        None where the error could be all of the figure.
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
    scan, peak, peak_volts = survey.radiator.scan, survey.peak, math.sqrt(survey.peak_power)
    null = find_null(survey)
    circles = trace_circles(survey, planes)
    cuts = [beam_cut(survey, null, circle) for circle in circles]
    highest = [cut.highest_sidelobe_db for cut in cuts if cut.highest_sidelobe_db is not None]
    in_cuts = max(highest, default=None)
    lobe = highest_sidelobe(survey, null)
    quality = _quality(survey, circles, [] if lobe is None else [lobe[0]])
    error, ka = _error(quality), survey.mesh.ka

    gain, gain_error = None, error
    if standard is not None:
        if not is_same_frequency(standard.frequency, scan.frequency):
            raise InputError("the standard antenna's scan is at another frequency")
        theirs = _surveyed(standard, settings._replace(steer_deg=(0, 0)))
        gain = checks.finite("the standard's gain", standard_gain_dbi)
        gain += decibels(peak_volts / math.sqrt(theirs.peak_power))
        gain_error += _error(_quality(theirs, trace_circles(theirs, planes), []))

    theta, phi = _direction(peak)
    azimuth, elevation = to_az_el(np.array(theta), np.array(phi))
    figures: dict[str, Any] = {}
    if lobe is not None:
        figures["peak_sidelobe_db"] = decibels(math.sqrt(lobe[1]) / peak_volts)
        figures["peak_sidelobe_theta_deg"], figures["peak_sidelobe_phi_deg"] = _direction(lobe[0])
    if scan.ex is not None and scan.ey is not None:
        figures |= _polarisation(survey, co)
    found = Metrics(
        frequency=scan.frequency,
        peak_theta_deg=theta,
        peak_phi_deg=phi,
        peak_az_deg=float(azimuth),
        peak_el_deg=float(elevation),
        peak_volts=peak_volts,
        directivity_dbi=decibels(peak_volts / isotropic_field(survey.total)),
        gain_dbi=gain,
        cuts=tuple(with_uncertainty(cut, error, ka) for cut in cuts),
        sidelobe_db=in_cuts,
        quality=quality,
        null=null,
        **figures,
    )
    return replace(found, uncertainty=_uncertainty(found, error, gain_error, ka))


def _surveyed(scan: Scan, settings: Settings) -> Survey:
    return survey_pattern(build_radiator(scan, settings).for_analysis())


def _direction(sines: complex) -> tuple[float, float]:
    theta, phi = from_sines(np.array(sines))
    return float(theta), round(float(phi), 4) % 360


def _error(quality: Quality | None) -> float:
    return 1.0 if quality is None else 10 ** (quality.error_db / 20)


def _quality(survey: Survey, circles: list[Circle], others: list[complex]) -> Quality | None:
    """Of the cuts, as far as they are reliable, and of the other directions."""
    radiator = survey.radiator
    turn, theta, phi, f = (np.concatenate([c[k] for c in circles], axis=-1) for k in range(1, 5))
    is_reliable = survey.is_reliable(to_sines(theta, phi))
    kept = (turn == 0) | (is_reliable & (np.arange(turn.size) % 3 == 0))
    more_theta, more_phi = from_sines(np.array(others, complex))
    f = np.append(f[:, kept], radiator.spectrum.at(more_theta, more_phi), axis=1)
    theta, phi = np.append(theta[kept], more_theta), np.append(phi[kept], more_phi)
    return estimate_error(radiator, f, theta, phi, blind=radiator.from_f(f, theta, phi)[2])


def _polarisation(survey: Survey, co: str | float | None) -> dict[str, object]:
    theta, phi = from_sines(np.array(survey.peak))
    at_peak = Pattern(theta, phi, *survey.radiator.field(theta, phi))
    reference = co_polar_reference(at_peak, co)
    wanted, crossed = (float(np.abs(each)) for each in at_peak.co_and_cross(co))
    # The peak itself may lie beyond the reliable region.
    highest = max(math.sqrt(highest_cross_polar(survey, reference)), crossed)
    return {
        "co_polar": reference.name,
        "cross_polar_db": decibels(highest / (wanted or 1e-300)),
        "cross_polar_at_peak_db": decibels(crossed / (wanted or 1e-300)),
        **polarisation_ellipse(complex(at_peak.co), complex(at_peak.cross))._asdict(),
    }


def _uncertainty(
    found: Metrics, error: float, gain_error: float, ka: float
) -> dict[str, float | None]:
    widest = max(cut.half_power_width_deg or 90 for cut in found.cuts)
    names = "sidelobe_db", "peak_sidelobe_db", "cross_polar_db", "cross_polar_at_peak_db"
    levels = {name: getattr(found, name) for name in names}
    # The total power can be out by as much as the peak, in the other sense.
    levels["directivity_dbi"] = 0
    if found.null is not None:
        levels |= {"null_depth_db": found.null.depth_db, "null_balance_db": found.null.balance_db}
    if found.axial_ratio_db is not None:
        levels["axial_ratio_db"] = -found.axial_ratio_db
    known = {name: level_uncertainty(v, error) for name, v in levels.items() if v is not None}
    known["peak_volts"] = error * found.peak_volts
    known["peak_direction_deg"] = pointing_uncertainty(widest, error, ka)
    if found.gain_dbi is not None:
        known["gain_dbi"] = level_uncertainty(0, gain_error / 2)
    if found.axial_ratio_db is not None:
        ovalness = 1 - 10 ** (-found.axial_ratio_db / 20)
        known["tilt_deg"] = math.degrees(error / ovalness) if error < ovalness else None
    if found.null is not None:
        slope = found.null.slope_per_deg
        known["null_direction_deg"] = error / slope if slope > error * math.radians(ka) else None
        known["null_slope_per_deg"] = error * math.radians(ka)
    return known

"""An antenna's figures of merit, from its scan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pyjb._analysis.beam_cuts import BeamCut
from pyjb._analysis.nulls import BeamNull
from pyjb._analysis.uncertainty import (
    Effects,
)
from pyjb._core.frozen import brief
from pyjb._core.quality import UsualQuality, headline
from pyjb._core.range_limits import Term
from pyjb._estimate.coverage import Coverage

# It is None only for some patterns. With Any, a type checker does not make callers test for that.
UsualFloat = float | Any


@dataclass(frozen=True, repr=False)
class Metrics:
    """An antenna's figures of merit. Those of polarisation are None unless it has Ex and Ey.

    Attributes
    ----------
    frequency : float or None
        In hertz. Only a pattern may lack it, or the directivity.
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
    phase_centre : (float, float, float) or None
        x, y and z in metres, about which the phase is most even over the main beam or the cone.
    aperture_efficiency, spillover_efficiency, taper_efficiency : float or None
        At the focus of a paraboloid that fills the cone. The first is the product of the four
        others.
    phase_efficiency, polarisation_efficiency : float or None
    back_lobe_db : float or None
        The highest level behind, for a pattern that reaches there.
    missing : dict
        Why a figure is None, by its name.
    """

    frequency: UsualFloat
    peak_theta_deg: float
    peak_phi_deg: float
    peak_az_deg: float
    peak_el_deg: float
    peak_volts: float
    directivity_dbi: UsualFloat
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
    phase_centre: tuple[float, float, float] | None = None
    aperture_efficiency: float | None = None
    spillover_efficiency: float | None = None
    taper_efficiency: float | None = None
    phase_efficiency: float | None = None
    polarisation_efficiency: float | None = None
    back_lobe_db: float | None = None
    missing: dict[str, str] = field(default_factory=dict, compare=False)
    _effects: Effects = field(default_factory=dict, compare=False)
    _coverage: Mapping[Term, Coverage] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        peak = f"theta {self.peak_theta_deg:.2f}, phi {self.peak_phi_deg:.2f} degrees"
        lobe = None if self.sidelobe_db is None else f"sidelobe {self.sidelobe_db:.1f} dB"
        level = "peak" if self.directivity_dbi is None else f"{self.directivity_dbi:.2f} dBi"
        beam = f"{level} at {peak}"
        return brief(self, beam, lobe, headline(self.quality))


def effects_of(found: Metrics) -> Effects:
    return found._effects


def coverage_of(found: Metrics) -> Mapping[Term, Coverage]:
    return found._coverage

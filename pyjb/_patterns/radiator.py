"""A scan with its probe and its options: the far field in any direction."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError
from pyjb._core.hemisphere import Hemisphere
from pyjb._core.region import Region
from pyjb._core.ring_grid import require_rings
from pyjb._core.series import Coefficients
from pyjb._core.settings import Settings
from pyjb._grids.backends import expand
from pyjb._grids.geometry import geometry
from pyjb._grids.spectrum import Spectrum, build_spectrum
from pyjb._patterns.probes import correction
from pyjb._patterns.probes.correction import Corrected
from pyjb._patterns.probes.models import Probe, Response, build_probe
from pyjb._scans.samples import measured_components, stacked_components
from pyjb._scans.scan import Scan, origin_of, provenance_of
from pyjb._steps.building import scan_for

# Far below what a measurement holds, and much cheaper than the last digits.
_ANALYSIS_TOL = 1e-7


@dataclass(frozen=True)
class Radiator:
    scan: Scan
    spectrum: Spectrum
    probe: Probe
    turning: Response | None = None  # the whole pattern of a probe that turned with its arm

    @property
    def settings(self) -> Settings:
        return self.spectrum.settings

    @property
    def alias_free(self) -> Region:
        if (origin := origin_of(self.scan)) is None or origin.grid == self.scan.grid:
            return self.spectrum.alias_free
        # Every step takes the field to be band-limited about boresight.
        measured = geometry(origin.grid).alias_free(self.scan.wavelength)
        return self.spectrum.alias_free.overlap(measured)

    @property
    def mesh(self) -> Hemisphere:
        """It covers the alias-free region."""
        return self.spectrum.hemisphere._replace(region=self.alias_free)

    def from_f(self, f: Complexes, theta_deg: Reals, phi_deg: Reals) -> Corrected:
        """rE_θ, rE_φ, and where the probe is blind."""
        scan, k = self.scan, 2 * np.pi / self.scan.wavelength
        delay = np.exp(1j * k * scan.distance * unit_circle(theta_deg).real)
        scale = 1j / scan.wavelength * scan.grid.radius**2 * delay
        return self.without_probe(scale * f, theta_deg, phi_deg)

    def without_probe(self, f: Complexes, theta_deg: Reals, phi_deg: Reals) -> Corrected:
        """As `from_f`, but with f's own scale and phase."""
        held = dict(zip(measured_components(self.scan), f, strict=True))
        return correction.corrected(self.probe, held.get("ex"), held.get("ey"), theta_deg, phi_deg)

    def field(self, theta_deg: Reals, phi_deg: Reals) -> tuple[Complexes, Complexes]:
        return self.from_f(self.spectrum.at(theta_deg, phi_deg), theta_deg, phi_deg)[:2]

    def power(self, theta_deg: Reals, phi_deg: Reals) -> Reals:
        e_theta, e_phi = self.field(theta_deg, phi_deg)
        return np.asarray(np.abs(e_theta) ** 2 + np.abs(e_phi) ** 2)

    def for_analysis(self) -> "Radiator":
        """Converged, and quick to ask many times."""
        return replace(self, spectrum=self.spectrum.converged(_ANALYSIS_TOL).prepared())


def build_radiator(scan: Scan, settings: Settings) -> Radiator:
    scan = scan_for(scan, settings)
    model = build_probe(settings.probe, scan.frequency)
    fields = stacked_components(scan)
    spectrum = build_spectrum(scan.grid, fields, scan.wavelength, settings)
    response = model.response
    if len(fields) == 2:
        correction.require_two_polarisations(model)
    if response is None or provenance_of(scan).mixing_error is None:
        return Radiator(scan, spectrum, model)
    if model.second is not None:
        raise InputError("a probe that turns needs both channels from one probe, not from two")
    first_order = model._replace(response=partial(correction.first_order_part, response))
    return Radiator(scan, spectrum, first_order, response)


def find_steering(scan: Scan, settings: Settings) -> tuple[float, float]:
    """With "auto" worked out, for a caller that records the direction."""
    return build_radiator(scan, settings._replace(scalar=True)).settings.steering


def expand_scan(scan: Scan, settings: Settings) -> Coefficients:
    """The series' coefficients, as far as they show in a picture."""
    spectrum = build_radiator(scan, settings._replace(scalar=True)).spectrum.converged(1e-3)
    setup = spectrum.settings.setup(require_rings(scan.grid), scan.wavelength)
    return expand(setup, spectrum.fields, spectrum.settings.backend)

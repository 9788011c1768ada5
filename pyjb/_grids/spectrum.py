"""A field's f, with its settings settled, ready to be asked for in any directions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import check_directions, from_sines, to_sines
from pyjb._core.grid import Grid, check_field, require_grid
from pyjb._core.hemisphere import Hemisphere, cover
from pyjb._core.lobes import find_crests, find_peak
from pyjb._core.region import Region
from pyjb._core.ring_grid import require_rings
from pyjb._core.settings import Settings
from pyjb._core.setup import check_wavelength
from pyjb._grids.backends import choose_backend
from pyjb._grids.geometry import Evaluator, Transformed, geometry


class Spectrum(NamedTuple):
    grid: Grid
    fields: Complexes
    wavelength: float
    settings: Settings
    evaluator: Evaluator | None = None

    def at(self, theta_deg: ArrayLike, phi_deg: ArrayLike) -> Complexes:
        return self.with_terms_used(theta_deg, phi_deg)[0]

    def with_terms_used(self, theta_deg: ArrayLike, phi_deg: ArrayLike) -> Transformed:
        if self.evaluator is not None:
            return self.evaluator(theta_deg, phi_deg)
        directions = check_directions(theta_deg, phi_deg)
        shape = geometry(self.grid)
        return shape.transform(self.fields, self.wavelength, self.settings, directions)

    def converged(self, tol: float, rule: str = "accurate") -> "Spectrum":
        return self._replace(settings=self.settings.converged(tol, rule), evaluator=None)

    def prepared(self) -> "Spectrum":
        """Quick to ask many times."""
        evaluator = geometry(self.grid).prepare(self.fields, self.wavelength, self.settings)
        return self._replace(evaluator=evaluator)

    @property
    def alias_free(self) -> Region:
        """Outside it, f is an image of some other direction's, or has lost what lay there."""
        return geometry(self.grid).alias_free(self.wavelength)._replace(centre=self.steer)

    @property
    def steer(self) -> complex:
        """u0 + i v0."""
        return complex(to_sines(*self.settings.steering))

    @property
    def hemisphere(self) -> Hemisphere:
        return geometry(self.grid).hemisphere(self.wavelength, self.settings)


def build_spectrum(grid: Grid, field: ArrayLike, wavelength: float, settings: Settings) -> Spectrum:
    """It settles the backend, and finds the beam if the steering is "auto"."""
    require_grid(grid)
    wavelength = check_wavelength(grid.radius, wavelength)
    if settings.is_faithful:
        require_rings(grid)
    if (backend := choose_backend(settings.backend)) != (settings.backend or "fortran"):
        settings = settings._replace(backend=backend)
    spectrum = Spectrum(grid, check_field(grid, field), wavelength, settings)
    if isinstance(settings.steer_deg, str):
        return spectrum._replace(settings=settings._replace(steer_deg=find_beam(spectrum)))
    return spectrum


def find_beam(spectrum: Spectrum) -> tuple[float, float]:
    rough = spectrum.converged(1e-3, geometry(spectrum.grid).rough_rule()).prepared()

    def power(theta_deg: Reals, phi_deg: Reals) -> Reals:
        each = np.abs(rough.at(theta_deg, phi_deg)) ** 2
        return np.asarray(each.sum(axis=tuple(range(rough.fields.ndim - 2))))

    mesh = rough.hemisphere
    patches = cover(mesh)
    crests = find_crests(patches, [power(*patch[:2]) for patch in patches])
    theta, phi = from_sines(np.array(find_peak(power, crests, mesh, mesh.region.holds)[0]))
    theta_deg = round(float(theta), 3)
    return theta_deg, round(float(phi), 3) % 360 if theta_deg else 0.0

"""What an error term is, and what it may look at."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import to_sines
from pyjb._core.range_limits import Term
from pyjb._grids.geometry import geometry
from pyjb._grids.spectrum import Spectrum, find_beam
from pyjb._grids.tails import missing_fields
from pyjb._scans.fit.solver import weighted_power
from pyjb._scans.health.examine import Health, examine
from pyjb._scans.health.noise import Noise, measure_noise
from pyjb._scans.origin import BAND_DEG, BANDS
from pyjb._scans.scan import Scan, ends_within_scan, field_strength, origin_of

# From f, as [component, ...], to the size of what the caller makes of it.
Sizes = Callable[[Complexes], Reals]

# An error needs only its first digit.
ROUGH_TOL = 0.1
# The six poles of the Poincaré sphere. Any polarisation is within 1 dB of one of them.
_POLARISATIONS = np.array(
    [[1, 0], [0, 1], *np.sqrt(0.5) * np.array([[1, 1], [1, -1], [1, 1j], [1, -1j]])]
)
# Limits on the work, by choice: a tenth of a degree in θ, and half a degree in φ.
_MOST_CONES_IN_A_BAND, _MOST_HEADINGS = 30, 720
# Just short of the horizon, where the correction for a probe divides by zero.
_LAST_CONE_DEG = 89.5


@dataclass(frozen=True)
class Evidence:
    """A scan, and its pattern in some directions. Work that several terms share is done once."""

    scan: Scan
    spectrum: Spectrum
    theta_deg: Reals
    phi_deg: Reals
    sizes: Sizes
    pattern: Reals  # the sizes of the converged f
    # These two are set only for a finished pattern, and not when a step carries errors forward.
    series_error: Reals | None = None
    probe_share: Reals | None = None  # of a turning probe's pattern, that which is not first-order

    def effect_of(self, fields: Complexes) -> Reals:
        """The sizes of the f of these fields, which are on the scan's grid."""
        rough = self.spectrum.converged(ROUGH_TOL)._replace(fields=fields)
        return self.sizes(rough.at(self.theta_deg, self.phi_deg))

    def peak(self, sizes: Reals) -> Reals:
        """Over all directions, in a shape that broadcasts against the pattern."""
        axes = tuple(range(-np.broadcast(self.theta_deg, self.phi_deg).ndim, 0))
        return np.asarray(sizes.max(axis=axes, keepdims=True))

    @cached_property
    def health(self) -> Health:
        return examine(self.scan, self.spectrum.settings.threads)

    @cached_property
    def _sound_fields(self) -> Complexes:
        fields = self.spectrum.fields
        return reduce(np.subtract, self.health.errors(fields), fields)

    @cached_property
    def missing(self) -> list[Complexes]:
        """Fields that stand for what lies beyond the grid's edge, and beyond each axis's detail."""
        scan, settings = self.scan, self.spectrum.settings
        return [
            *missing_fields(scan.grid, self._sound_fields, scan.wavelength, settings, scan.distance)
        ]

    @cached_property
    def tails(self) -> list[Reals]:
        return [self.effect_of(each) for each in self.missing]

    @cached_property
    def _noise(self) -> Noise | None:
        is_computed = origin_of(self.scan) is not None or ends_within_scan(self.scan)
        return None if is_computed else measure_noise(self._sound_fields)

    @property
    def has_noise_level(self) -> bool:
        return self._noise is not None

    @cached_property
    def noise(self) -> tuple[float, float]:
        """The rms in a component of f: from the noise floor, and from strong samples' jitter."""
        if self._noise is None:
            return 0.0, 0.0
        grid, fields = self.scan.grid, self.spectrum.fields
        weights = geometry(grid).node_areas() / grid.radius**2
        floor = self._noise.floor * math.sqrt(np.mean(weights**2) * math.prod(grid.shape))
        return floor, self._noise.jitter and self._noise.jitter * math.sqrt(
            weighted_power(fields, weights**2)
        )

    def _sizes_of_constant(self, f: Complexes) -> Reals:
        shape = np.broadcast_shapes(self.theta_deg.shape, self.phi_deg.shape)
        return self.sizes(np.multiply.outer(f, np.ones(shape, complex)))

    @cached_property
    def usual_gain(self) -> Reals:
        """The sizes of an f of 1 in each component."""
        return self._sizes_of_constant(np.array([1, 1j])[: len(self.spectrum.fields)])

    @cached_property
    def worst_gain(self) -> Reals:
        """The sizes of an f of 1, in the polarisation that makes them largest."""
        if len(self.spectrum.fields) == 1:
            return self.usual_gain
        return np.asarray(np.max([*map(self._sizes_of_constant, _POLARISATIONS)], axis=0))

    @cached_property
    def whole_pattern(self) -> tuple[Complexes, Complexes]:
        """The beam's direction and a mesh of others, as u + iv; and f there."""
        spectrum = self.spectrum.converged(1e-3)
        mesh, beam = band_mesh(spectrum), find_beam(spectrum)
        sines = np.append(to_sines(*mesh), to_sines(*beam))
        f = np.c_[spectrum.at(*mesh).reshape(len(spectrum.fields), -1), spectrum.at(*beam)]
        is_true = spectrum.alias_free.holds(sines)
        is_true[-1] = True
        return sines[is_true], f[:, is_true]

    @cached_property
    def node_powers(self) -> Reals:
        """Each node's share of the scan's power."""
        powers = geometry(self.scan.grid).node_areas() * field_strength(self.scan) ** 2
        return np.asarray(powers / (powers.sum() or 1))

    @cached_property
    def antenna_radius(self) -> float:
        """If it is not stated, that of an even disc over which the power is as widely spread."""
        if self.scan.antenna_size is not None:
            return self.scan.antenna_size / 2
        places = self.scan.grid.x + 1j * self.scan.grid.y
        apart = np.abs(places - np.sum(places * self.node_powers))
        return math.sqrt(2 * np.sum(apart**2 * self.node_powers))


class ErrorTerm(NamedTuple):
    name: str  # in files
    label: str  # in a summary, where terms may share one
    nist_term: Term | None  # the one under which a budget counts it
    # The most that it may add to the pattern's sizes; None if it does not apply.
    measure: Callable[[Evidence], Reals | None]
    cause: Callable[[Scan], str]  # in words, for a warning
    has_own_warnings: bool = False


def band_mesh(spectrum: Spectrum) -> tuple[Reals, Reals]:
    """Cones that resolve the pattern, as many in each band of θ and with both its ends."""
    ka, harmonics, _ = spectrum.hemisphere
    cones = min(math.ceil(1.5 * ka / BANDS) + 2, _MOST_CONES_IN_A_BAND)
    theta = BAND_DEG * np.add.outer(np.arange(BANDS), np.linspace(0, 1, cones))
    # The principal planes are among them, since a straight edge diffracts into those.
    headings = min(8 * math.ceil(harmonics / 2) + 48, _MOST_HEADINGS)
    return np.minimum(theta, _LAST_CONE_DEG).reshape(-1, 1), np.arange(headings) * 360 / headings

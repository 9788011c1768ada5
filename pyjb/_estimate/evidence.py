"""What an error term is, and what it may look at."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._grids.spectrum import Spectrum
from pyjb._grids.tails import missing_fields
from pyjb._scans.health.examine import Health, examine
from pyjb._scans.scan import Scan

# From f, as [component, ...], to the size of what the caller makes of it.
Sizes = Callable[[Complexes], Reals]

# An error needs only its first digit.
ROUGH_TOL = 0.1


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
    def tails(self) -> list[Reals]:
        """The effects of what lies beyond the grid's edge, and beyond each axis's detail."""
        scan, spectrum = self.scan, self.spectrum
        sound = reduce(np.subtract, self.health.errors(spectrum.fields), spectrum.fields)
        tails = missing_fields(scan.grid, sound, scan.wavelength, spectrum.settings, scan.distance)
        return [self.effect_of(tail) for tail in tails]


class ErrorTerm(NamedTuple):
    name: str  # in files
    label: str  # in a summary, where terms may share one
    # The most that it may add to the pattern's sizes; None if it does not apply.
    measure: Callable[[Evidence], Reals | None]
    cause: Callable[[Scan], str]  # in words, for a warning
    has_own_warnings: bool = False

"""A pattern as an old program left it: few digits, perhaps no phase, perhaps some overflows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyjb._core import checks
from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.errors import InputError
from pyjb._core.frozen import Frozen, brief
from pyjb._core.pattern import AnyPattern, PowerPattern, isotropic_of, stored_components
from pyjb._io.listings.angles import onto_the_horizon
from pyjb._io.listings.digits import Digits
from pyjb._io.listings.source import Source
from pyjb._io.tables.table import Lines


class Bins(NamedTuple):
    places: Complexes  # u + iv, or kx + i ky in radians per metre
    doubt: Reals  # how far each may be out
    are_wavenumbers: bool


class Printing(NamedTuple):
    """How finely a listing was printed."""

    # The most by which printing can have moved a row's whole value, and a direction in degrees.
    rounding: float | Reals = 0.0
    angle_rounding: float = 0.0
    digits: int = 17
    is_directivity: bool = False  # scaled so that |E|² is that, and not in volts
    # Finer than `rounding`, where the columns are those of the components themselves.
    bounds: Mapping[str, Digits] | None = None
    exact_theta: Reals | None = None
    theta_doubt: Reals | None = None  # how far that may be out, in degrees
    is_scattered: bool = False  # the doubt is then in any direction, and not along a cut
    bins: Bins | None = None  # until a frequency turns them into angles
    source: Source | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Listing(Frozen):
    """An old program's pattern, with a row for each direction. NaN stands for an overflow.

    Parameters
    ----------
    theta_deg, phi_deg : ndarray
        In degrees, of shape (rows,). They are NaN for kx and ky that were read with no frequency.
    components : mapping of ndarray
        Each of shape (rows,). The key is "value" where the columns did not name a component.
    has_phase : bool
        If not, the components hold magnitudes.
    lines : ndarray of int, or None
        Where in the file each row stands.
    """

    theta_deg: Reals
    phi_deg: Reals
    components: Mapping[str, Complexes]
    has_phase: bool
    lines: NDArray[np.int64] | None
    _printing: Printing = field(default_factory=Printing)

    @property
    def missing(self) -> NDArray[np.bool_]:
        """The rows that lack a value or an angle."""
        bins = self._printing.bins
        places = [self.theta_deg, self.phi_deg] if bins is None else [bins.places]
        columns = [*places, *self.components.values()]
        return np.asarray(np.isnan(columns).any(axis=0))

    def __repr__(self) -> str:
        held = f"{' and '.join(self.components)} in {self.theta_deg.size} directions"
        return brief(self, held, None if self.has_phase else "magnitudes only")


def printing_of(listing: Listing) -> Printing:
    return listing._printing


def build_listing(
    theta_deg: Reals,
    phi_deg: Reals,
    components: Mapping[str, Complexes],
    lines: Lines | None,
    printing: Printing,
    has_phase: bool = True,
) -> Listing:
    flat = {name: checks.owned(values.ravel()) for name, values in components.items()}
    angles = checks.owned(theta_deg.ravel()), checks.owned(phi_deg.ravel())
    lines = None if lines is None else checks.owned(lines)
    return Listing(*angles, flat, has_phase, lines, printing)


def listing_from_pattern(
    pattern: AnyPattern,
    lines: Lines | None = None,
    **printing: Any,  # noqa: ANN401
) -> Listing:
    if pattern.theta_deg.size == 0:
        raise InputError("the old pattern has no directions")
    printing.setdefault("is_directivity", isotropic_of(pattern) == 1)
    components = stored_components(pattern)
    theta, phi, has_phase = (
        pattern.theta_deg,
        pattern.phi_deg,
        not isinstance(pattern, PowerPattern),
    )
    return build_listing(theta, phi, components, lines, Printing(**printing), has_phase)


def exact_theta(old: Listing) -> Reals:
    """Such as steps of 5 minutes, where what was printed is the rounding of that."""
    exact = old._printing.exact_theta
    return onto_the_horizon(old.theta_deg) if exact is None else exact


def with_source(listing: Listing, source: Source) -> Listing:
    return replace(listing, _printing=listing._printing._replace(source=source))


def some_rows(listing: Listing, kept: Mask) -> Listing:
    """The numbers of the other rows join the rest of its text."""
    printing = listing._printing
    arrays = {k: v for k, v in printing._asdict().items() if isinstance(v, np.ndarray)}
    by_row: dict[str, Any] = {name: values[kept] for name, values in arrays.items()}
    if printing.bounds:
        by_row["bounds"] = {name: each.among(kept) for name, each in printing.bounds.items()}
    if (source := printing.source) and source.pattern:
        by_row["source"] = source._replace(pattern=source.pattern.among(kept))
    components = {name: values[kept] for name, values in listing.components.items()}
    lines = None if listing.lines is None else listing.lines[kept]
    angles = listing.theta_deg[kept], listing.phi_deg[kept]
    return build_listing(*angles, components, lines, printing._replace(**by_row), listing.has_phase)


def in_front(listing: Listing) -> Listing:
    """Without the rows beyond 90°, of which a planar scan says nothing."""
    if not (is_behind := np.abs(exact_theta(listing)) > 90).any():
        return listing
    if is_behind.all():
        raise InputError("every row lies beyond 90 degrees, where a planar scan gives no pattern")
    return some_rows(listing, ~is_behind)

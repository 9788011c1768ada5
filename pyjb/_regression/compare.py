"""Does a new pattern reproduce an old one?"""

import cmath
import math
from collections.abc import Iterable
from typing import Literal

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import decibels
from pyjb._core.components import magnitude
from pyjb._core.errors import InputError, option, warn
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import AnyPattern, Pattern, PowerPattern
from pyjb._io.listings.bins import frequency_that_shows_all, with_directions
from pyjb._io.listings.listing import Listing, exact_theta, listing_from_pattern, printing_of
from pyjb._io.listings.other_numbers import check_ignored
from pyjb._io.text import FileName
from pyjb._patterns.interpolation import COARSE_DB, Interpolant
from pyjb._regression.causes import usual_cause
from pyjb._regression.comparison import Comparison
from pyjb._regression.habits import parse_habits
from pyjb._regression.inputs import as_listing, as_pattern
from pyjb._regression.pairing import Pairs, pair_rows
from pyjb._regression.rest import Rest, compare_rest, rest_alone

# Within this many times the arithmetic's floor, its noise shows in a level printed to 0.01 dB.
_FAINT = 200


@with_shared_keywords
def compare(
    old: AnyPattern | Listing | FileName,
    new: AnyPattern | Listing | FileName,
    *,
    tolerance_db: float | None = None,
    component: str | None = None,
    factor: complex | Literal["fit"] = 1,
    ignore: str | Iterable[str] = (),
    habits: str | Iterable[str] = (),
    interpolate: bool = False,
) -> Comparison:
    """Holds a new pattern against every direction of an old one.

    {comparing}

    Returns
    -------
    Comparison

    Examples
    --------
    >>> old = pyjb.read_pattern("pyjb/_demo_data/far_field.csv")
    >>> scan = pyjb.read_scan("pyjb/_demo_data/scan.csv")
    >>> new = pyjb.far_field(scan, old.theta_deg, old.phi_deg)
    >>> pyjb.compare(old, new, tolerance_db=-58).matches
    True
    """
    listing = as_listing(old)
    pattern = new if isinstance(new, Listing) else as_pattern(new)
    if interpolate:
        pattern = _interpolated(pattern, listing, tolerance_db)
    if isinstance(pattern, PowerPattern):
        pattern = listing_from_pattern(pattern)
    nominal = frequency_that_shows_all(listing, pattern) if isinstance(pattern, Listing) else None
    if isinstance(pattern, Listing):
        listing, pattern = with_directions(listing, nominal), with_directions(pattern, nominal)
    else:
        listing = with_directions(listing, pattern.frequency)
    tolerance = None if tolerance_db is None else tolerance_ratio(tolerance_db)
    pairs = pair_rows(listing, pattern, component, tolerance, parse_habits(habits))
    scale = _factor(factor, pairs)
    if printing_of(listing).is_directivity and isinstance(pattern, Pattern) and factor != "fit":
        scale /= pattern.isotropic or 1
    if scale != 1:
        pairs = pairs.scaled(scale)

    judge, excess = pairs.judge, pairs.judge.excess(pairs.new)
    differing = judge.count_differing(pairs.new)
    worst = int((excess if differing else judge.differences(pairs.new)).argmax())
    lines = np.arange(1, listing.theta_deg.size + 1) if listing.lines is None else listing.lines
    missing = tuple(lines[listing.missing].tolist())
    unmatched = lines.size - len(missing) - pairs.rows.size
    rest = _compare_rest(listing, pattern, pairs, check_ignored(ignore), tolerance)
    return Comparison(
        matches=not (differing or missing or unmatched or rest.differing or rest.added_rows),
        error_db=decibels(pairs.error(pairs.new)),
        tolerance_db=decibels(judge.allowed[worst] / judge.peak if judge.peak else judge.floor),
        worst_theta_deg=math.nan if nominal else float(pairs.theta_deg[worst]),
        worst_phi_deg=math.nan if nominal else float(listing.phi_deg[pairs.rows[worst]]),
        worst_line=None if listing.lines is None else int(lines[pairs.rows[worst]]),
        components=pairs.sampler.components,
        magnitudes_only=not listing.has_phase,
        factor=scale,
        compared=pairs.rows.size,
        missing_lines=missing,
        unmatched=unmatched,
        cause=usual_cause(pairs, has_angles=not nominal) if differing else None,
        differing=differing,
        others_compared=rest.compared,
        others_differing=rest.differing,
        _pairs=pairs,
        _rest=rest,
    )


def _interpolated(
    new: AnyPattern | Listing, old: Listing, tolerance_db: float | None
) -> AnyPattern:
    """In those of the old directions that it covers. The others count as unmatched."""
    if isinstance(new, Listing):
        raise InputError(
            f"{option('interpolate')} needs a pattern file as the new one, not a listing"
        )
    old, between = with_directions(old, new.frequency), Interpolant(new)
    theta, phi = exact_theta(old)[~old.missing], old.phi_deg[~old.missing]
    if not (is_covered := between.covers(theta, phi)).any():
        raise InputError(
            f"the new pattern covers none of the old directions: it has {between.describe()}"
        )
    warn(*between.doubts(COARSE_DB if tolerance_db is None else min(tolerance_db, COARSE_DB)))
    return between.at(theta[is_covered], phi[is_covered])


def _compare_rest(
    old: Listing,
    new: AnyPattern | Listing,
    pairs: Pairs,
    ignore: tuple[str, ...],
    tolerance: float | None,
) -> Rest:
    was = printing_of(old).source
    now = printing_of(new).source if isinstance(new, Listing) else None
    if was is None or (now is None and was.pattern is None):
        # A file that names its own columns is judged as its pattern: two angles, and the values.
        return Rest(pairs.rows.size * 2 + pairs.old.size * (1 + old.has_phase))
    if now is None:
        return rest_alone(was, pairs.names)
    # Where a row's value is rounding noise, so are the level and the phase printed beside it.
    is_noisy = magnitude(pairs.old) < min(_FAINT * pairs.judge.floor, 0.5) * pairs.peak
    if was.pattern is None and tolerance is not None:
        # The values of a file that names its own columns are among these numbers.
        is_noisy[:] = True
    noisy = pairs.rows[is_noisy & (pairs.old != pairs.new).any(axis=0)]
    lines = old.lines if was.pattern is None else was.pattern.lines
    everywhere = range(len(was.lines) + 1 if tolerance and noisy.size else 0)
    noisy_lines = everywhere if lines is None else set(lines[noisy].tolist())
    rest = compare_rest(was, now, pairs.names, ignore, tolerance, noisy_lines)
    return rest._replace(added_rows=max(new.theta_deg.size - old.theta_deg.size, 0))


@with_shared_keywords
def assert_matches(
    old: AnyPattern | Listing | FileName,
    new: AnyPattern | Listing | FileName,
    *,
    tolerance_db: float | None = None,
    component: str | None = None,
    factor: complex | Literal["fit"] = 1,
    ignore: str | Iterable[str] = (),
    habits: str | Iterable[str] = (),
    interpolate: bool = False,
) -> None:
    """`compare` for a test.

    {comparing}

    Raises
    ------
    AssertionError
        With the report, if the patterns differ.
    """
    __tracebackhide__ = True
    comparison = compare(
        old,
        new,
        tolerance_db=tolerance_db,
        component=component,
        factor=factor,
        ignore=ignore,
        habits=habits,
        interpolate=interpolate,
    )
    if not comparison:
        raise AssertionError(f"the patterns differ\n{comparison}")


def tolerance_ratio(tolerance_db: float) -> float:
    if checks.finite("the tolerance", tolerance_db) >= 0:
        cause = f"the tolerance is in dB below the peak, such as -60, not {tolerance_db:g}"
        raise InputError(cause)
    return float(10 ** (tolerance_db / 20))


def _factor(factor: complex | Literal["fit"], pairs: Pairs) -> complex:
    if isinstance(factor, str) and factor == "fit":
        return pairs.judge.fitted_factor(pairs.new)
    if not isinstance(factor, (int, float, complex, np.number)) or not cmath.isfinite(factor):
        raise InputError(f"the factor must be a finite number or 'fit', not {factor!r}")
    return complex(factor)

"""Does a new pattern reproduce an old one?"""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import decibels
from pyjb._core.errors import InputError, advice, option
from pyjb._core.frozen import brief
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import AnyPattern, Pattern, ScalarPattern, listing_of
from pyjb._io.format import InputFile
from pyjb._io.formats import identify
from pyjb._io.listings.listing import Listing, listing_from_pattern, printing_of
from pyjb._io.listings.reading import read_listing
from pyjb._io.options import FileOptions
from pyjb._io.patterns import read_one_pattern
from pyjb._io.text import FileName, check_path
from pyjb._regression.causes import Cause, factor_text, usual_cause
from pyjb._regression.pairing import Pairs, pair_rows

_LINES_NAMED = 8


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`. It is true if the patterns match, and prints as a report.

    Attributes
    ----------
    matches : bool
    error_db, tolerance_db : float
        The worst complex difference, and what the worst row is allowed, relative to the old peak.
    worst_theta_deg, worst_phi_deg : float
        In degrees: the row that departs most from its digits, or else that which differs most.
    worst_line : int or None
        That row's line in the old file.
    components : tuple of str
    magnitudes_only : bool
    factor : complex
        By which the new pattern was multiplied first.
    compared, unmatched : int
        The old directions that the new pattern has, and those that it lacks.
    missing_lines : tuple of int
        The old rows with an overflow.
    cause : Cause or None
    differing : int
        The rows that differ by more than they are allowed.
    """

    matches: bool
    error_db: float
    tolerance_db: float
    worst_theta_deg: float
    worst_phi_deg: float
    worst_line: int | None
    components: tuple[str, ...]
    magnitudes_only: bool
    factor: complex
    compared: int
    missing_lines: tuple[int, ...]
    unmatched: int
    cause: Cause | None
    _pairs: Pairs = field(repr=False)
    differing: int = 0

    def __bool__(self) -> bool:
        return self.matches

    def __str__(self) -> str:
        what = ("magnitudes of " if self.magnitudes_only else "") + " and ".join(self.components)
        line = "" if self.worst_line is None else f" (line {self.worst_line})"
        rows = {
            "result": "match" if self.matches else "DIFFERENT",
            "error": f"{self.error_db:.1f} dB",
            "worst": f"theta {self.worst_theta_deg:g}, phi {self.worst_phi_deg:g} degrees{line}, "
            f"where {self.tolerance_db:.1f} dB is allowed",
            "compared": f"{what} in {self.compared} directions, of which {self.differing} differ",
        }
        if self.factor != 1:
            rows["scaled"] = f"NEW, by {factor_text(self.factor)}"
        if count := len(self.missing_lines):
            lines = ", ".join(map(str, self.missing_lines[:_LINES_NAMED]))
            if count > _LINES_NAMED:
                lines += ", ..."
            rows["missing"] = f"{count} of OLD's values overflowed or are not numbers: line {lines}"
        if self.unmatched:
            hint = advice(python="", command_line=" (see --like)")
            rows["absent"] = f"{self.unmatched} of OLD's directions are not in NEW{hint}"
        if self.cause is not None:
            rows["cause"] = f"{self.cause.description}; that leaves {self.cause.residual_db:.1f} dB"
        elif self.differing:
            rows["cause"] = "none of the usual ones accounts for it"
        return "\n".join(f"{label:<9}{text}" for label, text in rows.items())

    def __repr__(self) -> str:
        error = f"error {self.error_db:.1f} dB, and {self.tolerance_db:.1f} dB is allowed"
        return brief(self, "match" if self.matches else "DIFFERENT", error)


def pairs_of(comparison: Comparison) -> Pairs:
    return comparison._pairs


@with_shared_keywords
def compare(
    old: AnyPattern | Listing | FileName,
    new: AnyPattern | FileName,
    *,
    tolerance_db: float | None = None,
    component: str | None = None,
    factor: complex | Literal["fit"] = 1,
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
    pattern = as_pattern(new)
    tolerance = None if tolerance_db is None else tolerance_ratio(tolerance_db)
    pairs = pair_rows(listing, pattern, component, tolerance)
    scale = _factor(factor, pairs)
    if printing_of(listing).is_directivity and isinstance(pattern, Pattern) and factor != "fit":
        scale /= pattern.isotropic or 1
    if scale != 1:
        pairs = pairs.scaled(scale)

    judge, excess = pairs.judge, pairs.judge.excess(pairs.new)
    differing = int(np.count_nonzero(excess > judge.floor * judge.peak))
    worst = int((excess if differing else judge.differences(pairs.new)).argmax())
    lines = np.arange(1, listing.theta_deg.size + 1) if listing.lines is None else listing.lines
    missing = tuple(lines[listing.missing].tolist())
    unmatched = lines.size - len(missing) - pairs.rows.size
    return Comparison(
        matches=not differing and not missing and not unmatched,
        error_db=decibels(pairs.error(pairs.new)),
        tolerance_db=decibels(judge.allowed()[worst] / judge.peak if judge.peak else judge.floor),
        worst_theta_deg=float(pairs.theta_deg[worst]),
        worst_phi_deg=float(pairs.phi_deg[worst]),
        worst_line=None if listing.lines is None else int(lines[pairs.rows[worst]]),
        components=pairs.sampler.components,
        magnitudes_only=not listing.has_phase,
        factor=scale,
        compared=pairs.rows.size,
        missing_lines=missing,
        unmatched=unmatched,
        cause=usual_cause(pairs) if differing else None,
        differing=differing,
        _pairs=pairs,
    )


@with_shared_keywords
def assert_matches(
    old: AnyPattern | Listing | FileName,
    new: AnyPattern | FileName,
    *,
    tolerance_db: float | None = None,
    component: str | None = None,
    factor: complex | Literal["fit"] = 1,
) -> None:
    """`compare` for a test.

    {comparing}

    Raises
    ------
    AssertionError
        With the report, if the patterns differ.
    """
    __tracebackhide__ = True
    comparison = compare(old, new, tolerance_db=tolerance_db, component=component, factor=factor)
    if not comparison:
        raise AssertionError(f"the patterns differ\n{comparison}")


def tolerance_ratio(tolerance_db: float) -> float:
    if checks.finite("the tolerance", tolerance_db) >= 0:
        cause = f"the tolerance is in dB below the peak, such as -60, not {tolerance_db:g}"
        raise InputError(cause)
    return float(10 ** (tolerance_db / 20))


def _factor(factor: complex | Literal["fit"], pairs: Pairs) -> complex:
    if isinstance(factor, str) and factor == "fit":
        return complex(pairs.judge.best_factor(pairs.new))
    if not isinstance(factor, (int, float, complex, np.number)) or not cmath.isfinite(factor):
        raise InputError(f"the factor must be a finite number or 'fit', not {factor!r}")
    return complex(factor)


def as_pattern(source: AnyPattern | FileName, set: int | None = None) -> AnyPattern:
    if isinstance(source, (Pattern, ScalarPattern)):
        return source
    return read_one_pattern(InputFile(check_path(source), FileOptions(set=set)))


def as_listing(source: AnyPattern | Listing | FileName, set: int | None = None) -> Listing:
    if isinstance(source, Listing):
        return source
    if not isinstance(source, (Pattern, ScalarPattern)):
        file = InputFile(check_path(source), FileOptions(set=set))
        if (read := identify(file).read_listing) is not None:
            return read(file)
        source = read_one_pattern(file)
    return listing_of(source) or listing_from_pattern(source)


def load_listing(path: FileName, layout: Mapping[str, Any], set: int | None = None) -> Listing:
    """`layout` has the keywords of `read_listing`, or none for a file that says what it is."""
    if layout and "columns" not in layout:
        raise InputError(f"{option(min(layout))} is of use only with {option('columns')}")
    return read_listing(path, **layout) if layout else as_listing(path, set)

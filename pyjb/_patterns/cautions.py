"""Says in words what spoils a pattern."""

from collections.abc import Iterator, Sequence

import numpy as np

from pyjb._core.checks import Reals, decibels
from pyjb._core.quality import TermLevel
from pyjb._estimate.terms import TERMS
from pyjb._patterns.probes.correction import seen_polarisation, unseen_share
from pyjb._patterns.radiator import Radiator
from pyjb._patterns.reliable_region import describe_region, geometric_limit, reliable_directions
from pyjb._scans.scan import Scan, origin_of

# By choice: an error this large moves a sidelobe of -25 dB by about 3 dB.
SPOILT_DB = -35
# Four equal terms add up to this much more than one. Beyond it, the probe's removal is the cause.
_MAGNIFIED_DB = 12
# By choice: a probe that takes in -20 dB of the other polarisation is no longer taken as pure.
_CROSS_POLARISED = 0.1


def error_warnings(levels: Sequence[TermLevel], scan: Scan, total_db: float) -> Iterator[str]:
    """One for each term that is too large; or else one for the total, if that is."""
    yield from origin.warnings if (origin := origin_of(scan)) else ()
    terms = [(each.level_db, term) for each, term in zip(levels, TERMS, strict=True)]
    for level_db, term in terms:
        if level_db > SPOILT_DB and not term.has_own_warnings:
            yield f"{term.cause(scan)}, which may put errors of {level_db:z.0f} dB in the pattern"
    largest_db, largest = max(terms, key=lambda each: each[0])
    if total_db > SPOILT_DB >= largest_db:
        chief = largest.cause(scan)
        if total_db > largest_db + _MAGNIFIED_DB:
            chief = "the probe is so directive that correcting for it magnifies every error"
        yield f"the errors may add up to {total_db:z.0f} dB of the peak, chiefly because {chief}"


def region_warnings(radiator: Radiator, theta_deg: Reals, phi_deg: Reals) -> Iterator[str]:
    if geometric_limit(radiator.scan) == 0:
        yield "the antenna is wider than the scan, so no direction is reliable"
    elif count := np.count_nonzero(~reliable_directions(radiator, theta_deg, phi_deg)):
        beyond = f"{count} of its directions lie beyond that"
        yield f"the pattern is reliable only {describe_region(radiator)}, and {beyond}"


def probe_warnings(radiator: Radiator, is_blind: bool) -> Iterator[str]:
    probe, scan = radiator.probe, radiator.scan
    yield from probe.warnings
    if is_blind:
        yield "the probe is nearly blind in some directions, so the pattern is zero there"
    if scan.ex is None or scan.ey is None:
        index = int(scan.ex is None)
        seen, share = seen_polarisation(probe, index).name, unseen_share(probe, index)
        if seen not in ("x", "y") or share > _CROSS_POLARISED:
            cause = f"one channel gives only the {seen} polarisation"
            leak = f"any real one enters the result at up to {max(decibels(share), -99):.0f} dB"
            yield f"{cause}, so the cross-polar field is written as zero; {leak}"

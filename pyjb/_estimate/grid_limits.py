"""The errors from where a grid ends, and from how coarse it is."""

from functools import partial, reduce

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.directions import to_sines
from pyjb._core.range_limits import Term
from pyjb._estimate.evidence import ErrorTerm, Evidence
from pyjb._grids.geometry import geometry
from pyjb._scans.extent import edge_level_db, measured_grid
from pyjb._scans.scan import Scan, ends_within_scan, origin_of

# Tuned with tests/error_cases.py. The true field beyond the edge need not mirror that within, and
# what is aliased is also lost from its own place.
_EDGE_MARGIN, _SAMPLING_MARGIN = 1.5, 2
# In wavelengths: the widest step at which the accurate rule follows every propagating wave.
_RESOLVES_ALL = 0.43


def _has_whole_field(scan: Scan) -> bool:
    return ends_within_scan(scan) and origin_of(scan) is None


def is_counted_at_rim(scan: Scan) -> bool:
    """Rings this fine alias no wave, so their error at the rim is counted as truncation."""
    shape = geometry(scan.grid)
    is_fine = shape.limiting_steps()[0] < _RESOLVES_ALL * scan.wavelength
    return shape.wraps() and is_fine and not _has_whole_field(scan)


def _limit_errors(evidence: Evidence, limit: int) -> Reals | None:
    """From the edge (0), or from the steps along the first axis (1) or the second (2)."""
    scan, tails, region = evidence.scan, evidence.tails, evidence.spectrum.alias_free
    if limit == 0:
        at_rim = _SAMPLING_MARGIN * tails[1] if is_counted_at_rim(scan) else 0
        return None if _has_whole_field(scan) else _EDGE_MARGIN * tails[0] + at_rim
    error = None if limit == 1 and is_counted_at_rim(scan) else _SAMPLING_MARGIN * tails[limit]
    if region.is_whole:
        return error
    is_image = region.aliased(to_sines(evidence.theta_deg, evidence.phi_deg))[limit - 1]
    return np.maximum(0 if error is None else error, is_image * evidence.pattern)


def _is_measured_grid(scan: Scan) -> bool:
    """If not, its edge and its spacing belong to a step, and say nothing of the measurement."""
    origin = origin_of(scan)
    return origin is None or (origin.fit is not None and origin.grid == scan.grid)


def _of_measured_grid(limit: int, evidence: Evidence) -> Reals | None:
    return _limit_errors(evidence, limit) if _is_measured_grid(evidence.scan) else None


def _of_later_grid(evidence: Evidence) -> Reals | None:
    if _is_measured_grid(evidence.scan):
        return None
    errors = (_limit_errors(evidence, limit) for limit in range(3))
    return reduce(np.add, (each for each in errors if each is not None))


def _describe_aliasing(axis: int, scan: Scan) -> str:
    lines = list(geometry(measured_grid(scan)).spacings())[axis]
    return f"the {lines} are too far apart for this field in these directions, and alias it"


def _describe_edge(scan: Scan) -> str:
    """The level at the edge does not say whose field it is."""
    level = f"the field there is {edge_level_db(scan):z.0f} dB"
    return f"the scan is too small, or noise or a stray wave reaches its edge: {level}"


TRUNCATION = ErrorTerm(
    "truncation",
    "truncation",
    Term.TRUNCATION,
    partial(_of_measured_grid, 0),
    _describe_edge,
)
SAMPLING = tuple(
    ErrorTerm(
        name,
        "sampling",
        Term.ALIASING,
        partial(_of_measured_grid, 1 + axis),
        partial(_describe_aliasing, axis),
    )
    for axis, name in enumerate(("first axis", "second axis"))
)
LATER_STEPS = ErrorTerm(
    "steps",
    "later steps",
    Term.TRUNCATION,
    _of_later_grid,
    lambda scan: "the grid that the scan was moved onto is too small or too coarse",
)

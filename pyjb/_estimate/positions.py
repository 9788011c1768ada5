"""The error from taking displaced samples as on their nodes."""

from pyjb._core.checks import Reals
from pyjb._core.range_limits import Term
from pyjb._estimate.evidence import ErrorTerm, Evidence
from pyjb._scans.displacement import displacement_error
from pyjb._scans.scan import origin_of, recorded_displacement

# By choice, and checked by tests/fit_cases.py: the field round a node is not quite one plane wave.
_MARGIN = 1.2


def _measure(evidence: Evidence) -> Reals | None:
    scan = evidence.scan
    if origin_of(scan) is not None or recorded_displacement(scan) is None:
        return None
    return _MARGIN * evidence.effect_of(displacement_error(scan, evidence.spectrum.fields))


POSITIONS = ErrorTerm(
    "positions",
    "positions",
    Term.XY_POSITION,
    _measure,
    lambda scan: "the probe's position errors were left uncorrected",
)

"""What a remedy may have left wrong. Each measures that as it acts."""

from functools import partial

from pyjb._core.checks import Reals
from pyjb._core.range_limits import Term
from pyjb._estimate.evidence import ErrorTerm, Evidence
from pyjb._scans.scan import provenance_of


def _measure(name: str, evidence: Evidence) -> Reals | None:
    """A scan keeps the share through later steps, so it counts only in a finished pattern."""
    share = provenance_of(evidence.scan).step_errors.get(name)
    if share is None or evidence.series_error is None:
        return None
    return share * evidence.peak(evidence.pattern)


CALIBRATION = ErrorTerm(
    "calibration",
    "calibration",
    Term.XY_POSITION,
    partial(_measure, "calibration"),
    lambda scan: "the scanner's offsets are not known well enough",
)
GATE = ErrorTerm(
    "gate",
    "gate",
    Term.REFLECTIONS,
    partial(_measure, "gate"),
    lambda scan: "the gate cannot fully part the echo at this frequency, so near the band's edge",
)

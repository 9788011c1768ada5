"""The errors of how a pattern was computed: by a series, through a fit, or for a turning probe."""

from pyjb._core.checks import Reals
from pyjb._core.range_limits import Term
from pyjb._estimate.evidence import ErrorTerm, Evidence
from pyjb._scans.scan import Scan, provenance_of


def _measure_turning(evidence: Evidence) -> Reals | None:
    """The probe faces another way at each point, so a wave's error is scattered to all sides."""
    mixing_error = provenance_of(evidence.scan).mixing_error
    if evidence.series_error is None or mixing_error is None:
        return None
    share = mixing_error + (0 if evidence.probe_share is None else evidence.probe_share)
    corrected = evidence.pattern[-1]
    worst_share = float((share * corrected).max() / (corrected.max() or 1))
    return evidence.peak(evidence.pattern) * worst_share


def _describe_turning(scan: Scan) -> str:
    if provenance_of(scan).mixing_error:
        return "the probe turned with its arm, and its two channels were taken at different places"
    return "the probe turned with its arm and is not first-order, so it cannot be fully corrected"


SERIES = ErrorTerm(
    "series",
    "series",
    Term.ALIASING,
    lambda evidence: evidence.series_error,
    lambda scan: "the terms, the rule or the misprints asked for depart from the accurate answer",
)
# It is measured as the fit is made, and comes to the estimate through the scan's origin.
FIT = ErrorTerm(
    "fit",
    "fit",
    Term.RANDOM,
    lambda evidence: None,
    lambda scan: (
        "the samples are too few, too noisy or over too small an area for a good reconstruction"
    ),
)
TURNING_PROBE = ErrorTerm("probe", "probe", Term.PROBE_PATTERN, _measure_turning, _describe_turning)

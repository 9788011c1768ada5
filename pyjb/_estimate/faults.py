"""The error from spikes, dropouts, leakage and drift that were found in the samples."""

import numpy as np

from pyjb._core.checks import Reals
from pyjb._estimate.evidence import ErrorTerm, Evidence


def _measure(evidence: Evidence) -> Reals | None:
    effects = list(map(evidence.effect_of, evidence.health.errors(evidence.spectrum.fields)))
    return np.sum(effects, axis=0) if effects else None


FAULTS = ErrorTerm(
    "faults", "faulty data", _measure, lambda scan: "some samples are faulty", has_own_warnings=True
)

"""The error from spikes, dropouts, leakage and drift that were found in the samples."""

import math

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.range_limits import Term
from pyjb._estimate.evidence import ErrorTerm, Evidence
from pyjb._scans.fit.errors import NOISE_PEAK


def _measure(evidence: Evidence) -> Reals | None:
    effects = list(map(evidence.effect_of, evidence.health.errors(evidence.spectrum.fields)))
    return np.sum(effects, axis=0) if effects else None


FAULTS = ErrorTerm(
    "faults",
    "faulty data",
    Term.RANDOM,
    _measure,
    lambda scan: "some samples are faulty",
    has_own_warnings=True,
)


def _measure_jitter(evidence: Evidence) -> Reals | None:
    """The noise floor reaches the edge, so the truncation error holds it. Jitter does not."""
    if not (jitter := evidence.noise[1]):
        return None
    return np.asarray(
        NOISE_PEAK * jitter / math.sqrt(len(evidence.spectrum.fields)) * evidence.usual_gain
    )


JITTER = ErrorTerm(
    "jitter",
    "random errors",
    Term.RANDOM,
    _measure_jitter,
    lambda scan: "the amplitude or the phase changes at random from each sample to the next",
)

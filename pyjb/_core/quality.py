"""The error estimate that comes with a pattern."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyjb._core.checks import WIDEST_DB
from pyjb._core.error_map import ErrorMap, restore_map
from pyjb._core.frozen import brief


class TermLevel(NamedTuple):
    """One term of an estimate."""

    name: str
    label: str  # in a summary
    level_db: float


# The released attributes that show a term, by the term's name. A new term needs none.
_ATTRIBUTES = {
    "series": "series_error_db",
    "truncation": "edge_error_db",
    "steps": "step_error_db",
    "positions": "position_error_db",
    "fit": "fit_error_db",
    "faults": "fault_error_db",
    "probe": "probe_error_db",
}


@dataclass(frozen=True, repr=False)
class Quality:
    """A pattern's error estimate: the worst complex difference, in dB relative to its peak.

    Attributes
    ----------
    error_db : float
        The sum of all the parts, after any probe is removed. The parts are from before that.
    series_error_db : float
        From `tol`, or from the terms, the rule or the misprints that were asked for.
    edge_error_db : float
        The truncation error, from the field beyond the measured boundary.
    sampling_errors_db : (float, float)
        From aliasing: along the arcs and round the rings, or along x and y.
    edge_db : float
        The strongest sample on the measured boundary, over the strongest of all.
    valid_deg : float or None
        The widest cone about boresight that lies in the reliable region. It is None if the
        steps are fine, and the antenna's size or the distance is not known.
    warnings : tuple of str
    step_error_db : float
        From a grid that a step moved the scan onto.
    position_error_db : float
        From taking displaced samples as on their nodes.
    fit_error_db : float
        Of a reconstructed scan. It takes the place of the truncation and position errors.
    displacement : (float, float) or None
        The rms and the worst distance from a node to its sample, in metres.
    residual_db, noise_db : float or None
        Of a reconstructed scan: the rms that the fit leaves in each sample, and the noise that
        samples held out of it show, over the strongest sample.
    fault_error_db : float
        From spikes, dropouts, leakage and drift that were found in the samples.
    probe_error_db : float
        From a probe that turned with its arm: if it is not first-order, or its channels were
        taken at different places.
    region : str or None
        The reliable region, in words.
    not_assessed : tuple of str
        Those of NIST's 18 terms that the estimate leaves out.
    """

    error_db: float
    series_error_db: float
    edge_error_db: float
    sampling_errors_db: tuple[float, float]
    edge_db: float
    valid_deg: float | None
    warnings: tuple[str, ...]
    step_error_db: float = -WIDEST_DB
    position_error_db: float = -WIDEST_DB
    fit_error_db: float = -WIDEST_DB
    displacement: tuple[float, float] | None = None
    residual_db: float | None = None
    noise_db: float | None = None
    fault_error_db: float = -WIDEST_DB
    probe_error_db: float = -WIDEST_DB
    region: str | None = None
    not_assessed: tuple[str, ...] = ()
    _map: ErrorMap | None = field(default=None, compare=False)
    _terms: tuple[TermLevel, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        valid = None if self.valid_deg is None else f"valid to {self.valid_deg:.1f} degrees"
        return brief(self, headline(self), f"edge {self.edge_db:.0f} dB", valid)


def quality_from_terms(terms: Sequence[TermLevel], error_map: ErrorMap, **others: Any) -> Quality:  # noqa: ANN401
    levels = {term.name: term.level_db for term in terms}
    views: dict[str, Any] = {attribute: levels[name] for name, attribute in _ATTRIBUTES.items()}
    sampling = levels["first axis"], levels["second axis"]
    return Quality(
        **views, sampling_errors_db=sampling, _terms=tuple(terms), _map=error_map, **others
    )


def term_levels(quality: Quality) -> tuple[TermLevel, ...]:
    return quality._terms


def error_map_of(quality: Quality | None) -> ErrorMap | None:
    return quality._map if quality else None


def headline(quality: Quality | None) -> str | None:
    if quality is None:
        return None
    text = f"error about {quality.error_db:.0f} dB"
    return f"{text}, warnings: {len(quality.warnings)}" if quality.warnings else text


def quality_from(plain: Mapping[str, Any]) -> Quality:
    """From what JSON made of one."""
    first, second = map(float, plain["sampling_errors_db"])
    rms, worst = map(float, plain.get("displacement") or (0, 0))
    # Files of the first release lack some of the levels.
    levels = (*_ATTRIBUTES.values(), "error_db", "edge_db", "valid_deg", "residual_db", "noise_db")
    known: dict[str, Any] = {n: float(plain[n]) for n in levels if plain.get(n) is not None}
    known.setdefault("valid_deg", None)
    return Quality(
        **known,
        sampling_errors_db=(first, second),
        warnings=tuple(map(str, plain["warnings"])),
        displacement=(rms, worst) if worst else None,
        region=plain.get("region") and str(plain["region"]),
        not_assessed=tuple(map(str, plain.get("not_assessed", ()))),
        _map=restore_map(plain["_map"]) if plain.get("_map") else None,
        _terms=tuple(TermLevel(*each) for each in plain.get("_terms", ())),
    )


# It is None only when no estimate was asked for, or the field is zero. With Any in place of None,
# a type checker knows its attributes, and does not make every caller test for it first.
UsualQuality = Quality | Any

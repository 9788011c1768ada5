"""The error estimate that comes with a pattern."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pyjb._core.checks import WIDEST_DB
from pyjb._core.frozen import brief

# Files of the first release lack these.
_ADDED_LEVELS: tuple[str, ...] = (
    "step_error_db",
    "position_error_db",
    "fit_error_db",
    "residual_db",
    "noise_db",
)
_ADDED_LEVELS += ("fault_error_db", "probe_error_db")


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
        From a probe that turned with its arm, and is not first-order.
    region : str or None
        The reliable region, in words.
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

    def __repr__(self) -> str:
        valid = None if self.valid_deg is None else f"valid to {self.valid_deg:.1f} degrees"
        return brief(self, headline(self), f"edge {self.edge_db:.0f} dB", valid)


def headline(quality: Quality | None) -> str | None:
    if quality is None:
        return None
    text = f"error about {quality.error_db:.0f} dB"
    return f"{text}, warnings: {len(quality.warnings)}" if quality.warnings else text


def quality_from(plain: Mapping[str, Any]) -> Quality:
    """From what JSON made of one."""
    first, second = map(float, plain["sampling_errors_db"])
    rms, worst = map(float, plain.get("displacement") or (0, 0))
    later = {name: float(plain[name]) for name in _ADDED_LEVELS if plain.get(name) is not None}
    return Quality(
        error_db=float(plain["error_db"]),
        series_error_db=float(plain["series_error_db"]),
        edge_error_db=float(plain["edge_error_db"]),
        sampling_errors_db=(first, second),
        edge_db=float(plain["edge_db"]),
        valid_deg=None if plain["valid_deg"] is None else float(plain["valid_deg"]),
        warnings=tuple(map(str, plain["warnings"])),
        displacement=(rms, worst) if worst else None,
        region=plain.get("region") and str(plain["region"]),
        **later,
    )


# It is None only when no estimate was asked for, or the field is zero. With Any in place of None,
# a type checker knows its attributes, and does not make every caller test for it first.
UsualQuality = Quality | Any

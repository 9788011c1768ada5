"""Whether an antenna meets its limits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from pyjb._analysis.beam import EFFICIENCY_FIGURES
from pyjb._analysis.beam_cuts import BeamCut
from pyjb._analysis.figure_changes import PHASE_CENTRE, Key
from pyjb._analysis.metrics import Metrics, effects_of
from pyjb._analysis.subjects import Subject, beam_cuts, cut_sizes, peak_dbi
from pyjb._analysis.uncertainty import Effect
from pyjb._core.checks import Reals, decibels
from pyjb._core.directions import frame_about, from_vectors
from pyjb._core.errors import InputError, option
from pyjb._core.settings import Settings

Verdict = Literal["met", "within the uncertainty", "not met"]
VERDICTS: tuple[Verdict, ...] = ("met", "within the uncertainty", "not met")
OF_A_CUT = tuple(
    each.name
    for each in fields(BeamCut)
    if each.name.endswith(("_deg", "_db")) and each.name != "plane_deg"
)
_OF_A_NULL = ("null_depth_db", "null_balance_db", "null_slope_per_deg")
IN_WORDS = {"sense": ("right", "left", "linear"), "co_polar": ("x", "y", "rhc", "lhc")}
_ENDINGS = ("_deg", "_db", "_dbi", "_volts", "_efficiency")
FIGURE_NAMES = (
    *(each.name for each in fields(Metrics) if each.name.endswith(_ENDINGS)),
    *(*OF_A_CUT, *_OF_A_NULL, *PHASE_CENTRE, *IN_WORDS),
)
_MASK_PLANES_DEG = tuple(range(0, 180, 5))  # By choice.
_NO_SPREAD = "no ± is known"


class Frequencies(NamedTuple):
    """The frequencies at which a limit applies."""

    lowest: float = 0.0
    highest: float = math.inf

    def holds(self, frequency: float | None) -> bool:
        if frequency is None and self != Frequencies():
            raise InputError(f"a limit goes by frequency, so give {option('frequency')}")
        return frequency is None or self.lowest * (1 - 1e-6) <= frequency <= self.highest * (
            1 + 1e-6
        )


class Bound(NamedTuple):
    name: str
    band: Frequencies
    least: float = -math.inf
    most: float = math.inf
    equals: str | None = None
    plane_deg: float | None = None  # None for every cut

    def __str__(self) -> str:
        if self.equals is not None:
            return self.equals
        if math.isinf(self.least) or math.isinf(self.most):
            return (
                f"at most {self.most:g}" if math.isinf(self.least) else f"at least {self.least:g}"
            )
        return f"from {self.least:g} to {self.most:g}"


class LevelMask(NamedTuple):
    """The highest level allowed by the angle from the peak, straight between its points."""

    name: str
    band: Frequencies
    angles_deg: tuple[float, ...]
    levels: tuple[float, ...]
    unit: str = "dB"
    component: str = "total"
    planes_deg: tuple[float, ...] | None = None

    def in_db(self, found: Metrics) -> Reals | None:
        """Its levels, from the peak."""
        offset = 0 if self.unit == "dB" else peak_dbi(found)
        return None if offset is None else np.array(self.levels) - offset


Specification = tuple[Bound | LevelMask, ...]


@dataclass(frozen=True)
class Finding:
    name: str
    frequency: float | None
    limit: str
    value: str
    verdict: Verdict
    remark: str = ""


def worst_verdict(findings: Sequence[Finding]) -> Verdict | None:
    return max((each.verdict for each in findings), key=VERDICTS.index, default=None)


def planes_named(limits: Specification) -> list[float]:
    return [
        each.plane_deg for each in limits if isinstance(each, Bound) and each.plane_deg is not None
    ]


def judge_limits(
    limits: Specification, subject: Subject, settings: Settings, found: Metrics
) -> list[Finding]:
    """One that cannot be judged is not met."""
    findings: list[Finding] = []
    for limit in (each for each in limits if each.band.holds(found.frequency)):
        if isinstance(limit, Bound):
            findings += (_judge_figure(limit, found, each) for each in _figures(limit, found))
        else:
            findings.append(_judge_mask(limit, subject, settings, found))
    return findings


class _Figure(NamedTuple):
    name: str
    value: float | str | None
    spread: float | None = math.nan  # NaN if none is known, and None if the error hides the figure
    key: Key = ""
    why_missing: str = ""


def _figures(bound: Bound, found: Metrics) -> Iterator[_Figure]:
    name, spreads = bound.name, found.uncertainty
    if name in OF_A_CUT:
        yield from _figures_of_cuts(bound, found)
    elif name in _OF_A_NULL:
        value = getattr(found.null, name.removeprefix("null_"), None)
        yield _Figure(name, value, spreads.get(name, math.nan), name, "the beam has no null")
    elif name in PHASE_CENTRE:
        value = found.phase_centre and found.phase_centre[PHASE_CENTRE.index(name)]
        yield _Figure(
            name, value, spreads.get(name, math.nan), name, found.missing.get("phase_centre", "")
        )
    else:
        spread = spreads.get(name, math.nan)
        if name in ("peak_theta_deg", "peak_az_deg", "peak_el_deg", "peak_phi_deg"):
            spread = spreads.get("peak_direction_deg") or math.nan
            spread /= (
                max(math.sin(math.radians(found.peak_theta_deg)), 1e-9) if "phi" in name else 1
            )
        needs = {
            "gain_dbi": option("standard"),
            **dict.fromkeys(EFFICIENCY_FIGURES, option("cone_deg")),
        }
        why = found.missing.get(name) or (
            f"it needs {needs[name]}" if name in needs else "none was found"
        )
        yield _Figure(name, getattr(found, name), spread, name, why)


def _figures_of_cuts(bound: Bound, found: Metrics) -> Iterator[_Figure]:
    wanted = bound.plane_deg
    cuts = [
        (i, cut)
        for i, cut in enumerate(found.cuts)
        if wanted is None or (cut.plane_deg - wanted) % 180 == 0
    ]
    if not cuts:
        yield _Figure(
            f"{bound.name}, φ = {wanted:g}° cut", None, why_missing="the pattern has no such cut"
        )
    for index, cut in cuts:
        name, values = f"{bound.name}, φ = {cut.plane_deg:g}° cut", getattr(cut, bound.name)
        if not isinstance(values, tuple):
            yield _Figure(
                name,
                values,
                cut.uncertainty.get(bound.name, math.nan),
                (index, bound.name),
                "the cut ends before it",
            )
            continue
        for side, (value, spread) in enumerate(
            zip(values, cut.uncertainty.get(bound.name, [math.nan] * 2), strict=True)
        ):
            size = abs(value) if value and bound.name.endswith("_deg") else value
            yield _Figure(
                f"{name}, {'-+'[side]} side",
                size,
                spread,
                (index, bound.name, side),
                "the cut ends before it",
            )


def _judge_figure(bound: Bound, found: Metrics, figure: _Figure) -> Finding:
    name, value, spread, key, why = figure
    finding = partial(Finding, name, found.frequency, str(bound))
    if value is None:
        if why == "none was found" and "sidelobe" in name and math.isinf(bound.least):
            return finding("none", "met", "there is no sidelobe in the reliable region")
        return finding("none", "not met", f"it cannot be judged: {why}")
    if isinstance(value, str):
        return finding(value, "met" if value == bound.equals else "not met")
    remark = ""
    if spread is None:
        low, high, text = _when_hidden(name, value, effects_of(found).get(key))
    elif math.isnan(spread):
        low, high, text, remark = value, value, f"{value:z.5g}", _NO_SPREAD
    else:
        digits = int(np.clip(1 - math.floor(math.log10(spread or 1e-9)), 0, 5))
        low, high, text = (
            value - spread,
            value + spread,
            f"{value:z.{digits}f} ± {spread:.{digits}f}",
        )
    if bound.least <= low and high <= bound.most:
        return finding(text, "met", remark)
    is_outside = high < bound.least or low > bound.most
    return finding(text, "not met" if is_outside else "within the uncertainty", remark)


def _when_hidden(name: str, value: float, effect: Effect | None) -> tuple[float, float, str]:
    """The least and the most that it can be, and that in words."""
    if effect is None or "_db" not in name:
        return -math.inf, math.inf, f"{value:z.4g}, lost in the error"
    sign = -1 if name == "axial_ratio_db" else 1
    weakest = 10 ** (sign * value / 20) - effect.total
    ends = (
        sign * (decibels(weakest) if weakest > 0 else -math.inf),
        sign * effect.ceiling_db(sign * value),
    )
    return min(ends), max(ends), f"{'below' if sign > 0 else 'above'} {ends[1]:.1f}"


def _judge_mask(mask: LevelMask, subject: Subject, settings: Settings, found: Metrics) -> Finding:
    first, last = mask.angles_deg[0], mask.angles_deg[-1]
    finding = partial(
        Finding, mask.name, found.frequency, f"a mask from {first:g} to {last:g} degrees"
    )
    if (levels := mask.in_db(found)) is None:
        return finding("none", "not met", "it cannot be judged: the level in dBi is not known")
    cuts = beam_cuts(subject, settings, found, mask.planes_deg or _mask_planes(found), last)
    if mask.planes_deg is not None:
        cuts = [
            cut for cut in cuts if cut.label in [f"φ = {plane:g}°" for plane in mask.planes_deg]
        ]
    margins, reach = list[Any](), math.inf
    for cut in cuts:
        angles, pattern = np.abs(cut.angles_deg), cut.pattern
        if (sizes := cut_sizes(cut, found).get(mask.component)) is None:
            return finding("none", "not met", f"it cannot be judged: {found.missing['co_polar']}")
        # A file's half cut is all that it has of that plane.
        reach = min(reach, angles[[0, -1]].min() or angles.max())
        error = 0 if pattern.error is None else pattern.error / found.peak_volts
        unknown = np.where(True if pattern.valid is None else pattern.valid, 0, np.inf)
        allowed = np.where(
            (first <= angles) & (angles <= last),
            10 ** (np.interp(angles, mask.angles_deg, levels) / 20),
            np.nan,
        )
        if not np.isnan(allowed).all():
            ratios = np.array([sizes, sizes + error + unknown, sizes - error - unknown]) / allowed
            margins.append(
                (*np.nanmax(ratios, axis=1), cut.angles_deg[np.nanargmax(ratios[0])], cut.label)
            )
    if not margins or len(cuts) < len(mask.planes_deg or ()):
        return finding("none", "not met", "it cannot be judged: the pattern lacks those directions")
    (usual, _, _, angle, label), (_, highest, lowest) = (
        max(margins),
        np.max([each[:3] for each in margins], axis=0),
    )
    margin = f"{abs(decibels(usual)):.1f} dB {'over' if usual > 1 else 'under'} it"
    value = f"{margin}, at {angle:.1f} degrees in the {label} cut"
    if lowest > 1:
        return finding(value, "not met")
    if reach < last - 1e-3 * last:
        return finding(
            value, "not met", f"it cannot be judged beyond {reach:.1f} degrees from the peak"
        )
    remark = "it passes the reliable region" if math.isinf(highest) else f"on {len(cuts)} cuts"
    return finding(value, "met" if highest <= 1 else "within the uncertainty", remark)


def _mask_planes(found: Metrics) -> list[float]:
    """The highest sidelobe may lie between the usual ones."""
    if found.peak_sidelobe_theta_deg is None or found.peak_sidelobe_phi_deg is None:
        return [*_MASK_PLANES_DEG]
    lobe = frame_about(found.peak_sidelobe_theta_deg, found.peak_sidelobe_phi_deg)[2]
    heading = from_vectors(frame_about(found.peak_theta_deg, found.peak_phi_deg) @ lobe)[1]
    return [*_MASK_PLANES_DEG, round(float(heading), 2) % 180]

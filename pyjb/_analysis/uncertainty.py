"""The ± of each figure of merit: every term's effect on it, at 95 %, as a root sum of squares."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pyjb._analysis.beam_cuts import BeamCut
from pyjb._analysis.figure_changes import POINTING_PLANES, Key, Landmarks, figure_changes
from pyjb._analysis.nulls import BeamNull
from pyjb._analysis.sensitivity import build_gauge
from pyjb._analysis.survey import Survey
from pyjb._core.checks import Reals, decibels
from pyjb._core.quality import Quality, term_levels
from pyjb._core.range_limits import Term
from pyjb._estimate.evidence import Evidence
from pyjb._estimate.measured import measured_errors
from pyjb._estimate.stated import OF_GAIN_ALONE, stated_errors
from pyjb._patterns.radiator import Radiator

# An error of this share of a level could well be all of it: the highest of many peaks of noise is
# about twice the noise's own 95 %.
_HIDES = 0.4
_MAY_BE_A_GHOST = 0.5  # By choice: the share of a lobe that the stated faults could make.


class Effect(NamedTuple):
    """On one figure, for each of NIST's terms."""

    measured: Reals
    stated: Reals

    @property
    def by_term(self) -> Reals:
        return np.asarray(np.hypot(self.measured, self.stated))

    @property
    def total(self) -> float:
        return float(np.hypot.reduce(self.by_term))

    def joined(self, other: "Effect") -> "Effect":
        return Effect(np.hypot(self.measured, other.measured), np.hypot(self.stated, other.stated))

    def on_level(self, level_db: float) -> float | None:
        """In dB, downwards, which is the farther. None where the error may hide the level."""
        share = self.total / 10 ** (level_db / 20)
        return -20 * math.log10(1 - share) if share < _HIDES else None

    def ceiling_db(self, level_db: float) -> float:
        return decibels(10 ** (level_db / 20) + self.total)

    def ghost_of(self, level_db: float) -> str | None:
        """The chief stated fault, if they could make a lobe of this level."""
        if np.hypot.reduce(self.stated) < _MAY_BE_A_GHOST * 10 ** (level_db / 20):
            return None
        return list(Term)[int(self.stated.argmax())].value


Effects = Mapping[Key, Effect]


def find_effects(
    radiator: Radiator, survey: Survey, marks: Landmarks, evidence: Evidence, quality: Quality
) -> dict[Key, Effect]:
    changes = figure_changes(survey, marks)
    gauge = build_gauge(radiator, survey, list(changes.values()), marks.beamwidth)
    squares = np.zeros((2, len(Term), len(changes)))
    sources = measured_errors(evidence, gauge, term_levels(quality)), stated_errors(evidence)
    for sums, errors in zip(squares, sources, strict=True):
        for term, error in errors:
            sums[list(Term).index(term)] += error.effects(gauge) ** 2
    effects = {key: Effect(*np.sqrt(squares[..., index])) for index, key in enumerate(changes)}
    # What was measured moves the beam along both axes at once. A limit holds for the worst heading.
    measured, stated = np.stack([effects[plane, "pointing"] for plane in POINTING_PLANES], axis=1)
    effects["pointing"] = Effect(np.hypot(measured[0], measured[1]), stated.max(axis=0))
    return effects


def effect_on_gain(own: Effect, of_standard: Effect) -> Effect:
    """The standard's scan has errors of its own, but the terms of the comparison count once."""
    is_its_own = np.array([term not in OF_GAIN_ALONE for term in Term])
    return own.joined(of_standard._replace(stated=of_standard.stated * is_its_own))


def whole_level_db(effect: Effect) -> float:
    """The ± of a figure that no error can hide, from its relative change."""
    return 20 * math.log10(1 + effect.total)


def cut_with_uncertainty(cut: BeamCut, index: int, effects: Effects) -> BeamCut:
    def angle(key: Key, is_seen: bool = True) -> float | None:
        return math.degrees(effects[key].total) if key in effects and is_seen else None

    def lobe(key: Key, level_db: float | None) -> tuple[float | None, str | None]:
        if level_db is None:
            return None, None
        return effects[key].on_level(level_db), effects[key].ghost_of(level_db)

    sides = enumerate(cut.first_sidelobes_db)
    levels, ghosts = zip(
        *(lobe((index, "first_sidelobes_db", s), level) for s, level in sides), strict=True
    )
    highest, ghost = lobe((index, "highest_sidelobe_db"), cut.highest_sidelobe_db)
    uncertainty: dict[str, Any] = {"half_power_width_deg": angle((index, "half_power_width_deg"))}
    # A null and a lobe's place mean nothing, if the lobe is lost in the error.
    for name in ("first_nulls_deg", "first_sidelobes_deg"):
        uncertainty[name] = tuple(angle((index, name, s), levels[s] is not None) for s in (0, 1))
    uncertainty |= {"first_sidelobes_db": levels, "highest_sidelobe_db": highest}
    doubtful: dict[str, Any] = {"first_sidelobes_db": ghosts} if any(ghosts) else {}
    doubtful |= {"highest_sidelobe_db": ghost} if ghost else {}
    return replace(cut, uncertainty=uncertainty, doubtful=doubtful)


def null_uncertainty(null: BeamNull, effects: Effects) -> dict[str, float | None]:
    moves = (effects[key].total for key in ("null along", "null across") if key in effects)
    return {
        "null_depth_db": effects["null_depth_db"].on_level(null.depth_db),
        "null_balance_db": effects["null_balance_db"].on_level(null.balance_db),
        "null_direction_deg": math.degrees(math.hypot(*moves)),
        "null_slope_per_deg": math.radians(effects["null slope"].total),
    }

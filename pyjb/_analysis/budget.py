"""A measurement's uncertainty, term by term."""

import math
from dataclasses import dataclass

import numpy as np

from pyjb._analysis.metrics import Metrics, coverage_of, effects_of
from pyjb._core.checks import WIDEST_DB, Reals
from pyjb._core.frozen import brief
from pyjb._core.quality import term_levels
from pyjb._core.range_limits import Term
from pyjb._estimate.echoes import REFLECTIONS, ROOM

BUDGET_FIGURES = ("gain_db", "pointing_deg", "sidelobe_db", "cross_polar_db")


@dataclass(frozen=True, repr=False)
class BudgetTerm:
    """One of NIST's 18 terms, and its effect on each figure, at 95 %.

    Attributes
    ----------
    number : int
    name : str
    assessed : bool
    source : {"measured", "stated", "not assessed"}
    gain_db, pointing_deg, sidelobe_db, cross_polar_db : float or None
        None if the term was not assessed, or the antenna has no such figure.
    remark : str
    """

    number: int
    name: str
    assessed: bool
    source: str
    gain_db: float | None
    pointing_deg: float | None
    sidelobe_db: float | None
    cross_polar_db: float | None
    remark: str

    def __repr__(self) -> str:
        return brief(self, f"{self.number} {self.name}", self.source)


@dataclass(frozen=True, repr=False)
class Budget:
    """A measurement's uncertainty, in NIST's 18 terms.

    Attributes
    ----------
    terms : tuple of BudgetTerm
    total : dict
        For "gain_db", "pointing_deg", "sidelobe_db" and "cross_polar_db", the root sum of squares
        of the terms that were assessed.
    largest : dict
        For each of those, the name of the largest term.
    attack_first : str
        The term with the largest share of those four totals.
    metrics : Metrics
        The sidelobe is its `peak_sidelobe_db`, and the cross-polar level its `cross_polar_db`.
    """

    terms: tuple[BudgetTerm, ...]
    total: dict[str, float | None]
    largest: dict[str, str | None]
    attack_first: str
    metrics: Metrics

    def __repr__(self) -> str:
        count = f"{sum(each.assessed for each in self.terms)} of {len(self.terms)} terms assessed"
        return brief(
            self,
            count,
            f"gain ±{self.total['gain_db']:.2f} dB",
            f"attack {self.attack_first} first",
        )


def draw_up_budget(found: Metrics) -> Budget:
    effects, coverage = effects_of(found), coverage_of(found)

    def on_level(key: str, level_db: float | None) -> Reals | None:
        """Upwards, as ranges report it, so that it is finite even where it hides the level."""
        return (
            None
            if level_db is None
            else 20 * np.log10(1 + effects[key].by_term / 10 ** (level_db / 20))
        )

    is_assessed = np.array([coverage[term].source != "not assessed" for term in Term])
    sizes = (
        on_level("peak" if found.gain_dbi is None else "gain_dbi", 0),
        np.degrees(effects["pointing"].by_term),
        on_level("peak_sidelobe_db", found.peak_sidelobe_db),
        on_level("cross_polar_db", found.cross_polar_db),
    )
    columns = {
        n: s * is_assessed for n, s in zip(BUDGET_FIGURES, sizes, strict=True) if s is not None
    }
    stray_db = {
        each.label: each.level_db
        for each in term_levels(found.quality)
        if each.name in (REFLECTIONS.name, ROOM.name)
    }
    terms = []
    for index, term in enumerate(Term):
        shown = {name: float(each[index]) for name, each in columns.items() if is_assessed[index]}
        source, remark, _ = coverage[term]
        if (level_db := stray_db.get(term.value, -WIDEST_DB)) > -WIDEST_DB:
            remark += f": {-level_db:.0f} dB down"
        figures = {name: shown.get(name) for name in BUDGET_FIGURES}
        terms.append(
            BudgetTerm(
                index + 1, term.value, bool(is_assessed[index]), source, **figures, remark=remark
            )
        )
    total = {name: math.hypot(*each) for name, each in columns.items()}
    shares = np.sum([(each / (total[name] or 1)) ** 2 for name, each in columns.items()], axis=0)
    largest = {name: terms[each.argmax()].name for name, each in columns.items()}
    return Budget(
        tuple(terms),
        {name: total.get(name) for name in BUDGET_FIGURES},
        {name: largest.get(name) for name in BUDGET_FIGURES},
        terms[shares.argmax()].name,
        found,
    )

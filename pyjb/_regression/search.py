"""The search behind `explain`: the large effects first, the small ones on the best, then habits."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from pyjb._core.directions import from_sines, to_sines
from pyjb._core.settings import Settings
from pyjb._grids.spectrum import build_spectrum
from pyjb._regression.hypotheses import (
    Direction,
    Hypothesis,
    Trial,
    of_kind,
    round_directions,
    varied,
)
from pyjb._regression.screen import HOPEFUL, Outcome, Screen, Screened

# By choice, limits that keep a search to seconds.
_REFINED, _REFINED_WITH_A_HABIT, _STEERINGS_IN_FULL = 5, 2, 3
_MOST_STEERINGS, _MOST_RECTANGLES, _MOST_VERIFIED = 30, 12, 40
# A habit's best value is sought to these parts of its grid's step: to rank trials, and to fit.
_ROUGHLY, _FINELY = 0.03, 1e-7


class Findings(NamedTuple):
    outcomes: list[Outcome]
    screened: list[Screened]

    @property
    def fits(self) -> bool:
        return any(each.fits for each in self.outcomes)

    def joined(self, other: "Findings") -> "Findings":
        return Findings(self.outcomes + other.outcomes, self.screened + other.screened)


class Search:
    def __init__(self, screen: Screen) -> None:
        self.screen, self._problem = screen, screen.problem
        self._screened = cache(screen.with_a_factor)

    def with_no_habit(self, steer_deg: Direction | None) -> Findings:
        """With no steering given, round directions near the beam are tried if none fits without."""
        found = self._explore(self._starts([steer_deg or (0.0, 0.0)]))
        if steer_deg is not None or found.fits or self._problem.rings is None:
            return found
        starts = self._starts(self._likely_steerings())
        # A misprint in the steering hides its direction, so the likeliest are kept as well.
        kept = self._best(starts, _STEERINGS_IN_FULL) + starts[: 2 * _STEERINGS_IN_FULL]
        return found.joined(self._explore(kept))

    def with_habits(self, steer_deg: Direction | None, plain: Findings) -> Findings:
        """One habit, or else a second with the one that came nearest. It stops at the first fit."""
        starts = self._starts([steer_deg or (0.0, 0.0)])
        nearest = min(plain.screened, key=lambda each: each.best).trial
        found = self._with_one_more_habit(starts)
        if not found.fits and nearest.steer_deg != starts[0].steer_deg:
            found = found.joined(
                self._with_one_more_habit([Trial(nearest.component, nearest.steer_deg)])
            )
        if found.fits:
            return found
        first = min(found.screened, key=lambda each: each.best).trial
        return self._with_one_more_habit([first._replace(is_scaled=False)], seeks_values=False)

    def _starts(self, steerings: list[Direction]) -> list[Trial]:
        rule = "paper" if self._problem.rings else "accurate"
        return [Trial(name, each, rule=rule) for each in steerings for name in self.screen.fields]

    def _likely_steerings(self) -> list[Direction]:
        """The scan's own beam, the listing's peak, and the middle of its cut."""
        screen = self.screen
        stack, scan = np.stack([*screen.fields.values()]), screen.scan
        settings = Settings(steer_deg="auto", backend=screen.backend)
        beam = build_spectrum(scan.grid, stack, scan.wavelength, settings).settings.steering
        sines = to_sines(screen.theta, screen.phi)
        peak, middle = sines[np.abs(screen.judge.old[0]).argmax()], (sines[0] + sines[-1]) / 2
        others = from_sines(np.array([peak, middle]))
        planes = list(dict.fromkeys(screen.phi.tolist()))
        beams = beam, *np.transpose(others).tolist()
        lists = [round_directions([each], planes) for each in beams]
        share = _MOST_STEERINGS // 5
        return list(dict.fromkeys([*lists[0][: 3 * share], *lists[1][:share], *lists[2][:share]]))

    def _best(self, trials: Iterable[Trial], count: int) -> list[Trial]:
        ranks = {trial: (self._screened(trial).best, trial.complexity) for trial in trials}
        return sorted(ranks, key=ranks.__getitem__)[:count]

    def _varied(self, trials: Iterable[Trial], kind: str) -> list[Trial]:
        return varied(trials, of_kind(kind), self._problem)

    def _explore(self, starts: list[Trial]) -> Findings:
        large = self._varied(starts, "large")
        return self._verify(large + self._varied(self._best(large, _REFINED), "small"))

    def _with_one_more_habit(self, starts: list[Trial], seeks_values: bool = True) -> Findings:
        habits = [each for each in of_kind("habit") if each.name not in starts[0].habit_names]
        trials: list[Trial] = []
        for habit in (each for each in habits if each.rounded is None):
            large = self._varied(varied(starts, [habit], self._problem), "large")
            trials += self._with_every_rule(self._best(large, _REFINED_WITH_A_HABIT))
        found = self._verify(
            trials + self._varied(self._best(trials, _REFINED_WITH_A_HABIT), "small")
        )
        component = self._best(trials, 1)[0].component
        start = next(each for each in starts if each.component == component)
        for habit in (each for each in habits if each.rounded and seeks_values):
            if not found.fits:
                found = found.joined(self._verify(self._with_best_values(start, habit)))
        return found

    def _with_every_rule(self, trials: list[Trial]) -> list[Trial]:
        return varied(trials, of_kind("small")[:1], self._problem)

    def _with_best_values(self, start: Trial, habit: Hypothesis) -> list[Trial]:
        """The grid's best points, each moved to where it fits best with each rule, and rounded."""
        assert habit.rounded is not None
        grid = list(habit.values(start, self._problem))
        coarse = self._varied(varied([start], [habit], self._problem), "large")
        step, seeds = grid[1] - grid[0], list[tuple[Trial, float]]()
        for trial in self._best(coarse, len(coarse)):
            bare, value = start._replace(misprints=trial.misprints), trial.named[-1][1]
            if not any(bare == other and abs(value - near) < 1.5 * step for other, near in seeds):
                seeds.append((bare, value))

        def at(bare: Trial, value: float) -> Trial:
            return habit.applied(bare, float(value), self._problem)

        def sought(
            bare: Trial, near: float, reach: float, part: float
        ) -> tuple[float, Trial, float]:
            from scipy.optimize import minimize_scalar

            found = minimize_scalar(
                lambda offset: self.screen.with_a_factor(at(bare, near + step * offset)).best,
                bounds=(-reach, reach),
                options={"xatol": part},
            )
            return found.fun, bare, near + step * found.x

        rough = [
            sought(each, value, 1.5, _ROUGHLY)
            for bare, value in seeds[:_REFINED_WITH_A_HABIT]
            for each in self._with_every_rule([bare])
        ]
        rough.sort(key=lambda each: each[0])
        fine = [
            sought(b, value, 3 * _ROUGHLY, _FINELY) for _, b, value in rough[:_REFINED_WITH_A_HABIT]
        ]
        rounded = [
            at(bare, each) for _, bare, value in fine for each in habit.rounded(float(value))
        ]
        return rounded + self._varied(self._best(rounded, 1), "small")

    def _verify(self, trials: list[Trial]) -> Findings:
        """In full, those that may fit, simplest first; and the nearest, in case none does."""
        screened = [self._screened(trial) for trial in dict.fromkeys(trials)]
        # What fits with no factor fits nearly as well with the best one.
        bound = max(2 * HOPEFUL, 1.1 * min(each.best for each in screened))
        likely = [each.trial for each in screened if each.best <= bound]
        screened += map(self.screen.with_no_factor, likely)
        hopeful = [each for each in screened if each.best <= HOPEFUL]
        hopeful.sort(key=lambda each: (each.trial.complexity, each.best))
        nearest = sorted(screened, key=lambda each: each.best)[:4]
        chosen = (t for each in hopeful[:_MOST_VERIFIED] + nearest for t in self._shortlist(each))
        return Findings(list(map(self.screen.in_full, dict.fromkeys(chosen))), screened)

    def _shortlist(self, screened: Screened) -> list[Trial]:
        """Converged; the best rectangles; and the smallest that may fit."""
        trial, misfits = screened
        if self._problem.rings is None:
            return [trial]
        good = np.argwhere(misfits <= max(HOPEFUL, 1.02 * screened.best))
        smallest = good[np.argsort(good.sum(axis=1), kind="stable")[:_MOST_RECTANGLES]]
        best = np.transpose(np.unravel_index(np.argsort(misfits, axis=None)[:3], misfits.shape))
        rectangles = [*smallest.tolist(), *best.tolist()]
        return [trial, *(trial._replace(terms=(n, m)) for n, m in rectangles)]

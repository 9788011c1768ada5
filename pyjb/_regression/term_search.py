"""How well the series fits some rows, for every rectangle of terms at once."""

import numpy as np

from pyjb._core.checks import Indices, Mask, Reals
from pyjb._core.directions import Directions, beam_offsets
from pyjb._core.series import Coefficients
from pyjb._core.setup import Setup
from pyjb._core.terms import Terms
from pyjb._regression.judge import Judge

MOST_SEARCHED = 100  # N and M, by choice: well above the paper's.
HOPEFUL = 1.3  # By choice: a row that differs by more than this times its allowance cannot match.


def misfit(ratios: Reals) -> Reals:
    """The worst, if all may match. If not, a mean that a few overwritten rows do not sway."""
    worst = ratios.max(axis=-1)
    return np.asarray(np.where(worst <= HOPEFUL, worst, HOPEFUL + np.log1p(ratios).mean(axis=-1)))


class RectangleSums:
    """Keeps each term's factor in each direction, as [n, m, direction]."""

    def __init__(self, setup: Setup, terms: Terms, theta: Reals, phi: Reals) -> None:
        from pyjb._port.recurrences import bessel_over_x

        offset, heading = beam_offsets(Directions(theta, phi, False, theta.shape), setup)
        n = np.arange(terms.n_max + 1)[:, None]
        order = n + 2 * np.arange(terms.m_max + 1) + 1
        bessel = bessel_over_x(setup.ka * offset, order.max())[order - 1]
        radial, turn = 2 * np.pi * np.sqrt(2 * order)[..., None] * bessel, (heading**n)[:, None]
        self._of_c, self._of_d = radial * turn.real, radial * turn.imag
        self._i_to_the_n, self._sign = np.array([1, 1j, -1, -1j])[n % 4], (-1.0) ** n
        self.terms = terms

    def misfits(
        self, series: Coefficients, is_reversed: Mask, judge: Judge, rows: Indices, has_phase: bool
    ) -> tuple[Reals, Reals]:
        """As [N, M]: plain, and with the best factor."""
        c, d = ((self._i_to_the_n * each)[..., None] for each in (series.c, series.d))
        f = (c * self._of_c + d * self._of_d).cumsum(axis=1)
        f = (f * np.where(is_reversed, self._sign, 1)[:, None]).cumsum(axis=0)
        new, allowed = (f if has_phase else np.abs(f))[None], judge.allowed()[rows]
        scaled = judge.best_factor(new, rows)[..., None] * new
        plain, best = (misfit(judge.differences(each, rows) / allowed) for each in (new, scaled))
        return plain, best

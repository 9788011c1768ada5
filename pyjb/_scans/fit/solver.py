"""Least squares by conjugate gradients. Stopping early is the regularisation."""

import math
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.progress import Tick
from pyjb._scans.fit.cloud import Cloud

# By choice, a trial ends at this misfit, or when this many steps have not gained 1 %.
_EXACT = 1e-6
_GAIN_THAT_COUNTS = 0.99
_LEAST_PATIENCE = 12


class Model(Protocol):
    """A linear model of the field. tests/test_models.py holds each to the dot test."""

    def forward(self, strengths: Complexes) -> Complexes:
        """From its unknowns to the values at the samples, as [component, sample]."""

    def adjoint(self, fields: Complexes) -> Complexes: ...


_Model = TypeVar("_Model", bound=Model)


class Descent(Generic[_Model]):
    """It starts from no sources, so each step gives the weakest that fit so well."""

    def __init__(self, model: _Model, values: Complexes, weights: Reals, tick: Tick) -> None:
        self.model, self._weights, self._tick = model, weights, tick
        self.residual, self.count = values.copy(), 0
        self._direction = self._gradient()
        self._slope = self._first_slope = weighted_power(self._direction)
        self.strengths = np.zeros_like(self._direction)

    @property
    def has_converged(self) -> bool:
        return self._slope <= 1e-22 * self._first_slope

    def step(self) -> None:
        change = self.model.forward(self._direction)
        length = self._slope / weighted_power(change, self._weights)
        self.strengths += length * self._direction
        self.residual -= length * change
        gradient = self._gradient()
        slope = weighted_power(gradient)
        self._direction = gradient + slope / self._slope * self._direction
        self._slope, self.count = slope, self.count + 1
        self._tick()

    def run(self, steps: int) -> Self:
        while self.count < steps and not self.has_converged:
            self.step()
        return self

    def reweigh(self, weights: Reals) -> Self:
        """It goes on from the strengths that it has."""
        self._weights = weights
        self._direction = self._gradient()
        self._slope = weighted_power(self._direction)
        return self

    def _gradient(self) -> Complexes:
        return self.model.adjoint(self._weights * self.residual)


class Trial(Generic[_Model]):
    """A fit that is judged by the samples which it was not given."""

    def __init__(self, model: _Model, cloud: Cloud, tick: Tick) -> None:
        self.model, self._cloud = model, cloud
        self.descent = Descent(model, cloud.values, cloud.areas * ~cloud.held_out, tick)
        self._areas = cloud.areas[:, cloud.held_out]
        mean_power = weighted_power(cloud.values, cloud.areas) / cloud.areas.sum()
        self._expected = mean_power * self._areas.sum()
        # Of the best step so far: the rms error over the rms field, and each error.
        self.misfit, self.best_count = math.inf, 1
        self.errors = cloud.values[:, cloud.held_out]
        self._last_gain = (math.inf, 0)

    @property
    def has_settled(self) -> bool:
        since = self._last_gain[1]
        is_stale = self.descent.count - since > max(_LEAST_PATIENCE, since // 2)
        return is_stale or self.misfit < _EXACT or self.descent.has_converged

    def run(self, steps: int) -> Self:
        while self.descent.count < steps and not self.has_settled:
            self.descent.step()
            errors = self.descent.residual[:, self._cloud.held_out]
            misfit = math.sqrt(weighted_power(errors, self._areas) / self._expected)
            if misfit < self.misfit:
                self.misfit, self.best_count, self.errors = misfit, self.descent.count, errors
            if misfit < _GAIN_THAT_COUNTS * self._last_gain[0]:
                self._last_gain = misfit, self.descent.count
        return self

    @property
    def noise(self) -> float:
        """The rms of Gaussian noise with the same median. Errors in the beam hardly move it."""
        return float(np.median(np.abs(self.errors[self._areas > 0]))) / math.sqrt(math.log(2))


def weighted_power(values: Complexes, weights: Reals | float = 1.0) -> float:
    """Not by BLAS, whose sums depend on the number of threads."""
    return float(np.sum(weights * (values.real**2 + values.imag**2)))

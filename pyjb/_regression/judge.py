"""The one test of whether new values reproduce a listing: each row, to its own printed digits."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyjb._core.checks import Complexes, Indices, Mask, Reals
from pyjb._core.components import magnitude
from pyjb._core.directions import unit_vectors
from pyjb._io.listings.digits import Digits
from pyjb._io.listings.listing import Listing, exact_theta, printing_of

# By choice: a listing with this many digits or fewer may be from single precision. Then what
# arithmetic may add to its rounding, relative to its peak: in single, and in double.
_SINGLE_DIGITS, _SINGLE_NOISE, _DOUBLE_NOISE = 9, 5e-6, 1e-10
_SINGLE_ANGLE = 3e-7  # The relative error of kaT in single precision: a few roundings of 6e-8.
_REWEIGHINGS = 6  # By choice: one wrong row has lost its pull by then.
_ALL = slice(None)


def arithmetic_floor(digits: int) -> float:
    return _SINGLE_NOISE if digits <= _SINGLE_DIGITS else _DOUBLE_NOISE


@dataclass(frozen=True)
class Judge:
    """Values are [component, ..., row]."""

    old: Complexes
    peak: float
    bounds: list[Digits] | None  # None where a tolerance was given, or no digits are known
    is_floored: Mask
    slack: Reals  # beyond the bounds, for each row
    floor: float  # the excess that is allowed, relative to the peak

    def among(self, rows: Indices) -> "Judge":
        bounds = self.bounds and [each.among(rows) for each in self.bounds]
        old, is_floored = self.old[:, rows], self.is_floored[:, rows]
        return Judge(old, self.peak, bounds, is_floored, self.slack[rows], self.floor)

    def differences(self, new: Complexes, among: Mask | Indices | slice = _ALL) -> Reals:
        old = self._spread(self.old[:, among], new)
        if not self.is_floored.any():
            return magnitude(new - old)
        is_floored = self._spread(self.is_floored[:, among], new)
        above_floor = np.maximum(np.abs(new) - np.abs(old), 0)
        return magnitude(np.where(is_floored, above_floor, np.abs(new - old)))

    def excess(self, new: Complexes, among: Mask | Indices | slice = _ALL) -> Reals:
        if self.bounds is None:
            beyond = self.differences(new, among)
        else:
            parts = zip(self.bounds, self.old[:, among], new, strict=True)
            excesses = [bounds.among(among).excess(old, ours) for bounds, old, ours in parts]
            beyond = magnitude(excesses)
        return np.asarray(np.maximum(beyond - self.slack[among], 0))

    def relative(self, sizes: Reals) -> float:
        worst = float(sizes.max())
        return worst / self.peak if self.peak > 0 else math.inf if worst > 0 else 0.0

    @cached_property
    def allowed(self) -> Reals:
        """About how far each row may differ."""
        pairs = zip(self.bounds or [], self.old, strict=False)
        radii = np.array([0 * self.slack, *(bounds.radius(old) for bounds, old in pairs)])
        return np.asarray(magnitude(radii) + self.slack + self.floor * self.peak + 1e-300)

    def best_factor(self, new: Complexes, among: Mask | Indices | slice = _ALL) -> Complexes:
        """By least squares, with each row weighed by its digits. It keeps any axes in between."""
        allowed = self.allowed[among]
        weights = (allowed.min() / allowed) ** 2 * ~self.is_floored[:, among]
        size = np.abs(new)
        scale = size.max() or 1
        power = np.einsum("c...r,cr->...", (size / scale) ** 2, weights)
        product = np.einsum(
            "c...r,cr->...", new, weights * self.old[:, among].conj() / scale
        ).conj()
        product = product / scale
        return np.asarray(np.where(power > 0, product / np.where(power > 0, power, 1), 1))

    def count_differing(self, new: Complexes) -> int:
        return int(np.count_nonzero(self.excess(new) > self.floor * self.peak))

    def fitted_factor(self, new: Complexes) -> complex:
        """The best factor, moved if that brings all or most rows within their digits.

        A row's two parts may be printed to very different places, and a wrong row pulls at the fit.
        """
        first = factor = complex(self.best_factor(new))
        differing = self.count_differing(first * new)
        if not differing or self.bounds is None or not self.peak:
            return first
        boxes = [bounds.box(old) for bounds, old in zip(self.bounds, self.old, strict=True)]
        heading, *sides = map(np.array, zip(*boxes, strict=True))
        allowed = np.array(sides) + self.slack + self.floor * self.peak
        for _ in range(_REWEIGHINGS):
            ours, theirs = factor * new / heading, self.old / heading
            errors = np.array([(theirs - ours).real, (theirs - ours).imag]) / allowed
            slopes = np.array([[ours.real, ours.imag], [-ours.imag, ours.real]]) / allowed
            weights = ~self.is_floored / np.hypot(1, errors)
            step = np.linalg.lstsq((weights * slopes).reshape(2, -1).T, (weights * errors).ravel())[
                0
            ]
            factor *= 1 + complex(*step)
        is_better = self.count_differing(factor * new) < min(differing, self.slack.size / 4)
        return factor if is_better else first

    @staticmethod
    def _spread(values: np.ndarray, like: Complexes) -> np.ndarray:
        return values.reshape(len(values), *[1] * (like.ndim - 2), -1)


def build_judge(
    old: Listing,
    names: list[str],
    rows: Indices,
    tolerance: float | None,
    apart_deg: Reals | float = 0.0,
    is_reprinted: bool = False,
) -> Judge:
    """`apart_deg` is how far the new directions lie from the listing's own.

    If the new values are reprinted by the same program, they share its floor and its true angles.
    """
    values, printing = np.stack([old.components[name] for name in names]), printing_of(old)
    peak, values = float(magnitude(values[:, ~old.missing]).max()), values[:, rows]
    bounds = [printing.bounds[name].among(rows) for name in names] if printing.bounds else None
    none = np.zeros(values.shape, bool)
    is_floored = np.array([each.is_floored for each in bounds]) if bounds else none
    if tolerance is not None:
        return Judge(values, peak, None, is_floored, np.zeros(rows.size), tolerance)

    floor, theta, doubt = arithmetic_floor(printing.digits), exact_theta(old)[rows], apart_deg
    if is_reprinted:
        is_floored = none
    else:
        bounds = bounds and [each.of_true_values() for each in bounds]
        doubt = doubt + (0 if printing.theta_doubt is None else printing.theta_doubt[rows])
    if floor == _SINGLE_NOISE:
        doubt = doubt + _SINGLE_ANGLE * np.abs(theta)
    rounding = np.broadcast_to(printing.rounding, old.theta_deg.shape)[rows]
    slopes = _slopes_all_round if printing.is_scattered else _slopes
    slack = 2 * rounding + doubt * slopes(values, theta, old.phi_deg[rows])
    return Judge(values, peak, bounds, is_floored, np.asarray(slack), floor)


def _slopes(values: Complexes, theta_deg: Reals, phi_deg: Reals) -> Reals:
    """In a degree, at most: the steepest of the steps beside each row, with a margin."""
    steps = np.hypot(np.diff(theta_deg), np.diff(phi_deg) * np.sin(np.radians(theta_deg[1:])))
    slopes = np.pad(magnitude(np.diff(values)) / np.where(steps > 1e-9, steps, np.inf), 2)
    return np.asarray(1.5 * np.lib.stride_tricks.sliding_window_view(slopes, 4).max(axis=1))


def _slopes_all_round(values: Complexes, theta_deg: Reals, phi_deg: Reals) -> Reals:
    """The same, towards the eight nearest rows, wherever in the listing they stand."""
    from scipy.spatial import KDTree

    places = unit_vectors(theta_deg, phi_deg)
    apart, near = KDTree(places).query(places, np.arange(min(9, len(places))) + 1)
    steps = np.where(apart > 1e-9, np.degrees(apart), np.inf)
    return np.asarray(1.5 * (magnitude(values[:, near] - values[..., None]) / steps).max(axis=1))

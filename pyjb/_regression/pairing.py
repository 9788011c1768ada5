"""Lays a new pattern over an old one, direction by direction."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude, on_turned_axes
from pyjb._core.directions import unit_circle, unit_vectors
from pyjb._core.errors import InputError, advice, option
from pyjb._core.pattern import (
    AnyPattern,
    Pattern,
    ScalarPattern,
    offered_components,
    stored_components,
)
from pyjb._io.listings.angles import COARSEST_DEG, DRIFT_DEG
from pyjb._io.listings.listing import Listing, exact_theta, printing_of
from pyjb._io.tables.headings import UNNAMED
from pyjb._regression.habits import Habits
from pyjb._regression.judge import Judge, build_judge

_WEIGHT_OF_PHI = 1e-7  # Far less than any reach, so that it only breaks ties.


def best_factor(old: Complexes, new: Complexes) -> complex:
    """By least squares."""
    scale = np.abs(new).max()
    return complex(np.vdot(new / scale, old) / np.vdot(new / scale, new)) if scale > 0 else 1


def _search_keys(theta_deg: Reals, phi_deg: Reals) -> Reals:
    """Of rows in one direction, that of the same φ is nearest: at a pole, a field turns with φ."""
    heading = _WEIGHT_OF_PHI * unit_circle(phi_deg)
    return np.asarray(np.c_[unit_vectors(theta_deg, phi_deg), heading.real, heading.imag])


@dataclass(frozen=True)
class Sampler:
    """The new pattern, as the components that the old one has."""

    pattern: AnyPattern
    components: tuple[str, ...]
    has_phase: bool
    reach: float  # how far apart two directions may be and still be one, in radians
    factor: complex = 1
    # A listing's own components, which need no conversion. `pattern` then gives only directions.
    listed: Complexes | None = None
    habits: Habits = field(default_factory=Habits)

    @cached_property
    def basis(self) -> Complexes:
        """Two components that are the same at (-θ, φ) and (θ, φ + 180°), and at every φ on axis."""
        if self.listed is not None:
            return self.listed
        if isinstance(self.pattern, Pattern):
            return np.stack([self.pattern.co.ravel(), self.pattern.cross.ravel()])
        held, zero = stored_components(self.pattern), np.zeros(self.pattern.theta_deg.size, complex)
        return np.stack([held.get(name, zero).ravel() for name in ("fx", "fy")])

    @cached_property
    def directions(self) -> Reals:
        return unit_vectors(self.pattern.theta_deg.ravel(), self.pattern.phi_deg.ravel())

    @cached_property
    def _tree(self) -> Any:  # noqa: ANN401
        from scipy.spatial import KDTree

        keys = _search_keys(self.pattern.theta_deg.ravel(), self.pattern.phi_deg.ravel())
        return KDTree(keys, balanced_tree=False)

    def find(self, theta_deg: Reals, phi_deg: Reals) -> NDArray[np.intp]:
        """The index of each direction, or -1. Rows that repeat a direction keep their order."""
        own = self.pattern.theta_deg.ravel(), self.pattern.phi_deg.ravel()
        if np.array_equal(own, (theta_deg, phi_deg)):
            return np.arange(theta_deg.size)
        keys = _search_keys(theta_deg, phi_deg)
        distance, index = self._tree.query(keys, distance_upper_bound=self.reach)
        return np.where(np.isfinite(distance), index, -1)

    def express(self, basis: Complexes, theta_deg: Reals, phi_deg: Reals) -> Complexes:
        """From the basis to the old pattern's components, on its own cuts."""
        values = self._view(basis, theta_deg, phi_deg) if self.listed is None else basis
        values = self.factor * self.habits.apply(values, theta_deg)
        return np.asarray(values if self.has_phase else np.abs(values), complex)

    def _view(self, basis: Complexes, theta_deg: Reals, phi_deg: Reals) -> Complexes:
        x, y = basis
        views = {"fx": x, "fy": y, "co": x, "cross": y, "total": magnitude(basis)}
        views |= {"rhc": (x + 1j * y) / math.sqrt(2), "lhc": (x - 1j * y) / math.sqrt(2)}
        views["e_theta"], views["e_phi"] = on_turned_axes(x, y, phi_deg)
        along_rho = views["e_theta"] * unit_circle(theta_deg).real
        views["x"], views["y"] = on_turned_axes(along_rho, views["e_phi"], -phi_deg)
        return np.array([views[name] for name in self.components], complex)


@dataclass(frozen=True)
class Pairs:
    """The old rows that are whole and that the new pattern has. Values are [component, row]."""

    rows: NDArray[np.intp]
    theta_deg: Reals
    phi_deg: Reals
    old: Complexes
    new: Complexes
    peak: float
    sampler: Sampler
    judge: Judge
    names: tuple[str, ...]  # the old pattern's, for its components

    def scaled(self, factor: complex) -> "Pairs":
        """With the new pattern multiplied."""
        sampler = replace(self.sampler, factor=factor)
        new = self.new * (factor if sampler.has_phase else abs(factor))
        return replace(self, new=new, sampler=sampler)

    def error(self, new: Complexes, among: NDArray[np.bool_] | slice = slice(None)) -> float:
        """The worst difference over the peak. A floored level counts if it is passed."""
        return self.judge.relative(self.judge.differences(new, among))

    def excess(self, new: Complexes, among: NDArray[np.bool_] | slice = slice(None)) -> float:
        """The same, of what the digits do not account for."""
        return self.judge.relative(self.judge.excess(new, among))


def pair_rows(
    old: Listing,
    new: AnyPattern | Listing,
    component: str | None,
    tolerance: float | None,
    habits: Habits,
) -> Pairs:
    if new.theta_deg.size == 0:
        raise InputError("the new pattern has no directions")
    names = _components(old, new, component)
    reach = math.radians(min(printing_of(old).angle_rounding, COARSEST_DEG) + DRIFT_DEG)
    sampler = _build_sampler(new, tuple(names.values()), old.has_phase, reach)
    sampler, old = (
        replace(sampler, habits=habits),
        replace(old, phi_deg=old.phi_deg + habits.rotation_deg),
    )
    whole = np.flatnonzero(~old.missing)
    if whole.size == 0:
        raise InputError("every value of the old pattern is missing")
    exact = unit_vectors(exact_theta(old)[whole], old.phi_deg[whole])
    index = sampler.find(exact_theta(old)[whole], old.phi_deg[whole])
    lost = whole[index < 0]
    index[index < 0] = sampler.find(old.theta_deg[lost], old.phi_deg[lost])
    rows = whole[index >= 0]
    if rows.size == 0:
        start = f"theta {old.theta_deg[whole[0]]:g}, phi {old.phi_deg[whole[0]]:g} degrees"
        cause = f"the two patterns have no direction in common; the old one starts at {start}"
        remedy = advice(
            python="compute the new one at its theta_deg and phi_deg",
            command_line="pyjb transform --like OLD computes a pattern in its directions, and "
            f"{option('interpolate')} moves this one there",
        )
        raise InputError(f"{cause}; {remedy}")
    theta, phi = old.theta_deg[rows], old.phi_deg[rows]
    ours = sampler.express(sampler.basis[:, index[index >= 0]], theta, phi)
    apart = np.hypot.reduce(sampler.directions[index[index >= 0]] - exact[index >= 0], axis=1)
    judge = build_judge(
        old, list(names), rows, tolerance, np.degrees(apart), isinstance(new, Listing)
    )
    return Pairs(rows, theta, phi, judge.old, ours, judge.peak, sampler, judge, tuple(names))


def _build_sampler(
    new: AnyPattern | Listing, components: tuple[str, ...], has_phase: bool, reach: float
) -> Sampler:
    if not isinstance(new, Listing):
        return Sampler(new, components, has_phase, reach)
    if has_phase and not new.has_phase:
        raise InputError("the old pattern has a phase, and the new one has none")
    if not (whole := ~new.missing).any():
        raise InputError("every value of the new pattern is missing")
    listed = np.stack([new.components[name][whole] for name in components])
    places = ScalarPattern(exact_theta(new)[whole], new.phi_deg[whole], listed[0])
    return Sampler(places, components, has_phase, reach, listed=listed)


def _components(old: Listing, new: AnyPattern | Listing, component: str | None) -> dict[str, str]:
    """The new pattern's name for each of the old one's components that is compared."""
    if isinstance(new, Listing):
        offered = [*new.components]
    else:
        offered = [*offered_components(new), *([] if old.has_phase else ["total"])]
    if isinstance(new, Pattern):
        offered += ["x", "y"]
    component = {"etheta": "e_theta", "ephi": "e_phi"}.get(component or "", component)
    if UNNAMED in old.components:
        if component is None and isinstance(new, Pattern):
            ask = f"say with {option('component')} which one the old pattern holds"
            scalar = advice(python="scalar_pattern", command_line="--scalar")
            otherwise = f"if it is the scalar transform f, compute the new one with {scalar}"
            raise InputError(f"{ask}: {', '.join(offered)}; {otherwise}")
        names = {UNNAMED: component or offered[0]}
    elif component is None or component in old.components:
        names = {name: name for name in old.components if component in (None, name)}
    else:
        raise InputError(f"the old pattern holds {', '.join(old.components)}, not {component!r}")
    if offered == [UNNAMED] and len(names) == 1:
        return dict.fromkeys(names, UNNAMED)
    if lacking := [name for name in names.values() if name not in offered]:
        raise InputError(f"the new pattern has {', '.join(offered)}, but no {lacking[0]!r}")
    return names

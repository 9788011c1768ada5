"""A pattern between its own directions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core.checks import Complexes, Indices, Mask, Reals, decibels
from pyjb._core.directions import (
    broadcast_angles,
    from_vectors,
    tangents,
    unit_circle,
    unit_vectors,
)
from pyjb._core.errors import InputError, warn
from pyjb._core.pattern import (
    Pattern,
    PowerPattern,
    SampledPattern,
    pattern_like,
    require_pattern,
    stored_components,
    with_error,
)
from pyjb._patterns.layouts import SAME_DEG, System, find_curves, find_mesh

_Any = TypeVar("_Any", bound=SampledPattern)
_DEGREE = 5
_NEIGHBOURS, _MOST_LINES = 40, 300  # For scattered directions: limits on the work, by choice.
_MOST_TRIED = 20_000  # Places at which the error is estimated, a limit on the work.
# By choice: an error that spoils a sidelobe; the level below which that of a power is not judged;
# and how many times longer than the usual a triangle's side, or a step, may be.
COARSE_DB, _JUDGED_ABOVE, _LONGEST = -35, 0.03, 6


class _OnAxes:
    """A spline through a grid of one or two axes. `rows` are the values' rows at its nodes."""

    def __init__(self, axes: Sequence[Reals], rows: Indices, values: Complexes) -> None:
        from scipy.ndimage import distance_transform_edt

        self._axes, self._is_held = axes, rows >= 0
        if not self._is_held.all():
            rows = rows[
                tuple(distance_transform_edt(rows < 0, return_distances=False, return_indices=True))
            ]
        self._values = np.ascontiguousarray(values[rows]).view(float)
        self._spline = self._build(0)

    def _build(self, lower_by: int) -> Any:  # noqa: ANN401
        from scipy.interpolate import NdBSpline, make_interp_spline

        weights, knots, degrees = self._values, [], []
        for index, axis in enumerate(self._axes):
            degrees.append(max(min(_DEGREE, axis.size - 1) - lower_by, 1))
            along = make_interp_spline(axis, weights, degrees[-1], axis=index)
            weights = np.moveaxis(along.c, 0, index)
            knots.append(along.t)
        return NdBSpline(tuple(knots), weights, tuple(degrees))

    def covers(self, places: Sequence[Reals]) -> Mask:
        inside, corners = np.ones(places[0].shape, bool), []
        for axis, at in zip(self._axes, places, strict=True):
            inside &= (axis[0] - SAME_DEG <= at) & (at <= axis[-1] + SAME_DEG)
            low = np.maximum(np.searchsorted(axis, at + SAME_DEG) - 1, 0)
            corners.append((low, np.minimum(np.searchsorted(axis, at - SAME_DEG), axis.size - 1)))
            # A stretch that was not measured is not bridged. Steps may widen away from a beam.
            steps = np.pad(np.diff(axis), 1)
            is_gap = steps[1:-1] > _LONGEST * np.maximum(steps[:-2], steps[2:])
            inside &= (low == corners[-1][1]) | ~is_gap[np.minimum(low, axis.size - 2)]
        for corner in product(*corners):
            inside &= self._is_held[corner]
        return inside

    def at(self, places: Sequence[Reals]) -> Complexes:
        within = [
            np.clip(np.nan_to_num(at), *axis[[0, -1]])
            for axis, at in zip(self._axes, places, strict=True)
        ]
        return np.asarray(self._spline(np.stack(within, axis=-1))).view(complex)

    def two_guesses(self) -> tuple[Complexes, Complexes]:
        """In the middles of cells, by this spline and by one of lower degree."""
        middles = np.meshgrid(*((axis[1:] + axis[:-1]) / 2 for axis in self._axes), indexing="ij")
        places = np.stack(middles, axis=-1)[self.covers(middles)]
        places = np.random.default_rng(0).permutation(places)[:_MOST_TRIED]
        return self._spline(places).view(complex), self._build(2)(places).view(complex)


class _Scattered:
    """A spline through a grid that is filled from the nearest directions, by radial functions."""

    def __init__(self, places: Sequence[Reals], values: Complexes) -> None:
        from scipy.spatial import Delaunay, QhullError

        points, rows = np.unique(np.stack(places, axis=-1).round(9), axis=0, return_index=True)
        self._points, self._values = points, values[rows]
        try:
            self._triangles = Delaunay(points)
            corners = points[self._triangles.simplices]
            longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
            counts = np.clip(1.5 * np.ptp(points, axis=0) / np.median(longest), 4, _MOST_LINES)
            axes = [*map(np.linspace, points.min(axis=0), points.max(axis=0), counts.astype(int))]
            nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
            filled = self._fill(nodes.reshape(-1, 2), "quintic", 4 if len(rows) > 30 else 2)
        except (QhullError, ValueError):
            raise InputError("the pattern has too few directions to be interpolated") from None
        self._grid = _OnAxes(axes, np.arange(len(filled)).reshape(nodes.shape[:2]), filled)
        self._is_small = np.append(longest <= _LONGEST * np.median(longest), False)

    def _fill(self, places: Reals, kernel: str, degree: int) -> Complexes:
        from scipy.interpolate import RBFInterpolator

        fit = RBFInterpolator(self._points, self._values, _NEIGHBOURS, kernel=kernel, degree=degree)
        return np.asarray(fit(places))

    def covers(self, places: Sequence[Reals]) -> Mask:
        within = self._triangles.find_simplex(np.stack(places, axis=-1), tol=1e-9)
        return np.asarray(self._is_small[within])

    def at(self, places: Sequence[Reals]) -> Complexes:
        return self._grid.at(places)

    def two_guesses(self) -> tuple[Complexes, Complexes]:
        middles = self._points[self._triangles.simplices[self._is_small[:-1]]].mean(axis=1)
        middles = np.random.default_rng(0).permutation(middles)[: _MOST_TRIED // 10]
        return self.at([*middles.T]), self._fill(middles, "cubic", 2)


def _flattened(theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals]:
    places = theta_deg * unit_circle(phi_deg)
    return places.real, places.imag


class Interpolant(Generic[_Any]):
    """A field is interpolated by its x, y and z, which are smooth at the poles; a level, by its
    square.
    """

    def __init__(self, pattern: _Any) -> None:
        require_pattern(pattern)
        self.pattern, self.mesh = pattern, find_mesh(pattern)
        self.curves = [] if self.mesh else find_curves(pattern)
        self._theta, self._phi = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
        self.vectors = unit_vectors(self._theta, self._phi)
        self.peak_size = float(pattern.magnitude.max()) or 1.0
        values = np.stack([*stored_components(pattern).values()], axis=-1).reshape(
            self._theta.size, -1
        )
        if isinstance(pattern, Pattern):
            values = np.einsum("nc,cna->na", values, tangents(self._theta, self._phi))
        self._has_phase = not isinstance(pattern, PowerPattern)
        values = values if self._has_phase else np.abs(values) ** 2 + 0j
        # A source far from the origin turns the phase quickly, so that turning may be taken out.
        trials = [np.zeros(3), self._find_turning(values)] if self._has_phase else [np.zeros(3)]
        fits = [self._fit(values * np.exp(-1j * self.vectors @ each)[:, None]) for each in trials]
        errors = list(map(self._error_of, fits))
        best = int(np.argmin(errors))
        self._turning, self._parts, self.error_db = trials[best], fits[best], decibels(errors[best])

    @cached_property
    def _tree(self) -> Any:  # noqa: ANN401
        from scipy.spatial import KDTree

        return KDTree(self.vectors, balanced_tree=False)

    @cached_property
    def step(self) -> float:
        """The finest, in radians."""
        axes = self.mesh.axes[:1] if self.mesh else [each.angles_deg for each in self.curves]
        if axes:
            return float(np.radians(min(np.quantile(np.diff(axis), 0.1) for axis in axes)))
        apart = self._tree.query(self.vectors[:_MOST_TRIED], 4)[0]
        return float(np.median(apart[apart > 1e-9]))

    def _find_turning(self, values: Complexes) -> Reals:
        """k times the place of the source, from the change of phase between neighbours."""
        if self.mesh is not None:
            lines = [self.mesh.rows, self.mesh.rows.T]
        else:
            lines = [each.rows for each in self.curves] or [
                self._tree.query(self.vectors, 2)[1].T % len(values)
            ]
        here, there = (
            np.concatenate([each[part].ravel() for each in lines])
            for part in (np.s_[:-1], np.s_[1:])
        )
        turns = np.sum(values[there] * values[here].conj(), axis=1) * (np.minimum(here, there) >= 0)
        weights = np.abs(turns) / self.peak_size**2
        moves = (self.vectors[there] - self.vectors[here]) * weights[:, None]
        return np.asarray(np.linalg.lstsq(moves, np.angle(turns) * weights, rcond=1e-6)[0])

    def _fit(self, values: Complexes) -> list[tuple[System, _OnAxes | _Scattered]]:
        if self.mesh is not None:
            return [(self.mesh.system, _OnAxes(self.mesh.axes, self.mesh.rows, values))]
        if self.curves:
            return [
                (each.system, _OnAxes([each.angles_deg], each.rows, values)) for each in self.curves
            ]
        return [(_flattened, _Scattered(_flattened(self._theta, self._phi), values))]

    def _error_of(self, parts: list[tuple[System, _OnAxes | _Scattered]]) -> float:
        better, worse = (
            np.concatenate(each)
            for each in zip(*(part.two_guesses() for _, part in parts), strict=True)
        )
        if not self._has_phase:
            floor = (_JUDGED_ABOVE * self.peak_size) ** 2
            better, worse = (np.sqrt(np.maximum(each.real, floor)) for each in (better, worse))
        return float(np.linalg.norm(better - worse, axis=-1).max(initial=0)) / self.peak_size

    def _places(
        self, system: System, part: _OnAxes | _Scattered, theta: Reals, phi: Reals
    ) -> tuple[Sequence[Reals], Mask]:
        places = system(theta, phi)
        if not self.curves:
            return places, part.covers(places)
        # A cut from 0 to 360 degrees holds the negative angles too.
        along = np.where(part.covers(places[:1]), places[0], places[0] + 360)
        return [along], part.covers([along]) & (np.abs(places[1]) < SAME_DEG)

    def covers(self, theta_deg: Reals, phi_deg: Reals) -> Mask:
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        return np.asarray(
            np.any([self._places(*each, theta, phi)[1] for each in self._parts], axis=0)
        )

    def values(self, theta_deg: Reals, phi_deg: Reals) -> Complexes:
        """Of x, y and z, or of the stored components, along the last axis.

        Past its edge they are the edge's.
        """
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        system, part = self._parts[0]
        found = part.at(
            self._places(system, part, theta, phi)[0] if self.curves else system(theta, phi)
        )
        for system, part in self._parts[1:]:
            places, is_on = self._places(system, part, theta, phi)
            found[is_on] = part.at(places)[is_on]
        if not self._has_phase:
            return np.sqrt(np.maximum(found.real, 0)) + 0j
        return np.asarray(found * np.exp(1j * unit_vectors(theta, phi) @ self._turning)[..., None])

    def nearest(self, theta_deg: Reals, phi_deg: Reals) -> Indices:
        return np.asarray(
            self._tree.query(unit_vectors(*np.broadcast_arrays(theta_deg, phi_deg)))[1]
        )

    def at(self, theta_deg: Reals, phi_deg: Reals) -> _Any:
        """For directions that it covers."""
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        pattern, values = self.pattern, self.values(theta, phi)
        parts = (
            np.sum(values * tangents(theta, phi), axis=-1)
            if isinstance(pattern, Pattern)
            else np.moveaxis(values, -1, 0)
        )
        is_marked = pattern.valid is not None or pattern.error is not None
        rows = self.nearest(theta, phi) if is_marked else np.zeros(theta.shape, np.intp)
        found = pattern_like(
            pattern, theta, phi, dict(zip(stored_components(pattern), parts, strict=True)), rows
        )
        error = (
            None
            if found.error is None
            else found.error + self.peak_size * 10 ** (self.error_db / 20)
        )
        settings = {**found.settings, "interpolation error": f"{self.error_db:.0f} dB"}
        return with_error(replace(found, settings=settings), error)

    def describe(self) -> str:
        if self.curves:
            return "cuts at " + ", ".join(each.label for each in self.curves)
        layout = f"a grid in {self.mesh.name}" if self.mesh else "scattered directions"
        return f"{layout}, to {from_vectors(self.vectors)[0].max():.4g} degrees from boresight"

    def doubts(self, allowed_db: float = COARSE_DB) -> list[str]:
        errors = f"interpolation may put errors of {self.error_db:z.0f} dB in it"
        return [f"the pattern's directions are so far apart that {errors}"] * (
            self.error_db > allowed_db
        )


def interpolate(pattern: _Any, theta_deg: ArrayLike, phi_deg: ArrayLike) -> _Any:
    theta, phi = broadcast_angles({"theta_deg": theta_deg, "phi_deg": phi_deg})
    between = Interpolant(pattern)
    if not (is_covered := between.covers(theta, phi)).all():
        lacking = f"theta {theta[~is_covered][0]:g}, phi {phi[~is_covered][0]:g} degrees"
        raise InputError(f"the pattern does not cover {lacking}: it has {between.describe()}")
    warn(*between.doubts())
    return between.at(theta, phi)

"""Fits of a shifted phase origin, and of a pointing offset."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.directions import unit_circle, unit_vectors
from pyjb._patterns.slices import MOST_CUTS_SHOWN, cut_planes, cut_through, polar_table
from pyjb._regression.pairing import Pairs, best_factor

# By choice, limits on the work.
_ROWS_FITTED = 3000
_MOST_TRIANGULATED = 300_000
# From an offset in degrees and some rows, to the basis there; NaN beyond the pattern's edge.
_Shifter = Callable[[Reals, NDArray[np.intp]], Complexes]


def origin_shift(directions: Reals, old: Complexes, new: Complexes) -> Reals:
    """The shortest d, in wavelengths, for which old is nearest to a multiple of new exp(ik r·d)."""
    from scipy.spatial import KDTree

    product = np.sum(old * new.conj(), axis=0)
    product /= np.abs(product).max() or 1
    strong = np.argsort(-np.abs(product))[:_ROWS_FITTED]
    directions, product = directions[strong], product[strong]

    def slope(steps: Reals, turns: Complexes) -> Reals:
        weight = np.sqrt(np.abs(turns))
        found = np.linalg.lstsq(weight[:, None] * steps, weight * np.angle(turns), rcond=1e-7)[0]
        return np.asarray(found / (2 * np.pi), np.float64)

    # Phase differences between neighbours do not wrap, so they give the first estimate.
    near = KDTree(directions).query(directions, min(3, len(directions)))[1][:, 1:]
    steps = (directions[near] - directions[:, None]).reshape(-1, 3)
    shift = slope(steps, (product[near] * product[:, None].conj()).ravel())
    centred = directions - np.average(directions, 0, np.abs(product) + 1e-300)
    for _ in range(3):
        rest = product * np.exp(-2j * np.pi * directions @ shift)
        shift += slope(centred, rest * rest.sum().conj())
    return shift


def pointing_offsets(pairs: Pairs) -> Iterator[tuple[str, Complexes, NDArray[np.bool_]]]:
    """In words; the new pattern so moved; and the rows at which it can still be interpolated."""
    from scipy.optimize import least_squares

    sampler, everywhere = pairs.sampler, np.arange(pairs.rows.size)
    plane = unit_vectors(pairs.theta_deg, pairs.phi_deg)[:, :2]
    weights = ((magnitude(v) / magnitude(v).max()) ** 4 for v in (pairs.old, pairs.new))
    old_centre, new_centre = (np.average(plane, 0, each) for each in weights)
    rows = np.argsort(-magnitude(pairs.old))[:_ROWS_FITTED]
    for shifter in _shifters(pairs):

        def misfit(offset: Reals, shifter: _Shifter = shifter) -> Reals:
            angles = pairs.theta_deg[rows], pairs.phi_deg[rows]
            new = np.nan_to_num(sampler.express(shifter(offset, rows), *angles))
            old = pairs.old[:, rows] * (new != 0)
            return np.ravel((old - best_factor(old, new) * new) / pairs.peak).view(np.float64)

        start = np.degrees(old_centre - new_centre)
        offset = least_squares(misfit, start, x_scale=0.1, max_nfev=30).x
        if np.linalg.matrix_rank(plane, rtol=1e-9) < 2:
            along = plane[np.hypot(*plane.T).argmax()]
            offset = along * (offset @ along) / max(along @ along, 1e-300)
        new = sampler.express(shifter(offset, everywhere), pairs.theta_deg, pairs.phi_deg)
        among = np.asarray(np.isfinite(new).all(axis=0))
        if 2 * among.sum() > among.size:
            size, heading = np.hypot(*offset), np.degrees(np.arctan2(offset[1], offset[0]))
            words = f"{size:.4g} degrees towards phi {round(heading, 1) + 0.0:g}"
            yield words, new[:, among], among


def _shifters(pairs: Pairs) -> Iterator[_Shifter]:
    """A beam may have been turned, which moves θ, or steered, which moves sinθ."""
    is_map = cut_planes(pairs.sampler.pattern).size > MOST_CUTS_SHOWN
    for radial in (np.radians, lambda theta: np.sin(np.radians(theta))):
        if shifter := (_over_a_map if is_map else _along_cuts)(pairs, radial):
            yield shifter


def _in_plane(radius: Reals, phi_deg: Reals) -> Reals:
    heading = unit_circle(phi_deg.ravel())
    return radius.reshape(-1, 1) * np.stack([heading.real, heading.imag], axis=1)


def _over_a_map(pairs: Pairs, radial: Callable[[Reals], Reals]) -> _Shifter | None:
    from scipy.interpolate import CloughTocher2DInterpolator
    from scipy.spatial import QhullError

    pattern = pairs.sampler.pattern
    if (on_cones := _over_cones(pairs, radial)) is not None:
        return on_cones
    if pattern.theta_deg.size > _MOST_TRIANGULATED:
        return None
    points = _in_plane(radial(pattern.theta_deg), pattern.phi_deg)
    try:
        surface = CloughTocher2DInterpolator(points, pairs.sampler.basis.T)
    except QhullError:
        return None
    places = _in_plane(radial(pairs.theta_deg), pairs.phi_deg)
    return lambda offset, rows: surface(places[rows] - np.radians(offset)).T


def _over_cones(pairs: Pairs, radial: Callable[[Reals], Reals]) -> _Shifter | None:
    """Whole cones take a spline of high order, which is more accurate than triangles."""
    from scipy.interpolate import NdBSpline, make_interp_spline

    if (table := polar_table(pairs.sampler.pattern)) is None:
        return None
    sine, heading, indices = table
    radius, heading = radial(np.degrees(np.arcsin(sine))), np.unwrap(heading)
    if radius.size < 6 or np.diff(radius).min() <= 0 or (indices[:, 0] != indices[:, -1]).any():
        return None
    # SciPy's periodic splines drop imaginary parts, so those go in as columns of their own.
    parts = np.ascontiguousarray(pairs.sampler.basis.T[indices.T]).view(np.float64)
    around = make_interp_spline(heading, parts, 5, bc_type="periodic")
    outward = make_interp_spline(radius, around.c.swapaxes(0, 1), 5)
    surface = NdBSpline((outward.t, around.t), outward.c, 5, extrapolate=False)
    places = _in_plane(radial(pairs.theta_deg), pairs.phi_deg)

    def shifted(offset: Reals, rows: NDArray[np.intp]) -> Complexes:
        x, y = (places[rows] - np.radians(offset)).T
        turn = heading[0] + (np.arctan2(y, x) - heading[0]) % (2 * np.pi)
        moved: Reals = surface(np.c_[np.hypot(x, y), np.minimum(turn, heading[-1])])
        return moved.view(np.complex128).T

    return shifted


def _along_cuts(pairs: Pairs, radial: Callable[[Reals], Reals]) -> _Shifter | None:
    """A few cuts show only the offset's part along each."""
    from scipy.interpolate import make_interp_spline

    planes = cut_planes(pairs.sampler.pattern)
    cuts = [cut_through(pairs.sampler.pattern, phi) for phi in planes]
    if any(theta.size < 6 or np.diff(radial(theta)).min() <= 0 for theta, _ in cuts):
        return None
    basis = pairs.sampler.basis
    splines = [make_interp_spline(radial(theta), basis[:, at].T, 5) for theta, at in cuts]
    axes = _in_plane(np.ones(planes.size), planes)
    plane_of = np.abs(_in_plane(np.ones(pairs.rows.size), pairs.phi_deg) @ axes.T).argmax(axis=1)
    places = _in_plane(radial(pairs.theta_deg), pairs.phi_deg)

    def shifted(offset: Reals, rows: NDArray[np.intp]) -> Complexes:
        moved = np.empty((len(basis), rows.size), complex)
        for index, spline in enumerate(splines):
            here = plane_of[rows] == index
            along = (places[rows[here]] - np.radians(offset)) @ axes[index]
            moved[:, here] = spline(along, extrapolate=False).T
        return moved

    return shifted

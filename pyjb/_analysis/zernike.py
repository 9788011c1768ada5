"""The Zernike terms of an aperture's phase."""

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.errors import InputError, advice, warn
from pyjb._core.rect_grid import RectGrid
from pyjb._core.units import check_size
from pyjb._grids.geometry import geometry
from pyjb._scans.extent import measured_grid
from pyjb._scans.samples import stacked_components
from pyjb._scans.scan import Scan, require_scan

# The rim is blurred over about a wavelength, so the fit keeps that far inside it, within reason.
_MOST_MARGIN = 0.15
_FEWEST_SAMPLES = 40  # By choice: about four for each term.
# By choice: a shadow's level over its ring's; the least conditioning of the lit part, over that of
# the whole disc; and the rms phase that may be left unexplained.
_SHADOW, _LEAST_COVER, _ROUGHEST = 0.35, 0.06, np.radians(25)


def zernike_terms(aperture: Scan, diameter: float | None = None) -> dict[str, float]:
    """Fits Zernike terms to the phase of the stronger component, weighted by its amplitude.

    Shadows are left out. It warns where the terms mean little, as for a difference pattern.

    Parameters
    ----------
    aperture : Scan
        On a RectGrid, as `aperture_field` gives it.
    diameter : float, optional
        Of the disc about the axis, in metres. By default the scan's `antenna_size`.

    Returns
    -------
    dict of float
        Each term's phase at the rim in degrees, so "defocus" multiplies 2r² - 1. "residual" is
        the rms of what is left.
    """
    require_scan(aperture)
    grid = aperture.grid
    if not isinstance(grid, RectGrid):
        raise InputError("the aperture must be on a RectGrid, as aperture_field gives it")
    if (diameter or aperture.antenna_size) is None:
        remedy = advice(python="diameter=", command_line="--antenna-size")
        raise InputError(f"Zernike terms need the antenna's diameter: give {remedy}")
    radius = check_size("diameter", diameter or aperture.antenna_size) / 2
    z = np.asarray((grid.x + 1j * grid.y) / radius, complex)
    coarsest = max(geometry(measured_grid(aperture)).limiting_steps())
    resolution = max(aperture.wavelength, 2 * coarsest)
    margin = min(resolution / radius, _MOST_MARGIN)
    inside = np.abs(z) <= 1 - margin
    field = inside * max(stacked_components(aperture), key=lambda each: np.abs(each[inside]).sum())
    is_cut_off = inside[[0, -1]].any() or inside[:, [0, -1]].any()
    if is_cut_off or np.count_nonzero(field) < _FEWEST_SAMPLES:
        cause = "the aperture's square must hold the whole disc, with a field on it in fine steps"
        raise InputError(cause)

    names, shapes = zip(*_polynomials(z).items(), strict=True)
    basis = np.stack(shapes, axis=-1)
    field = field / np.abs(field).max()
    field = field * _is_lit(np.abs(field), np.abs(z), inside, margin, grid.dx / radius)
    found, residual = _fit_phase(basis, field)
    if doubt := _doubt(basis, field, inside, residual):
        warn(f"the Zernike terms mean little: {doubt}")
    return dict(zip((*names, "residual"), np.degrees([*found, residual]).tolist(), strict=True))


def _is_lit(size: Reals, r: Reals, inside: Mask, margin: float, step: float) -> Mask:
    """The shadows of a feed and its struts hold only stray waves, and so do their blurred edges."""
    from scipy.ndimage import distance_transform_edt

    ring = np.rint(r / max(step, 0.02)).astype(int)
    sums = np.bincount(ring[inside], size[inside], ring.max() + 1)
    usual = sums / np.maximum(np.bincount(ring[inside], minlength=ring.max() + 1), 1)
    # A taper falls outwards, so what is weaker than a ring farther out is in shadow.
    is_shadow = inside & (size < _SHADOW * np.maximum.accumulate(usual[::-1])[::-1][ring])
    if not is_shadow.any():
        return inside
    is_lit = inside & (distance_transform_edt(~is_shadow) * step > margin)
    return np.asarray(is_lit if is_lit.sum() > inside.sum() / 4 else inside & ~is_shadow)


def _fit_phase(basis: Reals, field: Complexes) -> tuple[Reals, float]:
    """The coefficients and the rms that is left, in radians."""
    # Phase differences between neighbours do not wrap, so they give the first estimate.
    steps = [np.diff(basis, axis=axis).reshape(-1, basis.shape[-1]) for axis in (0, 1)]
    turns = [(field[1:] * field[:-1].conj()).ravel(), (field[:, 1:] * field[:, :-1].conj()).ravel()]
    found = _fitted(np.concatenate(steps), np.concatenate(turns), 0.5)
    basis, field = basis[field != 0], field[field != 0]
    found[0] = np.angle(np.sum(field * np.exp(-1j * (basis @ found))))
    for _ in range(4):
        found += _fitted(basis, field * np.exp(-1j * (basis @ found)), 1)
    rest = np.angle(field * np.exp(-1j * (basis @ found)))
    return found, float(np.sqrt(np.average(rest**2, weights=np.abs(field) ** 2)))


def _doubt(basis: Reals, field: Complexes, inside: Mask, residual: float) -> str | None:
    # The square of a field is blind to a change of its sign.
    if residual > np.radians(3) and _fit_phase(basis, field**2)[1] < 0.6 * residual:
        return "the phase reverses across the aperture, as that of a difference pattern does"
    lit, whole = basis[inside] * np.abs(field[inside, None]), basis[inside]
    singular = [np.linalg.svd(each, compute_uv=False) for each in (lit, whole)]
    if singular[0][-1] / singular[0][0] < _LEAST_COVER * singular[1][-1] / singular[1][0]:
        return "the field lights too little of the disc to tell the terms apart"
    if residual > _ROUGHEST:
        return f"they leave {np.degrees(residual):.0f} degrees rms of the phase unexplained"
    return None


def _polynomials(z: Complexes) -> dict[str, Reals]:
    r2 = np.abs(z) ** 2
    return {
        "piston": np.ones(z.shape),
        "tilt_x": z.real,
        "tilt_y": z.imag,
        "defocus": 2 * r2 - 1,
        "astigmatism_0": (z**2).real,
        "astigmatism_45": (z**2).imag,
        "coma_x": (3 * r2 - 2) * z.real,
        "coma_y": (3 * r2 - 2) * z.imag,
        "trefoil_0": (z**3).real,
        "trefoil_30": (z**3).imag,
        "spherical": 6 * r2**2 - 6 * r2 + 1,
    }


def _fitted(basis: Reals, phasors: Complexes, power: float) -> Reals:
    weight = np.abs(phasors) ** power
    found = np.linalg.lstsq(weight[:, None] * basis, weight * np.angle(phasors))[0]
    return np.asarray(found, np.float64)

"""How far the data that a scan lacks may move its pattern, whatever steps have followed."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals, decibels
from pyjb._core.directions import to_sines
from pyjb._core.grid import Grid
from pyjb._core.magnitudes import magnitude
from pyjb._grids.geometry import geometry
from pyjb._grids.spectrum import Spectrum
from pyjb._grids.tails import missing_fields
from pyjb._scans.health.examine import Health, examine
from pyjb._scans.origin import BAND_DEG, BANDS, Origin, ray_angle_deg
from pyjb._scans.position_errors import displacement_error
from pyjb._scans.scan import (
    Scan,
    ends_within_scan,
    field_strength,
    origin_of,
    recorded_displacement,
)

# From f, as [component, ...], to the size of what the caller makes of it.
Sizes = Callable[[Complexes], Reals]

# What is aliased is also lost from its own place; and the true tail need not mirror the scan.
_EDGE_MARGIN, _SAMPLING_MARGIN, _POSITION_MARGIN = 1.5, 2, 1.2
_ROUGH_TOL = 0.1
_RESOLVES_ALL = 0.43  # a step, in wavelengths
# The six poles of the Poincaré sphere. Any polarisation is within 1 dB of one of them.
_POLARISATIONS = np.array(
    [[1, 0], [0, 1], *np.sqrt(0.5) * np.array([[1, 1], [1, -1], [1, 1j], [1, -1j]])]
)
# For that, and for the top of a lobe that the mesh of directions misses.
_BAND_MARGIN_DB = 1.5
_MOST_CONES_IN_A_BAND, _MOST_HEADINGS = 30, 720
_LAST_CONE_DEG = 89.5


class Errors(NamedTuple):
    """By cause, each in every direction."""

    truncation: Reals
    first_axis: Reals
    second_axis: Reals
    steps: Reals
    positions: Reals
    fit: Reals
    faults: Reals


def errors_by_cause(
    scan: Scan,
    spectrum: Spectrum,
    health: Health,
    theta: Reals,
    phi: Reals,
    sizes: Sizes,
    pattern: Reals,
) -> Errors:
    """`pattern` is the size of the converged f."""
    rough = spectrum.converged(_ROUGH_TOL)
    nothing = np.broadcast_to(0.0, pattern.shape)
    faults, sound = nothing, rough.fields
    for error in health.errors(rough.fields):
        faults, sound = faults + sizes(rough._replace(fields=error).at(theta, phi)), sound - error
    tails = missing_fields(
        scan.grid, sound, scan.wavelength, rough.steer, scan.distance, rough.settings.threads
    )
    edge, *sampling = (sizes(rough._replace(fields=tail).at(theta, phi)) for tail in tails)
    if ends_within_scan(scan) and origin_of(scan) is None:
        edge = nothing
    elif (
        geometry(scan.grid).wraps()
        and geometry(scan.grid).limiting_steps()[0] < _RESOLVES_ALL * scan.wavelength
    ):
        # What such rings still lose is at their rim, or passes over it at a grazing angle.
        edge, sampling[0] = edge + _SAMPLING_MARGIN / _EDGE_MARGIN * sampling[0], nothing
    first, second = (_SAMPLING_MARGIN * tail for tail in sampling)
    if not (region := spectrum.alias_free).is_whole:
        first, second = (
            np.maximum(tail, is_image * pattern)
            for tail, is_image in zip(
                (first, second), region.aliased(to_sines(theta, phi)), strict=True
            )
        )
    if (origin := origin_of(scan)) is None:
        positions = nothing
        if recorded_displacement(scan) is not None:
            moved = rough._replace(fields=displacement_error(scan, rough.fields))
            positions = _POSITION_MARGIN * sizes(moved.at(theta, phi))
        return Errors(_EDGE_MARGIN * edge, first, second, nothing, positions, nothing, faults)

    ones = np.ones(np.broadcast_shapes(theta.shape, phi.shape), complex)
    polarisations = _POLARISATIONS if len(spectrum.fields) == 2 else np.ones((1, 1))
    gain: Reals = np.array([sizes(np.multiply.outer(each, ones)) for each in polarisations])
    gain = gain.max(axis=0) * (field_strength(scan).max() / scan.grid.radius**2)
    band = np.minimum(np.abs(theta) // BAND_DEG, BANDS - 1).astype(int)
    kept = Errors(*(gain * 10 ** (np.array(row) / 20)[band] for row in origin.errors_db))
    if origin.fit and origin.grid == scan.grid:
        return kept._replace(truncation=_EDGE_MARGIN * edge, first_axis=first, second_axis=second)
    # This grid's edge and spacing belong to a step, and say nothing of the measurement.
    return kept._replace(steps=kept.steps + _EDGE_MARGIN * edge + first + second)


def edge_level_db(scan: Scan) -> float:
    """The strongest sample on the measured boundary, over the strongest of all."""
    if origin := origin_of(scan):
        return origin.edge_db
    strength = field_strength(scan)
    on_edge = np.broadcast_to(geometry(scan.grid).edge_depths() == 0, strength.shape)
    return decibels(strength[on_edge].max() / (strength.max() or 1))


def measured_grid(scan: Scan) -> Grid:
    return (origin_of(scan) or scan).grid


def boundaries(scan: Scan) -> list[tuple[float, float]]:
    """The reach and the z of the scan's own, and of the measured one if that is another."""
    own, origin = (geometry(scan.grid).reach(), scan.distance), origin_of(scan)
    return [own] if origin is None else [(origin.reach, scan.distance + origin.height), own]


def band_mesh(spectrum: Spectrum) -> tuple[Reals, Reals]:
    """Cones that resolve the pattern, as many in each band of θ and with both its ends."""
    ka, harmonics, _ = spectrum.hemisphere
    cones = min(math.ceil(1.5 * ka / BANDS) + 2, _MOST_CONES_IN_A_BAND)
    theta = BAND_DEG * np.add.outer(np.arange(BANDS), np.linspace(0, 1, cones))
    # The principal planes are among them, since a straight edge diffracts into those.
    headings = min(8 * math.ceil(harmonics / 2) + 48, _MOST_HEADINGS)
    return np.minimum(theta, _LAST_CONE_DEG).reshape(-1, 1), np.arange(headings) * 360 / headings


def trace_origin(scan: Scan, spectrum: Spectrum, moved: Scan, sizes: Sizes | None = None) -> Origin:
    """For `moved`, which a step made from `scan`.

    `sizes` gives the size of its f from the scan's, on `band_mesh`, where the two differ.
    """
    sizes = sizes or magnitude
    theta, phi = band_mesh(spectrum)
    pattern = sizes(spectrum.converged(_ROUGH_TOL).at(theta, phi))
    scale = scan.grid.radius**2 / (field_strength(moved).max() or 1)
    health = examine(scan, spectrum.settings.threads)
    errors_db = tuple(
        tuple(
            round(decibels(scale * worst) + _BAND_MARGIN_DB, 1)
            for worst in each.reshape(BANDS, -1).max(axis=1)
        )
        for each in errors_by_cause(scan, spectrum, health, theta, phi, sizes, pattern)
    )
    in_front = [each for each in boundaries(scan) if each[1] > 0] or boundaries(scan)[:1]
    reach, z = min(
        in_front, key=lambda each: ray_angle_deg(each[0], each[1], scan.antenna_size or 0)
    )
    own = Origin(
        scan.grid,
        reach,
        0,
        edge_level_db(scan),
        errors_db,
        recorded_displacement(scan),
        warnings=health.warnings,
    )
    return replace(
        origin_of(scan) or own, reach=reach, height=z - moved.distance, errors_db=errors_db
    )


def measured_radius(scan: Scan) -> float:
    """The rings of a reconstructed scan reach far beyond it."""
    return min(scan.grid.radius, measured_grid(scan).radius)

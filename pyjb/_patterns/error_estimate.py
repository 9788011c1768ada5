"""Estimates a pattern's error."""

from dataclasses import replace

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals, decibels
from pyjb._core.directions import to_sines
from pyjb._core.magnitudes import magnitude
from pyjb._core.quality import Quality
from pyjb._patterns.cautions import error_warnings, probe_warnings, region_warnings
from pyjb._patterns.probes.turning import higher_order_share
from pyjb._patterns.radiator import Radiator
from pyjb._patterns.reliable_region import describe_region, reliable_cone_deg
from pyjb._scans.health.examine import doubt_units, examine
from pyjb._scans.missing_data import edge_level_db, errors_by_cause
from pyjb._scans.scan import Scan, origin_of, recorded_displacement

# A mesh is summed many times faster than a scatter.
_MOST_DIRECTIONS, _MOST_ON_A_MESH = 100_000, 1_500_000
# In ka sin θ: half of the narrowest lobe.
_CONE_STEP = np.pi / 2
_USUALLY_SEEN_DEG = 60
_ROUNDING = 1e-15
_IN_CACHE = 2**13


def estimate_error(
    radiator: Radiator,
    f: Complexes,
    theta_deg: Reals,
    phi_deg: Reals,
    *,
    is_scalar: bool = False,
    blind: Mask | None = None,
) -> Quality | None:
    """None where f is zero throughout."""
    scan, spectrum, settings = radiator.scan, radiator.spectrum, radiator.settings
    if not f.any():
        return None
    f, theta, phi = _some_directions(f, theta_deg, phi_deg, spectrum.hemisphere.ka)

    def sizes(values: Complexes) -> Reals:
        """First as the scan has it, with an ideal probe; and last after the probe is removed."""
        if is_scalar:
            return magnitude(values)[None]
        plain = _size_with_ideal_probe(scan, values, sines)
        if radiator.probe.response is None:
            return plain[None]
        return np.array([plain, magnitude(radiator.from_f(values, theta, phi)[:2])])

    sines = to_sines(theta, phi)
    best = spectrum.converged(max(settings.tol, 1e-9)).at(theta, phi) if settings.is_faithful else f
    pattern = sizes(best)
    health, nothing = examine(scan, settings.threads), np.zeros((len(pattern), 1))
    turned = nothing
    if radiator.turning is not None and not is_scalar:
        # The probe faces another way at each point, so a wave's error is scattered to all sides.
        turned = nothing + (higher_order_share(radiator.turning, theta) * pattern[-1]).max()
    parts = [
        nothing if best is f else sizes(f - best),
        *errors_by_cause(scan, spectrum, health, theta, phi, sizes, pattern),
        turned,
    ]
    peaks = np.maximum(pattern.reshape(len(pattern), -1).max(axis=1), 1e-300)
    floor = max(settings.tol, _ROUNDING * 2 * np.pi * scan.grid.radius / scan.wavelength)
    shares = [part[0].max() / peaks[0] for part in parts]
    series, edge, *sampling, steps, positions, fit, faults, _ = shares

    def worst(part: Reals, among: Mask | None) -> float:
        return float((part if among is None else part * among).max())

    def whole(among: Mask | None) -> float:
        return decibels(floor + sum(worst(part[-1], among) for part in parts) / peaks[-1])

    displacement, record = recorded_displacement(scan), o.fit if (o := origin_of(scan)) else None
    quality = Quality(
        error_db=whole(None),
        series_error_db=decibels(floor + series),
        edge_error_db=decibels(edge),
        sampling_errors_db=(decibels(sampling[0]), decibels(sampling[1])),
        edge_db=edge_level_db(scan),
        valid_deg=reliable_cone_deg(radiator),
        warnings=(),
        step_error_db=decibels(steps),
        position_error_db=decibels(positions),
        fit_error_db=decibels(fit),
        displacement=displacement and (displacement.rms, displacement.worst),
        residual_db=record.residual_db if record else None,
        noise_db=record.noise_db if record else None,
        fault_error_db=decibels(faults),
        probe_error_db=decibels(turned.max() / peaks[-1]),
        region=describe_region(radiator),
    )
    # Any directive probe is blind near the horizon, so that is marked but is no cause for alarm.
    is_corrected = blind is not None
    total_db = whole(np.abs(theta) < _USUALLY_SEEN_DEG) if is_corrected else quality.error_db
    texts = [*doubt_units(scan), *health.warnings, *error_warnings(quality, scan, total_db)]
    texts += region_warnings(radiator, theta_deg, phi_deg)
    if blind is not None:
        texts += probe_warnings(
            radiator, bool((blind & (np.abs(theta_deg) < _USUALLY_SEEN_DEG)).any())
        )
    return replace(quality, warnings=tuple(texts))


def _size_with_ideal_probe(scan: Scan, f: Complexes, sines: Complexes) -> Reals:
    """|rE|, without the phases and the components that `Radiator.from_f` works out."""
    sizes = np.empty(f.shape[1:])
    flat, places = f.reshape(len(f), -1), np.broadcast_to(sines, sizes.shape).ravel()
    for part in (slice(first, first + _IN_CACHE) for first in range(0, sizes.size, _IN_CACHE)):
        values, u, v = flat[:, part], places.real[part], places.imag[part]
        power = np.abs(values[0]) ** 2
        if len(f) == 2:
            power += np.abs(values[1]) ** 2
            power -= np.abs(u * values[1] - v * values[0]) ** 2
        else:
            power *= 1 - (u if scan.ex is None else v) ** 2
        sizes.ravel()[part] = np.sqrt(np.maximum(power, 0, out=power), out=power)
    sizes *= scan.grid.radius**2 / scan.wavelength
    return sizes


def _some_directions(
    f: Complexes, theta: Reals, phi: Reals, ka: float
) -> tuple[Complexes, Reals, Reals]:
    """Of very many, the peak and either the cones that resolve the pattern, or a fixed scatter."""
    if f[0].size <= _MOST_DIRECTIONS:
        return f, theta, phi
    peaks = np.unravel_index([np.abs(each).argmax() for each in f], f.shape[1:])
    if theta.size * phi.size == f[0].size and theta.size in theta.shape:
        axis = theta.shape.index(theta.size) - theta.ndim
        steps = np.floor(np.sin(np.radians(theta.ravel())) * ka / _CONE_STEP)
        ends = [0, theta.size - 1]
        cones = np.union1d(np.unique(steps, return_index=True)[1], [*peaks[axis], *ends])
        if cones.size * phi.size <= _MOST_ON_A_MESH:
            return f.take(cones, axis), theta.take(cones, axis), phi
    scatter = np.random.default_rng(0).integers(f[0].size, size=_MOST_DIRECTIONS)
    kept = tuple(map(np.append, np.unravel_index(scatter, f.shape[1:]), peaks))
    theta, phi = np.broadcast_arrays(theta, phi)
    return np.stack([each[kept] for each in f]), theta[kept], phi[kept]

"""Estimates a pattern's error."""

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals, decibels
from pyjb._core.components import magnitude
from pyjb._core.directions import to_sines
from pyjb._core.error_map import map_errors
from pyjb._core.quality import Quality, TermLevel, quality_from_terms
from pyjb._estimate.coverage import find_coverage, left_out
from pyjb._estimate.evidence import Evidence
from pyjb._estimate.terms import TERMS, measure_terms
from pyjb._patterns.cautions import error_warnings, probe_warnings, region_warnings
from pyjb._patterns.probes.correction import higher_order_share
from pyjb._patterns.radiator import Radiator
from pyjb._patterns.reliable_region import describe_region, reliable_cone_deg
from pyjb._scans.extent import edge_level_db
from pyjb._scans.health.examine import doubt_units
from pyjb._scans.scan import Scan, origin_of, recorded_displacement

# By choice, limits on the work. A mesh is summed many times faster than a scatter.
_MOST_DIRECTIONS, _MOST_ON_A_MESH = 100_000, 1_500_000
# In ka sin θ: half of the narrowest lobe.
_CONE_STEP = np.pi / 2
_USUALLY_SEEN_DEG = 60  # By choice: a usual probe is not blind within this angle.
_ROUNDING = 1e-15  # Of the series, for each radian of ka.
_IN_CACHE = 2**13  # Directions at once.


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
    if not f.any():
        return None
    evidence = gather_evidence(radiator, f, theta_deg, phi_deg, is_scalar)
    return judge_evidence(radiator, evidence, theta_deg, phi_deg, blind)


def gather_evidence(
    radiator: Radiator, f: Complexes, theta_deg: Reals, phi_deg: Reals, is_scalar: bool = False
) -> Evidence:
    scan, spectrum, settings = radiator.scan, radiator.spectrum, radiator.settings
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
    peaks = np.maximum(pattern.reshape(len(pattern), -1).max(axis=1), 1e-300)
    floor = max(settings.tol, _ROUNDING * 2 * np.pi * scan.grid.radius / scan.wavelength)
    series_error = floor * peaks.reshape(-1, *[1] * (pattern.ndim - 1))
    if best is not f:
        series_error = series_error + sizes(f - best)
    turning = None if is_scalar else radiator.turning
    share = None if turning is None else higher_order_share(turning, theta)
    return Evidence(scan, spectrum, theta, phi, sizes, pattern, series_error, share)


def judge_evidence(
    radiator: Radiator, evidence: Evidence, theta_deg: Reals, phi_deg: Reals, blind: Mask | None
) -> Quality:
    """The angles are all that were asked for, of which the evidence may hold only some."""
    scan, theta, pattern = radiator.scan, evidence.theta_deg, evidence.pattern
    peaks = np.maximum(pattern.reshape(len(pattern), -1).max(axis=1), 1e-300)
    errors = measure_terms(evidence)
    worst = {name: error[0].max() / peaks[0] for name, error in errors.items()}
    levels = [TermLevel(name, label, decibels(worst.get(name, 0))) for name, label, *_ in TERMS]

    def total_db(among: Mask | bool) -> float:
        return decibels(sum((each[-1] * among).max() for each in errors.values()) / peaks[-1])

    # Any directive probe is blind near the horizon, so that is marked but is no cause for alarm.
    error_db = total_db(True)
    alarming_db = error_db if blind is None else total_db(np.abs(theta) < _USUALLY_SEEN_DEG)
    texts = [*doubt_units(scan), *evidence.health.warnings]
    texts += error_warnings(levels, scan, alarming_db)
    texts += region_warnings(radiator, theta_deg, phi_deg)
    if blind is not None:
        is_blind = bool((blind & (np.abs(theta_deg) < _USUALLY_SEEN_DEG)).any())
        texts += probe_warnings(radiator, is_blind)
    displacement, origin = recorded_displacement(scan), origin_of(scan)
    by_direction = (
        sum(each[-1] for each in errors.values()) + evidence.noise[0] * evidence.usual_gain[-1]
    )
    sines, shares = np.broadcast_arrays(to_sines(theta, evidence.phi_deg), by_direction / peaks[-1])
    return quality_from_terms(
        levels,
        map_errors(sines, shares, 2 * np.pi * scan.grid.radius / scan.wavelength),
        error_db=error_db,
        edge_db=edge_level_db(scan),
        valid_deg=reliable_cone_deg(radiator),
        warnings=tuple(texts),
        displacement=displacement and tuple(displacement),
        region=describe_region(radiator),
        not_assessed=left_out(find_coverage(evidence)),
        **(origin.fit._asdict() if origin and origin.fit else {}),
    )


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

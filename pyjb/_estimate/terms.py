"""The table of the error terms, and how they are carried through a step onto other nodes."""

import math
from dataclasses import replace

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.components import magnitude
from pyjb._estimate.evidence import ROUGH_TOL, Evidence, Sizes
from pyjb._estimate.faults import FAULTS
from pyjb._estimate.grid_limits import LATER_STEPS, SAMPLING, TRUNCATION
from pyjb._estimate.method import FIT, SERIES, TURNING_PROBE
from pyjb._estimate.positions import POSITIONS
from pyjb._estimate.remedies import CALIBRATION, GATE
from pyjb._grids.spectrum import Spectrum
from pyjb._scans.extent import boundaries, edge_level_db
from pyjb._scans.origin import BAND_DEG, BANDS, Origin, band_levels_db, ray_angle_deg
from pyjb._scans.scan import Scan, field_strength, origin_of, recorded_displacement

# In the order of a summary.
TERMS = (
    TRUNCATION,
    *SAMPLING,
    SERIES,
    POSITIONS,
    FIT,
    FAULTS,
    TURNING_PROBE,
    LATER_STEPS,
    CALIBRATION,
    GATE,
)

# The six poles of the Poincaré sphere. Any polarisation is within 1 dB of one of them.
_POLARISATIONS = np.array(
    [[1, 0], [0, 1], *np.sqrt(0.5) * np.array([[1, 1], [1, -1], [1, 1j], [1, -1j]])]
)
# For that 1 dB, and for the top of a lobe that the mesh of directions misses.
_BAND_MARGIN_DB = 1.5
# Limits on the work, by choice: a tenth of a degree in θ, and half a degree in φ.
_MOST_CONES_IN_A_BAND, _MOST_HEADINGS = 30, 720
# Just short of the horizon, where the correction for a probe divides by zero.
_LAST_CONE_DEG = 89.5


def measure_terms(evidence: Evidence) -> dict[str, Reals]:
    """By name, those that apply: each as it is now, with what the scan's origin holds of it."""
    found = {term.name: error for term in TERMS if (error := term.measure(evidence)) is not None}
    scan, theta, phi = evidence.scan, evidence.theta_deg, evidence.phi_deg
    if (origin := origin_of(scan)) is None:
        return found
    # An origin holds levels and no polarisation, so the worst polarisation is taken.
    ones = np.ones(np.broadcast_shapes(theta.shape, phi.shape), complex)
    polarisations = _POLARISATIONS if len(evidence.spectrum.fields) == 2 else np.ones((1, 1))
    gain = np.max([evidence.sizes(np.multiply.outer(each, ones)) for each in polarisations], axis=0)
    gain *= field_strength(scan).max() / scan.grid.radius**2
    band = np.minimum(np.abs(theta) // BAND_DEG, BANDS - 1).astype(int)
    for name, levels_db in origin.errors_db.items():
        found[name] = found.get(name, 0) + gain * 10 ** (np.array(levels_db) / 20)[band]
    return found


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
    pattern = sizes(spectrum.converged(ROUGH_TOL).at(theta, phi))
    scale = scan.grid.radius**2 / (field_strength(moved).max() or 1)
    evidence = Evidence(scan, spectrum, theta, phi, sizes, pattern)
    worst = {n: e.reshape(BANDS, -1).max(axis=1) for n, e in measure_terms(evidence).items()}
    errors_db = {name: band_levels_db(scale * worst[name], _BAND_MARGIN_DB) for name in worst}
    in_front = [each for each in boundaries(scan) if each[1] > 0] or boundaries(scan)[:1]
    size = scan.antenna_size or 0
    reach, z = min(in_front, key=lambda each: ray_angle_deg(each[0], each[1], size))
    measured = Origin(scan.grid, reach, 0, edge_level_db(scan), {}, recorded_displacement(scan))
    origin = origin_of(scan) or replace(measured, warnings=evidence.health.warnings)
    return replace(origin, reach=reach, height=z - moved.distance, errors_db=errors_db)

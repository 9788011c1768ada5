"""The table of the error terms, and how they are carried through a step onto other nodes."""

from dataclasses import replace

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.components import magnitude
from pyjb._core.progress import stage
from pyjb._estimate.echoes import REFLECTIONS, ROOM
from pyjb._estimate.evidence import ROUGH_TOL, Evidence, Sizes, band_mesh
from pyjb._estimate.faults import FAULTS, JITTER
from pyjb._estimate.grid_limits import LATER_STEPS, SAMPLING, TRUNCATION
from pyjb._estimate.method import FIT, SERIES, TURNING_PROBE
from pyjb._estimate.positions import POSITIONS
from pyjb._estimate.remedies import CALIBRATION, GATE
from pyjb._estimate.stated import STATED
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
    JITTER,
    REFLECTIONS,
    ROOM,
    STATED,
)

# For the 1 dB by which a polarisation may be missed, and for a lobe's top between directions.
_BAND_MARGIN_DB = 1.5


@stage("estimating the error")
def measure_terms(evidence: Evidence) -> dict[str, Reals]:
    """By name, those that apply: each as it is now, with what the scan's origin holds of it."""
    found = {term.name: error for term in TERMS if (error := term.measure(evidence)) is not None}
    # An origin holds levels and no polarisation, so the worst polarisation is taken.
    for name, levels in origin_errors(evidence.scan).items():
        found[name] = found.get(name, 0) + evidence.worst_gain * in_band(levels, evidence.theta_deg)
    return found


def origin_errors(scan: Scan) -> dict[str, Reals]:
    """By the name of each term, the worst error of f in each band of θ."""
    if (origin := origin_of(scan)) is None:
        return {}
    scale = field_strength(scan).max() / scan.grid.radius**2
    return {name: scale * 10 ** (np.array(row) / 20) for name, row in origin.errors_db.items()}


def in_band(levels: Reals, theta_deg: Reals) -> Reals:
    return np.asarray(levels[np.minimum(np.abs(theta_deg) // BAND_DEG, BANDS - 1).astype(int)])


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

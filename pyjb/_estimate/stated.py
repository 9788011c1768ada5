"""The errors that a range's stated limits allow."""

import math
from collections.abc import Iterator

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.components import magnitude
from pyjb._core.range_limits import LIMITS, Term
from pyjb._estimate.disturbances import Factor, InPattern, Ripple, Shape, Speckle
from pyjb._estimate.echoes import REFLECTIONS
from pyjb._estimate.evidence import ErrorTerm, Evidence
from pyjb._grids.geometry import geometry
from pyjb._scans.displacement import shift_error
from pyjb._scans.extent import measured_grid
from pyjb._scans.scan import Scan, origin_of

# These scale the whole pattern, so they move its gain and leave its shape.
OF_GAIN_ALONE = (Term.GAIN_STANDARD, Term.NORMALISATION, Term.MISMATCH)
_FULL_PROBE_ERROR_DEG = 45  # By choice. A probe's pattern is exact on its axis, by definition.
# By choice: compression that sets in late, and that which spreads over the whole range of levels.
_COMPRESSION_POWERS = (2, 0.5)


def stated_errors(evidence: Evidence) -> Iterator[tuple[Term, InPattern]]:
    """A limit gives way to a measurement of the same thing."""
    for key, size in (evidence.spectrum.settings.limits or {}).items():
        term = LIMITS[key].term
        is_replaced = term is Term.REFLECTIONS and has_measured_echoes(evidence.scan)
        if (size or key.endswith("down")) and not is_replaced:
            yield from ((term, each) for each in _errors_of(key, size, evidence))


def has_measured_echoes(scan: Scan) -> bool:
    return (origin := origin_of(scan)) is not None and REFLECTIONS.name in origin.errors_db


def _errors_of(key: str, size: float, evidence: Evidence) -> list[InPattern]:
    """Those in the list are independent of each other."""
    scan, fields, k = evidence.scan, evidence.spectrum.fields, 2 * np.pi / evidence.scan.wavelength
    share = _as_share(key, size)
    match key:
        case "probe_pattern_db":
            return [Factor(lambda t: share * np.minimum(t / _FULL_PROBE_ERROR_DEG, 1) ** 2)]
        case "standard_db" | "normalisation_db" | "mismatch_db":
            return [Factor(lambda theta: np.full(theta.shape, share))]
        case "probe_cross_polar_db_down" | "probe_roll_deg":
            # With one channel, the other polarisation that would leak in is not known.
            turned = [np.array([-fields[1], fields[0]]) * share] if len(fields) == 2 else []
            return [Shape(turned, key == "probe_roll_deg")] if turned else []
        case "antenna_tilt_deg":
            return [
                Shape([1j * k * share * each * fields for each in _from_middle(evidence)], True)
            ]
        case "position_xy":
            return [Ripple(lambda s: k * size * s.real), Ripple(lambda s: k * size * s.imag)]
        case "position_z":
            return [Ripple(lambda s: k * size * np.sqrt(np.maximum(1 - np.abs(s) ** 2, 0)))]
        case "phase_deg":
            return [Ripple(lambda sines: np.full(sines.shape, share))]
        case "sag":
            shape = geometry(measured_grid(scan))
            rise = (
                size
                * (scan.grid.x**2 + scan.grid.y**2)
                / max(shape.reach(), shape.grid.radius / 2) ** 2
            )
            return [Shape([shift_error(scan, fields, np.array([0 * rise, 0 * rise, rise]))], True)]
        case "linearity_db":
            levels = np.abs(fields) / (np.abs(fields).max() or 1)
            return [Shape([share * fields * levels**power for power in _COMPRESSION_POWERS], True)]
        case "iq_gain_db" | "iq_phase_deg":
            return [Shape([share / 2 * fields.conj()])]
    level = share * float(magnitude(evidence.whole_pattern[1]).max())
    return [
        Speckle(
            lambda theta: level,
            scan.grid.radius if key == "room_db_down" else evidence.antenna_radius,
        )
    ]


def _as_share(key: str, size: float) -> float:
    """Of the field, or in radians."""
    if key.endswith("_deg"):
        return math.radians(size)
    if key.endswith("_db_down"):
        return float(10 ** (-size / 20))
    return float(10 ** (size / 20) - 1) if key.endswith("_db") else size


def _from_middle(evidence: Evidence) -> Iterator[Reals]:
    """x and y from the middle of the field, about which a tilt moves the beam and not its phase."""
    grid, power = evidence.scan.grid, evidence.node_powers
    return (each - np.sum(each * power) for each in (grid.x, grid.y))


def _measure(evidence: Evidence) -> Reals | None:
    """The limits belong to a finished pattern, and are not kept with a scan."""
    if evidence.series_error is None:
        return None
    errors = [
        each.sizes(evidence) for term, each in stated_errors(evidence) if term not in OF_GAIN_ALONE
    ]
    return np.sqrt(sum(each**2 for each in errors)) if errors else None


STATED = ErrorTerm(
    "stated", "stated limits", None, _measure, lambda scan: "the range's stated limits are wide"
)

"""Says in words what spoils a pattern."""

from collections.abc import Iterator

import numpy as np

from pyjb._core.checks import Reals, decibels
from pyjb._core.quality import Quality
from pyjb._grids.geometry import geometry
from pyjb._patterns.probes.correction import seen_polarisation, unseen_share
from pyjb._patterns.radiator import Radiator
from pyjb._patterns.reliable_region import describe_region, geometric_limit, reliable_directions
from pyjb._scans.missing_data import measured_grid
from pyjb._scans.scan import Scan, origin_of

SPOILT_DB = -35
_CROSS_POLARISED = 0.1


def spacings_in_wavelengths(scan: Scan) -> dict[str, float]:
    """The measured steps along each axis, by the name of what they separate."""
    steps = geometry(measured_grid(scan)).spacings()
    return {name: step / scan.wavelength for name, step in steps.items()}


def error_warnings(quality: Quality, scan: Scan, total_db: float) -> Iterator[str]:
    """One for each part that is too large; or else one for the total, if that is."""
    yield from origin.warnings if (origin := origin_of(scan)) else ()
    causes = _causes(quality, scan)
    for cause, level in causes.items():
        if level > SPOILT_DB:
            yield f"{cause}, which may put errors of {level:z.0f} dB in the pattern"
    chief = max(causes, key=causes.__getitem__)
    if total_db > SPOILT_DB >= max(causes[chief], quality.fault_error_db):
        if total_db > max(causes[chief], quality.fault_error_db) + 12:
            chief = "the probe is so directive that correcting for it magnifies every error"
        elif quality.fault_error_db > causes[chief]:
            chief = "some samples are faulty"
        yield f"the errors may add up to {total_db:z.0f} dB of the peak, chiefly because {chief}"


def _causes(quality: Quality, scan: Scan) -> dict[str, float]:
    sampling = zip(spacings_in_wavelengths(scan), quality.sampling_errors_db, strict=True)
    return {
        (
            f"the scan is too small: it truncates the field at {quality.edge_db:z.0f} dB"
        ): quality.edge_error_db,
        **{
            f"the {name} are too far apart for this field in these directions, and alias it": level
            for name, level in sampling
        },
        ("the probe's position errors were left uncorrected"): quality.position_error_db,
        (
            "the samples are too few, too noisy or over too small an area for a good reconstruction"
        ): quality.fit_error_db,
        "the grid that the scan was moved onto is too small or too coarse": quality.step_error_db,
        (
            "the probe turned with its arm and is not first-order, so it cannot be fully corrected"
        ): quality.probe_error_db,
        (
            "the terms, the rule or the misprints asked for depart from the accurate answer"
        ): quality.series_error_db,
    }


def region_warnings(radiator: Radiator, theta_deg: Reals, phi_deg: Reals) -> Iterator[str]:
    if geometric_limit(radiator.scan) == 0:
        yield "the antenna is wider than the scan, so no direction is reliable"
    elif count := np.count_nonzero(~reliable_directions(radiator, theta_deg, phi_deg)):
        yield (
            f"the pattern is reliable only {describe_region(radiator)}, "
            f"and {count} of its directions lie beyond that"
        )


def probe_warnings(radiator: Radiator, is_blind: bool) -> Iterator[str]:
    probe, scan = radiator.probe, radiator.scan
    yield from probe.warnings
    if is_blind:
        yield "the probe is nearly blind in some directions, so the pattern is zero there"
    if scan.ex is None or scan.ey is None:
        index = int(scan.ex is None)
        seen, share = seen_polarisation(probe, index).name, unseen_share(probe, index)
        if seen not in ("x", "y") or share > _CROSS_POLARISED:
            yield (
                f"one channel gives only the {seen} polarisation, so the cross-polar field is "
                f"written as zero; any real one enters the result at up to "
                f"{max(decibels(share), -99):.0f} dB"
            )

"""What figures, limits and reports are about: a scan, or a pattern."""

from collections.abc import Sequence

import numpy as np

from pyjb._analysis.beam import Wanted
from pyjb._analysis.metrics import Metrics
from pyjb._analysis.pattern_metrics import centred_cut, pattern_metrics
from pyjb._analysis.scan_metrics import compute_metrics
from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, option, warn
from pyjb._core.pattern import AnyPattern, Pattern, SampledPattern, stored_components
from pyjb._core.progress import stage
from pyjb._core.settings import Settings
from pyjb._patterns.cuts import Cut, View, cuts_through, view_of_pattern, view_of_scan
from pyjb._patterns.interpolation import Interpolant
from pyjb._scans.scan import Scan

Subject = Scan | AnyPattern


@stage("finding the figures")
def measure_subject(
    subject: Subject,
    settings: Settings,
    wanted: Wanted,
    standard: Scan | None = None,
    standard_gain_dbi: float | None = None,
) -> Metrics:
    if not isinstance(subject, SampledPattern):
        return compute_metrics(subject, settings, wanted, standard, standard_gain_dbi)
    for name, value in {
        "probe": settings.probe,
        "range": settings.limits,
        "standard": standard or standard_gain_dbi,
    }.items():
        if value is not None:
            raise InputError(f"{option(name)} needs a scan, and this is a pattern")
    return pattern_metrics(subject, wanted)


def view_of(subject: Subject, settings: Settings) -> View:
    if isinstance(subject, Scan):
        return view_of_scan(subject, settings)
    between = Interpolant(subject)
    warn(*between.doubts())
    return view_of_pattern(between)


def beam_cuts(
    subject: Subject,
    settings: Settings,
    found: Metrics,
    planes_deg: Sequence[float],
    widest_deg: float = 180,
) -> list[Cut]:
    """Through the peak, with their errors if those are known.

    A pattern of cuts has only its own.
    """
    if isinstance(subject, Scan):
        view = view_of_scan(subject, settings._replace(assess=True))
    elif (between := Interpolant(subject)).curves:
        return [centred_cut(between, each) for each in between.curves]
    else:
        view = view_of_pattern(between)
    return cuts_through(view, (found.peak_theta_deg, found.peak_phi_deg), planes_deg, widest_deg)


def co_polar_option(found: Metrics) -> str | float | None:
    """The `co` that gives its co-polar reference again."""
    name = found.co_polar
    return float(name.split()[2]) if name and name.startswith("linear") else name


def cut_sizes(cut: Cut, found: Metrics) -> dict[str, Reals]:
    """The total field, and its co-polar and cross-polar parts if those are known, over the peak."""
    pattern, name = cut.pattern, found.co_polar
    sizes = {"total": pattern.magnitude}
    if name is not None and isinstance(pattern, Pattern):
        parts = pattern.co_and_cross(co_polar_option(found))
        sizes |= {"co": np.abs(parts[0]), "cross": np.abs(parts[1])}
    elif name is not None:
        held = stored_components(pattern)
        sizes |= {"co": np.abs(held.pop(name)), "cross": np.abs(held.popitem()[1])}
    return {key: each / found.peak_volts for key, each in sizes.items()}


def peak_dbi(found: Metrics) -> float | None:
    """The gain, or failing that the directivity."""
    return found.directivity_dbi if found.gain_dbi is None else found.gain_dbi

"""From a scan to its pattern."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals
from pyjb._core.hemisphere import cover, isotropic_field, total_power
from pyjb._core.pattern import Pattern, ScalarPattern
from pyjb._core.progress import stage
from pyjb._core.range_limits import limits_text
from pyjb._core.setup import rule_text
from pyjb._core.terms import Terms
from pyjb._fortran.loader import cpu_level
from pyjb._grids.geometry import geometry
from pyjb._patterns.error_estimate import estimate_error
from pyjb._patterns.probes.correction import seen_polarisation
from pyjb._patterns.radiator import Radiator
from pyjb._patterns.reliable_region import reliable_directions
from pyjb._scans.samples import measured_components
from pyjb._version import __version__


def compute_scalar_pattern(
    radiator: Radiator, theta: Reals, phi: Reals, notes: Mapping[str, str] = {}
) -> ScalarPattern:
    f, terms_used = radiator.spectrum.with_terms_used(theta, phi)
    details = _details(radiator, terms_used(), notes)
    if radiator.settings.assess:
        details["quality"] = estimate_error(radiator, f, theta, phi, is_scalar=True)
    spectra = dict(zip(measured_components(radiator.scan), f, strict=True))
    valid = reliable_directions(radiator, theta, phi)
    return ScalarPattern(theta, phi, spectra.get("ex"), spectra.get("ey"), valid=valid, **details)


def compute_pattern(
    radiator: Radiator, theta: Reals, phi: Reals, notes: Mapping[str, str] = {}
) -> Pattern:
    with stage("transforming"):
        f, terms_used = radiator.spectrum.with_terms_used(theta, phi)
    e_theta, e_phi, blind = radiator.from_f(f, theta, phi)
    details = _details(radiator, terms_used(), notes)
    details["settings"]["probe"] = radiator.probe.name
    if len(f) == 1 and radiator.probe.response is not None:
        seen = seen_polarisation(radiator.probe, int(radiator.scan.ex is None)).name
        remark = f"{seen} alone: one channel gives no cross-polar field"
        details["settings"]["polarisation"] = remark
    if radiator.settings.assess:
        details["quality"] = estimate_error(radiator, f, theta, phi, blind=blind)
    if radiator.settings.directivity:
        whole = radiator.for_analysis()
        patches = cover(whole.mesh)
        total = total_power(patches, (whole.power(*patch[:2]) for patch in patches))
        details["isotropic"] = isotropic_field(total) or None
    valid = reliable_directions(radiator, theta, phi)
    valid = valid if blind is None else valid & ~blind
    return Pattern(theta, phi, _held(e_theta), _held(e_phi), valid=valid, **details)


def _held(values: Complexes) -> Complexes:
    """Nobody else has it, so the pattern need not copy it."""
    return checks.read_only(np.asarray(values))


def _details(radiator: Radiator, used: Terms | None, first: Mapping[str, str]) -> dict[str, Any]:
    scan, settings = radiator.scan, radiator.settings
    terms, backend = settings.terms, "numpy"
    if used is not None:
        backend = "python" if settings.backend == "python" else f"fortran ({cpu_level()})"
    notes = {
        **first,
        "version": f"pyjb {__version__}",
        "grid": geometry(scan.grid).describe(),
        "distance": f"{scan.distance!r} m",
        "rule": rule_text(settings.rule),
        "as printed": ",".join(settings.misprints) or "none",
        "steer": "{!r},{!r}".format(*settings.steering),
        "terms": "auto" if terms is None else f"{terms.n_max},{terms.m_max}",
        "tol": repr((used and used.tol) or settings.tol),
        "terms used": "none" if used is None else _describe_terms(used),
        "backend": backend,
    }
    if settings.limits:
        notes["range"] = limits_text(settings.limits)
    if scan.antenna_size is not None:
        notes["antenna size"] = f"{scan.antenna_size!r} m"
    notes |= {f"history {number}": step for number, step in enumerate(scan.history, 1)}
    return {"frequency": scan.frequency, "settings": notes}


def _describe_terms(terms: Terms) -> str:
    rectangle = f"N {terms.n_max}, M {terms.m_max}"
    if terms.degree < terms.n_max + 2 * terms.m_max:
        return f"{rectangle}, n + 2m up to {terms.degree}"
    return rectangle

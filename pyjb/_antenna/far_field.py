"""From a scan to its pattern."""

from collections.abc import Iterable
from typing import TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from pyjb._antenna.pattern import Pattern, ScalarPattern
from pyjb._antenna.scan import Scan, components_of
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError
from pyjb._core.grid import describe_grid
from pyjb._core.setup import DEFAULT_TOL, checked_setup, readings_of
from pyjb._core.terms import Terms
from pyjb._transform import chosen_backend, run
from pyjb._version import __version__
from pyjb.fortran import cpu_level


class Options(TypedDict, total=False):
    """The options of `transform`."""

    terms: Terms | tuple[int, int] | None
    steer_deg: tuple[float, float]
    rule: str
    tol: float
    backend: str | None
    threads: int | None
    as_printed: str | Iterable[str]


def scalar_pattern(
    scan: Scan,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    *,
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: tuple[float, float] = (0, 0),
    rule: str = "accurate",
    tol: float = DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = (),
) -> ScalarPattern:
    """The paper's f of each component of the scan. The options are those of `transform`."""
    if not isinstance(scan, Scan):
        raise InputError(f"scan must be a Scan, not {type(scan).__name__}")
    setup = checked_setup(scan.grid, scan.wavelength, steer_deg, rule, tol, threads)
    backend = chosen_backend(backend)
    readings = readings_of(as_printed)
    fields = components_of(scan)
    f, terms_used = run(
        setup, np.stack(list(fields.values())), theta_deg, phi_deg, terms, backend, readings
    )
    used = terms_used()
    spectra = dict(zip(fields, f, strict=True))
    settings = {
        "version": f"pyjb {__version__}",
        "grid": describe_grid(scan.grid),
        "distance": f"{scan.distance!r} m",
        "rule": rule,
        "as printed": ",".join(readings) or "none",
        "steer": "{!r},{!r}".format(*setup.steer_deg),
        "terms": "auto" if terms is None else f"{used.n_max},{used.m_max}",
        "tol": repr(used.tol or setup.tol),
        "terms used": _describe_terms(used),
        "backend": f"fortran ({cpu_level()})" if backend == "fortran" else backend,
    }
    return ScalarPattern(
        np.asarray(theta_deg),
        np.asarray(phi_deg),
        spectra.get("ex"),
        spectra.get("ey"),
        frequency=scan.frequency,
        settings=settings,
    )


def far_field(
    scan: Scan, theta_deg: ArrayLike, phi_deg: ArrayLike, **options: Unpack[Options]
) -> Pattern:
    """The far field of a scan by an ideal probe. The options are those of `transform`.

    A component that the scan lacks counts as zero.
    """
    scalar = scalar_pattern(scan, theta_deg, phi_deg, **options)
    fx, fy = (0 if f is None else f for f in (scalar.fx, scalar.fy))
    cos_theta = unit_circle(scalar.theta_deg).real
    azimuth = unit_circle(scalar.phi_deg)
    k = 2 * np.pi / scan.wavelength
    scale = 1j * k / (2 * np.pi) * scan.grid.radius**2 * np.exp(1j * k * scan.distance * cos_theta)
    return Pattern(
        scalar.theta_deg,
        scalar.phi_deg,
        scale * (fx * azimuth.real + fy * azimuth.imag),
        scale * cos_theta * (fy * azimuth.real - fx * azimuth.imag),
        frequency=scan.frequency,
        settings=scalar.settings,
    )


def _describe_terms(terms: Terms) -> str:
    rectangle = f"N {terms.n_max}, M {terms.m_max}"
    if terms.degree < terms.n_max + 2 * terms.m_max:
        return f"{rectangle}, n + 2m up to {terms.degree}"
    return rectangle

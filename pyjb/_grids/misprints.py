"""The stages one at a time, with the paper's misprints applied between them on request."""

from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.ring_grid import sense
from pyjb._core.series import Coefficients, RingHarmonics
from pyjb._core.setup import Setup
from pyjb._core.terms import Terms

_NOWHERE = np.empty(0)


class Staged(NamedTuple):
    harmonics: RingHarmonics
    coefficients: Coefficients
    f: Complexes


def backend_stages(backend: str | None) -> ModuleType:
    return import_module("pyjb._port.stages" if backend == "python" else "pyjb._fortran.stages")


def run_stages(
    backend: str | None,
    setup: Setup,
    fields: Complexes,
    terms: Terms,
    theta_deg: Reals = _NOWHERE,
    phi_deg: Reals = _NOWHERE,
    misprints: tuple[str, ...] = (),
) -> Staged:
    """For a list of directions. The results are those of a program that has these misprints."""
    stages, threads = backend_stages(backend), setup.threads
    steered = _steered_as_printed(setup, fields, misprints)
    grid, wavelength, steering = setup[:3]
    harmonics = stages.ring_dft(
        grid, steered, wavelength, terms.n_max, steer_deg=steering, threads=threads
    )
    summands = _skewed_as_printed(harmonics) if "skew-sign" in misprints else harmonics
    coefficients = stages.coefficient_sum(summands, terms, rule=setup.rule, threads=threads)
    f = stages.series_summation(coefficients, theta_deg, phi_deg, threads=threads)
    if (fold := is_reversed(setup, theta_deg, phi_deg, misprints)).any():
        # Φ is out by 180° there, which changes the sign of each odd n.
        sign = (-1) ** np.arange(terms.n_max + 1)[:, None]
        turned = replace(coefficients, c=sign * coefficients.c, d=sign * coefficients.d)
        folded = theta_deg[fold], phi_deg[fold]
        f[..., fold] = stages.series_summation(turned, *folded, threads=threads)
    return Staged(harmonics, coefficients, f)


def is_reversed(setup: Setup, theta_deg: Reals, phi_deg: Reals, misprints: tuple[str, ...]) -> Mask:
    """The kernel exp(-ik...) has (-i)^n for i^n, in every direction."""
    is_folded = _is_folded(setup, theta_deg, phi_deg) & ("arctan" in misprints)
    return is_folded ^ ("minus-i" in misprints)


def _is_folded(setup: Setup, theta_deg: Reals, phi_deg: Reals) -> Mask:
    """Where u < u0, in the plain double-precision arithmetic that such a program would use."""
    theta0, phi0 = np.radians(setup.steer_deg)
    u = np.sin(np.radians(theta_deg)) * np.cos(np.radians(phi_deg))
    return np.asarray(u < np.sin(theta0) * np.cos(phi0))


def _steered_as_printed(setup: Setup, fields: Complexes, misprints: tuple[str, ...]) -> Complexes:
    """The fields that stage 1's own steering turns into those with the printed phase."""
    changes_steering = any(name.startswith(("steer", "minus")) for name in misprints)
    if setup.steer_deg[0] == 0 or not changes_steering:
        return fields
    grid, (theta0, phi0) = setup.grid, np.radians(setup.steer_deg)
    angle = grid.angles + sense(grid) * grid.skew[:, None] * ("steer-angle" in misprints)
    scale = 2 * np.pi if "steer-scale" in misprints else setup.ka
    sign = -1 if ("steer-sign" in misprints) != ("minus-i" in misprints) else 1
    excess = sign * scale * np.cos(angle - phi0) - setup.ka * np.cos(grid.angles - phi0)
    with np.errstate(invalid="ignore"):  # stage 1 names a sample that is not finite
        steered: Complexes = fields * np.exp(1j * grid.radii[:, None] * np.sin(theta0) * excess)
    return steered


def _skewed_as_printed(harmonics: RingHarmonics) -> RingHarmonics:
    """Twice the skew, so that stage 2's exp(-i n s_j) leaves the printed exp(+i n s_j)."""
    n = np.arange(-harmonics.n_max, harmonics.n_max + 1)
    turn = np.exp(2j * n * harmonics.grid.skew[:, None])
    return replace(harmonics, values=harmonics.values * turn)

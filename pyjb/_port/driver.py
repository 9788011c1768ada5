"""The NumPy backend's counterpart of fortran/transform.f90."""

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.directions import Directions
from pyjb._core.grid import ring_power
from pyjb._core.setup import Setup
from pyjb._core.terms import PLANNED_PEAK, Terms, TermsUsed, planned_terms, terms_for_tail
from pyjb._port.stages import coefficient_sum, ring_dft, series_summation


def run(
    setup: Setup, fields: Complexes, directions: Directions, terms: Terms | None
) -> tuple[Complexes, TermsUsed]:
    """From fields (count, G + 1, L) to f (count, directions), and the terms used."""
    kept = terms or planned_terms(setup, directions)
    f = _run_stages(setup, fields, directions, kept)
    if terms is None:
        # Directions that miss the beam have a low peak of their own, and tol is relative to that.
        more = terms_for_tail(setup, kept.reach, 0)
        if more.degree > kept.degree and _any_faint(setup, fields, f):
            kept, f = more, _run_stages(setup, fields, directions, more)
    return f, lambda: kept


def _run_stages(setup: Setup, fields: Complexes, directions: Directions, terms: Terms) -> Complexes:
    grid, wavelength = setup.grid, setup.wavelength
    harmonics = ring_dft(grid, fields, wavelength, terms.n_max, steer_deg=setup.steer_deg)
    coefficients = coefficient_sum(harmonics, terms, rule=setup.rule)
    return series_summation(coefficients, *directions.pairs())


def _any_faint(setup: Setup, fields: Complexes, f: Complexes) -> bool:
    """Whether some pattern's peak is lower than the terms were planned for."""
    mean_square = -np.trapezoid(ring_power(fields) / setup.grid.arcs, setup.grid.radii**2)
    peak = np.maximum(np.abs(f.real), np.abs(f.imag)).max(axis=-1, initial=0)
    return bool(np.any(peak < PLANNED_PEAK * np.pi * np.sqrt(mean_square)))

"""The plain version of the three stages, for `pyjb check`."""

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.ring_grid import own_phi
from pyjb._core.setup import MISPRINTS, Setup
from pyjb._core.terms import Terms
from pyjb._fortran.calls import pack_setup, raise_for
from pyjb._fortran.interrupts import interruptible
from pyjb._fortran.loader import kernel


def run_plain(
    setup: Setup,
    fields: Complexes,
    terms: Terms,
    theta_deg: Reals,
    phi_deg: Reals,
    misprints: tuple[str, ...],
) -> tuple[Complexes, Complexes, Complexes]:
    """R as [field, j, n], the coefficients as [field, C or D, n, m], and f as [field, point]."""
    harmonics = np.empty((*fields.shape[:2], 2 * terms.n_max + 1), complex)
    series = np.empty((len(fields), 2, terms.n_max + 1, terms.m_max + 1), complex)
    f = np.empty((len(fields), theta_deg.size), complex)
    printed = [name in misprints for name in MISPRINTS]
    for field, r, (c, d), pattern in zip(fields, harmonics, series, f, strict=True):
        arrays = field.T, theta_deg, own_phi(setup.grid, phi_deg), r.T, c.T, d.T, pattern
        raise_for(
            interruptible(0, kernel().module.py_plain, pack_setup(setup), printed, *arrays), setup
        )
    return harmonics, series, f

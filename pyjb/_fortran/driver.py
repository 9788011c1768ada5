"""All three stages in one call of the kernel: tuned, or plain for `pyjb check`."""

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import Directions
from pyjb._core.ring_grid import own_phi
from pyjb._core.setup import MISPRINTS, Setup
from pyjb._core.terms import Terms, TermsUsed
from pyjb._fortran.calls import (
    count_operations,
    interruptible,
    pack_directions,
    pack_setup,
    pack_terms,
    raise_for,
    unpack_terms,
)
from pyjb._fortran.loader import kernel


def run(
    setup: Setup, fields: Complexes, directions: Directions, terms: Terms | None
) -> tuple[Complexes, TermsUsed]:
    """From fields (count, G + 1, L) to f (count, directions), and the terms used."""
    f = np.empty((len(fields), directions.size), complex)
    work = 40 * fields.size + len(fields) * count_operations(setup, terms, directions)
    arguments = pack_terms(terms), fields.T, *pack_directions(directions, setup.grid), f.T
    used, status = interruptible(work, kernel().module.py_transform, pack_setup(setup), *arguments)
    if status:
        raise_for(status, setup, fields[0] if len(fields) == 1 else fields, directions, terms)
    return f, lambda: terms or unpack_terms(used)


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
        status = interruptible(0, kernel().module.py_plain, pack_setup(setup), printed, *arrays)
        raise_for(status, setup)
    return harmonics, series, f

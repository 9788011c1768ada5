"""All three stages in one call of the kernel."""

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.directions import Directions
from pyjb._core.setup import Setup
from pyjb._core.terms import Terms
from pyjb.fortran._calls import pack_directions, pack_setup, pack_terms, raise_for
from pyjb.fortran._loader import kernel


def run(
    setup: Setup, fields: Complexes, directions: Directions, terms: Terms | None
) -> tuple[Complexes, Terms]:
    """From fields (count, G + 1, L) to f (count, directions), and the terms used."""
    f = np.empty((len(fields), directions.size), complex)
    used, status = kernel().module.py_transform(
        pack_setup(setup), pack_terms(terms), fields.T, *pack_directions(directions), f.T
    )
    raise_for(status, setup, fields[0] if len(fields) == 1 else fields, directions, terms)
    n_max, m_max, degree, reach, tol = used.tolist()
    return f, terms or Terms(int(n_max), int(m_max), int(degree), reach, tol)

"""All three stages in one call of the kernel."""

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.directions import Directions
from pyjb._core.setup import Setup
from pyjb._core.terms import Terms, TermsUsed
from pyjb._fortran.calls import pack_directions, pack_setup, pack_terms, raise_for, unpack_terms
from pyjb._fortran.interrupts import count_operations, interruptible
from pyjb._fortran.loader import kernel


def run(
    setup: Setup, fields: Complexes, directions: Directions, terms: Terms | None
) -> tuple[Complexes, TermsUsed]:
    """From fields (count, G + 1, L) to f (count, directions), and the terms used."""
    f = np.empty((len(fields), directions.size), complex)
    used, status = interruptible(
        40 * fields.size + len(fields) * count_operations(setup, terms, directions),
        kernel().module.py_transform,
        pack_setup(setup),
        pack_terms(terms),
        fields.T,
        *pack_directions(directions, setup.grid),
        f.T,
    )
    if status:
        raise_for(status, setup, fields[0] if len(fields) == 1 else fields, directions, terms)
    return f, lambda: terms or unpack_terms(used)

"""Hands a transform to its backend."""

import warnings

from numpy.typing import ArrayLike

from pyjb._core.checks import Complexes
from pyjb._core.directions import Directions, check_directions
from pyjb._core.grid import check_field
from pyjb._core.series import Coefficients
from pyjb._core.settings import Settings
from pyjb._core.setup import Setup
from pyjb._core.terms import TermsUsed, every_useful_term, planned_terms
from pyjb._fortran import driver as fortran_driver
from pyjb._fortran.loader import why_unavailable
from pyjb._grids.misprints import run_stages


def choose_backend(backend: str | None) -> str:
    if backend is None:
        if (reason := why_unavailable()) is None:
            return "fortran"
        warnings.warn(f"using the slower NumPy backend: {reason}", RuntimeWarning, stacklevel=4)
        return "python"
    return backend


def run(
    setup: Setup, field: ArrayLike, directions: Directions, settings: Settings
) -> tuple[Complexes, TermsUsed]:
    """f, and the terms used. The backend is Fortran unless it is "python"."""
    samples = check_field(setup.grid, field)
    stack = samples.shape[:-2]
    fields = samples.reshape(-1, *samples.shape[-2:])
    terms, backend, misprints = settings.terms, settings.backend, settings.misprints
    if misprints:
        kept = terms or every_useful_term(setup, directions)
        f = run_stages(backend, setup, fields, kept, *directions.pairs(), misprints).f
        return directions.arrange(f, stack), lambda: kept
    if backend != "python":
        f, used = fortran_driver.run(setup, fields, directions, terms)
    else:
        # Imported here because it brings in SciPy, which the kernel does not need.
        from pyjb._port import driver as port_driver

        f, used = port_driver.run(setup, fields, directions, terms)
    return directions.arrange(f, stack), used


def expand(setup: Setup, fields: Complexes, backend: str | None) -> Coefficients:
    """Stages 1 and 2, with terms that serve the whole hemisphere."""
    terms = planned_terms(setup, check_directions([90, -90], setup.steer_deg[1]))
    return run_stages(backend, setup, fields, terms).coefficients

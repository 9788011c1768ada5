"""The whole transform, on either backend."""

import warnings
from collections.abc import Iterable

from numpy.typing import ArrayLike

from pyjb._core.checks import Complexes
from pyjb._core.directions import directions_of
from pyjb._core.errors import InputError
from pyjb._core.grid import RingGrid, field_on
from pyjb._core.setup import DEFAULT_TOL, Setup, checked_setup, readings_of
from pyjb._core.terms import Terms, TermsUsed, every_useful_term, terms_of
from pyjb._staged import run_stages
from pyjb.fortran import _driver as fortran_driver
from pyjb.fortran._loader import why_unavailable

BACKENDS = ("fortran", "python")
_NO_READINGS = ()


def transform(
    grid: RingGrid,
    field: ArrayLike,
    wavelength: float,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: tuple[float, float] = (0, 0),
    rule: str = "accurate",
    tol: float = DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = _NO_READINGS,
) -> Complexes:
    """The paper's f: the integral of E exp(i ka r (u cos φ' + v sin φ')) over the unit disc.

    field: E on the grid, shape (G + 1, L), or a stack of such, shape (..., G + 1, L).
    wavelength: in the unit of the grid's radius.
    theta_deg, phi_deg: broadcast together; f has their shape, after that of any stack.
    terms: (N, M) sums exactly the paper's rectangle; None takes what `tol` needs.
    steer_deg: (θ0, φ0), the direction about which the series is expanded.
    rule: "accurate" integrates an interpolant of the samples; "paper" is the paper's sum.
    tol: the series' error, relative to the peak in the directions asked for.
    backend: "fortran" or "python"; None is Fortran where it is built.
    threads: the most that the kernel may use; None leaves it to OpenMP.
    as_printed: the paper's misprints to follow, for comparison with a program that kept them.
    """
    setup = checked_setup(grid, wavelength, steer_deg, rule, tol, threads)
    readings = () if as_printed is _NO_READINGS else readings_of(as_printed)
    return run(setup, field, theta_deg, phi_deg, terms, chosen_backend(backend), readings)[0]


def chosen_backend(backend: str | None) -> str:
    if backend is None:
        if (reason := why_unavailable()) is None:
            return "fortran"
        warnings.warn(f"using the slower pure-Python port: {reason}", RuntimeWarning, stacklevel=3)
        return "python"
    if not isinstance(backend, str) or backend not in BACKENDS:
        raise InputError(f"backend must be 'fortran' or 'python', not {backend!r}")
    return backend


def run(
    setup: Setup,
    field: ArrayLike,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    terms: Terms | tuple[int, int] | None,
    backend: str,
    readings: tuple[str, ...],
) -> tuple[Complexes, TermsUsed]:
    """f, and the terms used."""
    samples = field_on(setup.grid, field)
    stack = samples.shape[:-2]
    fields = samples.reshape(-1, *samples.shape[-2:])
    directions = directions_of(theta_deg, phi_deg)
    terms = None if terms is None else terms_of(terms)
    if readings:
        kept = terms or every_useful_term(setup, directions)
        f = run_stages(backend, setup, fields, kept, *directions.pairs(), readings).f
        return directions.arrange(f, stack), lambda: kept
    if backend == "fortran":
        f, used = fortran_driver.run(setup, fields, directions, terms)
    else:
        # Imported here because it brings in SciPy, which the kernel does not need.
        from pyjb.port import _driver as port_driver

        f, used = port_driver.run(setup, fields, directions, terms)
    return directions.arrange(f, stack), used

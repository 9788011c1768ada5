"""What passes between the stages. Leading axes, if any, count a stack of fields."""

from dataclasses import dataclass

from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError
from pyjb._core.frozen import Frozen, brief
from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import RuleArgument, Setup, checked_setup
from pyjb._core.terms import Terms, check_terms


@dataclass(frozen=True, eq=False, repr=False)
class RingHarmonics(Frozen):
    """The result of stage 1, `ring_dft`.

    Parameters
    ----------
    values : ndarray of complex
        R_nj as values[..., j, n_max + n], of shape (..., G + 1, 2 n_max + 1).
    grid : RingGrid
    wavelength : float
        In the grid's unit.
    steer_deg : (float, float)
        θ0 and φ0 in degrees, about which the series is expanded.
    """

    values: Complexes
    grid: RingGrid
    wavelength: float
    steer_deg: tuple[float, float] = (0, 0)

    def __post_init__(self) -> None:
        setup = checked_setup(self.grid, self.wavelength, self.steer_deg)
        values = checks.complex_array("values", self.values)
        if values.shape[-2:-1] != self.grid.shape[:1] or values.shape[-1] % 2 == 0:
            needed = f"({self.grid.rings + 1}, 2 n_max + 1)"
            raise InputError(f"values has the shape {values.shape}, but the grid needs {needed}")
        checks.require_finite("values", values)
        checks.set_fields(self, values=checks.owned(values), steer_deg=setup.steer_deg)

    @property
    def n_max(self) -> int:
        """The highest harmonic."""
        return int(self.values.shape[-1]) // 2

    def __repr__(self) -> str:
        return brief(self, f"n up to {self.n_max}", f"values of shape {self.values.shape}")


@dataclass(frozen=True, eq=False, repr=False)
class Coefficients(Frozen):
    """The result of stage 2, `coefficient_sum`.

    Parameters
    ----------
    c, d : ndarray of complex
        C_nm and D_nm as [..., n, m], of shape (..., N + 1, M + 1).
    terms : Terms
    grid : RingGrid
    wavelength : float
        In the grid's unit.
    steer_deg : (float, float)
        θ0 and φ0 in degrees, about which the series is expanded.
    """

    c: Complexes
    d: Complexes
    terms: Terms
    grid: RingGrid
    wavelength: float
    steer_deg: tuple[float, float] = (0, 0)

    def __post_init__(self) -> None:
        setup = checked_setup(self.grid, self.wavelength, self.steer_deg)
        terms = check_terms(self.terms)
        c, d = checks.complex_array("c", self.c), checks.complex_array("d", self.d)
        if c.shape != d.shape or c.shape[-2:] != (terms.n_max + 1, terms.m_max + 1):
            needed = f"the terms need (N + 1, M + 1) = {(terms.n_max + 1, terms.m_max + 1)}"
            raise InputError(f"c and d have the shapes {c.shape} and {d.shape}, but {needed}")
        checks.require_finite("c", c)
        checks.require_finite("d", d)
        c, d = checks.owned(c), checks.owned(d)
        checks.set_fields(self, c=c, d=d, terms=terms, steer_deg=setup.steer_deg)

    def __repr__(self) -> str:
        terms = f"N {self.terms.n_max}, M {self.terms.m_max}"
        return brief(self, terms, f"c and d of shape {self.c.shape}")


def expansion_setup(
    harmonics: RingHarmonics,
    terms: Terms | tuple[int, int],
    rule: RuleArgument,
    threads: int | None,
) -> tuple[Setup, Terms]:
    """Checks the arguments of stage 2."""
    if not isinstance(harmonics, RingHarmonics):
        raise InputError(f"harmonics must come from ring_dft, not be {type(harmonics).__name__}")
    terms = check_terms(terms)
    if terms.n_max > harmonics.n_max:
        cause = f"the terms reach n = {terms.n_max}, but the harmonics stop at {harmonics.n_max}"
        raise InputError(cause)
    grid, wavelength, steer_deg = harmonics.grid, harmonics.wavelength, harmonics.steer_deg
    return checked_setup(grid, wavelength, steer_deg, rule, threads=threads), terms


def summation_setup(coefficients: Coefficients, threads: int | None) -> Setup:
    """Checks the arguments of stage 3."""
    if not isinstance(coefficients, Coefficients):
        cause = f"coefficients must come from coefficient_sum, not be {type(coefficients).__name__}"
        raise InputError(cause)
    grid, wavelength = coefficients.grid, coefficients.wavelength
    return checked_setup(grid, wavelength, coefficients.steer_deg, threads=threads)

"""How a pattern is to be computed: one value, checked once, which every layer passes on."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from pyjb._core import setup
from pyjb._core.errors import InputError, option
from pyjb._core.pattern import Pattern
from pyjb._core.range_limits import Limits
from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import Rule, RuleArgument, Setup
from pyjb._core.terms import Terms, check_terms

BACKENDS = ("fortran", "python")
NO_MISPRINTS = ()

Steering = tuple[float, float] | Literal["auto"]


class ProbeFile(NamedTuple):
    """A file's patterns. Each scan takes the one at its own frequency."""

    name: str
    patterns: tuple[Pattern, ...]


OneProbe = str | Pattern | ProbeFile | None
ProbeSpec = OneProbe | tuple[OneProbe, OneProbe]  # a pair has one for each channel


class Settings(NamedTuple):
    """The keywords of `far_field`. Those up to `misprints` are also those of `transform`."""

    terms: Terms | None = None
    steer_deg: Steering = (0.0, 0.0)
    rule: Rule = "accurate"
    tol: float = setup.DEFAULT_TOL
    backend: str | None = None
    threads: int | None = None
    misprints: tuple[str, ...] = ()
    probe: ProbeSpec = None
    assess: bool = True
    directivity: bool = False
    scalar: bool = False
    limits: Limits | None = None  # that the range states

    @property
    def steering(self) -> tuple[float, float]:
        """θ0 and φ0. While the beam is still to be found, that is boresight."""
        return (0.0, 0.0) if isinstance(self.steer_deg, str) else self.steer_deg

    @property
    def is_faithful(self) -> bool:
        """Whether they ask for an old program's arithmetic, and not for the best answer."""
        return self.terms is not None or bool(self.misprints) or self.rule != "accurate"

    def setup(self, grid: RingGrid, wavelength: float) -> Setup:
        return Setup(grid, wavelength, self.steering, self.rule, self.tol, self.threads)

    def converged(self, tol: float, rule: str = "accurate") -> "Settings":
        """Without the terms, the rule and the misprints that were asked for."""
        return self._replace(terms=None, rule=rule, tol=tol, misprints=())


def check_settings(
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: Steering = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = setup.DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = NO_MISPRINTS,
    *,
    probe: ProbeSpec = None,
    assess: bool = True,
    directivity: bool = False,
    scalar: bool = False,
    limits: Limits | None = None,
) -> Settings:
    if scalar and probe is not None:
        cause = f"{option('probe')} corrects the far field"
        raise InputError(f"{cause}, and is of no use with {option('scalar')}")
    finds_beam = isinstance(steer_deg, str) and steer_deg == "auto"
    rule, tol, threads = setup.check_method(rule, tol, threads)
    if backend is not None and (not isinstance(backend, str) or backend not in BACKENDS):
        raise InputError(f"backend must be 'fortran' or 'python', not {backend!r}")
    terms = None if terms is None else check_terms(terms)
    steering: Steering = "auto" if finds_beam else setup.check_steering(steer_deg)
    misprints = () if as_printed is NO_MISPRINTS else setup.parse_misprints(as_printed)
    method = terms, steering, rule, tol, backend, threads, misprints
    return Settings(*method, probe, assess, directivity, scalar, limits)

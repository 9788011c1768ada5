"""The problem that the three stages solve: a ring grid, a wavelength and a method."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.errors import CHECK_UNITS, InputError
from pyjb._core.ring_grid import RingGrid, own_phi, require_rings

DEFAULT_TOL = 1e-12
MOST_WAVELENGTHS = 4000  # Of a scan's radius, by choice: a larger one is most likely a wrong unit.
RULES = ("accurate", "paper", "trapezoid", "simpson", "paper-rim")
# A rule's name; or the weight of each ring, rim first.
Rule = str | tuple[float, ...]
RuleArgument = str | Sequence[float] | Reals
# The accurate rule's points. It must narrow towards the rim, or it would amplify noise.
WIDEST, NARROWEST = 32, 6
MISPRINTS = ("skew-sign", "steer-sign", "steer-scale", "steer-angle", "arctan", "minus-i")


class Setup(NamedTuple):
    grid: RingGrid
    wavelength: float
    steer_deg: tuple[float, float]
    rule: Rule
    tol: float
    threads: int | None

    @property
    def ka(self) -> float:
        return 2 * math.pi * (self.grid.radius / self.wavelength)

    @property
    def own_steer_deg(self) -> tuple[float, float]:
        return self.steer_deg[0], own_phi(self.grid, self.steer_deg[1])


def checked_setup(
    grid: RingGrid,
    wavelength: float,
    steer_deg: object,
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
    threads: int | None = None,
) -> Setup:
    wavelength = check_wavelength(require_rings(grid).radius, wavelength)
    return Setup(grid, wavelength, check_steering(steer_deg), *check_method(rule, tol, threads))


def own_weights(setup: Setup) -> tuple[float, ...]:
    """Those that the caller gave in place of a rule, if any."""
    if isinstance(setup.rule, str):
        return ()
    if len(setup.rule) != setup.grid.rings + 1:
        cause = f"the rule has {len(setup.rule)} weights, and the grid needs {setup.grid.rings + 1}"
        raise InputError(f"{cause}: one for each ring from the rim, and one for the centre")
    return setup.rule


def rule_text(rule: Rule) -> str:
    return rule if isinstance(rule, str) else " ".join(map(repr, rule))


def check_wavelength(radius: float, wavelength: float) -> float:
    """For a scan of this radius."""
    wavelength = checks.positive("wavelength", wavelength)
    if radius / MOST_WAVELENGTHS > wavelength:
        cause = f"the scan's radius is {radius / wavelength:.6g} wavelengths"
        raise InputError(f"{cause}, past the limit of {MOST_WAVELENGTHS}: {CHECK_UNITS}")
    return wavelength


def check_steering(steer_deg: object) -> tuple[float, float]:
    theta, phi = checks.pair("steer_deg", steer_deg, "(theta, phi)")
    theta = checks.finite("the steering theta", theta)
    phi = checks.finite("the steering phi", phi)
    if abs(theta) > 90 or abs(phi) > checks.LARGEST_PHI:
        limits = f"|theta| <= 90 and |phi| <= {checks.LARGEST_PHI:g} degrees"
        raise InputError(f"the steering direction ({theta:g}, {phi:g}) needs {limits}")
    return theta, phi


def _check_rule(rule: RuleArgument) -> Rule:
    if isinstance(rule, str) and rule in RULES:
        return rule
    if not isinstance(rule, (list, tuple, np.ndarray)) or np.ndim(rule) != 1 or len(rule) < 2:
        cause = f"rule must be one of {', '.join(RULES)}, or the rings' weights, not {rule!r:.60}"
        raise InputError(cause)
    checks.require_finite("rule", weights := checks.real_array("rule", rule))
    return tuple(weights.tolist())


def check_method(
    rule: RuleArgument, tol: float, threads: int | None
) -> tuple[Rule, float, int | None]:
    rule = _check_rule(rule)
    tol = checks.positive("tol", tol)
    if tol >= 1:
        raise InputError(f"tol is a ratio to the peak, and must be below 1, not {tol:g}")
    if threads is not None:
        threads = checks.whole("threads", threads, 1, 2**31 - 1)
    return rule, tol, threads


def parse_misprints(as_printed: str | Iterable[str]) -> tuple[str, ...]:
    """The misprints named, in their usual order. A string has commas between them."""
    try:
        is_text = isinstance(as_printed, str)
        names = str(as_printed).replace(",", " ").split() if is_text else list(as_printed)
    except TypeError:
        raise InputError(f"as_printed must be a list of names, not {as_printed!r}") from None
    for name in names:
        if not isinstance(name, str) or name not in (*MISPRINTS, "none"):
            raise InputError(f"{name!r} is not a known misprint: {', '.join(MISPRINTS)}")
    return tuple(name for name in MISPRINTS if name in names)

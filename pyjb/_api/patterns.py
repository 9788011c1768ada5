"""Patterns: the paper's f of a bare field or of a scan, and a scan's far field."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.directions import check_directions
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid, check_field, require_grid
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import Pattern, ScalarPattern
from pyjb._core.settings import NO_MISPRINTS, Steering, check_settings
from pyjb._core.setup import DEFAULT_TOL, RuleArgument
from pyjb._core.terms import Terms
from pyjb._grids.geometry import geometry
from pyjb._grids.spectrum import build_spectrum
from pyjb._io.probes import ProbeArgument, load_probe
from pyjb._io.range_files import RangeArgument, load_limits
from pyjb._patterns.requests import request_from_arrays
from pyjb._pipeline.route import transform_scan
from pyjb._scans.scan import Scan


@with_shared_keywords
def transform(
    grid: Grid,
    field: ArrayLike,
    wavelength: float,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: Steering = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = NO_MISPRINTS,
) -> Complexes:
    """The paper's f: the integral of E exp(i ka r (u cos φ' + v sin φ')) over the unit disc.

    A RectGrid needs no series. Its samples are summed as they are, with a its `radius`.

    Parameters
    ----------
    grid : RingGrid or RectGrid
        In any unit of length.
    field : array_like
        E on the grid, of its `shape`; or a stack of such, of shape ``(..., *grid.shape)``.
    wavelength : float
        In the grid's unit.
    theta_deg, phi_deg : array_like
        In degrees, θ from -90 to 90. They broadcast together.
    {series}
    {method}

    Returns
    -------
    ndarray of complex
        In the field's unit. It has the shape of the angles, after that of any stack.

    Examples
    --------
    A uniform field gives π at boresight.

    >>> grid = pyjb.RingGrid(radius=3.0, rings=36, arcs=64, arm=2.7)
    >>> f = pyjb.transform(grid, np.ones(grid.shape), 0.2, theta_deg=[0, 1], phi_deg=0)
    >>> f.shape, f"{f[0].real:.6f}"
    ((2,), '3.141593')
    """
    settings = check_settings(terms, steer_deg, rule, tol, backend, threads, as_printed)
    return build_spectrum(grid, field, wavelength, settings).at(theta_deg, phi_deg)


@with_shared_keywords
def plan_transform(
    grid: Grid,
    wavelength: float,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    *,
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: Steering = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = NO_MISPRINTS,
) -> Callable[[ArrayLike], Complexes]:
    """Checks and keeps all the arguments of `transform` but the field, for many fields in turn.

    Parameters
    ----------
    grid : RingGrid or RectGrid
    wavelength : float
    theta_deg, phi_deg : array_like
        As for `transform`.
    {series}
    {method}

    Returns
    -------
    callable
        From a field, or a stack of them, to the same bits as `transform` gives.

    Examples
    --------
    >>> grid = pyjb.RingGrid(radius=3.0, rings=36, arcs=64, arm=2.7)
    >>> plan = pyjb.plan_transform(grid, 0.2, theta_deg=0, phi_deg=0)
    >>> [f"{plan(np.full(grid.shape, level)).real:.4f}" for level in (1, 2)]
    ['3.1416', '6.2832']
    """
    settings = check_settings(terms, steer_deg, rule, tol, backend, threads, as_printed)
    if isinstance(settings.steer_deg, str):
        raise InputError("a plan needs its steering in degrees, since each field has its own beam")
    require_grid(grid)
    _, _, wavelength, settings, _ = build_spectrum(
        grid, np.zeros(grid.shape, complex), wavelength, settings
    )
    directions = deepcopy(check_directions(theta_deg, phi_deg))
    checks.require_angles(directions.theta_deg, directions.phi_deg)
    planned = geometry(grid).plan(wavelength, settings, directions)
    return lambda field: planned(check_field(grid, field))[0]


@with_shared_keywords
def far_field(
    scan: Scan,
    theta_deg: ArrayLike | None = None,
    phi_deg: ArrayLike | None = None,
    *,
    probe: ProbeArgument = None,
    assess: bool = True,
    range: RangeArgument = None,
    directivity: bool = False,
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: Steering = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = NO_MISPRINTS,
) -> Pattern:
    """The far field of a scan. A component that the scan lacks counts as zero.

    A scan whose samples lay off their nodes, by enough to matter, is reconstructed first, unless
    `terms`, a rule other than "accurate" or `as_printed` is asked for.

    Parameters
    ----------
    scan : Scan
    {directions}
    {probe}
    {assess}
    {range}
    directivity : bool
        Whether to integrate the power over the hemisphere, for the pattern's `isotropic`.
    {series}
    {method}

    Returns
    -------
    Pattern
        In volts, for a scan in V/m.

    Examples
    --------
    NEC-2 puts this simulated array's beam at θ = 12°, φ = 30°.

    >>> scan = pyjb.read_scan("pyjb/_demo_data/scan.csv")
    >>> pattern = pyjb.far_field(scan, np.arange(-60, 61), 30)
    >>> float(pattern.theta_deg[pattern.magnitude.argmax()]), pattern.quality.warnings
    (12.0, ())
    """
    method = terms, steer_deg, rule, tol, backend, threads, as_printed
    settings = check_settings(
        *method,
        probe=load_probe(probe),
        assess=assess,
        directivity=directivity,
        limits=load_limits(range),
    )
    return cast(Pattern, transform_scan(scan, settings, request_from_arrays(theta_deg, phi_deg)))


@with_shared_keywords
def scalar_pattern(
    scan: Scan,
    theta_deg: ArrayLike | None = None,
    phi_deg: ArrayLike | None = None,
    *,
    assess: bool = True,
    range: RangeArgument = None,
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: Steering = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = NO_MISPRINTS,
) -> ScalarPattern:
    """The paper's f of each component of a scan.

    Parameters
    ----------
    scan : Scan
    {directions}
    {assess}
    {range}
    {series}
    {method}

    Returns
    -------
    ScalarPattern
        In the unit of the scan's field.
    """
    method = terms, steer_deg, rule, tol, backend, threads, as_printed
    settings = check_settings(*method, assess=assess, scalar=True, limits=load_limits(range))
    request = request_from_arrays(theta_deg, phi_deg)
    return cast(ScalarPattern, transform_scan(scan, settings, request))

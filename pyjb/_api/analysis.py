"""Figures of merit, and the field on another plane."""

from collections.abc import Sequence
from typing import Any, cast

from pyjb._analysis.aperture import propagate_field
from pyjb._analysis.beam import Wanted
from pyjb._analysis.budget import Budget, draw_up_budget
from pyjb._analysis.feed_figures import check_cone
from pyjb._analysis.metrics import Metrics
from pyjb._analysis.subjects import measure_subject
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.pattern import AnyPattern
from pyjb._core.settings import Steering, check_settings
from pyjb._core.units import Quantity
from pyjb._io.probes import ProbeArgument, load_probe
from pyjb._io.range_files import RangeArgument, load_limits
from pyjb._scans.scan import Scan, require_scan
from pyjb._steps.building import reconstruct


@with_shared_keywords
def metrics(
    scan: Scan | AnyPattern,
    *,
    probe: ProbeArgument = None,
    planes_deg: Sequence[float] = (0, 90),
    co: str | float | None = None,
    standard: Scan | None = None,
    standard_gain_dbi: float | None = None,
    cone_deg: float | Sequence[float] | None = None,
    range: RangeArgument = None,
    steer_deg: Steering = (0, 0),
    backend: str | None = None,
    threads: int | None = None,
) -> Metrics:
    """Finds the peak over the whole alias-free region, and measures the beam about it.

    Parameters
    ----------
    scan : Scan, or a pattern
        A pattern gives the figures that its directions allow, with no ±. `missing` says why it
        gives no others.
    {probe}
    {figures}
    {range}
    {method}

    Returns
    -------
    Metrics

    Examples
    --------
    NEC-2 gives this simulated array 21.18 dBi.

    >>> found = pyjb.metrics(pyjb.read_scan("pyjb/_demo_data/scan.csv"))
    >>> round(found.directivity_dbi, 1)
    21.2
    """
    settings = check_settings(
        steer_deg=steer_deg,
        backend=backend,
        threads=threads,
        probe=load_probe(probe),
        limits=load_limits(range),
    )
    wanted = Wanted(planes_deg, co, check_cone(cone_deg))
    return measure_subject(scan, settings, wanted, standard, standard_gain_dbi)


@with_shared_keywords
def budget(scan: Scan | Sequence[Scan], **keywords: Any) -> Budget:  # noqa: ANN401
    """A measurement's uncertainty, in NIST's 18 terms.

    Parameters
    ----------
    scan : Scan, or a sequence of them
        Several are planes at other distances, whose difference measures the stray waves.
    **keywords
        Those of `metrics`. `range` states the terms that a scan cannot show.

    Returns
    -------
    Budget

    Examples
    --------
    >>> scan = pyjb.read_scan("pyjb/_demo_data/scan.csv")
    >>> pyjb.budget(scan, range={"position_z": "2mm"}).attack_first
    'z position'
    """
    if isinstance(scan, (list, tuple)):
        scan = scan[0] if len(scan) == 1 else reconstruct(scan)
    require_scan(scan)
    return draw_up_budget(metrics(cast(Scan, scan), **keywords))


@with_shared_keywords
def aperture_field(
    scan: Scan,
    z: Quantity = 0.0,
    *,
    size: Quantity | None = None,
    step: Quantity | None = None,
    probe: ProbeArgument = None,
    steer_deg: Steering = (0, 0),
    backend: str | None = None,
    threads: int | None = None,
) -> Scan:
    """Ex and Ey on a square about the axis, in another plane.

    Evanescent waves are left out, so detail finer than half a wavelength is lost.

    Parameters
    ----------
    scan : Scan
    z : float
        The plane, in metres. The scan's own is at its `distance`.
    size : float, optional
        The square's side in metres. By default 1.5 antenna sizes, or else the scan's width.
    step : float, optional
        In metres. By default a quarter of a wavelength, or more beyond 801 points a side.
    {probe}
    {method}

    Returns
    -------
    Scan
        On a RectGrid, with the components that `scan` has.

    Examples
    --------
    >>> scan = pyjb.read_scan("pyjb/_demo_data/scan.csv")
    >>> pyjb.aperture_field(scan, z=0.05, size=1.0, step=0.05).ex.shape
    (21, 21)
    """
    settings = check_settings(
        steer_deg=steer_deg, backend=backend, threads=threads, probe=load_probe(probe)
    )
    return propagate_field(scan, settings, z, size, step)

"""Figures of merit, and the field on another plane."""

from collections.abc import Sequence

from pyjb._analysis.aperture import propagate_field
from pyjb._analysis.metrics import Metrics, compute_metrics
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.settings import Steering, check_settings
from pyjb._io.probes import ProbeArgument, load_probe
from pyjb._scans.scan import Scan


@with_shared_keywords
def metrics(
    scan: Scan,
    *,
    probe: ProbeArgument = None,
    planes_deg: Sequence[float] = (0, 90),
    co: str | float | None = None,
    standard: Scan | None = None,
    standard_gain_dbi: float | None = None,
    steer_deg: Steering = (0, 0),
    backend: str | None = None,
    threads: int | None = None,
) -> Metrics:
    """Finds the peak over the whole alias-free region, and measures the beam about it.

    Parameters
    ----------
    scan : Scan
    {probe}
    planes_deg : sequence of float
        The headings of the cuts through the peak, in degrees: 0 is towards x, and 90 towards y.
    co : {"x", "y", "rhc", "lhc"} or float, optional
        The wanted polarisation; a number is a tilt in degrees. By default, the peak's.
    standard : Scan, optional
        A known antenna, scanned with the same probe, source and receiver, for the gain.
    standard_gain_dbi : float, optional
        That antenna's gain.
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
        steer_deg=steer_deg, backend=backend, threads=threads, probe=load_probe(probe)
    )
    return compute_metrics(scan, settings, planes_deg, co, standard, standard_gain_dbi)


@with_shared_keywords
def aperture_field(
    scan: Scan,
    z: float = 0.0,
    *,
    size: float | None = None,
    step: float | None = None,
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

"""A fit that is asked for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pyjb._core.errors import InputError, warn
from pyjb._scans.passes import join_planes
from pyjb._scans.samples import Samples
from pyjb._scans.scan import Scan, provenance_of, unpack_samples, with_provenance
from pyjb._steps.building import build_scan, rebuild_scan


def reconstruct(
    samples_or_scan: Samples | Scan | Sequence[Samples | Scan], antenna_size: float | None = None
) -> Scan:
    """Fits a radiated field to samples at their own x, y and z, and gives it as a scan.

    The fit fills gaps, removes noise and reaches past the rim. It raises InputError for a gap
    that it cannot fill, and warns if it has to widen the antenna's size.

    Parameters
    ----------
    samples_or_scan : Samples or Scan, or a sequence of them
        Several are planes of one antenna at one frequency, each at its own z.
    antenna_size : float, optional
        The diameter in metres, about the axis, of a circle that holds the antenna. By default
        that of the samples, or else a size and a centre that are found from the data.

    Returns
    -------
    Scan
        In the nearest plane, on rings that reach past the samples. If the sources are as wide as
        the scan, it is on the samples' own grid. Its error estimate covers the fit.

    Examples
    --------
    >>> samples = pyjb.read_samples("pyjb/_demo_data/scan.csv")
    >>> found = pyjb.metrics(pyjb.reconstruct(samples, antenna_size=1.3))
    >>> round(found.directivity_dbi, 1)
    21.2
    """
    samples = gather_samples(samples_or_scan)
    if antenna_size is not None:
        samples = replace(samples, antenna_size=antenna_size)
    if isinstance(samples_or_scan, Scan):
        scan = rebuild_scan(with_provenance(samples_or_scan, reconstruct=True), samples)
    else:
        scan = build_scan(samples, reconstruct=True)
    known = provenance_of(scan)
    warn(*(text for each in (known.layout, known.origin) if each for text in each.warnings))
    return scan


def gather_samples(given: object) -> Samples:
    parts: list[Any] = list(given) if isinstance(given, (list, tuple)) else [given]
    if not parts or not all(isinstance(each, (Samples, Scan)) for each in parts):
        raise InputError(f"Samples or a Scan is needed, or a list of them, not {given!r:.60}")
    return join_planes([unpack_samples(p) if isinstance(p, Scan) else p for p in parts])

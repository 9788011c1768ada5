"""From samples to a scan. Whether a field is fitted to them is decided here, and nowhere else."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.components import magnitude
from pyjb._core.errors import InputError, warn
from pyjb._core.ring_grid import RingGrid, require_rings
from pyjb._core.settings import Settings
from pyjb._estimate.evidence import band_mesh
from pyjb._grids.geometry import geometry
from pyjb._grids.spectrum import build_spectrum
from pyjb._scans.displacement import displacement_error
from pyjb._scans.fit.sizing import SURELY_FINE
from pyjb._scans.layout import Layout, find_layout
from pyjb._scans.passes import join_planes
from pyjb._scans.recognise import gather
from pyjb._scans.samples import Samples, record_of, stacked_components
from pyjb._scans.scan import (
    Scan,
    compute_once,
    provenance_of,
    require_scan,
    unpack_samples,
    with_provenance,
)
from pyjb._steps.fitting import fit_scan
from pyjb._steps.resample import resample

# By choice, position errors below -60 dB of the peak are left: a range's other errors are larger.
_MATTERS = 10 ** (-60 / 20)


def is_fit_needed(
    layout: Layout, reconstruct: bool | None, do_positions_matter: Callable[[], bool]
) -> bool:
    """`reconstruct` is what the user asked for. It raises InputError if no scan can be made."""
    if layout.flaw and reconstruct is False:
        cause = "only a fit could use these samples, and they are to be kept as they are"
        raise InputError(f"{layout.flaw}; {cause}")
    if not (layout.flaw or reconstruct):
        return reconstruct is None and layout.displacement is not None and do_positions_matter()
    if refusal := layout.refusal or (None if reconstruct else layout.doubt):
        raise refusal
    return True


def build_scan(samples: Samples, reconstruct: bool | None = None) -> Scan:
    """Displaced samples are not fitted yet, since that depends on the transform: see `scan_for`."""
    layout = find_layout(samples)
    if not is_fit_needed(
        layout, reconstruct, lambda: "calibration" in record_of(samples).step_errors
    ):
        return with_provenance(gather(samples, layout), reconstruct=reconstruct)
    try:
        return with_provenance(fit_scan(samples, layout), reconstruct=reconstruct)
    except InputError as error:
        if layout.flaw is None or reconstruct:
            raise
        raise InputError(f"{error}. A fit was tried because of {layout.flaw}") from None


def rebuild_scan(scan: Scan, samples: Samples) -> Scan:
    """From other samples, in the way in which this scan was made from its own."""
    known = provenance_of(scan)
    # A step that leaves gaps needs a fit, which overrides an earlier reconstruct=False.
    has_new_gaps = known.reconstruct is False and find_layout(samples).flaw
    rebuilt = build_scan(samples, None if has_new_gaps else known.reconstruct)
    is_movable = known.is_resampled and not isinstance(rebuilt.grid, RingGrid)
    return resample(rebuilt, require_rings(scan.grid)) if is_movable else rebuilt


def scan_for(scan: Scan, settings: Settings) -> Scan:
    """As a transform takes it: fitted, if its samples lay off their nodes by enough to matter."""
    require_scan(scan)
    known = provenance_of(scan)
    if known.layout is None or known.origin is not None or settings.is_faithful or settings.scalar:
        return scan
    if is_fit_needed(known.layout, known.reconstruct, lambda: _do_positions_matter(scan, settings)):
        return compute_once(scan, "fitted", partial(_fit_or_keep, scan, known.layout))
    return scan


def _fit_or_keep(scan: Scan, layout: Layout) -> Scan:
    try:
        return fit_scan(unpack_samples(scan), layout)
    except InputError as error:
        line = f"taken as on their nodes, since a fit was refused for {error}"
        return with_provenance(replace(scan, history=(*scan.history, line)), reconstruct=False)


def _do_positions_matter(scan: Scan, settings: Settings) -> bool:
    # On coarse samples, a fit would take a steered beam for its alias near boresight.
    is_coarse = max(geometry(scan.grid).limiting_steps()) > SURELY_FINE * scan.wavelength
    if is_coarse and settings.steer_deg != "auto" and settings.steering[0]:
        return False
    return compute_once(scan, "position error", partial(_position_error, scan, settings)) > _MATTERS


def _position_error(scan: Scan, settings: Settings) -> float:
    """Relative to the pattern's peak."""
    fields = stacked_components(scan)
    rough = settings.converged(1e-2)._replace(steer_deg=(0.0, 0.0))
    spectrum = build_spectrum(scan.grid, fields, scan.wavelength, rough)
    theta, phi = band_mesh(spectrum)

    def highest(values: Complexes) -> float:
        f = spectrum._replace(fields=values).at(theta, phi)
        return float((magnitude(f) * np.cos(np.radians(theta))).max())

    return highest(displacement_error(scan, fields)) / (highest(fields) or 1)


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
        the scan, or very many samples lie near a rectangular grid, it is on the samples' own grid.
        Its error estimate covers the fit.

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

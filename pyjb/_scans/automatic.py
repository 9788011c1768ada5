"""When a scan is reconstructed without being asked for."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError
from pyjb._core.magnitudes import magnitude
from pyjb._core.settings import Settings
from pyjb._grids.geometry import geometry
from pyjb._grids.spectrum import build_spectrum
from pyjb._scans.layout import unpack_samples
from pyjb._scans.missing_data import band_mesh
from pyjb._scans.position_errors import displacement_error
from pyjb._scans.reconstruct import fit_scan
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan, require_scan

_MATTERS = 10 ** (-60 / 20)
_FINE_STEP = 0.56

# A scan never changes, so a script that asks it several things need not wait for each.
_fitted: WeakKeyDictionary[Scan, Scan] = WeakKeyDictionary()


def best_scan(scan: Scan, settings: Settings) -> Scan:
    """Reconstructed, if its samples were off their nodes by enough to matter."""
    require_scan(scan)
    is_kept = scan._is_kept or settings.is_faithful or settings.scalar
    if scan._offsets is None or scan._origin is not None or is_kept:
        return scan
    # The fit would take such a beam for its alias near boresight.
    is_coarse = max(geometry(scan.grid).limiting_steps()) > _FINE_STEP * scan.wavelength
    if is_coarse and settings.steer_deg != "auto" and settings.steering[0]:
        return scan
    if scan not in _fitted:
        if not _do_positions_matter(scan, settings):
            return scan
        try:
            _fitted[scan] = fit_scan(*unpack_samples(scan))
        except InputError as error:
            step = f"taken as on their nodes, since a fit was refused for {error}"
            _fitted[scan] = replace(scan, history=(*scan.history, step), _is_kept=True)
    return _fitted[scan]


def _do_positions_matter(scan: Scan, settings: Settings) -> bool:
    fields = np.stack([*measured_components(scan).values()])
    rough = settings.converged(1e-2)._replace(steer_deg=(0.0, 0.0))
    spectrum = build_spectrum(scan.grid, fields, scan.wavelength, rough)
    theta, phi = band_mesh(spectrum)

    def highest(values: Complexes) -> float:
        f = spectrum._replace(fields=values).at(theta, phi)
        return float((magnitude(f) * np.cos(np.radians(theta))).max())

    return highest(displacement_error(scan, fields)) > _MATTERS * highest(fields)

"""Whether a scanner's probe was where it was believed to be."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes
from pyjb._core.rect_grid import RectGrid
from pyjb._core.ring_grid import RingGrid
from pyjb._grids.geometry import geometry
from pyjb._scans.calibration import LINES, Calibration, Travel, find_travel, probe_shifts
from pyjb._scans.displacement import recorded_offsets, shift_error
from pyjb._scans.health.lag import LagFit, fit_lag
from pyjb._scans.health.ring_offsets import LEAST_GAIN, RingFit, fit_ring_offsets
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan, provenance_of

# These were set with tests/range_cases.py. An offset over its own uncertainty.
_SIGNIFICANT = 7
_DOUBT = 3.5  # Two standard deviations, of which the rings' likelihood gives too small a figure.
_CLEAR_FALL = 4  # Of the power that is not explained.
_SMALLEST = 0.002  # In wavelengths. A smaller offset leaves less than -50 dB in any pattern.
# In wavelengths: recorded offsets beyond this cannot be taken out well enough to look for others.
_WIDEST_RECORDED = 0.1


class Alignment(NamedTuple):
    """What was measured, whether or not it is more than chance."""

    offsets: Calibration
    found: tuple[str, ...]  # the names of those that are
    travel: Travel
    cost: float | None = None  # on rings, the less the more consistent the samples are
    has_converged: bool = True

    def only(self, names: tuple[str, ...]) -> Calibration:
        zeros = {name: 0.0 for name in ("along", "across", "lag") if name not in names}
        return replace(self.offsets, **zeros)  # type: ignore[arg-type]


def find_alignment(scan: Scan, fields: Complexes, is_thorough: bool = False) -> Alignment | None:
    """None if it cannot be assessed. `fields` are the scan's, with any other faults taken out."""
    samples, layout = provenance_of(scan)[:2]
    smallest, placement = _SMALLEST * scan.wavelength, None
    if not isinstance(scan.grid, (RingGrid, RectGrid)):
        return None
    if samples is not None and layout is not None and layout.placement is not None:
        first = next(iter(measured_components(samples).values()))
        placement = layout.placement.among(~np.isnan(first))
        if layout.displacement is not None:
            recorded = recorded_offsets(scan)
            if (widest := np.hypot(*recorded[:2]).max()) > _WIDEST_RECORDED * scan.wavelength:
                return None
            fields = fields - shift_error(scan, fields, recorded)
            smallest = max(smallest, widest / 2)
            if widest:
                # The slope of the field is not known where nodes coincide, so those count as one.
                shared = fields.reshape(len(fields), -1)[
                    :, geometry(scan.grid).first_shared_node() :
                ]
                shared[:] = shared[:, :1]
    kinds = ["arcs"] if isinstance(scan.grid, RingGrid) else ["rows", "columns"]
    lags = [
        _find_lag(scan, fields, find_travel(scan.grid, placement, each), each, smallest)
        for each in kinds
    ]
    found = max(
        lags,
        key=lambda each: (len(each.found), abs(each.offsets.lag) / each.offsets.uncertainty["lag"]),
    )
    if isinstance(scan.grid, RingGrid):
        found = _with_ring_offsets(found, scan, scan.grid, fields, smallest, is_thorough)
    return found


def alignment_error(
    scan: Scan, fields: Complexes, offsets: Calibration, travel: Travel
) -> Complexes:
    """What these offsets have added to the fields."""
    shifts = probe_shifts(offsets, scan.grid, travel)
    return shift_error(scan, fields, np.array([shifts.real, shifts.imag, 0 * shifts.real]))


def _find_lag(
    scan: Scan, fields: Complexes, travel: Travel, lines: str, smallest: float
) -> Alignment:
    grid, by_line = scan.grid, fields if LINES[lines] else fields.swapaxes(1, 2)
    fit = fit_lag(by_line, travel.order) or LagFit(0.0, math.inf, 1.0)
    if isinstance(grid, RingGrid):
        step, arm = grid.radius * float(grid.radii[-2]), grid.arm
    else:
        assert isinstance(grid, RectGrid)
        step, arm = grid.dx if lines == "rows" else grid.dy, None
    lag = fit.lag * step * float(travel.ways[travel.order[0]])
    is_found = (
        abs(fit.lag) > _SIGNIFICANT * fit.sigma and fit.ghost > _CLEAR_FALL and abs(lag) > smallest
    )
    offsets = Calibration(lines, lag=lag, arm=arm, uncertainty={"lag": 2 * fit.sigma * step})
    return Alignment(offsets, ("lag",) * is_found, travel)


def _with_ring_offsets(
    lagged: Alignment,
    scan: Scan,
    grid: RingGrid,
    fields: Complexes,
    smallest: float,
    is_thorough: bool,
) -> Alignment:
    wavelength, lag = scan.wavelength, lagged.only(lagged.found).lag
    distance = abs(scan.distance) / wavelength
    fits = fit_ring_offsets(
        grid, fields, wavelength, distance, lag / wavelength, lagged.travel.ways, is_thorough
    )
    plain, best = fits or (RingFit(np.zeros(2), np.full(2, np.inf), 0.0, 0.0),) * 2
    is_better = plain.cost - best.cost > LEAST_GAIN
    is_better &= best.unexplained < max(plain.unexplained / _CLEAR_FALL, 1)
    is_clear = np.abs(best.offsets) > np.maximum(_SIGNIFICANT * best.sigmas, smallest / wavelength)
    names = tuple(np.compress(is_clear & is_better, ["along", "across"]).tolist())
    along, across = wavelength * best.offsets * [1, -1 if grid.mirrored and grid.arm is None else 1]
    doubts = dict(
        zip(("along", "across"), (_DOUBT * wavelength * best.sigmas).tolist(), strict=True)
    )
    offsets = replace(
        lagged.offsets,
        along=along,
        across=across,
        uncertainty={**doubts, **lagged.offsets.uncertainty},
    )
    cost = fits and (best if names else plain).cost
    return Alignment(
        offsets, names + lagged.found, lagged.travel, cost, best.has_converged or not names
    )

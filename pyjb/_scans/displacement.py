"""What taking displaced samples as on their nodes does to a field."""

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.grid import Grid
from pyjb._scans.layout import offsets_from_nodes, require_nodes
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan, provenance_of


def displacement_error(scan: Scan, fields: Complexes) -> Complexes:
    """From the positions that its samples record."""
    return shift_error(scan, fields, recorded_offsets(scan))


def recorded_offsets(scan: Scan) -> Reals:
    """From each node to its samples, in metres, as [x, y or z, component, *grid.shape]."""
    samples, layout = provenance_of(scan)[:2]
    assert samples is not None
    assert layout is not None
    placement, size = require_nodes(layout), scan.grid.x.size
    offsets = offsets_from_nodes(samples, placement)
    assert offsets is not None
    by_component = []
    for values in measured_components(samples).values():
        is_known = ~np.isnan(values[placement.rows])
        nodes = placement.nodes[is_known]
        counts = np.maximum(np.bincount(nodes, minlength=size), 1)
        by_component.append([np.bincount(nodes, each[is_known], size) / counts for each in offsets])
    return np.swapaxes(by_component, 0, 1).reshape(3, -1, *scan.grid.shape)


def shift_error(scan: Scan, fields: Complexes, offsets: Reals) -> Complexes:
    """Round each node the field is taken to be one plane wave, as its neighbours' phases show."""
    k, (dx, dy, dz) = 2 * np.pi / scan.wavelength, offsets
    if min(scan.grid.shape) < 2:
        return np.asarray(fields * (np.exp(-1j * k * dz) - 1))
    k_x, k_y = local_waves(scan.grid, fields * np.exp(1j * k * dz))
    slope_x, slope_y = _by_x_and_y(scan.grid, *np.gradient(np.abs(fields), axis=(-2, -1)))
    k_z = np.sqrt(np.maximum(k**2 - k_x**2 - k_y**2, 0))
    growth = (slope_x * dx + slope_y * dy) * np.exp(1j * np.angle(fields))
    return np.asarray(fields * (1 - np.exp(-1j * (k_x * dx + k_y * dy - k_z * dz))) + growth)


def local_waves(grid: Grid, fields: Complexes) -> tuple[Reals, Reals]:
    """The slope of the phase along x and along y, at each node."""
    return _by_x_and_y(grid, *(_phase_steps(fields, axis) for axis in (-2, -1)))


def _by_x_and_y(grid: Grid, first: Reals, second: Reals) -> tuple[Reals, Reals]:
    """From the changes in a step along each of the grid's axes."""
    (x_0, x_1), (y_0, y_1) = np.gradient(grid.x), np.gradient(grid.y)
    area = np.asarray(x_0 * y_1 - x_1 * y_0)
    area[np.abs(area) <= 1e-9 * np.abs(area).max()] = np.inf
    return (y_1 * first - y_0 * second) / area, (x_0 * second - x_1 * first) / area


def _phase_steps(fields: Complexes, axis: int) -> Reals:
    along = np.moveaxis(fields, axis, 0)
    turns = along[1:] * along[:-1].conj()
    both = np.concatenate([turns[:1], turns]) + np.concatenate([turns, turns[-1:]])
    return np.asarray(np.moveaxis(np.angle(both), 0, axis))

"""A grid's positions, for a scanner. With columns for the field added, the file is a scan."""

from collections.abc import Mapping

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.grid import Grid, require_grid
from pyjb._core.units import check_frequency, check_length
from pyjb._grids.geometry import geometry
from pyjb._io.output import output_path, text_writer, write_whole
from pyjb._io.tables.table import table_text
from pyjb._io.text import FileName

_DECIMALS = 9


def scanner_positions(grid: Grid) -> dict[str, Reals]:
    """A grid's nodes in every system that a scanner may use, as `pyjb plan` writes them.

    Parameters
    ----------
    grid : RingGrid or RectGrid
        In metres.

    Returns
    -------
    dict of ndarray
        `x_m` and `y_m`; on rings also `rho_m` and `phi_deg`; with an arm, also `turntable_deg`
        and `arm_deg`. Each is of shape (count,): ring by ring from the rim, or row by row.
    """
    require_grid(grid)
    return {
        name: np.broadcast_to(np.round(values, _DECIMALS) + 0.0, grid.shape).ravel()
        for name, values in geometry(grid).scanner_coordinates()[0].items()
    }


def write_plan(
    grid: Grid | Mapping[str, Reals],
    path: FileName,
    *,
    frequency: float | None = None,
    distance: float | None = None,
    antenna_size: float | None = None,
) -> None:
    """Writes `scanner_positions` as a `.csv`. With columns for the field added, that is a scan.

    Parameters
    ----------
    grid : RingGrid, RectGrid or dict
        In metres; or the positions that `plan_sparse_scan` gives.
    path : str or path
    frequency, distance, antenna_size : float, optional
        In hertz and metres, for the file's notes.
    """
    given = {"frequency": frequency, "distance": distance, "antenna size": antenna_size}
    known = {
        name: (check_frequency if name == "frequency" else check_length)(name, value)
        for name, value in given.items()
        if value is not None
    }
    notes = {name: f"{known[name]!r} {'Hz' if name == 'frequency' else 'm'}" for name in known}
    if isinstance(grid, Mapping):
        columns = {name: checks.real_array(name, values) for name, values in grid.items()}
    else:
        columns = scanner_positions(grid)
        notes |= {"grid": geometry(grid).describe(), **geometry(grid).scanner_coordinates()[1]}
    write_whole({output_path(path, [".csv"]): text_writer(table_text(notes, columns))})

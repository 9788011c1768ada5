"""A scan as an old program left it: often a bare array, whose grid is known from elsewhere."""

from collections.abc import Sequence

import numpy as np

from pyjb._antenna.scan import SPEED_OF_LIGHT, Scan
from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError
from pyjb._core.grid import RingGrid, require_grid
from pyjb._files.quantities import METRES
from pyjb._files.text import FileName, fault
from pyjb._legacy.columns import Columns, column_names, read_columns
from pyjb._recognition.placing import Indices, PositionError, recognise

ORDERS = ("rim-first", "centre-first", "rim-first-by-arc", "centre-first-by-arc")
_POSITIONS = {f"{axis}_{unit}": float(metres) for axis in "xy" for unit, metres in METRES.items()}


def read_scan(
    path: FileName,
    columns: str | Sequence[str],
    *,
    frequency: float,
    distance: float = 0.0,
    grid: RingGrid | None = None,
    order: str | None = None,
    format: str | None = None,
    skip: int = 0,
    precision: str | None = None,
) -> Scan:
    """Reads a printed or unformatted scan. A value that names no component is Ex.

    grid: in metres, for a file with no positions.
    order: of such a file's samples. By default it is ring by ring, "rim-first".
    The other options are those of `read_listing`.
    """
    names = column_names(columns, _POSITIONS, ("ex", "ey"))
    axes = sorted(name for name in names if name in _POSITIONS)
    if [name[0] for name in axes] != (["x", "y"] if grid is None else []):
        raise InputError(
            "a scan needs either columns for its positions, such as x_mm,y_mm, "
            "or its grid, by --radius, --rings, --arcs and --arm"
        )
    if order not in (None, *ORDERS):
        raise InputError(f"order must be one of {', '.join(ORDERS)}, not {order!r}")
    wavelength = SPEED_OF_LIGHT / checks.positive("frequency", frequency)
    if grid is not None:
        require_grid(grid)
    table = read_columns(path, names, format, skip, precision, grid.x.size if grid else None)

    parts = {name: v for prefix, name in _PREFIXES if (v := table.component(prefix))}
    if not all(part.has_phase for part in parts.values()):
        raise InputError("a scan needs its phase: give re and im, or a phase column")
    fields = {name: part.values for name, part in parts.items()}
    positions = [table.named[name].values * _POSITIONS[name] for name in axes]
    if (missing := np.isnan([*fields.values(), *positions]).any(axis=0)).any():
        cause = f"a value overflowed or is not a number, in {missing.sum()} of the samples"
        raise table.fault(int(missing.argmax()), cause)

    if grid is None:
        try:
            grid, row_of_node = recognise(positions[0], positions[1], wavelength)
        except PositionError as error:
            raise error.in_file(table.path, table.lines, table.place) from None
    else:
        row_of_node = _in_order(table, grid, order, next(iter(fields.values())))
    return Scan(grid, frequency, distance, **{name: e[row_of_node] for name, e in fields.items()})


_PREFIXES = (("", "ex"), ("ex_", "ex"), ("ey_", "ey"))


def _in_order(table: Columns, grid: RingGrid, order: str | None, field: Complexes) -> Indices:
    if field.size != grid.x.size:
        cause = f"it has {field.size} samples, and the grid (rings + 1) x arcs = {grid.x.size}"
        raise fault(table.path, None, cause)
    by_ring = np.arange(field.size).reshape(grid.shape)
    by_arc = np.arange(field.size).reshape(grid.shape[::-1]).T
    rows = dict(zip(ORDERS, (by_ring, by_ring[::-1], by_arc, by_arc[::-1]), strict=True))
    if order is not None:
        return rows[order]

    # The centre's samples are all of one point, which shows up an order that is plainly wrong.
    def spread(name: str) -> float:
        centre = field[rows[name][-1]]
        return float(centre.std() / np.abs(centre).mean()) if centre.any() else np.inf

    likeliest = min(ORDERS, key=spread)
    inward = np.abs(field[by_ring[-1]]).mean() / (np.abs(field[by_ring[0]]).mean() or 1e-300)
    if spread(ORDERS[0]) > 0.3 > 10 * spread(likeliest) or (
        inward < 0.5 and spread(ORDERS[1]) < 0.03
    ):
        suggested = likeliest if spread(ORDERS[0]) > 0.3 else ORDERS[1]
        cause = f"its samples seem to be {suggested}, not {ORDERS[0]}: say which with --order"
        raise fault(table.path, None, cause)
    return by_ring

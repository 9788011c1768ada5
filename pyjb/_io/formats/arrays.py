"""A scan as arrays in .npy, .npz or .mat, at the file's own positions or on a given grid."""

import math
import re

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import OptionNeededError, option, warn
from pyjb._core.ring_grid import RingGrid
from pyjb._io.array_fields import array_heading, find_fields
from pyjb._io.format import Format, InputFile, NearFields, Positions, Recording
from pyjb._io.options import grid_options
from pyjb._io.sample_order import positions_on_grid
from pyjb._io.tables.columns import Columns, from_arrays
from pyjb._io.tables.headings import COORDINATES, FREQUENCIES, LENGTHS, Heading
from pyjb._io.tables.named import named_headings
from pyjb._io.tables.notes import Notes
from pyjb._io.tables.positions import plane_rounding
from pyjb._io.tables.samples import read_near_fields

_Named = tuple[Heading, Reals]


def _sniff(file: InputFile) -> str | None:
    return file.array_kind and f"arrays (.{file.array_kind})"


def _read(file: InputFile) -> NearFields:
    grid = file.options.grid
    file.facts["arrays"] = ", ".join(f"{name} {array.shape}" for name, array in file.arrays.items())
    x, y = _coordinate(file, "x"), _coordinate(file, "y")
    if not (x and y) and grid is None and (table := _as_table(file)) is not None:
        return read_near_fields(table, Notes(file.path), file)
    scale = _metres_per_unit(file, x) if x and y else None
    if x and y and scale:
        has_a_list = any(np.size(a) == x[1].size == y[1].size for a in file.arrays.values())
        is_axes = x[1].ndim == 1 and not (has_a_list and np.unique(x[1]).size < x[1].size)
        shape = (y[1].size, x[1].size) if is_axes else x[1].shape
    elif grid is None:
        cause = f"give {grid_options()}; or {option('columns')}, if it is a table with x and y"
        raise OptionNeededError(file.fault(f"an array has no positions: {cause}"))
    else:
        shape = grid.shape
    fields, history = find_fields(file, math.prod(shape))
    sets, frequencies = _sets(file, fields, shape)
    flat = [{name: _flat(file, array, shape) for name, array in each.items()} for each in sets]
    is_ambiguous = len(shape) == 2 and shape[0] == shape[1] and file.options.order is None
    if x and y and scale:
        positions = _own_positions(file, x, y, scale, is_axes)
        is_ambiguous &= is_axes
    else:
        assert grid is not None
        positions = positions_on_grid(file.path, flat[0], grid, file.options.order)
        is_ambiguous &= not isinstance(grid, RingGrid)
    if is_ambiguous:
        taken = "each row of the square array is taken to run along x"
        history.append(f"{taken}; {option('order')} y-first says otherwise")
    recordings = [Recording(f, each, positions) for f, each in zip(frequencies, flat, strict=True)]
    is_listed = len(flat) > 1 and None not in frequencies
    return NearFields(recordings, is_listed, history=tuple(history))


def _as_table(file: InputFile) -> Columns | None:
    """A real matrix whose columns the user names, positions among them."""
    headings = named_headings(file.options.columns) if file.options.columns else []
    chosen = [a for name, a in file.arrays.items() if file.options.variable in (None, name)]
    fitting = [
        a for a in chosen if a.ndim == 2 and a.dtype.kind in "iuf" and len(headings) in a.shape
    ]
    if len(fitting) != 1 or not any(each.quantity in COORDINATES for each in headings):
        return None
    values = (fitting[0].T if fitting[0].shape[1] == len(headings) else fitting[0]).astype(float)
    rows, read = np.arange(values.shape[1]) + 1, from_arrays([*values])
    return Columns(
        file.path, "row", None, headings, rows, read, file.options.units(), assumes_degrees=True
    )


def _coordinate(file: InputFile, quantity: str) -> _Named | None:
    """Where a file has both an axis and its mesh, the mesh, unless only the axis has a unit."""
    real = {name: a for name, a in file.arrays.items() if a.dtype.kind in "iuf" and a.size}
    named = [each for each in map(array_heading, real) if each.quantity == quantity]
    found = [(heading, np.squeeze(real[heading.text]).astype(float)) for heading in named]
    found.sort(key=lambda each: (each[0].unit is None, -each[1].ndim))
    if not found:
        return None
    (heading, values), *rivals = found
    if not np.isfinite(values).all():
        raise file.fault(f"{heading.text} holds a value that is not finite")
    for rival, others in rivals:
        is_alike = rival.unit != heading.unit or np.isin(others, values).all()
        if not is_alike and file.options.grid is None:
            raise file.fault(
                f"{heading.text} and {rival.text} differ, and either may be its {quantity}"
            )
    return heading, values


def _metres_per_unit(file: InputFile, x: _Named) -> float | None:
    """A given grid shows the unit of positions that name none. None if they are not to be used."""
    grid, unit = file.options.grid, x[0].unit or file.options.length_unit
    if unit in LENGTHS:
        return LENGTHS[unit]
    cause = f"its positions {x[0].text!r} have no unit: give {option('length_unit')}"
    if grid is None:
        raise OptionNeededError(file.fault(cause))
    for scale in LENGTHS.values():
        if math.isclose(scale * np.ptp(x[1]), np.ptp(grid.x), rel_tol=0.01):
            return scale
    warn(f"{file.fault(cause)}; the given grid is used")
    return None


def _own_positions(file: InputFile, x: _Named, y: _Named, scale: float, is_axes: bool) -> Positions:
    if is_axes:
        turned = file.options.order == "y-first"
        if file.options.order not in (None, "x-first", "y-first"):
            raise file.fault(f"with its own positions, {option('order')} is x-first or y-first")
        xs, ys = np.meshgrid(x[1], y[1], indexing="ij" if turned else "xy")
    elif x[1].shape == y[1].shape:
        xs, ys = x[1], y[1]
    else:
        raise file.fault(f"{x[0].text} and {y[0].text} differ in shape")
    xs, ys = xs.ravel() * scale, ys.ravel() * LENGTHS.get(y[0].unit or "", scale)
    z = _coordinate(file, "z")
    heights = None
    if z and z[1].size in (1, xs.size):
        heights = np.resize(z[1], xs.size) * LENGTHS.get(z[0].unit or "", scale)
    lengths = [
        name
        for name, array in file.arrays.items()
        if array.size == 1 and re.match(r"(?i)(.*\.)?(d|z0|dist\w*|sep\w*)(_[a-z]{1,2})?$", name)
    ]
    if (
        heights is None
        and file.options.distance is None
        and (unused := [z[0].text] if z else lengths)
    ):
        warn(
            file.fault(f"{unused[0]} is not used; if it is the distance, give {option('distance')}")
        )
    rounding = plane_rounding(xs / scale, ys / scale) * scale
    return Positions(xs + 1j * ys, None, heights, rounding=rounding)


def _sets(
    file: InputFile, fields: dict[str, Complexes], shape: tuple[int, ...]
) -> tuple[list[dict[str, Complexes]], list[float | None]]:
    """A stack is a sweep, or Ex and Ey if it is of two with no frequencies."""
    stacks = {name: _slices(array, shape) for name, array in fields.items()}
    count = len(next(iter(stacks.values())))
    if any(len(stack) != count for stack in stacks.values()):
        raise file.fault("Ex and Ey differ in shape")
    frequencies: list[float | None] = [None] * count
    if named := _coordinate(file, "frequency"):
        values = named[1].ravel() if np.ptp(named[1]) else named[1].ravel()[:1]
        evident = "hz" if values.min() > 1e6 else None
        unit = named[0].unit or file.options.frequency_unit or evident
        if unit and values.size == count and values.min() > 0:
            frequencies = (values * FREQUENCIES[unit]).tolist()
        elif values.size == count and not unit and (count == 2 or file.options.frequency is None):
            cause = f"{named[0].text!r} has no unit: give {option('frequency_unit')}"
            raise OptionNeededError(file.fault(cause))
    if count == 2 and len(stacks) == 1 and None in frequencies and file.options.set is None:
        return [dict(zip(("ex", "ey"), *stacks.values(), strict=True))], [None]
    sets = [{name: stack[index] for name, stack in stacks.items()} for index in range(count)]
    return sets, frequencies


def _slices(array: Complexes, shape: tuple[int, ...]) -> Complexes:
    """Along whichever end of a stack is not of the scan."""
    array, size = np.squeeze(array), math.prod(shape)
    if array.ndim > 1 and array.size > size:
        if math.prod(array.shape[1:]) == size:
            return array
        if math.prod(array.shape[:-1]) == size:
            return np.moveaxis(array, -1, 0)
    return array[None]


def _flat(file: InputFile, array: Complexes, shape: tuple[int, ...]) -> Complexes:
    """In the order named. An array that fits only when transposed is taken so."""
    order = file.options.order or ""
    wanted = shape[::-1] if order.endswith("by-arc") or order.startswith("y-") else shape
    is_flat = array.ndim == 1 and (file.options.grid or array.size == math.prod(shape))
    if array.shape == wanted or is_flat:
        return array.ravel()
    if array.shape == wanted[::-1]:
        return array.T.ravel()
    axes = "the grid" if file.options.grid else "its positions"
    raise file.fault(f"its array has the shape {array.shape}, and {axes} {shape}")


FORMAT = Format(_sniff, lambda file: "scan", _read)

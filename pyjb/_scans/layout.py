"""How samples lie: on a whole grid, on one with gaps, in several planes, or on none."""

from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Indices, Mask, Reals
from pyjb._core.errors import InputError, option
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry
from pyjb._grids.kinds import place_on_any_grid
from pyjb._grids.placement import FEW_STRAYS, Placement, PositionError
from pyjb._scans.fit.radiation import split_into_planes
from pyjb._scans.origin import Displacement
from pyjb._scans.recognise import is_one_plane, offsets_from_nodes
from pyjb._scans.samples import Recorded, Samples, measured_components
from pyjb._scans.scan import Scan

_MOST_NAMED = 5


class Layout(NamedTuple):
    description: str
    placement: Placement | None = None
    displacement: Displacement | None = None
    warnings: tuple[str, ...] = ()
    flaw: InputError | None = None  # why they are not a scan as they are
    doubt: InputError | None = None  # why they are not fitted unasked
    refusal: InputError | None = None  # why they are not fitted at all
    is_plane: bool = True

    @property
    def grid(self) -> Grid | None:
        return self.placement and self.placement.grid


def find_layout(samples: Samples, placement: Placement | None = None) -> Layout:
    """`placement` is given where it is already known."""
    commanded, flaw = samples._recorded.commanded, None
    try:
        points = samples._points if commanded is None else commanded
        placement = placement or place_on_any_grid(points, samples.wavelength)
    except PositionError as error:
        placement, flaw = error.placement, samples._fault(str(error), error.row)
        if placement is None:
            return _without_grid(samples, error, flaw)

    grid, description = placement.grid, geometry(placement.grid).describe()
    is_known = ~_lacking(samples)
    is_empty = np.bincount(placement.among(is_known).nodes, minlength=grid.x.size) == 0
    is_empty[geometry(grid).first_shared_node() :] = False
    displacement = None
    if not (is_plane := is_one_plane(samples, placement)):
        description += f"; {_in_planes(samples)}"
        low, high = samples.z.min(), samples.z.max()
        flaw = flaw or samples._fault(f"z runs from {low:g} to {high:g} m, not in one plane")
    elif (offsets := offsets_from_nodes(samples, placement)) is not None:
        displacement = measure_displacement(offsets)
    if not is_empty.any():
        return Layout(description, placement, displacement, flaw=flaw, is_plane=is_plane)

    missing = samples._fault(_name_missing(samples, placement, is_empty))
    return Layout(
        f"{description}; {np.count_nonzero(is_empty)} missing",
        placement,
        displacement,
        (f"{missing}; a fit fills the gap",),
        flaw or missing,
        refusal=_if_cut_short(samples, placement.among(is_known), is_empty, flaw or missing),
        is_plane=is_plane,
    )


def unpack_samples(scan: Scan) -> tuple[Samples, Layout]:
    """Each where it was taken."""
    grid, source = scan.grid, scan._source
    x, y, z = np.zeros((3, *grid.shape)) if scan._offsets is None else scan._offsets
    fields = {name: field.ravel() for name, field in measured_components(scan).items()}
    samples = Samples(
        (grid.x + x).ravel(),
        (grid.y + y).ravel(),
        (scan.distance + z).ravel(),
        scan.frequency,
        fields.get("ex"),
        fields.get("ey"),
        scan.antenna_size,
        history=scan.history,
        source=source.name if source else None,
        lines=None if source is None or source.lines is None else source.lines.ravel(),
        _recorded=Recorded(
            source.place if source else "line", distance=scan.distance, origin=scan._origin
        ),
    )
    nodes = np.arange(grid.x.size)
    placement = Placement(grid, nodes, nodes, nodes.size, is_stated=True)
    return samples, Layout(geometry(grid).describe(), placement, recorded_displacement(scan))


def recorded_displacement(scan: Scan) -> Displacement | None:
    if scan._offsets is not None:
        return measure_displacement(scan._offsets)
    return scan._origin.displacement if scan._origin else None


def measure_displacement(offsets: Reals) -> Displacement:
    apart = np.hypot.reduce(offsets, axis=0)
    return Displacement(*(float(f"{v:.4g}") for v in (np.sqrt(np.mean(apart**2)), apart.max())))


def _lacking(samples: Samples) -> Mask:
    return np.asarray(np.isnan([*measured_components(samples).values()]).any(axis=0))


def _in_planes(samples: Samples) -> str:
    count = len(split_into_planes(samples.z / samples.wavelength))
    return f"{count} planes" if count > 1 else "at many heights"


def _without_grid(samples: Samples, error: PositionError, flaw: InputError) -> Layout:
    is_lacking = _lacking(samples)
    texts = []
    if is_lacking.any():
        named = _listed([samples._name_row(row) for row in np.flatnonzero(is_lacking)[:9]])
        cause = f"{_count(int(is_lacking.sum()))} ({named}); a fit fills the gap"
        texts.append(str(samples._fault(cause)))
    strays, doubt = error.strays, None
    is_tail = strays.size and strays[0] == samples.x.size - strays.size > 4 * strays.size
    if 0 < strays.size <= FEW_STRAYS or is_tail:
        doubt = InputError(f"{flaw}; if it was truly taken there, give {option('reconstruct')}")
    has_planes = len(split_into_planes(samples.z / samples.wavelength)) > 1
    description = f"on no grid; {_in_planes(samples)}" if has_planes else "on no grid"
    return Layout(description, warnings=tuple(texts), flaw=flaw, doubt=doubt)


def _name_missing(samples: Samples, placement: Placement, is_empty: Mask) -> str:
    """By its line if it has one, or else by its node."""
    grid, empty = placement.grid, np.flatnonzero(is_empty)
    row_at = np.full(is_empty.size, -1)
    row_at[placement.nodes] = placement.rows
    names = [
        samples._name_row(row_at[node])
        if row_at[node] >= 0
        else f"the node at ({grid.x.flat[node]:z.6g}, {grid.y.flat[node]:z.6g}) m"
        for node in empty[: _MOST_NAMED + 1]
    ]
    return f"{_count(empty.size)}: {_listed(names)}"


def _count(missing: int) -> str:
    return "1 sample is missing" if missing == 1 else f"{missing} samples are missing"


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (" and more" if len(names) > _MOST_NAMED else "")


def _if_cut_short(
    samples: Samples, placement: Placement, is_empty: Mask, flaw: InputError
) -> InputError | None:
    """The gap is the rest of the last line, and any lines that would have followed it."""
    shape, order = placement.grid.shape, np.argsort(placement.rows, kind="stable")
    indices: tuple[Indices, ...] = np.divmod(placement.nodes[order], shape[1])
    changes = [np.count_nonzero(np.diff(each)) for each in indices]
    slow = int(np.argmin(changes))
    if order.size < 2 or changes[slow] > 2 * shape[slow]:
        return None
    by_line, (first, last) = is_empty.reshape(shape).sum(axis=1 - slow), indices[slow][[0, -1]]
    beyond = (by_line[last + 1 :] if last >= first else by_line[:last]).sum()
    after = beyond + by_line[last]
    if after < 2 or (2 * after <= by_line.sum() and beyond < shape[1 - slow]):
        return None
    cause = str(flaw).partition(": ")[2]
    return samples._fault(
        f"the scan is cut short after this sample: {cause}", int(placement.rows.max())
    )

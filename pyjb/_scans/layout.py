"""How samples lie: on a whole grid, on one with gaps, in several planes, or on none."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Indices, Mask, Reals
from pyjb._core.errors import InputError, fault, option
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry
from pyjb._grids.kinds import place_on_any_grid
from pyjb._grids.placement import FEW_STRAYS, Placement, PositionError, node_points
from pyjb._scans.origin import Displacement
from pyjb._scans.passes import select_pass, share_positions, split_into_passes
from pyjb._scans.samples import (
    Pass,
    Samples,
    intended_points,
    locate_row,
    plane_distance,
    record_of,
    sample_fault,
    split_into_planes,
    stacked_components,
    with_record,
)

_MOST_NAMED = 5
# In wavelengths, by choice: heights that count as one, the most that one plane may be warped, and
# an offset that is only the arithmetic's rounding.
_ONE_HEIGHT, _MOST_WARP, _NEGLIGIBLE = 0.1, 1.0, 1e-9
# A fitted grid's own sizes are uncertain by about as much as the positions are rounded.
_ROUNDINGS_ALLOWED = 2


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


def find_layout(samples: Samples) -> Layout:
    passes = split_into_passes(samples)
    if len(passes) == 1 and passes[0].rows.size == samples.x.size:
        layout = _lay_out_pass(samples)
    else:
        layout = _lay_out_together(samples, passes)
    objection = record_of(samples).objection
    return layout._replace(flaw=objection, refusal=objection) if objection else layout


def require_nodes(layout: Layout) -> Placement:
    if layout.placement is None:
        assert layout.flaw is not None
        raise layout.flaw
    return layout.placement


def with_nodes_found(samples: Samples, like: Samples | None = None) -> Samples:
    """So that no later step seeks them. `like` may have them, as a sweep's last frequency does."""
    if record_of(samples).placement or len(split_into_passes(samples)) > 1:
        return samples
    if like is not None and share_positions(like, samples) and record_of(like).placement:
        return with_record(samples, placement=record_of(like).placement)
    try:
        placement = place_on_any_grid(intended_points(samples), samples.wavelength)
    except PositionError:
        return samples
    return with_record(samples, placement=placement)


def _lay_out_together(samples: Samples, passes: list[Pass]) -> Layout:
    layouts = [_lay_out_pass(select_pass(samples, each)) for each in passes]
    placement = _merge_placements(passes, layouts)
    flaw = next((each.flaw for each in layouts if each.flaw), None)
    doubt = next((each.doubt for each in layouts if each.doubt), None)
    if placement is None and flaw is None:
        cause = f"its grid ({layouts[-1].description}) is not the same grid as the scan's"
        flaw = fault(passes[-1].source or "Ey", cause)
        doubt = InputError(f"{flaw}; if it was truly taken there, give {option('reconstruct')}")
    planes = max(sum(name in each.channels for each in passes) for name in ("ex", "ey"))
    is_plane = planes == 1 and all(each.is_plane for each in layouts)
    is_plane &= bool(np.ptp(samples.z) <= _MOST_WARP * samples.wavelength)
    displacement = max(filter(None, (each.displacement for each in layouts)), default=None)
    if is_plane and placement is not None:
        displacement = _measure_displacement(samples, placement)
    description = layouts[0].description if planes == 1 else f"{planes} planes"
    texts = tuple(text for each in layouts for text in each.warnings)
    flaw = flaw or (None if is_plane else _not_in_one_plane(samples))
    refusal = next((each.refusal for each in layouts if each.refusal), None)
    return Layout(description, placement, displacement, texts, flaw, doubt, refusal, is_plane)


def _merge_placements(passes: list[Pass], layouts: list[Layout]) -> Placement | None:
    """On the first one's grid. Grids that were fitted to displaced samples may differ a little."""
    placements = [each.placement for each in layouts if each.placement]
    if len(placements) < len(passes):
        return None
    first = placements[0]
    grid, slack = first.grid, min(geometry(first.grid).limiting_steps()) / 2
    for other in (each.grid for each in placements[1:]):
        if other.shape != grid.shape or np.hypot(other.x - grid.x, other.y - grid.y).max() > slack:
            return None
    # Two channels that share their rows need those only once.
    by_start = {
        int(p.rows[0]): (p.rows[e.rows], e.nodes) for p, e in zip(passes, placements, strict=True)
    }
    rows, nodes = np.concatenate([*by_start.values()], axis=1)
    return first._replace(rows=rows, nodes=nodes, blurred=min(e.blurred for e in placements))


def _lay_out_pass(samples: Samples) -> Layout:
    placement, flaw = record_of(samples).placement, None
    try:
        placement = placement or place_on_any_grid(intended_points(samples), samples.wavelength)
    except PositionError as error:
        placement, flaw = error.placement, sample_fault(samples, str(error), error.row)
        if placement is None:
            return _without_grid(samples, error, flaw)

    grid, description = placement.grid, geometry(placement.grid).describe()
    is_known = ~_lacking(samples)
    is_empty = np.bincount(placement.among(is_known).nodes, minlength=grid.x.size) == 0
    is_empty[geometry(grid).first_shared_node() :] = False
    displacement = None
    if is_plane := _is_one_plane(samples, placement):
        displacement = _measure_displacement(samples, placement)
    else:
        description += f"; {_in_planes(samples)}"
        flaw = flaw or _not_in_one_plane(samples)
    if not is_empty.any():
        return Layout(description, placement, displacement, flaw=flaw, is_plane=is_plane)

    missing = sample_fault(samples, _name_missing(samples, placement, is_empty))
    description += f"; {np.count_nonzero(is_empty)} missing"
    texts, flaw = (f"{missing}; a fit fills the gap",), flaw or missing
    refusal = _if_cut_short(samples, placement.among(is_known), is_empty, flaw)
    return Layout(description, placement, displacement, texts, flaw, None, refusal, is_plane)


def _is_one_plane(samples: Samples, placement: Placement) -> bool:
    """It may be warped, but a node's repeated samples must be at one height."""
    z = samples.z[placement.rows] / samples.wavelength
    if np.ptp(z) <= _ONE_HEIGHT or np.ptp(z) > _MOST_WARP:
        return bool(np.ptp(z) <= _ONE_HEIGHT)
    by_node = np.zeros(math.prod(placement.grid.shape))
    by_node[placement.nodes] = z
    is_apart = np.abs(z - by_node[placement.nodes]) > _ONE_HEIGHT
    return not (is_apart & (placement.nodes < geometry(placement.grid).first_shared_node())).any()


def _not_in_one_plane(samples: Samples) -> InputError:
    low, high = samples.z.min(), samples.z.max()
    return sample_fault(samples, f"z runs from {low:g} to {high:g} m, not in one plane")


def offsets_from_nodes(samples: Samples, placement: Placement) -> Reals | None:
    """As [x, y or z, the placement's row]. None if all are on their nodes, to their digits."""
    grid, rows, nodes = placement[:3]
    negligible = _NEGLIGIBLE * samples.wavelength
    dx, dy = samples.x[rows] - grid.x.ravel()[nodes], samples.y[rows] - grid.y.ravel()[nodes]
    up = samples.z[rows] - plane_distance(samples)
    allowed = _ROUNDINGS_ALLOWED * samples.rounding + negligible
    is_on_nodes = math.sqrt((dx * dx + dy * dy).max()) <= allowed
    if is_on_nodes and np.abs(up).max() <= negligible:
        return None
    return np.array([0 * dx, 0 * dy, up] if is_on_nodes else [dx, dy, up])


def at_likeliest_positions(samples: Samples, layout: Layout) -> Samples:
    """Those that are on their nodes to their printed digits are put exactly there."""
    if (placement := layout.placement) is None:
        return samples
    if (offsets := offsets_from_nodes(samples, placement)) is not None and offsets[:2].any():
        return samples
    points = node_points(placement, samples.x.size)
    return replace(samples, x=points.real, y=points.imag)


def _measure_displacement(samples: Samples, placement: Placement) -> Displacement | None:
    if (offsets := offsets_from_nodes(samples, placement)) is None:
        return None
    apart = np.hypot.reduce(offsets, axis=0)
    return Displacement(*(float(f"{v:.4g}") for v in (np.sqrt(np.mean(apart**2)), apart.max())))


def _lacking(samples: Samples) -> Mask:
    return np.asarray(np.isnan(stacked_components(samples)).any(axis=0))


def _in_planes(samples: Samples) -> str:
    count = len(split_into_planes(samples.z / samples.wavelength))
    return f"{count} planes" if count > 1 else "at many heights"


def _without_grid(samples: Samples, error: PositionError, flaw: InputError) -> Layout:
    is_lacking = _lacking(samples)
    texts = []
    if is_lacking.any():
        named = _listed([locate_row(samples, row)[1] for row in np.flatnonzero(is_lacking)[:9]])
        cause = f"{_count(int(is_lacking.sum()))} ({named}); a fit fills the gap"
        texts.append(str(sample_fault(samples, cause)))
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
        locate_row(samples, row_at[node])[1]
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
    row = int(placement.rows.max())
    return sample_fault(samples, f"the scan is cut short after this sample: {cause}", row)

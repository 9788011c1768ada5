"""One measurement from several runs of the scanner: an Ex and an Ey, or several planes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyjb._core.units import is_same_frequency
from pyjb._scans.samples import (
    Pass,
    Samples,
    intended_points,
    measured_components,
    record_of,
    sample_fault,
    with_fields,
    with_record,
)


def split_into_passes(samples: Samples) -> list[Pass]:
    """One for each file. In a single file, channels that share no row are two."""
    fields = measured_components(samples)
    if joined := record_of(samples).passes:
        passes = [p._replace(channels=tuple(c for c in p.channels if c in fields)) for p in joined]
        return [each for each in passes if each.channels]
    groups = {tuple(fields): np.arange(samples.x.size)}
    if len(fields) == 2:
        has_ex, has_ey = (~np.isnan(values) for values in fields.values())
        if has_ex.any() and has_ey.any() and not (has_ex & has_ey).any():
            groups = {("ex",): np.flatnonzero(~has_ey), ("ey",): np.flatnonzero(has_ey)}
    placement, lines = record_of(samples).placement if len(groups) == 1 else None, samples.lines
    return [
        Pass(rows, channels, samples.source, None if lines is None else lines[rows], placement)
        for channels, rows in groups.items()
    ]


def select_pass(samples: Samples, part: Pass) -> Samples:
    rows, known = part.rows, record_of(samples)
    arrays = {name: getattr(samples, name)[rows] for name in ("x", "y", "z", *part.channels)}
    changes = {"ex": None, "ey": None, "source": part.source, "lines": part.lines, **arrays}
    commanded, bearings = (a if a is None else a[rows] for a in (known.commanded, known.bearings))
    alone = with_record(replace(samples, **changes), placement=part.placement, passes=())
    return with_record(alone, commanded=commanded, bearings=bearings)


def share_positions(first: Samples, second: Samples) -> bool:
    return all(np.array_equal(getattr(first, axis), getattr(second, axis)) for axis in "xyz")


def join_channels(first: Samples, second: Samples) -> Samples:
    """The one component of each, as Ex and as Ey. Each keeps its own positions."""
    (ex,), (ey,) = (measured_components(each).values() for each in (first, second))
    first, second = with_fields(first, {"ex": ex}), with_fields(second, {"ey": ey})
    first, second = _with_distance_of(first, second), _with_distance_of(second, first)
    if share_positions(first, second):
        passes = (*split_into_passes(first), *split_into_passes(second))
        joined = with_record(replace(first, ey=ey), passes=passes)
    else:
        joined = _concatenate([first, second])
    own = (f"Ey: {step}" for step in second.history if step not in first.history)
    history = (*first.history, f"Ey is from {second.source}", *own)
    return _with_shared_record(replace(joined, history=history), [first, second])


def join_planes(planes: Sequence[Samples]) -> Samples:
    if len(planes) == 1:
        return planes[0]
    for each in planes:
        if not is_same_frequency(each.frequency, planes[0].frequency):
            raise sample_fault(each, "the planes of one fit need one frequency")
        if not each.z.any():
            cause = "each of several planes needs its own distance, and this has none"
            raise sample_fault(each, cause)
    joined = replace(
        _concatenate(planes),
        source=" and ".join(each.source for each in planes if each.source) or None,
        history=tuple(dict.fromkeys(step for each in planes for step in each.history)),
    )
    return _with_shared_record(with_record(joined, distance=None), planes)


def _with_distance_of(samples: Samples, other: Samples) -> Samples:
    """A file that gives no distance is taken to lie in the other's plane."""
    distance = record_of(other).distance
    if record_of(samples).distance is not None or distance is None:
        return samples
    return with_record(replace(samples, z=samples.z + distance), distance=distance)


def _concatenate(parts: Sequence[Samples]) -> Samples:
    """A row lacks any component that its own part lacks."""

    def column(values: Iterable[NDArray[Any] | None]) -> NDArray[Any]:
        pairs = zip(parts, values, strict=True)
        return np.concatenate([np.full(p.x.size, np.nan) if v is None else v for p, v in pairs])

    names = {"x", "y", "z"}.union(*map(measured_components, parts))
    arrays: dict[str, Any] = {name: column(getattr(p, name) for p in parts) for name in names}
    joined = replace(parts[0], **arrays, lines=None, rounding=max(p.rounding for p in parts))
    starts = np.cumsum([0, *(each.x.size for each in parts[:-1])])
    passes = tuple(
        each._replace(rows=each.rows + start)
        for part, start in zip(parts, starts, strict=True)
        for each in split_into_passes(part)
    )
    records = [record_of(each) for each in parts]
    has_bearings = all(each.bearings is not None for each in records)
    bearings = column(each.bearings for each in records) if has_bearings else None
    commanded = column(map(intended_points, parts))
    return with_record(joined, passes=passes, commanded=commanded, bearings=bearings)


def _with_shared_record(joined: Samples, parts: Sequence[Samples]) -> Samples:
    """What is known of any part holds for the whole."""
    records = [record_of(each) for each in parts]
    mixing = [each.mixing_error for each in records if each.mixing_error is not None]
    rising = sorted(
        (item for each in records for item in each.step_errors.items()), key=lambda i: i[1]
    )
    return with_record(
        replace(joined, antenna_size=max(each.antenna_size or 0 for each in parts) or None),
        origin=next((each.origin for each in records if each.origin), None),
        objection=next((each.objection for each in records if each.objection), None),
        mixing_error=max(mixing, default=None),
        step_errors=dict(rising),
        health_on_nodes=None,
    )

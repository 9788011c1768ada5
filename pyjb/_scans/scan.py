"""A near-field scan at one frequency."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.errors import InputError
from pyjb._core.frozen import brief, from_higher_layer, html_table
from pyjb._core.grid import Grid, check_field, require_grid
from pyjb._core.units import check_length, hertz_text
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import node_points, place_in_rows
from pyjb._scans.layout import Layout, at_likeliest_positions, require_nodes
from pyjb._scans.origin import Displacement, Origin
from pyjb._scans.samples import (
    NearField,
    Samples,
    check_details,
    component_names,
    measured_components,
    record_of,
    with_fields,
    with_record,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Result = TypeVar("_Result")
_CARRIED = ("origin", "mixing_error", "step_errors")  # between a Record and a Provenance


class Provenance(NamedTuple):
    """Where a scan's field came from. A scan that was built from arrays has none of this."""

    samples: Samples | None = None  # after their steps
    layout: Layout | None = None  # of those samples
    reconstruct: bool | None = None  # as its user asked; None leaves that to pyjb
    is_resampled: bool = False
    origin: Origin | None = None  # if the field was computed, and not only gathered onto nodes
    mixing_error: float | None = None  # as in Record: None unless it is counter-rotated
    step_errors: Mapping[str, float] = {}  # as in Record
    # The scan as it was made, to show what `dataclasses.replace` has changed.
    made: "Scan | None" = None


@dataclass(frozen=True, eq=False, repr=False)
class Scan(NearField):
    """A near field on a grid. Time goes as exp(+iωt).

    A scan that pyjb made keeps its samples. A step that is asked of it is taken on those, and the
    scan is made from them again.

    Parameters
    ----------
    grid : RingGrid or RectGrid
        In metres.
    frequency : float
        In hertz.
    distance : float
        The z of the scan plane in metres, from the origin to which phases are referred.
    ex, ey : ndarray, optional
        In V/m, of the grid's shape. At least one is needed.
    antenna_size : float, optional
        The diameter in metres, about the axis, of a circle that holds the antenna.
    history : tuple of str
        The steps that have changed the measured values, in order.

    Examples
    --------
    >>> grid = pyjb.RectGrid(21, 17, 0.012, 0.012)
    >>> pyjb.Scan(grid, 10e9, 0.09, ex=np.exp(-(grid.x**2 + grid.y**2) / 0.002))
    <Scan: Ex at 10 GHz, z = 0.09 m; rectangular, 21 x 17, steps 0.012 x 0.012 m>
    """

    grid: Grid
    frequency: float
    distance: float = 0.0
    ex: Complexes | None = None
    ey: Complexes | None = None
    _: KW_ONLY
    antenna_size: float | None = None
    history: tuple[str, ...] = ()
    _provenance: Provenance = field(default_factory=Provenance)

    def __post_init__(self) -> None:
        require_grid(self.grid)
        check_details(self)
        checks.set_fields(self, distance=check_length("distance", self.distance))
        for name, given in measured_components(self).items():
            values = check_field(self.grid, given, name)
            if values.ndim != 2:
                raise InputError(f"{name} must be one field, not a stack of shape {values.shape}")
            checks.require_finite(name, values)
            checks.set_fields(self, **{name: checks.owned(values)})
        if self._provenance.samples is not None:
            checks.set_fields(self, _provenance=_follow_changes(self))

    def plot(self, **keywords: Any) -> "Axes":  # noqa: ANN401
        """Maps its field. The keywords are those of `pyjb.plot.near_field`."""
        return cast("Axes", from_higher_layer("plot.near_field")(self, **keywords))

    def _repr_html_(self) -> str:
        return html_table("Scan", from_higher_layer("_analysis.summary.scan_overview")(self))

    @cached_property
    def _results(self) -> dict[str, Any]:
        return {}

    def __repr__(self) -> str:
        held = f"{component_names(self)} at {hertz_text(self.frequency)}, z = {self.distance:g} m"
        steps = f"steps taken: {len(self.history)}" if self.history else None
        return brief(self, held, geometry(self.grid).describe(), steps)


def scan_like(
    source: NearField, grid: Grid, distance: float, fields: Iterable[Complexes], *lines: str
) -> Scan:
    """With the source's components, frequency and size. `lines` are added to its history."""
    named = dict(zip(measured_components(source), fields, strict=True))
    ex, ey, size = named.get("ex"), named.get("ey"), source.antenna_size
    history = (*source.history, *lines)
    return Scan(grid, source.frequency, distance, ex, ey, antenna_size=size, history=history)


def with_samples(scan: Scan, samples: Samples, layout: Layout, **others: Any) -> Scan:  # noqa: ANN401
    """The same scan, as made from these samples. `others` are further fields of its Provenance."""
    carried = {name: getattr(record_of(samples), name) for name in _CARRIED}
    return with_provenance(scan, samples=samples, layout=layout, **carried | others)


def _follow_changes(scan: Scan) -> Provenance:
    """What a user changes in a scan is changed in its samples too, so that no step undoes it."""
    known, bare = scan._provenance, copy(scan)
    checks.set_fields(bare, _provenance=Provenance())
    if (made := known.made) is None:
        return known._replace(made=bare)
    is_moved = (made.grid, made.distance) != (scan.grid, scan.distance)
    if not is_moved and made.ex is scan.ex and made.ey is scan.ey:
        return known
    if known.origin is not None or made.grid.shape != scan.grid.shape:
        return known._replace(samples=None, layout=None, made=None, is_resampled=False)

    assert known.samples is not None
    assert known.layout is not None
    samples, old = known.samples, require_nodes(known.layout)
    placement, fields = old._replace(grid=scan.grid), {}
    for name, new in measured_components(scan).items():
        fields[name] = np.full(samples.x.size, np.nan, complex)
        fields[name][old.rows] = new.flat[old.nodes]
        if (before := getattr(made, name)) is not None:
            # Repeats of a node keep their ratios to each other, in which a drift shows.
            mean = before.flat[old.nodes]
            spread = (getattr(samples, name)[old.rows] - mean) / np.where(mean == 0, np.inf, mean)
            fields[name][old.rows] *= 1 + spread
    samples = with_fields(samples, fields)
    if is_moved:
        nodes = node_points(placement, samples.x.size)
        shift, rise = nodes - node_points(old, nodes.size), scan.distance - made.distance
        x, y, z = samples.x + shift.real, samples.y + shift.imag, samples.z + rise
        moved = replace(samples, x=x, y=y, z=z)
        samples = with_record(moved, distance=scan.distance, commanded=nodes, placement=placement)
    checks.set_fields(bare, history=made.history)
    layout = known.layout._replace(placement=placement)
    return known._replace(samples=samples, layout=layout, made=bare)


def _lines_after_samples(known: Provenance) -> tuple[str, ...]:
    """Those that the history gained as the samples became a scan."""
    assert known.made is not None
    assert known.samples is not None
    return tuple(line for line in known.made.history if line not in known.samples.history)


def provenance_of(scan: Scan) -> Provenance:
    return scan._provenance


def origin_of(scan: Scan) -> Origin | None:
    return scan._provenance.origin


def with_provenance(scan: Scan, **changes: Any) -> Scan:  # noqa: ANN401
    """The same scan, with these fields of its Provenance changed."""
    return replace(scan, _provenance=scan._provenance._replace(**changes))


def compute_once(scan: Scan, name: str, compute: Callable[[], _Result]) -> _Result:
    """A scan never changes, so a script that asks it several things need not wait for each."""
    if name not in scan._results:
        scan._results[name] = compute()
    return cast(_Result, scan._results[name])


def unpack_samples(scan: Scan) -> Samples:
    """Those that it was made from; or else its own field, at its nodes."""
    known = scan._provenance
    if known.samples is None:
        return samples_at_nodes(scan)
    later = _lines_after_samples(known)
    history = tuple(line for line in scan.history if line not in later)
    return replace(
        known.samples, frequency=scan.frequency, antenna_size=scan.antenna_size, history=history
    )


def samples_at_nodes(scan: Scan) -> Samples:
    grid, known = scan.grid, scan._provenance
    ex, ey = (each if each is None else each.ravel() for each in (scan.ex, scan.ey))
    x, y = grid.x.ravel(), grid.y.ravel()
    size, placement = scan.antenna_size, place_in_rows(grid, np.arange(x.size))
    samples = Samples(x, y, scan.distance, scan.frequency, ex, ey, size, history=scan.history)
    samples = with_record(samples, **{name: getattr(known, name) for name in _CARRIED})
    return with_record(samples, distance=scan.distance, placement=placement)


def recorded_displacement(scan: Scan) -> Displacement | None:
    known = scan._provenance
    if known.origin is not None:
        return known.origin.displacement
    return known.layout and known.layout.displacement


def require_scan(scan: object) -> None:
    if not isinstance(scan, Scan):
        raise InputError(f"scan must be a Scan, not {type(scan).__name__}")


def field_strength(scan: Scan) -> Reals:
    """At each node, of both components together."""
    return magnitude(measured_components(scan).values())


def ends_within_scan(scan: Scan) -> bool:
    """Whether it is stated to be an aperture's own field, and to hold all of that."""
    samples = scan._provenance.samples
    lacks_distance = samples and samples.source and record_of(samples).distance is None
    if scan.antenna_size is None or scan.distance != 0 or lacks_distance:
        return False
    # The antenna must nearly fill the scan: the field beyond a smaller one shows that z is not 0.
    reach, step = geometry(scan.grid).reach(), max(geometry(scan.grid).limiting_steps())
    return reach - 2 * step <= scan.antenna_size / 2 <= reach * (1 + 1e-9)


def samples_to_store(scan: Scan) -> Samples:
    """Displaced samples are kept as they were taken. Others are kept as the field at the nodes."""
    layout = scan._provenance.layout
    if origin_of(scan) is not None or layout is None or layout.displacement is None:
        return samples_at_nodes(scan)
    samples, placement = unpack_samples(scan), require_nodes(layout)
    commanded = record_of(samples).commanded
    # Where one sample serves several nodes, only its own position can show that again.
    if placement.rows.size == samples.x.size:
        samples = at_likeliest_positions(samples, layout)
        commanded = node_points(placement, samples.x.size)
    return with_record(samples, commanded=commanded, placement=None, distance=scan.distance)

"""A near-field scan at one frequency."""

from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from pyjb._core import checks
from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.errors import InputError
from pyjb._core.frozen import Frozen, brief
from pyjb._core.grid import Grid, check_field, require_grid
from pyjb._core.magnitudes import magnitude
from pyjb._core.units import SPEED_OF_LIGHT, hertz_text
from pyjb._grids.geometry import geometry
from pyjb._scans.origin import Origin
from pyjb._scans.samples import check_details, component_names, measured_components


class Source(NamedTuple):
    """What a scan's file said beside its values. The arrays have the grid's shape."""

    name: str
    place: str  # "line" or "record"
    lines: Indices | None
    has_distance: bool
    gain: Complexes | None  # the receiver's drift, if its repeated samples showed any


@dataclass(frozen=True, eq=False, repr=False)
class Scan(Frozen):
    """A near field on a grid. Time goes as exp(+iωt).

    A scan that pyjb made also knows what was truly measured: how far the samples lay from their
    nodes and, after `resample` or `aperture_field`, the measured boundary, spacing and errors.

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
    # From each node to its sample, in metres, as [x, y or z, *grid.shape].
    _offsets: Reals | None = None
    _origin: Origin | None = None
    # Its user has asked that it never be reconstructed unasked.
    _is_kept: bool = False
    _source: Source | None = None

    def __post_init__(self) -> None:
        require_grid(self.grid)
        check_details(self)
        checks.set_fields(self, distance=checks.finite("distance", self.distance))
        for name, given in measured_components(self).items():
            field = check_field(self.grid, given, name)
            if field.ndim != 2:
                raise InputError(f"{name} must be one field, not a stack of shape {field.shape}")
            checks.require_finite(name, field)
            checks.set_fields(self, **{name: checks.owned(field)})
        if self._offsets is not None:
            # `dataclasses.replace` may have put another grid under them.
            fits = self._offsets.shape == (3, *self.grid.shape)
            checks.set_fields(self, _offsets=checks.owned(self._offsets) if fits else None)
        arrays = [self._source.lines, self._source.gain] if self._source else []
        if any(each is not None and each.shape != self.grid.shape for each in arrays):
            checks.set_fields(self, _source=None)

    @property
    def wavelength(self) -> float:
        """In metres."""
        return SPEED_OF_LIGHT / self.frequency

    def __repr__(self) -> str:
        field = f"{component_names(self)} at {hertz_text(self.frequency)}, z = {self.distance:g} m"
        steps = f"steps taken: {len(self.history)}" if self.history else None
        return brief(self, field, geometry(self.grid).describe(), steps)


def require_scan(scan: object) -> None:
    if not isinstance(scan, Scan):
        raise InputError(f"scan must be a Scan, not {type(scan).__name__}")


def field_strength(scan: Scan) -> Reals:
    """At each node, of both components together."""
    return magnitude(measured_components(scan).values())


def ends_within_scan(scan: Scan) -> bool:
    """Whether it is stated to be an aperture's own field, and to hold all of that."""
    is_at_aperture = scan.distance == 0 and (scan._source is None or scan._source.has_distance)
    if scan.antenna_size is None or not is_at_aperture:
        return False
    # A field that reaches the edge from a smaller antenna than this belies the statement.
    reach, step = geometry(scan.grid).reach(), max(geometry(scan.grid).limiting_steps())
    return reach - 2 * step <= scan.antenna_size / 2 <= reach * (1 + 1e-9)

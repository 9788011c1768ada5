"""A near field as it was recorded, before any grid is thought of."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyjb._core import checks
from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.errors import InputError, fault
from pyjb._core.frozen import Frozen, brief
from pyjb._core.units import SPEED_OF_LIGHT, check_frequency, check_size, hertz_text
from pyjb._grids.placement import Placement
from pyjb._scans.calibration import Calibration
from pyjb._scans.origin import Origin

# In wavelengths. Half of the quarter wave by which planes are parted to cancel a standing wave.
_PLANES_APART = 0.125


class NearField(Frozen):
    """What samples and scans share. Each is a frozen dataclass with these among its fields."""

    frequency: float
    ex: Complexes | None
    ey: Complexes | None
    antenna_size: float | None
    history: tuple[str, ...]

    @property
    def wavelength(self) -> float:
        """In metres."""
        return SPEED_OF_LIGHT / self.frequency


class Pass(NamedTuple):
    """The samples that the scanner took in one run, which usually fill one file."""

    rows: Indices  # in rising order
    channels: tuple[str, ...]
    source: str | None
    lines: NDArray[np.int64] | None  # of those rows
    placement: Placement | None = None  # as in Record, with rows counted within the pass


class TakenStep(NamedTuple):
    """With what is needed to take it back, and to take it again."""

    step: Any  # a Step
    before: Any  # the Samples that it was given
    line: str  # of the history


class Record(NamedTuple):
    """What is known of samples beside their public attributes."""

    place: str = "line"  # or "record"
    distance: float | None = None  # the z that was meant
    commanded: Complexes | None = None  # the x + iy that were meant
    bearings: Reals | None = None  # the angle of each one's line through the axis, in radians
    placement: Placement | None = None  # their nodes, if those were stated or have been found
    passes: tuple[Pass, ...] = ()  # if they were joined from several files
    is_own: bool = False  # written by pyjb, from a scan
    origin: Origin | None = None
    # The error to raise for positions repeated with other values. Counter-rotation clears it.
    objection: InputError | None = None
    # None unless they are counter-rotated. Then it is the error, as a share of the field, from
    # mixing two channels that were taken a little apart.
    mixing_error: float | None = None
    # What a step may have left wrong, as a share of the field, by the name of its error term.
    step_errors: Mapping[str, float] = {}
    calibration: Calibration | None = None  # that which was found or applied
    # Only if a calibration has moved them: their Health before, as faults show on the nodes.
    health_on_nodes: Any = None
    last_step: TakenStep | None = None


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Samples(NearField):
    """A near field at one frequency, at any points and in any order. Time goes as exp(+iωt).

    Parameters
    ----------
    x, y, z : array_like
        In metres, of shape (count,). A single z stands for all.
    frequency : float
        In hertz.
    ex, ey : array_like, optional
        In V/m, of shape (count,). At least one is needed. A NaN or masked value is missing, so
        channels that were taken at different places each have rows of their own.
    antenna_size : float, optional
        The diameter in metres, about the axis, of a circle that holds the antenna.
    rounding : float
        How far printing may have moved a point in the plane, in metres.
    source : str, optional
        The file that they came from, for messages.
    lines : array_like, optional
        Each sample's line or record in that file, of shape (count,).
    history : tuple of str
        The steps that have changed the measured values, in order.

    Examples
    --------
    >>> x, y = [0.0, 0.01, 0.0, 0.01], [0.0, 0.0, 0.01, 0.01]
    >>> pyjb.Samples(x, y, 0.05, 10e9, ex=[1, 1j, -1, -1j])
    <Samples: 4 of Ex at 10 GHz; x 0 to 0.01, y 0 to 0.01, z 0.05 to 0.05 m>
    """

    x: Reals
    y: Reals
    z: Reals
    frequency: float
    ex: Complexes | None
    ey: Complexes | None
    antenna_size: float | None
    rounding: float
    source: str | None
    lines: NDArray[np.int64] | None
    history: tuple[str, ...]
    _record: Record
    # As they were built, to show which of them `dataclasses.replace` has changed.
    _arrays: dict[str, Any]

    # Written out, since it takes more kinds of value than the attributes then have.
    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike,
        frequency: float,
        ex: ArrayLike | None = None,
        ey: ArrayLike | None = None,
        antenna_size: float | None = None,
        *,
        rounding: float = 0.0,
        source: str | None = None,
        lines: ArrayLike | None = None,
        history: tuple[str, ...] = (),
        _record: Record | None = None,
        _arrays: dict[str, Any] | None = None,
    ) -> None:
        arrays: dict[str, Any] = {"ex": None, "ey": None, "lines": None}
        for name, given in {"x": x, "y": y, "z": z}.items():
            arrays[name] = checks.real_array(name, given)
            checks.require_finite(name, arrays[name])
        shape = arrays["x"].shape
        if len(shape) != 1 or shape == (0,):
            raise InputError(f"x must be a list of positions, not of the shape {shape}")
        if arrays["z"].ndim == 0:
            arrays["z"] = np.full(shape, arrays["z"])
        arrays |= {n: _with_gaps(n, e) for n, e in {"ex": ex, "ey": ey}.items() if e is not None}
        if lines is not None:
            arrays["lines"] = checks.real_array("lines", lines).astype(np.int64)
        for name, array in arrays.items():
            if array is not None and array.shape != shape:
                raise InputError(f"{name} has the shape {array.shape}, but x has {shape}")
            checks.set_fields(self, **{name: None if array is None else checks.owned(array)})

        held = {name: getattr(self, name) for name in ("x", "y", "z", "ex", "ey")}
        known = _still_true(_record or Record(), _arrays or held, held)
        if checks.finite("rounding", rounding) < 0:
            raise InputError(f"rounding cannot be negative, as {rounding:g} is")
        checks.set_fields(self, frequency=frequency, antenna_size=antenna_size, history=history)
        checks.set_fields(
            self, rounding=float(rounding), source=source, _record=known, _arrays=held
        )
        check_details(self)

    def __repr__(self) -> str:
        field = f"{self.x.size} of {component_names(self)} at {hertz_text(self.frequency)}"
        axes = {"x": self.x, "y": self.y, "z": self.z}
        spans = ", ".join(f"{name} {v.min():.4g} to {v.max():.4g}" for name, v in axes.items())
        return brief(self, field, f"{spans} m")


def _still_true(known: Record, before: dict[str, Any], now: dict[str, Any]) -> Record:
    changed = {name for name in now if now[name] is not before[name]}
    if now["x"].shape != before["x"].shape:
        known = known._replace(commanded=None, bearings=None, passes=(), health_on_nodes=None)
    if changed & {"x", "y"}:
        passes = tuple(each._replace(placement=None) for each in known.passes)
        known = known._replace(placement=None, passes=passes)
    return known._replace(last_step=None) if changed else known


def record_of(samples: Samples) -> Record:
    return samples._record


def with_record(samples: Samples, **changes: Any) -> Samples:  # noqa: ANN401
    """The same samples, with these fields of their Record changed."""
    changed = copy(samples)
    checks.set_fields(changed, _record=samples._record._replace(**changes))
    return changed


def with_fields(samples: Samples, fields: Mapping[str, Complexes]) -> Samples:
    return replace(samples, ex=fields.get("ex"), ey=fields.get("ey"))


def plane_points(samples: Samples) -> Complexes:
    """x + iy."""
    return np.asarray(samples.x + 1j * samples.y, np.complex128)


def intended_points(samples: Samples) -> Complexes:
    """Where the probe was sent, if that is known; or else where it was."""
    commanded = samples._record.commanded
    return plane_points(samples) if commanded is None else commanded


def plane_distance(samples: Samples) -> float:
    """The z of their plane: that which was meant, unless they lie far from it."""
    known, z, slack = samples._record, samples.z, samples.wavelength / 20
    is_near = z.min() - slack <= (known.distance or 0) <= z.max() + slack
    if known.distance is not None and (known.is_own or is_near):
        return known.distance
    return middle_of_plane(z)


def locate_row(samples: Samples, row: int, channel: str | None = None) -> tuple[str, str]:
    """Its file, and its place in that."""
    source, lines = samples.source, samples.lines
    for part in samples._record.passes:
        if row in part.rows and channel in (None, *part.channels):
            source, lines, row = part.source, part.lines, int(np.searchsorted(part.rows, row))
            break
    place = f"sample {row}" if lines is None else f"{samples._record.place} {lines[row]}"
    return source or "the samples", place


def sample_fault(samples: Samples, cause: str, row: int | None = None) -> InputError:
    where = samples.source or "the samples" if row is None else ", ".join(locate_row(samples, row))
    return fault(where, cause)


def split_into_planes(z: Reals) -> list[Indices]:
    """The rows of each, nearest first. z is in wavelengths."""
    order = np.argsort(z, kind="stable")
    breaks = np.flatnonzero(np.diff(z[order]) > _PLANES_APART) + 1
    return [np.sort(rows) for rows in np.split(order, breaks)]


def middle_of_plane(z: Reals) -> float:
    """Without the last digits, which a change of unit leaves."""
    return float(f"{np.median(z):.12g}")


def _with_gaps(name: str, values: ArrayLike) -> Complexes:
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):  # Importing numpy.ma is slow.
        values = np.where(values.mask, np.nan, checks.complex_array(name, np.asarray(values)))
    array = checks.complex_array(name, values)
    if np.isinf(array).any():
        checks.require_finite(name, np.where(np.isnan(array), 0, array))
    return array


def check_details(near_field: NearField) -> None:
    """Of a frozen dataclass, which is still being built."""
    if near_field.ex is None and near_field.ey is None:
        raise InputError("a scan needs ex, ey or both")
    size = near_field.antenna_size
    checks.set_fields(
        near_field,
        frequency=check_frequency("frequency", near_field.frequency),
        antenna_size=None if size is None else check_size("antenna_size", size),
        history=checks.texts("history", near_field.history),
    )


def measured_components(near_field: NearField) -> dict[str, Complexes]:
    """Those of ex and ey that it has."""
    fields = {"ex": near_field.ex, "ey": near_field.ey}
    return {name: field for name, field in fields.items() if field is not None}


def stacked_components(near_field: NearField) -> Complexes:
    """A new array, with a first axis for those of ex and ey that it has."""
    return np.stack([*measured_components(near_field).values()])


def component_names(near_field: NearField) -> str:
    return " and ".join(name.capitalize() for name in measured_components(near_field))

"""Far-field patterns, and their views."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyjb._core import checks, polarisation
from pyjb._core.checks import Complexes, Indices, Reals, decibels
from pyjb._core.components import magnitude, on_turned_axes
from pyjb._core.directions import to_sines, unit_circle
from pyjb._core.errors import InputError
from pyjb._core.frozen import Frozen, brief, from_higher_layer, html_table
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.polarisation import Reference
from pyjb._core.quality import UsualQuality, error_map_of, headline
from pyjb._core.units import check_frequency, hertz_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Settings(Mapping[str, str]):
    """A read-only mapping that, unlike MappingProxyType, can be pickled."""

    def __init__(self, items: Mapping[str, object]) -> None:
        self._items = {str(key): str(value) for key, value in items.items()}

    def __getitem__(self, key: str) -> str:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True, eq=False, repr=False)
class SampledPattern(Frozen):
    """What both kinds of pattern share. All their arrays have one shape."""

    theta_deg: Reals
    phi_deg: Reals
    _: KW_ONLY
    frequency: float | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    quality: UsualQuality = None
    valid: NDArray[np.bool_] | None = None  # None where every direction is
    # The Listing that its file holds, which `compare` judges it by. Any change of it drops this.
    _listing: Any = field(default=None, init=False)
    _error: Reals | None = field(default=None, init=False)  # likewise, if its file has that column

    _stored: ClassVar[tuple[str, ...]] = ()
    _derived: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        given = stored_components(self)
        fields = {name: checks.complex_array(name, values) for name, values in given.items()}
        if not fields:
            raise InputError(f"a pattern needs {' or '.join(self._stored)}")
        shape = next(iter(fields.values())).shape
        angles = {name: checks.real_array(name, getattr(self, name)) for name in _ANGLES}
        for name, values in {**fields, **angles}.items():
            try:
                whole = values if values.shape == shape else np.broadcast_to(values, shape)
            except ValueError:
                cause = f"{name} has the shape {values.shape}, but the pattern has {shape}"
                raise InputError(cause) from None
            checks.require_finite(name, whole)
            checks.set_fields(self, **{name: checks.owned(whole)})
        if self.valid is not None:
            valid = np.array(self.valid, bool)
            if valid.shape != shape:
                raise InputError(f"valid has the shape {valid.shape}, but the pattern has {shape}")
            checks.set_fields(self, valid=None if valid.all() else checks.read_only(valid))
        if self.frequency is not None:
            checks.set_fields(self, frequency=check_frequency("frequency", self.frequency))
        checks.set_fields(self, settings=_Settings(self.settings))

    @property
    def magnitude(self) -> Reals:
        """The total field: the root sum square of the components."""
        return magnitude(stored_components(self).values())[()]

    @property
    def error(self) -> Reals | None:
        """The estimated error in each direction, in the pattern's unit. None if it is not known."""
        if (found := error_map_of(self.quality)) is None:
            return self._error
        shares = found.shares_at(to_sines(self.theta_deg, self.phi_deg))
        return np.asarray(
            np.minimum(shares, 10 ** (self.quality.error_db / 20)) * self.magnitude.max()
        )

    def db(self, component: str | None = None, *, reference: float | None = None) -> Reals:
        """A component's level, or the total field's.

        Parameters
        ----------
        component : str, optional
            Such as "co", "cross", "e_theta", "rhc" or "fx". By default the total field.
        reference : float, optional
            In the pattern's unit. By default the peak of the total field, so that components
            keep their levels against each other.

        Returns
        -------
        ndarray
            In dB, of the pattern's shape. A null is -inf.
        """
        level = self.magnitude if component is None else np.abs(self._component(component))
        if reference is None:
            reference = float(self.magnitude.max(initial=0)) or 1.0
        with np.errstate(divide="ignore"):
            return 20 * np.log10(level / checks.positive("reference", reference))

    def phase_deg(self, component: str) -> Reals:
        """A component's phase.

        Parameters
        ----------
        component : str
            As for `db`.

        Returns
        -------
        ndarray
            In degrees from -180 to 180, of the pattern's shape.
        """
        phase: Reals = np.angle(self._component(component), deg=True)
        return phase

    def dbi(self, component: str | None = None) -> Reals:
        """As `db`, relative to an isotropic antenna.

        It needs `isotropic`, which `far_field` gives with `directivity=True`.
        """
        if (isotropic := isotropic_of(self)) is None:
            raise InputError(
                "this pattern's total power is not known: give far_field directivity=True"
            )
        return self.db(component, reference=isotropic)

    def interpolate(self, theta_deg: ArrayLike, phi_deg: ArrayLike) -> Self:
        """The pattern in other directions, which broadcast together.

        It raises InputError for a direction that it does not cover, and warns if its own are too
        far apart. Its `settings` give the error of the interpolation.
        """
        return cast(
            Self, from_higher_layer("_patterns.interpolation.interpolate")(self, theta_deg, phi_deg)
        )

    def cut(self, phi_deg: float = 0.0) -> Self:
        """The cut through the axis at this φ in degrees, by rising θ; interpolated if need be."""
        return cast(Self, from_higher_layer("_patterns.cuts.cut_at")(self, phi_deg).pattern)

    def plot(self, **keywords: Any) -> "Axes":  # noqa: ANN401
        """Draws its cuts. The keywords are those of `pyjb.plot.cuts`."""
        return cast("Axes", from_higher_layer("plot.cuts")(self, **keywords))

    def to_xarray(self) -> Any:  # noqa: ANN401
        """As an xarray.Dataset.

        Its dimensions are theta_deg and phi_deg, if it is a grid of them.
        """
        return from_higher_layer("_patterns.datasets.to_dataset")(self)

    def _repr_html_(self) -> str:
        return html_table(
            type(self).__name__, from_higher_layer("_analysis.summary.pattern_overview")(self)
        )

    def _component(self, name: str) -> Complexes:
        names = offered_components(self)
        if name not in names:
            raise InputError(f"component must be one of {', '.join(names)}, not {name!r}")
        values: Complexes = getattr(self, name)
        return values

    def __repr__(self) -> str:
        held = f"{' and '.join(stored_components(self))} of shape {self.theta_deg.shape}"
        at = None if self.frequency is None else hertz_text(self.frequency)
        return brief(self, held, at, headline(self.quality))


_Pattern = TypeVar("_Pattern", bound=SampledPattern)
_ANGLES = ("theta_deg", "phi_deg")


def with_listing(pattern: _Pattern, listing: object) -> _Pattern:
    """For a pattern that has just been read, which nobody else holds yet."""
    checks.set_fields(pattern, _listing=listing)
    return pattern


def with_error(pattern: _Pattern, error: Reals | None) -> _Pattern:
    """For a pattern that has just been made, which nobody else holds yet."""
    checks.set_fields(pattern, _error=None if error is None else checks.read_only(np.abs(error)))
    return pattern


def with_frequency(pattern: _Pattern, frequency: float | None) -> _Pattern:
    """Unlike `replace`, it keeps what its file held beside the field."""
    named = replace(pattern, frequency=frequency)
    checks.set_fields(named, _listing=pattern._listing, _error=pattern._error)
    return named


def listing_of(pattern: SampledPattern) -> Any:  # noqa: ANN401
    return pattern._listing


def isotropic_of(pattern: SampledPattern) -> float | None:
    return getattr(pattern, "isotropic", None)


def pattern_like(
    pattern: _Pattern,
    theta_deg: Reals,
    phi_deg: Reals,
    fields: Mapping[str, Complexes],
    rows: Indices,
) -> _Pattern:
    """In other directions. Each takes its error and its validity from the flat index in `rows`."""
    valid = None if pattern.valid is None else pattern.valid.flat[rows]
    error = None if (whole := pattern.error) is None else whole.flat[rows]
    changes: dict[str, Any] = {"theta_deg": theta_deg, "phi_deg": phi_deg, **fields}
    return with_error(replace(pattern, **changes, valid=valid, quality=None), error)


def pattern_part(pattern: _Pattern, rows: Indices) -> _Pattern:
    fields = {name: each.flat[rows] for name, each in stored_components(pattern).items()}
    return pattern_like(
        pattern, pattern.theta_deg.flat[rows], pattern.phi_deg.flat[rows], fields, rows
    )


def offered_components(pattern: SampledPattern) -> list[str]:
    return [*stored_components(pattern), *pattern._derived]


def stored_components(pattern: SampledPattern) -> dict[str, Complexes]:
    """The components that a pattern holds, as against those that it derives."""
    values = {name: getattr(pattern, name) for name in pattern._stored}
    return {name: value for name, value in values.items() if value is not None}


@with_shared_keywords
@dataclass(frozen=True, eq=False, repr=False)
class Pattern(SampledPattern):
    """A far field. A cut keeps its own φ at negative θ.

    Parameters
    ----------
    theta_deg, phi_deg : ndarray
        In degrees. They are broadcast to the shape of the field.
    e_theta, e_phi : ndarray of complex
        rE_θ and rE_φ in volts, without exp(-ikr), of any one shape.
    {pattern_details}
    isotropic : float, optional
        In volts, the field of the same power spread evenly. The directivity is
        (magnitude / isotropic)².

    Examples
    --------
    >>> pattern = pyjb.Pattern(np.array([0, 10]), 0, np.array([2, 1]), np.zeros(2))
    >>> pattern.db("co").round(2).tolist()
    [0.0, -6.02]
    """

    e_theta: Complexes
    e_phi: Complexes
    isotropic: float | None = field(default=None, kw_only=True)

    _stored = ("e_theta", "e_phi")
    _derived = ("co", "cross", "rhc", "lhc")

    def __post_init__(self) -> None:
        if self.e_theta is None or self.e_phi is None:
            raise InputError("a pattern needs both e_theta and e_phi")
        if self.isotropic is not None:
            checks.set_fields(self, isotropic=checks.positive("isotropic", self.isotropic))
        super().__post_init__()

    @property
    def co(self) -> Complexes:
        """Ludwig's third definition, along x."""
        azimuth = unit_circle(self.phi_deg)
        return self.e_theta * azimuth.real - self.e_phi * azimuth.imag

    @property
    def cross(self) -> Complexes:
        """Ludwig's third definition, along y."""
        azimuth = unit_circle(self.phi_deg)
        return self.e_theta * azimuth.imag + self.e_phi * azimuth.real

    @property
    def rhc(self) -> Complexes:
        """Right-hand circular, in the IEEE's sense."""
        return (self.co + 1j * self.cross) / math.sqrt(2)

    @property
    def lhc(self) -> Complexes:
        """Left-hand circular, in the IEEE's sense."""
        return (self.co - 1j * self.cross) / math.sqrt(2)

    def co_and_cross(self, co: str | float | None = None) -> tuple[Complexes, Complexes]:
        """The co-polar and cross-polar fields for any polarisation, by Ludwig's third definition.

        Parameters
        ----------
        co : {"x", "y", "rhc", "lhc"} or float, optional
            The wanted polarisation; a number is a tilt in degrees from x towards y. By default
            the antenna's own, at the pattern's peak.

        Returns
        -------
        co, cross : ndarray of complex
            In volts, of the pattern's shape.
        """
        reference = co_polar_reference(self, co)
        return polarisation.co_and_cross_polar(self.e_theta, self.e_phi, self.phi_deg, reference)


def co_polar_reference(pattern: Pattern, co: str | float | None) -> Reference:
    require_pattern(pattern)
    weights = 1 if pattern.valid is None else 0.5 + pattern.valid
    peak = int((pattern.magnitude * weights).argmax())
    x, y = complex(pattern.co.flat[peak]), complex(pattern.cross.flat[peak])
    return polarisation.reference_for(co, polarisation.polarisation_ellipse(x, y))


@with_shared_keywords
@dataclass(frozen=True, eq=False, repr=False)
class ScalarPattern(SampledPattern):
    """The paper's f itself, of Ex and of Ey.

    Parameters
    ----------
    theta_deg, phi_deg : ndarray
        In degrees. They are broadcast to the shape of the field.
    fx, fy : ndarray of complex, optional
        In the unit of the near field, of any one shape; None where the scan lacks that component.
    {pattern_details}
    """

    fx: Complexes | None = None
    fy: Complexes | None = None

    _stored = ("fx", "fy")


@with_shared_keywords
@dataclass(frozen=True, eq=False, repr=False)
class PowerPattern(SampledPattern):
    """A far field with no phase, such as a table of gains.

    Parameters
    ----------
    theta_deg, phi_deg : ndarray
        In degrees. They are broadcast to the shape of the field.
    total, co, cross, e_theta, e_phi, rhc, lhc : ndarray, optional
        The size of the field, not its square: the total alone, or the components of one pair.
    {pattern_details}
    isotropic : float, optional
        The size that is 0 dBi.
    """

    _: KW_ONLY
    total: Complexes | None = None
    co: Complexes | None = None
    cross: Complexes | None = None
    e_theta: Complexes | None = None
    e_phi: Complexes | None = None
    rhc: Complexes | None = None
    lhc: Complexes | None = None
    isotropic: float | None = None

    _stored = ("total", "co", "cross", "e_theta", "e_phi", "rhc", "lhc")

    def __post_init__(self) -> None:
        if not any(
            set(stored_components(self)) <= {*each} for each in (["total"], *BASES.values())
        ):
            raise InputError("a pattern with no phase has its total, or the components of one pair")
        if self.isotropic is not None:
            checks.set_fields(self, isotropic=checks.positive("isotropic", self.isotropic))
        super().__post_init__()

    def phase_deg(self, component: str) -> NoReturn:
        """It raises InputError."""
        raise InputError(NO_PHASE)


NO_PHASE = "this pattern has no phase"
AnyPattern = Pattern | ScalarPattern | PowerPattern
BASES = {"theta-phi": ("e_theta", "e_phi"), "circular": ("rhc", "lhc"), "ludwig3": ("co", "cross")}


def require_pattern(pattern: object) -> None:
    if not isinstance(pattern, SampledPattern):
        raise InputError(f"pattern must be a Pattern, not {type(pattern).__name__}")
    if pattern.theta_deg.size == 0:
        raise InputError("the pattern has no directions")


def in_theta_phi(
    basis: str, first: Complexes, second: Complexes, phi_deg: Reals
) -> tuple[Complexes, Complexes]:
    """E_θ and E_φ, from the two components of one of the BASES."""
    if basis == "theta-phi":
        return first, second
    if basis == "circular":
        first, second = (first + second) / math.sqrt(2), (first - second) / (1j * math.sqrt(2))
    return on_turned_axes(first, second, phi_deg)


def peak_text(pattern: SampledPattern) -> str:
    magnitude = pattern.magnitude
    peak = magnitude.argmax()
    theta, phi = float(pattern.theta_deg.flat[peak]), float(pattern.phi_deg.flat[peak])
    level = f"{magnitude.flat[peak]:.6g}"
    if (isotropic := isotropic_of(pattern)) is not None:
        in_volts = "" if isotropic == 1 else f" ({level} V)"
        level = f"{decibels(magnitude.flat[peak] / isotropic):z.2f} dBi{in_volts}"
    elif isinstance(pattern, PowerPattern):
        level = f"{decibels(magnitude.flat[peak]):z.2f} dB"
    else:
        level = f"{level} V" if isinstance(pattern, Pattern) else f"|f| = {level}"
    return f"{level} at theta {theta:g}, phi {phi:g} degrees, of {magnitude.size} directions"

"""What the user says about a file: one value, checked once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from pyjb._core import checks
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid, require_grid
from pyjb._grids.geometry import geometry
from pyjb._grids.kinds import SAMPLE_ORDERS
from pyjb._io.old.binary import ARRANGEMENTS, PRECISIONS
from pyjb._io.tables.headings import ANGLES, FREQUENCIES, LENGTHS
from pyjb._io.text import FileName

CHOICES = {
    "length_unit": tuple(LENGTHS),
    "angle_unit": tuple(ANGLES),
    "frequency_unit": tuple(FREQUENCIES),
    "reverse": ("turntable", "arm", "both"),
    "order": SAMPLE_ORDERS,
    "precision": PRECISIONS,
    "arrangement": ARRANGEMENTS,
}
# The pattern's other notes give these.
_NOT_NOTED = ("frequency", "distance", "antenna_size")
SWITCHES = (
    "conjugate",
    "turning_probe",
    "reconstruct",
    "remove_leakage",
    "remove_drift",
    "drop_outliers",
)
_MOST_COUNTED = 2**31


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read_scan`."""

    columns: str | Sequence[str] | None = None
    format: str | None = None
    skip: int | None = None
    precision: str | None = None
    frequency: float | Sequence[float] | None = None
    set: int | None = None
    distance: float | None = None
    antenna_size: float | None = None
    length_unit: str | None = None
    angle_unit: str | None = None
    frequency_unit: str | None = None
    block: str | None = None
    reverse: str | None = None
    conjugate: bool = False
    turning_probe: bool = False
    ey: FileName | None = None
    order: str | None = None
    variable: str | None = None
    z_offset: float | None = None
    arm: float | None = None
    grid: Grid | None = None
    reconstruct: bool | None = None
    remove_leakage: bool = False
    remove_drift: bool = False
    drop_outliers: bool = False
    wavelength: float | None = None
    scale: float | Sequence[float] | None = None
    arrangement: str | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            is_unset = value is None or (value is False and field.name != "reconstruct")
            checked = field.default if is_unset else _check_option(field.name, value)
            checks.set_fields(self, **{field.name: checked})

    def given(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {f.name: values[f.name] for f in fields(self) if values[f.name] is not f.default}

    def units(self) -> dict[str, str | None]:
        return {
            "length": self.length_unit,
            "angle": self.angle_unit,
            "frequency": self.frequency_unit,
        }

    def notes(self) -> dict[str, str]:
        """For a pattern's file, so that it can be computed again."""
        given = {name: value for name, value in self.given().items() if name not in _NOT_NOTED}
        return {"read " + name.replace("_", " "): option_text(v) for name, v in given.items()}


def option_text(value: object) -> str:
    if isinstance(value, Grid):
        return geometry(value).describe()
    if isinstance(value, (list, tuple)):
        return ",".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value!r} m" if isinstance(value, float) else str(value)


def options_from_mapping(reading: Mapping[str, Any] | None) -> ReadOptions:
    if unknown := set(reading or {}) - {field.name for field in fields(ReadOptions)}:
        raise TypeError(f"there is no option {min(unknown)!r} for reading a scan")
    return ReadOptions(**(reading or {}))


def _check_option(name: str, value: Any) -> object:  # noqa: ANN401
    if name in CHOICES:
        if str(value).lower() not in CHOICES[name]:
            raise InputError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value!r}")
        return str(value).lower()
    if name in ("arm", "antenna_size", "wavelength"):
        return checks.positive(name, value)
    if name in ("distance", "z_offset"):
        return checks.finite(name, value)
    if name in ("set", "skip"):
        return checks.whole(name, value, int(name == "set"), _MOST_COUNTED)
    if name in SWITCHES:
        return bool(value)
    if name == "scale":
        return tuple(checks.finite(name, each) for each in checks.real_array(name, value).ravel())
    if name == "grid":
        require_grid(value)
    return value

"""pyjb's own .npz: a scan, coefficients or a pattern, with nothing lost."""

import dataclasses
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid, check_field
from pyjb._core.pattern import AnyPattern, Pattern, ScalarPattern
from pyjb._core.quality import quality_from
from pyjb._core.series import Coefficients
from pyjb._core.terms import Terms
from pyjb._grids.kinds import restore_grid
from pyjb._io import stored_scans
from pyjb._io.format import Format, Holds, InputFile, NearFields, Positions, Recording
from pyjb._io.output import Writer, only_pattern
from pyjb._io.sample_order import stated_positions
from pyjb._io.tables.notes import require_format
from pyjb._scans.samples import Record, Samples, measured_components, plane_distance, record_of

Result = Coefficients | Pattern | ScalarPattern

_VERSION = 1
_KINDS: dict[str, Any] = {"coefficients": Coefficients, "pattern": Pattern, "scalar": ScalarPattern}
_OF_A_SCAN = ("frequency", "ex", "ey", "antenna_size")


def archive_writer(value: object) -> Writer:
    kind = next((kind for kind, cls in _KINDS.items() if isinstance(value, cls)), None)
    if kind is None:
        cause = f"a Scan, Coefficients or a pattern can be saved, not {type(value).__name__}"
        raise InputError(cause)
    return _writer(f"pyjb {kind} {_VERSION}", _attributes(value))


def _scan_writer(samples: Samples) -> Writer:
    held: dict[str, Any] = {name: getattr(samples, name) for name in _OF_A_SCAN}
    held["distance"], version = plane_distance(samples), stored_scans.scan_version(samples)
    if stored_scans.is_on_nodes(samples) and (placement := record_of(samples).placement):
        fields, grid = measured_components(samples), placement.grid
        held |= {name: field.reshape(grid.shape) for name, field in fields.items()} | {"grid": grid}
    else:
        held |= stored_scans.position_columns(samples)
    if version > 1:
        held["notes"] = stored_scans.record_notes(samples)
    return _writer(f"pyjb scan {version}", held)


def _writer(form: str, held: dict[str, Any]) -> Writer:
    arrays = {name: held.pop(name) for name in list(held) if isinstance(held[name], np.ndarray)}
    details = json.dumps(
        held, default=lambda part: dict(part) if hasattr(part, "keys") else _attributes(part)
    )
    return lambda file: np.savez(file, format=form, details=details, **arrays)


def _attributes(value: Any) -> dict[str, Any]:  # noqa: ANN401
    return {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.init}


def _sniff(file: InputFile) -> str | None:
    form = str(file.arrays.get("format")) if file.array_kind == "npz" else ""
    return f"{form} (.npz)" if form.startswith("pyjb ") else None


def _holds(file: InputFile) -> Holds:
    words = str(file.arrays["format"]).split()
    return "scan" if "scan" in words else "coefficients" if "coefficients" in words else "pattern"


@contextmanager
def _opened(file: InputFile) -> Iterator[tuple[str, dict[str, Any]]]:
    """Its kind, and all that it holds. Whatever then goes wrong with that is the file's fault."""
    form = str(file.arrays["format"])
    kind = form.split()[1] if len(form.split()) == 3 else ""
    try:
        require_format(form, kind, stored_scans.SCAN_VERSION if kind == "scan" else _VERSION)
        held = json.loads(str(file.arrays["details"]))
        held |= {name: a for name, a in file.arrays.items() if name not in ("format", "details")}
        if "grid" in held:
            held["grid"] = restore_grid(held["grid"])
        yield kind, held
    except InputError as error:
        raise file.fault(str(error)) from None
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise file.fault(f"it is damaged: {str(error)[:200]}") from None


def restore(file: InputFile) -> Result:
    with _opened(file) as (kind, held):
        if kind == "scan":
            raise InputError("a pattern is needed, but it holds Scan")
        if "terms" in held:
            held["terms"] = Terms(**held["terms"])
        if held.get("quality"):
            held["quality"] = quality_from(held["quality"])
        return cast(Result, _KINDS[kind](**held))


def _read_near_fields(file: InputFile) -> NearFields:
    with _opened(file) as (kind, held):
        form = str(file.arrays["format"])
        if kind != "scan":
            raise InputError(f"a scan file is needed, but its format is {form}")
        distance, size = checks.finite("distance", held["distance"]), held.get("antenna_size")
        fields = {name: held[name] for name in ("ex", "ey") if held.get(name) is not None}
        if "grid" in held:
            positions = _on_grid(held["grid"], held.get("offsets"), distance)
            fields = {n: check_field(held["grid"], e, n).ravel() for n, e in fields.items()}
            for name, field in fields.items():
                checks.require_finite(name, field)
        else:
            positions = Positions(held["x_m"] + 1j * held["y_m"], None, held["z_m"] + 0.0)
            if "node_x_m" in held:
                positions = positions._replace(commanded=held["node_x_m"] + 1j * held["node_y_m"])
            if "phi_deg" in held:
                positions = positions._replace(bearings=np.radians(held["phi_deg"]))
            if {a.shape for a in positions if isinstance(a, np.ndarray)} != {(len(held["z_m"]),)}:
                raise ValueError("its positions differ in shape")
        recording = Recording(checks.positive("frequency", held["frequency"]), fields, positions)
        known = Record(distance=distance, is_own=True)
        found = NearFields([recording], antenna_size=size, record=known)
        return stored_scans.restore_record(found, held.get("notes") or {}, int(form.split()[-1]))


def _on_grid(grid: Grid, offsets: ArrayLike | None, distance: float) -> Positions:
    """Version 2 held displaced samples as offsets from their nodes."""
    positions = stated_positions(grid, np.arange(grid.x.size))
    if offsets is None:
        return positions
    (x, y, z), nodes = checks.real_array("offsets", offsets).reshape(3, -1), positions.points
    return positions._replace(points=nodes + x + 1j * y, z=distance + z, commanded=nodes)


def _read_patterns(file: InputFile) -> list[AnyPattern]:
    if not isinstance(saved := restore(file), (Pattern, ScalarPattern)):
        raise file.fault(f"a pattern is needed, but it holds {type(saved).__name__}")
    return [saved]


def _pattern_writer(patterns: Sequence[AnyPattern], components: str | None) -> Writer:
    return archive_writer(only_pattern(patterns, ".npz"))


FORMAT = Format(
    _sniff,
    _holds,
    _read_near_fields,
    _read_patterns,
    scan_writers={".npz": _scan_writer},
    pattern_writers={".npz": _pattern_writer},
)

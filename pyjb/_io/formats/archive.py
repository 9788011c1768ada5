"""pyjb's own .npz: a scan, coefficients or a pattern, with nothing lost."""

import json
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from pyjb._core import checks
from pyjb._core.errors import InputError, fault
from pyjb._core.pattern import AnyPattern, Pattern, ScalarPattern
from pyjb._core.quality import quality_from
from pyjb._core.series import Coefficients
from pyjb._core.terms import Terms
from pyjb._grids.kinds import restore_grid
from pyjb._io.format import Format, Holds, InputFile, NearFields, Recording
from pyjb._io.output import Writer, only_pattern, output_path, write_whole
from pyjb._io.sample_order import stated_positions
from pyjb._io.stored_origin import (
    SCAN_VERSION,
    origin_notes,
    restore_history,
    restore_origin,
    scan_version,
)
from pyjb._io.tables.notes import require_format
from pyjb._io.text import FileName, check_path
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan

Saved = Scan | Coefficients | Pattern | ScalarPattern

_VERSION = 1
_KINDS: dict[str, Any] = {
    "scan": Scan,
    "coefficients": Coefficients,
    "pattern": Pattern,
    "scalar": ScalarPattern,
}


def save(value: Saved, path: FileName) -> None:
    """Writes a result as `.npz`, with nothing lost, whole or not at all.

    Parameters
    ----------
    value : Scan, Coefficients, Pattern or ScalarPattern
    path : str or path
    """
    writer = archive_writer(value)
    write_whole({output_path(path, [".npz"]): writer})


def load(path: FileName) -> Saved:
    """Reads what `save` wrote, bit for bit.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Scan, Coefficients, Pattern or ScalarPattern
    """
    file = InputFile(check_path(path))
    if not _sniff(file):
        raise fault(file.path, None, "this is not an .npz that pyjb saved")
    return restore(file)


def archive_writer(value: Saved) -> Writer:
    kind = next((kind for kind, cls in _KINDS.items() if isinstance(value, cls)), None)
    if kind is None:
        raise InputError(
            f"a Scan, Coefficients or a pattern can be saved, not {type(value).__name__}"
        )
    held, version = _attributes(value), _VERSION
    if isinstance(value, Scan):
        version = scan_version(value)
        del held["history"], held["_origin"], held["_offsets"], held["_is_kept"], held["_source"]
        if version > 1:
            held |= {"notes": origin_notes(value), "offsets": value._offsets}
    arrays: dict[str, Any] = {
        name: held.pop(name) for name in list(held) if isinstance(held[name], np.ndarray)
    }
    details = json.dumps(
        held, default=lambda part: dict(part) if hasattr(part, "keys") else _attributes(part)
    )
    return lambda file: np.savez(file, format=f"pyjb {kind} {version}", details=details, **arrays)


def _attributes(value: Any) -> dict[str, Any]:  # noqa: ANN401
    return {field.name: getattr(value, field.name) for field in fields(value)}


def _sniff(file: InputFile) -> str | None:
    form = str(file.arrays.get("format")) if file.array_kind == "npz" else ""
    return f"{form} (.npz)" if form.startswith("pyjb ") else None


def _holds(file: InputFile) -> Holds:
    words = str(file.arrays["format"]).split()
    return "scan" if "scan" in words else "coefficients" if "coefficients" in words else "pattern"


def restore(file: InputFile) -> Saved:
    path, arrays = file.path, file.arrays
    form = str(arrays["format"])
    kind = form.split()[1] if len(form.split()) == 3 else ""
    try:
        require_format(form, kind, SCAN_VERSION if kind == "scan" else _VERSION)
        held = json.loads(str(arrays["details"]))
        held |= {name: array for name, array in arrays.items() if name not in ("format", "details")}
        if "grid" in held:
            held["grid"] = restore_grid(held["grid"])
        if "terms" in held:
            held["terms"] = Terms(**held["terms"])
        if held.get("quality"):
            held["quality"] = quality_from(held["quality"])
        if notes := held.pop("notes", None):
            held |= {"history": restore_history(notes), "_origin": restore_origin(notes)}
        if (offsets := held.pop("offsets", None)) is not None:
            held["_offsets"] = checks.real_array("offsets", offsets).reshape(3, *held["grid"].shape)
            checks.require_finite("offsets", offsets)
        value: Saved = _KINDS[kind](**held)
    except InputError as error:
        raise fault(path, None, str(error)) from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise fault(path, None, f"it is damaged: {str(error)[:200]}") from None
    return value


def _read_near_fields(file: InputFile) -> NearFields:
    if not isinstance(scan := restore(file), Scan):
        form = file.arrays["format"]
        raise fault(file.path, None, f"a scan file is needed, but its format is {form}")
    positions = stated_positions(scan.grid, np.arange(scan.grid.x.size))
    if scan._offsets is not None:
        (x, y, z), nodes = scan._offsets.reshape(3, -1), positions.points
        positions = positions._replace(
            points=nodes + x + 1j * y, z=scan.distance + z, commanded=nodes
        )
    flat = {name: field.ravel() for name, field in measured_components(scan).items()}
    return NearFields(
        [Recording(scan.frequency, flat, positions)],
        distance=scan.distance,
        antenna_size=scan.antenna_size,
        is_own=True,
        history=scan.history,
        origin=scan._origin,
    )


def _read_patterns(file: InputFile) -> list[AnyPattern]:
    if not isinstance(saved := restore(file), (Pattern, ScalarPattern)):
        raise fault(file.path, None, f"a pattern is needed, but it holds {type(saved).__name__}")
    return [saved]


def _pattern_writer(patterns: Sequence[AnyPattern], components: str | None) -> Writer:
    return archive_writer(only_pattern(patterns, ".npz"))


FORMAT = Format(
    _sniff,
    _holds,
    _read_near_fields,
    _read_patterns,
    scan_writers={".npz": archive_writer},
    pattern_writers={".npz": _pattern_writer},
)

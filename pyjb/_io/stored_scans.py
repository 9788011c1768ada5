"""What pyjb's own .csv and .npz both hold of a scan: its columns, its history and its origin."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from itertools import count, takewhile
from typing import Any

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import InputError
from pyjb._core.units import parse_number
from pyjb._grids.kinds import restore_grid
from pyjb._io.format import NearFields
from pyjb._scans.origin import Origin
from pyjb._scans.samples import Samples, plane_points, record_of

# A scan that has none of this is still written as version 1, which every release opens.
SCAN_VERSION = 3
_PREFIX, _MIXING = "measured ", "counter rotation error"
_STEP_ERRORS = ("calibration", "gate")
_TERMS_IN_2 = "7"
# Version 2 said only by this line of its history that a scan was counter-rotated.
_COUNTER_ROTATED_IN_2 = "the probe is counter-rotated"


def is_on_nodes(samples: Samples) -> bool:
    """Whether they are just a field on a stated grid, in its own order."""
    placement = record_of(samples).placement
    return placement is not None and placement.is_stated


def scan_version(samples: Samples) -> int:
    return 1 if is_on_nodes(samples) and not record_notes(samples) else SCAN_VERSION


def position_columns(samples: Samples) -> dict[str, Reals]:
    if is_on_nodes(samples):
        return {"x_m": samples.x, "y_m": samples.y}
    known, columns = record_of(samples), {"x_m": samples.x, "y_m": samples.y, "z_m": samples.z}
    if known.commanded is not None:
        columns |= {"node_x_m": known.commanded.real, "node_y_m": known.commanded.imag}
    if known.bearings is not None:
        along = (plane_points(samples) * np.exp(-1j * known.bearings)).real
        columns |= {"rho_m": along, "phi_deg": np.degrees(known.bearings)}
    return columns


def record_notes(samples: Samples) -> dict[str, str]:
    """No number is followed by a comma, at which a spreadsheet would split the note."""
    notes, known = _numbered("history", samples.history), record_of(samples)
    if known.mixing_error is not None:
        notes[_MIXING] = repr(known.mixing_error)
    notes |= {f"{name} error": repr(share) for name, share in known.step_errors.items()}
    if known.origin is None:
        return notes
    plain = {name: value for name, value in asdict(known.origin).items() if value is not None}
    notes |= _numbered("warning", plain.pop("warnings"))
    plain |= {f"grid {name}": value for name, value in plain.pop("grid").items()}
    plain["terms"] = len(errors_db := plain.pop("errors_db"))
    plain |= {f"errors {name}": row for name, row in errors_db.items()}
    for name, value in plain.items():
        items = value if isinstance(value, tuple) else [value]
        notes[_PREFIX + name] = " ".join(map(json.dumps, items))
    return notes


def restore_record(found: NearFields, notes: Mapping[str, str], version: int) -> NearFields:
    history = _in_order("history", notes)
    mixing_error = abs(parse_number(notes[_MIXING])) if _MIXING in notes else None
    if version == 2 and _COUNTER_ROTATED_IN_2 in history:
        mixing_error = 0.0
    known = found.record._replace(origin=_restore_origin(notes), mixing_error=mixing_error)
    held = [name for name in _STEP_ERRORS if version > 2 and f"{name} error" in notes]
    known = known._replace(step_errors={n: abs(parse_number(notes[f"{n} error"])) for n in held})
    return found._replace(history=history, record=known)


def _numbered(name: str, texts: Iterable[str]) -> dict[str, str]:
    return {f"{name} {number}": text for number, text in enumerate(texts, 1)}


def _in_order(name: str, notes: Mapping[str, str]) -> tuple[str, ...]:
    keys = takewhile(notes.__contains__, (f"{name} {number}" for number in count(1)))
    return tuple(notes[key] for key in keys)


def _restore_origin(notes: Mapping[str, str]) -> Origin | None:
    texts = {key.removeprefix(_PREFIX): v for key, v in notes.items() if key.startswith(_PREFIX)}
    if "reach" not in texts and not any(key.startswith(("grid ", "errors ")) for key in texts):
        return None
    try:
        grid = {key[5:]: _parse(text) for key, text in texts.items() if key.startswith("grid ")}
        sizes = {name: _parse(texts[name]) for name in ("reach", "height", "edge_db")}
        sizes |= {name: _parse(texts[name]) for name in ("displacement", "fit") if name in texts}
        errors = {key[7:]: _parse(text) for key, text in texts.items() if key.startswith("errors ")}
        if len(errors) != (stated := _parse(texts.get("terms", _TERMS_IN_2))):
            raise ValueError(f"{stated} rows of errors are needed, not {len(errors)}")
        return Origin(
            restore_grid(grid), errors_db=errors, warnings=_in_order("warning", notes), **sizes
        )
    except KeyError as error:
        raise InputError(f"the note '{_PREFIX}{error.args[0]}' is missing") from None
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"its notes on what was measured are damaged: {error!s:.200}") from None


def _parse(text: str) -> Any:  # noqa: ANN401
    values = tuple(map(json.loads, text.lower().split()))
    return values[0] if len(values) == 1 else values

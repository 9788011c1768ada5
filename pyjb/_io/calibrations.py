"""A scanner's calibration as JSON, which docs/scanner.md describes."""

import json
import math
from pathlib import Path

from pyjb._core import checks
from pyjb._core.errors import InputError, fault, faults_in
from pyjb._io.output import Writer, text_writer
from pyjb._io.text import read_text
from pyjb._scans.calibration import OFFSETS, Calibration

_FORMAT = "pyjb calibration 1"
_LENGTHS = (*OFFSETS, "arm")
_KEYS = ("format", "lines", *(f"{name}_m" for name in _LENGTHS), "uncertainty_m")


def calibration_writer(found: Calibration) -> Writer:
    doubts = {name: d if math.isfinite(d) else None for name, d in found.uncertainty.items()}
    values = _FORMAT, found.lines, *(getattr(found, name) for name in _LENGTHS), doubts
    return text_writer([json.dumps(dict(zip(_KEYS, values, strict=True)), indent=2), "\n"])


def read_calibration(path: Path) -> Calibration:
    try:
        held = json.loads("\n".join(read_text(path).lines))
    except json.JSONDecodeError as error:
        raise fault(path, error.msg, error.lineno) from None
    except (ValueError, RecursionError):
        held = None
    if not isinstance(held, dict) or held.get("format") != _FORMAT:
        raise fault(path, f"its format must be {_FORMAT!r}; a later one needs a later pyjb")
    with faults_in(path):
        doubts = held.get("uncertainty_m", {})
        if not isinstance(doubts, dict) or doubts.keys() - set(OFFSETS):
            raise InputError(f"uncertainty_m may give only {', '.join(OFFSETS)}")
        if unknown := held.keys() - set(_KEYS):
            raise InputError(f"{min(unknown)!r} is not one of {', '.join(_KEYS)}")
        lengths = {name: held[f"{name}_m"] for name in _LENGTHS if f"{name}_m" in held}
        doubts = {n: math.inf if d is None else abs(checks.finite(n, d)) for n, d in doubts.items()}
        return Calibration(held.get("lines", ""), **lengths, uncertainty=doubts)

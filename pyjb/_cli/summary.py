"""What a run tells its user."""

import json
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pyjb import Quality, Scan
from pyjb._analysis.summary import quality_rows, scan_rows
from pyjb._cli.outcome import Report
from pyjb._core.errors import shown, warn
from pyjb._core.pattern import AnyPattern, peak_text
from pyjb._core.units import hertz_text
from pyjb._io.output import Writer, to_bytes

AS_CSV = Path("standard output.csv")


def labelled(rows: Mapping[str, str]) -> str:
    width = max(8, *map(len, rows)) + 1
    return "\n".join(f"{label:<{width}}{shown(text)}" for label, text in rows.items())


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def as_json(value: object) -> str:
    return json.dumps(value, default=_plain, indent=2)


def public_fields(value: Any) -> dict[str, Any]:  # noqa: ANN401
    held = {f.name: getattr(value, f.name) for f in fields(value) if not f.name.startswith("_")}
    return {k: None if isinstance(v, float) and np.isnan(v) else v for k, v in held.items()}


def _plain(value: object) -> object:
    if is_dataclass(value):
        return public_fields(value)
    if isinstance(value, np.ndarray):
        return value.tolist()
    assert isinstance(value, complex)
    return [value.real, value.imag]


def warn_about(quality: Quality | None, frequency: float | None = None) -> None:
    """The frequency is for a run that has several."""
    prefix = "" if frequency is None else f"at {hertz_text(frequency)}, "
    warn(*(prefix + text for text in (quality.warnings if quality else ())))


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """They are shown as usual, and kept for a report too."""
    noted, show = [], warnings.showwarning

    def note(message: Warning | str, *others: Any, **more: Any) -> None:  # noqa: ANN401
        noted.append(str(message))
        show(message, *others, **more)

    with warnings.catch_warnings():
        warnings.showwarning = note
        yield noted


def written_row(paths: Sequence[Path]) -> dict[str, str]:
    return {"wrote": ", ".join(map(str, paths)) or "nothing: give -o OUT or --plot FILE"}


def pattern_rows(name: str, scan: Scan, pattern: AnyPattern) -> dict[str, str]:
    settings, rows = pattern.settings, scan_rows(name, scan)
    if settings["terms used"] != "none":
        accuracy = f", for tol {settings['tol']}" if settings["terms"] == "auto" else ""
        rows["terms"] = f"{settings['terms used']}{accuracy}; {settings['rule']} rule"
    for label, key, usual in (
        ("printed", "as printed", "none"),
        ("steer", "steer", "0.0,0.0"),
        ("probe", "probe", "dipole"),
        ("field", "polarisation", ""),
    ):
        if settings.get(key, usual) != usual:
            rows[label] = settings[key]
    # Only rings have two backends.
    rows |= {} if settings["terms used"] == "none" else {"backend": settings["backend"]}
    rows["peak"] = peak_text(pattern)
    rows |= quality_rows(pattern.quality, scan)
    if pattern.valid is not None:
        rows["marked"] = f"{pattern.valid.size - pattern.valid.sum()} directions are not valid"
    return rows


def printed(writer: Writer) -> Report:
    """What would be a file, for standard output."""
    return Report(to_bytes(writer).decode().removesuffix("\n"))

"""A reference case's folder, which docs/old_results.md describes."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pyjb._api.files import read_scan
from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError, fault, faults_in
from pyjb._core.pattern import ScalarPattern, stored_components
from pyjb._core.ring_grid import require_rings
from pyjb._core.setup import Setup, checked_setup, parse_misprints
from pyjb._core.terms import Terms, check_terms
from pyjb._io.listings.other_numbers import check_ignored
from pyjb._io.patterns import read_pattern
from pyjb._io.tables.layout import find_table
from pyjb._io.tables.table import table_text
from pyjb._io.text import read_text
from pyjb._regression.inputs import Printout, read_printout
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan

SETTINGS = "case.json"
# The second adds rules, misprints, columns and the choice of a table. The third adds ignored lines.
FORMATS = ("pyjb case 1", "pyjb case 2", "pyjb case 3")
_KEYS = {"format", "source", "terms", "rule", "steer_deg", "as_printed", "tolerance", "outside"}
_READING = {"columns", "phi_deg", "theta_deg", "format", "skip", "precision", "table"}
_JUDGING = {"tolerance_db", "component", "factor", "ignore"}


@dataclass(frozen=True)
class Outside:
    """Another program's result, how it is read, and the options of `compare` for it."""

    printout: Printout
    layout: dict[str, Any]
    options: dict[str, Any]


@dataclass(frozen=True)
class Case:
    """Expected values have a first axis for the scan's components."""

    scan: Scan
    setup: Setup
    terms: Terms
    misprints: tuple[str, ...]
    tolerance: float
    harmonics: Complexes  # [component, j, n]
    coefficients: Complexes  # [component, C or D, n, m]
    pattern: ScalarPattern
    outside: Outside | None


def read_case(folder: Path) -> Case:
    path = folder / SETTINGS
    try:
        settings = json.loads("\n".join(read_text(path).lines))
    except json.JSONDecodeError as error:
        raise fault(path, error.msg, error.lineno) from None
    if not isinstance(settings, dict) or settings.get("format") not in FORMATS:
        cause = f"its format must be {FORMATS[-1]!r} or earlier; a later one needs a later pyjb"
        raise fault(path, cause)
    scan = read_scan(folder / "scan.csv", reconstruct=False)
    with faults_in(path):
        _require_keys(settings, _KEYS, {"source", "terms", "rule", "tolerance"})
        steer = settings.get("steer_deg", (0, 0))
        setup = checked_setup(require_rings(scan.grid), scan.wavelength, steer, settings["rule"])
        terms = check_terms(settings["terms"])
        misprints = parse_misprints(settings.get("as_printed", ()))
        tolerance = checks.positive("tolerance", settings["tolerance"])
        if tolerance >= 1:
            raise InputError(f"the tolerance is a ratio to the peak, below 1, not {tolerance:g}")
        outside = _outside(folder, settings["outside"], scan) if "outside" in settings else None

    axes = [name[1] for name in measured_components(scan)]
    rings = np.arange(setup.grid.rings + 1)
    n = np.arange(terms.n_max + 1)
    m = np.arange(terms.m_max + 1)
    both_signs = np.arange(-terms.n_max, terms.n_max + 1)
    stems = [f"r{axis}" for axis in axes]
    harmonics = _read_stage(folder / "harmonics.csv", {"j": rings, "n": both_signs}, stems)
    stems = [f"{letter}{axis}" for axis in axes for letter in "cd"]
    coefficients = _read_stage(folder / "coefficients.csv", {"n": n, "m": m}, stems)
    pattern = read_pattern(folder / "pattern.csv")
    has_each = {f"f{axis}" for axis in axes} <= set(stored_components(pattern))
    if not isinstance(pattern, ScalarPattern) or not has_each:
        cause = "it needs the scalar transform f of each of the scan's components"
        raise fault(folder / "pattern.csv", cause)
    coefficients = coefficients.reshape(len(axes), 2, n.size, m.size)
    return Case(scan, setup, terms, misprints, tolerance, harmonics, coefficients, pattern, outside)


def _require_keys(settings: object, known: set[str], needed: set[str]) -> None:
    """A misspelt key would otherwise leave a default in force unseen."""
    keys = set(settings) if isinstance(settings, dict) else set()
    if keys - known:
        raise InputError(f"{min(keys - known)!r} is not one of {', '.join(sorted(known))}")
    if needed - keys:
        raise InputError(f"it lacks {min(needed - keys)!r}")


def _outside(folder: Path, entry: dict[str, Any], scan: Scan) -> Outside:
    _require_keys(entry, {"file", *_READING, *_JUDGING}, {"file"})
    if not isinstance(entry["file"], str) or Path(entry["file"]).name != entry["file"]:
        raise InputError("the outside file must lie in the case's own folder")
    if not all(isinstance(entry.get(key, ""), str) for key in ("columns", "format", "component")):
        raise InputError("the outside file's columns, format and component must be text")
    reading = {key: entry[key] for key in _READING & set(entry)}
    path = folder / entry["file"]
    options = {key: entry[key] for key in _JUDGING & set(entry)}
    check_ignored(options.get("ignore", ()))
    if isinstance(parts := options.get("factor"), list):
        options["factor"] = complex(*(checks.finite("the factor", part) for part in parts[:2]))
    return Outside(read_printout(path, reading, scan.frequency), reading, options)


def _read_stage(
    path: Path, indices: dict[str, np.typing.NDArray[np.int64]], stems: list[str]
) -> Complexes:
    """As [stem, first index, second index]."""
    parts = [f"{stem}_{part}" for stem in stems for part in ("re", "im")]
    names = [*indices, *parts]
    example = ",".join(names)
    table = find_table(read_text(path), lambda row: {h.text for h in row} >= {*names}, example)
    texts = [heading.text for heading in table.headings]
    columns = table.numbers([texts.index(name) for name in names])
    expected = np.meshgrid(*indices.values(), indexing="ij")
    if not np.array_equal(columns[:2], [e.ravel() for e in expected]):
        ranges = " and, faster, ".join(f"{name} = {i[0]} .. {i[-1]}" for name, i in indices.items())
        raise table.fault(f"the rows must run through {ranges}")
    return np.asarray(columns[2::2] + 1j * columns[3::2]).reshape(-1, *expected[0].shape)


def stage_texts(scan: Scan, harmonics: Complexes, coefficients: Complexes) -> dict[str, str]:
    """The first two stages' files, by name. The arrays are shaped as in a Case."""
    axes = [name[1] for name in measured_components(scan)]
    j, n = np.indices(harmonics.shape[1:])
    first = {"j": j, "n": n - harmonics.shape[-1] // 2}
    first |= {f"r{axis}": values for axis, values in zip(axes, harmonics, strict=True)}
    second = dict(zip("nm", np.indices(coefficients.shape[2:]), strict=True))
    for axis, (c, d) in zip(axes, coefficients, strict=True):
        second |= {f"c{axis}": c, f"d{axis}": d}
    tables = {"harmonics.csv": first, "coefficients.csv": second}
    return {name: "".join(table_text({}, columns)) for name, columns in tables.items()}

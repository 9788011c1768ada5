"""A reference case's folder, which docs/old_results.md describes."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np

from pyjb._api.files import read_scan
from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError, fault, faults_in
from pyjb._core.pattern import ScalarPattern, stored_components
from pyjb._core.ring_grid import RingGrid, require_rings
from pyjb._core.settings import ProbeFile, ProbeSpec, Settings
from pyjb._core.setup import Setup, checked_setup, parse_misprints
from pyjb._core.terms import Terms, check_terms
from pyjb._io.listings.other_numbers import check_ignored
from pyjb._io.patterns import read_pattern, write_pattern
from pyjb._io.probes import load_probe
from pyjb._io.tables.layout import find_table
from pyjb._io.tables.table import table_text
from pyjb._io.text import read_text
from pyjb._patterns.probes.models import parsed_model, probe_pattern
from pyjb._regression.habits import parse_habits
from pyjb._regression.inputs import Printout, read_printout
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan

SETTINGS = "case.json"
# The second adds rules, misprints, columns and the choice of a table.
# The third adds rectangular scans, probes, bins, rows beyond 90°, habits and ignored lines.
FORMATS = ("pyjb case 1", "pyjb case 2", "pyjb case 3")
_OF_THE_SERIES = {"terms", "rule", "steer_deg", "as_printed"}
_KEYS = {"format", "source", "tolerance", "outside", *_OF_THE_SERIES}
_READING = {"columns", "phi_deg", "theta_deg", "format", "skip", "precision", "table"}
_JUDGING = {"tolerance_db", "component", "factor", "ignore", "habits"}


@dataclass(frozen=True)
class Outside:
    """Another program's result, how it is read, and the options of `compare` for it."""

    printout: Printout
    layout: dict[str, Any]
    options: dict[str, Any]
    probe: ProbeSpec


@dataclass(frozen=True)
class Series:
    """How a ring scan is summed, and what its first two stages give for each of its components."""

    setup: Setup
    terms: Terms
    misprints: tuple[str, ...]
    harmonics: Complexes  # [component, j, n]
    coefficients: Complexes  # [component, C or D, n, m]


@dataclass(frozen=True)
class Case:
    scan: Scan
    series: Series | None  # None for a rectangular scan, which is summed in one step
    tolerance: float
    pattern: ScalarPattern
    outside: Outside | None

    def settings(self, backend: str | None) -> Settings:
        if (series := self.series) is None:
            return Settings(backend=backend)
        method = series.terms, series.setup.steer_deg, series.setup.rule
        return Settings(*method, backend=backend, misprints=series.misprints)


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
    is_on_rings = isinstance(scan.grid, RingGrid)
    with faults_in(path):
        if not is_on_rings and _OF_THE_SERIES & set(settings):
            require_rings(scan.grid)
        needed = {"source", "tolerance", *(("terms", "rule") if is_on_rings else ())}
        _require_keys(settings, _KEYS, needed)
        tolerance = checks.positive("tolerance", settings["tolerance"])
        if tolerance >= 1:
            raise InputError(f"the tolerance is a ratio to the peak, below 1, not {tolerance:g}")
        outside = _outside(folder, settings["outside"], scan) if "outside" in settings else None

    series = _read_series(folder, settings, scan) if is_on_rings else None
    pattern = read_pattern(folder / "pattern.csv")
    has_each = {f"f{name[1]}" for name in measured_components(scan)} <= {
        *stored_components(pattern)
    }
    if not isinstance(pattern, ScalarPattern) or not has_each:
        cause = "it needs the scalar transform f of each of the scan's components"
        raise fault(folder / "pattern.csv", cause)
    return Case(scan, series, tolerance, pattern, outside)


def _read_series(folder: Path, settings: dict[str, Any], scan: Scan) -> Series:
    with faults_in(folder / SETTINGS):
        steer = settings.get("steer_deg", (0, 0))
        setup = checked_setup(require_rings(scan.grid), scan.wavelength, steer, settings["rule"])
        terms = check_terms(settings["terms"])
        misprints = parse_misprints(settings.get("as_printed", ()))
    axes = [name[1] for name in measured_components(scan)]
    rings = np.arange(setup.grid.rings + 1)
    n = np.arange(terms.n_max + 1)
    m = np.arange(terms.m_max + 1)
    both_signs = np.arange(-terms.n_max, terms.n_max + 1)
    stems = [f"r{axis}" for axis in axes]
    harmonics = _read_stage(folder / "harmonics.csv", {"j": rings, "n": both_signs}, stems)
    stems = [f"{letter}{axis}" for axis in axes for letter in "cd"]
    coefficients = _read_stage(folder / "coefficients.csv", {"n": n, "m": m}, stems)
    coefficients = coefficients.reshape(len(axes), 2, n.size, m.size)
    return Series(setup, terms, misprints, harmonics, coefficients)


def _require_keys(settings: object, known: set[str], needed: set[str]) -> None:
    """A misspelt key would otherwise leave a default in force unseen."""
    keys = set(settings) if isinstance(settings, dict) else set()
    if keys - known:
        raise InputError(f"{min(keys - known)!r} is not one of {', '.join(sorted(known))}")
    if needed - keys:
        raise InputError(f"it lacks {min(needed - keys)!r}")


def _outside(folder: Path, entry: dict[str, Any], scan: Scan) -> Outside:
    _require_keys(entry, {"file", "probe", *_READING, *_JUDGING}, {"file"})
    path = _own_file(folder, entry["file"])
    if not all(isinstance(entry.get(key, ""), str) for key in ("columns", "format", "component")):
        raise InputError("the outside file's columns, format and component must be text")
    reading = {key: entry[key] for key in _READING & set(entry)}
    options = {key: entry[key] for key in _JUDGING & set(entry)}
    parse_habits(options.get("habits", ()))
    check_ignored(options.get("ignore", ()))
    if isinstance(parts := options.get("factor"), list):
        options["factor"] = complex(*(checks.finite("the factor", part) for part in parts[:2]))
    printout = read_printout(path, reading, scan.frequency)
    return Outside(printout, reading, options, _read_probe(folder, entry.get("probe")))


def _own_file(folder: Path, name: object) -> Path:
    if not isinstance(name, str) or Path(name).name != name:
        raise InputError("the outside file and the probe's must lie in the case's own folder")
    return folder / name


def _read_probe(folder: Path, entry: object) -> ProbeSpec:
    def model_or_file(name: object) -> str | Path | None:
        is_model = name is None or (isinstance(name, str) and parsed_model(name))
        return cast("str | None", name) if is_model else _own_file(folder, name)

    if isinstance(entry, list) and len(entry) == 2:
        return load_probe((model_or_file(entry[0]), model_or_file(entry[1])))
    return load_probe(model_or_file(entry))


def keep_probe(folder: Path, probe: ProbeSpec, frequency: float, stem: str = "probe") -> object:
    """A model's name, or that of the file to which a pattern is written; or a list of two."""
    if isinstance(probe, tuple) and not isinstance(probe, ProbeFile):
        return [
            keep_probe(folder, e, frequency, f"{stem}_{x}")
            for e, x in zip(probe, "xy", strict=True)
        ]
    if (pattern := probe_pattern(probe, frequency)) is None:
        return probe
    write_pattern(pattern, folder / f"{stem}.csv")
    return f"{stem}.csv"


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
    """The first two stages' files, by name. The arrays are shaped as in a Series."""
    axes = [name[1] for name in measured_components(scan)]
    j, n = np.indices(harmonics.shape[1:])
    first = {"j": j, "n": n - harmonics.shape[-1] // 2}
    first |= {f"r{axis}": values for axis, values in zip(axes, harmonics, strict=True)}
    second = dict(zip("nm", np.indices(coefficients.shape[2:]), strict=True))
    for axis, (c, d) in zip(axes, coefficients, strict=True):
        second |= {f"c{axis}": c, f"d{axis}": d}
    tables = {"harmonics.csv": first, "coefficients.csv": second}
    return {name: "".join(table_text({}, columns)) for name, columns in tables.items()}

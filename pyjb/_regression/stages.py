"""Holds each table that an old program printed against the same stage of ours."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pyjb._core.checks import decibels
from pyjb._core.errors import InputError
from pyjb._core.ring_grid import require_rings
from pyjb._core.settings import Settings
from pyjb._core.terms import Terms
from pyjb._grids.misprints import run_stages
from pyjb._io.formats.jbff import is_jbff_listing
from pyjb._io.listings.listing import Listing, exact_theta
from pyjb._io.listings.stage_tables import (
    COEFFICIENTS,
    HARMONICS,
    StageTable,
    names_a_stage,
    read_stage_tables,
)
from pyjb._io.tables.headings import UNNAMED
from pyjb._patterns.requests import request_from_arrays
from pyjb._pipeline.route import transform_scan
from pyjb._regression.compare import Comparison, compare, load_listing, tolerance_ratio
from pyjb._regression.judge import Judge, arithmetic_floor
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan

SUMMATION = "series summation"


class Printout(NamedTuple):
    """All that a program printed."""

    tables: list[StageTable]
    pattern: Listing | None

    @property
    def terms(self) -> Terms | None:
        """Those of its coefficients."""
        tables = [each for each in self.tables if each.stage == COEFFICIENTS]
        return _printed_terms(tables[0]) if tables else None


class StageResult(NamedTuple):
    stage: str
    matches: bool
    error_db: float
    where: str


@dataclass(frozen=True)
class StageResults:
    stages: tuple[StageResult, ...]  # in the order in which they run
    pattern: Comparison | None

    @property
    def failure(self) -> str | None:
        if not (first := next((each for each in self.stages if not each.matches), None)):
            return None
        if len(self.stages) == 1 and self.pattern is not None:
            return f"the outside result differs\n{self.pattern}"
        return f"the outside result differs: its {first.stage} departs first\n{self}"

    def __str__(self) -> str:
        first = next((each.stage for each in self.stages if not each.matches), None)
        lines = [f"result   {f'DIFFERENT: the {first} departs first' if first else 'match'}"]
        lines += [
            f"stage    {each.stage}: {'match' if each.matches else 'DIFFERENT'}, "
            f"{each.error_db:.1f} dB; worst at {each.where}"
            for each in self.stages
        ]
        lines += [] if self.pattern is None else str(self.pattern).split("\n")[1:]
        return "\n".join(lines)


def read_printout(path: Path, layout: Mapping[str, Any]) -> Printout:
    if names_a_stage(layout.get("columns")):
        return Printout(read_stage_tables(path, layout), None)
    if "columns" in layout or is_jbff_listing(path):
        return Printout(read_stage_tables(path, layout), load_listing(path, layout))
    try:
        return Printout([], load_listing(path, layout))
    except InputError:
        if tables := read_stage_tables(path, layout):
            return Printout(tables, None)
        raise


def judge_printout(
    printed: Printout, scan: Scan, settings: Settings, options: Mapping[str, Any]
) -> StageResults:
    """`options` are those of `compare`."""
    tables = sorted(printed.tables, key=lambda each: each.stage != HARMONICS)
    stages = [_judge_table(table, scan, settings, options) for table in tables]
    if (old := printed.pattern) is None:
        return StageResults(tuple(stages), None)
    terms = settings.terms or printed.terms
    held = next(iter(old.components))
    is_scalar = (options.get("component", "fx") if held == UNNAMED else held) in ("fx", "fy")
    request = request_from_arrays(exact_theta(old)[~old.missing], old.phi_deg[~old.missing])
    settings = settings._replace(terms=terms, scalar=is_scalar, assess=False)
    new = transform_scan(scan, settings, request)
    found = compare(old, new, **options)
    where = f"theta {found.worst_theta_deg:g}, phi {found.worst_phi_deg:g} degrees"
    stages.append(StageResult(SUMMATION, found.matches, found.error_db, where))
    return StageResults(tuple(stages), found)


def _printed_terms(table: StageTable) -> Terms:
    n, m = np.abs(table.n), table.other if table.stage == COEFFICIENTS else 0 * table.other
    return Terms(int(n.max()), int(m.max()), int((n + 2 * m).max()))


def _judge_table(
    table: StageTable, scan: Scan, settings: Settings, options: Mapping[str, Any]
) -> StageResult:
    fields, grid = measured_components(scan), require_rings(scan.grid)
    name = {"fx": "ex", "fy": "ey"}.get(options.get("component", ""), next(iter(fields)))
    if name not in fields:
        raise InputError(f"the scan has no {name}")
    is_harmonics, columns = table.stage == HARMONICS, table.columns
    if is_harmonics and table.other.max() > grid.rings:
        cause = f"j must run from 0 at the rim to {grid.rings} at the centre"
        raise columns.fault(cause, int(table.other.argmax()))
    setup, terms = settings.setup(grid, scan.wavelength), _printed_terms(table)
    harmonics, series, _ = run_stages(
        settings.backend, setup, fields[name], terms, misprints=settings.misprints
    )
    if is_harmonics:
        ours = {"r": harmonics.values[table.other, terms.n_max + table.n]}
    else:
        ours = {"c": series.c[table.n, table.other], "d": series.d[table.n, table.other]}

    parts = table.values.values()
    old = np.array([each.values for each in parts])
    alike = [ours[k] if each.has_phase else np.abs(ours[k]) for k, each in table.values.items()]
    new = np.array(alike, complex)
    is_missing, old = np.isnan(old).any(axis=0), np.nan_to_num(old)
    level = options.get("tolerance_db")
    digits = max(each.digits for each in parts)
    floor = arithmetic_floor(digits) if level is None else tolerance_ratio(level)
    bounds = [each.bounds for each in parts] if level is None and not is_missing.any() else None
    peak, is_floored = float(np.abs(old).max()), np.zeros(old.shape, bool)
    judge = Judge(old, peak, bounds, is_floored, np.zeros(table.n.size), floor)
    excess, differences = judge.excess(new), judge.differences(new)
    matches = judge.relative(excess) <= floor and not is_missing.any()
    worst = int((differences if matches else np.where(is_missing, np.inf, excess)).argmax())
    other = f"{'j' if is_harmonics else 'm'} {table.other[worst]}"
    where = f"n {table.n[worst]}, {other} (line {columns.lines[worst]})"
    return StageResult(table.stage, matches, decibels(judge.relative(differences)), where)

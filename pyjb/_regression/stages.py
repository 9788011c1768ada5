"""Holds each table that an old program printed against the same stage of ours."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pyjb._core.checks import decibels
from pyjb._core.errors import InputError, option
from pyjb._core.ring_grid import RingGrid, require_rings
from pyjb._core.settings import Settings
from pyjb._grids.misprints import run_stages
from pyjb._io.listings.bins import computable_directions
from pyjb._io.listings.listing import in_front
from pyjb._io.listings.other_numbers import check_ignored
from pyjb._io.listings.stage_tables import (
    HARMONICS,
    StageTable,
)
from pyjb._io.tables.headings import UNNAMED
from pyjb._patterns.requests import request_from_arrays
from pyjb._pipeline.route import transform_scan
from pyjb._regression.compare import compare, tolerance_ratio
from pyjb._regression.comparison import Comparison, pattern_rows, report_text, rest_of
from pyjb._regression.habits import parse_habits
from pyjb._regression.inputs import Printout
from pyjb._regression.judge import Judge, arithmetic_floor
from pyjb._regression.rest import Rest, compare_rest, rest_alone
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan
from pyjb._steps.resample import resample

SUMMATION = "series summation"


class StageResult(NamedTuple):
    stage: str
    matches: bool
    error_db: float
    where: str


@dataclass(frozen=True)
class StageResults:
    stages: tuple[StageResult, ...]  # in the order in which they run
    pattern: Comparison | None
    rest: Rest
    remarks: tuple[str, ...] = ()

    @property
    def failure(self) -> str | None:
        if not (first := self._first_departure()):
            return None
        rows = [row for row in self._rows() if row[0] != "left"]
        if len(self.stages) == 1 and self.pattern is not None:
            return (
                f"the outside result differs\n{report_text([('result', 'DIFFERENT'), *rows[2:]])}"
            )
        return f"the outside result differs: its {first} departs first\n{report_text(rows)}"

    def __str__(self) -> str:
        return report_text(self._rows())

    def _first_departure(self) -> str | None:
        return next((each.stage for each in self.stages if not each.matches), None)

    def _rows(self) -> list[tuple[str, str]]:
        first = self._first_departure()
        rows = [("result", f"DIFFERENT: the {first} departs first" if first else "match")]
        for stage, matches, error_db, where in self.stages:
            outcome = "match" if matches else "DIFFERENT"
            rows.append(("stage", f"{stage}: {outcome}, {error_db:.1f} dB; worst at {where}"))
        rows += [] if self.pattern is None else pattern_rows(self.pattern).items()
        return [*rows, *self.rest.rows().items(), *(("note", text) for text in self.remarks)]


def judge_printout(
    printed: Printout, scan: Scan, settings: Settings, options: Mapping[str, Any]
) -> StageResults:
    """`options` are those of `compare`."""
    tables = sorted(printed.tables, key=lambda each: each.stage != HARMONICS)
    stages = [_judge_table(table, scan, settings, options) for table in tables]
    if printed.pattern is None:
        return StageResults(tuple(stages), None, rest_alone(printed.source, ()))
    old, terms = in_front(printed.pattern), settings.terms or printed.terms
    held = next(iter(old.components))
    is_scalar = (options.get("component", "fx") if held == UNNAMED else held) in ("fx", "fy")
    if is_scalar and settings.probe is not None:
        cause = f"{option('probe')} corrects the far field, and not the scalar transform f"
        raise InputError(f"{cause}: say with {option('component')} which one the listing holds")
    theta, phi = computable_directions(old, scan.frequency)
    request = request_from_arrays(theta, phi + parse_habits(options.get("habits", ())).rotation_deg)
    settings = settings._replace(terms=terms, scalar=is_scalar, assess=False)
    new = transform_scan(scan, settings, request)
    found = compare(old, new, **options)
    where = f"theta {found.worst_theta_deg:g}, phi {found.worst_phi_deg:g} degrees"
    stages.append(StageResult(SUMMATION, found.matches, found.error_db, where))
    remarks = []
    if behind := printed.pattern.theta_deg.size - old.theta_deg.size:
        remarks.append(f"{behind} rows lie beyond 90 degrees, where a planar scan gives no pattern")
    shown = printed.terms
    if terms and shown and (terms.n_max, terms.m_max) == (shown.n_max, shown.m_max) and not found:
        remarks.append(
            f"the terms {terms.n_max},{terms.m_max} are those of the table of coefficients. If it "
            f"holds only some of them, give {option('terms')}; explain can find them"
        )
    return StageResults(tuple(stages), found, rest_of(found), tuple(remarks))


def scan_as_summed(
    printed: Printout, scan: Scan, settings: Settings, options: Mapping[str, Any]
) -> Scan:
    """A rectangular scan is moved onto rings only for a program that summed the series."""
    if isinstance(scan.grid, RingGrid) or settings.is_faithful or printed.tables:
        return resample(scan)
    if not judge_printout(printed, scan, settings, options).failure:
        return scan
    on_rings = resample(scan)
    return scan if judge_printout(printed, on_rings, settings, options).failure else on_rings


def compare_printouts(
    old: Printout, new: Printout, options: Mapping[str, Any]
) -> tuple[Comparison | None, Rest]:
    """Of one program, so no factor lies between them. Their stages' tables are left to pyjb."""
    if old.pattern is not None and new.pattern is not None:
        kept = {name: options[name] for name in ("tolerance_db", "ignore") if name in options}
        found = compare(old.pattern, new.pattern, **kept)
        return found, rest_of(found)
    assert old.source is not None
    assert new.source is not None
    level, ignore = options.get("tolerance_db"), check_ignored(options.get("ignore", ()))
    return None, compare_rest(old.source, new.source, (), ignore, level and tolerance_ratio(level))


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
    setup, terms = settings.setup(grid, scan.wavelength), table.terms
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
    is_by_digits = level is None and not is_missing.any()
    bounds = [each.bounds.of_true_values() for each in parts] if is_by_digits else None
    peak, is_floored = float(np.abs(old).max()), np.zeros(old.shape, bool)
    judge = Judge(old, peak, bounds, is_floored, np.zeros(table.n.size), floor)
    excess, differences = judge.excess(new), judge.differences(new)
    matches = judge.relative(excess) <= floor and not is_missing.any()
    worst = int((differences if matches else np.where(is_missing, np.inf, excess)).argmax())
    other = f"{'j' if is_harmonics else 'm'} {table.other[worst]}"
    where = f"n {table.n[worst]}, {other} (line {columns.lines[worst]})"
    return StageResult(table.stage, matches, decibels(judge.relative(differences)), where)

"""Printed tables of what passes between the stages: R_nj, and C_nm and D_nm."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pyjb._core.checks import Indices
from pyjb._core.errors import InputError
from pyjb._core.terms import Terms
from pyjb._io.format import InputFile
from pyjb._io.listings.digits import Values, read_component, read_printed
from pyjb._io.listings.reading import read_listed_table
from pyjb._io.listings.source import Cells, table_cells
from pyjb._io.options import FileOptions
from pyjb._io.splitters.free_text import free_lines
from pyjb._io.splitters.sections import ListedTable, find_tables
from pyjb._io.tables.columns import Columns
from pyjb._io.tables.headings import UNNAMED, Heading
from pyjb._io.tables.named import named_headings, numbered_lines, read_named_columns

HARMONICS, COEFFICIENTS = "ring DFT", "coefficient sum"


class StageTable(NamedTuple):
    stage: str
    n: Indices
    other: Indices  # j, or m
    values: dict[str, Values]  # "r"; or "c", "d" or both
    columns: Columns

    @property
    def terms(self) -> Terms:
        n, m = np.abs(self.n), self.other if self.stage == COEFFICIENTS else 0 * self.other
        return Terms(int(n.max()), int(m.max()), int((n + 2 * m).max()))

    @property
    def cells(self) -> Cells:
        used = {
            (quantity, part): name
            for name, values in self.values.items()
            for quantity in (name, UNNAMED)
            for part in values.parts
        }
        return table_cells(self.columns, used)


def names_a_stage(columns: object) -> bool:
    names = columns.split(",") if isinstance(columns, str) else columns
    return isinstance(names, (list, tuple)) and "n" in [str(name).strip().lower() for name in names]


def read_stage_tables(path: Path, layout: Mapping[str, Any]) -> list[StageTable]:
    """That which the columns name, if they name one; or else those that show what they are."""
    options = {name: layout.get(name) for name in ("format", "skip", "precision")}
    file = InputFile(path, FileOptions(**options))
    columns = layout.get("columns", "")
    if names_a_stage(columns):
        return [_stage_table(read_listed_table(file, _headings(columns), layout.get("table")))]
    if (file := InputFile(path)).records:
        return []
    width = len(columns.split(",") if isinstance(columns, str) else columns)
    return [
        _stage_table(read_named_columns(file, _headings(evident), table.lines))
        for table in find_tables(free_lines(numbered_lines(file), []))
        if (evident := _evident_columns(table, width))
    ]


def _headings(columns: str | Sequence[str]) -> list[Heading]:
    return named_headings(columns, ("j", "n", "m"), ("r", "c", "d"))


def _evident_columns(table: ListedTable, pattern_width: int) -> list[str] | None:
    if not table.is_indexed or table.width == pattern_width:
        return None
    without_brackets = re.sub(r"\(.*?\)", "", table.heading.lower())
    heading = " ".join(re.findall(r"\b[jnm]\b(?![,)=])", without_brackets)[-2:])
    if table.holds_coefficients():
        return [*("mn" if heading == "m n" else "nm"), "c_re", "c_im", "d_re", "d_im"]
    if table.width != 4:
        return None
    indices = np.array([re.findall("-?[0-9]+", text)[:2] for _, text in table.rows], int)
    is_signed = (indices < 0).any(axis=0).tolist()
    if heading == "n j" or is_signed == [True, False]:
        return ["n", "j", "re", "im"]
    return ["j", "n", "re", "im"] if heading == "j n" or is_signed == [False, True] else None


def _stage_table(columns: Columns) -> StageTable:
    named = {name: read_printed(columns, name) for name in "jnm" if columns.has(name)}
    values = {name: v for name in "rcd" if (v := read_component(columns, name))}
    if unnamed := read_component(columns, UNNAMED):
        values = {"r" if "j" in named else "c": unnamed}
    stage, other = (HARMONICS, "j") if "j" in named else (COEFFICIENTS, "m")
    has_its_values = set(values) == {"r"} if other == "j" else "r" not in values
    if other not in named or {"j", "m"} <= set(named) or not has_its_values:
        raise InputError("a stage's columns are j,n,re,im for R, or n,m,c_re,c_im,d_re,d_im")
    indices = np.array([named["n"].values, named[other].values])
    is_wrong = ~((indices == np.rint(indices)) & (np.abs(indices) < 1e5)).all(axis=0)
    if (is_wrong := is_wrong | (indices[int(other == "j") :] < 0).any(axis=0)).any():
        cause = f"n and {other} must be whole numbers in their range"
        raise columns.fault(cause, int(is_wrong.argmax()))
    n, second = indices.astype(np.intp)
    return StageTable(stage, n, second, values, columns)

"""A folder of Touchstone files, one for each position, with a table that names them."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError, fault
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.formats.table.scans import is_scan_header
from pyjb._io.tables.columns import interpret_table
from pyjb._io.tables.headings import Heading
from pyjb._io.tables.layout import find_table
from pyjb._io.tables.samples import read_near_fields
from pyjb._io.tables.table import Table
from pyjb._io.text import read_text

_NAME = re.compile(r"(?i).*\.s[12]p")


def _sniff(file: InputFile) -> str | None:
    is_folder = file.path.is_dir() and any(map(_NAME.fullmatch, os.listdir(file.path)))
    return "a folder of Touchstone files" if is_folder else None


def _read(file: InputFile) -> NearFields:
    tables = [p for p in file.path.iterdir() if p.suffix.lower() in (".csv", ".tsv", ".txt")]
    tables = [path for path in tables if "pos" in path.name.lower()] or tables
    if len(tables) != 1:
        raise file.fault("it needs one table of positions, such as positions.csv")
    table = find_table(read_text(tables[0]), is_scan_header, "file,x_mm,y_mm")
    paths = _files_named(file.path, table)
    sweeps = [_read_sweep(path) for path in paths]
    frequencies = sweeps[0][0]
    for path, (others, _) in zip(paths, sweeps, strict=True):
        if not np.array_equal(others, frequencies):
            raise fault(path, f"its frequencies are not those of {paths[0].name}")
    parts = np.array([values for _, values in sweeps]).view(float).T
    more = [
        Heading("S21", "ex", part, None, f) for f in frequencies.tolist() for part in ("re", "im")
    ]
    count = len(table.headings)

    def read(wanted: Sequence[int], may_lack: Collection[int]) -> Reals:
        return np.array([table.numbers([i])[0] if i < count else parts[i - count] for i in wanted])

    columns = interpret_table(table, file.options.units())
    columns = replace(columns, headings=[*table.headings, *more], read=read)
    return read_near_fields(columns, table.notes, file)


def _files_named(folder: Path, table: Table) -> list[Path]:
    """Only the folder's own files are read, whatever path a cell holds."""
    files = {path.name: path for path in folder.iterdir() if _NAME.fullmatch(path.name)}
    known = files | {path.stem: path for path in files.values()}
    for index, heading in enumerate(table.headings):
        names = [re.split(r"[\\/]", cell)[-1] for cell in table.column(index)]
        if not heading.quantity and any(name in known for name in names):
            for line, name in zip(table.lines.tolist(), names, strict=True):
                if name not in known:
                    raise table.text.fault(f"the folder has no file {name!r}", line)
            if unlisted := set(files.values()) - {known[name] for name in names}:
                raise table.fault(f"it gives no position for {min(unlisted).name}")
            return [known[name] for name in names]
    raise table.fault("it needs a column with the name of each position's Touchstone file")


def _read_sweep(path: Path) -> tuple[Reals, Complexes]:
    """S21, or the only parameter of an .s1p."""
    try:
        from skrf.io.touchstone import Touchstone
    except ImportError:
        cause = "Touchstone files need scikit-rf: pip install 'pyjb[touchstone]'"
        raise InputError(cause) from None
    try:
        frequencies, parameters = Touchstone(str(path)).get_sparameter_arrays()
        return frequencies, parameters[:, -1, 0]
    except Exception as error:  # scikit-rf's have no common base
        raise fault(path, f"it cannot be read as Touchstone: {str(error)[:200]}") from None


FORMAT = Format(_sniff, lambda file: "scan", _read)

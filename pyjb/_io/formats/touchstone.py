"""A folder of Touchstone files, one for each position, with a table that names them."""

import io
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError, fault, option, warn
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.formats.table.scans import is_scan_header
from pyjb._io.tables.columns import interpret_table
from pyjb._io.tables.headings import Heading
from pyjb._io.tables.layout import find_table
from pyjb._io.tables.samples import read_near_fields
from pyjb._io.tables.table import Table
from pyjb._io.text import read_text

_NAME = re.compile(r"(?i).*\.s([1-4])p")
# The choices of the option line, each with its default first. They may come in any order.
_OPTIONS = (("ghz", "hz", "khz", "mhz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
_UNLIKE = 0.5  # By choice: S12 and S21 differ by more than this share only if a port is active.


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
    if len({values.shape for _, values in sweeps}) > 1:
        raise file.fault("its files do not all have the same number of ports")
    chosen = _chosen(file, np.array([values for _, values in sweeps]))
    _warn_of_another_order(paths[0], file)
    parts = np.concatenate([*chosen.values()], axis=1).copy().view(float).T
    more = [
        Heading(name, component, part, None, f)
        for name, component in zip(chosen, ("ex", "ey"), strict=False)
        for f in frequencies.tolist()
        for part in ("re", "im")
    ]
    count = len(table.headings)

    def read(wanted: Sequence[int], may_lack: Collection[int]) -> Reals:
        return np.array([table.numbers([i])[0] if i < count else parts[i - count] for i in wanted])

    columns = interpret_table(table, file.options.units())
    columns = replace(columns, headings=[*columns.headings, *more], read=read)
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


def _chosen(file: InputFile, matrices: Complexes) -> dict[str, Complexes]:
    """The parameters that are Ex and Ey. `matrices` are [position, frequency, port, port]."""
    ports = range(matrices.shape[-1])
    held = {f"S{i + 1}{j + 1}": matrices[..., i, j] for j in ports for i in ports}
    if file.options.variable:
        names = file.options.variable.upper().split(",")
        if len(names) > 2 or not set(names) <= set(held):
            raise file.fault(f"{option('variable')} takes one or two of {', '.join(held)}")
        return {name: held[name] for name in names}
    sizes = {
        name: np.linalg.norm(each)
        for name, each in held.items()
        if name[1] != name[2] or len(held) == 1
    }
    # In dB, an analyser writes a parameter that it did not measure as a constant.
    measured = [
        name for name, size in sizes.items() if size and (held[name] != held[name].flat[0]).any()
    ]
    name = next(iter(measured or sizes))
    reverse = f"S{name[2]}{name[1]}"
    others = [
        each for each in measured[1:] if each != reverse or sizes[each] * _UNLIKE > sizes[name]
    ]
    if others or name not in ("S11", "S21"):
        cause = f", and {', '.join(others)} is not used" if others else ", since S21 is constant"
        warn(
            file.fault(
                f"{name} is taken for the field{cause}; {option('variable')} names "
                "another, or two for Ex and Ey"
            )
        )
    return {name: held[name]}


def _warn_of_another_order(path: Path, file: InputFile) -> None:
    lines = read_text(path).lines
    if (
        file.options.variable
        or path.suffix[2] != "2"
        or any("two-port data order" in row.lower() for row in lines)
    ):
        return
    for line, row in enumerate(lines, 1):
        if re.match(r"(?i)\s*!(?:(?!s21).)*s11(?:(?!s21).)*s12.*s21", row[:500]):
            cause = "this comment lists S12 before S21, but the standard order is taken"
            warn(
                fault(
                    path, f"{cause}; if the comment is right, give {option('variable')} S12", line
                )
            )
            return


def _in_standard_form(path: Path) -> str:
    """scikit-rf needs the whole option line in its usual order, and every parameter of a row."""
    lines = [*read_text(path).lines]
    for index, row in enumerate(lines):
        words = row.partition("!")[0].replace("#", "# ").lower().split()
        if words[:1] == ["#"]:
            resistance = words[words.index("r") :][:2] if "r" in words else ["r", "50"]
            if unknown := set(words[1:]).difference(*_OPTIONS, resistance):
                raise fault(path, f"{min(unknown)!r} is not a Touchstone option", index + 1)
            chosen = (next((word for word in words if word in each), each[0]) for each in _OPTIONS)
            lines[index] = " ".join(["#", *chosen, *resistance])
    rows = {
        i: row.partition("!")[0].split()
        for i, row in enumerate(lines)
        if re.match(r"\s*[-+.0-9]", row)
    }
    if (
        path.suffix[2] == "2"
        and {len(words) for words in rows.values()} == {5}
        and not any("[" in row[:1] for row in lines)
    ):
        for index, words in rows.items():
            lines[index] = " ".join([*words, "0 0 0 0"])
    return "\n".join(lines)


def _read_sweep(path: Path) -> tuple[Reals, Complexes]:
    """Its frequencies, and the matrix at each."""
    try:
        from skrf.io.touchstone import Touchstone
    except ImportError:
        cause = "Touchstone files need scikit-rf: pip install 'pyjb[touchstone]'"
        raise InputError(cause) from None
    text = io.StringIO(_in_standard_form(path))
    text.name = path.name
    try:
        frequencies, parameters = Touchstone(text).get_sparameter_arrays()
        return frequencies, parameters
    except Exception as error:  # scikit-rf's have no common base
        raise fault(path, f"it cannot be read as Touchstone: {str(error)[:200]}") from None


FORMAT = Format(_sniff, lambda file: "scan", _read)

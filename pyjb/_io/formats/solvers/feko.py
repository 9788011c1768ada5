"""FEKO's near fields (.efe) and far fields (.ffe)."""

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.pattern import Pattern
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.formats.solvers import blocks
from pyjb._io.tables.table import Lines, paired
from pyjb._io.text import Text

_TYPE = re.compile(r"(?i)##\s*File Type:\s*(.{1,40}?)\s*$")
_NEAR_COLUMNS = "x y z re(ex) im(ex) re(ey) im(ey)"
_FAR_COLUMNS = "theta phi re(etheta) im(etheta) re(ephi) im(ephi)"
_AXES = {"u-vector": [1, 0, 0], "v-vector": [0, 1, 0], "origin": [0, 0, 0]}


def _kind(text: Text) -> str | None:
    return next((found[1].lower() for row in text.lines[:20] if (found := _TYPE.match(row))), None)


def _blocks(text: Text, kind: str, needed: str) -> Iterator[tuple[float, Lines, dict[str, Reals]]]:
    """The frequency, lines and columns of each. The `needed` columns come first, in their order."""
    if _kind(text) != kind:
        raise text.fault(f"it is FEKO's {_kind(text)}, and its {kind} is needed")
    for above, lines in blocks.runs_of_rows(text):
        parted = (row.partition(":") for _, row in above)
        notes = {key.strip("# ").lower(): value.strip() for key, _, value in parted}
        line, heading = next(((line, row) for line, row in above if row.count('"') > 4), (1, ""))
        names = [name.lower() for name in re.findall('"([^"]*)"', heading)]
        if not set(needed.split()) <= set(names) or "frequency" not in notes:
            system = notes.get("coordinate system", "unknown")
            cause = f"a frequency and the columns {needed} are needed; its coordinates are {system}"
            raise text.fault(cause, line)
        number = partial(blocks.number_on, text, line)
        for key, usual in _AXES.items():
            if [*map(number, re.findall(r"[^\s(),]+", notes.get(key, "")))] not in ([], usual):
                cause = f"its {key} is not the global one: export it in global coordinates"
                raise text.fault(cause, line)
        counts = [number(value) for key, value in notes.items() if key.endswith(" samples")]
        rows = blocks.numbers(text, lines, len(names), math.prod(counts) if counts else None)
        columns = {name: rows[names.index(name)] for name in (*needed.split(), *names)}
        yield number(notes["frequency"]), lines, columns


def _read_near_fields(file: InputFile) -> NearFields:
    text, planes = file.text, []
    for frequency, lines, columns in _blocks(text, "electric near field", _NEAR_COLUMNS):
        rows = np.array([*columns.values()])
        along_z = [columns[name] for name in ("re(ez)", "im(ez)") if "im(ez)" in columns]
        fields = paired(np.array([*rows[3:7], *along_z]))
        planes.append(blocks.plane(text, lines, rows[:3], fields, frequency))
    return NearFields(planes, is_listed=True)


def _read_patterns(file: InputFile) -> Iterator[Pattern]:
    for frequency, lines, columns in _blocks(file.text, "far field", _FAR_COLUMNS):
        rows = np.array([*columns.values()])
        size, isotropic = np.hypot.reduce(rows[2:6], axis=0), None
        if (dbi := columns.get("directivity(total)")) is not None and size.any():
            isotropic = float(size.max() / 10 ** np.clip(dbi[size.argmax()] / 20, -50, 50))
        yield blocks.far_field(file.text, lines, rows[:2], paired(rows[2:6]), frequency, isotropic)


def _ffe_text(meshes: list[blocks.Mesh]) -> Iterator[str]:
    yield "##File Type: Far field\n##File Format: 4\n##Source: pyjb\n"
    for theta, phi, fields, frequency, isotropic in meshes:
        names = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"]
        columns = [*np.meshgrid(theta, phi), *fields.transpose(0, 2, 1)]
        if isotropic:
            names += [f"Directivity({name})" for name in ("Theta", "Phi", "Total")]
            powers = np.abs(np.array(columns[2:]) / isotropic) ** 2
            columns += [10 * np.log10(each + 1e-99) for each in (*powers, powers.sum(axis=0))]
        yield (
            f"\n#Frequency: {frequency:.12e}\n#Coordinate System: Spherical\n"
            f"#No. of Theta Samples: {theta.size}\n#No. of Phi Samples: {phi.size}\n"
            f"#Result Type: {'Directivity' if isotropic else 'Far Field Values'}\n"
            "#No. of Header Lines: 1\n#" + "".join(f' "{name}"' for name in names) + "\n"
        )
        yield from blocks.rows_text(*columns)


FORMAT = Format(
    sniff=lambda file: (kind := _kind(file.text)) and f"FEKO {kind}",
    holds=lambda file: "pattern" if _kind(file.text) == "far field" else "scan",
    read_near_fields=_read_near_fields,
    read_patterns=_read_patterns,
    digits=9,
    pattern_writers=blocks.mesh_writers(".ffe", _ffe_text),
)

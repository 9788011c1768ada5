"""FEKO's near fields (.efe) and far fields (.ffe)."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.pattern import AnyPattern, Pattern
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.formats.solvers import blocks
from pyjb._io.output import Writer, text_writer
from pyjb._io.tables.table import Lines, paired
from pyjb._io.text import Text

_TYPE = re.compile(r"(?i)##\s*File Type:\s*(.{1,40}?)\s*$")
_AXES = {"u-vector": [1, 0, 0], "v-vector": [0, 1, 0], "origin": [0, 0, 0]}


class _Block(NamedTuple):
    notes: dict[str, str]
    frequency: float
    lines: Lines
    columns: dict[str, Reals]


def _kind(text: Text) -> str | None:
    return next((found[1].lower() for row in text.lines[:20] if (found := _TYPE.match(row))), None)


def _blocks(text: Text, kind: str, needed: str) -> Iterator[tuple[_Block, Reals]]:
    """Each with the `needed` columns."""
    if _kind(text) != kind:
        raise text.fault(f"it is FEKO's {_kind(text)}, and its {kind} is needed")
    for above, lines in blocks.runs_of_rows(text):
        notes = {
            key.strip("# ").lower(): value.strip()
            for _, row in above
            for key, _, value in [row.partition(":")]
        }
        line, heading = next(((line, row) for line, row in above if row.count('"') > 4), (1, ""))
        names = [name.lower() for name in re.findall('"([^"]*)"', heading)]
        if not set(needed.split()) <= set(names) or "frequency" not in notes:
            system = notes.get("coordinate system", "unknown")
            raise text.fault(
                f"a frequency and the columns {needed} are needed; its coordinates are {system}",
                line,
            )
        for key, usual in _AXES.items():
            given = [
                blocks.number_on(text, line, word)
                for word in re.findall(r"[^\s(),]+", notes.get(key, ""))
            ]
            if given not in ([], usual):
                raise text.fault(
                    f"its {key} is not the global one: export it in global coordinates", line
                )
        counts = [
            blocks.number_on(text, line, value)
            for key, value in notes.items()
            if key.endswith(" samples")
        ]
        columns = dict(
            zip(
                names,
                blocks.numbers(text, lines, len(names), math.prod(counts) if counts else None),
                strict=True,
            )
        )
        frequency = blocks.number_on(text, line, notes["frequency"])
        yield (
            _Block(notes, frequency, lines, columns),
            np.array([columns[name] for name in needed.split()]),
        )


def _read_near_fields(file: InputFile) -> NearFields:
    found = _blocks(file.text, "electric near field", "x y z re(ex) im(ex) re(ey) im(ey)")
    planes = [
        blocks.plane(file.text, block.lines, rows[:3], paired(rows[3:]), block.frequency)
        for block, rows in found
    ]
    return NearFields(planes, is_listed=True)


def _read_patterns(file: InputFile) -> list[Pattern]:
    patterns = []
    for block, rows in _blocks(
        file.text, "far field", "theta phi re(etheta) im(etheta) re(ephi) im(ephi)"
    ):
        size, isotropic = np.hypot.reduce(rows[2:], axis=0), None
        if (dbi := block.columns.get("directivity(total)")) is not None and size.any():
            isotropic = float(size.max() / 10 ** np.clip(dbi[size.argmax()] / 20, -50, 50))
        patterns.append(
            blocks.far_field(
                file.text,
                block.lines,
                rows[:2],
                paired(rows[2:]),
                block.frequency,
                isotropic,
            )
        )
    return patterns


def _writer(patterns: Sequence[AnyPattern], components: str | None) -> Writer:
    blocks.require_theta_phi(components, ".ffe")
    meshes = [blocks.as_mesh(pattern, ".ffe") for pattern in patterns]

    def text() -> Iterator[str]:
        yield "##File Type: Far field\n##File Format: 4\n##Source: pyjb\n"
        for pattern, (theta, phi, fields) in zip(patterns, meshes, strict=True):
            names = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"]
            columns = [*np.meshgrid(theta, phi), *fields.transpose(0, 2, 1)]
            if isotropic := getattr(pattern, "isotropic", None):
                names += [f"Directivity({name})" for name in ("Theta", "Phi", "Total")]
                powers = np.abs(np.array(columns[2:]) / isotropic) ** 2
                columns += [10 * np.log10(each + 1e-99) for each in (*powers, powers.sum(axis=0))]
            yield (
                f"\n#Frequency: {pattern.frequency:.12e}\n#Coordinate System: Spherical\n"
                f"#No. of Theta Samples: {theta.size}\n#No. of Phi Samples: {phi.size}\n"
                f"#Result Type: {'Directivity' if isotropic else 'Far Field Values'}\n"
                "#No. of Header Lines: 1\n#" + "".join(f' "{name}"' for name in names) + "\n"
            )
            yield from blocks.rows_text(*columns)

    return text_writer(text())


FORMAT = Format(
    sniff=lambda file: (kind := _kind(file.text)) and f"FEKO {kind}",
    holds=lambda file: "pattern" if _kind(file.text) == "far field" else "scan",
    read_near_fields=_read_near_fields,
    read_patterns=_read_patterns,
    digits=9,
    pattern_writers={".ffe": _writer},
)

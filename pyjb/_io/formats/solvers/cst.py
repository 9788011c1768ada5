"""CST's far-field sources (.ffs), and its far fields exported as text."""

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np

from pyjb._core.directions import unit_circle
from pyjb._core.pattern import Pattern
from pyjb._io.format import Format, InputFile
from pyjb._io.formats.solvers import blocks
from pyjb._io.tables.table import paired
from pyjb._io.text import Text

# The watts that an isotropic far field of one volt, at its peak, carries.
_WATTS = 4 * math.pi / (2 * 376.730313668)
_FRAME = [0, 0, 0, 0, 0, 1, 1, 0, 0]  # the position, the z axis and the x axis
_COLUMN = re.compile(r"([^\[\]]+)\[([^\]]*)\]")
_NAMES = "theta phi abs(theta) phase(theta) abs(phi) phase(phi)"


def _sniff(file: InputFile) -> str | None:
    first = file.text.lines[0]
    if first.startswith("// CST Farfield Source"):
        return "CST .ffs"
    is_text = re.match(r"\s*Theta *\[deg\.\] +Phi *\[deg\.\] +Abs\(", first)
    return "CST far-field text" if is_text else None


def _read_patterns(file: InputFile) -> Iterable[Pattern]:
    is_source = file.text.lines[0].startswith("//")
    return _read_source(file.text) if is_source else [_read_text(file.text)]


def _read_source(text: Text) -> Iterator[Pattern]:
    runs = [(above[-1][1].lower(), lines) for above, lines in blocks.runs_of_rows(text)]
    first = next((index for index, (title, _) in enumerate(runs) if "samples" in title), 0)
    above = [line for _, lines in runs[1:first] for line in lines.tolist()]
    head = [blocks.number_on(text, i, word) for i in above for word in text.lines[i - 1].split()]
    count = (len(runs) - first) / 2
    if not head or head[0] != count or len(head) != 10 + 4 * count:
        raise text.fault("it is cut short, or is not of version 3.0")
    if head[1:10] != _FRAME:
        raise text.fault("its position or axes are not the global ones: export it with those")
    for index, (radiated, _, _, frequency) in enumerate(np.reshape(head[10:], (-1, 4)).tolist()):
        (_, sizes), (_, lines) = runs[first + 2 * index :][:2]
        rows = blocks.numbers(text, lines, 6, blocks.numbers(text, sizes, 2, 1).prod())
        isotropic = math.sqrt(radiated / _WATTS) if radiated > 0 else None
        yield blocks.far_field(text, lines, rows[1::-1], paired(rows[2:]), frequency, isotropic)


def _read_text(text: Text) -> Pattern:
    found = _COLUMN.findall(text.lines[0])
    columns = [("".join(name.lower().split()), unit.strip()) for name, unit in found]
    names = [name for name, _ in columns]
    (_, lines), *more = blocks.runs_of_rows(text)
    if more or not set(_NAMES.split()) <= set(names):
        raise text.fault("it should be one table, exported in theta and phi components", 1)
    rows = blocks.numbers(text, lines, len(names))[[names.index(name) for name in _NAMES.split()]]
    size, unit = rows[2::2], columns[names.index("abs(theta)")][1]
    if unit.startswith("dB"):
        size = 10 ** np.minimum(size / 20, 99)
    elif not unit.startswith("V"):  # a directivity or a gain, which is of power
        size = np.sqrt(np.abs(size))
    isotropic = 1.0 if names[2].startswith("abs(dir") else None
    fields = size * unit_circle(rows[3::2] % 360)
    return blocks.far_field(text, lines, rows[:2], fields, None, isotropic)


def _ffs_text(meshes: list[blocks.Mesh]) -> Iterator[str]:
    yield (
        "// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"
        f"// #Frequencies\n{len(meshes)}\n\n// Position\n0 0 0\n\n// zAxis\n0 0 1\n\n"
        "// xAxis\n1 0 0\n\n// Radiated/Accepted/Stimulated Power , Frequency\n"
    )
    for *_, frequency, isotropic in meshes:
        yield f"{_WATTS * isotropic**2 if isotropic else -1:.12e}\n" * 3
        yield f"{frequency:.12e}\n\n"
    for theta, phi, fields, _, _ in meshes:
        yield f"\n// >> Total #phi samples, total #theta samples\n{phi.size} {theta.size}\n\n"
        yield "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n"
        yield from blocks.rows_text(*np.meshgrid(theta, phi)[::-1], *fields.transpose(0, 2, 1))


FORMAT = Format(
    _sniff,
    lambda file: "pattern",
    read_patterns=_read_patterns,
    digits=4,
    pattern_writers=blocks.mesh_writers(".ffs", _ffs_text),
)

"""TICRA GRASP's .cut and .grd files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from pyjb._core.errors import InputError
from pyjb._core.pattern import AnyPattern, Pattern
from pyjb._io.format import Format, Holds, InputFile
from pyjb._io.formats.grasp.layout import grasp_kind, read_grasp
from pyjb._io.formats.grasp.read import is_near_field, read_grasp_patterns, read_grasp_scan
from pyjb._io.formats.grasp.write import cut_text, grid_text
from pyjb._io.output import Writer, text_writer

_Text = Callable[[Sequence[Pattern], str], Iterator[str]]


def _sniff(file: InputFile) -> str | None:
    return (kind := grasp_kind(file.text)) and f"GRASP .{kind}"


def _holds(file: InputFile) -> Holds:
    found = read_grasp(file.text)
    file.facts["columns"] = f"{found.sets[0].basis} components"
    return "scan" if is_near_field(found) else "pattern"


def _writer(text: _Text, patterns: Sequence[AnyPattern], components: str | None) -> Writer:
    far_fields = [each for each in patterns if isinstance(each, Pattern)]
    if len(far_fields) < len(patterns):
        raise InputError("GRASP's files are for a far field, not for the scalar transform f")
    return text_writer(text(far_fields, components or "ludwig3"))


FORMAT = Format(
    _sniff,
    _holds,
    read_grasp_scan,
    lambda file: read_grasp_patterns(file.text),
    digits=9,
    pattern_writers={".cut": partial(_writer, cut_text), ".grd": partial(_writer, grid_text)},
)

"""NEC-2's listings, which may hold near fields and far fields at several frequencies."""

import re
from collections.abc import Iterator

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.directions import unit_circle
from pyjb._core.errors import advice
from pyjb._core.pattern import Pattern
from pyjb._core.units import SPEED_OF_LIGHT
from pyjb._io.format import Format, InputFile, NearFields
from pyjb._io.formats.solvers import blocks
from pyjb._io.tables.table import Lines
from pyjb._io.text import Text

_NEAR, _FAR = "NEAR ELECTRIC FIELDS", "RADIATION PATTERNS"
_NUMBER = re.compile(r"[-+]?[0-9]*\.[0-9]+(?:E[-+][0-9]+)?")
_ROW = re.compile(r"\s*[-+]?[0-9]*\.[0-9]")
_FREQUENCY = re.compile(r"(?i)\s*FREQUENCY *[:=] *(\S+) *MHZ")
_AT_A_RANGE = re.compile(r"EXP\(-JKR\)/R *[:=] *(\S+) +AT PHASE:? *(\S+) +DEG")
# NEC-2's own speed of light. The frequency is read as that of the wavelength which it used.
_LIGHT = 299.8e6


def _sniff(file: InputFile) -> str | None:
    if not any("NUMERICAL ELECTROMAGNETICS CODE" in row for row in file.text.lines[:40]):
        return None
    if all(any(title in row for row in file.text.lines) for title in (_NEAR, _FAR)):
        remedy = advice(python="pyjb.read_pattern", command_line="pyjb convert to .ffd or .cut")
        file.facts["also holds"] = f"a far field, which {remedy} gives"
    return "NEC-2 listing"


def _tables(text: Text, title: str, width: int) -> Iterator[tuple[float | None, Lines, Reals]]:
    frequency, is_found = None, False
    for index, row in enumerate(text.lines):
        if stated := _FREQUENCY.match(row):
            frequency = blocks.number_on(text, index + 1, stated[1]) * 1e6 * SPEED_OF_LIGHT / _LIGHT
        if row.strip(" -") != title:
            continue
        start, size, phase = index + 1, 1.0, 0.0
        while start < len(text.lines) and not _ROW.match(text.lines[start]):
            if spreading := _AT_A_RANGE.search(text.lines[start]):
                size, phase = (
                    blocks.number_on(text, start + 1, each) for each in spreading.groups()
                )
            start += 1
        end = start
        while end < len(text.lines) and _ROW.match(text.lines[end]):
            end += 1
        if not any(rest.strip() for rest in text.lines[end : end + 50]):
            raise text.fault("the listing is cut short", end)
        # Wide numbers run together, so they are not split at spaces.
        rows = [_NUMBER.findall(each) for each in text.lines[start:end]]
        for line, words in enumerate(rows, start + 1):
            if len(words) != width:
                raise text.fault(f"the row has {len(words)} numbers, and should have {width}", line)
        is_found = True
        columns = np.array(rows, float).T
        # A far field at a range has the factor exp(-jkr)/r.
        columns[[-4, -2]] /= size or 1
        columns[[-3, -1]] -= phase
        yield frequency, np.arange(start + 1, end + 1), columns
    if not is_found:
        raise text.fault(f"this NEC-2 listing has no table of {title.lower()}")


def _read_near_fields(file: InputFile) -> NearFields:
    planes = [
        blocks.plane(file.text, lines, rows[:3], rows[3::2] * unit_circle(rows[4::2]), frequency)
        for frequency, lines, rows in _tables(file.text, _NEAR, 9)
    ]
    return NearFields(planes, is_listed=True)


def _read_patterns(file: InputFile) -> Iterator[Pattern]:
    for frequency, lines, rows in _tables(file.text, _FAR, 11):
        fields = rows[7::2] * unit_circle(rows[8::2])
        yield blocks.far_field(file.text, lines, rows[:2], fields, frequency)


FORMAT = Format(
    _sniff,
    lambda file: "scan" if any(_NEAR in row for row in file.text.lines) else "pattern",
    _read_near_fields,
    _read_patterns,
    digits=4,
)

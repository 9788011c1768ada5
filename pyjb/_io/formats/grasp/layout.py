"""The layout of TICRA GRASP's .cut and .grd files, whatever field they hold."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import LARGEST_VALUE, Complexes, Reals
from pyjb._core.errors import InputError, faults_in
from pyjb._core.pattern import in_theta_phi
from pyjb._core.units import parse_frequency, parse_number
from pyjb._io.containers import inner_suffix
from pyjb._io.tables.table import Lines, paired, table_on_lines
from pyjb._io.text import Text

BASES = {1: "theta-phi", 2: "circular", 3: "ludwig3"}
GRID_MARK = "++++"
_OWN_MARK = "(pyjb grasp "
_LINES_ABOVE = 500
_HEADER = re.compile(r"\s*(\S+\s+){2}[1-9][0-9]*\s+\S+\s+[1-9]\s+[12](\s+[23])?\s*")


class DataSet(NamedTuple):
    """One beam or frequency, flat. A cut's `first` is θ or ρ, and its `second` is φ."""

    first: Reals
    second: Reals
    values: Complexes  # [component, point]
    lines: Lines
    shape: tuple[int, ...]
    basis: str
    title: str  # pyjb's own text line, where pyjb wrote it
    grid_kind: int | None = None  # a .grd's IGRID


class GraspFile(NamedTuple):
    sets: list[DataSet]
    frequencies: list[float | None]


def grasp_kind(text: Text) -> str | None:
    top = [row for row in text.lines[:_LINES_ABOVE] if row.strip()]
    after = [below.strip() for row, below in pairwise(top) if row.startswith(GRID_MARK)]
    if inner_suffix(text.path) == ".grd" or after[:1] == ["1"]:
        return "grd"
    opens_a_cut = len(top) > 1 and _HEADER.fullmatch(top[1])
    is_cut = inner_suffix(text.path) == ".cut" or (opens_a_cut and top[0].startswith("Field"))
    return "cut" if is_cut else None


def read_grasp(text: Text) -> GraspFile:
    cursor = _Cursor(text)
    if grasp_kind(text) == "grd":
        return _read_grids(cursor)
    sets = list(_sets_of_cuts(cursor))
    if not sets:
        raise text.fault("it holds no cuts")
    frequencies = _own_frequencies(cursor, sets)
    return GraspFile(sets, frequencies)


def _own_frequencies(cursor: "_Cursor", sets: list[DataSet]) -> list[float | None]:
    noted = (re.search(r"; (\S+ Hz);", data.title) for data in sets)
    return [cursor.frequency(found[1]) if found else None for found in noted]


class _Cursor:
    """Walks the lines that are not blank."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self._filled = np.flatnonzero([bool(row.strip()) for row in text.lines]) + 1
        self._next = 0

    @property
    def ended(self) -> bool:
        return self._next >= self._filled.size

    def fault(self, cause: str) -> InputError:
        """On the line last taken."""
        return self.text.fault(cause, int(self._filled[self._next - 1]) if self._next else None)

    def take(self, count: float) -> Lines:
        if not 0 <= count <= self._filled.size - self._next:
            cause = f"the file is cut short: {count:.0f} more lines should follow this one"
            raise self.fault(cause)
        self._next += int(count)
        return self._filled[self._next - int(count) : self._next]

    def peek(self) -> str:
        return "" if self.ended else self.text.lines[int(self._filled[self._next]) - 1]

    def line(self) -> str:
        return self.text.lines[int(self.take(1)[0]) - 1]

    def numbers(self, names: str, row: str | None = None) -> list[float]:
        """Names that start with I, K or N, or end in NUM, are whole numbers."""
        words = (self.line() if row is None else row).replace(",", " ").split()
        try:
            values = [parse_number(word) for word in words]
        except InputError:
            values = []
        if len(values) != len(names.split()) or any(
            re.match("[IKN]|V_NUM", name) and (value % 1 or abs(value) > 2**31)
            for name, value in zip(names.split(), values, strict=True)
        ):
            raise self.fault(f"this line should be {names}")
        if max(map(abs, values)) > LARGEST_VALUE:
            raise self.fault("a number on this line is too large")
        return values

    def basis(self, icomp: float, ncomp: float) -> str:
        if icomp not in BASES or ncomp not in (2, 3):
            raise self.fault("only ICOMP 1, 2 or 3 with NCOMP 2 or 3 holds a field with its phase")
        return BASES[int(icomp)]

    def frequency(self, text: str) -> float:
        with faults_in(self.text.path):
            return parse_frequency(text)

    def values(self, lines: Lines, components: float) -> Complexes:
        if lines.size == 0:
            raise self.fault("there are no rows of the field")
        width = 2 * int(components)
        return paired(table_on_lines(self.text, lines, width).numbers(range(width)))


def _sets_of_cuts(cursor: _Cursor) -> Iterator[DataSet]:
    """A new set starts where a cut's constant comes round again, or pyjb's text line changes."""
    cuts: dict[float, DataSet] = {}
    while not cursor.ended:
        row = cursor.line()
        # The text line may be blank.
        is_text = not re.fullmatch(r"[-+0-9.,EeDd\s]+", row) or _HEADER.fullmatch(cursor.peek())
        header = cursor.line() if is_text else row
        # Older files have no NCOMP, and two components.
        header += " 2" if len(header.replace(",", " ").split()) == 6 else ""
        names = "V_INI V_INC V_NUM C ICOMP ICUT NCOMP"
        start, step, count, constant, icomp, icut, ncomp = cursor.numbers(names, header)
        basis = cursor.basis(icomp, ncomp)
        if icut not in (1, 2):
            raise cursor.fault("ICUT must be 1 or 2")
        title = row if _OWN_MARK in row else ""
        if constant in cuts or any(cut.title != title for cut in cuts.values()):
            yield _joined([*cuts.values()])
            cuts = {}
        if any((cut.basis, len(cut.values)) != (basis, ncomp) for cut in cuts.values()):
            raise cursor.fault("this cut's ICOMP or NCOMP differs from those of its set")
        lines = cursor.take(count)
        axes = np.round(start + step * np.arange(lines.size), 14), np.full(lines.size, constant)
        first, second = np.array(axes if icut == 1 else axes[::-1], np.float64)
        values = cursor.values(lines, ncomp)
        if (icut, constant, basis) == (2, 0, "theta-phi") and (values == values[:, :1]).all():
            # On the axis, GRASP repeats the components of φ = 0 in every row.
            values[:2] = in_theta_phi("ludwig3", values[0], values[1], second)
        cuts[constant] = DataSet(first, second, values, lines, lines.shape, basis, title)
    if cuts:
        yield _joined([*cuts.values()])


def _joined(cuts: list[DataSet]) -> DataSet:
    first, second, values, lines = (np.concatenate([cut[i] for cut in cuts], -1) for i in range(4))
    is_table = len({cut.shape for cut in cuts}) == 1
    shape = (len(cuts), -1) if is_table else (-1,)
    return DataSet(first, second, values, lines, shape, cuts[0].basis, cuts[0].title)


def _read_grids(cursor: _Cursor) -> GraspFile:
    if not any(row.startswith(GRID_MARK) for row in cursor.text.lines):
        raise cursor.fault(f"there is no line {GRID_MARK} to end the header")
    header = ""
    while not (row := cursor.line()).startswith(GRID_MARK):
        header += row + "\n"
    if cursor.numbers("KTYPE") != [1]:
        raise cursor.fault("KTYPE must be 1")
    count, icomp, ncomp, igrid = cursor.numbers("NSET ICOMP NCOMP IGRID")
    basis = cursor.basis(icomp, ncomp)
    if count < 1:
        raise cursor.fault("NSET must be at least 1")
    titles = [row for row in header.split("\n") if _OWN_MARK in row] or [""]
    if len(titles) != count and (len(titles) > 1 or "; set " in titles[0]):
        raise cursor.fault(f"NSET is {count:.0f}, but the header gives the scale of {len(titles)}")
    sets: list[DataSet] = []
    for ix, iy in [cursor.numbers("IX IY") for _ in range(int(count))]:
        xs, ys, xe, ye = cursor.numbers("XS YS XE YE")
        nx, ny, is_ragged = cursor.numbers("NX NY KLIMIT")
        if min(nx, ny) < 1:
            raise cursor.fault("NX and NY must be at least 1")
        i, j, lines = _ragged_rows(cursor, nx, ny) if is_ragged else _whole_rows(cursor, nx, ny)
        x = xs + (xe - xs) / max(nx - 1, 1) * (i + ix)
        y = ys + (ye - ys) / max(ny - 1, 1) * (j + iy)
        # Rounding must not give a point on the axis a φ of its own.
        x, y = (
            np.where(np.abs(each) < 1e-13 * np.abs(each).max(initial=0), 0, each) for each in (x, y)
        )
        shape = (int(ny), int(nx)) if lines.size == nx * ny else (-1,)
        values, title = cursor.values(lines, ncomp), titles[len(sets) % len(titles)]
        sets.append(DataSet(x, y, values, lines, shape, basis, title, int(igrid)))
    if not cursor.ended:
        cursor.line()
        raise cursor.fault("this line follows the last grid")
    noted = [cursor.frequency(text) for text in _frequency_texts(header)]
    noted *= len(sets) if len(noted) == 1 else 1
    return GraspFile(sets, [*noted] if len(noted) == len(sets) else _own_frequencies(cursor, sets))


def _whole_rows(cursor: _Cursor, nx: float, ny: float) -> tuple[Lines, Lines, Lines]:
    lines = cursor.take(nx * ny)
    j, i = np.divmod(np.arange(lines.size), int(nx))
    return i, j, lines


def _ragged_rows(cursor: _Cursor, nx: float, ny: float) -> tuple[Lines, Lines, Lines]:
    rows = []
    for j in range(int(ny)):
        first, count = cursor.numbers("IS IN")
        if count and not 1 <= first <= nx + 1 - count:
            raise cursor.fault("this row runs outside the grid")
        lines = cursor.take(count)
        rows.append([int(first) - 1 + np.arange(lines.size), np.full(lines.size, j), lines])
    i, j_of, lines = np.concatenate(rows, axis=1)
    return i, j_of, lines


def _frequency_texts(header: str) -> list[str]:
    if listed := re.search(r"FREQUENCIES \[(\w+)\]:([-+0-9.Ee\s]*)(?:\n|$)", header):
        return [f"{number} {listed[1]}" for number in listed[2].split()]
    single = re.search(r"(?m)^FREQUENCY: *([-+0-9.Ee]+ *\w?Hz),? *$", header)
    return [single[1]] if single else []

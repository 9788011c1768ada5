"""A binary file's numbers. Nothing in it says how it was written, so each way is tried."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, OptionNeededError, fault, option
from pyjb._io.splitters.number_types import TYPES, NumberType
from pyjb._io.splitters.records import Records
from pyjb._io.tables.cells import Printed, with_half_units
from pyjb._io.tables.headings import Heading
from pyjb._io.tables.table import Lines

PRECISIONS = (*dict.fromkeys(each.precision for each in TYPES), "int16")
ARRANGEMENTS = ("rows", "by-record", "by-array")
_DIGITS = {2: 5, 4: 7, 8: 16}
# Bits that are not a float's sign and exponent give values beyond these, and far apart.
_LARGEST, _SMALLEST, _WIDEST_DECADES = 1e15, 1e-30, 12
_ENOUGH_TO_TELL = 32  # By choice: fewer distinct values prove nothing.
# By choice: the ratio of roughness that tells two decodings apart, and the roughness of no field.
_DECISIVE, _NOISE = 1.5, 4.0


class Hints(NamedTuple):
    """What the user has said, and what the grid implies."""

    precision: str | None = None
    arrangement: str | None = None
    scale: tuple[float, ...] | None = None
    rows: tuple[int, ...] = ()  # the counts that are possible
    run: int | None = None  # the rows of a ring or a line


class _Decoding(NamedTuple):
    type: NumberType
    arrangement: str
    table: Reals  # as [row, column]
    run: int | None

    @property
    def roughness(self) -> float:
        """The fourth differences along and across the rings, over its spread. Noise has about 7."""
        table = np.nan_to_num(self.table)
        if len(table) < 8:
            return _NOISE
        if table.shape[1] > 1:
            # In a wrong layout, two columns hold neighbouring samples, whose difference is rough.
            table = np.c_[table, table[:, -1] - table[:, -2]]
        table = table / np.maximum(np.abs(table).max(axis=0), 1e-300)
        spread = np.abs(table - table.mean(axis=0)).mean(axis=0)
        rough = np.minimum(np.abs(np.diff(table, 4, axis=0)), 20 * spread).mean(axis=0)
        if self.run and len(table) >= 5 * self.run:
            whole_runs = table[: len(table) // self.run * self.run]
            across = whole_runs.reshape(-1, self.run, table.shape[1])
            rough = (rough + np.abs(np.diff(across, 4, axis=0)).mean(axis=(0, 1))) / 2
        return float(np.mean(rough / (spread + 1e-300))) + 1e-9


def read_binary(
    path: Path, records: Records, headings: Sequence[Heading], skip: int, hints: Hints
) -> tuple[list[Printed], Lines, str]:
    """The columns, each row's record, and how it was read."""
    columns = len(headings)
    if records.order is None and skip:
        raise fault(path, f"it has no record markers, so {option('skip')} cannot count its records")
    if not (held := [record for record in records.numbered[skip:] if record[1]]):
        raise fault(path, "it holds no records of numbers")
    data, sizes = b"".join(each for _, each in held), [len(each) for _, each in held]
    first = np.frombuffer(held[0][1][: sizes[0] // 4 * 4], f"{records.order or '<'}i4")
    if sizes[0] != sizes[-1] and not hints.precision and np.all((first > 0) & (first < 2**23)):
        raise fault(path, f"record {held[0][0]} holds integers: pass over it with {option('skip')}")

    types = _possible_types(path, records, data, columns, hints)
    decodings: list[_Decoding] = []
    for kind in types:
        decodings += _arranged(kind, data, sizes, columns, hints, records.order is not None)
    if not decodings:
        raise _no_reading(path, records, held, columns, hints)
    best = _choose(path, decodings)
    table = np.where(np.isfinite(best.table), best.table, np.nan)
    worth = _worth(path, best.type, headings, hints.scale)
    digits, is_whole = _DIGITS[best.type.size], best.type.size == 2
    units = zip(table.T, np.broadcast_to(worth, columns), strict=True)
    printed = [with_half_units(v * unit, unit if is_whole else 0, digits) for v, unit in units]
    lines = np.repeat([number for number, _ in held], np.array(sizes) // best.type.size)
    markers = "with no record markers" if records.order is None else "in sequential records"
    description = f"{best.type.name}, {markers}"
    if best.arrangement != "rows":
        description += f", each column in turn {best.arrangement.replace('-', ' ')}"
    return printed, lines[::columns], description


def _possible_types(
    path: Path, records: Records, data: bytes, columns: int, hints: Hints
) -> list[NumberType]:
    def fits(kind: NumberType) -> bool:
        rows, rest = divmod(len(data), kind.size * columns)
        # A marker's bytes are in the machine's own order, unless the file has been converted.
        is_converted = kind.precision == hints.precision not in ("single", "double")
        is_named = hints.precision in (None, kind.precision, kind.precision[:5])
        is_in_order = records.order in (None, kind.order) or is_converted
        return not rest and rows > 0 and is_named and is_in_order

    types = [kind for kind in TYPES if fits(kind)]
    if hints.precision is not None:
        return [kind for kind in types if _is_sensible(kind, data)] or types
    counted = [kind for kind in types if len(data) // (kind.size * columns) in hints.rows]
    if hints.rows and records.damage and not counted:
        return []
    types = [kind for kind in counted or types if _is_sensible(kind, data)]
    if not counted or any(kind.size > 2 for kind in types):
        types = [kind for kind in types if kind.size > 2]
    if any(kind.precision == "ibm" for kind in types) and _is_surely_ibm(data):
        return [kind for kind in types if kind.precision == "ibm"]
    if {kind.size for kind in types} >= {4, 8}:
        # Doubles can pass for singles if they are few, or round, or were singles once.
        halves = np.frombuffer(data, "u4").reshape(-1, 2)
        if min(np.unique(half).size for half in halves.T) < _ENOUGH_TO_TELL:
            cause = f"its precision cannot be told: give {option('precision')} single or double"
            raise OptionNeededError(fault(path, cause))
        types = [kind for kind in types if kind.size == 4]
    return types


def _is_sensible(kind: NumberType, data: bytes) -> bool:
    if kind.size == 2:
        return True
    if kind.precision.startswith("ibm"):
        # The fraction's first hexadecimal digit is zero only if the whole number is.
        heads = np.frombuffer(data, np.uint8).reshape(-1, kind.size)
        if ((heads[:, 1] < 16) & heads[:, 1:].any(axis=1)).any():
            return False
    values = np.abs(kind.decode(data))
    sizes = values[np.isfinite(values) & (values > 0)]
    if not sizes.size:
        return kind is TYPES[0] or kind is TYPES[2]
    low, middle, high = np.quantile(sizes, [0.25, 0.5, 0.9])
    is_in_range = sizes.max() < _LARGEST and middle > _SMALLEST
    return bool(is_in_range and high < low * 10**_WIDEST_DECADES)


def _is_surely_ibm(data: bytes) -> bool:
    """One in eight IEEE singles with an even exponent would break IBM's rule for the fraction."""
    words = np.frombuffer(data, ">u4")
    return np.unique(words[words & 2**23 == 0]).size > 4 * _ENOUGH_TO_TELL


def _arranged(
    kind: NumberType, data: bytes, sizes: list[int], columns: int, hints: Hints, has_markers: bool
) -> Iterator[_Decoding]:
    values, row = kind.decode(data), kind.size * columns
    is_whole = all(size % row == 0 for size in sizes)
    run = sizes[0] // row if has_markers and len(sizes) > 1 else hints.run
    tables = {"rows": values.reshape(-1, columns)} if is_whole else {}
    may_be_by_record = columns > 1 and len(set(sizes)) == 1
    if may_be_by_record and run and run > 1 and values.size % (run * columns) == 0:
        tables["by-record"] = values.reshape(-1, columns, run).swapaxes(1, 2).reshape(-1, columns)
    has_a_record_each = has_markers and len(sizes) % columns == 0 and len(sizes) > columns
    if may_be_by_record and has_a_record_each and hints.run == sizes[0] // kind.size:
        # Each column of a ring has a record of its own.
        by_ring = values.reshape(-1, columns, hints.run)
        tables["by-record"] = by_ring.swapaxes(1, 2).reshape(-1, columns)
    if columns > 1 and (is_whole or len(sizes) % columns == 0):
        tables["by-array"] = values.reshape(columns, -1).T
    for arrangement, table in tables.items():
        if hints.arrangement in (None, arrangement):
            yield _Decoding(kind, arrangement, table, hints.run)


def _choose(path: Path, decodings: list[_Decoding]) -> _Decoding:
    """The smoothest. Where none is smooth, the columns are taken to alternate, as is usual."""
    scored = sorted(((each.roughness, index) for index, each in enumerate(decodings)))
    least = scored[0][0]
    close = [decodings[index] for roughness, index in scored if roughness <= _DECISIVE * least]
    if least >= _NOISE or len(decodings[0].table) < _ENOUGH_TO_TELL:
        close = [each for each in decodings if each.arrangement == "rows"] or close
    others = [each for each in close if not np.array_equal(each.table, close[0].table)]
    if not others:
        return close[0]
    keyword = "arrangement" if others[0].type is close[0].type else "precision"
    pair = (close[0], others[0])
    values = dict.fromkeys(
        e.arrangement if keyword == "arrangement" else e.type.precision for e in pair
    )
    cause = f"it can be read in two ways, and neither is much smoother: give {option(keyword)} "
    raise OptionNeededError(fault(path, cause + " or ".join(values)))


def _no_reading(
    path: Path, records: Records, held: list[tuple[int, bytes]], columns: int, hints: Hints
) -> InputError:
    if records.damage is not None:
        cause = f"it has no markers and is not the grid's rows of {columns} numbers of a known kind"
        remedy = f"{option('precision')} can name the kind"
        return InputError(f"{records.damage}, or else {cause}; {remedy}")
    for number, data in held:
        if len(data) % (4 * columns):
            cause = f"record {number} has {len(data)} bytes, which is not whole rows of {columns}"
            remedy = f"check {option('columns')}, or pass over a header with {option('skip')}"
            return fault(path, f"{cause} numbers; {remedy}")
    return fault(path, f"its precision cannot be told: give {option('precision')}")


def _worth(
    path: Path, kind: NumberType, headings: Sequence[Heading], scale: tuple[float, ...] | None
) -> Reals:
    needs_units = any(each.quantity and each.part not in ("re", "im") for each in headings)
    if scale is None and kind.size == 2 and needs_units:
        cause = "it holds INTEGER*2: give what a unit of each column is worth"
        cause += f", as in {option('scale')} 0.01,0.1"
        raise OptionNeededError(fault(path, cause))
    if len(scale or (1,)) not in (1, len(headings)):
        wanted = f"one number, or one for each of the {len(headings)} columns"
        raise InputError(f"{option('scale')} needs {wanted}")
    return np.array(scale or (1.0,))

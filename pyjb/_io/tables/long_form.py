"""Makes columns of what a table says above each block of rows, or in its columns' names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pyjb._core.errors import warn
from pyjb._io.tables.cells import joined_cells
from pyjb._io.tables.headings import ANGLES, COORDINATES, Heading, is_unit_or_part, parse_heading
from pyjb._io.tables.table import Table, split_cells

# As in HFSS's `re(rETheta) [V] - Freq='10GHz' Phi='45deg'`.
_QUALIFIER = re.compile(
    r"[-,:(\[@\s]*([^\W\d]\w*) ?= ?'?([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?) ?([^\W\d]*|°)'?"
    r"[)\]]?(?=[\s,(\[]|$)"
)
_PRINCIPAL_PLANE = re.compile(r"(?i)\b([eh])[- _]?plane\b")
_WITH_UNIT = re.compile(r"\s*[-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)? ?((?![ij]\s*$)[^\W\d]+|°)\s*")
_SOLUTION = re.compile(r"-? *\w+ : \w+")
_BLOCK_COLUMNS = {"frequency": "Frequency (Hz)", "distance": "z (m)", "phi": "phi", "pol": "Pol"}
_Qualifiers = tuple[tuple[str, str], ...]  # each one's heading, and its value


def _parted(heading: Heading) -> tuple[Heading, _Qualifiers]:
    name = _PRINCIPAL_PLANE.sub(
        lambda plane: f" Phi={0 if plane[1] in 'eE' else 90}deg ", heading.text
    )
    found = [*_QUALIFIER.finditer(name)] if "=" in name and len(name) < 300 else []
    if not found or heading.part or heading.quantity in COORDINATES:
        return heading, ()
    rest = _SOLUTION.sub("", _QUALIFIER.sub(" ", name)).strip(" -")
    return parse_heading(rest), tuple((f"{each[1]} [{each[3]}]", each[2]) for each in found)


def with_qualifiers_read(headings: Sequence[Heading]) -> list[Heading]:
    """What the header names, if its qualifiers count as columns."""
    parts = [*map(_parted, headings)]
    names = dict.fromkeys(name for _, qualifiers in parts for name, _ in qualifiers)
    return [*(heading for heading, _ in parts), *map(parse_heading, names)]


def in_long_form(
    table: Table, units: Mapping[str, str | None], by_frequency: bool = False
) -> Table:
    """With `by_frequency`, a frequency in a column's name is a qualifier too."""
    if not table.rows:
        return table
    # A sweep may be several of pyjb's own files, joined end to end.
    if table.notes.is_own():
        return _with_blocks_marked(table, units, ["frequency"])
    table = _with_units_in_names(table)
    return _with_blocks_marked(
        _with_qualifiers_as_columns(table, by_frequency), units, [*_BLOCK_COLUMNS]
    )


def _with_units_in_names(table: Table) -> Table:
    """For cells like `12 mm`. One with another unit than the first row's is left, and refused."""
    if table.separator is None:
        return table
    first = split_cells(table.rows[0], table.separator)[: len(table.headings)]
    found = {index: _WITH_UNIT.fullmatch(cell) for index, cell in enumerate(first)}
    units = {index: each[1] for index, each in found.items() if each and is_unit_or_part(each[1])}
    if not units:
        return table
    headings = [
        parse_heading(f"{h.text} ({units[i]})") if i in units else h
        for i, h in enumerate(table.headings)
    ]
    rows = [
        joined_cells(
            (cell.strip().removesuffix(units.get(i, "")) for i, cell in enumerate(row)), "\t"
        )
        for row in table.cells()
    ]
    return replace(table, headings=headings, rows=rows, separator="\t")


def _with_qualifiers_as_columns(table: Table, by_frequency: bool) -> Table:
    groups: dict[_Qualifiers, dict[int, Heading]] = {}
    for index, (heading, qualifiers) in enumerate(map(_parted, table.headings)):
        if by_frequency and heading.frequency:
            qualifiers += (("Frequency [Hz]", repr(heading.frequency)),)
            heading = heading._replace(text=str(heading), frequency=None)
        groups.setdefault(qualifiers, {})[index] = heading
    shared = groups.pop((), {})
    if not groups:
        return table
    if (
        len(
            {
                (*(name for name, _ in key), *sorted(map(str, own.values())))
                for key, own in groups.items()
            }
        )
        > 1
    ):
        raise table.fault(f"its columns are not the same for each {next(iter(groups))[-1][0]}")
    if any(_PRINCIPAL_PLANE.search(each.text) for each in table.headings):
        warn(table.fault("the E-plane is taken to be φ = 0°, and the H-plane φ = 90°"))
    first, marks = next(iter(groups)), list[int]()
    for place, (name, _) in enumerate(first):
        is_constant = len({key[place][1] for key in groups}) == 1
        if parse_heading(name).quantity in COORDINATES:
            marks.append(place)
        elif not is_constant:
            raise table.fault(f"its columns are for several values of {name}: export one of them")
    orders = {key: sorted(own, key=lambda index: str(own[index])) for key, own in groups.items()}
    headings = [parse_heading(first[place][0]) for place in marks]
    headings = [
        h._replace(unit=h.unit or "deg") if COORDINATES[h.quantity] is ANGLES else h
        for h in headings
    ]
    headings += [*shared.values(), *(groups[first][index] for index in orders[first])]
    cells = table.cells()
    rows = [
        joined_cells(
            [*(key[place][1] for place in marks), *(row[i] for i in (*shared, *order))], "\t"
        )
        for key, order in orders.items()
        for row in cells
    ]
    return replace(
        table, headings=headings, separator="\t", rows=rows, lines=np.tile(table.lines, len(groups))
    )


def _with_blocks_marked(
    table: Table, units: Mapping[str, str | None], keys: Sequence[str]
) -> Table:
    """A note that differs from block to block is the value for the rows below it."""
    for key in keys:
        heading = parse_heading(_BLOCK_COLUMNS[key])
        held = {
            each.quantity for each in table.headings if each.text.lower().split()[:1] != ["angle"]
        }
        if heading.quantity in held or (
            key == "phi" and held & {"x", "rho", "az", "el", "u", "turntable"}
        ):
            continue
        for entries in table.notes.stated(key):
            lines, texts = zip(*sorted(entries), strict=True)
            block = np.searchsorted(lines, table.lines) - 1
            is_by_block = len(set(texts)) > 1 or key == "phi"
            if not is_by_block or block.min() < 0 or np.unique(block).size < len(lines):
                continue
            if key == "phi":
                heading = heading._replace(unit="rad" if "rad" in texts[0] else "deg")
                marks = [text.split()[0].replace(",", ".") for text in texts]
            elif key == "pol":
                marks = ["_".join(text.split()) for text in texts]
            else:
                marks = [
                    repr(table.notes.value_on(line, key, text, units))
                    for line, text in sorted(entries)
                ]
            between = table.separator or " "
            rows = [
                f"{marks[at]}{between}{row}"
                for at, row in zip(block.tolist(), table.rows, strict=True)
            ]
            table = replace(table, headings=[heading, *table.headings], rows=rows)
            table.notes.forget(key)
            break
    return table

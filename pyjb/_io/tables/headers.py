"""A table's header: one row of names, with any rows of groups above it and of units below."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pyjb._io.tables.cells import NUMERIC, is_comment, trimmed
from pyjb._io.tables.headings import UNNAMED, Heading, is_unit_or_part, parse_heading
from pyjb._io.tables.long_form import with_qualifiers_read
from pyjb._io.tables.table import split_cells

IsHeader = Callable[[Sequence[Heading]], bool]

RULE = re.compile(r'[-=_\s,;"|]+')
_MARK = re.compile(r'(?i)^\s*("?)(?:(?:[#%!]+|//) ?(?:\s*columns ?[:=])?|variables ?=)')
_NUMBERING = re.compile(r"(?<![\w.:])[0-9]{1,2}[:)] ?(?=[^\W\d])")  # as in "1:x 2:y"
_WIDEST_HEADER = 2**17  # By choice, well above what real files need.


class Header(NamedTuple):
    line: int
    separator: str | None
    headings: Sequence[Heading]
    rows: tuple[str, ...] = ()  # as they stand in the file, and may again above each block


def headers_in(line: int, row: str, is_header: IsHeader) -> list[Header]:
    """One for each way to part the row that makes a header of it, the best understood first."""
    if len(row) > _WIDEST_HEADER or len(re.findall(r"(?<![0-9.])[^\W\d_]+", row)) < 2:
        return []
    names = _NUMBERING.sub("", _MARK.sub(lambda mark: mark[1], row))
    is_note = bool(re.search("[:=]", re.sub(r"(?i)\b(re|im|db|ang|mag):(?=\w)", "", names)))
    if is_note and is_comment(row):
        return []
    splits: list[tuple[str | None, list[str]]] = [
        (s, split_cells(names, s)) for s in ",;\t|" if s in names
    ]
    if not is_note:
        splits.append((None, re.findall(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])*', names)))
    splits.append((None, re.split(r"\s{2,}", names.strip())))
    parted = [Header(line, s, [*map(parse_heading, trimmed(cells))], (row,)) for s, cells in splits]
    found = [each for each in parted if is_header(with_qualifiers_read(each.headings))]
    found.sort(
        key=lambda each: (
            each.separator is None,
            -sum(bool(h.part or h.unit) for h in each.headings),
        )
    )
    # A comment may list the names with commas, over rows that have tabs or spaces.
    others = ("\t", None) if found and found[0].separator and names != row else ()
    return [*found, *(found[0]._replace(separator=each) for each in others)]


def with_row_below(header: Header, row: str) -> Header | None:
    """Of units, or of parts such as Re and Im. None if it is not such a row."""
    cells = trimmed(split_cells(re.sub(r"^\s*[#%!]", "", row), header.separator))
    is_aligned = header.separator is not None or len(cells) == len(header.headings)
    if RULE.fullmatch(row) or not is_aligned:
        return None
    names = [heading.text for heading in header.headings]
    names += [""] * (len(cells) - len(names))
    cells += [""] * (len(names) - len(cells))
    # A name spans the empty cell beside it, unless the two make no sense together.
    spanned = zip(names, _spanned(names), cells, strict=True)
    pairs = [
        (name if parse_heading(f"{name} {cell}").quantity else own, cell)
        for own, name, cell in spanned
    ]
    # A column of no use may have any unit, such as seconds.
    telling = [
        cell for name, cell in pairs if cell.strip() and parse_heading(f"{name} {cell}").quantity
    ]
    if (
        len(telling) < 2
        or not all(map(is_unit_or_part, telling))
        or any(map(NUMERIC.fullmatch, cells))
    ):
        return None
    headings = [
        parse_heading(f"{name} {cell}" if cell.strip() else own)
        for own, (name, cell) in zip(names, pairs, strict=True)
    ]
    return header._replace(headings=headings, rows=(*header.rows, row))


def with_rows_above(header: Header, above: Sequence[str]) -> Header:
    """A row of groups may stand just above the names, and LabVIEW puts the units farther up."""
    headings, width = [*header.headings], len(header.headings)
    if header.separator is None or not above:
        return header
    for row in above:
        label, *units = [*split_cells(row, header.separator), *[""] * width][:width]
        if re.search("(?i)unit", label) and sum(map(bool, units)) > 1:
            headings[1:] = map(_with_unit, headings[1:], units)
    groups = _spanned(
        [*split_cells(above[-1].lstrip("#%"), header.separator), *[""] * width][:width]
    )
    is_place = [
        each.quantity in ("x", "y") and "position" in group.lower()
        for each, group in zip(headings, groups, strict=True)
    ]
    headings = [
        _with_unit(h, g) if p else h for h, g, p in zip(headings, groups, is_place, strict=True)
    ]
    values = [each for each in headings if each.quantity == UNNAMED]
    is_ambiguous = len({each.part for each in values}) < len(values)
    grouped = [
        parse_heading(f"{group} {each.text}") if each.quantity == UNNAMED else each
        for group, each in zip(groups, headings, strict=True)
    ]
    names_a_channel = any(
        each.part and each.quantity != UNNAMED for each in grouped if each not in headings
    )
    if (
        (is_ambiguous or names_a_channel)
        and len(set(groups)) > 1
        and any(each.part for each in grouped)
    ):
        return header._replace(headings=grouped, rows=(above[-1], *header.rows))
    return header._replace(headings=headings)


def _with_unit(heading: Heading, unit: str) -> Heading:
    with_it = parse_heading(f"{heading.text} ({unit})")
    is_lacking = heading.unit is None and heading.part in (None, "amp", "mag", "phase")
    return with_it if unit.strip() and is_lacking and with_it.quantity else heading


def _spanned(cells: Sequence[str]) -> list[str]:
    """A spreadsheet saves a merged cell as its text and then empty cells."""
    texts = [""]
    for cell in cells:
        texts.append(cell.strip() or texts[-1])
    return texts[1:]

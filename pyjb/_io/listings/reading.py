"""Reads a listing whose columns the user names."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.errors import InputError, fault, option
from pyjb._core.units import check_frequency
from pyjb._io.format import InputFile
from pyjb._io.listings.bins import PARTNERS, with_directions
from pyjb._io.listings.digits import read_component, read_printed
from pyjb._io.listings.directions import THETAS, read_directions
from pyjb._io.listings.listing import Listing, build_listing
from pyjb._io.listings.source import Cells, Source, table_cells, written_out
from pyjb._io.options import FileOptions
from pyjb._io.splitters.free_text import free_lines
from pyjb._io.splitters.sections import find_tables, pick_table, read_matrix
from pyjb._io.tables.cells import NumberedLines
from pyjb._io.tables.columns import Columns
from pyjb._io.tables.headings import UNNAMED, Heading, parse_heading
from pyjb._io.tables.named import listed_columns, named_headings, numbered_lines, read_named_columns
from pyjb._io.text import FileName, check_path

# A column's prefix, and the pattern's name for that component.
_COMPONENTS = {"etheta": "e_theta", "ephi": "e_phi", "co": "co", "cross": "cross"}
_COMPONENTS |= {name: name for name in ("rhc", "lhc", "fx", "fy")}
_LINES_OF_HEADINGS = 100
_PLACES = (*THETAS, "phi", "az", "el", *PARTNERS)


def read_listing(
    path: FileName,
    columns: str | Sequence[str],
    *,
    phi_deg: ArrayLike | None = None,
    theta_deg: ArrayLike | None = None,
    format: str | None = None,
    skip: int = 0,
    precision: str | None = None,
    table: int | None = None,
    frequency: float | None = None,
) -> Listing:
    """Reads a printed or unformatted pattern.

    Parameters
    ----------
    path : str or path
    columns : str or sequence of str
        Such as "theta,re,im": of theta, theta_min, theta_rad, sin_theta, phi, az, el, u, v,
        kx, ky, re, im, mag, db, phase and skip. In a matrix, the other angle is along the top.
    phi_deg, theta_deg : array_like, optional
        In degrees, for an angle that has no column. Several φ are cuts, one after another.
    format : str, optional
        The Fortran FORMAT that printed the rows.
    skip : int
        The lines or records to pass over first.
    precision : str, optional
        For a binary file that does not show it, as for `read_scan`.
    table : int, optional
        Which of several, from 1. By default the one that has these columns.
    frequency : float, optional
        In hertz, for kx and ky. `compare` and `explain` otherwise take that of the other side.

    Returns
    -------
    Listing
    """
    file = InputFile(check_path(path), FileOptions(format=format, skip=skip, precision=precision))
    headings = named_headings(columns, _PLACES, tuple(_COMPONENTS))
    values = {each.quantity for each in headings if each.part}
    if not values or (UNNAMED in values and len(values) > 1):
        raise InputError("the columns need one value, such as re,im, or a component's name on each")
    held = {each.quantity for each in headings}
    found = _as_matrix(file, headings) if format is None and table is None else None
    if found is not None and found.has("phi") and phi_deg is not None and "phi" not in held:
        tops = list(dict.fromkeys(read_printed(found, "phi").values))
        if not np.array_equal(np.ravel(phi_deg), tops):
            raise found.fault(f"it is a matrix, whose phi is not that of {option('phi_deg')}")
        phi_deg = None
    held |= set() if found is None else {found.headings[0].quantity}
    has_others = held & {*THETAS, "phi"} or theta_deg is not None or phi_deg is not None
    if held & set(PARTNERS):
        if has_others or held & {"az", "el"}:
            raise InputError("u and v, or kx and ky, take the place of theta and phi")
    elif held & {"az", "el"}:
        if has_others or not {"az", "el"} <= held:
            raise InputError("az and el go together, and take the place of theta and phi")
    else:
        sources = {"theta": (held & set(THETAS), theta_deg), "phi": ("phi" in held, phi_deg)}
        for name, (is_column, angles) in sources.items():
            if bool(is_column) == (angles is not None):
                cause = f"{name} must be either a column or given by {option(name + '_deg')}"
                raise InputError(f"{cause}, and not both")
    found = found or read_listed_table(file, headings, table)
    listing = _listing_from(file, found, theta_deg, phi_deg)
    if frequency is not None:
        return with_directions(listing, check_frequency("frequency", frequency))
    return with_directions(listing, None) if held & {"u", "v"} else listing


def names_a_listing(columns: str) -> bool:
    """Whether they name directions and values, and nothing that only a scan has."""
    try:
        headings = named_headings(columns, _PLACES, tuple(_COMPONENTS))
    except InputError:
        return False
    return any(each.quantity in _PLACES and each.quantity != "phi" for each in headings)


def read_listed_table(file: InputFile, headings: list[Heading], number: int | None) -> Columns:
    """A listing may hold several tables. `number` picks one; by default the columns do."""
    if file.records is not None:
        return read_named_columns(file, headings)
    lines, format_ = numbered_lines(file), file.options.format
    kept = free_lines(lines, headings if format_ is None else [])
    if format_ is None or number is not None or (len(find_tables(kept)) > 1 and "/" not in format_):
        number = number and checks.whole("table", number, 1, 2**31)
        kept = pick_table(file.path, kept, headings, number)
    _require_order_of_headings(file.path, kept, headings)
    wanted = dict(kept)
    return read_named_columns(file, headings, [each for each in lines if each[0] in wanted])


def _require_order_of_headings(path: Path, lines: NumberedLines, headings: list[Heading]) -> None:
    names = [each.part or each.quantity for each in headings]
    for line, text in lines[:_LINES_OF_HEADINGS]:
        words = map(parse_heading, re.findall(r"[^\W\d]+", text))
        order = [each.part or each.quantity or each.text.lower() for each in words]
        if order != names and sorted(order) == sorted(names) and len(set(names)) == len(names):
            cause = f"the heading names the columns in the order {','.join(order)}"
            remedy = f"check {option('columns')}, or pass over it with {option('skip')}"
            raise fault(path, f"{cause}: {remedy}", line)


def _as_matrix(file: InputFile, headings: list[Heading]) -> Columns | None:
    side, *others = (each.quantity for each in headings)
    if side not in _PLACES or set(others) & set(_PLACES) or file.records:
        return None
    top = {"phi": "theta", "az": "el", "el": "az", **PARTNERS}.get(side, "phi")
    if rows := read_matrix(file.path, free_lines(numbered_lines(file), []), len(others)):
        return listed_columns(file, rows, [Heading(top, top), *headings])
    return None


def _listing_from(
    file: InputFile, table: Columns, theta_deg: ArrayLike | None, phi_deg: ArrayLike | None
) -> Listing:
    theta, phi, printing = read_directions(table, theta_deg, phi_deg)
    names = {UNNAMED: UNNAMED, **_COMPONENTS}
    parts = {name: v for quantity, name in names.items() if (v := read_component(table, quantity))}
    has_phase = all(part.has_phase for part in parts.values())
    components = {n: v.values if has_phase else np.abs(v.values) + 0j for n, v in parts.items()}
    bounds = {
        n: v.bounds if has_phase else v.bounds.without_phase(v.values) for n, v in parts.items()
    }
    used = {
        (quantity, part): name
        for quantity, name in names.items()
        for part in (parts[name].parts if name in parts else ())
        if has_phase or part in ("mag", "db")
    }
    source, cells = read_source(file, table, table_cells(table, used))
    digits = max(part.digits for part in parts.values())
    printing = printing._replace(
        digits=digits, bounds=bounds, source=source._replace(pattern=cells)
    )
    return build_listing(theta, phi, components, table.lines, printing, has_phase)


def read_source(file: InputFile, table: Columns, cells: Cells) -> tuple[Source, Cells]:
    if file.records is None:
        return Source(file.text.lines), cells
    return written_out(table, cells, file.options.skip or 0)

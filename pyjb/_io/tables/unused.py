"""Whatever in a table could be the field or its place, and is not used, is named."""

import re
from collections.abc import Collection

import numpy as np

from pyjb._core.errors import InputError, fault, option, warn
from pyjb._io.format import InputFile, NearFields
from pyjb._io.tables.columns import Columns
from pyjb._io.tables.headings import (
    ANGLES,
    LENGTHS,
    POLARISATION,
    TRACE,
    UNUSED_COMPONENTS,
    plain_name,
    split_words,
)
from pyjb._io.tables.notes import Notes

_SHOWN, _MOST_TRIED = 4, 8
_NOT_THE_ANTENNAS = re.compile(
    r"temp|°c|deg ?c|noise|snr|axial|tilt|ratio|source|speed|veloc|/ ?s\b"
)


def warn_of_unused_columns(
    columns: Columns, used: Collection[int], is_pattern: bool = False
) -> None:
    """Another form of a component that is read is no loss, and nor is Ez or the magnetic field."""
    read = {columns.headings[index].quantity for index in used}
    values, levels, places, unknown = (list[int]() for _ in range(4))
    for index, heading in enumerate(columns.headings):
        name = plain_name(heading.text)
        words = set(split_words(re.sub(r"(?<=[a-z]{2})(?=[0-9])", " ", name)))
        is_known = heading.quantity in (*read, *UNUSED_COMPONENTS) or re.match(
            r"\W*((re|im)\w*\W*)?hz", name
        )
        if index in used or is_known or _NOT_THE_ANTENNAS.search(name):
            continue
        if words & {"phase", "im"} or (TRACE.search(name) and words & {*ANGLES}):
            values.append(index)
        elif words & {"db", "mag", "amp", "re"} and heading.quantity != "gain":
            levels.append(index)
        elif not heading.quantity and words & {*LENGTHS, *ANGLES} - {"in"}:
            places.append(index)
        elif not heading.quantity and name and name != "skip":
            unknown.append(index)
    if (
        len(unknown) > 1
        and len(pairs := [i for i in unknown[:_MOST_TRIED] if _swings(columns, i)]) > 1
    ):
        values += pairs
    # A level with no phase cannot be a scan's field, but it can be a pattern.
    if values or (levels and is_pattern):
        cause = f"the channel with {_names(columns, sorted(values + levels))} is not used"
        remedy = (
            "; if it is the other polarisation, name the columns ex and ey, in the file or "
            f"with {option('columns')}"
        )
        warn(columns.fault(cause + ("" if is_pattern else remedy)))
    if places:
        remedy = "" if is_pattern else f"; if that is a position, name it with {option('columns')}"
        warn(columns.fault(f"the column {_names(columns, places)} is not used{remedy}"))


def _swings(columns: Columns, index: int) -> bool:
    """Whether it takes both signs and many values, as the parts of a field do."""
    try:
        values = columns.read([index], [index])[0]
    except InputError:
        return False
    return bool(
        (values < 0).any() and (values > 0).any() and np.unique(values).size > values.size / 8
    )


def _names(columns: Columns, indices: list[int]) -> str:
    return ", ".join(repr(columns.headings[index].text) for index in indices[:_SHOWN])


def warn_of_unused_notes(
    columns: Columns, notes: Notes, file: InputFile, found: NearFields
) -> None:
    options, first = file.options, found.recordings[0]
    has_distance = options.distance is not None or found.record.distance is not None
    if (
        not has_distance
        and (first.positions.z is None or not first.positions.z.any())
        and options.z_offset is None
    ):
        for line, text in [
            each
            for key in ("distance", "unread distance")
            for some in notes.stated(key)
            for each in some
        ][:1]:
            cause = (
                f"{text!r} is not used; if it is the distance to the scan plane, give "
                f"{option('distance')}"
            )
            warn(fault(file.path, cause, line))
    if (found.record.distance or 0) < 0 and not found.record.is_own:
        cause = (
            "its distance is negative, which puts the scan behind the origin; "
            f"{option('distance')} overrides it"
        )
        warn(file.fault(cause))
    if not options.given().get("conjugate"):
        for line, _ in next(iter(notes.stated("time")), [])[:1]:
            cause = (
                f"its time goes as exp(-iwt), and pyjb's as exp(+iwt): give {option('conjugate')}"
            )
            warn(fault(file.path, cause, line))
    labels = [text for some in notes.stated("pol") for _, text in some]
    if columns.has(POLARISATION) and columns.cells is not None:
        labels = columns.cells(columns.find_column(POLARISATION))[:1]
    is_along_y = labels and {"v", "vert", "y", "ey", "90"} & set(
        split_words(labels[0].lower().removesuffix(".0"))
    )
    if is_along_y and set(first.fields) == {"ex"} and not options.given().get("ey"):
        cause = f"its polarisation is {labels[0]!r}, but its one channel is taken for Ex"
        warn(
            file.fault(
                f"{cause}; if it lies along y, name the columns ey, in the file or with "
                f"{option('columns')}"
            )
        )

"""Which of a file's arrays are the field: complex ones, or pairs of real ones."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError, OptionNeededError, faults_in, option, warn
from pyjb._io.format import InputFile
from pyjb._io.tables.channels import with_readings_named
from pyjb._io.tables.columns import Columns, from_arrays
from pyjb._io.tables.headings import (
    CHANNELS,
    COORDINATES,
    UNNAMED,
    UNUSED_COMPONENTS,
    Heading,
    parse_heading,
)
from pyjb._io.tables.named import named_headings
from pyjb._io.tables.unused import warn_of_unused_columns

_Arrays = dict[str, NDArray[Any]]


def array_heading(name: str) -> Heading:
    """A struct's field is known by its own name."""
    words = name.rpartition(".")[2]
    # As in xx, xs, Xgrid and x_mesh.
    words = re.sub(
        r"(?i)^([xyz])(?:\1|s|v|g|_?(?:mesh|grid|vec|vals?|values|arr))(?![a-z])", r"\1", words
    )
    words = re.sub(
        r"(?i)^(?:(?:mesh|grid)_?(?=[xyz])|(f)(?:0|c|s|reqs|requencies)(?![a-z]))", r"\1", words
    )
    return parse_heading(words)._replace(text=name)


def find_fields(file: InputFile, size: int) -> tuple[dict[str, Complexes], list[str]]:
    """Ex and Ey in the arrays' own shape, and what was taken for them."""
    arrays = _candidates(file, size)
    whole = {name: array for name, array in arrays.items() if array.dtype.kind not in "iufb"}
    unread = [name for name, array in file.arrays.items() if array.dtype == bool and not array.size]
    if unread and not file.options.variable:
        warn(file.fault(f"{', '.join(unread)} holds no plain numbers, and is not used"))
    if not whole:
        return _from_pairs(file, arrays)
    if file.options.variable:
        names = dict(zip(("ex", "ey"), arrays, strict=False))
    else:
        headings = [h for h in map(array_heading, arrays) if h.part is None]
        known = [(CHANNELS.get(h.quantity, h.quantity), h.text) for h in headings]
        plain = [name for name in whole if re.fullmatch(r"(?i)(.*\.)?(e|e?_?field|s21)", name)]
        names = {key: name for key, name in known if key in ("ex", "ey")} or {
            "ex": min(plain or whole)
        }
        unused = {name for name in whole if array_heading(name).quantity in UNUSED_COMPONENTS}
        whole = {name: array for name, array in whole.items() if name not in unused}
        is_clear = sum(key in ("ex", "ey") for key, _ in known) == len(names) or 1 in (
            len(whole),
            len(plain),
        )
        if not is_clear:
            raise _unnamed(file)
        parts = {
            h.text
            for h in map(array_heading, arrays)
            if h.part and h.quantity not in (*names, UNNAMED, *UNUSED_COMPONENTS)
        }
        if others := {*whole, *parts} - set(names.values()):
            cause = f"{', '.join(sorted(others))} is not used; {option('variable')} names the field"
            warn(file.fault(cause))
    if len(arrays) > 2 and file.options.variable:
        raise _unnamed(file)
    with faults_in(file.path):
        held = {key: checks.complex_array(name, arrays[name]) for key, name in names.items()}
        for key, array in held.items():
            checks.require_finite(key, np.where(np.isnan(array), 0, array))
            if (np.maximum(np.abs(array.real), np.abs(array.imag)) > checks.LARGEST_VALUE).any():
                raise InputError(f"{key} holds a value that is too large")
    renamed = {key: name for key, name in names.items() if array_heading(name).quantity in CHANNELS}
    return held, [f"{name!r} is taken for {key.capitalize()}" for key, name in renamed.items()]


def _candidates(file: InputFile, size: int) -> _Arrays:
    if file.options.variable:
        chosen = str(file.options.variable).split(",")
        if not set(chosen) <= set(file.arrays):
            raise _unnamed(file)
        return {name: file.arrays[name] for name in chosen}
    fitting = {
        name: array
        for name, array in file.arrays.items()
        if (quantity := array_heading(name).quantity) not in COORDINATES
        and (quantity in ("ex", "ey") or (array.size and array.size % size == 0))
    }
    if not fitting:
        raise _unnamed(file)
    return fitting


def _unnamed(file: InputFile) -> InputError:
    grid = f"the grid is {file.options.grid.shape}, and " if file.options.grid else ""
    cause = f"{grid}it holds {file.facts['arrays']}: name the field with {option('variable')}"
    return file.fault(cause)


def _from_pairs(file: InputFile, arrays: _Arrays) -> tuple[dict[str, Complexes], list[str]]:
    parts = [np.squeeze(array).astype(float) for array in arrays.values()]
    headings = [array_heading(name) for name in arrays]
    if file.options.columns is not None:
        headings = named_headings(file.options.columns)
        if len(parts) == 1 and parts[0].ndim > 1 and len(headings) > 1:
            is_last = parts[0].shape[-1] == len(headings)
            parts = list(np.moveaxis(parts[0], -1, 0) if is_last else parts[0])
        if len(parts) != len(headings):
            cause = f"{option('columns')} names {len(headings)} of {len(parts)} real arrays"
            cause += f"; {option('variable')} picks them"
            raise file.fault(cause)
        if all(heading.part == "re" for heading in headings):
            parts += [np.zeros_like(part) for part in parts]
            headings += [heading._replace(part="im") for heading in headings]
    if sum(bool(heading.part) for heading in headings) < 2:
        cause = f"{', '.join(arrays)} is real, so it is not a field by itself"
        cause += ": say what it holds with"
        examples = "as re,im or db,phase, or as re for a field with no phase"
        raise OptionNeededError(file.fault(f"{cause} {option('columns')}, {examples}"))
    # A magnitude that is mostly negative can only be in dB.
    for index, (heading, part) in enumerate(zip(headings, parts, strict=True)):
        if heading.part in ("mag", "amp") and (part < 0).mean() > 0.5:
            headings[index] = heading._replace(part="db")
    shapes = {part.shape for heading, part in zip(headings, parts, strict=True) if heading.part}
    if len(shapes) > 1:
        raise _unnamed(file)
    (shape,) = shapes

    places, is_named = np.arange(np.prod(shape)) + 1, file.options.columns is not None
    read, units = from_arrays([part.ravel() for part in parts]), file.options.units()
    columns = Columns(
        file.path, "element", None, headings, places, read, units, assumes_degrees=is_named
    )
    columns, history = with_readings_named(columns)
    pairs = columns.fields(("ex", "ey"))
    warn_of_unused_columns(columns, [index for pair in pairs.values() for index in pair])
    if not pairs or any(frequency for _, frequency in pairs):
        raise _unnamed(file)
    for (name, _), pair in pairs.items():
        first, second = (f"{headings[index].text!r} as {headings[index].part}" for index in pair)
        history.append(f"{name.capitalize()} is read from {first} and {second}")
    values = columns.values([], pairs, may_lack=True)[1]
    return {name: field.reshape(shape) for (name, _), field in values.items()}, history

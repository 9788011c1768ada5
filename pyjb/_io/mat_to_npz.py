"""A program that turns a .mat file on standard input into an .npz of its numeric arrays.

It runs in a process of its own, because the readers can crash on a damaged file. A struct's
fields are named as in MATLAB: `scan.Ex`.
"""

import io
import math
import struct
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

_Named = Iterator[tuple[str, Any]]
_COMPRESSED = 15  # The type of such an element in a file of version 7.
_UNREADABLE = np.zeros(0, bool)  # It stands for a variable that holds no plain numbers.


def main(content: bytes, most_bytes: int) -> None:
    read = _from_hdf5 if content.startswith(b"MATLAB 7.3") else _from_older
    # The prefix keeps a name such as `file` clear of savez's own arguments.
    arrays = {f"_{name}": array for name, array in read(io.BytesIO(content), most_bytes)}
    archive = io.BytesIO()
    np.savez(archive, **arrays)
    sys.stdout.buffer.write(archive.getbuffer())


def _require_moderate(size: int, most_bytes: int) -> None:
    if size > most_bytes:
        cause = f"its arrays take {size / 1e6:.0f} MB or more"
        raise ValueError(f"{cause}, which is more than the limit of {most_bytes / 1e6:.0f} MB")


def _unpacked_size(content: memoryview) -> int:
    """Of a file of version 5 to 7. A compressed variable starts with its own size."""
    order, place, total = "<" if bytes(content[126:128]) == b"IM" else ">", 128, 0
    while place + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}II", content, place)
        body, place = content[place + 8 : place + 8 + size], place + 8 + size
        if kind == _COMPRESSED:
            size = struct.unpack(f"{order}II", zlib.decompressobj().decompress(body[:4096], 8))[1]
        total += size
    return total


def _from_older(file: io.BytesIO, most_bytes: int) -> _Named:
    import scipy.io

    if file.getvalue().startswith(b"MATLAB"):
        _require_moderate(_unpacked_size(file.getbuffer()), most_bytes)
    with suppress(TypeError):  # whosmat fails on a class object, which loadmat passes over
        _require_moderate(sum(math.prod(each[1]) for each in scipy.io.whosmat(file)), most_bytes)
    file.seek(0)
    for name, value in scipy.io.loadmat(file).items():
        if name == "None":
            yield "a table or other object", _UNREADABLE
        elif not name.startswith("__"):
            yield from _numeric_parts(name, value)


def _numeric_parts(name: str, value: object) -> _Named:
    if not isinstance(value, np.ndarray):  # such as a sparse matrix
        yield name, _UNREADABLE
    elif value.dtype.kind in "iufc":
        yield name, value
    elif value.dtype.names:
        for number, record in enumerate(value.ravel(), 1):
            stem = name if value.size == 1 else f"{name}({number})"
            for field in value.dtype.names:
                yield from _numeric_parts(f"{stem}.{field}", record[field])
    elif value.dtype.kind == "O":
        yield from _cell_parts(name, [*value.ravel()])


def _cell_parts(name: str, cells: list[Any]) -> _Named:
    """Arrays of one shape are a stack."""
    parts = [
        part
        for number, cell in enumerate(cells, 1)
        for part in _numeric_parts(f"{name}{{{number}}}", cell)
    ]
    if all(own.endswith("}") for own, _ in parts) and len({array.shape for _, array in parts}) == 1:
        parts = [(name, np.stack([array for _, array in parts]))]
    yield from parts


def _from_hdf5(file: io.BytesIO, most_bytes: int) -> _Named:
    import h5py

    def value_of(item: h5py.Dataset) -> Any:  # noqa: ANN401
        if not isinstance(item, h5py.Dataset) or "MATLAB_object_decode" in item.attrs:
            return None
        if item.external or item.is_virtual:
            raise ValueError(f"{item.name} is stored in another file")
        if item.attrs.get("MATLAB_class") == b"char":
            return np.array("")
        value = np.asarray(item[()]).T
        return (
            value["real"] + 1j * value["imag"] if value.dtype.names == ("real", "imag") else value
        )

    with h5py.File(file) as root:
        names: list[str] = []
        root.visit(names.append)
        items = {name: root[name] for name in names if isinstance(root[name], h5py.Dataset)}
        _require_moderate(sum(item.nbytes for item in items.values()), most_bytes)
        for name, item in items.items():
            if name.startswith("#"):
                continue
            if item.dtype.kind != "O":
                yield from _numeric_parts(name.replace("/", "."), value_of(item))
                continue
            # Each cell refers to an array, and many may refer to one.
            cells = [root[each] for each in value_of(item).ravel()]
            _require_moderate(sum(getattr(each, "nbytes", 0) for each in cells), most_bytes)
            yield from _cell_parts(name.replace("/", "."), [*map(value_of, cells)])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        main(sys.stdin.buffer.read(), int(sys.argv[1]))
    except Exception as error:  # the readers' have no common base
        sys.exit(str(error) or type(error).__name__)

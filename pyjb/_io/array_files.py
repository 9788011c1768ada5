"""Arrays in .npy, .npz and .mat files. Nothing is unpickled, and no size is taken on trust."""

import io
import math
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from pyjb._core.errors import fault
from pyjb._core.grid import MOST_SAMPLES
from pyjb._io.containers import inner_suffix
from pyjb._io.text import read_bytes

Arrays = dict[str, NDArray[Any]]

_MAGIC = {b"\x93NUMPY": "npy", b"PK\x03\x04": "npz", b"MATLAB": "mat"}
_MOST_BYTES = 32 * MOST_SAMPLES
_MOST_MAT_BYTES = 2_000_000_000  # By choice: two channels of a million samples at 60 frequencies.


def array_kind(path: Path) -> str | None:
    start = read_bytes(path, 8)
    kind = next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), None)
    return kind or ("mat" if inner_suffix(path) == ".mat" else None)


def read_arrays(path: Path, kind: str) -> Arrays:
    content = read_bytes(path)
    with _reporting(path, kind):
        if kind == "npy":
            return {"array": _read_npy(io.BytesIO(content), len(content))}
        return _read_mat(content) if kind == "mat" else _read_npz(io.BytesIO(content))


def _read_npz(file: IO[bytes]) -> Arrays:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise ValueError("it holds other files than arrays")
        if sum(member.file_size for member in members) > _MOST_BYTES:
            raise ValueError(f"it claims more than the limit of {_MOST_BYTES} bytes")
        arrays = {}
        for member in members:
            with archive.open(member) as content:
                arrays[member.filename.removesuffix(".npy")] = _read_npy(content, member.file_size)
        return arrays


@contextmanager
def _reporting(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise fault(path, "its arrays are too large for the memory") from None
    except Exception as error:  # zipfile, zlib and NumPy share no base for theirs
        raise fault(path, f"it cannot be read as .{kind}: {str(error)[:200]}") from None


def _read_npy(file: IO[bytes], size: int) -> NDArray[Any]:
    form = np.lib.format
    is_first = form.read_magic(file) == (1, 0)
    shape, _, dtype = (form.read_array_header_1_0 if is_first else form.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded")
    if math.prod(shape) * max(dtype.itemsize, 1) > min(size, _MOST_BYTES):
        raise ValueError(f"its header claims the shape {shape}, which is more than the file holds")
    file.seek(0)
    return np.asarray(form.read_array(file, allow_pickle=False))


def _read_mat(content: bytes) -> Arrays:
    program = Path(__file__).with_name("mat_to_npz.py")
    command = [sys.executable, "-P", str(program), str(_MOST_MAT_BYTES)]
    run = subprocess.run(command, input=content, capture_output=True)
    if run.returncode != 0:
        said = run.stderr.decode(errors="replace").splitlines()[-1:] if run.returncode == 1 else []
        raise ValueError(said[0] if said else "it is damaged")
    return {name[1:]: array for name, array in _read_npz(io.BytesIO(run.stdout)).items()}

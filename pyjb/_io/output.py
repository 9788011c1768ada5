"""Writes files whole or not at all."""

import csv
import io
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from pyjb._core.errors import InputError, OutputError, shown
from pyjb._io.text import FileName, check_path

Writer = Callable[[BinaryIO], object]
_Pattern = TypeVar("_Pattern")


def output_path(name: FileName, extensions: Collection[str], inputs: Iterable[Path] = ()) -> Path:
    """Refuses what can be seen to be wrong before any work is done."""
    path = check_path(name)
    if path.suffix.lower() not in extensions:
        cause = f"the format follows the extension, which must be {' or '.join(extensions)}"
        raise InputError(f"{shown(path)}: {cause}")
    with reporting(path):
        if not path.parent.is_dir():
            raise OSError(f"there is no folder {shown(path.parent)}")
        if path.exists() and not path.is_file():
            raise OSError("it is not an ordinary file")
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError("it is read-only")
        if path.exists() and any(os.path.exists(each) and path.samefile(each) for each in inputs):
            raise InputError(f"{shown(path)}: this is an input itself, and would be overwritten")
    return path


def at_frequency(path: Path, frequency: float) -> Path:
    """The name for one of several frequencies."""
    return path.with_name(f"{path.stem}_{frequency / 1e9:.10g}GHz{path.suffix}")


def only_pattern(patterns: Sequence[_Pattern], extension: str) -> _Pattern:
    if len(patterns) > 1:
        raise InputError(f"a {extension} file holds one pattern, not {len(patterns)}")
    return patterns[0]


def text_writer(pieces: Iterable[str]) -> Writer:
    return lambda file: file.writelines(piece.encode() for piece in pieces)


def to_bytes(write: Writer) -> bytes:
    content = io.BytesIO()
    write(content)
    return content.getvalue()


def write_whole(writers: Mapping[Path, Writer]) -> None:
    """Each file is drafted beside its place, and none is moved there until all are complete."""
    # A link keeps pointing at the file that it named.
    places = {path: Path(os.path.realpath(path)) for path in writers}
    drafts = {
        path: places[path].with_name(f".pyjb-{secrets.token_hex(8)}.part") for path in writers
    }
    try:
        for path, write in writers.items():
            with reporting(path), drafts[path].open("xb") as file:
                write(file)
                file.flush()
                os.fsync(file.fileno())
                with suppress(OSError):
                    shutil.copymode(places[path], drafts[path])
        # Windows replaces no file that another program holds open, so all are tried first.
        for path in (each for each in drafts if os.name == "nt" and places[each].exists()):
            with reporting(path):
                _once_free(lambda place: place.open("r+b").close(), places[path])
        for path, draft in drafts.items():
            with reporting(path):
                _once_free(draft.replace, places[path])
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _once_free(action: Callable[[Path], object], path: Path) -> None:
    """On Windows, a virus scanner or an indexer may hold a file for a moment."""
    for wait in (0.05, 0.2, 0.5, 0):
        try:
            action(path)
            return
        except PermissionError as error:
            if not wait:
                raise OSError(f"{error.strerror}; close any program that has it open") from None
            time.sleep(wait)


@contextmanager
def whole_folder(path: Path) -> Iterator[Path]:
    """A draft to fill, which becomes the folder if nothing goes wrong."""
    if os.path.lexists(path):
        raise InputError(f"{shown(path)}: it is there already; remove it, or give another name")
    draft = path.parent / f".pyjb-{secrets.token_hex(8)}.part"
    try:
        with reporting(path):
            draft.mkdir(parents=True)
            yield draft
            _once_free(draft.rename, path)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"{shown(path)}: cannot be written: {error.strerror or error}") from None


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    """Text that is not ASCII gets a byte-order mark, by which a spreadsheet knows UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([columns, *([_cell(row.get(name)) for name in columns] for row in rows)])
    content = text.getvalue()
    return content if content.isascii() else "\ufeff" + content


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return f"{value:z.10g}" if isinstance(value, float) else value
    # A spreadsheet takes these for the start of a formula, also where it parts cells at semicolons.
    return re.sub(r"(^|;)(?=[\s\"]*[-=+@])", r"\1'", shown(value))

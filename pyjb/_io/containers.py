"""What is inside a .gz, a .zip or a workbook."""

import csv
import gzip
import io
import zipfile
from pathlib import Path
from typing import IO

from pyjb._core.errors import InputError, PyjbWarning, fault, warn

_MOST_BYTES = 2**32
_GZIP, _ZIP = b"\x1f\x8b\x08", b"PK\x03\x04"


def inner_suffix(path: Path) -> str:
    """The extension, without that of its packing."""
    suffix = path.suffix.lower()
    return path.with_suffix("").suffix.lower() if suffix in (".gz", ".zip") else suffix


def unpacked(path: Path, file: IO[bytes], count: int) -> bytes:
    """The first `count` bytes of the content, or all of it for -1."""
    start = file.read(len(_ZIP))
    file.seek(0)
    if not start.startswith((_GZIP, _ZIP)):
        return file.read(count)
    limit = _MOST_BYTES if count < 0 else count
    try:
        if start.startswith(_GZIP):
            content = _read_up_to(gzip.GzipFile(fileobj=file), limit)
        else:
            content = _from_zip(path, file, limit)
    except (InputError, MemoryError, PyjbWarning):
        raise
    except Exception as error:  # gzip, zipfile, zlib and openpyxl share no base for theirs
        raise fault(path, f"it cannot be unpacked: {str(error)[:200]}") from None
    if len(content) >= _MOST_BYTES:
        raise fault(path, f"it unpacks to more than the limit of {_MOST_BYTES} bytes")
    return content


def _read_up_to(file: IO[bytes] | gzip.GzipFile, limit: int) -> bytes:
    """In pieces, since one read would claim the whole limit of memory."""
    content = io.BytesIO()
    while piece := file.read(min(limit - content.tell(), 2**24)):
        content.write(piece)
    return content.getvalue()


def _from_zip(path: Path, file: IO[bytes], limit: int) -> bytes:
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not name.endswith(("/", ".DS_Store"))]
        names = [name for name in names if not name.startswith("__MACOSX/")]
        if all(name.endswith(".npy") for name in names):
            file.seek(0)
            return _read_up_to(file, limit)
        if sum(member.file_size for member in archive.infolist()) >= _MOST_BYTES:
            raise ValueError(f"it claims more than the limit of {_MOST_BYTES} bytes")
        if "xl/workbook.xml" in names:
            # A caller that wants only the first bytes is looking for a binary format's mark.
            return _sheet_as_csv(path, file) if limit == _MOST_BYTES else b""
        if len(names) > 1:
            cause = f"it holds {len(names)} files ({', '.join(names[:4])}): unpack the one to read"
            raise fault(path, cause)
        with archive.open(names[0]) as member:
            return _read_up_to(member, limit)


def _sheet_as_csv(path: Path, file: IO[bytes]) -> bytes:
    """A line for each row, so that messages give the sheet's own row numbers."""
    import openpyxl

    sheets = {}
    for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            ["" if cell is None else " ".join(str(cell).split()) for cell in row]
            for row in sheet.iter_rows(values_only=True)
        )
        sheets[sheet.title] = text.getvalue()
    largest = max(sheets, key=lambda title: len(sheets[title]))
    if others := [title for title in sheets if title != largest and sheets[title].strip(",\n")]:
        cause = f"only the largest sheet, {largest!r}, is read, and not {', '.join(others)}"
        warn(fault(path, cause))
    return sheets[largest].encode()

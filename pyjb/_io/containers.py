"""What is inside a .gz, a .zip or a workbook."""

import gzip
import io
import zipfile
from pathlib import Path
from typing import IO

from pyjb._core.errors import InputError, PyjbWarning, fault
from pyjb._io.workbooks import sheet_as_csv

# By choice: eight times a table of a million rows. Past the smaller size, bytes are counted before
# any is kept.
_MOST_BYTES, _READ_ON_TRUST = 800_000_000, 100_000_000
_GZIP, _ZIP = b"\x1f\x8b\x08", b"PK\x03\x04"


def inner_suffix(path: Path) -> str:
    """The extension, without that of its packing."""
    suffix = path.suffix.lower()
    return path.with_suffix("").suffix.lower() if suffix in (".gz", ".zip") else suffix


def unpacked(path: Path, file: IO[bytes], count: int, sheet: str | None = None) -> bytes:
    """The first `count` bytes of the content, or all of it for -1."""
    start = file.read(len(_ZIP))
    file.seek(0)
    if not start.startswith((_GZIP, _ZIP)):
        return file.read(count)
    try:
        return (
            _from_gzip(path, file, count)
            if start.startswith(_GZIP)
            else _from_zip(path, file, count, sheet)
        )
    except (InputError, MemoryError, PyjbWarning):
        raise
    except Exception as error:  # gzip, zipfile, zlib and openpyxl share no base for theirs
        raise fault(path, f"it cannot be unpacked: {str(error)[:200]}") from None


def _require_moderate(path: Path, size: int) -> None:
    if size > _MOST_BYTES:
        cause = (
            f"it unpacks to {size / 1e6:.0f} MB or more, and the limit is "
            f"{_MOST_BYTES / 1e6:.0f} MB"
        )
        raise fault(path, f"{cause}: unpack it first")


def _from_gzip(path: Path, file: IO[bytes], count: int) -> bytes:
    content = gzip.GzipFile(fileobj=file)
    if len(start := content.read(_READ_ON_TRUST if count < 0 else count)) < _READ_ON_TRUST:
        return start
    # The last four bytes give the size, but only of the last member, and only up to 4 GiB.
    file.seek(-4, io.SEEK_END)
    _require_moderate(path, int.from_bytes(file.read(), "little"))
    content.rewind()
    while content.read(2**22):
        _require_moderate(path, content.tell())
    content.rewind()
    return content.read()


def _from_zip(path: Path, file: IO[bytes], count: int, sheet: str | None) -> bytes:
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not name.endswith(("/", ".DS_Store"))]
        names = [name for name in names if not name.startswith("__MACOSX/")]
        if all(name.endswith(".npy") for name in names):
            file.seek(0)
            return file.read(count)
        # zipfile gives no more of a member than it claims.
        _require_moderate(path, sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in names:
            # A caller that wants only the first bytes is looking for a binary format's mark.
            return sheet_as_csv(path, file, archive, sheet) if count < 0 else b""
        if len(names) > 1:
            cause = f"it holds {len(names)} files ({', '.join(names[:4])}): unpack the one to read"
            raise fault(path, cause)
        with archive.open(names[0]) as member:
            return member.read(count)

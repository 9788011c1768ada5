"""What a campaign has finished, so that a second run need not do it again."""

import hashlib
import json
import os
import pickle
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pyjb._campaign.job import Row
from pyjb._io.output import text_writer, write_whole
from pyjb._io.text import read_bytes
from pyjb._version import __version__

LEDGERS = ".pyjb-done"
_FORMAT = "pyjb ledger 1"


class Claim(NamedTuple):
    """A name in the folder, the real path of the input that it belongs to, and its rows."""

    name: str
    source: str
    rows: dict[str, Row]


def read_claims(folder: Path) -> list[Claim]:
    claims = []
    for path in sorted((folder / LEDGERS).glob("*.json")):
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError, StopIteration):
            kept = json.loads(path.read_bytes())
            rows = {name: dict(row) for name, row in kept["rows"].items()}
            # Version 0.1 named the input only in its rows.
            source = kept.get("source") or os.path.realpath(next(iter(rows.values()))["file"])
            claims.append(Claim(path.stem, str(source), rows))
    return claims


class Ledger:
    """One input's rows, by their pattern's name. A changed input or setting starts afresh."""

    def __init__(self, folder: Path, name: str, sources: list[Path], settings: object) -> None:
        self._folder, self._path = folder, folder / LEDGERS / f"{name}.json"
        self._source = os.path.realpath(sources[0])
        self._key = _fingerprint(sources, settings)
        self.rows: dict[str, Row] = {}
        self.expected: list[str] = []
        try:
            kept = json.loads(self._path.read_bytes())
            if kept["format"] == _FORMAT and kept["key"] == self._key:
                rows, sizes = kept["rows"], kept["sizes"]
                self.rows = {n: dict(rows[n]) for n in rows if self._file_size(n) == sizes[n]}
                self.expected = list(kept["expected"])
        except (OSError, ValueError, KeyError, TypeError):
            pass  # Nothing is lost with a ledger but time.

    @property
    def is_complete(self) -> bool:
        return bool(self.expected) and set(self.expected) <= set(self.rows)

    def add(self, name: str, row: Row) -> None:
        self.rows[name] = row
        sizes = {each: self._file_size(each) for each in self.rows}
        entry = {"format": _FORMAT, "source": self._source, "key": self._key}
        progress = {"expected": self.expected, "rows": self.rows, "sizes": sizes}
        write_whole({self._path: text_writer([json.dumps(entry | progress)])})

    def _file_size(self, name: str) -> int | None:
        path = self._folder / name
        return path.stat().st_size if path.is_file() else None


def _fingerprint(sources: list[Path], settings: object) -> str:
    digest = hashlib.sha256()
    for source in sources:
        for path in sorted(source.iterdir()) if source.is_dir() else [source]:
            if not path.is_dir():
                digest.update(hashlib.sha256(read_bytes(path)).digest())
    # Arrays and the like are pickled only to be hashed. Nothing is ever unpickled.
    work = [__version__, str(sources[0]), settings]
    spelt = json.dumps(work, sort_keys=True, default=lambda value: pickle.dumps(value).hex())
    digest.update(spelt.encode())
    return digest.hexdigest()

"""A campaign's folder: its lock, its summary, and which input each name in it belongs to."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pyjb._campaign.job import FIGURES, QUALITIES, Row
from pyjb._campaign.ledger import LEDGERS, read_claims
from pyjb._core.errors import OutputError, shown
from pyjb._io.output import reporting

SUMMARY = "summary.csv"
COLUMNS: tuple[str, ...]
COLUMNS = ("file", "frequency_ghz", "status", "pattern", *FIGURES[:-1], *QUALITIES, "message")
# A new column goes last, so that the others keep their places.
COLUMNS += (FIGURES[-1], "not_assessed", "verdict")


@contextmanager
def locked(place: Path) -> Iterator[None]:
    """The system lifts the lock if the run is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(place / LEDGERS / "lock", timeout=0)
    with reporting(place):
        (place / LEDGERS).mkdir(parents=True, exist_ok=True)
    try:
        lock.acquire()
    except Timeout:
        cause = "another run is writing here; wait for it, or choose another folder"
        raise OutputError(f"{shown(place)}: {cause}") from None
    except (OSError, NotImplementedError) as error:
        raise OutputError(f"{shown(place)}: cannot be locked: {error}") from None
    try:
        yield
    finally:
        lock.release()


def own_outputs(place: Path) -> set[str]:
    """The real paths of what earlier runs wrote here."""
    names = {name for claim in read_claims(place) for name in claim.rows}
    with suppress(OSError), (place / SUMMARY).open("rb") as summary:
        if ",".join(COLUMNS[:4]).encode() in summary.readline(100):
            names.add(SUMMARY)
    return {os.path.realpath(place / name) for name in names}


def names_for(place: Path, paths: list[Path]) -> list[str]:
    """A file's stem, with a mark of its path where another input has that stem."""
    claims = read_claims(place)
    owned = {claim.source: claim.name for claim in claims}
    stems = [claim.name for claim in claims] + [path.stem for path in paths]
    counts = Counter(stem.casefold() for stem in stems)
    names = []
    for path in paths:
        source = os.path.realpath(path)
        mark = hashlib.sha256(os.fsencode(source)).hexdigest()[:6]
        is_shared = counts[path.stem.casefold()] > 1
        names.append(owned.get(source, f"{path.stem}_{mark}" if is_shared else path.stem))
    return names


def rows_of_others(place: Path, names: list[str]) -> list[Row]:
    """Those of earlier runs' inputs, whose patterns are still here."""
    return [
        dict.fromkeys(COLUMNS) | row
        for claim in read_claims(place)
        for pattern, row in claim.rows.items()
        if claim.name not in names and (place / pattern).is_file()
    ]

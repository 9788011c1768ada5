"""What a format is given, what it provides, and what it finds."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.errors import InputError, fault
from pyjb._core.pattern import AnyPattern
from pyjb._grids.placement import Placement
from pyjb._io.array_files import Arrays, array_kind, read_arrays
from pyjb._io.listings.listing import Listing
from pyjb._io.options import FileOptions
from pyjb._io.output import Writer
from pyjb._io.splitters.records import Records, split_records
from pyjb._io.tables.table import Lines
from pyjb._io.text import Text, read_bytes, read_text
from pyjb._scans.samples import Record, Samples

# How a file was understood, in words. Readers add to it as they go, so it outlives a refusal.
Facts = dict[str, str]
Holds = Literal["scan", "pattern", "coefficients"]


@dataclass
class InputFile:
    """It is read once, however many formats look at it."""

    path: Path
    options: FileOptions = field(default_factory=FileOptions)
    facts: Facts = field(default_factory=dict)

    @cached_property
    def array_kind(self) -> str | None:
        return array_kind(self.path)

    @cached_property
    def arrays(self) -> Arrays:
        return read_arrays(self.path, self.array_kind) if self.array_kind else {}

    @cached_property
    def records(self) -> Records | None:
        """None if it is text."""
        return split_records(self.path, read_bytes(self.path, sheet=self.options.sheet))

    @cached_property
    def text(self) -> Text:
        text = read_text(self.path, self.options.sheet)
        self.facts["encoding"] = text.encoding
        return text

    def fault(self, cause: str) -> InputError:
        return fault(self.path, cause)


class Positions(NamedTuple):
    """In metres, in the file's order. Those after `points` are None where the file is silent."""

    points: Complexes  # x + iy
    lines: Lines | None
    z: Reals | None = None
    bearings: Reals | None = None  # the angle of each one's line through the axis, in radians
    commanded: Complexes | None = None
    rounding: float = 0.0
    placement: Placement | None = None

    def part(self, rows: Indices) -> "Positions":
        def pick(values: NDArray[Any] | None) -> Any:  # noqa: ANN401
            return None if values is None else values[rows]

        arrays = self.points, self.lines, self.z, self.bearings, self.commanded
        return Positions(*map(pick, arrays))._replace(rounding=self.rounding)


class Recording(NamedTuple):
    """The samples of one frequency."""

    frequency: float | None
    fields: dict[str, Complexes]
    positions: Positions
    objection: InputError | None = None  # as in Record


class NearFields(NamedTuple):
    """Where `is_listed`, the frequencies are the data's own, and an option only picks."""

    recordings: list[Recording]
    is_listed: bool = False
    antenna_size: float | None = None
    history: tuple[str, ...] = ()
    record: Record = Record()


class Format(NamedTuple):
    """A row of the table of formats. Writers are by extension.

    `sniff` gives the format's name if the file is in it. `holds` is asked only by commands that
    take anything. `digits` are those to which its patterns are printed, unless its reader gives
    each its own listing. `read_listing` is for rows that no Pattern can hold.
    """

    sniff: Callable[[InputFile], str | None]
    holds: Callable[[InputFile], Holds]
    read_near_fields: Callable[[InputFile], NearFields] | None = None
    read_patterns: Callable[[InputFile], Iterable[AnyPattern]] | None = None
    digits: int | None = None
    read_listing: Callable[[InputFile], Listing] | None = None
    scan_writers: Mapping[str, Callable[[Samples], Writer]] = {}
    # These take the patterns, and the name of the components asked for.
    pattern_writers: Mapping[str, Callable[[Sequence[AnyPattern], str | None], Writer]] = {}

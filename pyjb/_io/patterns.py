"""Reads and writes a pattern in any format."""

from collections.abc import Sequence
from pathlib import Path

from pyjb._core.errors import InputError
from pyjb._core.pattern import (
    BASES,
    NO_PHASE,
    AnyPattern,
    Pattern,
    PowerPattern,
    require_pattern,
    with_listing,
)
from pyjb._io.format import InputFile
from pyjb._io.formats import PATTERN_WRITERS, grasp, identify
from pyjb._io.frequencies import pick_one_pattern, pick_patterns
from pyjb._io.listings.listing import listing_from_pattern
from pyjb._io.options import FileOptions
from pyjb._io.output import Writer, output_path, write_whole
from pyjb._io.text import FileName, check_path

PATTERN_EXTENSIONS = tuple(PATTERN_WRITERS)
ONE_PATTERN_EXTENSIONS = (".csv", ".npz")
# These are scaled to directivity.
GRASP_EXTENSIONS = tuple(grasp.FORMAT.pattern_writers)


def read_pattern(
    path: FileName,
    *,
    frequency: float | str | None = None,
    set: int | None = None,
    sheet: str | None = None,
) -> AnyPattern:
    """Reads a far field, or the paper's f if that is what the file holds.

    Parameters
    ----------
    path : str or path
        A table, an `.npz` of pyjb's, or a file from GRASP, FEKO, HFSS, CST, NEC-2, NSI2000 or jbff.
    frequency : float, optional
        In hertz. It picks one of several patterns, or names the frequency of a file that does not.
    set : int, optional
        Which of several patterns, from 1.
    sheet : str, optional
        Which of a workbook's sheets.

    Returns
    -------
    Pattern, ScalarPattern or PowerPattern
        The second for one channel, and the third for a table with no phase.

    Examples
    --------
    >>> pyjb.read_pattern("pyjb/_demo_data/far_field.csv").theta_deg.shape
    (1464,)
    """
    file = InputFile(check_path(path), FileOptions(frequency=frequency, set=set, sheet=sheet))
    return pick_patterns(file, patterns_in(file), is_one=True)[0]


def read_patterns(path: FileName) -> list[AnyPattern]:
    """Reads every pattern in a file.

    Parameters
    ----------
    path : str or path
        As for `read_pattern`.

    Returns
    -------
    list of Pattern or ScalarPattern
    """
    return patterns_in(InputFile(check_path(path)))


def patterns_in(file: InputFile) -> list[AnyPattern]:
    if (found := identify(file)).read_patterns is None:
        raise file.fault(f"a pattern is needed, but it holds {file.facts['format']}")
    patterns = list(found.read_patterns(file))
    if found.digits is None:
        return patterns
    return [with_listing(p, listing_from_pattern(p, digits=found.digits)) for p in patterns]


def read_one_pattern(file: InputFile) -> AnyPattern:
    return pick_one_pattern(file, patterns_in(file))


def write_pattern(
    pattern: AnyPattern | Sequence[AnyPattern],
    path: FileName,
    *,
    components: str | None = None,
) -> None:
    """Writes a pattern, whole or not at all.

    Parameters
    ----------
    pattern : Pattern or ScalarPattern
        Another program's file also takes a list of Patterns.
    path : str or path
        Its extension gives the format: `.csv`, `.npz`, GRASP's `.cut` or `.grd`, FEKO's `.ffe`,
        HFSS's `.ffd` or CST's `.ffs`.
    components : {"theta-phi", "ludwig3", "circular"}, optional
        A GRASP file holds these, by default Ludwig-3. A `.csv` has them after E_θ and E_φ.
    """
    file = output_path(path, PATTERN_EXTENSIONS)
    patterns = list(pattern) if isinstance(pattern, (list, tuple)) else [pattern]
    write_whole({file: pattern_writer(patterns, file, components)})  # type: ignore[arg-type]


def pattern_writer(
    patterns: Sequence[AnyPattern], path: Path, components: str | None = None
) -> Writer:
    if not patterns:
        raise InputError("there is no pattern to write")
    for pattern in patterns:
        require_pattern(pattern)
    if path.suffix.lower() != ".csv" and any(isinstance(each, PowerPattern) for each in patterns):
        raise InputError(f"{NO_PHASE}, so it can be written only as .csv")
    if components not in (None, *BASES):
        raise InputError(f"components must be one of {', '.join(BASES)}, not {components!r}")
    if components and not all(isinstance(pattern, Pattern) for pattern in patterns):
        raise InputError("other components are for a far field, not for the scalar transform f")
    return PATTERN_WRITERS[path.suffix.lower()](patterns, components)

"""Which of a file's frequencies, or sets of data, the user wants."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pyjb._core.errors import fault, option, warn
from pyjb._core.pattern import AnyPattern, with_frequency
from pyjb._core.units import check_frequency, hertz_text, is_same_frequency
from pyjb._io.format import InputFile
from pyjb._io.options import FileOptions

_NAMED = 12


def picked(
    path: Path, held: Sequence[float | None], is_listed: bool, options: FileOptions, is_one: bool
) -> list[tuple[int, float | None]]:
    """Each set's index and frequency. The user's pick from a list, or else name the sets."""
    given = options.frequency
    asked = [] if given is None else [given] if np.ndim(given) == 0 else list(given)  # type: ignore[arg-type]
    wanted = [check_frequency("frequency", frequency) for frequency in asked]
    indices = list(range(len(held)))
    if (number := options.set) is not None:
        if number > len(held):
            raise fault(path, f"there is no set {number}: it has {len(held)}")
        indices = [number - 1]

    found = [(index, held[index]) for index in indices]
    if wanted and is_listed:
        found = [pair for frequency in wanted for pair in _nearest(path, found, frequency)]
    elif len(wanted) == len(indices):
        found = list(zip(indices, wanted, strict=True))
    elif wanted:
        cause = f"it has {len(indices)} sets of data for {len(wanted)} frequencies"
        raise fault(path, f"{cause}: pick one with {option('set')}, or give each its frequency")
    if is_one and len(found) > 1:
        listed = [frequency for _, frequency in found]
        if is_listed and len(set(listed)) == len(listed):
            raise fault(path, f"it has {_listed(listed)}: pick one with {option('frequency')}")
        raise fault(path, f"it has {len(found)} sets of data: pick one with {option('set')}")
    return found


def pick_patterns(
    file: InputFile, patterns: Sequence[AnyPattern], is_one: bool
) -> list[AnyPattern]:
    held = [pattern.frequency for pattern in patterns]
    return [
        with_frequency(patterns[index], named)
        for index, named in picked(file.path, held, None not in held, file.options, is_one)
    ]


def pick_one_pattern(file: InputFile, patterns: Sequence[AnyPattern]) -> AnyPattern:
    """The options apply only if there is a choice, since `compare` has one set for two files."""
    return patterns[0] if len(patterns) == 1 else pick_patterns(file, patterns, is_one=True)[0]


def described_frequencies(frequencies: Sequence[float | None]) -> str:
    known = [frequency for frequency in frequencies if frequency is not None]
    if not known:
        sets = f", which has {len(frequencies)} sets" if len(frequencies) > 1 else ""
        return f"none in the file{sets}"
    listed = ", ".join(map(hertz_text, known))
    return f"{len(known)}: {listed}" if len(known) > 1 else listed


def _nearest(
    path: Path, held: list[tuple[int, float | None]], frequency: float
) -> list[tuple[int, float | None]]:
    apart = [abs((each or 0) - frequency) for _, each in held]
    rounded = {each for _, each in held if each and _rounds_to(each, frequency)}
    is_held = any(is_same_frequency(each or 0, frequency) for _, each in held)
    if not is_held and len(rounded) == 1:
        cause = f"{hertz_text(frequency)} is taken for its {hertz_text(rounded.pop())}"
        warn(fault(path, cause))
    elif not is_held:
        cause = f"it has nothing at {hertz_text(frequency)}, but {_listed([f for _, f in held])}"
        raise fault(path, cause)
    return [pair for pair, gap in zip(held, apart, strict=True) if gap == min(apart)]


def _rounds_to(exact: float, typed: float) -> bool:
    """To the digits typed, and to no fewer than three."""
    digits = max(len(f"{typed:.11e}".partition("e")[0].rstrip("0")) - 1, 3)
    return f"{exact:.{digits - 1}e}" == f"{typed:.{digits - 1}e}"


def _listed(frequencies: Sequence[float | None]) -> str:
    texts = [hertz_text(frequency or 0) for frequency in frequencies]
    shown = texts if len(texts) <= _NAMED else [*texts[:3], "...", texts[-1]]
    return f"{len(texts)} frequenc{'ies' if len(texts) > 1 else 'y'} ({', '.join(shown)})"

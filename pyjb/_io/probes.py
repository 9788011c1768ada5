"""A probe's pattern, from a file."""

import os
from pathlib import Path

from pyjb._core.errors import InputError, advice, fault
from pyjb._core.pattern import Pattern
from pyjb._core.settings import OneProbe, ProbeFile, ProbeSpec
from pyjb._io.patterns import read_pattern, read_patterns
from pyjb._io.text import FileName, check_path
from pyjb._patterns.probes.models import parsed_model

_OneArgument = FileName | Pattern | ProbeFile | None
ProbeArgument = _OneArgument | tuple[_OneArgument, _OneArgument]


def probe_path(probe: _OneArgument) -> Path | None:
    """None for a model. A word that is neither is taken for a misspelt model."""
    is_model = isinstance(probe, str) and parsed_model(probe)
    if is_model or not isinstance(probe, (str, os.PathLike)):
        return None
    path = check_path(probe)
    return path if path.is_file() or path.suffix or not isinstance(probe, str) else None


def load_probe(probe: ProbeArgument) -> ProbeSpec:
    if isinstance(probe, ProbeFile) or not isinstance(probe, (tuple, list)):
        return load_one_probe(probe)
    if len(probe) != 2:
        raise InputError(f"a pair of probes is needed, one for each reading, not {len(probe)}")
    return load_one_probe(probe[0]), load_one_probe(probe[1])


def load_one_probe(probe: _OneArgument, number: int | None = None) -> OneProbe:
    """`number` picks one of a file's patterns, from 1."""
    if (path := probe_path(probe)) is None:
        assert not isinstance(probe, os.PathLike)
        return probe
    patterns = read_patterns(path) if number is None else [read_pattern(path, set=number)]
    frequencies = {pattern.frequency for pattern in patterns} - {None}
    if len(patterns) > max(len(frequencies), 1):
        remedy = advice(python="read_pattern(path, set=...)", command_line="--probe-set")
        raise fault(path, f"it has {len(patterns)} patterns: pick one with {remedy}")
    far_fields = tuple(pattern for pattern in patterns if isinstance(pattern, Pattern))
    if not far_fields:
        raise fault(
            path,
            "a probe needs its far field, not the scalar f or a pattern that has no phase",
        )
    return ProbeFile(str(probe), far_fields)

"""A range's stated limits as TOML, which docs/uncertainty.md describes."""

import json
from collections.abc import Mapping

from pyjb._core.errors import faults_in
from pyjb._core.range_limits import LIMITS, Limits, Term, check_limit
from pyjb._io.text import FileName, check_path
from pyjb._io.toml_files import read_toml

RangeArgument = FileName | Mapping[str, float | str] | None

_HEADING = """\
# The most that this range's owner expects of each error, for pyjb.
# Take the # from before each limit that you know, and put in your own value.
# One that stays out is reported as not assessed; state 0 if it does not apply.
# A length needs its unit. A key that ends in db_down is in dB below the peak.
"""


def load_limits(given: RangeArgument) -> Limits | None:
    if given is None:
        return None
    if isinstance(given, Mapping):
        return {key: check_limit(key, value) for key, value in given.items()}
    file, limits = read_toml(check_path(given)), {}
    for key, value in file.values.items():
        with faults_in(file.path, file.line_of(key)):
            limits[key] = check_limit(key, value)
    return limits


def range_template() -> str:
    entries = (
        f"\n# Term {list(Term).index(term) + 1}, {term.value}: {meaning}.\n"
        f"# {key} = {json.dumps(example)}\n"
        for key, (term, example, meaning) in LIMITS.items()
    )
    return _HEADING + "".join(entries)

"""Small files of settings, whose faults are reported by line."""

import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from pyjb._core.errors import fault
from pyjb._io.text import read_text


class TomlFile(NamedTuple):
    path: Path
    lines: list[str]
    values: dict[str, Any]

    def line_of(self, key: str, after: int = 0) -> int | None:
        """Of the first use of a key, or of a table's name. The parser keeps no positions."""
        start = re.compile(rf"""[\s\["']*{re.escape(key)}["'\s]*[=.\]]""")
        later = enumerate(self.lines[after:], after + 1)
        return next((number for number, line in later if start.match(line)), None)


def read_toml(path: Path) -> TomlFile:
    lines = [*read_text(path).lines]
    try:
        return TomlFile(path, lines, tomllib.loads("\n".join(lines) + "\n"))
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        number = int(found[1]) if (found := re.match(r"line (\d+)", place)) else None
        if cause.startswith("Cannot overwrite"):
            cause = "this key is given twice"
        elif number and re.search(r"=\s*[-+.\d]+\s*[a-zA-Zµ°]", lines[number - 1]):
            cause = 'a value with a unit needs quotes, as in "0.1mm"'
        elif number and re.search(r"=\s*-?\d+,\d", lines[number - 1]):
            cause = "decimals need a point, and not a comma"
        else:
            cause = f"this is not TOML: {cause[:80].lower()}"
        raise fault(path, cause, number) from None

"""How an old program laid out a scan or a listing."""

from argparse import ArgumentParser, Namespace
from typing import Any

from pyjb._io.splitters.binary import PRECISIONS

LAYOUT = ("columns", "format", "skip", "precision")


def add_layout(parser: ArgumentParser, title: str, prefix: str, owner: str, example: str) -> Any:  # noqa: ANN401
    add = parser.add_argument_group(title).add_argument
    for name, details in {
        "columns": {
            "metavar": "NAMES",
            "help": f"what each column holds, in order, such as {example}; skip passes over one",
        },
        "format": {
            "metavar": "FORMAT",
            "help": "the Fortran FORMAT that printed the rows, such as '(1X,F7.2,2D12.5)', "
            "if their fields are ambiguous",
        },
        "skip": {
            "metavar": "COUNT",
            "type": int,
            "help": "the number of lines or records to pass over first",
        },
        "precision": {
            "choices": PRECISIONS,
            "help": "the type of the numbers in a binary file, if that is ambiguous",
        },
    }.items():
        add(f"--{prefix}{name}", dest=f"{owner}_{name}", **details)  # type: ignore[arg-type]
    return add


def given(options: Namespace, names: tuple[str, ...], prefix: str = "") -> dict[str, Any]:
    found = {name: getattr(options, prefix + name, None) for name in names}
    return {name: value for name, value in found.items() if value is not None}

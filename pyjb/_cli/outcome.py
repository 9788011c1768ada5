"""What a command ends with."""

from typing import NamedTuple

DONE, DIFFERENT, BAD_INPUT = 0, 1, 2


class Report(NamedTuple):
    text: str
    status: int = DONE
    errors: tuple[str, ...] = ()

"""An option, declared once. Its keyword, its flag, its check and its help all come from that."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.errors import InputError
from pyjb._core.units import (
    check_frequency,
    check_length,
    check_size,
    parse_frequency,
    parse_length,
    parse_number,
)

# What a Fortran INTEGER counts to.
_MOST_COUNTED = 2**31


class Kind(NamedTuple):
    """A kind of value: its type in `help()`, how it is typed after a flag, and its check."""

    python: str = "str"
    metavar: str | None = None
    parse: Callable[[str], Any] = str
    check: Callable[[str, Any], Any] | None = None  # of the option's name and its value
    choices: tuple[str, ...] | None = None


class Option(NamedTuple):
    kind: Kind
    help: str


def declare(kind: Kind, help: str) -> Any:  # noqa: ANN401
    """As a field of a dataclass under `Options`."""
    return field(default=False if kind is SWITCH else None, metadata={"option": Option(kind, help)})


def declared(options: type["Options"]) -> dict[str, Option]:
    return {each.name: each.metadata["option"] for each in fields(options)}


@dataclass(frozen=True, kw_only=True)
class Options:
    def __post_init__(self) -> None:
        for name, (kind, _) in declared(type(self)).items():
            value = getattr(self, name)
            if value is None or (value is False and kind is not YES_OR_NO):
                checks.set_fields(self, **{name: False if kind is SWITCH else None})
            elif kind.check is not None:
                checks.set_fields(self, **{name: kind.check(name, value)})

    def given(self) -> dict[str, Any]:
        values = {each: getattr(self, each.name) for each in fields(self)}
        return {each.name: value for each, value in values.items() if value is not each.default}


def text(metavar: str) -> Kind:
    return Kind("str", metavar)


def count(metavar: str, least: int = 0) -> Kind:
    return Kind("int", metavar, int, partial(checks.whole, least=least, most=_MOST_COUNTED))


def one_of(choices: Iterable[str]) -> Kind:
    names = tuple(choices)

    def check(name: str, value: object) -> str:
        if str(value).lower() not in names:
            raise InputError(f"{name} must be one of {', '.join(names)}, not {value!r}")
        return str(value).lower()

    return Kind("{" + ", ".join(f'"{name}"' for name in names) + "}", None, str.lower, check, names)


def _parse_arm(text: str) -> float:
    """Zero for plane-polar."""
    if text.lower() == "none":
        return 0.0
    if (length := parse_length(text)) <= 0:
        raise InputError(f"the arm must be positive, or none, not {text!r}")
    return length


def _parse_frequencies(text: str) -> list[float]:
    """Empty for all. A comma parts two only after a unit, since it may also mark decimals."""
    parts = [] if text == "all" else re.split(r"(?<=[zZ])\s*,", text)
    return [parse_frequency(part) for part in parts]


def _check_frequencies(name: str, value: object) -> object:
    if isinstance(value, (list, tuple)):
        return [check_frequency(name, each) for each in value]
    return check_frequency(name, value) if isinstance(value, str) else value


def _parse_numbers(text: str) -> list[float]:
    return [parse_number(part) for part in text.split(",")]


def _check_numbers(name: str, value: ArrayLike) -> tuple[float, ...]:
    return tuple(checks.finite(name, each) for each in checks.real_array(name, value).ravel())


SWITCH = Kind("bool", check=lambda name, value: bool(value))
YES_OR_NO = Kind("bool", check=SWITCH.check)  # which may also be left open
LENGTH = Kind("float, in metres", "LENGTH", parse_length, check_length)
SIZE = LENGTH._replace(check=check_size)
ARM = SIZE._replace(parse=_parse_arm)
FREQUENCIES_HZ = Kind(
    "float or sequence of float, in hertz", "FREQUENCY", _parse_frequencies, _check_frequencies
)
NUMBERS = Kind("float or sequence of float", "VALUE[,VALUE]", _parse_numbers, _check_numbers)

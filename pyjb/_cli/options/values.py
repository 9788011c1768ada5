"""The values of options."""

import argparse
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from pyjb._core.errors import InputError
from pyjb._core.options import SWITCH, YES_OR_NO, Kind
from pyjb._core.units import parse_length, parse_number
from pyjb._io.text import FILE
from pyjb._patterns.requests import parse_angles


def add_option(group: Any, flags: str, kind: Kind, help: str, **details: Any) -> None:  # noqa: ANN401
    """To a parser, or to a group of its options. An argument with no flag is named in `flags`."""

    def parse(text: str) -> object:
        try:
            return kind.parse(text)
        except InputError as error:
            # So that argparse shows our own words for what is wrong.
            raise argparse.ArgumentTypeError(str(error)) from None

    parse.__name__ = kind.parse.__name__
    if kind is SWITCH or kind is YES_OR_NO:
        action = "store_true" if kind is SWITCH else argparse.BooleanOptionalAction
        usual: dict[str, Any] = {"action": action}
    else:
        usual = {"metavar": kind.metavar, "type": parse, "choices": kind.choices}
    group.add_argument(*flags.split(), help=help, **usual | details)


def _parse_terms(text: str) -> tuple[int, int] | None:
    if text == "auto":
        return None
    if not (match := re.fullmatch(r"\s*([0-9]{1,18})\s*,\s*([0-9]{1,18})\s*", text)):
        raise InputError(f"N,M must be two whole numbers from 0 up, not {text!r}")
    return int(match[1]), int(match[2])


def _parse_direction(text: str) -> tuple[float, float] | str:
    if text == "auto":
        return text
    if text.count(",") != 1:
        raise InputError(f"THETA0,PHI0 must be two angles in degrees, or auto, not {text!r}")
    theta, phi = text.split(",")
    return parse_number(theta), parse_number(phi)


def _parse_factor(text: str) -> complex | str:
    try:
        return text if text == "fit" else complex(text)
    except ValueError:
        raise InputError(f"{text!r} is not a number such as 0.5-2j, or fit") from None


def _parse_lengths(text: str) -> tuple[float, float]:
    """For x and y; one serves for both."""
    parts = re.split(r"(?<=[a-zA-Z])\s*,", text, maxsplit=1)
    return parse_length(parts[0]), parse_length(parts[-1])


def _parse_counts(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"([0-9]{1,18})[,x]([0-9]{1,18})", text)):
        raise InputError(f"NX,NY must be two whole numbers, not {text!r}")
    return int(match[1]), int(match[2])


def _parse_polarisation(text: str) -> str | float:
    return text.lower() if text.lower() in ("x", "y", "rhc", "lhc") else parse_number(text)


def options_of(group: Any) -> Callable[..., None]:  # noqa: ANN401
    """`add_option`, for one parser or group."""
    return partial(add_option, group)


def number(metavar: str | None) -> Kind:
    return Kind(metavar=metavar, parse=parse_number)


def angles(metavar: str = "ANGLES") -> Kind:
    return Kind(metavar=metavar, parse=parse_angles)


def file_name(metavar: str) -> Kind:
    return FILE._replace(metavar=metavar)


def choice(choices: Iterable[str]) -> Kind:
    return Kind(choices=tuple(choices))


def given(options: argparse.Namespace, names: Iterable[str], prefix: str = "") -> dict[str, Any]:
    found = {name: getattr(options, prefix + name, None) for name in names}
    return {name: value for name, value in found.items() if value is not None}


TERMS_KEPT = Kind(metavar="N,M", parse=_parse_terms)
DIRECTION = Kind(metavar="THETA0,PHI0", parse=_parse_direction)
FACTOR = Kind(parse=_parse_factor)
CO_POLAR = Kind(parse=_parse_polarisation)
COUNTS = Kind(metavar="NX,NY", parse=_parse_counts)
LENGTH_PAIR = Kind(metavar="X[,Y]", parse=_parse_lengths)

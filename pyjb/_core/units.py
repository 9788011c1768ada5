"""Numbers, frequencies and lengths as people write them. A unit is never guessed."""

import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal

from pyjb._core import checks
from pyjb._core.errors import InputError

# Decimal factors, so that 200 mm is the same double as 0.2 m.
HERTZ = {"Hz": "1", "kHz": "1e3", "MHz": "1e6", "GHz": "1e9", "THz": "1e12"}
METRES = {"m": "1", "cm": "0.01", "mm": "0.001", "um": "1e-6"}
METRES |= {"in": "0.0254", "mil": "0.0000254", "ft": "0.3048"}

Check = Callable[[str, object], float]
# A number in metres or in hertz, or text with its unit.
Quantity = float | str
SPEED_OF_LIGHT = 299_792_458.0
# As near as a frequency is usually typed.
_SAME_FREQUENCY = 1e-4

_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]{1,4})?"
_PLAIN = str.maketrans("dDE−", "eee-")


def parse_number(text: str) -> float:
    """A finite number. The exponent may be Fortran's D."""
    # Fortran drops the letter before an exponent of three digits.
    plain = re.sub(r"(\.[0-9]+)([+-][0-9]{3})$", r"\1e\2", text.strip().translate(_PLAIN))
    if not re.fullmatch(_NUMBER, plain) or not math.isfinite(float(plain)):
        raise InputError(f"{text.strip()[:40]!r} is not a finite number")
    return float(plain)


def parse_frequency(text: str) -> float:
    """In hertz."""
    hertz = _quantity(text, "frequency", HERTZ, "35 GHz")
    if hertz <= 0:
        raise InputError(f"the frequency must be positive, not {text!r}")
    return hertz


def is_same_frequency(first: float, second: float) -> bool:
    return abs(first / second - 1) <= _SAME_FREQUENCY


def hertz_text(frequency: float) -> str:
    return f"{frequency / 1e9:.10g} GHz"


def parse_length(text: str) -> float:
    """In metres."""
    return _quantity(text, "length", METRES, "200 mm")


def _quantity(text: str, kind: str, units: Mapping[str, str], example: str) -> float:
    # The micro sign and the Greek mu look alike, and both are typed.
    plain = re.sub("[µμ]", "u", text.strip().lower().replace("−", "-"))
    if re.match(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}(?![0-9e])", plain):
        raise InputError(f"the comma in {text!r} may mark decimals or thousands: use a point")
    for unit, factor in units.items():
        if match := re.fullmatch(rf"({_NUMBER})\s*{unit.lower()}", plain.replace(",", ".")):
            value = float(Decimal(match[1]) * Decimal(factor))
            if math.isfinite(value):
                return value
    remedy = f"give a number and a unit ({', '.join(units)}), as in '{example}'"
    raise InputError(f"{text[:40]!r} is not a {kind}: {remedy}")


def check_length(name: str, value: object, check: Check = checks.finite) -> float:
    """In metres, from a number or from text with its unit."""
    return check(name, _parsed(name, value, parse_length))


def check_size(name: str, value: object) -> float:
    return check_length(name, value, checks.positive)


def check_frequency(name: str, value: object) -> float:
    """In hertz, from a number or from text with its unit."""
    return checks.positive(name, _parsed(name, value, parse_frequency))


def _parsed(name: str, value: object, parse: Callable[[str], float]) -> object:
    try:
        return parse(value) if isinstance(value, str) else value
    except InputError as error:
        raise InputError(f"{name}: {error}") from None

"""NIST's 18 terms of a planar range's uncertainty, and the limits that a range may state."""

from collections.abc import Mapping
from difflib import get_close_matches
from enum import Enum
from typing import NamedTuple

from pyjb._core import checks
from pyjb._core.errors import InputError, advice
from pyjb._core.units import parse_length


class Term(Enum):
    """In the order of Newell (1988)."""

    PROBE_PATTERN = "probe pattern"
    PROBE_POLARISATION = "probe polarisation"
    GAIN_STANDARD = "gain standard"
    PROBE_ALIGNMENT = "probe alignment"
    NORMALISATION = "normalisation"
    MISMATCH = "mismatch"
    ANTENNA_ALIGNMENT = "antenna alignment"
    ALIASING = "aliasing"
    TRUNCATION = "truncation"
    XY_POSITION = "x and y position"
    Z_POSITION = "z position"
    REFLECTIONS = "multiple reflections"
    NONLINEARITY = "nonlinearity"
    SYSTEM_PHASE = "system phase"
    DYNAMIC_RANGE = "dynamic range"
    ROOM = "room scattering"
    LEAKAGE = "leakage"
    RANDOM = "random errors"


class Limit(NamedTuple):
    term: Term
    example: float | str  # a length is text, with its unit
    meaning: str


# A key ends with its unit. "db_down" is a level below the peak, as a positive number.
LIMITS = {
    "probe_pattern_db": Limit(
        Term.PROBE_PATTERN, 0.2, "the probe's pattern, 45 degrees or more off its axis"
    ),
    "probe_cross_polar_db_down": Limit(
        Term.PROBE_POLARISATION, 45, "the probe's cross-polarisation that is left uncorrected"
    ),
    "standard_db": Limit(Term.GAIN_STANDARD, 0.25, "the gain of the standard antenna"),
    "probe_roll_deg": Limit(Term.PROBE_ALIGNMENT, 0.1, "the probe's turn about its own axis"),
    "normalisation_db": Limit(
        Term.NORMALISATION,
        0.05,
        "the change of source power or receiver gain between the two scans",
    ),
    "mismatch_db": Limit(
        Term.MISMATCH, 0.05, "the change of mismatch loss between the two antennas"
    ),
    "antenna_tilt_deg": Limit(
        Term.ANTENNA_ALIGNMENT, 0.02, "the angle from the antenna's axis to the scanner's"
    ),
    "position_xy": Limit(
        Term.XY_POSITION, "0.1mm", "the probe's x or y, in any pattern across the scan"
    ),
    "position_z": Limit(Term.Z_POSITION, "0.05mm", "the probe's z, in any pattern across the scan"),
    "sag": Limit(Term.Z_POSITION, "0.5mm", "the probe's z at the edge, from a smooth droop or bow"),
    "reflections_db_down": Limit(
        Term.REFLECTIONS, 50, "the far field of echoes between the probe and the antenna"
    ),
    "linearity_db": Limit(
        Term.NONLINEARITY,
        0.05,
        "the receiver's gain for the strongest sample, against that for a weak one",
    ),
    "phase_deg": Limit(
        Term.SYSTEM_PHASE, 1, "the phase of cables and joints, in any pattern across the scan"
    ),
    "iq_gain_db": Limit(Term.SYSTEM_PHASE, 0.05, "the gain of I against that of Q"),
    "iq_phase_deg": Limit(Term.SYSTEM_PHASE, 0.3, "the angle from I to Q, against a right angle"),
    "room_db_down": Limit(Term.ROOM, 55, "the far field of waves from the room"),
}
Limits = Mapping[str, float]  # by those keys, with lengths in metres
# Past these an error is no longer small, and the number is most likely in another unit.
_MOST = {"db": 6, "deg": 45}


def check_limit(key: object, value: object) -> float:
    if not isinstance(key, str) or key not in LIMITS:
        near = get_close_matches(str(key), LIMITS, 1)
        hint = (
            f"is {near[0]} meant?"
            if near
            else advice(
                python=f"they are {', '.join(LIMITS)}",
                command_line="pyjb budget --template lists them",
            )
        )
        raise InputError(f"{key!r:.40} is not a limit of a range: {hint}")
    if isinstance(example := LIMITS[key].example, str):
        if not isinstance(value, str):
            raise InputError(f'{key} needs its unit, in quotes, as in "{example}"')
        size = parse_length(value)
    elif isinstance(value, bool) or not isinstance(value, (int, float)):
        raise InputError(f"{key} must be a plain number, such as {example}, not {value!r:.40}")
    else:
        size = checks.finite(key, value)
    if size < 0:
        raise InputError(f"{key} is a size, and cannot be negative")
    if size > (most := _MOST.get(key.rpartition("_")[2], size)):
        raise InputError(f"{key} is {size:g}, past the limit of {most}")
    return size


def limits_text(limits: Limits) -> str:
    return "; ".join(
        f"{key} {size:g}{' m' if isinstance(LIMITS[key].example, str) else ''}"
        for key, size in limits.items()
    )

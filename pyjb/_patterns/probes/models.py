"""A probe's pattern in its own frame: it looks along +z, and is polarised along x."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import on_turned_axes
from pyjb._core.directions import unit_circle
from pyjb._core.errors import InputError
from pyjb._core.pattern import Pattern
from pyjb._core.settings import OneProbe, ProbeFile, ProbeSpec
from pyjb._core.units import SPEED_OF_LIGHT, parse_length, parse_number
from pyjb._patterns.probes.tabulated import axis_scale, tabulated

# From θ (0 to 90) and φ in degrees, to the θ and φ components; their total is 1 at boresight.
Response = Callable[[Reals, Reals], tuple[Reals | Complexes, Reals | Complexes]]

# The EIA's inner sizes, in thousandths of an inch. The others are their number by half of it.
_IRREGULAR: dict[int, tuple[float, float]]
_IRREGULAR = {284: (2840, 1340), 187: (1872, 872), 137: (1372, 622), 112: (1122, 497)}
_IRREGULAR |= {90: (900, 400), 62: (622, 311), 42: (420, 170), 22: (224, 112), 19: (188, 94)}
_IRREGULAR |= {15: (148, 74), 12: (122, 61), 7: (65, 32.5), 6: (65, 32.5), 5: (51, 25.5)}
_IRREGULAR |= {4: (43, 21.5), 3: (34, 17), 2: (22, 11), 1: (10, 5)}
_REGULAR = (2300, 2100, 1800, 1500, 1150, 975, 770, 650, 510, 430, 340, 229, 159, 102, 75, 51)
_MILS = {number: (10 * number, 5 * number) for number in (*_REGULAR, 34, 28, 10, 8)} | _IRREGULAR
# The broad side in wavelengths: the usual band, with a little to spare.
_BAND = (0.59, 1.0)
_FORMS = {
    "dipole": r"dipole|ideal",
    "circular": r"([rl])hcp?",
    "cosine": r"cos\^(.+)",
    "name": r"wr-?([0-9]{1,4}(?:\.[0-9]{1,2})?)",
    "size": r"([0-9.]+[a-z]+)x([0-9.]+[a-z]+)",
}


class Probe(NamedTuple):
    name: str
    response: Response | None  # None is the ideal dipole, which needs no correction
    warnings: tuple[str, ...] = ()
    second: Response | None = None  # for ey, if that is not the same probe turned by 90°


def parsed_model(text: str) -> tuple[str, tuple[str, ...]] | None:
    """Its form, and the numbers in it."""
    plain = "".join(text.lower().split())
    found = ((form, re.fullmatch(rule, plain)) for form, rule in _FORMS.items())
    return next(((form, match.groups()) for form, match in found if match), None)


def build_probe(spec: ProbeSpec, frequency: float) -> Probe:
    if not isinstance(spec, tuple) or isinstance(spec, ProbeFile):
        return _build_one(spec, frequency)
    first, second = (_build_one(each, frequency, is_port=True) for each in spec)
    responses = [each.response or partial(_crossed_dipoles, 1, 0) for each in (first, second)]
    tables = [probe_pattern(each, frequency) for each in spec]
    # Two patterns keep their gain and phase against each other.
    ratio = axis_scale(tables[1]) / axis_scale(tables[0]) if tables[0] and tables[1] else 1
    (a, b), (c, d) = (each(np.zeros(1), np.zeros(1)) for each in responses)
    is_alike = abs(a * d - b * c)[0] < 0.5
    other = partial(_scaled, responses[1], ratio, 90 if is_alike else 0)
    turned = ", turned by 90 degrees," if is_alike else ""
    name = f"{first.name} for ex, and {second.name}{turned} for ey"
    return Probe(name, responses[0], first.warnings + second.warnings, other)


def _scaled(
    response: Response, ratio: complex, turn_deg: float, theta_deg: Reals, phi_deg: Reals
) -> tuple[Complexes, Complexes]:
    first, second = response(theta_deg, phi_deg + turn_deg)
    return np.asarray(ratio * first, complex), np.asarray(ratio * second, complex)


def probe_pattern(spec: OneProbe, frequency: float) -> Pattern | None:
    if isinstance(spec, ProbeFile):
        return min(spec.patterns, key=lambda each: abs((each.frequency or frequency) - frequency))
    return spec if isinstance(spec, Pattern) else None


def _build_one(spec: OneProbe, frequency: float, is_port: bool = False) -> Probe:
    if (table := probe_pattern(spec, frequency)) is not None:
        name = spec.name if isinstance(spec, ProbeFile) else "a pattern"
        return Probe(name, tabulated(table, frequency, is_port))
    assert not isinstance(spec, (ProbeFile, Pattern))
    model = parsed_model(spec or "dipole") if isinstance(spec, str | None) else None
    if model is None:
        raise InputError(
            "a probe is 'dipole', 'rhcp', 'lhcp', 'cos^1.5', 'WR-90', a waveguide's size such as "
            f"'22.86mmx10.16mm', or a far-field pattern or its file, not {spec!r:.60}"
        )
    form, numbers = model
    if spec is None or form == "dipole":
        return Probe("dipole", None)
    if form == "circular":
        across = -1j if numbers[0] == "r" else 1j
        return Probe(spec, partial(_crossed_dipoles, 0.5**0.5, across * 0.5**0.5))
    if form == "cosine":
        if not 0 <= (q := parse_number(numbers[0])) <= 1000:
            raise InputError(f"the q of cos^q must lie between 0 and 1000, not {q:g}")
        return Probe(spec, partial(_cosine, q))
    sides = _standard_sides(spec, numbers[0]) if form == "name" else map(parse_length, numbers)
    narrow, broad = sorted(side * frequency / SPEED_OF_LIGHT for side in sides)
    if broad <= 0.5:
        raise InputError(f"the probe {spec} is below its cut-off at {frequency / 1e9:g} GHz")
    low, high = (each / broad * frequency / 1e9 for each in _BAND)
    band = f"{low:.3g} to {high:.3g} GHz"
    outside = f"the probe {spec} is outside its band, {band}, so its model may be far out"
    is_inside = _BAND[0] <= broad <= _BAND[1]
    return Probe(spec, partial(_waveguide, broad, narrow), () if is_inside else (outside,))


def _standard_sides(name: str, number: str) -> list[float]:
    """In metres. A name with a decimal point gives the broad side in hundredths of an inch."""
    size = float(number)
    mils = (10 * size, 5 * size) if "." in number and 0 < size < 23 else None
    if (mils := mils or (_MILS.get(int(size)) if size.is_integer() else None)) is None:
        cause = f"{name} is not a standard waveguide: give its size, as in 22.86mmx10.16mm"
        raise InputError(cause)
    return [25.4e-6 * side for side in mils]


def _crossed_dipoles(
    x: complex, y: complex, theta_deg: Reals, phi_deg: Reals
) -> tuple[Complexes, Complexes]:
    upward, (along, across) = unit_circle(theta_deg).real, on_turned_axes(x, y, phi_deg)
    return np.asarray(upward * along, complex), np.asarray(across + 0 * upward, complex)


def _cosine(q: float, theta_deg: Reals, phi_deg: Reals) -> tuple[Reals, Reals]:
    level, azimuth = np.abs(unit_circle(theta_deg).real) ** q, unit_circle(phi_deg)
    return level * azimuth.real, -level * azimuth.imag


def _waveguide(
    broad: float, narrow: float, theta_deg: Reals, phi_deg: Reals
) -> tuple[Reals, Reals]:
    """The TE10 mode with no reflection; sides are in wavelengths.

    The E-plane comes from both of the aperture's fields, and the H-plane from E alone:
    against NEC-2, both fields leave the H-plane 5 dB too high at 60°.
    """
    polar, azimuth = unit_circle(theta_deg), unit_circle(phi_deg)
    across = broad * polar.imag * azimuth.imag
    half_sine = np.pi / 4 * (np.sinc(across - 0.5) + np.sinc(across + 0.5))
    aperture = np.sinc(narrow * polar.imag * azimuth.real) * half_sine
    beta = math.sqrt(1 - 0.25 / broad**2)
    e_plane = (1 + beta * polar.real) / (1 + beta)
    return aperture * e_plane * azimuth.real, -aperture * polar.real * azimuth.imag

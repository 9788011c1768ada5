"""What a column holds, from its name: `X (mm)`, `x_m`, `Ex (dB)`, `Re(Ey) 9.6 GHz`."""

import re
import unicodedata
from typing import NamedTuple

from pyjb._core.errors import InputError
from pyjb._core.units import HERTZ, METRES, parse_frequency

LENGTHS = {unit: float(metres) for unit, metres in METRES.items()}
WAVELENGTHS = "λ"
ANGLES = {"deg": 1.0, "rad": 57.29577951308232}
FREQUENCIES = {unit.lower(): float(hertz) for unit, hertz in HERTZ.items()}

# The units that each coordinate can have.
COORDINATES = dict.fromkeys(("x", "y", "z", "rho", "node_x", "node_y"), LENGTHS)
COORDINATES |= dict.fromkeys(("theta", "phi", "az", "el", "turntable", "arm"), ANGLES)
COORDINATES |= {"frequency": FREQUENCIES, "u": {}, "v": {}, "valid": {}, "error": {}}
COMPONENTS = ("ex", "ey", "etheta", "ephi", "co", "cross", "rhc", "lhc", "fx", "fy", "gain")
UNNAMED = "value"
# Names that ranges give to the two channels of a probe, other than ex and ey.
CHANNELS = {"co": "ex", "h": "ex", "pol1": "ex", "cross": "ey", "vert": "ey", "pol2": "ey"}
UNUSED_COMPONENTS = ("ez", "hx", "hy")
POLARISATION = "pol"

_SPELLINGS = {
    "rho": "ρ r radius radial радиус",
    "angle": "winkel ángulo angulo angolo 角度",
    "distance": (
        "dist abstand sondenabstand messabstand entfernung distancia distanza distância "
        "расстояние 距离 距離"
    ),
    "phi": "φ",
    "theta": "θ",
    "x": "х",
    "y": "у",
    "e": "е",
    "ex": "ех",
    "ey": "еу",
    "etheta": "eθ gaintheta dirtheta realizedgaintheta",
    "ephi": "eφ gainphi dirphi realizedgainphi",
    "gain": "gaintotal realizedgain realizedgaintotal directivity dirtotal total etotal retotal",
    "rhc": "rhcp gainrhcp",
    "lhc": "lhcp gainlhcp",
    "az": "azimuth",
    "el": "elevation",
    "turntable": "table rotation rotator",
    "frequency": "f freq frq rf частота frequenz messfrequenz fréquence frequence frecuencia "
    "frequenza frequência frequentie 频率 周波数",
    "cross": "cx xpol crosspol xp crosspolar crosspolarisation crosspolarization",
    "co": "copol copolar copolarisation copolarization",
    "h": "horizontal hpol hor",
    "vert": "vertical vpol ver",
    "pol": "polarisation polarization polar polarised polarized",
    "node": "cmd commanded command nominal nom target",
    "power": "pwr",
    "um": "μm micron microns micrometer micrometers micrometre micrometres мкм",
    "mil": "mils thou",
    "ft": "foot feet",
    "λ": "lambda wavelength wavelengths",
    "re": "real i inphase realteil réel réelle reel reale 实部 実部",
    "im": "imag imaginary q quadrature imaginärteil imaginaire imaginaria immaginaria 虚部",
    "mag": "magnitude magn abs linear lin linmag mlin модуль betrag module modulo módulo magnitud",
    "amp": "amplitude ampl level амплитуда уровень pegel amplitud ampiezza niveau 幅度 幅值 振幅",
    "phase": "ph pha phs arg ang cang фаза fase faza 相位 位相",
    "db": "dbm dbv dbi dbw dbuv dbμv db20 db10 dbc dbic logmag logm mlog log дб",
    "deg": "° degree degrees degs град grad grados gradi graus degré degrés 度",
    "rad": "radian radians rads рад",
    "m": "meter meters metre metres м",
    "cm": "centimeter centimeters centimetre centimetres см",
    "mm": "millimeter millimeters millimetre millimetres мм",
    "in": "inch inches",
    "hz": "гц",
    "mhz": "мгц",
    "ghz": "ггц",
}
_WORDS = {other: word for word, others in _SPELLINGS.items() for other in others.split()}
_FILLERS = {"pos", "position", "axis", "probe", "part", "field", "of", "at", "угол"}
_FILLERS |= {"act", "actual", "meas", "measured", "encoder", "coord", "coordinate", "cor", "near"}
_FILLERS |= {"unwrapped", "data", "signal", "realized", "realised"}
_FILLERS |= {"normalized", "normalised", "norm", "relative", "rel", "received", "rx", "vna"}
_FILLERS |= {"achse", "axe", "eje", "asse", "parte", "partie", "坐标", "位置", "座標", "轴", "emw"}
_FILLERS |= {"stage", "scanner", "location", "coordinates", "component", "complex", "nf", "raw"}
TRACE = re.compile(r"\b(?:s ?\(?[1-4],? ?[1-4]\)?|trc[0-9]|ch[0-9]|no[0-9]|trace ?[0-9]?)(?![0-9])")
_VOLTS = re.compile(r"(?<![^\W\d_])(?:([kmuμn])v|(?<=[(\[])v(?=[)\]])|v(?= ?/))(?: ?/ ?m)?\b")
_WATTS = re.compile(r"\b([kmuμn]?)w\b")
_PREFIXES = {"k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9}
_PARTS = {"re", "im", "mag", "amp", "phase", "db", "power"}
# Each part, with the other words that its name may hold.
_ALSO_NAMED = dict(re="mag", im="mag", db="mag amp power", power="mag", mag="amp", amp="")
_UNITS = {*LENGTHS, *ANGLES, *FREQUENCIES, WAVELENGTHS}
_PART = "re(?:al)?|im(?:ag)?|mag|abs|amp|phase|db|deg"
# As in "Amp2 (dB)": the number is that of a receiver's channel.
_NUMBERED = re.compile(
    r"\b(re|real|im|imag|mag\w*?|amp\w*?|ph\w*?|level|i|q) ?([1-9])\b(?![.,]| ?.?hz)"
)
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?<!\bd)(?=[A-Z])(?!B[a-z]?\b|Hz)")
# Names of the scanner's axes, if they have a unit of length. HFSS's planes have u and v.
_AXES = {"h": "x", "u": "x", "vert": "y", "v": "y", "distance": "z"}
_GLUED = re.compile(
    rf"\b(?:([eh][xyz])({_PART})|({_PART})([eh][xyz])|(near)(e[xyz])|([xyz])(pos|cor|coord|mm)|(pos)([xyz])|(s[12][12])({_PART}))\b"
)
_FREQUENCY = re.compile(r"(?<![\w.,])[0-9][0-9.,]*(?:e\+?[0-9]+)? ?[kmgt]?hz\b")

# Words that tell one old code page from another.
_CYRILLIC = "|".join(word for word in _WORDS if len(word) > 1 and not word.isascii())
TELLTALES = re.compile(rf"°|\b(?:{_CYRILLIC})\b|[(\[]м[)\]]", re.IGNORECASE)


class Heading(NamedTuple):
    """`quantity` is a coordinate, a component, UNNAMED, or empty for a column of no use.

    A component's `part` is re, im, mag, power, db or phase; amp if it may be linear or in dB; and
    None if it is not understood.
    """

    text: str
    quantity: str = ""
    part: str | None = None
    unit: str | None = None
    frequency: float | None = None
    gain: float = 1.0  # of a prefixed unit

    def __str__(self) -> str:
        return " ".join(word for word in (self.quantity, self.part, self.unit) if word)


def parse_heading(cell: str) -> Heading:
    text = cell.strip().strip('"').strip()
    found = _parse_name(text, plain_name(text))
    if found.part or found.unit or (words := _CAMEL_CASE.sub(" ", text)) == text:
        return found
    apart = _parse_name(text, plain_name(words))
    return apart if apart.quantity else found


def _parse_name(text: str, plain: str) -> Heading:
    frequency = None
    if match := _FREQUENCY.search(plain):
        try:
            frequency = parse_frequency(match[0])
        except InputError:
            return Heading(text)
        plain = plain.replace(match[0], " ")
    prefixed = _VOLTS.search(plain) or _WATTS.search(plain)
    gain = _PREFIXES.get(prefixed[1], 1.0) if prefixed else 1.0
    words = split_words(plain)
    if POLARISATION in words and set(words) <= {POLARISATION, "angle", "deg"}:
        return Heading(text, POLARISATION)
    units = list(dict.fromkeys(word for word in words if word in _UNITS))
    names = [word for word in words if word not in _UNITS]
    if len(units) > 1 and "in" in units:
        units.remove("in")
    unit = units[0] if len(units) == 1 else None

    if frequency is None and len(units) < 2:
        coordinate = [name for name in names if name != "angle"]
        if sorted(coordinate) in (["node", "x"], ["node", "y"]):
            coordinate = ["_".join(sorted(coordinate))]
        if unit in LENGTHS:
            coordinate = [_AXES.get(name, name) for name in coordinate]
        is_in_wavelengths = unit == WAVELENGTHS and coordinate in (["x"], ["y"], ["z"], ["rho"])
        if names and not coordinate:
            coordinate = ["phi"]
        its_units = COORDINATES.get(coordinate[0]) if len(coordinate) == 1 else None
        if its_units is not None and (unit in (None, *its_units) or is_in_wavelengths):
            return Heading(text, coordinate[0], None, unit)
    names = [{"v": "vert"}.get(name, name) for name in names if name != POLARISATION]
    known = (*COMPONENTS, *CHANNELS, *UNUSED_COMPONENTS)
    if "gain" in names:
        # As in "Gain Theta" or "co-polar gain", the other word is the component.
        names = [{"theta": "etheta", "phi": "ephi"}.get(name, name) for name in names]
        names = (
            [name for name in names if name != "gain"] if len({*names} & {*known}) > 1 else names
        )
    component = next((name for name in names if name in known), UNNAMED)
    part = _identify_part({name for name in names if name != component}, units)
    if part is None and names == [component] and re.search(r"gain|\bdir", plain):
        part = "power"
    if part is None and component == UNNAMED:
        return Heading(text)
    return Heading(text, component, part, unit, frequency, gain)


def plain_name(text: str) -> str:
    """In lower case, with its words apart."""
    plain = unicodedata.normalize("NFKC", text[:200].replace("º", "°")).lower().replace("_", " ")
    plain = re.sub(
        r"(?<=[a-z]{2}) ([ab])(?= ?[(\[]|$)", lambda m: f" {'ab'.index(m[1]) + 1}", plain
    )
    return _NUMBERED.sub(r"\1 no\2", plain.replace(" per meter", "/m"))


def split_words(plain: str) -> list[str]:
    """Of lower-case text, each in its usual spelling."""
    plain = _GLUED.sub(lambda match: " ".join(filter(None, match.groups())), plain)
    plain = re.sub(
        r"\ba\.? ?u\b|\barb(?:\.? ?units?)?\b", " ", re.sub(r"(?<=db).?v ?/ ?m\b", "", plain)
    )
    plain = _WATTS.sub(" power ", _VOLTS.sub(" mag ", TRACE.sub(" ", plain)))
    plain = re.sub(r"\b(?:в ?/ ?м|a ?/ ?m)\b", " mag ", plain.replace("|", " mag "))
    plain = re.sub(r"\bre(theta|phi)\b", r"e\1", re.sub(r"\bx[- ]pol\b", "xpol", plain))
    plain = re.sub(r"\bpol[- ]([12])\b", r"pol\1", plain)
    words = " ".join(
        _WORDS.get(word, word) for word in re.findall(r"[一-鿿]+|[^\W_一-鿿]+|°", plain)
    )
    words = re.sub(r"\be (x|y|theta|phi)\b", r"e\1", words)
    return [word for word in words.split() if word not in _FILLERS and word != "e"]


def is_unit_or_part(cell: str) -> bool:
    """As in a second row of the header."""
    return set(split_words(_FREQUENCY.sub("", plain_name(cell)))) <= {*_UNITS, *_PARTS}


def _identify_part(words: set[str], units: list[str]) -> str | None:
    if not words <= _PARTS | {"angle"} or len(units) > 1 or (units and units[0] not in ANGLES):
        return None
    if units or words & {"phase", "angle"}:
        return "phase" if words <= {"phase", "angle"} else None
    for part, allowed in _ALSO_NAMED.items():
        if part in words:
            return part if words <= {part, *allowed.split()} else None
    return None

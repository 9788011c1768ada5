"""A frequency, a distance or a unit as people state it in a title: `CW Frequency [MHz] 10000`."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from pyjb._core.units import HERTZ
from pyjb._io.tables.headings import ANGLES, FREQUENCIES, LENGTHS, WAVELENGTHS, split_words

# How surely a statement gives its quantity: by its plain name, a longer one, or its unit alone.
NAMED, DESCRIBED, MENTIONED = range(3)
UNITS = {"frequency": FREQUENCIES, "phi": ANGLES}
UNITS |= dict.fromkeys(("distance", "arm", "antenna size"), LENGTHS)
# For each quantity: the words that name it, and those that may stand beside them.
_NAMES = {
    "frequency": (
        "frequency f0 fc cw",
        (
            "0 test measurement operating working center centre carrier source signal scan "
            "mess de mesure trabajo medida"
        ),
    ),
    "distance": (
        "distance z z0 separation standoff stand above",
        "0 off aut antenna aperture to from scan plane measurement test horn height "
        "sonde sonda antenne antena",
    ),
    "arm": ("arm", "length"),
    "antenna size": ("size", "antenna aut"),
    "phi": ("phi", "cut plane"),
}
# A frequency beside one of these is not that of the measurement.
_OTHER_FREQUENCY = re.compile(
    r"\b(?:if|ifbw|lo|r?bw|bandwidth|band|start|stop|span|step|range|cut-?off|min|max|sampl\w+|"
    r"rate|clock|ref\w*|design\w*|resonan\w+|wr-?\d+|cable|vna|analy[sz]er|filter|offset)\b"
)
_LOWEST_MENTIONED = 3e7  # In hertz, by choice. A lower one is a bandwidth or a clock.
# A length beside one of these is not the distance to the scan plane.
_OTHER_LENGTH = re.compile(
    r"\b(?:[xy]\w{0,6}|d[xy]|step|span|travel|sampl\w+|accuracy|error|tolerance|points?|grid|res\w+|"
    r"incr\w+|pitch|size|diam\w*|radius|width|length|λ|area|cable|speed|wr|schritt\w*|pas|paso)\b"
)
_NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+)(?:e[-+]?[0-9]+)?"
# A number, any more that follow it as a list or a range, and the word after them.
_AMOUNT = re.compile(
    rf"(?<![\w.])(?P<amount>{_NUMBER})"
    rf"(?P<more>(?: ?(?:[kmgt]?hz)?(?:[,;\t ]+|\s?(?:-|–|to|\.\.+)\s?){_NUMBER})*)"
    r'(?![\w.]*[0-9])"?(?:[ ,;\t]*[("\[]?(?P<unit>[^\W\d_]+|°)\b[)"\]]?)?'
)
_LONGEST = 1000
_SPELT = {unit.lower(): unit for unit in HERTZ}


class Statement(NamedTuple):
    key: str  # a quantity; or "unread distance", "length unit", "angle unit" or "level unit"
    text: str
    rank: int = NAMED
    is_first: bool = False  # nothing stands before it on its line


def statements_in(line: str) -> Iterator[Statement]:
    line = unicodedata.normalize("NFKC", line[:_LONGEST]).lower().replace("−", "-")
    line, start = re.sub(r"(?<=[0-9]) (?=[0-9]{3}(?: [0-9]{3})* ?[km]?hz)", "", line), 0
    for found in _AMOUNT.finditer(line):
        before, unit = line[start : found.start()], "".join(split_words(found["unit"] or ""))
        is_unit = unit in (*FREQUENCIES, *LENGTHS, *ANGLES, WAVELENGTHS)
        amount = found["amount"] + found["more"]
        # Where a comma parts the name from the number, one within the number may part cells too.
        if re.search(r",\s*$", before):
            amount = amount.replace(",", ", ")
        if stated := _statement(before, amount, unit if is_unit else ""):
            # Beside one for x, a length along z is the scanner's travel or its origin.
            is_doubtful = found["more"] or re.search(r"\bx\b", line)
            if stated.key == "distance" and stated.rank != NAMED and is_doubtful:
                stated = Statement("unread distance", stated.text)
            yield stated._replace(is_first=start == 0 and stated.is_first)
        start = found.end() if is_unit else found.end("more")
    if start == 0:
        yield from _stated_units(line)


def _statement(before: str, amount: str, unit: str) -> Statement | None:
    cells = [
        split_words(cell.replace("_", " ")) for cell in re.split(r"[,;\t|]|\s{3,}(?=\w)", before)
    ]
    cells = [words for words in cells if words] or [[]]
    every_unit = {*FREQUENCIES, *LENGTHS, *ANGLES, WAVELENGTHS}
    if len(cells) > 1 and set(cells[-1]) <= every_unit:
        cells[-2:] = [cells[-2] + cells[-1]]
    units = sorted(
        (word for word in cells[-1] if word in every_unit), key=lambda word: word == "in"
    )
    unit = unit or next(iter(units), "")
    words, text = (
        [word for word in cells[-1] if word not in every_unit],
        f"{amount} {_SPELT.get(unit, unit)}".strip(),
    )
    for key, (names, others) in _NAMES.items():
        is_its_name = set(words) & set(names.split()) and set(words) <= {
            *names.split(),
            *others.split(),
        }
        if is_its_name and unit in ("", *UNITS[key]) and words != ["size"]:
            is_plain = " ".join(words) == key and not re.search(r"\bprobe|\b(?:f|rf)\b", before)
            return Statement(key, text, NAMED if is_plain else DESCRIBED, len(cells) == 1)
    if unit in FREQUENCIES and not _OTHER_FREQUENCY.search(before.replace("_", " ")):
        is_one = re.fullmatch(r"[0-9]+[.,]?[0-9]*", amount)
        if is_one and float(amount.replace(",", ".")) * FREQUENCIES[unit] >= _LOWEST_MENTIONED:
            is_sure = words[-1:] == ["frequency"] or re.search(r"(?:^\W*|\bat\s*|@\s*)$", before)
            return Statement("frequency", text, DESCRIBED if is_sure else MENTIONED)
    name = " ".join(words)
    is_other = _OTHER_LENGTH.search(name) or name == "spacing" or unit == "in" or not words
    if unit in (*LENGTHS, WAVELENGTHS) and not is_other:
        return Statement("unread distance", text)
    return None


def _stated_units(line: str) -> Iterator[Statement]:
    """As in `Units: mm, dB, deg`, or `all lengths in mm`."""
    if not re.search(
        (
            r"\bunits?\b|einheit|\b(?:positions?|lengths?|coordinates|dimensions|amplitudes?|"
            r"magnitudes?|levels?|phases?|angles?) (?:are |is )?in\b"
        ),
        line.replace("_", " "),
    ):
        return
    words = set(split_words(re.sub(r"\bin(?= \w)", "", line.replace("_", " "))))
    for key, units in (("length", LENGTHS), ("angle", ANGLES), ("level", ["db"])):
        if len(named := words.intersection(units)) == 1:
            yield Statement(f"{key} unit", named.pop())

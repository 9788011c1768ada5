"""The dates, times of day and run times in a listing, which differ from run to run."""

import re
from collections.abc import Iterable, Iterator

_MONTH = (
    r"(?:JAN(?:UARY)?|FEB(?:RUARY)?|MAR(?:CH)?|APR(?:IL)?|MAY|JUNE?|JULY?|AUG(?:UST)?"
    r"|SEP(?:T|TEMBER)?|OCT(?:OBER)?|(?:NOV|DEC)(?:EMBER)?)\.?"
)
_WEEKDAY = r"(?:\b(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? +)?"
_DAY, _YEAR = r"(?:3[01]|[0-2]?\d)", r"(?:(?:19|20)\d\d|\d\d)"
_CLOCK = r"[0-2]?\d:[ 0-5]\d(?::[ 0-6]\d(?:[.:]\d+)?)?(?: ?[AP]M\b|Z\b|[+-]\d\d:?\d\d)?"
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[ED][+-]?\d+)?"
_SECONDS = r"(?:M?S|M?SECS?|(?:MILLI)?SECONDS?)\b"
_PLAINLY_DATES = (
    rf"(?:19|20)\d\d([-/.]) ?{_DAY}\1 ?{_DAY}(?:T{_CLOCK})?",
    rf"{_DAY}([-.]) ?{_DAY}\2(?:19|20)\d\d",
    rf"{_DAY}/ ?{_DAY}/{_YEAR}",
    _CLOCK,
)
# In a row of numbers, the last two could be fields that touch, and a large count.
_DATES_AMONG_WORDS = (
    rf"{_WEEKDAY}\b{_MONTH} +{_DAY},? +(?:{_CLOCK} +(?:[A-Z]{{3,4}} +)?)?{_YEAR}",
    rf"{_WEEKDAY}{_DAY}[- /]?{_MONTH}[- /,]*{_YEAR}",
    rf"{_DAY}([-.]) ?{_DAY}\3\d\d",
    r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\D{1,8}[0-2]\d[0-5]\d[0-6]\d(?:\.\d+)?)?",
)
_PLAIN_DATE, _DATE = (
    re.compile(rf"(?i)(?<![\d.])(?:{'|'.join(forms)})(?![\d:]|\.\d)")
    for forms in (_PLAINLY_DATES, _PLAINLY_DATES + _DATES_AMONG_WORDS)
)
_WORD = re.compile("[A-Za-z]{2}")
_LABEL = r"(?<![A-Z])(?:DATE|TIME|RUNTIME|CPU|ELAPSED|CLOCK|TOOK|SECONDS)(?![A-Z])"
_FILLER = rf"(?:[\s=:.(),_]|\b(?:USED|TAKEN|WAS|IS|IN|OF|RUN|{_SECONDS}))*?"
# A number with a unit that is not one of a run's length is some other figure.
_AFTER_A_LABEL = re.compile(
    rf"(?i)({_LABEL}{_FILLER})(\d{{1,4}}(?: +\d{{1,4}}){{2}}|{_NUMBER})(?![\d.])"
    r"(?! *(?:[NPU]S|[NPU]SEC|NANO|MICRO|DB|DEG|[KMG]?HZ|[MC]M\b))"
)
_BEFORE_A_UNIT = re.compile(rf"(?i)(?<![\d.]){_NUMBER}(?= *(?:CPU[- ])?(?!S[^E]){_SECONDS})")
# These seconds are the measurement's own, or are of arc.
_OF_THE_MEASUREMENT = re.compile(
    r"(?i)DELAY|GAT(?:E|ING)|DWELL|PULSE|PERIOD|TRANSIT|INTERVAL|DOMAIN|TIME STEP|\bARC|\bDEG"
)
# What pyjb and jbff print of how they ran.
_OWN_NOTE = re.compile(r"# (?:version|backend):")
_OWN_TIMES = re.compile(r"0STAGE +SECONDS")

STAMP = "\0"  # No text that was read holds this.


def with_stamps_marked(lines: Iterable[str]) -> Iterator[str]:
    """With a STAMP in place of each."""
    is_in_own_times = False
    for text in lines:
        is_in_own_times = bool(_OWN_TIMES.match(text)) or (is_in_own_times and text[:1] == " ")
        if _OWN_NOTE.match(text):
            yield STAMP
        elif is_in_own_times and "=" in text:
            yield text.partition("=")[0] + STAMP
        elif not _WORD.search(text):
            yield _PLAIN_DATE.sub(STAMP, text)
        elif _OF_THE_MEASUREMENT.search(text):
            yield _DATE.sub(STAMP, text)
        else:
            text = _AFTER_A_LABEL.sub(rf"\1{STAMP}", _DATE.sub(STAMP, text))
            yield _BEFORE_A_UNIT.sub(STAMP, text)


def is_only_a_date(text: str) -> bool:
    return bool(_PLAIN_DATE.match(text.lstrip())) and not _PLAIN_DATE.sub("", text).strip()

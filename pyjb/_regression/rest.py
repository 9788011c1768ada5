"""The rest of a listing: skipped columns, summary lines, and tables that pyjb does not compute."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import zip_longest
from statistics import median_low
from typing import NamedTuple

from pyjb._core.errors import option, shown
from pyjb._io.listings.other_numbers import Line, Number, find_remainder
from pyjb._io.listings.source import Source
from pyjb._regression.judge import arithmetic_floor

_FEWEST_IN_A_TABLE = 3  # By choice, as in the search for tables.
# By choice: a lone number with fewer digits is a setting, such as 0.5, which rounding cannot move.
_FEWEST_DIGITS_OF_A_RESULT = 3
# By choice: a value this far above a column's median, such as 1E30 for infinity, is not its scale.
_FARTHEST_PEAK = 1e3
_LONGEST_QUOTED = 60


class Rest(NamedTuple):
    """How OLD's numbers fared, other than those that were judged as a pattern or a stage."""

    judged: int = 0  # those that were
    compared: int = 0
    differing: int = 0
    within_a_unit: int = 0
    unchecked: Mapping[str, int] = {}
    difference: str | None = None  # the first
    rewording: str | None = None
    added_rows: int = 0  # those of NEW's pattern that OLD lacks

    def rows(self) -> dict[str, str]:
        """For a report."""
        tally = f"{self.compared} other numbers, of which {self.differing} differ"
        if self.within_a_unit:
            tally += f", and {self.within_a_unit} moved within their last place"
        rows = {
            "rest": self.compared and tally,
            "changed": self.difference,
            "added": self.added_rows and f"NEW has {self.added_rows} rows that OLD lacks",
            "words": self.rewording,
            "left": self.unchecked and f"not checked: {unchecked_text(self.unchecked)}",
        }
        return {label: text for label, text in rows.items() if isinstance(text, str)}


def unchecked_text(unchecked: Mapping[str, int]) -> str:
    return "; ".join(f"{count} {what}" for what, count in unchecked.items())


def rest_alone(source: Source | None, components: Collection[str]) -> Rest:
    """Where NEW is no listing."""
    if source is None:
        return Rest()
    left = find_remainder(source, components)
    count = sum(len(line.others) for line in left.lines)
    unchecked = Counter({"other numbers, which pyjb does not compute": count})
    return Rest(left.judged, unchecked=unchecked + left.unchecked)


def compare_rest(
    old: Source,
    new: Source,
    components: Collection[str] = (),
    ignore: Collection[str] = (),
    tolerance: float | None = None,
    noisy_lines: Collection[int] = (),
) -> Rest:
    """Numbers are paired in order. Those of OLD's `noisy_lines` may be anything."""
    before, after = (find_remainder(each, components, ignore) for each in (old, new))
    unchecked, outcomes, difference = before.unchecked.copy(), Counter[str](), None
    remedy = f". If that line may change, name it with {option('ignore')}"
    theirs = [(line, number) for line in after.lines for number in line.others]
    ours = list(_with_allowances(before.lines, tolerance))
    if len(ours) != len(theirs):
        outcomes["differing"] = abs(len(ours) - len(theirs))
        difference = _first_change_of_layout(before.lines, after.lines, old.place) + remedy
    for (line, was, allowed), (_, now) in zip(ours, [] if difference else theirs, strict=False):
        if line.number in noisy_lines and was.value != now.value:
            unchecked["beside values that moved within what is allowed"] += 1
            continue
        outcomes[outcome := _outcome(was, now, allowed)] += 1
        if outcome == "differing" and difference is None:
            where = f"{old.place} {line.number}, {_quoted(old.lines[line.number - 1])}"
            difference = f"{where}: {was.text} is now {now.text}{'' if line.is_row else remedy}"

    # A word in a row, such as the sense of polarisation, is a result. One in a heading is not.
    if not difference and (change := _first_change_of_words(before.lines, after.lines, True)):
        outcomes["differing"], difference = 1, change
    rewording = _first_change_of_words(before.lines, after.lines, False)
    rewording = None if difference or not rewording else f"{rewording}, which is no failure"
    compared = len(ours) - (unchecked - before.unchecked).total()
    counts = before.judged, compared, outcomes["differing"], outcomes["near"]
    return Rest(*counts, unchecked, difference, rewording)


def _with_allowances(
    lines: list[Line], tolerance: float | None
) -> Iterator[tuple[Line, Number, float | None]]:
    """What arithmetic may add to a unit in the last place. None if it must not change at all."""
    keys, columns, heading = [], defaultdict(list), ""
    for line in lines:
        # A table goes on over a page's end if its heading is repeated.
        heading = heading if line.others or line.is_row else line.words
        for place, number in enumerate(line.others):
            keys.append((line, number, key := (heading, line.words, len(line.others), place)))
            columns[key].append(number)
    noise = {key: _noise(column, tolerance) for key, column in columns.items()}
    for line, number, key in keys:
        is_alone = len(columns[key]) < _FEWEST_IN_A_TABLE
        is_setting = is_alone and number.value and number.digits < _FEWEST_DIGITS_OF_A_RESULT
        yield line, number, None if is_setting else noise[key]


def _noise(column: list[Number], tolerance: float | None) -> float:
    sizes = {abs(each.value) for each in column} - {0} or {0.0}
    scale = min(max(sizes), _FARTHEST_PEAK * median_low(sizes))
    return scale * (tolerance or arithmetic_floor(max(each.digits for each in column)))


def _outcome(was: Number, now: Number, noise: float | None) -> str:
    apart, unit = abs(was.value - now.value), min(was.unit, now.unit) or max(was.unit, now.unit)
    if was.value == now.value:
        return "equal"
    if noise is None or not unit:
        return "differing"
    allowed = 1.000001 * unit + noise
    is_at_a_wrap = min(abs(abs(was.value) - turn) for turn in (0, 180, 360)) <= allowed
    is_near = apart <= allowed or (is_at_a_wrap and abs(apart - 360) <= allowed)
    return "near" if is_near else "differing"


def _first_change_of_layout(old: list[Line], new: list[Line], place: str) -> str:
    pairs = zip_longest(*([line for line in lines if line.others] for lines in (old, new)))
    was, now = next((a, b) for a, b in pairs if not a or not b or _shape(a) != _shape(b))
    ends = [f"{place} {each.number}, {_retold(each)}," if each else "end" for each in (was, now)]
    return f"numbers were added or lost: OLD's {ends[0]} stands against NEW's {ends[1]}".rstrip(",")


def _shape(line: Line) -> tuple[str, int]:
    return line.words, len(line.others)


def _retold(line: Line) -> str:
    return _quoted(" ".join([line.words, *(each.text for each in line.others)]))


def _first_change_of_words(old: list[Line], new: list[Line], in_rows: bool) -> str | None:
    worded = (
        [line for line in each if line.words and line.is_row == in_rows] for each in (old, new)
    )
    for was, now in zip_longest(*worded):
        if not was or not now:
            # Rows that were added or lost are the table's own concern.
            return None if in_rows else f"{'NEW' if now else 'OLD'} has more lines of words"
        if was.words != now.words:
            return f"line {was.number}: {_quoted(was.words)} is now {_quoted(now.words)}"
    return None


def _quoted(text: str) -> str:
    return f"'{shown(' '.join(text.split())[:_LONGEST_QUOTED])}'"

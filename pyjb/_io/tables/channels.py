"""Which columns or rows hold a probe's channels, where several could. None is dropped unseen."""

import re
from dataclasses import replace

import numpy as np

from pyjb._core.checks import Complexes, Indices
from pyjb._core.errors import InputError, option
from pyjb._io.format import Recording
from pyjb._io.tables.columns import Columns
from pyjb._io.tables.headings import (
    CHANNELS,
    POLARISATION,
    TRACE,
    UNNAMED,
    Heading,
    plain_name,
    split_words,
)

# The labels of a polarisation column, as those of Ex and Ey.
_LABELS = [("h", "v"), ("h", "vert"), ("x", "y"), ("ex", "ey"), ("co", "cross")]
_LABELS += [("0", "90"), ("1", "2"), ("0", "1")]
_MOST_LABELS = 8  # By choice.
# By choice: repeats that differ by more than this share of their rms are not of one field.
_DISAGREEMENT = 0.2
_ACTUAL = re.compile(r"(?i)(?<![a-z])(act|meas|encoder)")
_POWER = re.compile(r"(?i)power|pwr")


def with_readings_named(columns: Columns) -> tuple[Columns, list[str]]:
    """Co and cross, or H and V, as ex and ey; and that in words."""
    held = {heading.quantity for heading in columns.headings if heading.part}
    if held & {"hx", "hy"} and not held & {"ex", "ey"}:
        raise columns.fault("it holds the magnetic field, and a scan is of the electric field")
    names = {} if held & {"ex", "ey"} else {name: CHANNELS[name] for name in held & set(CHANNELS)}
    unnamed = {heading.part for heading in columns.headings if heading.quantity == UNNAMED}
    if set(names.values()) == {"ey"} and unnamed & {"re", "db", "mag", "amp", "power"}:
        names[UNNAMED] = "ex"
    said: dict[str, str] = {}
    headings, last = [], None
    for heading in columns.headings:
        # A column named just `Phase` belongs to the named channel before it.
        follows = heading.quantity == UNNAMED and last == "ey" and heading.part in ("phase", "im")
        last = names.get(heading.quantity)
        if last and not follows:
            said.setdefault(last, f"{heading.text!r} is taken for {last.capitalize()}")
            heading = heading._replace(quantity=last)
        headings.append(heading)
    return replace(columns, headings=headings), list(said.values())


def split_by_polarisation(
    columns: Columns, recording: Recording, rows: Indices
) -> tuple[Recording, list[str]]:
    """For a table with a row for each polarisation at each position."""
    if not columns.has(POLARISATION) or columns.cells is None or len(recording.fields) > 1:
        return recording, []
    column = columns.find_column(POLARISATION)
    texts = np.array(columns.cells(column))[rows]
    words = {
        text: split_words(re.sub(r"\.0*$", "", plain_name(text))) for text in set(texts.tolist())
    }
    plain = {text: " ".join(w for w in words[text] if w not in ("pol", "deg")) for text in words}
    # A column with many different values holds an encoder's angles, and not labels.
    if not 1 < len(plain) <= _MOST_LABELS:
        return recording, []
    name = columns.headings[column].text
    pair = next((pair for pair in _LABELS if set(pair) == set(plain.values())), None)
    if pair is None:
        cause = f"{name!r} holds {', '.join(sorted(plain)[:4])}"
        raise columns.fault(f"{cause}, and should hold two such as H and V, or 0 and 90")
    labels, points = np.array([plain[text] for text in texts.tolist()]), recording.positions.points
    first, second = (np.flatnonzero(labels == label) for label in pair)
    order, other = (np.argsort(points[each], kind="stable") for each in (first, second))
    (field,), z = recording.fields.values(), recording.positions.z
    said = f"{name} {texts[first[0]]} is taken for Ex, and {texts[second[0]]} for Ey"
    places = np.array([points, 0 * points if z is None else z])
    if not np.array_equal(places[:, first[order]], places[:, second[other]]):
        # Each channel keeps the rows at which it was taken.
        ex, ey = (np.where(labels == label, field, np.nan) for label in pair)
        both = {"ex": ex, "ey": ey}
        return recording._replace(fields=both), [said]
    both = {"ex": field[first], "ey": field[second[other][np.argsort(order)]]}
    return Recording(recording.frequency, both, recording.positions.part(first)), [said]


def _count_distinct(points: Complexes) -> int:
    """np.unique would hash them, which is several times slower on points that are nearly sorted."""
    return 1 + int(np.count_nonzero(np.diff(np.sort(points, kind="stable"))))


def object_to_repeats(columns: Columns, recording: Recording, rows: Indices) -> InputError | None:
    """Where every position repeats with another value, an average would mean nothing."""
    points, z = recording.positions.points, recording.positions.z
    # If nearly every position repeats, so does one of these few.
    if points.size > 1000 and not any(
        np.count_nonzero(points == each) > 1 for each in points[:: points.size // 7]
    ):
        return None
    order = np.lexsort((points,) if z is None else (points, z))
    is_repeat = (np.diff(points[order]) == 0) & (True if z is None else np.diff(z[order]) == 0)
    first, again = order[:-1][is_repeat], order[1:][is_repeat]
    if not first.size:
        return None
    count = _count_distinct(points[order])
    if count == 1 or _count_distinct(points[first]) < 0.9 * count:
        return None
    fields = np.array([*recording.fields.values()])
    before, change = np.nan_to_num([fields[:, first], fields[:, first] - fields[:, again]])
    if np.linalg.norm(change) <= _DISAGREEMENT * np.linalg.norm(before):
        return None
    cause = "every position is repeated with other values"
    for index, heading in enumerate(columns.headings):
        if not heading.quantity and columns.cells is not None and len(rows) == points.size:
            texts = np.array(columns.cells(index))[rows]
            if (texts[first] != texts[again]).all() and np.unique(texts).size < points.size / 4:
                cause += f", and {heading.text!r} tells them apart"
    remedy = "name that column Pol or Frequency (GHz), or give each scan its own file"
    turning = f"if the probe turned with its arm, give {option('turning_probe')}"
    return columns.fault(f"{cause}: {remedy}; {turning}")


def with_rivals_settled(columns: Columns) -> Columns:
    headings = _with_actual_positions(list(columns.headings))
    values = [heading for heading in headings if heading.quantity == UNNAMED]
    names = {heading.text.lower() for heading in values}
    # Without a Q, an I counts the rows. Beside an amplitude, a power is that of the source.
    idle = [heading for heading in values if heading.text.lower() == "i" and "q" not in names]
    sizes = [h for h in values if h.part in ("re", "db", "mag", "amp") and h not in idle]
    if any(not _POWER.search(heading.text) for heading in sizes):
        idle += [heading for heading in values if _POWER.search(heading.text)]
    idle += _other_traces(columns, [heading for heading in values if heading not in idle])
    return replace(columns, headings=[Heading(h.text) if h in idle else h for h in headings])


def _with_actual_positions(headings: list[Heading]) -> list[Heading]:
    """Beside `X actual`, a plain `X` is where the probe was sent."""
    actual = {h.quantity for h in headings if _ACTUAL.search(h.text)} & {"x", "y", "z"}
    for index, each in enumerate(headings):
        if each.quantity in actual and not _ACTUAL.search(each.text):
            commanded = "" if each.quantity == "z" else f"node_{each.quantity}"
            headings[index] = each._replace(quantity=commanded)
    return headings


def _other_traces(columns: Columns, values: list[Heading]) -> list[Heading]:
    """Of an analyser's several traces, S21 is the field; of numbered pairs, the first."""
    marks = {h: "".join(TRACE.findall(plain_name(h.text))) for h in values}
    traces = {heading: re.sub(r"\W", "", mark) for heading, mark in marks.items()}
    if len(set(traces.values())) < 2 or len(values) == 2:
        return []
    for wanted in ("s21", "s12", "", "no1"):
        kept = [h for h in values if not traces[h] or (wanted and traces[h].endswith(wanted))]
        if any(traces[h] for h in kept) or (not wanted and len(kept) > 1):
            return [heading for heading in values if heading not in kept]
    cause = f"it has the traces {', '.join(sorted(set(traces.values())))}"
    raise columns.fault(f"{cause}: say which is the field with {option('columns')}")

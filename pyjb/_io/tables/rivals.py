"""Columns whose names could each mean the same quantity."""

import re
from dataclasses import replace

from pyjb._core.errors import option
from pyjb._io.tables.columns import Columns
from pyjb._io.tables.headings import TRACE, UNNAMED, Heading

_ACTUAL = re.compile(r"(?i)(?<![a-z])(act|meas|encoder)")
_POWER = re.compile(r"(?i)power|pwr")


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
    actual = {
        h.quantity for h in headings if h.quantity in ("x", "y", "z") and _ACTUAL.search(h.text)
    }
    for index, each in enumerate(headings):
        if each.quantity in actual and not _ACTUAL.search(each.text):
            headings[index] = each._replace(
                quantity="" if each.quantity == "z" else f"node_{each.quantity}"
            )
    return headings


def _other_traces(columns: Columns, values: list[Heading]) -> list[Heading]:
    """Of an analyser's several traces, S21 is the field."""
    traces = {
        h: re.sub(r"\W", "", "".join(TRACE.findall(h.text.lower().replace("_", " "))))
        for h in values
    }
    if len(set(traces.values())) < 2 or len(values) == 2:
        return []
    for wanted in ("s21", "s12", ""):
        kept = [h for h in values if not traces[h] or (wanted and traces[h].endswith(wanted))]
        if any(traces[h] for h in kept) or (not wanted and len(kept) > 1):
            return [heading for heading in values if heading not in kept]
    raise columns.fault(
        f"it has the traces {', '.join(sorted(set(traces.values())))}: "
        f"say which is the field with {option('columns')}"
    )

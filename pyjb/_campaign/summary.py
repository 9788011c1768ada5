"""A campaign's table."""

import csv
import io
import re
from collections.abc import Sequence

from pyjb._campaign.job import FIGURES, QUALITIES, Row
from pyjb._core.errors import shown

COLUMNS: tuple[str, ...]
COLUMNS = ("file", "frequency_ghz", "status", "pattern", *FIGURES[:-1], *QUALITIES, "message")
# A new column goes last, so that the others keep their places.
COLUMNS += FIGURES[-1:]


def summary_text(rows: Sequence[Row]) -> str:
    """Text that is not ASCII gets a byte-order mark, by which a spreadsheet knows UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([COLUMNS, *([_cell(row[name]) for name in COLUMNS] for row in rows)])
    content = text.getvalue()
    return content if content.isascii() else "\ufeff" + content


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return f"{value:z.10g}" if isinstance(value, float) else value
    # A spreadsheet takes these for the start of a formula, also where it parts cells at semicolons.
    return re.sub(r"(^|;)(?=[\s\"]*[-=+@])", r"\1'", shown(value))

"""The rows of a long table, parsed all at once by Arrow if nothing in them needs a closer look."""

import re

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.cores import count_threads
from pyjb._io.long_text import LongLines

_NUMBER = re.compile(r" *[-+]?[0-9]*[.,]?[0-9]*(?:[eE][-+]?[0-9]+)? *")
_BLOCK = 2**22  # Bytes for each of Arrow's threads at a time.


class ParsedLines(LongLines):
    """`numbers` are by column, for each that holds one in the first row."""

    def __init__(self, lines: LongLines, numbers: dict[int, Reals]) -> None:
        super().__init__(lines.content, lines.starts, lines.ends)
        self.numbers = numbers


def parse_clean_rows(rows: LongLines, separator: str | None, width: int) -> ParsedLines | None:
    """None unless every row has that many cells, and every number is finite."""
    import pyarrow
    from pyarrow import csv

    cells = rows[0].split(separator)
    wanted = [i for i, cell in enumerate(cells[:width]) if cell.strip() and _NUMBER.fullmatch(cell)]
    if rows.holds(b'"') or len(cells) < width or any(cells[width:]) or not wanted:
        return None
    content = rows.joined() if separator else _single_spaced(rows.joined())
    # Cells past the header must be empty, as a trailing separator leaves them.
    types = {str(i): pyarrow.float64() for i in wanted}
    types |= {str(i): pyarrow.null() for i in range(width, len(cells))}
    mark = "," if separator != "," and rows.holds(b",") else "."
    try:
        table = csv.read_csv(
            pyarrow.py_buffer(content),
            csv.ReadOptions(
                use_threads=count_threads(None) > 1,
                block_size=_BLOCK,
                column_names=[*map(str, range(len(cells)))],
            ),
            csv.ParseOptions(delimiter=separator or " ", quote_char=False),
            csv.ConvertOptions(
                column_types=types, include_columns=[*types], null_values=[""], decimal_point=mark
            ),
            memory_pool=pyarrow.system_memory_pool(),
        )
    except pyarrow.ArrowInvalid:
        return None
    columns = {index: table[str(index)] for index in wanted}
    if table.num_rows != len(rows) or any(each.null_count for each in columns.values()):
        return None
    # By the buffers, since Arrow's own conversion imports pandas if that is installed.
    numbers = {
        index: np.concatenate(
            [
                np.frombuffer(part.buffers()[1], float, len(part))
                for part in column.chunks
                if len(part)
            ]
        )
        for index, column in columns.items()
    }
    return (
        ParsedLines(rows, numbers)
        if all(np.isfinite(each).all() for each in numbers.values())
        else None
    )


def _single_spaced(content: bytes | memoryview) -> bytes:
    """With one space between cells, and none at a line's ends."""
    codes = np.frombuffer(bytes(content).replace(b"\t", b" "), np.uint8)
    is_blank = codes <= ord(" ")
    codes = codes[(codes != ord(" ")) | np.append(~is_blank[1:], False)]
    return bytes(codes.data).replace(b"\n ", b"\n").lstrip(b" ")

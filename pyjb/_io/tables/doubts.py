"""Signs in a column's values that it is not what its name says."""

import math
import re

import numpy as np

from pyjb._core.checks import Indices, Reals
from pyjb._io.tables.headings import Heading

_TURN = 2 * math.pi + 0.01


def find_placeholders(heading: Heading, first: Reals, second: Reals) -> Indices:
    """Instruments write 9.91e37, 9.9e37 or -999 where they have no reading."""
    rows = np.flatnonzero((first <= -999) | (first > 9e37) | (np.abs(second) > 9e37))
    pair = np.array([first[rows], second[rows]])
    is_huge = np.abs(np.abs(pair) - 9.905e37) < 1e35
    is_nines = np.isin(pair, (-999, -999.9, -999.99, -9999))
    # One part of a complex number may well be -999, and so may an unwrapped phase.
    is_marked = is_nines.all(axis=0) if heading.part == "re" else is_nines[0]
    return np.compress(is_huge.any(axis=0) | is_marked, rows)


def fills_a_turn_in_radians(angles: Reals) -> bool:
    return could_be_radians(angles) and float(np.nanmax(angles) - np.nanmin(angles)) > 5


def could_be_radians(angles: Reals) -> bool:
    return bool(np.nanmax(np.abs(angles)) <= _TURN and np.nanmax(angles) - np.nanmin(angles) > 0.1)


def names_linear(heading: Heading) -> bool:
    return bool(re.search(r"(?i)lin|abs|\||v\b|v ?/|в ?/", heading.text))


def seems_in_db(heading: Heading, sizes: Reals) -> bool:
    """Most of a scan is weak, in linear terms. In dB it lies about halfway up, or higher."""
    if names_linear(heading):
        return False
    least, middle, most = np.nanpercentile(sizes, [0, 50, 100])
    return bool(most - least > 15 and most < 250 and middle > 0.45 * most)

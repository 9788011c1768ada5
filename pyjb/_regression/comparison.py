"""The result of a comparison, and its report."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from pyjb._core.errors import advice
from pyjb._core.frozen import brief
from pyjb._regression.causes import Cause, factor_text
from pyjb._regression.pairing import Pairs
from pyjb._regression.rest import Rest

_LINES_NAMED = 8


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`. It is true if the patterns match, and prints as a report.

    Attributes
    ----------
    matches : bool
    error_db, tolerance_db : float
        The worst complex difference, and what the worst row is allowed, relative to the old peak.
    worst_theta_deg, worst_phi_deg : float
        In degrees: the row that departs most from its digits, or else that which differs most.
        They are NaN for two listings of kx and ky with no frequency.
    worst_line : int or None
        That row's line in the old file.
    components : tuple of str
    magnitudes_only : bool
    factor : complex
        By which the new pattern was multiplied first.
    compared, unmatched : int
        The old directions that the new pattern has, and those that it lacks.
    missing_lines : tuple of int
        The old rows with an overflow.
    cause : Cause or None
    differing : int
        The rows that differ by more than they are allowed.
    others_compared, others_differing : int
        Where both are listings, the numbers beside the pattern's: skipped columns, summary lines
        and other tables.
    """

    matches: bool
    error_db: float
    tolerance_db: float
    worst_theta_deg: float
    worst_phi_deg: float
    worst_line: int | None
    components: tuple[str, ...]
    magnitudes_only: bool
    factor: complex
    compared: int
    missing_lines: tuple[int, ...]
    unmatched: int
    cause: Cause | None
    _pairs: Pairs = field(repr=False)
    differing: int = 0
    others_compared: int = 0
    others_differing: int = 0
    _rest: Rest = field(default_factory=Rest, repr=False)

    def __bool__(self) -> bool:
        return self.matches

    def __str__(self) -> str:
        verdict = {"result": "match" if self.matches else "DIFFERENT"}
        return report_text((verdict | pattern_rows(self) | self._rest.rows()).items())

    def __repr__(self) -> str:
        error = f"error {self.error_db:.1f} dB, and {self.tolerance_db:.1f} dB is allowed"
        return brief(self, "match" if self.matches else "DIFFERENT", error)


def pattern_rows(found: Comparison) -> dict[str, str]:
    what = ("magnitudes of " if found.magnitudes_only else "") + " and ".join(found.components)
    line = "" if found.worst_line is None else f" (line {found.worst_line})"
    where = f"theta {found.worst_theta_deg:g}, phi {found.worst_phi_deg:g} degrees{line}"
    where = f"line {found.worst_line}" if math.isnan(found.worst_theta_deg) else where
    rows = {
        "error": f"{found.error_db:.1f} dB",
        "worst": f"{where}, where {found.tolerance_db:.1f} dB is allowed",
        "compared": f"{what} in {found.compared} directions, of which {found.differing} differ",
    }
    if found.factor != 1:
        rows["scaled"] = f"NEW, by {factor_text(found.factor)}"
    if count := len(found.missing_lines):
        lines = ", ".join(map(str, found.missing_lines[:_LINES_NAMED]))
        if count > _LINES_NAMED:
            lines += ", ..."
        rows["missing"] = f"{count} of OLD's values overflowed or are not numbers: line {lines}"
    if found.unmatched:
        hint = advice(python="", command_line=" (see --like)")
        hint = hint if found._pairs.sampler.listed is None else ", or overflowed there"
        rows["absent"] = f"{found.unmatched} of OLD's directions are not in NEW{hint}"
    if found.cause is not None:
        rows["cause"] = f"{found.cause.description}; that leaves {found.cause.residual_db:.1f} dB"
    elif found.differing:
        rows["cause"] = "none of the usual ones accounts for it"
    return rows


def report_text(rows: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"{label:<9}{text}" for label, text in rows)


def pairs_of(comparison: Comparison) -> Pairs:
    return comparison._pairs


def rest_of(comparison: Comparison) -> Rest:
    return comparison._rest

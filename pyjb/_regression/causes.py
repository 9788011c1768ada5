"""The usual reasons why two patterns differ, each tried in turn."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyjb._core.checks import Complexes, decibels
from pyjb._core.directions import unit_vectors
from pyjb._core.frozen import brief
from pyjb._regression.displacements import origin_shift, pointing_offsets
from pyjb._regression.pairing import Pairs

# By choice: a cause that leaves a mismatch is still named if it shrinks it by this factor.
_WORTH_NAMING = 10
# Each takes φ to a + bφ, in degrees.
_MIRRORS = {
    "through the axis": (180, 1),
    "in the y-z plane": (180, -1),
    "in the x-z plane": (0, -1),
}


@dataclass(frozen=True, repr=False)
class Cause:
    """What turns the new pattern into the old one.

    Attributes
    ----------
    names : tuple of str
        Among "factor", "conjugate", "mirror", "phase origin" and "pointing".
    description : str
    factor : complex
        It is 1 unless it is named.
    residual_db : float
        The difference that is left, relative to the old peak.
    """

    names: tuple[str, ...]
    description: str
    factor: complex
    residual_db: float

    def __repr__(self) -> str:
        return brief(self, " and ".join(self.names), f"it leaves {self.residual_db:.1f} dB")


class _Trial(NamedTuple):
    effects: dict[str, str]  # name: description
    new: Complexes
    among: NDArray[np.bool_]
    factor: complex = 1


def usual_cause(pairs: Pairs, has_angles: bool = True) -> Cause | None:
    """The simplest that accounts for the difference, or else for most of it."""
    if pairs.rows.size < 3 or not pairs.old.any() or not pairs.new.any():
        return None
    tried, tolerance, before = [], pairs.judge.floor, pairs.excess(pairs.new)
    for trials in (_symmetries(pairs), _displacements(pairs) if has_angles else ()):
        for trial in trials:
            for each in (trial, _with_factor(pairs, trial)):
                # A trial is judged against the rows that it covers, which may lack the peak.
                share = np.abs(pairs.old[:, each.among]).max() / np.abs(pairs.old).max()
                if each.effects and share > 0.1:
                    tried.append((pairs.excess(each.new, each.among), share, each))
        if any(error <= tolerance and len(trial.effects) == 1 for error, _, trial in tried):
            break
    matching = min(tolerance, before / 2)
    tried = [t for t in tried if t[0] <= max(matching, t[1] * before / _WORTH_NAMING)]
    # A trial may cover only some rows. If those matched without it, it explains nothing.
    failing = max(tolerance, before / 2)
    tried = [t for t in tried if pairs.excess(pairs.new[:, t[2].among], t[2].among) > failing]
    if not tried:
        return None
    enough = max(tolerance, 3 * min(error for error, _, _ in tried))
    good = [t for t in tried if t[0] <= enough]
    *_, trial = min(good, key=lambda t: (len(t[2].effects), max(t[0], tolerance)))
    words = " and ".join(trial.effects.values())
    if tuple(trial.effects)[:2] == ("conjugate", "mirror") and "through the axis" in words:
        words += ", as a conjugate near field would give"
    left_db = decibels(pairs.error(trial.new, trial.among))
    return Cause(tuple(trial.effects), f"OLD is NEW {words}", trial.factor, left_db)


def _with_factor(pairs: Pairs, trial: _Trial) -> _Trial:
    factor = complex(pairs.judge.best_factor(trial.new, trial.among))
    effects = {**trial.effects, "factor": f"times a constant factor, {factor_text(factor)}"}
    return _Trial(effects, factor * trial.new, trial.among, factor)


def factor_text(factor: complex) -> str:
    angle = round(math.degrees(cmath.phase(factor)), 3) + 0.0
    return f"{abs(factor):.6g} ({decibels(abs(factor)):+.3f} dB) at {angle:g} degrees"


def _symmetries(pairs: Pairs) -> Iterator[_Trial]:
    sampler = pairs.sampler
    plain = [_Trial({}, pairs.new, np.ones(pairs.rows.size, bool))]
    for where, (turn, sign) in _MIRRORS.items():
        index = sampler.find(pairs.theta_deg, turn + sign * pairs.phi_deg)
        among = index >= 0
        if among.sum() >= max(3, among.size / 4):
            # A mirror may or may not have been applied to the polarisation too.
            for handedness in (1, -1):
                basis = sampler.basis[:, index[among]]
                basis[1:2] *= handedness
                new = sampler.express(basis, pairs.theta_deg[among], pairs.phi_deg[among])
                plain.append(_Trial({"mirror": f"as a mirror image {where}"}, new, among))
    yield from plain
    if sampler.has_phase:
        for effects, new, among, _ in plain:
            yield _Trial({"conjugate": "as its complex conjugate", **effects}, new.conj(), among)


def _displacements(pairs: Pairs) -> Iterator[_Trial]:
    directions = unit_vectors(pairs.theta_deg, pairs.phi_deg)
    for effects, new, among, _ in _symmetries(pairs) if pairs.sampler.has_phase else ():
        if effects and "conjugate" not in effects:
            continue
        shift = origin_shift(directions[among], pairs.old[:, among], new)
        x, y, z = np.round(-shift, 4) + 0.0
        words = f"with its phase origin shifted to ({x:g}, {y:g}, {z:g}) wavelengths"
        moved = new * np.exp(2j * np.pi * directions[among] @ shift)
        yield _Trial({**effects, "phase origin": words}, moved, among)
    for words, new, among in pointing_offsets(pairs):
        yield _Trial({"pointing": f"with a pointing offset of {words}"}, new, among)

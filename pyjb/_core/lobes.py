"""The tops of a pattern's lobes: found on a mesh, and then climbed. Places are u + iv."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.directions import from_sines
from pyjb._core.hemisphere import Hemisphere, Patch, Power

Within = Callable[[Complexes], Mask]

_CRESTS_KEPT, _LOBES_CLIMBED = 4000, 12  # By choice, limits on the work.
# The mesh can miss the top of a lobe by 5 dB.
_WORTH_CLIMBING = 0.3
_NODES = np.cos(np.pi * np.arange(7) / 6)  # Chebyshev's, for degree 6.
# By choice: a limit on the work, and by how much each round's patch is smaller.
_MOST_ROUNDS, _SHRINK = 12, 16


class Lobes(NamedTuple):
    """The highest first."""

    places: Complexes
    levels: Reals

    def among(self, kept: Mask | slice) -> "Lobes":
        return Lobes(self.places[kept], self.levels[kept])

    def distinct(self, width: float, most: int) -> "Lobes":
        kept, left = np.zeros(self.places.size, bool), np.arange(self.places.size)
        for _ in range(most):
            if left.size:
                kept[left[0]] = True
                left = left[np.abs(self.places[left] - self.places[left[0]]) > width]
        return self.among(kept)


def find_crests(patches: Sequence[Patch], levels: Sequence[Reals]) -> Lobes:
    """The nodes that no neighbour along a row or a column is above."""
    places, heights = [], []
    for patch, level in zip(patches, levels, strict=True):
        rises = np.empty(level.shape, bool)
        np.greater_equal(level[:, 1:], level[:, :-1], out=rises[:, 1:])
        rises[:, 0] = level[:, 0] >= level[:, -1]
        is_crest = rises & ~np.roll(rises, -1, 1)
        # A row whose levels are all equal still gets one crest.
        is_crest[np.arange(len(level)), level.argmax(axis=1)] = True
        is_crest[1:] &= level[1:] >= level[:-1]
        is_crest[:-1] &= level[:-1] >= level[1:]
        nodes = np.flatnonzero(is_crest & (patch.weights > 0))
        found = level.ravel()[nodes]
        if found.size > _CRESTS_KEPT:
            nodes = nodes[found >= np.partition(found, -_CRESTS_KEPT)[-_CRESTS_KEPT]]
        nodes = nodes[np.argsort(-level.ravel()[nodes], kind="stable")[:_CRESTS_KEPT]]
        places.append(patch.sines(*np.divmod(nodes, level.shape[1])))
        heights.append(level.ravel()[nodes])
    order = np.argsort(-np.concatenate(heights), kind="stable")
    return Lobes(np.concatenate(places)[order], np.concatenate(heights)[order].astype(float))


def worth_climbing(crests: Lobes, mesh: Hemisphere) -> Complexes:
    high = crests.among(crests.levels >= _WORTH_CLIMBING * crests.levels.max(initial=0))
    return high.distinct(mesh.step, _LOBES_CLIMBED).places


def find_peak(
    power: Power, crests: Lobes, mesh: Hemisphere, within: Within
) -> tuple[complex, float]:
    places, levels = climb(power, worth_climbing(crests, mesh), mesh.step, within)
    # Of lobes that are equal, as grating lobes are, the one nearest the axis is taken.
    chosen = int(np.argmax(levels * (1 - 1e-3 * np.abs(places))))
    peak = complex(places[chosen])
    return 0j if abs(peak) < 1e-5 * mesh.step else peak, float(levels[chosen])


def climb(power: Power, places: Complexes, step: float, within: Within, rounds: int = 3) -> Lobes:
    """A polynomial through a patch round each gives its top. It makes few calls, each slow."""
    places, left = places.copy(), np.full(places.size, rounds)
    patch = _NODES + 1j * _NODES[:, None]
    for _ in range(_MOST_ROUNDS):
        if not (active := np.flatnonzero(left)).size:
            break
        reach = step / float(_SHRINK) ** (rounds - left[active])
        trials = places[active, None, None] + reach[:, None, None] * patch
        moves = _tops(power(*from_sines(trials)), places[active], reach, within)
        places[active] += reach * moves
        # A best point on the patch's edge may still be on a slope.
        left[active] -= np.maximum(np.abs(moves.real), np.abs(moves.imag)) < 0.99
    levels = power(*from_sines(places)) if places.size else np.empty(0)
    order = np.argsort(-levels, kind="stable")
    return Lobes(places[order], levels[order])


def _tops(levels: Reals, places: Complexes, reach: Reals, within: Within) -> Complexes:
    """Of each polynomial, in units of its patch's half-width."""
    inverse = np.linalg.inv(np.vander(_NODES))
    side = np.array([0, *np.outer(np.arange(1, 9), [-1, 1]).ravel()]) / 8
    moves, span = np.zeros(places.size, complex), 1.0
    for _ in range(3):
        x, y = (np.clip(each[:, None] + span * side, -1, 1) for each in (moves.real, moves.imag))
        powers = np.array([x, y])[..., None] ** np.arange(6, -1, -1)
        along_x, along_y = np.einsum("alpd,dn->alpn", powers, inverse)
        values = np.einsum("lqm,lmp->lqp", along_y, np.einsum("lmn,lpn->lmp", levels, along_x))
        trials = x[:, None] + 1j * y[..., None]
        values[~within(places[:, None, None] + reach[:, None, None] * trials)] = -np.inf
        best = values.reshape(places.size, -1).argmax(axis=1)
        moves, span = trials.reshape(places.size, -1)[np.arange(places.size), best], span / 8
    return moves

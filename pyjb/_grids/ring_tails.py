"""What the accurate rule loses between the rings."""

import math

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.cores import map_on_threads
from pyjb._core.setup import NARROWEST, WIDEST
from pyjb._grids.geometry import Survival
from pyjb._grids.nufft import fast_length, waves
from pyjb._grids.tails import nyquist_weights

_RIM_TAPER = 6  # In rings: the points of the accurate rule's narrowest interpolant.
# An arc of more samples than this is padded, by a few per cent, to a length that suits an FFT.
_LONG_ARC = 128


def between_rings(
    rim_skew: float, step: float, harmonics: Complexes, survival: Survival, threads: int | None
) -> Complexes:
    """Each harmonic runs along the whole arc, through the centre, as in the accurate rule.

    An even harmonic is even about the centre and an odd one is odd, so one FFT serves a pair.
    """
    rings, arcs = harmonics.shape[1] - 1, harmonics.shape[2]
    if arcs % 2:
        harmonics = np.insert(harmonics, arcs // 2 + 1, 0, axis=2)
    width, count = harmonics.shape[2], 2 * rings + 1
    length = fast_length(count) if count > _LONG_ARC else count
    unskew = np.fft.ifftshift(waves(np.linspace(rim_skew, 0, rings + 1), width, -width // 2), 1)
    along_arcs = np.zeros((len(harmonics), length, width // 2), complex)
    tails, rim_matrix = np.empty_like(harmonics), _rim_matrix(rings)
    # The field is tapered at the rim, where its sudden end would look like fine detail.
    depths = np.arange(min(_RIM_TAPER, rings)) + 0.5
    taper = np.sin(np.pi / 2 * depths / depths.size)[:, None] ** 2

    def from_both_ends(component: int) -> tuple[Complexes, Complexes]:
        return along_arcs[component, :count], along_arcs[component, count - 1 :: -1]

    def analyse(component: int) -> list[Complexes]:
        profiles = np.multiply(harmonics[component], unskew, out=tails[component])
        even, odd, ends = profiles[:, 0::2], profiles[:, 1::2], from_both_ends(component)
        odd[rings] = 0
        np.add(even, odd, out=ends[0][: rings + 1])
        np.subtract(even, odd, out=ends[1][: rings + 1])
        near_rim = [_apply(rim_matrix, end) for end in ends]
        for end in ends:
            end[: depths.size] *= taper
        np.fft.fft(along_arcs[component], axis=0, out=along_arcs[component])
        return near_rim

    near_rims = map_on_threads(analyse, range(len(harmonics)), threads)
    # About what the rule's widest interpolant loses of a wave that it does resolve.
    half_step = np.pi * np.abs(np.fft.fftfreq(length))
    lost = np.minimum(0.1 * np.sin(half_step) ** WIDEST / np.cos(half_step), 0.5)
    weights = np.maximum(nyquist_weights(along_arcs, -2, survival(step, length)), lost[:, None])
    reskew = np.conjugate(unskew, out=unskew)

    def synthesise(component: int) -> None:
        spectrum, tail = along_arcs[component], tails[component]
        spectrum *= weights / 2
        np.fft.ifft(spectrum, axis=0, out=spectrum)
        front, back = (end[: rings + 1] for end in from_both_ends(component))
        np.add(front, back, out=tail[:, 0::2])
        np.subtract(front, back, out=tail[:, 1::2])
        front, back = near_rims[component]
        tail[: len(front), 0::2] += (front + back) / 2
        tail[: len(front), 1::2] += (front - back) / 2
        tail *= reskew
        if arcs % 2:
            tail[:, arcs // 2 + 1 : -1] = tail[:, arcs // 2 + 2 :]
        np.fft.ifft(tail[:, :arcs], out=tail[:, :arcs])

    map_on_threads(synthesise, range(len(harmonics)), threads)
    return tails[..., :arcs]


def _rim_matrix(rings: int) -> Reals:
    """Where the interpolant narrows, its error at a ring is a multiple of the next difference."""
    matrix = np.zeros((min(WIDEST // 2, rings + 1), min(WIDEST, 2 * rings + 1)))
    for ring, row in enumerate(matrix):
        order = min(max(2 * ring, NARROWEST), 2 * rings)
        first = max(0, ring - order // 2)
        place = ring - first + (0.5 if ring == 0 else -0.5)
        # The mean error over a step is about half of the error at its middle.
        share = abs(math.prod((place - k) / (k + 1) for k in range(order))) / 2
        for k in range(order + 1):
            row[first + k] = (-1) ** (order // 2 + k) * share * math.comb(order, k)
    return matrix


def _apply(matrix: Reals, rows: Complexes) -> Complexes:
    """Without BLAS, whose bits depend on its threads."""
    parts = rows[: matrix.shape[1]].view(float)
    return np.asarray(np.einsum("ij,jk->ik", matrix, parts).view(complex))

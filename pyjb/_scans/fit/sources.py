"""The unknowns of a fit: a disc of sources on an even grid, and their plane waves."""

from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._grids.fourier_sums import fourier_sums

K = 2 * np.pi
# By choice: monopoles differ from z-directed dipoles only at wide angles, which radiate less.
_MONOPOLE_WEIGHT = 0.7
# On a wider disc, their grazing waves add up to so much that the fit is slow.
_WIDE = 8
BAND_WIDTH = 1.25  # of the sources' grid, over that of the samples
_FADE_SHAPE = 7.0  # Kaiser's β, by choice: sidelobes near -50 dB.


class Band(NamedTuple):
    """The waves that coarse samples resolve, and the size that each is expected to have."""

    u: float
    v: float
    sizes: Reals  # as [v, u], on even cells that cover BAND_WIDTH times the band

    def weights(self, sines: Complexes) -> Reals:
        from scipy.ndimage import map_coordinates

        shares = np.array([sines.imag / self.v, sines.real / self.u]) / BAND_WIDTH
        cells = (shares + 1) * len(self.sizes) / 2 - 0.5
        expected = np.exp(map_coordinates(np.log(self.sizes), cells, mode="nearest"))
        # Cut off sharply, a source's field would ring far across the plane.
        edges = fade_out((np.abs(shares) - 0.7) / 0.3).prod(axis=0)
        return np.asarray(expected * edges * fade_out((np.abs(sines) - 0.8) / 0.2))


class Sources(NamedTuple):
    """Strengths are [component, layer, y, x].

    The two layers are z-directed dipoles, and monopoles less those. With a band there is one.
    """

    centre: complex
    radius: float
    z: float
    step: float
    band: Band | None = None

    @property
    def side(self) -> int:
        return 2 * int(self.radius / self.step) + 1

    @property
    def layers(self) -> int:
        return 1 if self.band else 2

    @property
    def monopole_weight(self) -> float:
        return _MONOPOLE_WEIGHT * min(_WIDE / self.radius, 1)

    @property
    def offsets(self) -> Complexes:
        """From the centre, as [y, x]."""
        along = self.step * (np.arange(self.side) - self.side // 2)
        return np.asarray(along + 1j * along[:, None], np.complex128)

    @property
    def inside(self) -> Mask:
        return np.abs(self.offsets) <= self.radius

    def plane_waves(self, strengths: Complexes, sines: Complexes) -> Complexes:
        """The integral of E exp(ik(ux + vy)) over their own plane, as [component, direction]."""
        turns = K * self.step * sines
        stack = strengths.reshape(-1, self.side, self.side)
        sums = fourier_sums(stack, turns.real, turns.imag, 1e-5, None)
        sums = sums.reshape(*strengths.shape[:2], -1)
        sums *= self.step * np.exp(1j * K * (sines * self.centre.conjugate()).real)
        if self.band:
            return np.asarray(sums[:, 0] * self.band.weights(sines))
        return np.asarray(sums[:, 0] + sums[:, 1] * self.monopole_weight * (1 / cosines(sines) - 1))


def cosines(sines: Complexes) -> Reals:
    return np.asarray(np.sqrt(np.maximum(1 - np.abs(sines) ** 2, 1e-6)))


def fade_out(share: Reals) -> Reals:
    """From 1 at 0 to 0 at 1, with a compact spectrum: the integral of Kaiser's window."""
    window = np.kaiser(4096, _FADE_SHAPE)
    fallen = np.concatenate([[0], np.cumsum(window)]) / window.sum()
    return np.asarray(1 - np.interp(share, np.linspace(0, 1, fallen.size), fallen))

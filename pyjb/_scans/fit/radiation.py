"""The field that a disc of sources radiates to scattered points, and its adjoint, with no matrix.

The sources lie on an even grid, so their field on a parallel plane is a convolution, which is a
product of spectra. FINUFFT takes that to the points' x and y, and a polynomial through a few such
planes takes it to their z.
"""

import math
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._grids.nufft import fast_length, make_plan
from pyjb._scans.fit.sources import K, Sources, cosines, fade_out
from pyjb._scans.samples import split_into_planes

_TOL = 1e-5  # By choice: -100 dB, below any receiver's noise.
# By choice: the Green's function fades out over this many wavelengths, or this many steps of coarse
# sources, so that it stays band-limited.
_FADE = 9.0
_FADE_STEPS = 20
_MOST_VALUES = 1.5e8  # A limit on memory: 2.4 GB of transfer functions.


class Radiation:
    """A Model. Strengths are scaled so that their power is that of their field."""

    def __init__(self, sources: Sources, points: Complexes, z: Reals) -> None:
        self.sources, self._inside, self._count = sources, sources.inside, points.size
        step, side = sources.step, sources.side
        places = (points - sources.centre) / step + (side // 2) * (1 + 1j)
        height = z - sources.z
        fade = math.ceil(_FADE / step)
        if sources.band:
            # The FFT is padded, so that the steepest ray does not wrap round.
            sine = min(0.5 / step, 0.95)
            fade = _FADE_STEPS + math.ceil(height.max() * sine / math.sqrt(1 - sine**2) / step / 2)
        # The offsets from any source to any point, in steps, along y and then x.
        self._offsets = []
        for along in (places.imag, places.real):
            first = math.floor(along.min()) - side + 1 - fade
            count = math.ceil(along.max()) + fade + 1 - first
            self._offsets.append(first + np.arange(fast_length(min(count, 2**31))))
        self._fade, self.shape = fade, (self._offsets[0].size, self._offsets[1].size)

        slabs = [(rows, *interpolation_in_z(height[rows])) for rows in split_into_planes(z)]
        self.size = math.prod(self.shape) * sum(nodes.size for _, nodes, _ in slabs)
        if self.size > _MOST_VALUES:
            raise InputError("the samples span too many wavelengths for a fit")
        self._slabs = []
        for rows, nodes, weights in slabs:
            plan = make_plan(self.shape, _TOL, nodes.size, modeord=1, upsampfac=1.25)
            turns = places[rows].imag / self.shape[0], places[rows].real / self.shape[1]
            plan.setpts(*(2 * np.pi * each for each in turns))
            transfer = np.array([self._transfer(node).astype(np.complex64) for node in nodes])
            self._slabs.append((rows, plan, transfer, weights))

    def forward(self, strengths: Complexes) -> Complexes:
        """As [component, point]."""
        from scipy.fft import fft

        fields = np.empty((len(strengths), self._count), complex)
        for field, layers in zip(fields, strengths * self._inside, strict=True):
            along_y = fft(layers, self.shape[0], axis=1)
            spectra = fft(along_y, self.shape[1], axis=2, overwrite_x=True)
            for rows, plan, transfer, weights in self._slabs:
                waves = transfer[:, 0] * spectra[0]
                for layer in range(1, len(spectra)):
                    waves += transfer[:, layer] * spectra[layer]
                field[rows] = np.sum(weights * plan.execute(waves), axis=0)
        return fields

    def adjoint(self, fields: Complexes) -> Complexes:
        """The fields, sent back to the sources."""
        from scipy.fft import fft

        side, layers = self.sources.side, self.sources.layers
        strengths = np.empty((len(fields), layers, side, side), complex)
        for each, field in zip(strengths, fields, strict=True):
            # Conjugates are summed, which saves conjugating every transfer function.
            spectra = np.zeros((layers, *self.shape), complex)
            for rows, plan, transfer, weights in self._slabs:
                waves = plan.execute_adjoint(np.ascontiguousarray(weights.conj() * field[rows]))
                for wave, of_plane in zip(waves.reshape(-1, *self.shape), transfer, strict=True):
                    spectra += of_plane * wave.conj()
            along_x = fft(spectra, axis=2, overwrite_x=True)[..., :side]
            each[:] = fft(along_x, axis=1)[:, :side].conj()
        return strengths * self._inside

    def _transfer(self, height: float) -> Complexes:
        """The spectrum of each layer's unit source, on a plane this far in front of it."""
        from scipy.fft import fft2, fftfreq

        step, scale = self.sources.step, 1 / (self.sources.step * math.prod(self.shape))
        if self.sources.band:
            v, u = (fftfreq(count, step) for count in self.shape)
            # The transform's exp(+i) goes with a wave that travels towards -x.
            sines = np.asarray(-u - 1j * v[:, None], np.complex128)
            delay = np.exp(-1j * K * cosines(sines) * height)
            return np.asarray([scale * self.sources.band.weights(sines) * delay])

        y, x = (step * each for each in self._offsets)
        distance = np.sqrt(x**2 + y[:, None] ** 2 + height**2)
        ends = (np.maximum(o[0] - o, o - o[-1]) / self._fade + 1 for o in self._offsets)
        monopole = np.outer(*map(fade_out, ends)) * np.exp(-1j * K * distance) * (1j / distance)
        dipole = monopole * height / distance * (1 - 1j / (K * distance))
        kernels = np.array([dipole, self.sources.monopole_weight * (monopole - dipole)])
        kernels = np.roll(kernels, [each[0] for each in self._offsets], axis=(1, 2))
        return np.asarray(fft2(kernels, overwrite_x=True) * (scale * step**2))


class RoughFit(NamedTuple):
    """In the samples' own unit."""

    sources: Sources
    strengths: Complexes
    noise: float

    def field_at(self, points: Complexes, z: Reals) -> Complexes:
        """As [component, point]. Lengths are in wavelengths."""
        return Radiation(self.sources, points, z).forward(self.strengths)


def interpolation_in_z(heights: Reals, tol: float = _TOL) -> tuple[Reals, Complexes]:
    """Chebyshev's nodes, and their weights as [node, point].

    Waves advance along z at any rate from 0 to k. With k/2 taken out, the rest is twice as smooth.
    """
    middle, half = (heights.max() + heights.min()) / 2, np.ptp(heights) / 2
    count, error = 1, K * half / 2
    while error > tol:
        count += 1
        error *= K * half / (4 * count)
    nodes = middle + half * np.cos(np.pi * (np.arange(count) + 0.5) / count)
    weights = np.exp(-0.5j * K * (heights - nodes[:, None]))
    for index, node in enumerate(nodes):
        for other in np.delete(nodes, index):
            weights[index] *= (heights - other) / (node - other)
    return nodes, weights

"""A simulated reflector, 120 wavelengths across, as the field over its aperture."""

from dataclasses import dataclass

import numpy as np
from scipy.special import roots_legendre

import pyjb
from benchmarks.cases import Complexes, Reals

RADIUS = 60.0
GRID = pyjb.RingGrid(RADIUS, 64, 125, arm=RADIUS)
CUT = np.linspace(-2.5, 2.5, 100)


@dataclass(frozen=True)
class Reflector:
    beam_deg: float = 0  # towards x
    symmetric: bool = False

    def field(self, x: Reals, y: Reals) -> Complexes:
        """A -10 dB edge; unless symmetric, an oval taper, astigmatism, coma and four struts."""
        z = (x + 1j * y) / RADIUS
        r2 = np.abs(z) ** 2
        field = (0.316 + 0.684 * (1 - r2) ** 2) * np.exp(0.2j * r2)
        if not self.symmetric:
            aberration = 0.3 * (z**2).real + 0.25 * (3 * r2 - 2) * z.real
            struts = np.exp(-((z.real / 0.1) ** 2)) + np.exp(-((z.imag / 0.1) ** 2))
            field *= (1 + 0.1 * (z**2).real) * (1 - 0.15 * struts) * np.exp(1j * aberration)
        return field * np.exp(-2j * np.pi * np.sin(np.radians(self.beam_deg)) * x)

    def on(self, grid: pyjb.RingGrid) -> Complexes:
        return self.field(grid.x, grid.y)

    def cut(self, theta_deg: Reals) -> Complexes:
        """f at φ = 0, by a Gauss rule far finer than the field."""
        nodes, weights = roots_legendre(150)
        r, angle = (nodes[:, None] + 1) / 2, np.linspace(0, 2 * np.pi, 400, endpoint=False)
        x, y = RADIUS * r * np.cos(angle), RADIUS * r * np.sin(angle)
        weighted = self.field(x, y) * r * weights[:, None] * np.pi / angle.size
        sines = np.sin(np.radians(theta_deg))
        return np.array([np.sum(weighted * np.exp(2j * np.pi * u * x)) for u in sines])

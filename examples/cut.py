"""Python: the transform, for a tapered aperture 120 wavelengths across."""

import numpy as np

import pyjb

grid = pyjb.RingGrid(radius=60, rings=32, arcs=43, arm=60)
field = 0.3 + 0.7 * (1 - (grid.x**2 + grid.y**2) / grid.radius**2) ** 2
theta = 0.25 * np.arange(11)

f = pyjb.transform(grid, field, wavelength=1, theta_deg=theta, phi_deg=0)
for angle, value in zip(theta, f, strict=True):
    print(f"{angle:8.2f} {value.real:23.15e} {value.imag:23.15e}")

"""What is computed on a rectangular grid. Its f is the plain sum of its samples."""

import math
from collections.abc import Iterator

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.directions import Directions
from pyjb._core.grid import ring_power
from pyjb._core.hemisphere import Hemisphere
from pyjb._core.rect_grid import RectGrid
from pyjb._core.region import Region
from pyjb._core.settings import Settings
from pyjb._grids.fourier_sums import fourier_sums
from pyjb._grids.geometry import Geometry, Survival, Transformed, geometry
from pyjb._grids.tails import beyond_nyquist, spectra_along

ORDERS = ("x-first", "y-first", "x-serpentine", "y-serpentine")

# The steps beyond the edge in which the interpolant still rings.
RINGING_STEPS = 4
_INTERPOLATION_TOL = 1e-8  # By choice: far below any receiver's noise.


@geometry.register(RectGrid)
class Rectangular(Geometry):
    grid: RectGrid
    index_names = ("row", "column")

    def sample_orders(self) -> dict[str, Indices]:
        rows = np.arange(self.grid.x.size)
        along_x, along_y = rows.reshape(self.grid.shape), rows.reshape(self.grid.shape[::-1])
        snakes = along_x.copy(), along_y.copy()
        for snake in snakes:
            snake[1::2] = snake[1::2, ::-1]
        return dict(zip(ORDERS, (along_x, along_y.T, snakes[0], snakes[1].T), strict=True))

    def doubt_order(self, field: Complexes) -> str | None:
        roughness = {
            name: sum(np.linalg.norm(np.diff(field[rows], axis=axis)) ** 2 for axis in (0, 1))
            for name, rows in self.sample_orders().items()
        }
        smoothest = min(roughness, key=roughness.__getitem__)
        return smoothest if 2 * roughness[smoothest] < roughness[ORDERS[0]] else None

    def describe(self) -> str:
        grid = self.grid
        text = f"rectangular, {grid.nx} x {grid.ny}, steps {grid.dx:.15g} x {grid.dy:.15g} m"
        if any(grid.centre):
            text += ", centre ({:.15g}, {:.15g}) m".format(*grid.centre)
        return text

    def transform(
        self, fields: Complexes, wavelength: float, settings: Settings, directions: Directions
    ) -> Transformed:
        ring_power(fields)
        grid = self.grid
        checks.require_angles(directions.theta_deg, directions.phi_deg)
        k, sines = 2 * np.pi / wavelength, directions.sines()
        steps = k * grid.dx * sines.real, k * grid.dy * sines.imag
        f = fourier_sums(fields.reshape(-1, *grid.shape), *steps, settings.tol, settings.threads)
        if any(grid.centre):
            f *= np.exp(1j * k * (sines.real * grid.centre[0] + sines.imag * grid.centre[1]))
        f *= grid.dx / grid.radius * grid.dy / grid.radius
        return directions.arrange(f, fields.shape[:-2]), lambda: None

    def hemisphere(self, wavelength: float, settings: Settings) -> Hemisphere:
        grid = self.grid
        # The power does not depend on where the centre lies.
        diagonal = math.hypot(grid.dx * (grid.nx - 1), grid.dy * (grid.ny - 1))
        ka = np.pi * diagonal / wavelength
        return Hemisphere(ka, ka)

    def reach(self) -> float:
        grid = self.grid
        return float(min(-grid.x[0, 0], grid.x[0, -1], -grid.y[0, 0], grid.y[-1, 0]))

    def edge_depths(self) -> Indices:
        rows, columns = (np.minimum(np.arange(n), np.arange(n)[::-1]) for n in self.grid.shape)
        return np.minimum(rows[:, None], columns)

    def spacings(self) -> dict[str, float]:
        return {"columns": self.grid.dx, "rows": self.grid.dy}

    def alias_free(self, wavelength: float) -> Region:
        half_u, half_v = wavelength / (2 * self.grid.dx), wavelength / (2 * self.grid.dy)
        return Region(half_u=half_u, half_v=half_v)

    def sampling_tails(
        self, fields: Complexes, survival: Survival, threads: int | None
    ) -> Iterator[Complexes]:
        for axis, step in ((-1, self.grid.dx), (-2, self.grid.dy)):
            spectra = spectra_along(fields, axis, threads)
            yield beyond_nyquist(spectra, axis, survival(step, self.grid.shape[axis]), threads)

    def node_areas(self) -> Reals:
        return np.full((1, 1), self.grid.dx * self.grid.dy)

    def cell_corners(self) -> tuple[Reals, Reals]:
        grid = self.grid
        x, y = grid.x[0] - grid.dx / 2, grid.y[:, 0] - grid.dy / 2
        return np.append(x, x[-1] + grid.dx), np.append(y, y[-1] + grid.dy)

    def interpolate(self, field: Complexes, x: Reals, y: Reals) -> Complexes:
        """The band-limited field through the samples, with zeros all round them."""
        grid = self.grid
        ny, nx = (2 * count + 2 * RINGING_STEPS + 1 for count in grid.shape)
        spectrum = np.fft.fftshift(np.fft.fft2(field, (ny, nx), norm="forward"))
        p, q = (x - grid.x[0, 0]) / grid.dx, (y - grid.y[0, 0]) / grid.dy
        # Beyond one period lie the grid's images.
        near = (np.abs(p - grid.nx / 2) < nx / 2) & (np.abs(q - grid.ny / 2) < ny / 2)
        values = np.zeros(x.shape, complex)
        a, b = 2 * np.pi * p[near] / nx, 2 * np.pi * q[near] / ny
        values[near] = fourier_sums(spectrum[None], a, b, _INTERPOLATION_TOL, None)[0]
        return values

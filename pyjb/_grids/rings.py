"""What is computed on a ring grid. Its f is the paper's series."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.directions import Directions
from pyjb._core.hemisphere import Hemisphere
from pyjb._core.region import Region
from pyjb._core.ring_grid import RingGrid, sense
from pyjb._core.settings import Settings
from pyjb._grids.backends import expand, run
from pyjb._grids.geometry import Evaluator, Geometry, Survival, Transformed, geometry
from pyjb._grids.misprints import backend_stages
from pyjb._grids.ring_tails import between_rings
from pyjb._grids.tails import beyond_nyquist, spectra_along

_RINGS_FOR_THE_CENTRE = 24  # By choice: more gain little, and add noise.
ORDERS = ("rim-first", "centre-first", "rim-first-by-arc", "centre-first-by-arc")


@geometry.register(RingGrid)
class Rings(Geometry):
    grid: RingGrid
    index_names = ("ring", "arc")

    def describe(self) -> str:
        grid = self.grid
        kind = "plane-polar" if grid.arm is None else f"quasi-radial with arm {grid.arm:.15g} m"
        text = f"{kind}, radius {grid.radius:.15g} m, G {grid.rings}, L {grid.arcs}"
        if grid.start_deg:
            text += f", from {grid.start_deg:.15g} degrees"
        return f"{text}, mirrored" if grid.mirrored else text

    def transform(
        self, fields: Complexes, wavelength: float, settings: Settings, directions: Directions
    ) -> Transformed:
        return run(settings.setup(self.grid, wavelength), fields, directions, settings)

    def plan(
        self, wavelength: float, settings: Settings, directions: Directions
    ) -> Callable[[Complexes], Transformed]:
        setup = settings.setup(self.grid, wavelength)
        return lambda fields: run(setup, fields, directions, settings)

    def prepare(self, fields: Complexes, wavelength: float, settings: Settings) -> Evaluator:
        series = expand(settings.setup(self.grid, wavelength), fields, settings.backend)
        summation = backend_stages(settings.backend).series_summation
        return lambda theta_deg, phi_deg: (
            summation(series, theta_deg, phi_deg, threads=settings.threads),
            lambda: series.terms,
        )

    def rough_rule(self) -> str:
        # The paper's rule is a direct sum, so it finds a beam even on too few rings.
        return "paper" if self.grid.rings > 3 else "accurate"

    def hemisphere(self, wavelength: float, settings: Settings) -> Hemisphere:
        ka = settings.setup(self.grid, wavelength).ka
        is_cut_off = settings.rule == "accurate" and settings.steering[0] == 0
        return Hemisphere(ka, min(ka, self.grid.arcs / 2) if is_cut_off else ka)

    def reach(self) -> float:
        return self.grid.radius

    def edge_depths(self) -> Indices:
        return np.arange(self.grid.rings + 1)[:, None]

    def spacings(self) -> dict[str, float]:
        grid = self.grid
        along_arc = grid.radius / grid.rings / float(np.sinc(grid.skew[0] / np.pi))
        return {"rings": along_arc, "arcs": 2 * math.pi * grid.radius / grid.arcs}

    def limiting_steps(self) -> tuple[float, float]:
        # Arcs are far apart near the rim, but the waves there travel along them.
        return (self.spacings()["rings"],) * 2

    def alias_free(self, wavelength: float) -> Region:
        # Too few arcs add an error in every direction, so only the rings' spacing sets a limit.
        return Region(radius=wavelength / (2 * self.spacings()["rings"]))

    def wraps(self) -> bool:
        return True

    def sampling_tails(
        self, fields: Complexes, survival: Survival, threads: int | None
    ) -> Iterator[Complexes]:
        harmonics, step = spectra_along(fields, -1, threads), self.spacings()["rings"]
        yield between_rings(float(self.grid.skew[0]), step, harmonics, survival, threads)
        yield beyond_nyquist(harmonics, -1, np.ones(self.grid.arcs), threads)

    def node_areas(self) -> Reals:
        radii = self.grid.radius * self.grid.radii[:, None]
        bounds = np.concatenate([radii[:1], (radii[1:] + radii[:-1]) / 2, radii[-1:]])
        return np.asarray(-np.pi * np.diff(bounds**2, axis=0) / self.grid.arcs)

    def cell_corners(self) -> tuple[Reals, Reals]:
        grid = self.grid
        between = np.clip(np.arange(grid.rings + 2) - 0.5, 0, grid.rings)
        radius = np.interp(between, np.arange(grid.rings + 1), grid.radii)
        first = np.interp(between, np.arange(grid.rings + 1), grid.angles[:, 0])
        turns = 2 * np.pi * (np.arange(grid.arcs + 1) - 0.5) / grid.arcs * sense(grid)
        corners = grid.radius * radius[:, None] * np.exp(1j * (first[:, None] + turns))
        return corners.real, corners.imag

    def first_shared_node(self) -> int:
        return self.grid.rings * self.grid.arcs

    def fill_shared_node(self, field: Complexes) -> complex:
        """A ring's mean is even along the arc, so Lagrange's rule spans the centre."""
        means = field.reshape(-1, self.grid.arcs)[::-1][:_RINGS_FOR_THE_CENTRE].mean(axis=1)
        p = means.size
        middle = math.comb(2 * p, p)
        weights = [-2 * (-1) ** k * math.comb(2 * p, p - k) / middle for k in range(1, p + 1)]
        return complex(means @ weights)

    def scanner_coordinates(self) -> tuple[dict[str, Reals], dict[str, str]]:
        grid = self.grid
        columns, notes = super().scanner_coordinates()
        columns |= {"rho_m": grid.radius * grid.radii[:, None], "phi_deg": np.degrees(grid.angles)}
        if grid.arm is not None:
            notes["arm"] = f"{grid.arm!r} m"
            turns = 360 * np.arange(grid.arcs) / grid.arcs
            columns["turntable_deg"] = grid.start_deg + sense(grid) * turns
            swing = np.degrees(2 * grid.skew[:, None])
            if grid.mirrored:
                # A mirrored node has a negative swing of the arm, and the table turned 180°.
                columns["turntable_deg"] += 180
            columns["arm_deg"] = sense(grid) * swing
        return columns, notes

    def sample_orders(self) -> dict[str, Indices]:
        rows = np.arange(math.prod(self.grid.shape))
        by_ring, by_arc = rows.reshape(self.grid.shape), rows.reshape(self.grid.shape[::-1]).T
        return dict(zip(ORDERS, (by_ring, by_ring[::-1], by_arc, by_arc[::-1]), strict=True))

    def doubt_order(self, field: Complexes) -> str | None:
        """The centre's samples are all of one point, which shows up an order that is wrong."""
        rows = self.sample_orders()

        def spread(order: str) -> float:
            centre = field[rows[order][-1]]
            return float(centre.std() / np.abs(centre).mean()) if centre.any() else np.inf

        rim_first, centre_first = ORDERS[:2]
        likeliest = min(ORDERS, key=spread)
        rim, centre = np.abs(field[rows[rim_first][[0, -1]]]).mean(axis=1)
        if spread(rim_first) > 0.3 > 10 * spread(likeliest):
            return likeliest
        return centre_first if centre < 0.5 * rim and spread(centre_first) < 0.03 else None

    def probe_angles(self, nodes: Indices, bearings: Reals | None, is_stated: bool) -> Reals:
        """φ_jl - s_j. x and y do not say how the probe faced at the centre, so that is NaN."""
        grid = self.grid
        if bearings is None:
            is_known = is_stated | (nodes < self.first_shared_node())
            bearings = np.where(is_known, grid.angles.flat[nodes], np.nan)
        return bearings - sense(grid) * grid.skew[nodes // grid.arcs]

"""The samples as a fit sees them: where they lie, how densely, and how much each counts."""

import math
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.components import magnitude
from pyjb._core.grid import Grid
from pyjb._grids.geometry import geometry
from pyjb._grids.nufft import make_plan
from pyjb._scans.fit.sources import BAND_WIDTH, Band, K
from pyjb._scans.samples import Samples, plane_points, split_into_planes, stacked_components

# By choice: enough samples to judge a fit by, and too few for it to miss them.
_SHARE_HELD_OUT, _FEWEST_HELD_OUT, _MOST_HELD_OUT = 0.06, 8, 1000
_SMALLEST_PLANE = 0.1  # By choice: a smaller share of the samples is not a plane of its own.
# A place is on average this many steps from the nearest node of a square grid.
_MEDIAN_GAP = 0.4
_BAND_CELLS = 32  # By choice: along each side of the map of the expected spectrum.


class Cloud(NamedTuple):
    """`values` and `areas` are [component, sample], and zero where a sample is missing."""

    points: Complexes
    z: Reals
    values: Complexes  # over `peak`
    peak: float
    areas: Reals
    steps: tuple[float, float]  # along x and y, where the field is strong
    held_out: Mask

    @property
    def strength(self) -> Reals:
        return magnitude(self.values)

    @property
    def middle(self) -> complex:
        x, y = self.points.real, self.points.imag
        return complex(x.min() + x.max(), y.min() + y.max()) / 2

    @property
    def radius(self) -> float:
        return float(np.abs(self.points - self.middle).max())


def build_cloud(samples: Samples, grid: Grid | None) -> Cloud:
    """Every sample must have some component."""
    points, z = plane_points(samples) / samples.wavelength, samples.z / samples.wavelength
    values = stacked_components(samples)
    is_known = ~np.isnan(values)
    values[~is_known] = 0
    strength = magnitude(values)
    peak = float(strength.max())
    if grid is None:
        steps = (_usual_step(points, (strength / peak) ** 2),) * 2
    else:
        dx, dy = (step / samples.wavelength for step in geometry(grid).limiting_steps())
        steps = dx, dy
    blur = max(0.25, 0.5 * min(steps))
    first = _areas(points, z, is_known[0], blur)
    others = [
        first if (k == is_known[0]).all() else _areas(points, z, k, blur) for k in is_known[1:]
    ]
    count = min(max(round(_SHARE_HELD_OUT * z.size), _FEWEST_HELD_OUT), _MOST_HELD_OUT)
    held_out = np.random.default_rng(0).permutation(z.size) < count
    return Cloud(points, z, values / peak, peak, np.array([first, *others]), steps, held_out)


def as_pairs(points: Complexes) -> Reals:
    return np.stack([points.real, points.imag], axis=-1)


def _usual_step(points: Complexes, power: Reals) -> float:
    """That of a square grid which leaves as wide gaps round the strong samples."""
    from scipy.spatial import KDTree

    random, tree = np.random.default_rng(0), KDTree(as_pairs(points), balanced_tree=False)
    near = points[random.choice(points.size, 2000, p=power / power.sum())]
    mean_step = math.sqrt(np.ptp(points.real) * np.ptp(points.imag) / points.size)
    places = as_pairs(near) + 1.5 * mean_step * random.uniform(-1, 1, (near.size, 2))
    return float(np.median(tree.query(places)[0])) / _MEDIAN_GAP


def _areas(points: Complexes, z: Reals, is_known: Mask, blur: float) -> Reals:
    """Planes count equally, which is what cancels a standing wave between two of them."""
    rows = np.flatnonzero(is_known)
    planes = [rows[each] for each in split_into_planes(z[rows])]
    if min(each.size for each in planes) < _SMALLEST_PLANE * rows.size:
        planes = [rows]
    areas = np.zeros(z.size)
    for each in planes:
        areas[each] = 1 / (len(planes) * _density(points[each], blur))
    return areas


def _density(points: Complexes, blur: float) -> Reals:
    """Samples to a unit of area, at each one, under a Gaussian of this width."""
    periods = [np.ptp(along) + 6 * blur for along in (points.imag, points.real)]
    shape = tuple(2 * math.ceil(0.55 * period / blur) + 1 for period in periods)
    plan = make_plan(shape, 1e-3, upsampfac=1.25)
    plan.setpts(K * points.imag / periods[0], K * points.real / periods[1])
    gaussians = (
        np.exp(-0.5 * (K * blur / period * (np.arange(count) - count // 2)) ** 2) / period
        for period, count in zip(periods, shape, strict=True)
    )
    spectrum = plan.execute_adjoint(np.ones(points.size, complex)) * np.outer(*gaussians)
    return np.asarray(plan.execute(spectrum).real)


def sample_spectrum(
    cloud: Cloud, values: Complexes, widest: complex
) -> tuple[Complexes, Complexes]:
    """Directions to ±u and ±v of `widest`, as [v, u]; and each component's plane waves there.

    It is the plain sum over the samples, so it is rough where they are uneven.
    """
    period = 3 * cloud.radius + 2
    shape = tuple(2 * math.ceil(period * each) + 1 for each in (widest.imag, widest.real))
    v, u = ((np.arange(count) - count // 2) / period for count in shape)
    sines, waves = np.asarray(u + 1j * v[:, None]), np.zeros((len(values), *shape), complex)
    upward = np.sqrt(np.maximum(1 - np.abs(sines) ** 2, 0))
    plan = make_plan(shape, 1e-3, upsampfac=1.25)
    for rows in split_into_planes(cloud.z):
        plan.setpts(-K / period * cloud.points.imag[rows], -K / period * cloud.points.real[rows])
        middle = cloud.z[rows].mean()
        levelled = (cloud.areas * values)[:, rows] * np.exp(1j * K * (cloud.z[rows] - middle))
        for wave, each in zip(waves, levelled, strict=True):
            delay = np.exp(1j * K * upward * middle)
            wave += plan.execute_adjoint(np.ascontiguousarray(each)) * delay
    return sines, waves


def resolved_band(cloud: Cloud) -> Band:
    """Coarse samples cannot fill a gap unless most of their band is expected to be weak."""
    from scipy.ndimage import gaussian_filter

    u, v = (min(0.5 / step, 1.0) for step in cloud.steps)
    sines, waves = sample_spectrum(cloud, cloud.values, complex(u, v))
    edges = [np.linspace(-each, each, _BAND_CELLS + 1) * BAND_WIDTH for each in (v, u)]
    power = np.sum(np.abs(waves) ** 2, axis=0).ravel()
    cells = np.histogram2d(sines.imag.ravel(), sines.real.ravel(), edges, weights=power)[0]
    cells = gaussian_filter(cells / cells.max(), 1.5, truncate=8) + 1e-7
    return Band(u, v, np.exp(gaussian_filter(0.35 * np.log(cells), 1.0)))

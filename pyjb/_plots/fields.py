"""Maps of a scan's field, of its samples' faults, and of the series' coefficients."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.errors import InputError
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.progress import showing_progress
from pyjb._core.series import Coefficients
from pyjb._grids.geometry import geometry
from pyjb._plots.canvas import new_axes, require_floor, warn_if_empty
from pyjb._scans.displacement import local_waves
from pyjb._scans.extent import measured_radius
from pyjb._scans.fit.solution import solve
from pyjb._scans.layout import find_layout, offsets_from_nodes
from pyjb._scans.samples import Samples, measured_components, sample_fault
from pyjb._scans.scan import Scan, origin_of, require_scan
from pyjb._steps.building import gather_samples

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN_RANGE_DB = 40
_AXES_AREA_POINTS = 70_000  # of the usual axes, for the size of the dots


@with_shared_keywords
def near_field(
    scan: Scan,
    *,
    component: str | None = None,
    phase: bool = False,
    floor_db: float = -60,
    remove_tilt: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Maps a scan's level, relative to its strongest sample, or its phase.

    Parameters
    ----------
    scan : Scan
    component : {"ex", "ey"}, optional
        By default the stronger.
    phase : bool
        Draws the phase in degrees, wherever the level is above the floor.
    floor_db : float
        The lowest level shown, in dB.
    remove_tilt : bool
        Takes the slope of a tilted beam out of the phase, and its mean.
    {axes}
    """
    require_scan(scan)
    require_floor(floor_db)
    fields = measured_components(scan)
    peaks = {name: np.abs(field).max() for name, field in fields.items()}
    name = component or max(peaks, key=peaks.__getitem__)
    if name not in fields:
        raise InputError(f"the scan has {' and '.join(fields)}, not {name!r}")
    level = _in_db(np.abs(fields[name]), max(peaks.values()), floor_db)
    warn_if_empty(level.max(), floor_db)
    if phase:
        field = _levelled(scan, fields[name]) if remove_tilt else fields[name]
        values = np.where(level > floor_db, np.angle(field, deg=True), np.nan)
        scale: dict[str, Any] = {"vmin": -180, "vmax": 180, "cmap": "twilight_shifted"}
    else:
        values, scale = level, {"vmin": floor_db, "vmax": 0}

    ax = ax or new_axes()
    image = ax.pcolormesh(*geometry(scan.grid).cell_corners(), values, rasterized=True, **scale)
    ax.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    is_fitted = (origin := origin_of(scan)) and origin.fit
    if is_fitted and (half := measured_radius(scan)) < scan.grid.radius:
        ax.set(xlim=(-half, half), ylim=(-half, half))
    unit = "phase (degrees)" if phase else "(dB relative to the peak)"
    ax.figure.colorbar(image, ax=ax, label=f"{name.capitalize()} {unit}")
    return ax


def _levelled(scan: Scan, field: Complexes) -> Complexes:
    if not field.any():
        return field
    power = np.abs(field / np.abs(field).max()) ** 2
    k_x, k_y = (np.average(each, weights=power) for each in local_waves(scan.grid, field))
    levelled = field * np.exp(-1j * (k_x * scan.grid.x + k_y * scan.grid.y))
    return np.asarray(levelled * np.exp(-1j * np.angle(np.sum(power * levelled))))


@with_shared_keywords
def coefficients(
    series: Coefficients, *, floor_db: float = -100, ax: "Axes | None" = None
) -> "Axes":
    """Maps the root sum square of C_nm and D_nm, and of any stack, over n and m.

    Parameters
    ----------
    series : Coefficients
    floor_db : float
        The lowest level shown, in dB.
    {axes}
    """
    if not isinstance(series, Coefficients):
        raise InputError(f"Coefficients are needed, not {type(series).__name__}")
    require_floor(floor_db)
    size = magnitude(np.reshape([series.c, series.d], (-1, *series.c.shape[-2:])))
    ax = ax or new_axes()
    level = _in_db(size, size.max(), floor_db)
    image = ax.imshow(level.T, vmin=floor_db, vmax=0, origin="lower", aspect="auto")
    ax.set(xlabel="n, the harmonic round the rings", ylabel="m, the radial order")
    ax.figure.colorbar(image, ax=ax, label="C and D (dB relative to the largest)")
    return ax


def _in_db(size: Reals, peak: float, floor_db: float) -> Reals:
    return np.asarray(np.maximum(20 * np.log10(np.maximum(size / (peak or 1), 1e-300)), floor_db))


@with_shared_keywords
def residual(samples: Samples | Scan, *, ax: "Axes | None" = None) -> "Axes":
    """Fits a field, as `reconstruct` does, and maps what that leaves of each sample.

    Noise shows as an even speckle. A pattern in it is something that the antenna did not radiate.

    Parameters
    ----------
    samples : Samples or Scan
    {axes}
    """
    samples = gather_samples(samples)
    layout = find_layout(samples)
    with showing_progress("fitting") as tick:
        solution = solve(samples, layout.grid, tick)
    level = 20 * np.log10(magnitude(solution.fit.residual) + 1e-15)
    label, top = "residual (dB relative to the strongest sample)", level.max()
    x, y = solution.samples.x, solution.samples.y
    return _dots(ax, x, y, level, label, vmin=top - _SHOWN_RANGE_DB, vmax=top)


@with_shared_keywords
def position_errors(samples: Samples | Scan, *, ax: "Axes | None" = None) -> "Axes":
    """Maps how far each sample lay from its node: in z by colour, and in the plane by arrows.

    Parameters
    ----------
    samples : Samples or Scan
        On a grid.
    {axes}
    """
    samples = gather_samples(samples)
    layout = find_layout(samples)
    if layout.placement is None:
        raise sample_fault(samples, "the samples lie on no grid, so they have no nodes to be off")
    rows, offsets = layout.placement.rows, offsets_from_nodes(samples, layout.placement)
    dx, dy, dz = np.zeros((3, rows.size)) if offsets is None else offsets / samples.wavelength
    x, y, most = samples.x[rows], samples.y[rows], np.abs(dz).max() or 0.01
    ax = _dots(ax, x, y, dz, "error in z (wavelengths)", cmap="coolwarm", vmin=-most, vmax=most)
    if longest := np.hypot(dx, dy).max():
        some = np.random.default_rng(0).permutation(rows.size)[:2500]
        ax.quiver(x[some], y[some], dx[some], dy[some], scale=30 * longest, width=0.002)
        ax.set_title(f"the longest arrow is {longest:.2g} wavelengths", fontsize="small")
    return ax


def _dots(ax: "Axes | None", x: Reals, y: Reals, values: Reals, label: str, **scale: Any) -> "Axes":  # noqa: ANN401
    ax = ax or new_axes()
    area = min(max(_AXES_AREA_POINTS / x.size, 1), 80)
    dots = ax.scatter(x, y, area, values, linewidths=0, rasterized=True, **scale)
    ax.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    ax.figure.colorbar(dots, ax=ax, label=label)
    return ax

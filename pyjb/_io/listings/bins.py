"""The directions of an FFT's bins, printed as u and v or as kx and ky."""

from dataclasses import replace

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.directions import HORIZON, from_sines
from pyjb._core.errors import InputError, option
from pyjb._core.units import SPEED_OF_LIGHT
from pyjb._io.listings.angles import COARSEST_DEG
from pyjb._io.listings.digits import read_printed
from pyjb._io.listings.listing import Bins, Listing, exact_theta, in_front, printing_of, some_rows
from pyjb._io.tables.columns import Columns

_PER_LENGTH = {"": 1.0, "_cm": 100.0, "_mm": 1000.0, "_in": 1 / 0.0254}
# Each pair of columns, and the radians per metre in its unit. Direction cosines have none.
_PAIRS = {("u", "v"): None} | {(f"kx{end}", f"ky{end}"): each for end, each in _PER_LENGTH.items()}
PARTNERS = {a: b for pair in _PAIRS for a, b in (pair, pair[::-1])}


def read_bins(table: Columns) -> Bins:
    """One column alone is a cut along its axis."""
    (names, scale), *others = (each for each in _PAIRS.items() if any(map(table.has, each[0])))
    if others:
        raise InputError("the columns need u and v, or kx and ky in one unit, and not both")
    (x, x_doubt), (y, y_doubt) = (_read_axis(table, name) for name in names)
    places = np.asarray((scale or 1) * (x + 1j * y), complex)
    return Bins(places, (scale or 1) * (x_doubt + y_doubt), scale is not None)


def _read_axis(table: Columns, name: str) -> tuple[Reals, Reals]:
    """Bins are evenly spaced, so a line through them all undoes most of their rounding."""
    if not table.has(name):
        return np.zeros(table.lines.size), np.zeros(table.lines.size)
    printed, half_units, _ = read_printed(table, name)
    values, index = np.unique(printed, return_inverse=True)
    half_unit = float(np.fmax.reduce(half_units))
    if values.size > 2 and np.isfinite(values).all():
        steps = np.arange(values.size)
        line = np.polyval(np.polyfit(steps, values, 1), steps)
        if 1e-9 * half_unit < np.abs(line - values).max() <= 1.5 * half_unit:
            return np.where(values == 0, 0, line)[index], half_units
    # As for angles, values with few digits, or that all end in a zero, were chosen and not rounded.
    is_coarse = half_unit > np.radians(COARSEST_DEG) * np.fmax.reduce(np.abs(values), initial=1)
    is_round = not (np.rint(values / (2 * half_unit or 1)) % 10).any()
    return printed, 0 * half_units if is_coarse or is_round else half_units


def with_directions(listing: Listing, frequency: float | None) -> Listing:
    """With its bins as directions. Those beyond the horizon join the rest of its text."""
    printing = printing_of(listing)
    if (bins := printing.bins) is None:
        return listing
    if bins.are_wavenumbers and frequency is None:
        raise InputError(
            f"kx and ky need the frequency to give directions: give {option('frequency')}"
        )
    k = 2 * np.pi * frequency / SPEED_OF_LIGHT if frequency and bins.are_wavenumbers else 1
    sines, doubt = np.asarray(bins.places / k, complex), np.nan_to_num(bins.doubt) / k
    theta, phi = from_sines(sines)
    outer, inner = (from_sines(np.abs(sines) + side * doubt + 0j)[0] for side in (1, -1))
    doubt_deg = np.nan_to_num(np.maximum(np.abs(outer - inner) / 2, np.degrees(doubt)))
    is_hidden = np.abs(sines) > HORIZON + doubt
    if is_hidden.all():
        raise InputError(f"every bin lies beyond the horizon: check {option('columns')}")
    rounding = float(doubt_deg[~is_hidden].max())
    printing = printing._replace(bins=None, theta_doubt=doubt_deg, angle_rounding=rounding)
    placed = replace(listing, theta_deg=theta, phi_deg=phi, _printing=printing)
    return some_rows(placed, ~is_hidden)


def frequency_that_shows_all(old: Listing, new: Listing) -> float | None:
    """Two listings of kx and ky can be paired at any frequency. None unless both are such."""
    held = [bins.places for each in (old, new) if (bins := printing_of(each).bins)]
    if len(held) < 2:
        return None
    widest = float(np.fmax.reduce(np.abs(np.concatenate(held)))) or 1.0
    return 2 * widest * SPEED_OF_LIGHT / (2 * np.pi)


def computable_directions(listing: Listing, frequency: float) -> tuple[Reals, Reals]:
    """θ and φ of the rows that a planar scan at this frequency can be held against."""
    front = in_front(with_directions(listing, frequency))
    return exact_theta(front)[~front.missing], front.phi_deg[~front.missing]

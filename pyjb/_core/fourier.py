"""A rectangle of values, summed at any pairs of spatial frequencies."""

import math

import numpy as np

from pyjb._core.checks import Complexes, Reals

_VALUES_AT_ONCE = 2**20
_MOST_ORDER = 30


def fourier_sum(values: Complexes, a: Reals, b: Reals, tol: float) -> Complexes:
    """Σ values[q, p] exp(i(ap + bq)), with p and q counted from the middle."""
    oversampling = 4 if values.size < 300_000 else 2
    order = min(2 * math.ceil(math.log(100 / tol, 2 * oversampling - 1) / 2), _MOST_ORDER)
    # Roughly in nanoseconds; the constant is for importing SciPy.
    directly = a.size * (0.2 * values.size + 5 * sum(values.shape))
    by_spline = 3e8 + 60 * oversampling**2 * values.size + 6 * order**2 * a.size
    if directly <= by_spline:
        return _directly(values, a, b)
    return _by_spline(values, a, b, oversampling, order)


def _directly(values: Complexes, a: Reals, b: Reals) -> Complexes:
    sums = np.empty(a.size, complex)
    ny, nx = values.shape
    count = max(1, _VALUES_AT_ONCE // (nx + ny))
    for start in range(0, a.size, count):
        part = slice(start, start + count)
        sums[part] = np.einsum("dq,dq->d", _waves(a[part], nx) @ values.T, _waves(b[part], ny))
    return sums


def _waves(frequency: Reals, count: int) -> Complexes:
    """exp(i frequency p), as products of a coarse and a fine step, which saves most of the exps."""
    fine = math.isqrt(count)
    steps = np.arange(0, count, fine) - (count - 1) / 2, np.arange(fine)
    first, second = (np.exp(1j * frequency[:, None] * each) for each in steps)
    waves: Complexes = (first[:, :, None] * second[:, None]).reshape(frequency.size, -1)
    return waves[:, :count]


def _by_spline(values: Complexes, a: Reals, b: Reals, oversampling: int, order: int) -> Complexes:
    """A padded FFT gives a B-spline's coefficients, once the values are divided by its spectrum.

    The nearest alias is then weaker by (2 oversampling - 1) to the power of the order.
    """
    from scipy.fft import ifft, next_fast_len
    from scipy.interpolate import NdBSpline

    table, knots, places, recentring = values, [], [], np.zeros(a.size)
    for axis, frequency in enumerate((b, a)):
        count = values.shape[axis]
        size, p = next_fast_len(oversampling * count), np.arange(count) - count // 2
        padded = np.zeros((size, table.shape[1 - axis]), complex)
        padded[p] = np.moveaxis(table, axis, 0) / np.sinc(p / size)[:, None] ** order
        padded = ifft(padded, axis=0, norm="forward", overwrite_x=True)
        centres = np.arange(-order // 2, size + order // 2 + 1)
        table = np.moveaxis(padded, 0, axis).take(centres, axis, mode="wrap")
        knots.append(np.arange(-order, size + order + 1.0))
        places.append(frequency / (2 * np.pi) % 1 * size)
        recentring += frequency * (count // 2 - (count - 1) / 2)
    parts = np.ascontiguousarray(table)[..., None].view(np.float64)
    spline, points = NdBSpline(tuple(knots), parts, order - 1), np.stack(places, axis=1)
    # In pieces, so that an interrupt is heard.
    pieces = [spline(piece) for piece in np.array_split(points, a.size // 2**15 + 1)]
    sums: Complexes = np.concatenate(pieces).view(complex)[:, 0] * np.exp(1j * recentring)
    return sums

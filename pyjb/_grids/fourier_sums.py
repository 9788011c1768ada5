"""Σ values[q, p] exp(i(ap + bq)) at scattered (a, b), with p and q counted from the middle."""

import math

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._grids.fourier_table import tabulate
from pyjb._grids.waves import waves

_WAVES_AT_ONCE = 2**20  # 16 MB.
_BESIDE_A_BEAM = 2  # By choice: a beam nearby that is this much higher calls for a finer table.
# Rough costs in nanoseconds, which choose the method. They are fixed, so that the bits are too.
_PLAN_COST, _FFT_COST, _POINT_COST = 1.5e6, 40, 200
_PRODUCT_COST, _WAVE_COST = 0.6, 5
# BLAS shares a longer dot product among its threads, and any matrix product, which changes bits.
_LONGEST_DOT = 10_000


def fourier_sums(
    stack: Complexes, a: Reals, b: Reals, tol: float, threads: int | None
) -> Complexes:
    """For each array of the stack, as [array, point]."""
    size, sides = math.prod(stack.shape[1:]), sum(stack.shape[1:])
    direct_cost = a.size * (_PRODUCT_COST * size + _WAVE_COST * sides)
    is_direct = direct_cost <= _PLAN_COST + _FFT_COST * size + _POINT_COST * a.size
    sums = np.empty((len(stack), a.size), complex)
    if not a.size or (is_direct and max(stack.shape[1:]) <= _LONGEST_DOT):
        batch = max(1, _WAVES_AT_ONCE // sides)
        for part in (slice(start, start + batch) for start in range(0, a.size, batch)):
            sums[:, part] = _sum_directly(stack, a[part], b[part])
        return sums
    for values, out in zip(stack, sums, strict=True):
        _sum_by_table(values, a, b, tol, threads, out)
    return sums


def _sum_by_table(
    values: Complexes, a: Reals, b: Reals, tol: float, threads: int | None, out: Complexes
) -> None:
    spans = (b.min(), b.max()), (a.min(), a.max())
    table = tabulate(values, spans, a.size, tol, threads)
    table.look_up(a, b, threads, out)
    parts = out.view(float)
    strongest = max(parts.argmax(), parts.argmin(), key=lambda index: abs(parts[index])) // 2
    peak, around = abs(out[strongest]), table.peak_around(a[[strongest]], b[[strongest]])
    # Points that pass beside a beam have a low peak of their own, and tol is relative to that.
    if around > _BESIDE_A_BEAM * peak and not table.is_finest():
        del table
        finer = tol * peak / around / _BESIDE_A_BEAM
        tabulate(values, spans, a.size, finer, threads).look_up(a, b, threads, out)


def _sum_directly(stack: Complexes, a: Reals, b: Reals) -> Complexes:
    """A few points do not repay an FFT."""
    # vecdot conjugates its first argument.
    _, rows, columns = stack.shape
    along_x, along_y = waves(-a, columns, (1 - columns) / 2), waves(b, rows, (1 - rows) / 2)
    by_row = np.vecdot(along_x, stack[:, :, None])
    return np.asarray(np.einsum("dq,kqd->kd", along_y, by_row))

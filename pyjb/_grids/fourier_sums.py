"""Σ values[q, p] exp(i(ap + bq)) at scattered (a, b), with p and q counted from the middle."""

import math

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.cores import count_threads, map_on_threads, threads_for
from pyjb._core.errors import OutOfMemoryError
from pyjb._grids.nufft import attainable_tol, make_plan, waves

_WAVES_AT_ONCE = 2**20  # 16 MB.
_BESIDE_A_BEAM = 2  # By choice: a beam nearby that is this much higher calls for a finer tolerance.
# Rough costs in nanoseconds, which choose the method. They are fixed, so that the bits are too.
_PLAN_COST, _FFT_COST, _POINT_COST = 1.5e6, 40, 200
_PRODUCT_COST, _WAVE_COST = 0.6, 5
# BLAS shares a longer dot product among its threads, and any matrix product, which changes bits.
_LONGEST_DOT = 10_000
# Measured: FINUFFT's error is up to ten times its tolerance, for a sample in a corner.
_TOL_MARGIN = 10
# FINUFFT's own limits: the digits that its coarser FFT keeps, and half of its widest window.
_FINEST_COARSE_TOL, _HALF_WINDOW = 1e-8, 8
# Single precision leaves 1e-7 for each sample along a side, which a rough sum can bear.
_SINGLE_TOL, _LONGEST_SINGLE = 1e-3, 4000
_NO_MEMORY = ("malloc", "unknown internal exception")


def fourier_sums(
    stack: Complexes, a: Reals, b: Reals, tol: float, threads: int | None
) -> Complexes:
    """For each array of the stack, as [array, point]."""
    size, sides = math.prod(stack.shape[1:]), sum(stack.shape[1:])
    fft_cost, points_cost = _PLAN_COST + _FFT_COST * size, _POINT_COST * a.size
    is_direct = a.size * (_PRODUCT_COST * size + _WAVE_COST * sides) <= fft_cost + points_cost
    sums = np.empty((len(stack), a.size), complex)
    if not a.size or (is_direct and max(stack.shape[1:]) <= _LONGEST_DOT):
        batch = max(1, _WAVES_AT_ONCE // sides)
        for part in (slice(start, start + batch) for start in range(0, a.size, batch)):
            sums[:, part] = _sum_directly(stack, a[part], b[part], threads_for(size, threads))
        return sums
    # A plan runs on one thread, so the threads share out the arrays, and then the points. Each
    # share repeats the FFT, so there are only as many as repay that.
    shares = max(1, min(count_threads(threads) // len(stack), int(2 * points_cost / fft_cost)))
    ends = [a.size * share // shares for share in range(shares + 1)]

    def fill(job: tuple[int, slice, float]) -> None:
        index, part, eps = job
        sums[index, part] = _sum_by_nufft(stack[index], a[part], b[part], eps, a.size)

    def run(tols: dict[int, float]) -> None:
        parts = list(map(slice, ends, ends[1:]))
        map_on_threads(fill, [(k, part, tols[k]) for k in tols for part in parts], threads)

    run(dict.fromkeys(range(len(stack)), eps := tol / _TOL_MARGIN))
    if attainable_tol(0, max(stack.shape[1:])) < eps:
        # Points that pass beside a beam have a low peak of their own, and tol is relative to that.
        ratios = [_peak_ratio(values, a, b, own) for values, own in zip(stack, sums, strict=True)]
        run({k: eps * r / _BESIDE_A_BEAM for k, r in enumerate(ratios) if r * _BESIDE_A_BEAM < 1})
    return sums


def _sum_by_nufft(values: Complexes, a: Reals, b: Reals, eps: float, points: int) -> Complexes:
    """`points` counts those of every share, so that each share gets the same plan."""
    # A coarser FFT is cheaper, and makes each point dearer.
    is_coarse = eps >= _FINEST_COARSE_TOL and values.size >= points
    kind, scale, scaled, places = "complex128", 1.0, np.ascontiguousarray(values), (b, a)
    if eps >= _SINGLE_TOL and max(values.shape) <= _LONGEST_SINGLE:
        parts, kind = scaled.view(float), "complex64"
        scale = max(parts.max(), -parts.min(), 1e-300)
        scaled = np.multiply(parts, 1 / scale, out=np.empty(parts.shape, np.float32)).view(kind)
        places = (b + np.pi) % (2 * np.pi) - np.pi, (a + np.pi) % (2 * np.pi) - np.pi
    try:
        # Directions come in order, so that sorting them gains nothing.
        options = {"upsampfac": 1.25 if is_coarse else 2.0, "spread_sort": 0, "dtype": kind}
        plan = make_plan(values.shape, eps, 1, **options)
        plan.setpts(*(np.ascontiguousarray(each, np.finfo(kind).dtype) for each in places))
        sums = np.asarray(plan.execute(scaled), complex)
    except RuntimeError as error:
        if any(words in str(error) for words in _NO_MEMORY):
            raise OutOfMemoryError("there is not enough memory for FINUFFT's arrays") from None
        raise
    if scale != 1:
        sums *= scale
    # FINUFFT counts from a sample, and an even count has its middle between two.
    down, across = (count // 2 - (count - 1) / 2 for count in values.shape)
    if down or across:
        sums *= _phasors(across * a + down * b, eps)
    return sums


def _phasors(angles: Reals, eps: float) -> Complexes:
    """Sines are many times quicker in single precision, where their error is 2e-7."""
    if eps * _TOL_MARGIN < 9e-7:
        return np.asarray(np.exp(1j * angles))
    within = (angles - 2 * np.pi * np.rint(angles / (2 * np.pi))).astype(np.float32)
    found = np.empty(angles.shape, complex)
    found.real, found.imag = np.cos(within), np.sin(within)
    return found


def _peak_ratio(values: Complexes, a: Reals, b: Reals, sums: Complexes) -> float:
    """The strongest of these sums, over the strongest within FINUFFT's window about it."""
    strongest, (rows, columns) = np.abs(sums).argmax(), values.shape
    steps = np.pi * np.arange(1 - _HALF_WINDOW, _HALF_WINDOW)
    along_x = waves(-a[strongest] + steps / columns, columns, 0)
    along_y = waves(b[strongest] + steps / rows, rows, 0)
    around = np.einsum("dq,qe->de", along_y, np.vecdot(along_x, values[:, None]))
    return float(abs(sums[strongest]) / (np.abs(around).max() or 1)) or 1


def _sum_directly(stack: Complexes, a: Reals, b: Reals, threads: int | None) -> list[Complexes]:
    """A few points do not repay an FFT."""
    # vecdot conjugates its first argument.
    _, rows, columns = stack.shape
    along_x, along_y = waves(-a, columns, (1 - columns) / 2), waves(b, rows, (1 - rows) / 2)
    by_row = map_on_threads(lambda values: np.vecdot(along_x, values[:, None]), stack, threads)
    return [np.einsum("dq,qd->d", along_y, each) for each in by_row]

"""The Jacobi and Bessel functions of the series."""

from collections.abc import Iterator

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.terms import Terms


def jacobi_polynomials(radii: Reals, terms: Terms) -> Iterator[Reals]:
    """F_m^n(r) = sqrt(2(n + 2m + 1)) r^n P_m^(n,0)(1 - 2r²) as [r, n], for m = 0, 1, ...

    Each m has the n that the terms keep. Values are held as a fraction and a power of two,
    because r^n can start far below the smallest double and still grow to matter.
    """
    now = np.ones((radii.size, terms.n_max + 1))
    exponent = np.zeros(now.shape, np.int32)
    for power in range(1, terms.n_max + 1):
        now[:, power], gained = np.frexp(now[:, power - 1] * radii)
        exponent[:, power] = exponent[:, power - 1] + gained
    before = np.zeros_like(now)
    square = radii[:, None] ** 2

    for m in range(min(terms.m_max, terms.degree // 2) + 1):
        n = np.arange(min(terms.n_max, terms.degree - 2 * m) + 1.0)
        before, now, exponent = before[:, : n.size], now[:, : n.size], exponent[:, : n.size]
        k = n + 2 * m
        if m == 1:
            before, now = now, (n + 1 - (n + 2) * square) * now
        elif m > 1:
            rise = (k - 1) * ((k * (k - 2) + n**2) / 2 - k * (k - 2) * square)
            fall = (m + n - 1) * (m - 1) * k
            before, now = now, (rise * now - fall * before) / (m * (m + n) * (k - 2))
        gained = np.frexp(np.abs(now) + np.abs(before))[1]
        before, now, exponent = np.ldexp(before, -gained), np.ldexp(now, -gained), exponent + gained
        with np.errstate(under="ignore"):
            polynomial = np.sqrt(2 * (k + 1)) * np.ldexp(now, exponent)
        yield polynomial


def bessel_over_x(x: Reals, orders: int) -> Reals:
    """J_ν(x) / x as [ν - 1, x] for ν = 1 .. orders, by Miller's downward recurrence."""
    # J_1(x)/x is 1/2 to the last bit well before this, and the other orders vanish.
    x = np.maximum(x, 1e-30)
    # J_ν is below 1e-18 here. From a common start, the small x would overflow.
    start = (x + 11.5 * np.cbrt(x)).astype(int) + 6
    table = np.zeros((orders + 1, x.size))
    above, here, even_sum = np.zeros((3, x.size))
    for order in range(start.max(), -1, -1):
        above, here = here, np.where(order == start, 1e-100, 2 * (order + 1) / x * here - above)
        if order <= orders:
            table[order] = here
        if order % 2 == 0:
            even_sum += here
    # J_0 + 2 J_2 + 2 J_4 + ... = 1
    quotient: Reals = table[1:] / ((2 * even_sum - here) * x)
    return quotient

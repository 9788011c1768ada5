"""docs/method.md, term by term in mpmath. It uses nothing of pyjb's. Lengths are in wavelengths."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import product

from mpmath import mp, mpc, mpf

mp.dps = 30

Field = list[list[mpc]]
Table = dict[tuple[int, int], mpc]


@dataclass(frozen=True)
class Job:
    radius: mpf
    arm: mpf | None
    rings: int
    arcs: int
    terms: tuple[int, int]
    rule: str
    steer_deg: tuple[float, float] = (0, 0)
    skew_sign: int = -1  # +1 as printed

    @property
    def ka(self) -> mpf:
        return 2 * mp.pi * self.radius

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(product(range(self.terms[0] + 1), range(self.terms[1] + 1)))

    def skew(self, j: int) -> mpf:
        return (
            (1 - mpf(j) / self.rings) * mp.asin(self.radius / (2 * self.arm))
            if self.arm
            else mpf(0)
        )

    def r(self, j: int) -> mpf:
        if self.arm is None:
            return 1 - mpf(j) / self.rings
        return 2 * self.arm / self.radius * mp.sin(self.skew(j))

    def angle(self, j: int, arc: int) -> mpf:
        return 2 * mp.pi * arc / self.arcs - self.skew(j)


@cache
def jacobi(n: int, m: int, r: mpf) -> mpf:
    """F_m^n(r), from the polynomial's explicit sum, with digits to spare for its cancellation."""
    with mp.workdps(40 + m + n // 2):
        total = mp.fsum(
            math.comb(m + n, m - k) * math.comb(m, k) * (-(r**2)) ** k * (1 - r**2) ** (m - k)
            for k in range(m + 1)
        )
        return mp.sqrt(2 * (n + 2 * m + 1)) * r**n * total


def ring_dft(job: Job, field: Field) -> Table:
    """R by (j, n)."""
    theta0, phi0 = map(mp.radians, job.steer_deg)
    roots = [mp.expjpi(mpf(2 * k) / job.arcs) for k in range(job.arcs)]
    harmonics = {}
    for j, ring in enumerate(field):
        reach = job.ka * job.r(j) * mp.sin(theta0)
        steered = [e * mp.expj(reach * mp.cos(job.angle(j, k) - phi0)) for k, e in enumerate(ring)]
        for n in range(-job.terms[0], job.terms[0] + 1):
            harmonics[j, n] = mp.fdot(steered, (roots[n * k % job.arcs] for k in range(job.arcs)))
    return harmonics


def coefficient_sum(job: Job, harmonics: Table) -> tuple[Table, Table]:
    """C and D by (n, m)."""
    nodes = _paper_nodes(job) if job.rule == "paper" else _accurate_nodes(job)
    c, d = {}, {}
    for n in range(job.terms[0] + 1):
        turns = [mp.expj(job.skew_sign * n * job.skew(j)) for j in range(job.rings + 1)]
        plus = [harmonics[j, n] * turn for j, turn in enumerate(turns)]
        minus = [harmonics[j, -n] / turn for j, turn in enumerate(turns)]
        scale = mpf(2 if n else 1) / (2 * job.arcs)
        if job.rule == "accurate":
            scale *= 1 if 2 * n < job.arcs else 0.5 if 2 * n == job.arcs else 0
        for table, sign, factor in ((c, 1, 1), (d, -1, -1j)):
            bracket = [factor * scale * (p + sign * q) for p, q in zip(plus, minus, strict=True)]
            if job.rule == "accurate" and n > 0:
                bracket[-1] = mpc(0)
            whole_arc = bracket + [(-1) ** n * value for value in bracket[-2::-1]]
            at_nodes = [
                mp.fsum(w * whole_arc[j] for j, w in weights.items()) for _, weights in nodes
            ]
            for m in range(job.terms[1] + 1):
                table[n, m] = mp.fdot(at_nodes, (jacobi(n, m, r) for r, _ in nodes))
    return c, d


def _paper_nodes(job: Job) -> list[tuple[mpf, dict[int, mpf]]]:
    """Each node's radius, and its weight on each ring."""
    return [(job.r(j), {j: job.r(j) * (job.r(j) - job.r(j + 1))}) for j in range(1, job.rings)]


def _accurate_nodes(job: Job) -> list[tuple[mpf, dict[int, mpf]]]:
    rim = job.skew(0)
    resolved = mp.pi * job.rings * mp.sinc(rim)
    band = resolved + max(resolved, job.ka * (1 + abs(mp.sin(mp.radians(job.steer_deg[0])))))
    nodes = []
    for x, weight in zip(*mp.gauss_quadrature(int(band / 4 + 2 * mp.cbrt(band)) + 4), strict=True):
        r = mp.sqrt((1 + x) / 2)
        place = job.rings * (1 - (mp.asin(r * mp.sin(rim)) / rim if job.arm else r))
        outside = int(place) + 1
        count = min(max(2 * outside, 6), 32, 2 * job.rings + 1)
        points = range(first := max(0, outside - count // 2), first + count)
        lagrange = {j: mp.fprod((place - k) / (j - k) for k in points if k != j) for j in points}
        nodes.append((r, {j: weight / 4 * share for j, share in lagrange.items()}))
    return nodes


@cache
def bessel_over_x(order: int, x: mpf) -> mpf:
    return mp.besselj(order, x) / x if x else mpf(order == 1) / 2


def series_summation(job: Job, c: Table, d: Table, theta_deg: float, phi_deg: float) -> mpc:
    theta0, phi0 = map(mp.radians, job.steer_deg)
    offset = mp.sin(mp.radians(theta_deg)) * mp.expj(mp.radians(phi_deg))
    length, angle = mp.polar(offset - mp.sin(theta0) * mp.expj(phi0))
    return (
        2
        * mp.pi
        * mp.fsum(
            mp.j**n
            * (c[n, m] * mp.cos(n * angle) + d[n, m] * mp.sin(n * angle))
            * mp.sqrt(2 * (n + 2 * m + 1))
            * bessel_over_x(n + 2 * m + 1, job.ka * length)
            for n, m in job.pairs
        )
    )

"""The NUFFTs. Each is handed weighted samples and scaled positions, outside its timing."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import ducc0
import finufft
import numpy as np

from benchmarks.cases import CUT_PHI_DEG, TOL, Case, Complexes, Reals
from benchmarks.classics import along_cut, paper_weights

Call = Callable[[], Complexes]


class Sum(NamedTuple):
    """The sum of strengths × exp(i sources · targets). With no targets, they are whole numbers."""

    sources: list[Reals]
    strengths: Complexes
    targets: list[Reals]


def weighted_sum(case: Case) -> Sum:
    """The paper's rule, without the rim and the centre, whose weights are zero."""
    strengths = case.field[..., 1:-1, :] * paper_weights(case.grid)[1:-1, None]
    strengths = strengths.reshape(*case.field.shape[:-2], -1)
    x, y = (2 * np.pi * position[1:-1].ravel() for position in (case.grid.x, case.grid.y))
    theta, phi = (np.radians(angle).ravel() for angle in np.broadcast_arrays(*case.directions))
    if case.kind == "cut":
        along = along_cut(case.grid, CUT_PHI_DEG)[case.arcs : -case.arcs]
        return Sum([along], strengths, [np.sin(theta)])
    if case.kind == "map":
        return Sum([x * case.map_step, y * case.map_step], strengths, [])
    return Sum([x, y], strengths, [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)])


def finufft_call(
    case: Case, job: Sum, threads: int, eps: float = TOL, is_planned: bool = False, **options: float
) -> Call:
    """One call for one field; for a stack, the execution of a plan that is made beforehand."""
    options = {"eps": eps, "isign": 1, "nthreads": threads, **options}
    modes = (case.points, case.points)
    if case.fields > 1 or is_planned:
        kind, size = (3, len(job.sources)) if job.targets else (1, modes)
        plan = finufft.Plan(kind, size, case.fields, **options)
        plan.setpts(*job.sources, **dict(zip("st", job.targets, strict=False)))
        return partial(plan.execute, job.strengths)
    if not job.targets:
        return partial(finufft.nufft2d1, *job.sources, job.strengths, modes, **options)
    function = finufft.nufft1d3 if len(job.sources) == 1 else finufft.nufft2d3
    return partial(function, *job.sources, job.strengths, *job.targets, **options)


def ducc_call(case: Case, job: Sum, threads: int) -> Call:
    options = {"forward": False, "epsilon": TOL, "nthreads": threads}
    sources = np.stack(job.sources, axis=1)
    if job.targets:
        return partial(
            ducc0.nufft.experimental.nu2nu,
            points_in=job.strengths,
            coord_in=sources,
            coord_out=np.stack(job.targets, axis=1),
            **options,
        )
    out = np.empty((case.points, case.points), complex)
    return partial(ducc0.nufft.nu2u, points=job.strengths, coord=sources, out=out, **options)


def peers(case: Case, threads: int) -> dict[str, Call]:
    """FINUFFT as it comes and at both of its oversampling factors, and ducc0."""
    job = weighted_sum(case)
    calls = {"FINUFFT": finufft_call(case, job, threads)}
    for sigma in (1.25, 2.0):
        calls[f"FINUFFT σ={sigma:g}"] = finufft_call(case, job, threads, upsampfac=sigma)
    if case.fields == 1:
        calls["ducc0"] = ducc_call(case, job, threads)
    return calls

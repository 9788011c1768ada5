"""A campaign, as Python asks for one."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, cast

from numpy.typing import ArrayLike

from pyjb._campaign.job import Task, picture_ending
from pyjb._campaign.run import run_task
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.ring_grid import RingGrid
from pyjb._core.settings import NO_MISPRINTS, Steering, check_settings
from pyjb._core.setup import DEFAULT_TOL, RuleArgument
from pyjb._core.terms import Terms
from pyjb._io.limit_files import read_limits
from pyjb._io.probes import ProbeArgument, load_probe
from pyjb._io.range_files import RangeArgument, load_limits
from pyjb._io.text import FileName, check_path
from pyjb._patterns.requests import request_from_arrays, with_notes
from pyjb._pipeline.options import ScanOptions
from pyjb._pipeline.route import pair_sources


@with_shared_keywords
def run_campaign(
    files: FileName | Iterable[FileName],
    folder: FileName,
    *,
    theta_deg: ArrayLike | None = None,
    phi_deg: ArrayLike | None = None,
    extension: str = ".csv",
    components: str | None = None,
    plot: str | None = None,
    reading: Mapping[str, Any] | None = None,
    limits: FileName | None = None,
    resample: bool | RingGrid = False,
    executor: Executor | None = None,
    progress: bool = False,
    probe: ProbeArgument = None,
    scalar: bool = False,
    assess: bool = True,
    range: RangeArgument = None,
    terms: Terms | tuple[int, int] | None = None,
    steer_deg: Steering = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
    backend: str | None = None,
    threads: int | None = None,
    as_printed: str | Iterable[str] = NO_MISPRINTS,
) -> list[dict[str, Any]]:
    """Writes a pattern for each file and frequency, and summary.csv, as `pyjb batch` does.

    A file that fails does not stop the rest. What an earlier run finished, from the same input
    and settings, is kept.

    Parameters
    ----------
    files : iterable of str or path
    folder : str or path
        It is made if need be.
    {directions}
    extension : {".csv", ".npz", ".cut", ".grd", ".ffe", ".ffd", ".ffs"}
        Of the patterns' files.
    components : str, optional
        As for `write_pattern`.
    plot : {"png", "pdf", "svg"}, optional
        Draws a picture beside each pattern, and one of each sweep against frequency.
    reading : dict, optional
        Keywords of `read_scans`. Its `ey` has one file for each of `files`.
    limits : str or path, optional
        A file of limits. Each row then has its `verdict`, and each of its `limits`.
    resample : bool or RingGrid
        Moves rectangular scans onto rings, as `resample` does.
    executor : concurrent.futures.Executor, optional
        Its workers need no access to the files. By default, the work is done here.
    progress : bool
        Whether to show a progress bar, where standard error is a terminal.
    {probe}
    scalar : bool
        Writes the paper's f, and not the far field.
    {assess}
    {range}
    {series}
    {method}

    Returns
    -------
    list of dict
        The summary's rows for these files. Each has a `status`, "ok" or "failed", and a `message`.

    Examples
    --------
    >>> rows = pyjb.run_campaign(["pyjb/_demo_data/scan.csv"], "campaign", phi_deg=30)
    >>> rows[0]["status"], rows[0]["pattern"]
    ('ok', 'scan_1.5GHz.csv')
    """
    method = terms, steer_deg, rule, tol, backend, threads, as_printed
    settings = check_settings(
        *method, probe=load_probe(probe), scalar=scalar, assess=assess, limits=load_limits(range)
    )
    request = with_notes(request_from_arrays(theta_deg, phi_deg))
    task = Task(
        settings,
        request,
        extension,
        components,
        picture_ending(plot),
        read_limits(limits) if limits else (),
    )
    keywords = dict(reading or {})
    ey_files = _as_paths(keywords.pop("ey", None) or [])
    sources = pair_sources(_as_paths(files), ey_files, ScanOptions(**keywords), resample)
    return run_task(sources, check_path(folder), task, executor, progress)


def _as_paths(files: FileName | Iterable[FileName]) -> list[Path]:
    is_one = isinstance(files, (str, os.PathLike))
    return [check_path(each) for each in cast(Iterable[FileName], [files] if is_one else files)]

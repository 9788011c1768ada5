"""Runs reference cases, stage by stage."""

import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.directions import check_directions
from pyjb._core.errors import BackendError, InputError, fault, option, shown
from pyjb._core.frozen import brief
from pyjb._core.pattern import stored_components
from pyjb._core.settings import BACKENDS, check_settings
from pyjb._fortran.driver import run_plain
from pyjb._grids.backends import choose_backend
from pyjb._grids.backends import run as run_driver
from pyjb._grids.misprints import run_stages
from pyjb._grids.spectrum import build_spectrum
from pyjb._io.text import FileName, check_path
from pyjb._regression.case_files import SETTINGS, Case, read_case
from pyjb._regression.comparison import Comparison, report_text
from pyjb._regression.inputs import Printout
from pyjb._regression.rest import Rest, unchecked_text
from pyjb._regression.stages import StageResults, compare_printouts, judge_printout
from pyjb._regression.their_program import Program, UnreadableOutputError, run_program
from pyjb._scans.samples import measured_components

STAGES = ("ring DFT", "coefficient sum", "series summation", "driver")
PROGRAM, PLAIN = "program", "plain"


_PACKAGE = Path(__file__).parents[1]
# Here; in an installed pyjb; and beside an editable one.
_USUAL_FOLDERS = (
    Path("reference_outputs"),
    _PACKAGE / "reference_outputs",
    _PACKAGE.parent / "reference_outputs",
)


@dataclass(frozen=True, repr=False)
class CaseResult:
    """How one reference case fared on one backend.

    Attributes
    ----------
    case, backend : str
    tolerance : float
        What each stage is allowed, as a ratio to its peak.
    errors : dict of float
        By stage, as ratios to that stage's peak.
    outside : Comparison or None
        Against the other program's result, if the case has one.
    failure : str or None
        What went wrong first; None if the case passed.
    seconds : float
    numbers : dict of int
        How many of the listing's were compared with "pyjb", with the kept "listing" alone, or
        were left "unchecked".
    is_unreadable : bool
        The program's output could not be understood, so that there is no verdict on it.
    """

    case: str
    backend: str
    tolerance: float
    errors: dict[str, float]
    outside: Comparison | None
    failure: str | None
    seconds: float
    numbers: dict[str, int] = field(default_factory=dict)
    is_unreadable: bool = False
    _remarks: tuple[str, ...] = ()

    def __repr__(self) -> str:
        outcome = (self.failure or "passed").split("\n")[0]
        return brief(self, f"{self.case}, {self.backend}", outcome)


def remarks_on(result: CaseResult) -> tuple[str, ...]:
    """What was checked in which way, and what was not."""
    return result._remarks


def check(
    folder: FileName | None = None,
    *,
    backend: str | None = None,
    run: str | None = None,
    run_output: str | None = None,
    time_limit: float = 600,
) -> list[CaseResult]:
    """Runs reference cases stage by stage, as `pyjb check` does.

    Parameters
    ----------
    folder : str or path, optional
        A case, or a folder of cases. By default `reference_outputs` here, or else pyjb's own.
    backend : {"fortran", "python", "plain"}, optional
        By default the first two. The third is the plain version of the stages, in Fortran.
    run : str, optional
        A shell command to test in their place. It runs in a scratch copy of each case's folder,
        and what it prints is read as the case's listing is.
    run_output : str, optional
        The file that it writes there, in place of its standard output.
    time_limit : float
        For each run, in seconds.

    Returns
    -------
    list of CaseResult
        One for each case and backend.
    """
    check_settings(backend=None if backend == PLAIN and run is None else backend)
    if run is None and run_output is not None:
        raise InputError(f"{option('run_output')} is of use only with {option('run')}")
    written = Path(run_output or "")
    if written.is_absolute() or ".." in written.parts:
        raise InputError(f"{option('run_output')} must name a file within the case's folder")
    program = None
    if run is not None:
        program = Program(run, run_output, checks.positive("the time limit", time_limit))
    results = []
    for path in case_folders(usual_folder() if folder is None else check_path(folder)):
        case, name = read_case(path), shown(path.absolute().name)
        if program is not None:
            results.append(_run_their_program(name, path, case, program, backend))
        else:
            results += [run_case(name, case, each) for each in ([backend] if backend else BACKENDS)]
    return results


def usual_folder() -> Path:
    return next((path for path in _USUAL_FOLDERS if path.is_dir()), _USUAL_FOLDERS[0])


def case_folders(folder: Path) -> list[Path]:
    """The folder itself if it is a case, or else those in it."""
    if (folder / SETTINGS).exists():
        return [folder]
    inside = sorted(path for path in folder.glob("[!._]*") if path.is_dir())
    if not inside:
        raise fault(folder, "it holds no cases" if folder.is_dir() else "there is no such folder")
    return inside


def run_case(name: str, case: Case, backend: str) -> CaseResult:
    started = time.perf_counter()
    try:
        errors = _stage_errors(case, backend)
        printed = case.outside.printout if case.outside else Printout([], None)
        judged = _judge(printed, case, "fortran" if backend == PLAIN else backend)
    except BackendError as error:
        return CaseResult(name, backend, case.tolerance, {}, None, str(error), 0)
    departing = [stage for stage in errors if not errors[stage] <= case.tolerance]
    failure, outside = judged.failure, judged.pattern
    if departing:
        failure = f"the {departing[0]} departs first, by {errors[departing[0]]:.1e} of its peak"
    seconds = time.perf_counter() - started
    result = CaseResult(name, backend, case.tolerance, errors, outside, failure, seconds)
    return _with_tally(result, judged) if case.outside else result


def _stage_errors(case: Case, backend: str) -> dict[str, float]:
    fields = measured_components(case.scan)
    stack = np.stack(list(fields.values()))
    directions = case.pattern.theta_deg.ravel(), case.pattern.phi_deg.ravel()
    f = np.stack([stored_components(case.pattern)[f"f{name[1]}"].ravel() for name in fields])
    settings = case.settings("fortran" if backend == PLAIN else backend)
    if (series := case.series) is None:
        spectrum = build_spectrum(case.scan.grid, stack, case.scan.wavelength, settings)
        return {STAGES[-1]: _error(spectrum.at(*directions), f)}
    expected = series.harmonics, series.coefficients, f, f
    if backend == PLAIN:
        plain = run_plain(series.setup, stack, series.terms, *directions, series.misprints)
        return dict(zip(STAGES, map(_error, plain, expected), strict=False))
    staged = run_stages(backend, series.setup, stack, series.terms, *directions, series.misprints)
    both = np.stack([staged.coefficients.c, staged.coefficients.d], axis=1)
    driven, _ = run_driver(series.setup, stack, check_directions(*directions), settings)
    found = staged.harmonics.values, both, staged.f, driven
    return dict(zip(STAGES, map(_error, found, expected), strict=True))


def _error(found: Complexes, expected: Complexes) -> float:
    return float(np.abs(found - expected).max() / (np.abs(expected).max() or 1e-300))


def _judge(printed: Printout, case: Case, backend: str | None) -> StageResults:
    options, probe = (case.outside.options, case.outside.probe) if case.outside else ({}, None)
    return judge_printout(printed, case.scan, case.settings(backend)._replace(probe=probe), options)


def _run_their_program(
    name: str, folder: Path, case: Case, program: Program, backend: str | None
) -> CaseResult:
    """Its output must match pyjb's, and then the kept listing, which holds what was fitted."""
    started, kept = time.perf_counter(), None
    try:
        printed = run_program(program, folder, case)
        judged = _judge(printed, case, choose_backend(backend))
        failure = judged.failure and judged.failure.replace("the outside", "the program's")
        if case.outside is not None:
            pattern, kept = compare_printouts(case.outside.printout, printed, case.outside.options)
            failure = failure or _change_from_kept(pattern, kept)
    except InputError as error:
        outcome = None, str(error), time.perf_counter() - started
        is_unreadable = isinstance(error, UnreadableOutputError)
        return CaseResult(name, PROGRAM, case.tolerance, {}, *outcome, is_unreadable=is_unreadable)
    errors = {each.stage: 10 ** (each.error_db / 20) for each in judged.stages}
    seconds = time.perf_counter() - started
    result = CaseResult(name, PROGRAM, case.tolerance, errors, judged.pattern, failure, seconds)
    return _with_tally(result, judged, kept)


def _change_from_kept(pattern: Comparison | None, rest: Rest) -> str | None:
    if not rest.differing and (pattern is None or pattern.matches):
        return None
    report = report_text(rest.rows().items()) if pattern is None else pattern
    return f"the program's result (NEW) differs from the kept listing (OLD)\n{report}"


def _with_tally(result: CaseResult, judged: StageResults, kept: Rest | None = None) -> CaseResult:
    """`kept` is how the program's listing fared against the kept one."""
    ours, last = judged.rest.judged, kept or judged.rest
    theirs = max(kept.judged + kept.compared - ours, 0) if kept else 0
    numbers = {"pyjb": ours, "listing": theirs, "unchecked": sum(last.unchecked.values())}
    tally = f"{ours} numbers were compared with pyjb's"
    if kept:
        tally += f", and {theirs} more with the kept listing"
    if last.unchecked:
        tally += f"; not checked: {unchecked_text(last.unchecked)}"
    remarks = tally, *([] if result.failure else filter(None, [*judged.remarks, last.rewording]))
    return replace(result, numbers=numbers, _remarks=remarks)

"""Runs a group's own program on a case. The command comes from the caller, never from the case."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyjb._core.directions import unit_vectors
from pyjb._core.errors import InputError, option, shown
from pyjb._io.listings.angles import COARSEST_DEG
from pyjb._io.listings.listing import printing_of
from pyjb._regression.case_files import Case
from pyjb._regression.inputs import Printout, read_printout

_LAST_BYTES_SHOWN = 600


class UnreadableOutputError(InputError):
    """The program ran, but what it printed cannot be understood."""


class Program(NamedTuple):
    command: str
    output: str | None  # the file that it writes; None is its standard output
    seconds: float


def run_program(program: Program, folder: Path, case: Case) -> Printout:
    """Raises InputError with the reason, if it fails or prints less than the case holds."""
    with tempfile.TemporaryDirectory(prefix="pyjb-", ignore_cleanup_errors=True) as scratch:
        work = Path(shutil.copytree(folder, Path(scratch) / "case", copy_function=shutil.copyfile))
        for each in (work, *work.rglob("*/")):
            each.chmod(0o700)
        printed, errors = Path(scratch) / "standard output", Path(scratch) / "errors"
        result = printed if program.output is None else work / program.output
        # The case's own listing must not pass for the program's.
        result.unlink(missing_ok=True)
        if failure := _run(program, work, printed, errors):
            said = errors.read_bytes()[-_LAST_BYTES_SHOWN:].decode(errors="replace").strip()
            raise InputError("\n".join([failure, *map(shown, said.splitlines())]))
        if not result.is_file():
            raise InputError(f"the program did not write {shown(program.output)}")
        try:
            layout = case.outside.layout if case.outside else {}
            found = read_printout(result, layout, case.scan.frequency)
        except InputError as error:
            cause = str(error).replace(f"{work}{os.sep}", "").replace(f"{scratch}{os.sep}", "")
            remedy = f"; add the case with {option('listing')}, to say how it is read"
            remedy = "" if case.outside else remedy
            cause = f"the program's output cannot be read: {cause}{remedy}"
            raise UnreadableOutputError(cause) from None
    _require_whole(found, case)
    return found


def _run(program: Program, work: Path, printed: Path, errors: Path) -> str | None:
    with printed.open("wb") as out, errors.open("wb") as err:
        process = subprocess.Popen(
            _found_from_here(program.command),
            shell=True,
            cwd=work,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=err,
            start_new_session=True,
        )
    try:
        status = process.wait(program.seconds)
    except subprocess.TimeoutExpired:
        return f"the program was stopped at its time limit of {program.seconds:g} s"
    finally:
        _end_with_its_children(process)
        process.wait()
    return f"the program ended with the status {status}" if status else None


def _end_with_its_children(process: "subprocess.Popen[bytes]") -> None:
    """One that has outlived its parent is known by its session, where the system has those."""
    import psutil

    family = set[int]()
    with suppress(psutil.Error):
        if process.poll() is None:
            family |= {each.pid for each in psutil.Process(process.pid).children(recursive=True)}
    process.kill()
    for pid in psutil.pids():
        with suppress(psutil.Error, OSError):
            if pid in family or (hasattr(os, "getsid") and pid and os.getsid(pid) == process.pid):
                psutil.Process(pid).kill()


def _found_from_here(command: str) -> str:
    """A program such as ./old is the caller's, if it lies in the caller's folder.

    Spaces in its path may be quoted, escaped or bare.
    """
    variables = re.match(r"\s*(?:\w+=\S*\s+)*", command)
    assert variables is not None
    rest, is_windows = command[variables.end() :], os.name == "nt"
    for end in (each.end() for each in re.finditer(r"\S+", rest)):
        with suppress(ValueError):  # from a quote that is still open
            path = rest[:end].replace('"', "") if is_windows else " ".join(shlex.split(rest[:end]))
            if (is_windows or "/" in path) and os.path.isfile(path):
                return variables[0] + shell_command([os.path.abspath(path)]) + rest[end:]
    return command


def shell_command(words: Sequence[str]) -> str:
    """Quoted for this system's shell."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _require_whole(found: Printout, case: Case) -> None:
    from scipy.spatial import KDTree

    kept = case.outside.printout if case.outside else None
    for table in kept.tables if kept else ():
        tables = [each for each in found.tables if each.stage == table.stage]
        rows = {row for each in tables for row in zip(each.n, each.other, strict=True)}
        if lacking := set(zip(table.n, table.other, strict=True)) - rows:
            cause = f"the program printed {len(lacking)} too few rows of its {table.stage}"
            raise InputError(cause)
    if (wanted := kept.pattern if kept else case.pattern) is None:
        return
    if found.pattern is None:
        raise InputError("the program printed no pattern")
    angles = ([each.theta_deg.ravel(), each.phi_deg.ravel()] for each in (wanted, found.pattern))
    ours, theirs = (unit_vectors(*np.nan_to_num(each)) for each in angles)
    apart_deg = np.degrees(KDTree(theirs).query(ours)[0])
    rounding = min(2 * printing_of(found.pattern).angle_rounding, COARSEST_DEG)
    if count := np.count_nonzero(apart_deg > rounding + 1e-3):
        cause = f"the program's pattern lacks {count} of the case's {len(ours)} directions"
        raise InputError(cause)

"""Finds the compiled kernel, and picks the best CPU level that this machine runs."""

import os
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from pyjb._core.errors import BackendError

_LEVELS = ("baseline", "avx2", "avx512")


class Kernel(NamedTuple):
    level: str
    module: ModuleType


def _module_name(level: str) -> str:
    return f"pyjb._fortran._kernel_{level}"


def runnable_levels() -> list[str]:
    """The levels that were built and that this CPU runs, best last."""
    best = import_module(_module_name("baseline")).py_cpu_level()
    return [level for level in _LEVELS[: best + 1] if find_spec(_module_name(level))]


def _why_absent() -> str:
    root = Path(__file__).parents[2]
    if (root / "meson.build").exists():
        return (
            f"pyjb was imported from the source folder {root}, which holds no compiled kernel "
            "and hides any installed one; run from another folder, or use `make install` there"
        )
    return "pyjb was installed with no Fortran compiler; install gfortran, then pyjb again"


def _load() -> Kernel | str:
    """The kernel, or the reason why there is none."""
    if find_spec(_module_name("baseline")) is None:
        return _why_absent()
    try:
        levels = runnable_levels()
        level = os.environ.get("PYJB_CPU_LEVEL") or levels[-1]
        if level not in levels:
            return f"PYJB_CPU_LEVEL is {level!r}, but this machine runs {', '.join(levels)}"
        module = import_module(_module_name(level))
    except ImportError as error:
        return f"the compiled kernel does not load: {error}"
    if hasattr(os, "register_at_fork"):
        # A forked child would wait for ever on OpenMP workers that only its parent has.
        os.register_at_fork(before=module.py_release_threads)
    return Kernel(level, module)


_loaded = _load()


def why_unavailable() -> str | None:
    return _loaded if isinstance(_loaded, str) else None


def kernel() -> Kernel:
    if isinstance(_loaded, str):
        raise BackendError(f"the Fortran kernel is not available: {_loaded}")
    return _loaded


def cpu_level() -> str:
    """Names the build of the kernel that runs.

    Returns
    -------
    str
        "baseline", "avx2" or "avx512".
    """
    return kernel().level

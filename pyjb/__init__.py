"""Far-field antenna patterns from near-field ring scans, by the Jacobi-Bessel series."""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from pyjb._antenna.far_field import far_field, scalar_pattern
from pyjb._antenna.pattern import Pattern, ScalarPattern
from pyjb._antenna.scan import Scan
from pyjb._core.errors import BackendError, InputError, OutOfMemoryError, OutputError, PyjbError
from pyjb._core.grid import RingGrid
from pyjb._core.series import Coefficients, RingHarmonics
from pyjb._core.terms import Terms, choose_terms
from pyjb._files.pattern_file import read_pattern, write_pattern
from pyjb._files.scan_file import read_scan, write_scan
from pyjb._regression.causes import Cause
from pyjb._regression.compare import Comparison, assert_matches, compare
from pyjb._transform import transform
from pyjb._version import __version__

__all__ = [
    "BackendError",
    "Cause",
    "Coefficients",
    "Comparison",
    "InputError",
    "OutOfMemoryError",
    "OutputError",
    "Pattern",
    "PyjbError",
    "RingGrid",
    "RingHarmonics",
    "ScalarPattern",
    "Scan",
    "Terms",
    "__version__",
    "assert_matches",
    "choose_terms",
    "compare",
    "far_field",
    "read_pattern",
    "read_scan",
    "scalar_pattern",
    "transform",
    "write_pattern",
    "write_scan",
]


def __getattr__(name: str) -> _ModuleType:
    # SciPy and matplotlib are slow to import, so these wait until they are used.
    if name in ("old", "plot", "port"):
        return _import_module(f"pyjb.{name}")
    raise AttributeError(f"module 'pyjb' has no attribute {name!r}")

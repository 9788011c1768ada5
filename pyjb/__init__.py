"""Far-field antenna patterns from near-field ring scans, by the Jacobi-Bessel series."""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType
from typing import TYPE_CHECKING

from pyjb._analysis.beam_cuts import BeamCut
from pyjb._analysis.budget import Budget, BudgetTerm
from pyjb._analysis.metrics import Metrics
from pyjb._analysis.nulls import BeamNull
from pyjb._analysis.plan import plan_scan, plan_sparse_scan
from pyjb._analysis.zernike import zernike_terms
from pyjb._api.analysis import aperture_field, budget, metrics
from pyjb._api.files import load, read_samples, read_scan, read_scans, save, write_scan
from pyjb._api.patterns import far_field, scalar_pattern, transform
from pyjb._api.remedies import calibrate
from pyjb._campaign.call import run_campaign
from pyjb._core.directions import from_az_el, from_uv
from pyjb._core.errors import (
    BackendError,
    InputError,
    OutOfMemoryError,
    OutputError,
    PyjbError,
    PyjbWarning,
)
from pyjb._core.pattern import Pattern, PowerPattern, ScalarPattern
from pyjb._core.quality import Quality
from pyjb._core.rect_grid import RectGrid
from pyjb._core.ring_grid import RingGrid
from pyjb._core.series import Coefficients, RingHarmonics
from pyjb._core.terms import Terms, choose_terms
from pyjb._io.patterns import read_pattern, read_patterns, write_pattern
from pyjb._io.plans import scanner_positions, write_plan
from pyjb._patterns.requests import default_directions
from pyjb._pipeline.info import describe_file
from pyjb._regression.causes import Cause
from pyjb._regression.compare import assert_matches, compare
from pyjb._regression.comparison import Comparison
from pyjb._scans.calibration import Calibration
from pyjb._scans.recognise import recognise_grid
from pyjb._scans.samples import Samples
from pyjb._scans.scan import Scan
from pyjb._steps.building import reconstruct
from pyjb._steps.calibrating import find_calibration
from pyjb._steps.conjugation import conjugate
from pyjb._steps.counter_rotation import counter_rotate
from pyjb._steps.gating import gate
from pyjb._steps.repairs import drop_outliers, remove_drift, remove_leakage
from pyjb._steps.resample import resample
from pyjb._version import __version__

__all__ = [
    "BackendError",
    "BeamCut",
    "BeamNull",
    "Budget",
    "BudgetTerm",
    "Calibration",
    "Cause",
    "Coefficients",
    "Comparison",
    "InputError",
    "Metrics",
    "OutOfMemoryError",
    "OutputError",
    "Pattern",
    "PowerPattern",
    "PyjbError",
    "PyjbWarning",
    "Quality",
    "RectGrid",
    "RingGrid",
    "RingHarmonics",
    "Samples",
    "ScalarPattern",
    "Scan",
    "Terms",
    "__version__",
    "aperture_field",
    "assert_matches",
    "budget",
    "calibrate",
    "choose_terms",
    "compare",
    "conjugate",
    "counter_rotate",
    "default_directions",
    "describe_file",
    "drop_outliers",
    "far_field",
    "find_calibration",
    "from_az_el",
    "from_uv",
    "gate",
    "load",
    "metrics",
    "plan_scan",
    "plan_sparse_scan",
    "read_pattern",
    "read_patterns",
    "read_samples",
    "read_scan",
    "read_scans",
    "recognise_grid",
    "reconstruct",
    "remove_drift",
    "remove_leakage",
    "resample",
    "run_campaign",
    "save",
    "scalar_pattern",
    "scanner_positions",
    "transform",
    "write_pattern",
    "write_plan",
    "write_scan",
    "zernike_terms",
]


# SciPy and matplotlib are slow to import, so these wait until they are used.
if TYPE_CHECKING:
    from pyjb import fortran as fortran
    from pyjb import old as old
    from pyjb import plot as plot
    from pyjb import port as port
else:

    def __getattr__(name: str) -> _ModuleType:
        if name in ("fortran", "old", "plot", "port"):
            return _import_module(f"pyjb.{name}")
        raise AttributeError(f"module 'pyjb' has no attribute {name!r}")

"""The three stages of the Fortran kernel. They have the signatures of those in `pyjb.port`."""

from pyjb._fortran.loader import cpu_level
from pyjb._fortran.stages import coefficient_sum, ring_dft, series_summation

__all__ = ["coefficient_sum", "cpu_level", "ring_dft", "series_summation"]

"""The three stages in NumPy and SciPy alone, to be read beside the paper.

They have the signatures of those in `pyjb.fortran`, and run on one thread whatever `threads` is.
"""

from pyjb._port.stages import coefficient_sum, ring_dft, series_summation

__all__ = ["coefficient_sum", "ring_dft", "series_summation"]

"""Plots of patterns, scans and coefficients, and the one-page report."""

from pyjb._plots.fields import coefficients, near_field
from pyjb._plots.patterns import cuts, polar, uv_map
from pyjb._plots.report import report

__all__ = ["coefficients", "cuts", "near_field", "polar", "report", "uv_map"]

"""Plots of patterns, scans and coefficients, and the one-page report."""

from pyjb._plots.fields import coefficients, near_field, position_errors, residual
from pyjb._plots.patterns import cuts, polar, uv_map
from pyjb._plots.report import report
from pyjb._plots.sweeps import time_response

__all__ = [
    "coefficients",
    "cuts",
    "near_field",
    "polar",
    "position_errors",
    "report",
    "residual",
    "time_response",
    "uv_map",
]

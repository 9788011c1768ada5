"""The keywords that several public functions share, described once."""

import re
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

_DESCRIPTIONS = {
    "directions": """\
theta_deg, phi_deg : array_like, optional
    In degrees, θ from -90 to 90. They broadcast together, and the pattern has their shape.
    One that is not given is that of `default_directions`, and every pair is then taken.""",
    "probe": """\
probe : str, path or Pattern, or a pair of them, optional
    The probe to remove: "dipole" (the default), "cos^1.5", "WR-90", "22.86mmx10.16mm", its
    far field, or a file of that. Of a file's several patterns, the scan's frequency picks one.
    A pair is for two probes or ports, such as ("rhcp", "lhcp"): that of ex, and that of ey.""",
    "assess": """\
assess : bool
    Whether to estimate the error, as the pattern's `quality`. It takes three more transforms.""",
    "series": """\
terms : (N, M) or Terms, optional
    Sums exactly the paper's rectangle of terms. By default, as many as `tol` needs.
rule : str or array_like
    The radial rule. "accurate" integrates an interpolant of the samples. "paper", "paper-rim",
    "trapezoid" and "simpson" sum over the rings; so do G + 1 weights of your own, rim first.
tol : float
    The series' error, relative to the peak in the directions asked for.
as_printed : str or sequence of str
    The paper's misprints to follow, for comparison with a program that kept them.""",
    "method": """\
steer_deg : (float, float) or "auto"
    θ0 and φ0 in degrees, about which the series is expanded. "auto" finds the beam.
backend : {"fortran", "python"}, optional
    The Fortran kernel or the NumPy backend. By default the kernel, where it is built.
threads : int, optional
    The most threads to use; by default all cores. Every number gives the same bits.""",
}


def with_shared_keywords(function: _Function) -> _Function:
    fill_docstring(function, _DESCRIPTIONS)
    return function


def fill_docstring(function: object, descriptions: Mapping[str, str]) -> None:
    """Fills in each line that is a name in braces."""
    function.__doc__ = re.sub(
        r"(?m)^( *)\{(\w+)\}$",
        lambda line: textwrap.indent(descriptions[line[2]], line[1]),
        function.__doc__ or "",
    )

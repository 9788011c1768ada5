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
    "range": """\
range : str, path or dict, optional
    The range's own limits, which join the estimate: a file like the template of `pyjb budget`,
    or its keys, such as {"position_z": "0.05mm", "phase_deg": 3}.""",
    "figures": """\
planes_deg : sequence of float
    The headings of the cuts through the peak, in degrees: 0 is towards x, and 90 towards y.
co : {"x", "y", "rhc", "lhc"} or float, optional
    The wanted polarisation; a number is a tilt in degrees. By default, the peak's.
standard : Scan, optional
    A known antenna, scanned with the same probe, source and receiver, for the gain.
standard_gain_dbi : float, optional
    That antenna's gain.
cone_deg : float or (float, float, float), optional
    The half-angle that a reflector subtends, for the efficiencies and the phase centre; with the
    θ and φ of its axis, if that is not boresight.""",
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
    "ring_dft": """\
Parameters
----------
grid : RingGrid
field : array_like
    Of shape (G + 1, L), or a stack of shape (..., G + 1, L).
wavelength : float
    In the grid's unit.
n_max : int
steer_deg : (float, float)
    θ0 and φ0 in degrees.
threads : int, optional
    The most threads to use; by default all cores. The NumPy backend uses one.

Returns
-------
RingHarmonics""",
    "coefficient_sum": """\
Parameters
----------
harmonics : RingHarmonics
    From either backend.
terms : (N, M) or Terms
rule : str or array_like
threads : int, optional
    The most threads to use; by default all cores. The NumPy backend uses one.

Returns
-------
Coefficients""",
    "series_summation": """\
Parameters
----------
coefficients : Coefficients
    From either backend.
theta_deg, phi_deg : array_like
    In degrees. They broadcast together.
threads : int, optional
    The most threads to use; by default all cores. The NumPy backend uses one.

Returns
-------
ndarray of complex
    Of the shape of the angles, after that of any stack.""",
    "axes": """\
ax : matplotlib.axes.Axes, optional
    By default, those of a new figure.

Returns
-------
matplotlib.axes.Axes""",
    "cuts": """\
Parameters
----------
pattern : Pattern, ScalarPattern or PowerPattern
    One with a single θ is drawn against φ.
phi_deg : array_like, optional
    The cuts, in degrees; one that the pattern lacks is interpolated. By default all or, of many,
    that through the peak and that across.
component, reference : optional
    As for `Pattern.db`.
floor_db : float
    The lowest level shown, in dB.
co : {"auto", "x", "y", "rhc", "lhc"} or float, optional
    Draws the co-polar and the cross-polar field, or the one that `component` names, for this
    polarisation: the antenna's own, a named one, or linear at a tilt in degrees.
band : bool
    Whether to shade the pattern's `error` round each trace.
ax : matplotlib.axes.Axes, optional
    By default, those of a new figure.
**style
    For matplotlib's `plot`, such as `color` and `label`.

Returns
-------
matplotlib.axes.Axes""",
    "comparing": """\
Parameters
----------
old : Pattern, ScalarPattern, Listing, str or path
new : Pattern, ScalarPattern, Listing, str or path
    If both are Listings, every other number in their files is compared too.
tolerance_db : float, optional
    Relative to the old peak, such as -60. By default, each row is held to its own digits.
component : str, optional
    Which of the new pattern's, where the old one holds a single value.
factor : complex or "fit"
    Multiplies the new pattern first; "fit" takes the best one.
ignore : str or list of str
    Lines that hold one of these texts may change. Dates and times need none.
habits : str or list of str
    What the old program did to its pattern, which is done to the new one: "cos", "sec", "conj",
    "ten-log" or "rotate=DEGREES", as `pyjb.old.explain` names them.
interpolate : bool
    Interpolates the new pattern to the old one's directions.""",
    "pattern_details": """\
frequency : float, optional
    In hertz.
settings : mapping of str
    How the pattern was computed, and the history of its scan.
quality : Quality, optional
    The error estimate.
valid : ndarray of bool, optional
    False outside the reliable region. It is None if every direction is reliable.""",
    "planning": """\
Parameters
----------
antenna_size : float
    The diameter in metres, about the axis, of a circle that holds the antenna.
frequency : float
    The highest, in hertz.
distance : float
    From the antenna to the scan plane, in metres.
angle_deg : float
    The widest θ that is wanted, in degrees.""",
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

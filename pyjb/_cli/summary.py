"""What a run tells its user."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pyjb import Pattern, ScalarPattern, Scan
from pyjb._antenna.scan import components_of
from pyjb._files.text import shown
from pyjb.fortran._loader import why_unavailable


class Report(NamedTuple):
    text: str
    differs: bool = False


def announced_backend(backend: str | None) -> str:
    """The backend to use. Falling back on the port is said before the wait, not after it."""
    if backend is None and (reason := why_unavailable()) is not None:
        print(f"pyjb: using the slower pure-Python port: {reason}", file=sys.stderr)
        return "python"
    return backend or "fortran"


def summary(
    name: str, scan: Scan, pattern: Pattern | ScalarPattern, written: Sequence[Path], **more: str
) -> Report:
    settings = pattern.settings
    components = " and ".join(component.capitalize() for component in components_of(scan))
    plane = f"z = {scan.distance:.9g} m" if scan.distance else "phase referred to the scan plane"
    accuracy = f", for tol {settings['tol']}" if settings["terms"] == "auto" else ""
    magnitude = pattern.magnitude
    peak = magnitude.argmax()
    theta, phi = float(pattern.theta_deg.flat[peak]), float(pattern.phi_deg.flat[peak])
    level = f"{magnitude.flat[peak]:.6g}"
    rows = {
        "scan": f"{name}: {components} at {scan.frequency / 1e9:.9g} GHz, {plane}",
        "grid": settings["grid"],
        "terms": f"{settings['terms used']}{accuracy}; {settings['rule']} rule",
        **({} if settings["as printed"] == "none" else {"printed": settings["as printed"]}),
        "backend": settings["backend"],
        "peak": (f"{level} V" if isinstance(pattern, Pattern) else f"|f| = {level}")
        + f" at theta {theta:g}, phi {phi:g} degrees, of {magnitude.size} directions",
        **more,
        "wrote": ", ".join(map(str, written)) or "nothing: give -o OUT or --plot FILE",
    }
    return Report("\n".join(f"{label:<9}{shown(text)}" for label, text in rows.items()))

"""A scan in a plane that does not face +z, in axes in which it does."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from pyjb._core.errors import fault, option, warn
from pyjb._io.format import InputFile, Recording

_FLAT = 0.02  # By choice: a plane's thickness over its width, with any position errors.
# For the axis that is constant: the file's axes that become x, y and z, and the sign of the last.
_FRAMES = {"x": ("yzx", 1), "y": ("xzy", -1)}


def plane_axes(path: Path, spans: Mapping[str, float]) -> tuple[str, int]:
    """From how far the samples extend along x, y and z. The new axes are right-handed."""
    normal = min(_FRAMES, key=spans.__getitem__)
    if not spans[normal] < _FLAT * min(spans[name] for name in "xyz" if name != normal):
        return "xyz", 1
    axes, sign = _FRAMES[normal]
    taken = (
        f"{axes[0]} and {axes[1]} are taken for x and y, and "
        f"{'+' if sign > 0 else '-'}{normal} for z"
    )
    warn(fault(path, f"the samples lie in the {axes[:2]} plane, so {taken}"))
    return axes, sign


def facing_forwards(file: InputFile, recording: Recording, wavelength: float) -> Recording:
    """A plane at negative z faces an antenna at the origin, unless its distance is given."""
    positions, options = recording.positions, file.options
    is_placed = options.distance is not None or options.z_offset is not None
    # Errors of position may put a plane at zero a little below it.
    if is_placed or positions.z is None or positions.z.max() > -wavelength / 4:
        return recording
    cause = f"its z is negative ({np.median(positions.z):.6g} m)"
    remedy = f"if the antenna radiates towards +z, give {option('distance')}"
    if positions.placement is not None or options.given().get("ey"):
        raise file.fault(f"{cause}: {remedy}")
    warn(file.fault(f"{cause}, so it is turned by 180° about x, to face the origin; {remedy}"))
    turned = positions._replace(
        points=positions.points.conj(),
        z=-positions.z,
        bearings=None if positions.bearings is None else -positions.bearings,
        commanded=None if positions.commanded is None else positions.commanded.conj(),
    )
    fields = {name: -field if name == "ey" else field for name, field in recording.fields.items()}
    return recording._replace(positions=turned, fields=fields)

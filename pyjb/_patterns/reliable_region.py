"""The directions in which a scan's pattern can be trusted."""

import math

import numpy as np

from pyjb._core.checks import Mask, Reals
from pyjb._core.directions import to_sines
from pyjb._patterns.radiator import Radiator
from pyjb._scans.extent import boundaries
from pyjb._scans.origin import ray_angle_deg
from pyjb._scans.scan import Scan


def geometric_limit(scan: Scan) -> float | None:
    """In degrees: as far as rays from every part of the antenna still cross the scan."""
    if (size := scan.antenna_size) is None:
        return None
    angles = [ray_angle_deg(reach, z, size) for reach, z in boundaries(scan) if z > 0]
    return min(angles, default=None)


def widest_angle(scan: Scan) -> float:
    """How far out to look by default: the geometric limit or, if that is not known, the horizon."""
    angle = geometric_limit(scan)
    return 90 if angle is None else angle


def beyond_geometric_limit(scan: Scan, theta_deg: Reals) -> Mask:
    """An antenna that is wider than its scan has no reliable direction, not even boresight."""
    widest = widest_angle(scan)
    return np.asarray((np.abs(theta_deg) > widest) | (widest == 0))


def reliable_directions(radiator: Radiator, theta_deg: Reals, phi_deg: Reals) -> Mask:
    """Those within the geometric limit that are not aliased."""
    reliable, region = ~beyond_geometric_limit(radiator.scan, theta_deg), radiator.alias_free
    if not region.is_whole:
        reliable = reliable & region.holds(to_sines(theta_deg, phi_deg))
    return np.broadcast_to(reliable, np.broadcast_shapes(theta_deg.shape, phi_deg.shape))


def reliable_cone_deg(radiator: Radiator) -> float | None:
    """The widest about boresight. None if nothing is known to limit it."""
    angle, region = geometric_limit(radiator.scan), radiator.alias_free
    if region.is_whole:
        return angle
    return min(math.degrees(math.asin(region.cone)), widest_angle(radiator.scan))


def describe_region(radiator: Radiator) -> str | None:
    """Exactly what `reliable_directions` holds, in words."""
    angle, region = geometric_limit(radiator.scan), radiator.alias_free
    by_rays = None if angle is None else f"to {angle:.1f} degrees from boresight"
    if region.is_whole or (angle is not None and math.sin(math.radians(angle)) <= region.cone):
        return by_rays
    by_steps = f"{region.describe()}, as far as the steps resolve"
    return by_steps if by_rays is None or region.is_cone else f"{by_steps}; and {by_rays}"

"""From a scan to its pattern."""

from pyjb._core.pattern import AnyPattern
from pyjb._core.settings import Settings
from pyjb._patterns.far_field import compute_pattern, compute_scalar_pattern
from pyjb._patterns.radiator import build_radiator
from pyjb._patterns.requests import Request
from pyjb._scans.scan import Scan


def transform_scan(
    scan: Scan, settings: Settings, request: Request, square: bool = False
) -> AnyPattern:
    """With `square`, the directions are by default an even grid in u and v."""
    radiator = build_radiator(scan, settings)
    compute = compute_scalar_pattern if settings.scalar else compute_pattern
    return compute(radiator, *request.for_scan(radiator.scan, square))

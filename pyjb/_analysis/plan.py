"""The grid that a measurement needs."""

import math

from pyjb._core import checks
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.rect_grid import RectGrid
from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import checked_setup
from pyjb._core.units import SPEED_OF_LIGHT

# In wavelengths. The accurate rule needs a little more than two samples to a wave.
_RING_STEP, _SQUARE_STEP = 0.42, 0.48
# Over this many sidelobes, those of a uniform disc fall by 53 dB.
_LOBES_TO_FALL, _WORTH_THINNING = 25, 0.9
# The aliases of rings come from all sides at once, and add up at boresight.
_RINGS_FOCUS = 1.5


@with_shared_keywords
def plan_scan(
    antenna_size: float,
    frequency: float,
    distance: float,
    angle_deg: float,
    *,
    arm: float | None = None,
    rectangular: bool = False,
) -> Grid:
    """Chooses a grid on which the pattern is reliable out to a given angle.

    A narrow angle of a large antenna gets wide steps. They alias any grating lobe, so for an array
    that has one, ask for an angle that holds it.

    {planning}
    arm : float, optional
        The arm's length ρ0 in metres. None is plane-polar.
    rectangular : bool
        Plans a square, and not rings.

    Returns
    -------
    RingGrid or RectGrid
        In metres.

    Examples
    --------
    >>> pyjb.plan_scan(0.3, 10e9, 0.1, 50, arm=0.25).shape
    (35, 88)
    """
    return choose_grid(antenna_size, frequency, distance, angle_deg, arm, rectangular)


def choose_grid(
    antenna_size: float,
    frequency: float,
    distance: float,
    angle_deg: float,
    arm: float | None,
    rectangular: bool = False,
    every_wave: bool = False,
) -> Grid:
    half = checks.positive("antenna_size", antenna_size) / 2
    wavelength = SPEED_OF_LIGHT / checks.positive("frequency", frequency)
    distance = checks.positive("distance", distance)
    if not 0 < checks.finite("the angle", angle_deg) < 90:
        raise InputError(f"the angle must lie between 0 and 90 degrees, not {angle_deg:g}")
    if rectangular and arm is not None:
        raise InputError("a rectangular scan has no arm")
    angle = math.radians(angle_deg)
    # At the last ray itself the field is half in shadow, so the scan goes a Fresnel zone further.
    fresnel = math.sqrt(wavelength * distance / math.cos(angle) ** 3)
    radius = _rounded_up(half + distance * math.tan(angle) + fresnel)
    checked_setup(RingGrid(radius, 1, 1), wavelength, (0, 0))
    # Close to the antenna, evanescent waves down to -55 dB must be resolved too.
    finest = wavelength / (2 * math.hypot(1, wavelength / distance))
    # The aliases of a beam anywhere within the angle must have fallen away before they reach it.
    lobes = _LOBES_TO_FALL * (1 if rectangular else _RINGS_FOCUS)
    widest = math.sin(angle) + lobes * wavelength / antenna_size / 2
    if widest < _WORTH_THINNING and not every_wave:
        wavelength, finest = wavelength / widest, math.inf
    if rectangular:
        step = float(f"{0.995 * min(_SQUARE_STEP * wavelength, finest):.3g}")
        count = 2 * math.ceil(radius / step) + 1
        return RectGrid(count, count, step, step)

    if arm is not None and radius > 2 * checks.positive("arm", arm):
        raise InputError(
            f"that angle needs a radius of {radius:g} m, and the arm reaches {2 * arm:g} m"
        )
    swept = radius if arm is None else 2 * arm * math.asin(radius / (2 * arm))
    # However wide a ring is, the antenna's own radius limits the harmonics round it.
    size = 2 * math.pi * half / wavelength
    arcs = 4 * math.ceil((size + 3 * math.cbrt(size) + 3) / 2)
    return RingGrid(radius, math.ceil(swept / min(_RING_STEP * wavelength, finest)), arcs, arm)


def _rounded_up(length: float) -> float:
    """To three digits."""
    return float(f"{1.005 * checks.finite('the radius', length):.3g}")

"""The positions that a measurement needs: a grid, or a sparse spiral."""

import math

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Reals
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.rect_grid import RectGrid
from pyjb._core.ring_grid import RingGrid
from pyjb._core.setup import checked_setup
from pyjb._core.units import SPEED_OF_LIGHT, Quantity, check_frequency, check_size

# In wavelengths. The accurate rule needs a little more than two samples to a wave.
_RING_STEP, _SQUARE_STEP = 0.42, 0.48
# Over this many sidelobes, those of a uniform disc fall by 53 dB.
_LOBES_TO_FALL, _WORTH_THINNING = 25, 0.9
# The aliases of rings come from all sides at once, and add up at boresight.
_RINGS_FOCUS = 1.5
# In wavelengths, by choice: room for the probe and the antenna's fringe field; and the step.
_MARGIN, _STEP = 1.0, 0.36
_FEWEST = 60  # A few more than the 50 samples that a fit needs.
_DECIMALS = 9  # Of a metre or a degree: finer than any scanner.


@with_shared_keywords
def plan_scan(
    antenna_size: Quantity,
    frequency: Quantity,
    distance: Quantity,
    angle_deg: float,
    *,
    arm: Quantity | None = None,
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
    needs, arm = _checked(antenna_size, frequency, distance, angle_deg, arm)
    return _choose_grid(needs, arm, rectangular, every_wave=False)


def _checked(
    size: Quantity, frequency: Quantity, distance: Quantity, angle_deg: float, arm: Quantity | None
) -> tuple[tuple[float, float, float, float], float | None]:
    lengths = (
        check_size("antenna_size", size),
        check_frequency("frequency", frequency),
        check_size("distance", distance),
    )
    return (*lengths, angle_deg), None if arm is None else check_size("arm", arm)


def _choose_grid(
    needs: tuple[float, float, float, float], arm: float | None, rectangular: bool, every_wave: bool
) -> Grid:
    antenna_size, frequency, distance, angle_deg = needs
    half, wavelength = antenna_size / 2, SPEED_OF_LIGHT / frequency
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

    if arm is not None and radius > 2 * arm:
        cause = f"that angle needs a radius of {radius:g} m, and the arm reaches {2 * arm:g} m"
        raise InputError(cause)
    swept = radius if arm is None else 2 * arm * math.asin(radius / (2 * arm))
    # However wide a ring is, the antenna's own radius limits the harmonics round it.
    size = 2 * math.pi * half / wavelength
    arcs = 4 * math.ceil((size + 3 * math.cbrt(size) + 3) / 2)
    return RingGrid(radius, math.ceil(swept / min(_RING_STEP * wavelength, finest)), arcs, arm)


def _rounded_up(length: float) -> float:
    """To three digits."""
    return float(f"{1.005 * checks.finite('the radius', length):.3g}")


@with_shared_keywords
def plan_sparse_scan(
    antenna_size: Quantity,
    frequency: Quantity,
    distance: Quantity,
    angle_deg: float,
    *,
    arm: Quantity | None = None,
) -> dict[str, Reals]:
    """Chooses a spiral that thins outwards, with at most half the samples of half-wave rings.

    It needs a distance of a wavelength or more, and the scan must be read with the antenna's size.

    {planning}
    arm : float, optional
        The arm's length ρ0 in metres, for the scanner's two angles.

    Returns
    -------
    dict of ndarray
        As `scanner_positions` gives, from the centre outwards.

    Examples
    --------
    >>> pyjb.plan_sparse_scan(0.3, 10e9, 0.1, 50)["x_m"].size < 35 * 88 / 2
    True
    """
    needs, arm = _checked(antenna_size, frequency, distance, angle_deg, arm)
    antenna_size, frequency, distance, _ = needs
    rings = _choose_grid(needs, arm, rectangular=False, every_wave=True)
    wavelength = SPEED_OF_LIGHT / frequency
    if distance < wavelength:
        cause = f"a sparse scan needs a distance of a wavelength, {wavelength:.3g} m, or more"
        raise InputError(cause)
    # The field varies evenly with half the difference of the paths to the antenna's two edges.
    edge = antenna_size / 2 + _MARGIN * wavelength
    far, near = (math.hypot(rings.radius + side * edge, distance) for side in (1, -1))
    widest = (far - near) / 2
    wanted = math.pi * (widest / (_STEP * wavelength)) ** 2
    count = min(max(math.ceil(wanted), 2 * _FEWEST), math.prod(rings.shape) // 2)
    if count < _FEWEST:
        raise InputError("this scan is too small to gain from being sparse")

    # An Archimedean spiral, whose samples are as far apart as its turns.
    turn = np.sqrt(4 * np.pi * np.arange(count))
    path = widest * turn / turn[-1]
    rho = path * np.sqrt(1 + distance**2 / (edge**2 - path**2))
    columns = {"x_m": rho * np.cos(turn), "y_m": rho * np.sin(turn)}
    columns |= {"rho_m": rho, "phi_deg": np.degrees(turn) % 360}
    if arm is not None:
        swing = 2 * np.degrees(np.arcsin(np.minimum(rho / (2 * arm), 1)))
        columns |= {"turntable_deg": (np.degrees(turn) + swing / 2) % 360, "arm_deg": swing}
    return {name: np.round(values, _DECIMALS) + 0.0 for name, values in columns.items()}

"""A spiral with few samples, for a scan that is to be reconstructed."""

import math

import numpy as np

from pyjb._analysis.plan import choose_grid
from pyjb._core.checks import Reals
from pyjb._core.errors import InputError
from pyjb._core.keywords import with_shared_keywords
from pyjb._core.units import SPEED_OF_LIGHT

# In wavelengths, by choice: room for the probe and the antenna's fringe field; and the step.
_MARGIN, _STEP = 1.0, 0.36
_FEWEST = 60  # A few more than the 50 samples that a fit needs.
_DECIMALS = 9  # Of a metre or a degree: finer than any scanner.


@with_shared_keywords
def plan_sparse_scan(
    antenna_size: float,
    frequency: float,
    distance: float,
    angle_deg: float,
    *,
    arm: float | None = None,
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
    rings = choose_grid(antenna_size, frequency, distance, angle_deg, arm, every_wave=True)
    wavelength = SPEED_OF_LIGHT / frequency
    if distance < wavelength:
        raise InputError(
            f"a sparse scan needs a distance of a wavelength, {wavelength:.3g} m, or more"
        )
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

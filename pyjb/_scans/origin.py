"""What was truly measured, for a scan that a step has moved onto other nodes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pyjb._core import checks
from pyjb._core.checks import Reals, decibels
from pyjb._core.errors import InputError
from pyjb._core.grid import Grid

# By choice: narrow enough to follow how an error grows with θ, and few enough to stand in a note.
BAND_DEG = 3
BANDS = 90 // BAND_DEG


class Displacement(NamedTuple):
    """From the nodes to their samples, in metres."""

    rms: float
    worst: float


class Fit(NamedTuple):
    """The rms in each sample, over the strongest."""

    residual_db: float
    noise_db: float


@dataclass(frozen=True)
class Origin:
    """It holds levels and no field, so it stays true when the scan's field is scaled.

    `errors_db` has, by the name of each term, the worst error of a² f in each band of θ,
    over the scan's strongest sample, in dB relative to a square metre.
    """

    grid: Grid  # on which the samples were taken
    reach: float  # from the axis to the nearest part of their boundary
    height: float  # of their plane, above the scan's
    edge_db: float
    errors_db: Mapping[str, tuple[float, ...]]
    displacement: Displacement | None = None
    fit: Fit | None = None
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        rows = {name: tuple(map(_level, row)) for name, row in self.errors_db.items()}
        if any(len(row) != BANDS for row in rows.values()):
            raise InputError(f"each row of the measured errors needs {BANDS} levels")
        checks.set_fields(
            self,
            reach=checks.finite("the measured reach", self.reach),
            height=checks.finite("the measured height", self.height),
            edge_db=_level(self.edge_db),
            errors_db=rows,
            displacement=self.displacement
            and Displacement(*(checks.finite("a position error", v) for v in self.displacement)),
            fit=self.fit and Fit(*map(_level, self.fit)),
        )


def band_levels_db(sizes: Reals, margin_db: float = 0) -> tuple[float, ...]:
    return tuple(round(decibels(size) + margin_db, 1) for size in sizes.tolist())


def _level(level_db: float) -> float:
    if abs(level := checks.finite("a measured level", level_db)) > checks.WIDEST_DB + 1:
        raise InputError(f"a measured level cannot be {level:g} dB")
    return level


def ray_angle_deg(reach: float, height: float, antenna_size: float) -> float:
    """As far as rays from every part of the antenna still cross a scan at this height."""
    return max(0.0, math.degrees(math.atan2(reach - antenna_size / 2, height)))

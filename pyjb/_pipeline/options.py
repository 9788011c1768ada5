"""The options of reading a scan: those of its file, and a row for each step."""

from dataclasses import dataclass, field, fields
from typing import Any

from pyjb._core.grid import Grid
from pyjb._core.options import YES_OR_NO, declare
from pyjb._grids.geometry import geometry
from pyjb._io.calibrations import read_calibration
from pyjb._io.options import FileOptions
from pyjb._io.text import FILE, FileName, check_path
from pyjb._scans.sweep import Gate
from pyjb._steps.calibrating import Calibrate
from pyjb._steps.conjugation import Conjugate
from pyjb._steps.counter_rotation import CounterRotate
from pyjb._steps.gating import GateArgument, RemoveEcho
from pyjb._steps.repairs import DropOutliers, RemoveDrift, RemoveLeakage
from pyjb._steps.step import Step

# The pattern's other notes give these.
_NOT_NOTED = ("frequency", "distance", "antenna_size")


def _step(step: Step) -> Any:  # noqa: ANN401
    return field(default=False, metadata={"option": step.option, "step": step})


@dataclass(frozen=True, kw_only=True)
class SampleOptions(FileOptions):
    ey: FileName | None = declare(FILE, "a second file, which holds the other channel, Ey")
    conjugate: bool = _step(Conjugate())
    gate: GateArgument | None = declare(*RemoveEcho.option)
    turning_probe: bool = _step(CounterRotate())
    remove_leakage: bool = _step(RemoveLeakage())
    remove_drift: bool = _step(RemoveDrift())
    drop_outliers: bool = _step(DropOutliers())
    calibrate: bool = _step(Calibrate())
    calibration: FileName | None = declare(
        FILE, "correct the positions by this saved calibration of the scanner, and fit"
    )

    def steps(self) -> list[Step]:
        asked = (each.metadata.get("step") for each in fields(self) if each.name in self.given())
        steps = list(filter(None, asked))
        if self.calibration is not None:
            steps = [each for each in steps if not isinstance(each, Calibrate)]
            steps.append(Calibrate(read_calibration(check_path(self.calibration))))
        return sorted(steps, key=lambda step: step.order)

    def notes(self) -> dict[str, str]:
        """For a pattern's file, so that it can be computed again."""
        given = {name: value for name, value in self.given().items() if name not in _NOT_NOTED}
        return {"read " + name.replace("_", " "): option_text(v) for name, v in given.items()}


@dataclass(frozen=True, kw_only=True)
class ScanOptions(SampleOptions):
    reconstruct: bool | None = declare(
        YES_OR_NO,
        "fit a field to the samples where they were taken; by default that is done if they have "
        "gaps or no grid, or lie off their nodes by enough to change the pattern",
    )


def option_text(value: object) -> str:
    if isinstance(value, Grid):
        return geometry(value).describe()
    if isinstance(value, Gate):
        return f"{value.start * 1e9:.12g}ns:{value.stop * 1e9:.12g}ns"
    if isinstance(value, (list, tuple)):
        return ",".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value!r} m" if isinstance(value, float) else str(value)

"""What a step is, and how one is taken. An option and a function both come through here."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, TypeVar, cast

from pyjb._core.errors import InputError, warn
from pyjb._core.options import Option
from pyjb._scans.samples import Samples, TakenStep, record_of, sample_fault, with_record
from pyjb._scans.scan import Scan, unpack_samples
from pyjb._steps.building import rebuild_scan

Measured = TypeVar("Measured", bound=Samples | Scan)


@dataclass(frozen=True)
class Step(ABC):
    """A correction of samples. Its fields, if it has any, are its settings."""

    option: ClassVar[Option]
    # Steps act in the order of this number, in whatever order they were asked for.
    order: ClassVar[int]

    @abstractmethod
    def apply(self, samples: Samples) -> tuple[Samples, str]:
        """The corrected samples, and a line for their history."""


def take_step(step: Step, measured: Measured) -> Measured:
    if isinstance(measured, Scan):
        samples = take_step(step, unpack_samples(measured))
        return cast(Measured, rebuild_scan(measured, samples))
    if not isinstance(measured, Samples):
        raise InputError(f"scan must be a Scan or Samples, not {type(measured).__name__}")
    if (last := record_of(measured).last_step) and last.step.order > step.order:
        return cast(Measured, take_step(last.step, take_step(step, _undo(measured, last))))
    corrected, line = step.apply(measured)
    corrected = replace(corrected, history=(*measured.history, line))
    return cast(Measured, with_record(corrected, last_step=TakenStep(step, measured, line)))


def before_step(order: int, samples: Samples) -> Samples:
    """With every step taken back that comes after this place in the order."""
    while (last := record_of(samples).last_step) and last.step.order > order:
        samples = _undo(samples, last)
    return samples


def left_alone(samples: Samples, cause: str) -> tuple[Samples, str]:
    """For a remedy that was asked for, and would not help."""
    warn(sample_fault(samples, line := f"{cause}, so nothing is changed"))
    return samples, line


def _undo(samples: Samples, last: TakenStep) -> Samples:
    before: Samples = last.before
    history = tuple(line for line in samples.history if line != last.line)
    return replace(
        before, frequency=samples.frequency, antenna_size=samples.antenna_size, history=history
    )

"""The step that takes echoes out of a sweep. It needs every frequency, and then acts on each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pyjb._core import checks
from pyjb._core.checks import Complexes, decibels
from pyjb._core.errors import InputError, warn
from pyjb._core.options import Kind, Option
from pyjb._core.units import parse_number
from pyjb._scans.samples import (
    Samples,
    measured_components,
    record_of,
    sample_fault,
    stacked_components,
    with_fields,
    with_record,
)
from pyjb._scans.scan import Scan, unpack_samples
from pyjb._scans.sweep import Gate, Sweep
from pyjb._steps.repairs import find_measured_layout
from pyjb._steps.step import Measured, Step, before_step, take_step

GateArgument = Literal["auto"] | str | tuple[float, float]

_SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9, "ps": 1e-12}


def check_gate(name: str, value: object) -> Gate | Literal["auto"]:
    if isinstance(value, str):
        return "auto" if value.strip() == "auto" else check_gate(name, _parse_times(value))
    times = checks.real_array(name, value)  # type: ignore[arg-type]
    if times.shape != (2,) or not checks.finite(name, times[0]) < checks.finite(name, times[1]):
        raise InputError(f"{name} must be 'auto', or a start and a later stop in seconds")
    return Gate(*times.tolist())


def _parse_times(text: str) -> list[float]:
    times = [re.fullmatch(r"\s*(.*?[0-9.])\s*([a-zµ]*s)\s*", part) for part in text.split(":")]
    if len(times) != 2 or not all(each and each[2] in _SECONDS for each in times):
        raise InputError(
            f"a gate is auto, or START:STOP with units, such as 5ns:30ns, not {text!r}"
        )
    return [parse_number(each[1]) * _SECONDS[each[2]] for each in times if each]


GATE = Kind('"auto" or (float, float), in seconds', "auto|START:STOP", check=check_gate)


@dataclass(frozen=True, eq=False)
class RemoveEcho(Step):
    """At one frequency."""

    field: Complexes  # [component, sample], in which the echo was found
    echo: Complexes | None
    error: float
    line: str

    option = Option(
        GATE, "remove echoes from a frequency sweep, by keeping these times, such as 5ns:30ns"
    )
    # Delays need the right sign of the phase, so this follows only conjugation.
    order = 15

    def apply(self, samples: Samples) -> tuple[Samples, str]:
        if not np.array_equal(stacked_components(samples), self.field, equal_nan=True):
            raise sample_fault(samples, "conjugate a sweep before it is gated, and not after")
        if self.echo is None:
            return samples, self.line
        pairs = zip(measured_components(samples).items(), self.echo, strict=True)
        gated = with_fields(samples, {name: values - echo for (name, values), echo in pairs})
        errors = {**record_of(samples).step_errors, "gate": self.error}
        return with_record(gated, step_errors=errors), self.line


def sweep_of(scans: Sequence[Scan | Samples]) -> list[Samples]:
    """As they were before any step that comes after a gate."""
    if (
        not isinstance(scans, (list, tuple))
        or not scans
        or not all(isinstance(each, (Scan, Samples)) for each in scans)
    ):
        raise InputError("a gate needs a list of scans or samples, one for each frequency")
    held = [unpack_samples(each) if isinstance(each, Scan) else each for each in scans]
    find_measured_layout(held[0])
    return [before_step(RemoveEcho.order, each) for each in held]


def choose_gate(sweep: Sweep, asked: Gate | Literal["auto"]) -> Gate | None:
    sweep.require_resolution()
    if isinstance(asked, str):
        return sweep.find_gate()
    sweep.require_sound(asked)
    return asked


def echo_steps(scans: Sequence[Scan | Samples], asked: Gate | Literal["auto"]) -> list[RemoveEcho]:
    """One for each frequency."""
    held = sweep_of(scans)
    if "gate" in record_of(held[0]).step_errors:
        raise sample_fault(held[0], "this sweep has been gated already")
    sweep = Sweep(held)
    if (chosen := choose_gate(sweep, asked)) is None:
        return [RemoveEcho(stacked_components(each), None, 0, "no echo was found") for each in held]
    length = (chosen.stop - sweep.peak_time) % sweep.period
    if length < sweep.own_length:
        late = f"{sweep.own_length * 1e9:.3g} ns after its first"
        warn(
            sample_fault(held[0], f"the gate cuts the antenna's own waves, which come up to {late}")
        )
    elif 0 < sweep.round_trip < length - sweep.cell / 2:
        late = f"{sweep.round_trip * 1e9:.3g} ns late"
        warn(
            sample_fault(held[0], f"an echo from the antenna's face, {late}, lies within the gate")
        )
    steps = []
    for samples, echo, error in zip(held, *sweep.echoes(chosen), strict=True):
        peak = max(np.nanmax(np.abs(each)) for each in measured_components(samples).values())
        level = decibels(float(np.abs(echo).max() / (peak or 1)))
        line = f"gated from {chosen}, which removes {level:.0f} dB"
        steps.append(RemoveEcho(stacked_components(samples), echo, float(f"{error:.3g}"), line))
    return steps


def gate(scans: Sequence[Measured], times: GateArgument = "auto") -> list[Measured]:
    """Removes echoes from a frequency sweep, at every frequency.

    It raises InputError if the band is too narrow, or its steps too coarse, to part an echo.

    Parameters
    ----------
    scans : list of Scan or Samples
        One for each frequency, at the same positions, as `read_scans` gives them.
    times : "auto" or (float, float)
        The start and the stop of what is kept, in seconds, for the sample on the axis.

    Returns
    -------
    list of Scan or Samples
        The error estimate counts what the gate leaves uncertain, which is most at the band's edges.
    """
    steps = echo_steps(scans, check_gate("times", times))
    return [take_step(step, each) for step, each in zip(steps, scans, strict=True)]

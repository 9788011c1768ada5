"""The step that finds a scanner's offsets, or takes given ones, and moves the samples by them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pyjb._core.errors import InputError, warn
from pyjb._core.options import SWITCH, Option
from pyjb._core.ring_grid import RingGrid
from pyjb._scans.calibration import OFFSETS, Calibration, describe, find_travel, probe_shifts
from pyjb._scans.health.alignment import Alignment, alignment_error
from pyjb._scans.health.examine import examine, sketch_scan
from pyjb._scans.layout import require_nodes
from pyjb._scans.samples import (
    Samples,
    intended_points,
    measured_components,
    record_of,
    sample_fault,
    stacked_components,
    with_record,
)
from pyjb._scans.scan import Scan, provenance_of, unpack_samples
from pyjb._steps.repairs import find_measured_layout
from pyjb._steps.step import Step, left_alone

# In wavelengths, by choice: a ± so wide would itself leave errors of -25 dB in a steered beam.
_WIDEST_DOUBT = 0.04
_DISAGREES = 3  # By choice: given offsets that lie this many ± from the scan's own are not its.
_SAME_ARM = 0.02  # By choice: the share by which two scans of one scanner may differ in its arm.


@dataclass(frozen=True)
class Calibrate(Step):
    given: Calibration | None = None

    option = Option(SWITCH, "find a misaligned scanner's offsets, correct the positions, and fit")
    # The receiver's faults are found on the nodes, so they are mended before samples are moved.
    order = 60

    def apply(self, samples: Samples) -> tuple[Samples, str]:
        if "calibration" in record_of(samples).step_errors:
            raise sample_fault(samples, "these samples are calibrated already")
        sketch = _sketch(samples)
        seen = examine(sketch).alignment
        own = _determined(seen, sketch)
        if self.given is not None:
            return _apply_given(self.given, own, samples, sketch)
        samples = with_record(samples, calibration=own)
        if seen is not None and not seen.has_converged:
            return left_alone(samples, "the calibration did not converge")
        if not (own.along or own.across or own.lag):
            if seen is None or seen.found or not np.isfinite([*own.uncertainty.values()]).any():
                return left_alone(samples, str(own))
            return samples, f"no misalignment was found: {own}"
        if unknown := tuple(name for name, doubt in own.uncertainty.items() if math.isinf(doubt)):
            warn(sample_fault(samples, f"{describe(own, unknown)}, and is left as it is"))
        assert seen is not None
        doubts = {
            name: math.hypot(doubt, getattr(seen.offsets, name) * (name in unknown))
            for name, doubt in seen.offsets.uncertainty.items()
            if getattr(own, name) or name in unknown
        }
        return _moved(samples, sketch, own, doubts), f"calibrated: {own}"


def find_calibration(scan: Scan | Samples) -> Calibration:
    """Finds how far a scanner's probe was from where the scan says, and changes nothing.

    Parameters
    ----------
    scan : Scan or Samples
        On a grid, in the order of measurement.

    Returns
    -------
    Calibration
        An offset that is not clearly there is zero. `save` keeps it, for `calibrate` to apply to
        the scanner's other scans.
    """
    samples = unpack_samples(scan) if isinstance(scan, Scan) else scan
    if not isinstance(samples, Samples):
        raise InputError(f"scan must be a Scan or Samples, not {type(scan).__name__}")
    if (known := record_of(samples).calibration) is not None:
        return known
    sketch = _sketch(samples)
    return _determined(examine(sketch).alignment, sketch)


def _sketch(samples: Samples) -> Scan:
    layout = find_measured_layout(samples)
    if layout.placement is None or not layout.is_plane:
        cause = "a scanner can be calibrated only by samples on one grid, in one plane"
        raise sample_fault(samples, cause)
    return sketch_scan(samples, layout)


def _determined(seen: Alignment | None, sketch: Scan) -> Calibration:
    """With zero for each offset that is too uncertain, or that may be chance."""
    if seen is None or not seen.has_converged:
        if isinstance(grid := sketch.grid, RingGrid):
            return Calibration("arcs", arm=grid.arm, uncertainty=dict.fromkeys(OFFSETS, math.inf))
        return Calibration("rows", uncertainty={"lag": math.inf})
    widest = _WIDEST_DOUBT * sketch.wavelength
    doubts = {n: d if d < widest else math.inf for n, d in seen.offsets.uncertainty.items()}
    # The two offsets of a path are found together, so a small one is kept beside a clear one.
    kept = {*seen.found, *(("along", "across") if {"along", "across"} & {*seen.found} else ())}
    if any(math.isinf(doubts[name]) for name in seen.found):
        kept = set()
        doubts = dict.fromkeys(doubts, math.inf)
    names = tuple(name for name in kept if math.isfinite(doubts[name]))
    return replace(seen.only(names), uncertainty=doubts)


def _apply_given(
    given: Calibration, own: Calibration, samples: Samples, sketch: Scan
) -> tuple[Samples, str]:
    arms = given.arm or 0.0, own.arm or 0.0
    if (given.lines == "arcs") != (own.lines == "arcs") or not math.isclose(
        *arms, rel_tol=_SAME_ARM
    ):
        raise sample_fault(samples, "the calibration is of another kind of scanner, or another arm")
    doubts, is_worse = {}, False
    for name, own_doubt in own.uncertainty.items():
        ours, theirs = getattr(own, name), getattr(given, name)
        if name == "lag" and own.lines != given.lines and ours:
            return left_alone(samples, f"the calibration is for {given.lines}, but {own}")
        stated = given.uncertainty.get(name, 0.0)
        doubts[name] = stated if math.isfinite(stated) else 0.0
        if abs(ours - theirs) > _DISAGREES * (own_doubt + doubts[name]):
            doubts[name], is_worse = abs(ours - theirs), True
    lengths = (
        np.hypot.reduce([*doubts.values()]),
        np.hypot.reduce([own.along, own.across, own.lag]),
    )
    if is_worse and lengths[0] >= lengths[1]:
        return left_alone(samples, f"the calibration does not suit this scan, in which {own}")
    if not (given.along or given.across or given.lag):
        return samples, "the calibration has no offsets"
    return _moved(samples, sketch, given, doubts), f"calibrated as given: {given}"


def _moved(
    samples: Samples, sketch: Scan, offsets: Calibration, doubts: dict[str, float]
) -> Samples:
    """`doubts` are how far each offset may still be out, whose effect joins the estimate."""
    layout = provenance_of(sketch).layout
    assert layout is not None
    placement, fields = require_nodes(layout), stacked_components(sketch)
    first = next(iter(measured_components(samples).values()))
    travel = find_travel(sketch.grid, placement.among(~np.isnan(first)), offsets.lines)
    shifts = np.zeros(samples.x.size, complex)
    shifts[placement.rows] = probe_shifts(offsets, sketch.grid, travel).flat[placement.nodes]
    none, left = replace(offsets, along=0, across=0, lag=0), 0.0
    for name, doubt in doubts.items():
        size = min(doubt, sketch.wavelength / 4)
        error = alignment_error(sketch, fields, replace(none, **{name: size}), travel)  # type: ignore[arg-type]
        left += np.sum(np.abs(error) ** 2) / np.sum(np.abs(fields) ** 2)
    errors = {**record_of(samples).step_errors, "calibration": float(f"{math.sqrt(left):.3g}")}
    moved = replace(samples, x=samples.x + shifts.real, y=samples.y + shifts.imag)
    moved = with_record(moved, commanded=intended_points(samples), placement=placement)
    moved = with_record(moved, passes=record_of(samples).passes, step_errors=errors)
    return with_record(moved, calibration=offsets, health_on_nodes=examine(sketch).once_aligned())

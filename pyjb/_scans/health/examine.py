"""Looks a scan over for each fault, and says what it finds."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from pyjb._core.checks import Complexes, Mask, decibels
from pyjb._core.cores import map_on_threads, threads_for
from pyjb._core.errors import CHECK_UNITS, remedy_for
from pyjb._core.range_limits import Term
from pyjb._grids.geometry import geometry
from pyjb._scans.calibration import describe
from pyjb._scans.extent import measured_radius
from pyjb._scans.health.alignment import Alignment, alignment_error, find_alignment
from pyjb._scans.health.drift import drift_at_centre, drift_by_node, drift_deg
from pyjb._scans.health.leakage import find_leakage
from pyjb._scans.health.outliers import FOURTH_DIFFERENCES, find_outliers
from pyjb._scans.layout import Layout, require_nodes
from pyjb._scans.passes import split_into_passes
from pyjb._scans.samples import Samples, locate_row, measured_components, plane_distance, record_of
from pyjb._scans.scan import (
    Scan,
    compute_once,
    ends_within_scan,
    origin_of,
    provenance_of,
    scan_like,
    with_samples,
)

_MOST_NAMED = 5
_AS_CONSISTENT = 10  # By choice: a difference in log-likelihood that may be chance.
_UNLIKELY_STEP, _UNLIKELY_RADIUS = 10, 0.1  # In wavelengths, by choice.
_FAR, _ABSURD = 5, 100  # In widths of the scan, by choice.
_FILLING_ROUNDS = 30  # By choice: enough for a gap of a few samples.


class Health(NamedTuple):
    """The first three are by component."""

    outliers: list[dict[int, complex]]  # the error at each flat node
    leakage: list[complex]
    gain: Complexes | None  # as [component, *grid.shape]
    warnings: tuple[str, ...]
    alignment: Alignment | None = None  # None if it could not be assessed
    misplacement: Complexes | None = None  # what a misaligned scanner has added to the fields
    doubted: tuple[str, ...] = ()  # "leakage" or "drift", if seen but of no help to remove

    def once_aligned(self) -> "Health":
        """What is left when the scanner's offsets have been corrected."""
        texts = self.warnings if self.misplacement is None else self.warnings[:-1]
        return self._replace(warnings=texts, alignment=None, misplacement=None)

    def errors(self, fields: Complexes) -> Iterator[Complexes]:
        """What each fault that was found has added to the fields."""
        return (error for _, error in self.errors_by_term(fields))

    def errors_by_term(self, fields: Complexes) -> Iterator[tuple[Term, Complexes]]:
        if any(self.outliers):
            yield Term.RANDOM, _as_fields(self.outliers, fields.shape)
        if any(self.leakage):
            yield Term.LEAKAGE, np.broadcast_to(np.array(self.leakage)[:, None, None], fields.shape)
        if self.gain is not None:
            yield Term.SYSTEM_PHASE, fields * (1 - 1 / self.gain)
        if self.misplacement is not None:
            yield Term.XY_POSITION, self.misplacement


def examine(scan: Scan, threads: int | None = None) -> Health:
    """A field that a step computed, or that was given in closed form at z = 0, has no faults."""
    return compute_once(scan, "health", partial(_examine, scan, threads))


def _examine(scan: Scan, threads: int | None) -> Health:
    samples = provenance_of(scan).samples
    if origin_of(scan) is None and samples and (earlier := record_of(samples).health_on_nodes):
        return cast(Health, earlier)
    fields, grid = list(measured_components(scan).values()), scan.grid
    threads = threads_for(fields[0].size, threads)
    peaks = map_on_threads(lambda field: float(np.abs(field).max()), fields, threads)
    if origin_of(scan) is not None or ends_within_scan(scan) or not 0 < (peak := max(peaks)) < 1e30:
        return Health([], [], None, ())
    step = max(geometry(grid).limiting_steps()) / scan.wavelength
    find = partial(
        find_outliers,
        peak=peak,
        wraps=geometry(grid).wraps(),
        step=step,
        distance=scan.distance / scan.wavelength,
    )
    outliers = map_on_threads(find, fields, threads)
    mended = [
        f - _as_fields([o], f.shape) if o else f for f, o in zip(fields, outliers, strict=True)
    ]
    outliers = (
        [
            {node: error for node, error in found.items() if is_sampled[node]}
            for found, is_sampled in zip(outliers, _sampled_nodes(scan), strict=True)
        ]
        if any(outliers)
        else outliers
    )
    if any(outliers):
        peaks = [float(np.abs(field).max()) or peak for field in mended]
    leaks = [find_leakage(grid, field, max(peaks), step) for field in mended]
    leakage, doubted = (
        [each.value for each in leaks],
        ["leakage"] * any(e.is_doubted for e in leaks),
    )
    gain = _find_gains(scan, dict(zip(measured_components(scan), mended, strict=True)))
    sound = np.array(mended)
    alignment = find_alignment(scan, sound, is_thorough=gain is not None)
    if gain is not None and alignment is not None and alignment.cost is not None:
        # A probe that misses the axis also makes the centre's samples differ, as a drift does.
        steadied = find_alignment(scan, sound / gain, is_thorough=True)
        assert steadied is not None
        handicap = _AS_CONSISTENT if alignment.found else -_AS_CONSISTENT
        if (steadied.cost or 0) + handicap < alignment.cost:
            alignment = steadied
        else:
            gain, doubted = None, [*doubted, "drift"]

    texts = [_name_outliers(scan, outliers)] if any(outliers) else []
    if any(leakage):
        level = decibels(max(map(abs, leakage)) / max(peaks))
        found = f"receiver leakage of {level:.0f} dB, relative to the strongest sample"
        texts.append(f"{found}, is in every sample; {remedy_for('remove_leakage')} removes it")
    if gain is not None:
        spread_db = decibels(np.abs(gain).max() / np.abs(gain).min())
        drift = f"a drift of {drift_deg(gain):.1f} degrees and {spread_db:.2f} dB during the scan"
        texts.append(f"the repeated samples show {drift}; {remedy_for('remove_drift')} removes it")
    misplacement = None
    if alignment is not None and alignment.found:
        offsets = alignment.only(alignment.found)
        misplacement = alignment_error(scan, sound, offsets, alignment.travel)
        found = describe(alignment.offsets, alignment.found)
        texts.append(f"the scanner is misaligned: {found}; {remedy_for('calibrate')} corrects that")
    return Health(outliers, leakage, gain, tuple(texts), alignment, misplacement, tuple(doubted))


def _sampled_nodes(scan: Scan) -> Iterator[Mask]:
    """For each component. A sketch's other nodes hold a guess, which is no fault of the data."""
    samples, layout = provenance_of(scan)[:2]
    for name in measured_components(scan):
        if samples is None or layout is None or layout.placement is None:
            yield np.ones(scan.grid.x.size, bool)
        else:
            held = layout.placement.among(~np.isnan(getattr(samples, name)))
            yield np.bincount(held.nodes, minlength=scan.grid.x.size) > 0


def _as_fields(outliers: list[dict[int, complex]], shape: tuple[int, ...]) -> Complexes:
    errors = np.zeros(shape, complex)
    for flat, found in zip(errors.reshape(len(outliers), -1), outliers, strict=True):
        flat[list(found)] = list(found.values())
    return errors


def _find_gains(scan: Scan, fields: dict[str, Complexes]) -> Complexes | None:
    """Channels that were taken in one pass share their drift, which the stronger shows best."""
    known, gains = provenance_of(scan), dict[str, Complexes]()
    passes = [] if known.samples is None else split_into_passes(known.samples)
    for channels, part in {p.channels: p for p in passes}.items() or [(tuple(fields), None)]:
        strongest, gain = max(channels, key=lambda name: np.abs(fields[name]).max()), None
        if part is not None and known.layout is not None:
            values = getattr(known.samples, strongest)
            gain = drift_by_node(values, part.rows, require_nodes(known.layout))
        if gain is None:
            gain = drift_at_centre(scan.grid, fields[strongest])
        gains |= {} if gain is None else dict.fromkeys(channels, gain)
    steady = np.ones(scan.grid.shape, complex)
    return np.array([gains.get(name, steady) for name in fields]) if gains else None


def _name_outliers(scan: Scan, outliers: list[dict[int, complex]]) -> str:
    found = {}
    for (name, field), errors in zip(measured_components(scan).items(), outliers, strict=True):
        for node, error in errors.items():
            is_dropout = abs(field.flat[node]) < 0.5 * abs(field.flat[node] - error)
            found[node] = -abs(error), "a dropout" if is_dropout else "a spike", name
    worst = sorted(found, key=found.__getitem__)[:_MOST_NAMED]
    by_file: dict[str, list[str]] = {}
    for node in worst:
        source, place = _locate_node(scan, node, found[node][2])
        by_file.setdefault(source, []).append(f"{found[node][1]} {place}")
    text = "; ".join(f"{source}there is {', '.join(names)}" for source, names in by_file.items())
    more = f" and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
    return f"{text}{more}; {remedy_for('drop_outliers')} treats such samples as missing"


def _locate_node(scan: Scan, node: int, channel: str) -> tuple[str, str]:
    """The start of a message that names its file, and its line or else its position."""
    samples, layout = provenance_of(scan)[:2]
    position = f"at ({scan.grid.x.flat[node]:z.6g}, {scan.grid.y.flat[node]:z.6g}) m"
    if samples is None or layout is None or samples.source is None:
        return "", position
    held = require_nodes(layout).among(~np.isnan(getattr(samples, channel)))
    rows = held.rows[held.nodes == node]
    source, place = (
        locate_row(samples, int(rows[-1]), channel) if rows.size else (samples.source, "")
    )
    return f"{source}: ", f"on {place}" if place.startswith(record_of(samples).place) else position


def doubt_units(scan: Scan) -> list[str]:
    name, step = next(iter(geometry(scan.grid).spacings().items()))
    if (step := step / scan.wavelength) > _UNLIKELY_STEP:
        return [f"the {name} are {step:.0f} wavelengths apart: {CHECK_UNITS}"]
    if (radius := scan.grid.radius / scan.wavelength) < _UNLIKELY_RADIUS:
        return [f"the scan's radius is only {radius:.2g} wavelengths: {CHECK_UNITS}"]
    width, distance = 2 * measured_radius(scan), abs(scan.distance)
    # Past a quarter of width² / λ, no beam is still narrow enough to fit within the scan.
    if _FAR * width < distance > min(width**2 / scan.wavelength / 4, _ABSURD * width):
        cause = f"the distance of {distance:g} m is {distance / width:.0f} times the scan's width"
        return [f"{cause}: a length with no unit is in metres"]
    return []


def sketch_scan(samples: Samples, layout: Layout) -> Scan:
    placement = require_nodes(layout)
    grid, fields = placement.grid, []
    for values in measured_components(samples).values():
        held = placement.among(~np.isnan(values))
        field, gaps = np.zeros(grid.shape, complex), np.ones(grid.shape, bool)
        field.flat[held.nodes], gaps.flat[held.nodes] = values[held.rows], False
        fields.append(_fill_gaps(field, gaps, geometry(grid).wraps()))
    sketch = scan_like(samples, grid, plane_distance(samples), fields)
    return with_samples(sketch, samples, layout, origin=None)


def _fill_gaps(field: Complexes, gaps: Mask, wraps: bool) -> Complexes:
    """So that they hold no detail that is fine along both axes, and pass for no outlier."""
    from scipy.ndimage import convolve

    kernel = FOURTH_DIFFERENCES / 256
    for _ in range(_FILLING_ROUNDS if gaps.any() else 0):
        field[gaps] -= 1.9 * convolve(field, kernel, mode="wrap" if wraps else "constant")[gaps]
    return field

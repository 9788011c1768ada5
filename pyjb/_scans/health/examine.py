"""Looks a scan over for each fault, and says what it finds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, decibels
from pyjb._core.cores import map_on_threads, threads_for
from pyjb._core.errors import advice
from pyjb._grids.geometry import geometry
from pyjb._scans.health.drift import find_drift
from pyjb._scans.health.leakage import find_leakage
from pyjb._scans.health.outliers import find_outliers
from pyjb._scans.samples import measured_components
from pyjb._scans.scan import Scan, ends_within_scan

_MOST_NAMED = 5
_UNLIKELY_STEP, _UNLIKELY_RADIUS = 10, 0.1  # in wavelengths


class Health(NamedTuple):
    """The first two are by component."""

    outliers: list[dict[int, complex]]  # the error at each flat node
    leakage: list[complex]
    gain: Complexes | None  # at each node
    warnings: tuple[str, ...]

    def errors(self, fields: Complexes) -> Iterator[Complexes]:
        """What each fault that was found has added to the fields."""
        if any(self.outliers):
            yield _as_fields(self.outliers, fields.shape)
        if any(self.leakage):
            yield np.broadcast_to(np.array(self.leakage)[:, None, None], fields.shape)
        if self.gain is not None:
            yield fields * (1 - 1 / self.gain)


def examine(scan: Scan, threads: int | None = None) -> Health:
    """A field that a step computed, or that was given in closed form at z = 0, has no faults."""
    fields, grid = list(measured_components(scan).values()), scan.grid
    threads = threads_for(fields[0].size, threads)
    peaks = map_on_threads(lambda field: float(np.abs(field).max()), fields, threads)
    if scan._origin is not None or ends_within_scan(scan) or not 0 < (peak := max(peaks)) < 1e30:
        return Health([], [], None, ())
    step = max(geometry(grid).limiting_steps()) / scan.wavelength
    outliers = map_on_threads(
        lambda f: find_outliers(f, peak, geometry(grid).wraps(), step), fields, threads
    )
    mended = [
        f - _as_fields([o], f.shape) if o else f for f, o in zip(fields, outliers, strict=True)
    ]
    if any(outliers):
        peaks = [float(np.abs(field).max()) or peak for field in mended]
    leakage = [find_leakage(grid, field, max(peaks)) for field in mended]
    gain = scan._source.gain if scan._source else None
    if gain is None:
        gain = _drift_at_centre(scan, mended[int(np.argmax(peaks))])
    texts = [_name_outliers(scan, fields, outliers)] if any(outliers) else []
    if any(leakage):
        texts.append(
            f"receiver leakage of {decibels(max(map(abs, leakage)) / max(peaks)):.0f} dB, relative "
            f"to the strongest sample, is in every sample; {_remedy('remove_leakage')} removes it"
        )
    if gain is not None:
        texts.append(
            "the repeated samples show a drift of "
            f"{np.degrees(np.ptp(np.angle(gain))):.1f} degrees "
            f"and {decibels(np.abs(gain).max() / np.abs(gain).min()):.2f} dB during the scan; "
            f"{_remedy('remove_drift')} removes it"
        )
    return Health(outliers, leakage, gain, tuple(texts))


def _remedy(step: str) -> str:
    return advice(python=f"pyjb.{step}", command_line="--" + step.replace("_", "-"))


def _as_fields(outliers: list[dict[int, complex]], shape: tuple[int, ...]) -> Complexes:
    errors = np.zeros(shape, complex)
    for flat, found in zip(errors.reshape(len(outliers), -1), outliers, strict=True):
        flat[list(found)] = list(found.values())
    return errors


def _drift_at_centre(scan: Scan, field: Complexes) -> Complexes | None:
    """Each arc of a ring scan passes through the centre, and the arcs are taken in turn."""
    centre = field.ravel()[geometry(scan.grid).first_shared_node() :]
    if centre.size < 4 or (centre == centre[0]).all():
        return None
    times = np.linspace(0, 1, centre.size)
    gain = find_drift(centre, np.zeros(centre.size, np.intp), times, times)
    return None if gain is None else np.broadcast_to(gain, field.shape)


def _name_outliers(scan: Scan, fields: list[Complexes], outliers: list[dict[int, complex]]) -> str:
    found = {}
    for field, errors in zip(fields, outliers, strict=True):
        for node, error in errors.items():
            is_dropout = abs(field.flat[node]) < 0.5 * abs(field.flat[node] - error)
            found[node] = -abs(error), "a dropout" if is_dropout else "a spike"
    names = [
        f"{found[n][1]} {_name_node(scan, n)}"
        for n in sorted(found, key=found.__getitem__)[:_MOST_NAMED]
    ]
    more = f" and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
    where = f"{scan._source.name}: " if scan._source else ""
    return (
        f"{where}there is {', '.join(names)}{more}; "
        f"{_remedy('drop_outliers')} treats such samples as missing"
    )


def _name_node(scan: Scan, node: int) -> str:
    if scan._source is not None and scan._source.lines is not None:
        return f"on {scan._source.place} {scan._source.lines.flat[node]}"
    return f"at ({scan.grid.x.flat[node]:z.6g}, {scan.grid.y.flat[node]:z.6g}) m"


def doubt_units(scan: Scan) -> list[str]:
    grid, check = scan.grid, "check the units of the frequency and of the positions"
    name, step = next(iter(geometry(grid).spacings().items()))
    if step > _UNLIKELY_STEP * scan.wavelength:
        return [f"the {name} are {step / scan.wavelength:.0f} wavelengths apart: {check}"]
    if grid.radius < _UNLIKELY_RADIUS * scan.wavelength:
        return [
            f"the scan's radius is only {grid.radius / scan.wavelength:.2g} wavelengths: {check}"
        ]
    return []

"""From a file to samples and on, by the steps that the options ask for, to scans; and back."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import (
    InputError,
    OptionNeededError,
    fault,
    faults_in,
    option,
    warn,
)
from pyjb._core.units import SPEED_OF_LIGHT
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import Placement
from pyjb._io.format import InputFile, NearFields, Recording
from pyjb._io.formats import SCAN_WRITERS, identify
from pyjb._io.frequencies import described_frequencies, picked
from pyjb._io.options import ReadOptions
from pyjb._io.output import Writer, output_path, write_whole
from pyjb._io.text import FileName, check_path
from pyjb._scans.corrections import conjugate, counter_rotate, counter_rotate_placed
from pyjb._scans.fit.radiation import split_into_planes
from pyjb._scans.health.examine import doubt_units
from pyjb._scans.health.repair import drop_outliers, remove_drift, remove_leakage
from pyjb._scans.joining import join_layouts, join_planes, join_samples, join_scans, share_positions
from pyjb._scans.layout import Layout, find_layout
from pyjb._scans.recognise import find_nodes, gather
from pyjb._scans.reconstruct import fit_scan
from pyjb._scans.samples import Recorded, Samples, measured_components, middle_of_plane
from pyjb._scans.scan import Scan, require_scan

SCAN_EXTENSIONS = tuple(SCAN_WRITERS)
_NEED_COLUMNS = {"format", "skip", "precision", "scale", "arrangement", "grid", "order"}

# With their nodes, where the file or its user states the grid.
_Read = tuple[Samples, Placement | None]


def samples_in(file: InputFile) -> Samples:
    """At one frequency, with the corrections that the options ask for."""
    (samples, placement), *ey = (each[0] for each in _read_files(file, is_one=True))
    if ey:
        samples = join_samples(samples, ey[0][0])
    if file.options.turning_probe:
        samples = counter_rotate_placed(samples, placement or find_nodes(samples))
    return samples


def scans_in(file: InputFile, is_one: bool) -> list[Scan]:
    scans = []
    for found in measurements_in(file, is_one):
        if isinstance(found, Scan):
            for text in doubt_units(found):
                warn(text)
            scans.append(replace(found, _is_kept=file.options.reconstruct is False))
        else:
            scans.append(_fit(*found))
    return scans


def measurements_in(file: InputFile, is_one: bool) -> list[Scan | tuple[Samples, Layout]]:
    """For each frequency: a scan, or else the samples that are to be fitted."""
    found, known = [], _KnownNodes()
    for own, *ey in zip(*_read_files(file, is_one), strict=True):
        found.append(_measurement(file, known, own, ey[0] if ey else None))
    last = found[-1]
    history = last.history if isinstance(last, Scan) else (*last[0].history, *last[1].warnings)
    file.facts["grid"] = (
        geometry(last.grid).describe() if isinstance(last, Scan) else last[1].description
    )
    if not isinstance(last, Scan):
        history += ("they will be reconstructed",)
    if history:
        file.facts["samples"] = "; ".join(history)
    return found


class _KnownNodes:
    """A sweep's frequencies usually share their positions, whose grid is then found once."""

    def __init__(self) -> None:
        self._last: tuple[Samples, Layout] | None = None

    def layout(self, samples: Samples, stated: Placement | None) -> Layout:
        if stated is None and self._last and share_positions(self._last[0], samples):
            stated = None if self._last[1].flaw else self._last[1].placement
        self._last = samples, find_layout(samples, stated)
        return self._last[1]


def _measurement(
    file: InputFile, known: _KnownNodes, own: _Read, ey: _Read | None
) -> Scan | tuple[Samples, Layout]:
    (samples, stated), options = own, file.options
    if ey and share_positions(samples, ey[0]):
        samples, ey = join_samples(samples, ey[0]), None
    layout, other = known.layout(samples, stated), ey and find_layout(*ey)
    flaw = layout.flaw or (other and other.flaw)
    if flaw and options.reconstruct is False:
        raise InputError(
            f"{flaw}; only a fit could use these samples, and they are to be kept as they are"
        )
    is_fitted = flaw or options.reconstruct

    if ey and other:
        if layout.placement and other.placement and not is_fitted:
            scans = gather(samples, layout.placement), gather(ey[0], other.placement)
            scan = join_scans(*scans, str(ey[0].source))
            return counter_rotate(scan) if options.turning_probe else scan
        if options.turning_probe:
            raise samples._fault("a probe that turns needs both channels at each position")
        samples, layout = (
            join_samples(samples, ey[0]),
            join_layouts([layout, other], layout.description),
        )
    if options.turning_probe:
        samples = counter_rotate_placed(samples, layout.placement or find_nodes(samples))
    if layout.placement and not is_fitted:
        return gather(samples, layout.placement)
    if refusal := layout.refusal or (None if options.reconstruct else layout.doubt):
        raise refusal
    return samples, layout


def _fit(samples: Samples, layout: Layout) -> Scan:
    try:
        scan = fit_scan(samples, layout)
    except InputError as error:
        if layout.flaw is None:
            raise
        raise InputError(f"{error}. A fit was tried because of {layout.flaw}") from None
    for text in layout.warnings:
        warn(text)
    return scan


def planes_in(files: Sequence[InputFile], is_one: bool) -> list[Scan]:
    """One fit for each frequency."""
    if files[0].options.distance is not None or files[0].options.ey is not None:
        raise InputError(
            f"several planes each need their own distance and components in their files, "
            f"so {option('distance')} and {option('ey')} cannot be given"
        )
    if files[0].options.reconstruct is False:
        raise InputError(
            "several planes can be joined only by a fit, and their samples are to be kept"
        )
    forced = [InputFile(file.path, replace(file.options, reconstruct=True)) for file in files]
    held = [measurements_in(file, is_one) for file in forced]
    if len({len(each) for each in held}) > 1:
        raise InputError("the planes of one fit need the same frequencies")
    return [
        _fit(*join_planes([each for each in planes if not isinstance(each, Scan)]))
        for planes in zip(*held, strict=True)
    ]


def _read_files(file: InputFile, is_one: bool) -> list[list[_Read]]:
    """The scan's own file, and that of Ey if there is one."""
    firsts = _read_file(file, is_one)
    if file.options.ey is None:
        return [firsts]
    other = InputFile(check_path(file.options.ey), file.options)
    seconds = _read_file(other, is_one)
    frequencies = [[samples.frequency for samples, _ in each] for each in (firsts, seconds)]
    counts = {len(measured_components(samples)) for samples, _ in firsts + seconds}
    if counts != {1} or frequencies[0] != frequencies[1]:
        cause = "it and the scan need one component each, and the same grid and frequencies"
        raise fault(other.path, None, cause)
    file.facts["field"] = f"Ex, and Ey from {file.options.ey}"
    return [firsts, seconds]


def _read_file(file: InputFile, is_one: bool) -> list[_Read]:
    options, facts = file.options, file.facts
    idle = _NEED_COLUMNS & set(options.given())
    if idle and options.columns is None and not file.array_kind:
        raise InputError(f"the scan's {min(idle)} is of use only with its columns")
    if (read := identify(file).read_near_fields) is None:
        raise fault(
            file.path, None, f"it holds a far field ({facts['format']}), so it is not a scan"
        )
    found = read(file)
    frequencies = [recording.frequency for recording in found.recordings]
    facts["frequency"] = described_frequencies(frequencies)
    facts["field"] = " and ".join(name.capitalize() for name in found.recordings[0].fields)
    return [
        _to_samples(file, found, found.recordings[index]._replace(frequency=frequency))
        for index, frequency in picked(file.path, frequencies, found.is_listed, options, is_one)
    ]


def _to_samples(file: InputFile, found: NearFields, recording: Recording) -> _Read:
    (frequency, fields, positions), options = recording, file.options
    z, distance = _heights(file, found, positions.z, frequency)
    file.facts["distance"] = "none in the file" if distance is None else f"{distance:.9g} m"
    if options.wavelength is not None:
        frequency = SPEED_OF_LIGHT / options.wavelength
    if frequency is None:
        remedy = f"add a line like '# frequency: 35 GHz', or give {option('frequency')}"
        raise OptionNeededError(fault(file.path, None, f"there is no frequency: {remedy}"))
    recorded = Recorded(
        found.place, distance, positions.commanded, positions.bearings, found.is_own, found.origin
    )
    with faults_in(file.path):
        samples = Samples(
            positions.points.real,
            positions.points.imag,
            z,
            frequency,
            fields.get("ex"),
            fields.get("ey"),
            options.antenna_size or found.antenna_size,
            rounding=positions.rounding,
            source=str(file.path),
            lines=positions.lines,
            history=found.history,
            _recorded=recorded,
        )
    return _corrected(samples, options), positions.placement


def _corrected(samples: Samples, options: ReadOptions) -> Samples:
    """Leakage does not drift with the signal, and an outlier is plainest once both are gone."""
    steps: list[tuple[bool, Callable[[Samples], Samples]]] = [
        (options.conjugate, conjugate),
        (options.remove_leakage, remove_leakage),
        (options.remove_drift, remove_drift),
        (options.drop_outliers, drop_outliers),
    ]
    for is_asked, step in steps:
        samples = step(samples) if is_asked else samples
    return samples


def _heights(
    file: InputFile, found: NearFields, z: Reals | None, frequency: float | None
) -> tuple[Reals | float, float | None]:
    """Each sample's z, and that of their nearest plane. A stated distance moves them all alike."""
    options = file.options
    distance = found.distance if options.distance is None else options.distance
    if options.z_offset is not None and (z is None or options.distance is not None):
        raise InputError(
            f"{option('z_offset')} is for a file with a z column, "
            f"and takes the place of {option('distance')}"
        )
    if z is None:
        return distance or 0.0, distance
    if distance is None or options.z_offset is not None:
        z = z + (options.z_offset or 0)
        return z, middle_of_plane(z)
    if options.distance is None and (found.is_own or z.min() <= distance <= z.max()):
        return z, distance
    nearest = split_into_planes(z * (frequency or 0) / SPEED_OF_LIGHT)[0]
    # A few strays below a plane are not a plane.
    middle = np.median(z[nearest] if nearest.size > z.size / 10 else z)
    return z - middle + distance, distance


def write_scan(scan: Scan, path: FileName) -> None:
    """Writes a scan with its history, whole or not at all, for `read_scan` to read.

    Parameters
    ----------
    scan : Scan
    path : str or path
        Its extension gives the format: `.csv` or `.npz`.
    """
    require_scan(scan)
    file = output_path(path, SCAN_EXTENSIONS)
    write_whole({file: scan_writer(scan, file)})


def scan_writer(scan: Scan, path: Path) -> Writer:
    return SCAN_WRITERS[path.suffix.lower()](scan)

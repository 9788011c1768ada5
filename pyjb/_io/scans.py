"""Reads and writes samples in any format."""

from pathlib import Path

import numpy as np

from pyjb._core.checks import Reals
from pyjb._core.errors import InputError, OptionNeededError, faults_in, option
from pyjb._core.progress import stage
from pyjb._core.units import SPEED_OF_LIGHT
from pyjb._io.format import InputFile, NearFields, Recording
from pyjb._io.formats import SCAN_WRITERS, identify
from pyjb._io.frequencies import described_frequencies, picked
from pyjb._io.output import Writer
from pyjb._io.planes import facing_forwards
from pyjb._scans.samples import Samples, middle_of_plane, split_into_planes, with_record

SCAN_EXTENSIONS = tuple(SCAN_WRITERS)
_NEED_COLUMNS = {"format", "skip", "precision", "scale", "arrangement", "grid", "order"}


def samples_in(file: InputFile, is_one: bool) -> list[Samples]:
    """Those of each frequency that the options pick."""
    options, facts = file.options, file.facts
    idle = _NEED_COLUMNS & set(options.given())
    if idle and options.columns is None and not file.array_kind:
        raise InputError(f"the scan's {min(idle)} is of use only with its columns")
    if (read := identify(file).read_near_fields) is None:
        raise file.fault(f"it holds a far field ({facts['format']}), so it is not a scan")
    with stage("reading"):
        found = read(file)
    frequencies = [recording.frequency for recording in found.recordings]
    facts["frequency"] = described_frequencies(frequencies)
    facts["field"] = " and ".join(name.capitalize() for name in found.recordings[0].fields)
    return [
        _to_samples(file, found, found.recordings[index]._replace(frequency=frequency))
        for index, frequency in picked(file.path, frequencies, found.is_listed, options, is_one)
    ]


def _to_samples(file: InputFile, found: NearFields, recording: Recording) -> Samples:
    options = file.options
    if not found.record.is_own and found.record.distance is None and recording.frequency:
        recording = facing_forwards(file, recording, SPEED_OF_LIGHT / recording.frequency)
    frequency, fields, positions = recording[:3]
    if not (
        found.record.is_own
        or options.given().get("ey")
        or any(np.nan_to_num(f).any() for f in fields.values())
    ):
        raise file.fault("its field is zero throughout, so it holds no measurement")
    z, distance = _heights(file, found, positions.z, frequency)
    file.facts["distance"] = "none in the file" if distance is None else f"{distance:.9g} m"
    if options.wavelength is not None:
        frequency = SPEED_OF_LIGHT / options.wavelength
    if frequency is None:
        remedy = f"add a line like '# frequency: 35 GHz', or give {option('frequency')}"
        raise OptionNeededError(file.fault(f"there is no frequency: {remedy}"))
    with faults_in(file.path):
        x, y = positions.points.real, positions.points.imag
        size = options.antenna_size or found.antenna_size
        samples = Samples(
            x,
            y,
            z,
            frequency,
            fields.get("ex"),
            fields.get("ey"),
            size,
            rounding=positions.rounding,
            source=str(file.path),
            lines=positions.lines,
            history=found.history,
        )
    known = found.record._replace(distance=distance, objection=recording.objection)._asdict()
    known |= {name: getattr(positions, name) for name in ("commanded", "bearings", "placement")}
    return with_record(samples, **known)


def _heights(
    file: InputFile, found: NearFields, z: Reals | None, frequency: float | None
) -> tuple[Reals | float, float | None]:
    """Each sample's z, and that of their nearest plane. A stated distance moves them all alike."""
    options = file.options
    distance = found.record.distance if options.distance is None else options.distance
    if options.z_offset is not None and (z is None or options.distance is not None):
        use = f"is for a file with a z column, and takes the place of {option('distance')}"
        raise InputError(f"{option('z_offset')} {use}")
    if z is None:
        return distance or 0.0, distance
    if distance is None or options.z_offset is not None:
        z = z + (options.z_offset or 0)
        return z, middle_of_plane(z)
    if options.distance is None and (found.record.is_own or z.min() <= distance <= z.max()):
        return z, distance
    nearest = split_into_planes(z * (frequency or 0) / SPEED_OF_LIGHT)[0]
    # If the lowest group is only a few stray samples, the median of all gives the plane.
    middle = np.median(z[nearest] if nearest.size > z.size / 10 else z)
    return z - middle + distance, distance


def scan_writer(samples: Samples, path: Path) -> Writer:
    """The samples must have their placement."""
    return SCAN_WRITERS[path.suffix.lower()](samples)

"""The one route: from files to samples, through the steps to scans, and on to patterns."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pyjb._core.errors import InputError, fault, faults_in, option, warn
from pyjb._core.pattern import AnyPattern
from pyjb._core.ring_grid import RingGrid
from pyjb._core.settings import Settings
from pyjb._io.format import InputFile
from pyjb._io.frequencies import picked
from pyjb._io.scans import samples_in
from pyjb._io.text import check_path
from pyjb._patterns.far_field import compute_pattern, compute_scalar_pattern
from pyjb._patterns.radiator import build_radiator
from pyjb._patterns.requests import Request
from pyjb._pipeline.options import SampleOptions, ScanOptions, option_text
from pyjb._scans.health.examine import doubt_units
from pyjb._scans.layout import with_nodes_found
from pyjb._scans.passes import join_channels, join_planes
from pyjb._scans.samples import Samples, measured_components
from pyjb._scans.scan import Scan, origin_of, provenance_of
from pyjb._steps.building import build_scan
from pyjb._steps.gating import RemoveEcho, check_gate, echo_steps
from pyjb._steps.resample import resample
from pyjb._steps.step import take_step


class ScanSource(NamedTuple):
    path: Path
    reading: ScanOptions
    resample: bool | RingGrid = False
    planes: tuple[Path, ...] = ()  # further files, for one fit

    def files(self) -> list[Path]:
        others = filter(None, [self.reading.ey, self.reading.calibration])
        return [self.path, *self.planes, *map(check_path, others)]

    def kept(self) -> "ScanSource":
        """For work that is faithful to the samples as they are."""
        if self.reading.reconstruct:
            cause = "changes the samples, which the paper's own arithmetic must not"
            remedy = "write the reconstructed scan to a file first, and take that"
            raise InputError(f"{option('reconstruct')} {cause}: {remedy}")
        return self._replace(reading=replace(self.reading, reconstruct=False))

    def notes(self) -> dict[str, str]:
        """For a pattern's file."""
        notes = {"scan": " and ".join(map(str, [self.path, *self.planes])), **self.reading.notes()}
        return notes | {"read resample": option_text(self.resample)} if self.resample else notes

    def load(self, is_one: bool, settings: Settings | None = None) -> list[Scan]:
        """One for each frequency. `settings` are those of the transform that will follow."""
        if settings is not None and settings.is_faithful:
            return self.kept().load(is_one)
        options = self.reading
        if self.planes and (options.distance is not None or options.ey is not None):
            cause = "several planes each need their own distance and components in their files"
            raise InputError(f"{cause}, so {option('distance')} and {option('ey')} cannot be given")
        paths = (self.path, *self.planes)
        held = [read_measurements(InputFile(path, options), options, is_one) for path in paths]
        if len({len(each) for each in held}) > 1:
            raise InputError("the planes of one fit need the same frequencies")
        reconstruct = True if self.planes and options.reconstruct is None else options.reconstruct
        scans = [build_scan(join_planes(each), reconstruct) for each in zip(*held, strict=True)]
        for scan in scans:
            layout = provenance_of(scan).layout
            warn(*(layout.warnings if layout and origin_of(scan) else doubt_units(scan)))
        if self.resample is False:
            return scans
        with faults_in(self.path):
            return [resample(s, None if self.resample is True else self.resample) for s in scans]


def read_measurements(file: InputFile, options: SampleOptions, is_one: bool) -> list[Samples]:
    """The samples of each frequency, with Ey joined to them and with their steps taken."""
    steps = options.steps()
    if options.gate is None:
        found = _read_channels(file, options, is_one)
    else:
        found = _read_gated(file, options, is_one)
        steps = [each for each in steps if each.order > RemoveEcho.order]
    for step in steps:
        found = [take_step(step, samples) for samples in found]
    return found


def read_whole_sweep(file: InputFile, options: SampleOptions) -> list[Samples]:
    """At every frequency, whichever were asked for, and with the steps that come before a gate."""
    whole = replace(options, frequency=None, set=None)
    found = _read_channels(InputFile(file.path, whole, file.facts), whole, is_one=False)
    for step in (each for each in options.steps() if each.order < RemoveEcho.order):
        found = [take_step(step, samples) for samples in found]
    return found


def _read_gated(file: InputFile, options: SampleOptions, is_one: bool) -> list[Samples]:
    found = read_whole_sweep(file, options)
    wanted = picked(file.path, [each.frequency for each in found], True, options, is_one)
    steps = echo_steps(found, check_gate("gate", options.gate))
    return [take_step(steps[index], found[index]) for index, _ in wanted]


def _read_channels(file: InputFile, options: SampleOptions, is_one: bool) -> list[Samples]:
    _, _, second_sheet = (options.sheet or "").partition(",")
    if second_sheet:
        options = replace(options, ey=options.ey or file.path)
        file = InputFile(file.path, options, file.facts)
    found = _read_sweep(file, is_one)
    if options.ey is not None:
        other = InputFile(
            check_path(options.ey), replace(options, sheet=second_sheet or options.sheet)
        )
        seconds = _read_sweep(other, is_one)
        counts = {len(measured_components(samples)) for samples in found + seconds}
        if counts != {1} or [s.frequency for s in found] != [s.frequency for s in seconds]:
            cause = "it and the scan need one component each, and the same grid and frequencies"
            raise fault(other.path, cause)
        file.facts["field"] = f"Ex, and Ey from {options.ey}"
        found = list(map(join_channels, found, seconds))
    return found


def _read_sweep(file: InputFile, is_one: bool) -> list[Samples]:
    """A sweep's frequencies usually share their positions, whose grid is then found once."""
    found: list[Samples] = []
    for samples in samples_in(file, is_one):
        found.append(with_nodes_found(samples, found[-1] if found else None))
    return found


def pair_sources(
    files: list[Path], ey_files: list[Path], reading: ScanOptions, resample: bool | RingGrid
) -> list[ScanSource]:
    """A file that is named twice is taken once."""
    if ey_files and len(ey_files) != len(files):
        raise InputError(f"{len(files)} scans need as many files of Ey, not {len(ey_files)}")
    partners = dict(zip(files, ey_files, strict=False))
    readings = {path: replace(reading, ey=partners.get(path)) for path in files}
    return [ScanSource(path, own, resample or False) for path, own in readings.items()]


def transform_scan(
    scan: Scan, settings: Settings, request: Request, square: bool = False
) -> AnyPattern:
    """With `square`, the directions are by default an even grid in u and v."""
    if not any(field.any() for field in measured_components(scan).values()):
        raise InputError("the scan's field is zero throughout, so it has no pattern")
    radiator = build_radiator(scan, settings)
    compute = compute_scalar_pattern if settings.scalar else compute_pattern
    return compute(radiator, *request.for_scan(radiator.scan, square))

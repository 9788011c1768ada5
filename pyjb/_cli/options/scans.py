"""How a scan's file is read."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pyjb
from pyjb._analysis.subjects import Subject
from pyjb._cli.options import values
from pyjb._cli.options.values import add_option, file_name, given, options_of
from pyjb._core.errors import fault, faults_in, naming_flags
from pyjb._core.options import SIZE, SWITCH, count, declared
from pyjb._core.pattern import AnyPattern
from pyjb._core.settings import Settings
from pyjb._core.setup import check_wavelength
from pyjb._io.format import Holds, InputFile
from pyjb._io.formats import identify
from pyjb._io.frequencies import pick_patterns
from pyjb._io.options import GRID, FileOptions
from pyjb._io.patterns import patterns_in
from pyjb._pipeline.options import ScanOptions
from pyjb._pipeline.route import ScanSource, read_measurements, read_whole_sweep
from pyjb._steps.building import scan_for

# How an old program laid out a scan or a listing.
LAYOUT = ("columns", "format", "skip", "precision")
# These help texts say what only the command line allows.
_FLAG_NOTES = {"frequency": " (such as 35GHz, a list, or all)", "arm": " (none if plane-polar)"}
_OF_BARE_FILES = (*LAYOUT, "scale", "arrangement", "order", "variable")
_OF_RINGS, _OF_RECTANGLE = ("radius", "rings", "arcs"), ("points", "step", "centre")


def add_scan(parser: ArgumentParser, prefix: str = "") -> None:
    """`prefix` tells an old scan's layout from a listing's, where a command takes both."""
    add_option(parser, "scan", file_name("SCAN"), "the scan file")
    add_reading(parser, prefix)


def add_planes(parser: ArgumentParser, is_optional: bool = False) -> None:
    add_option(
        parser, "scan", file_name("SCAN"), "the scan file", nargs="?" if is_optional else None
    )
    add_reading(parser)
    purpose = "scans of the same antenna at other distances; one field is fitted to them all"
    add_option(parser, "more_planes", file_name("PLANE"), purpose, nargs="*")


def add_reading(parser: ArgumentParser, prefix: str = "", one_scan: bool = True) -> None:
    usual = parser.add_argument_group("reading a scan; lengths need their unit, as in 200mm")
    bare = parser.add_argument_group("a scan with no header, or no positions")
    parser.set_defaults(scan_flags={name: f"--{prefix}{name}" for name in LAYOUT})
    for name, (kind, purpose) in declared(ScanOptions).items():
        flag, details = "--" + name.replace("_", "-"), dict[str, Any]()
        if name in LAYOUT:
            flag, details = f"--{prefix}{name}", {"dest": f"scan_{name}"}
        elif name == "ey" and not one_scan:
            details = {"dest": "ey_files", "action": "append"}
            purpose += "; give one for each SCAN, in the same order"
        if kind is not GRID:
            group = bare if name in _OF_BARE_FILES else usual
            add_option(group, flag, kind, purpose + _FLAG_NOTES.get(name, ""), **details)
    purpose = "interpolate a planar rectangular scan onto rings: a fine grid, or that of --radius"
    add_option(usual, "--resample", SWITCH, f"{purpose}, --rings, --arcs and --arm")
    add = options_of(bare)
    add("--radius", SIZE, "the radius of the outermost ring; give --rings, --arcs and --arm too")
    add("--rings", count("G"), "the number of rings, without the centre")
    add("--arcs", count("L"), "the number of samples on each ring")
    add("--points", values.COUNTS, "the number of samples along x and y of a rectangular grid")
    add("--step", values.LENGTH_PAIR, "the sample spacing of that grid, such as 2mm")
    add("--centre", values.LENGTH_PAIR, "the centre of that grid, such as 0mm,-37mm (default: 0,0)")


def read_options(options: Namespace) -> ScanOptions:
    names = tuple(name for name in declared(ScanOptions) if name not in LAYOUT)
    found = given(options, LAYOUT, "scan_") | given(options, names)
    rings, rectangle = _ring_grid(options), _rectangle(options)
    if rings and rectangle and not options.resample:
        raise pyjb.InputError("a scan has a ring grid or a rectangular one, not both")
    found["grid"] = rectangle or (None if options.resample else rings)
    found |= {"frequency": options.frequency or None, "arm": None if rings else options.arm or None}
    return ScanOptions(**found)


def _ring_grid(options: Namespace) -> pyjb.RingGrid | None:
    if not (sizes := given(options, _OF_RINGS)):
        return None
    if len(sizes) < len(_OF_RINGS) or options.arm is None:
        raise pyjb.InputError("a grid needs --radius, --rings, --arcs and --arm (or --arm none)")
    return pyjb.RingGrid(**sizes, arm=options.arm or None)


def _rectangle(options: Namespace) -> pyjb.RectGrid | None:
    if not given(options, _OF_RECTANGLE):
        return None
    if options.points is None or options.step is None:
        raise pyjb.InputError("a rectangular grid needs --points and --step")
    (nx, ny), (dx, dy) = options.points, options.step
    return pyjb.RectGrid(nx, ny, dx, dy, options.centre or (0, 0))


def wants_several(options: Namespace) -> bool:
    return options.frequency is not None and len(options.frequency) != 1


def scan_source(path: Path, options: Namespace) -> ScanSource:
    resample = options.resample and (_ring_grid(options) or True)
    planes = tuple(getattr(options, "more_planes", ()))
    return ScanSource(path, read_options(options), resample, planes)


def load_scans(
    path: Path, options: Namespace, is_one: bool, settings: Settings | None = None
) -> list[pyjb.Scan]:
    """With `settings`, each is as their transform takes it: reconstructed or not."""
    with naming_flags(options.scan_flags):
        scans = scan_source(path, options).load(is_one, settings)
        with faults_in(path):
            for scan in scans:
                check_wavelength(scan.grid.radius, scan.wavelength)
        return scans if settings is None else [scan_for(scan, settings) for scan in scans]


def load_scan(options: Namespace, settings: Settings) -> pyjb.Scan:
    return load_scans(options.scan, options, True, settings)[0]


def load_kept_scan(options: Namespace) -> pyjb.Scan:
    """With its samples as they are, for comparison with another program."""
    with naming_flags(options.scan_flags):
        return scan_source(options.scan, options).kept().load(is_one=True)[0]


def load_samples(path: Path, options: Namespace) -> pyjb.Samples:
    with naming_flags(options.scan_flags):
        reading = read_options(options)
        return read_measurements(InputFile(path, reading), reading, is_one=True)[0]


def load_sweep(path: Path, options: Namespace) -> list[pyjb.Samples]:
    """Every frequency, as a gate would be given it."""
    with naming_flags(options.scan_flags):
        reading = read_options(options)
        return read_whole_sweep(InputFile(path, reading), reading)


def identify_contents(path: Path, options: Namespace) -> Holds:
    file = InputFile(path, read_options(options))
    return identify(file).holds(file)


def load_patterns(path: Path, options: Namespace, takes_all: bool = False) -> list[AnyPattern]:
    """--frequency and --set pick among a file's patterns as they do among its scans."""
    is_one = not (takes_all or wants_several(options))
    units = given(options, ("angle_unit", "frequency_unit", "sheet"))
    picks = FileOptions(frequency=options.frequency or None, set=options.set, **units)
    file = InputFile(path, picks)
    return pick_patterns(file, patterns_in(file), is_one)


def load_subjects(
    path: Path, options: Namespace, is_one: bool, settings: Settings
) -> list[Subject]:
    """Its scans, or its patterns if that is what the file holds."""
    if identify_contents(path, options) != "pattern":
        return [*load_scans(path, options, is_one, settings)]
    if getattr(options, "more_planes", None):
        raise fault(path, "it holds a pattern, which takes no further planes")
    return [*load_patterns(path, options, takes_all=not is_one)]

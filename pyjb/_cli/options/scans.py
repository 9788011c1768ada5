"""How a scan's file is read."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

import pyjb
from pyjb._campaign.inputs import ScanSource
from pyjb._cli.options import values
from pyjb._cli.options.layout import LAYOUT, add_layout, given
from pyjb._cli.options.values import option_type as parsed
from pyjb._core.errors import naming_flags
from pyjb._core.settings import Settings
from pyjb._core.units import parse_length
from pyjb._io.format import Holds, InputFile
from pyjb._io.formats import identify
from pyjb._io.frequencies import pick_patterns
from pyjb._io.options import CHOICES, ReadOptions
from pyjb._io.output import at_frequency, output_path
from pyjb._io.patterns import patterns_in
from pyjb._io.scans import samples_in
from pyjb._io.text import check_path
from pyjb._scans.automatic import best_scan

_LENGTHS = ("distance", "z_offset", "antenna_size", "wavelength")
_PLAIN = (
    *("set", "length_unit", "angle_unit", "frequency_unit", "block", "reverse", "conjugate"),
    *("turning_probe", "ey", "order", "variable", "scale", "arrangement", "reconstruct"),
    *("remove_leakage", "remove_drift", "drop_outliers"),
)
_OF_RINGS, _OF_RECTANGLE = ("radius", "rings", "arcs"), ("points", "step", "centre")


def add_scan(parser: ArgumentParser, prefix: str = "") -> None:
    """`prefix` tells an old scan's layout from a listing's, where a command takes both."""
    parser.add_argument("scan", metavar="SCAN", type=check_path, help="the scan file")
    add_reading(parser, prefix)


def add_planes(parser: ArgumentParser) -> None:
    add_scan(parser)
    parser.add_argument(
        "more_planes",
        metavar="PLANE",
        nargs="*",
        type=check_path,
        help=(
            "further scans of the same antenna at other distances; one field is fitted to them all"
        ),
    )


def add_reading(parser: ArgumentParser, prefix: str = "", one_scan: bool = True) -> None:
    add, length = parser.add_argument_group("reading a scan").add_argument, parsed(parse_length)
    add(
        "--frequency",
        type=parsed(values.parse_frequencies),
        help=(
            "the frequency to take from the file, such as 35GHz, a list, or all; for a file "
            "that states one or none, the frequency to use instead"
        ),
    )
    add(
        "--set",
        metavar="NUMBER",
        type=int,
        help="which of a GRASP file's sets, or of an array's slices, to read, counted from 1",
    )
    add(
        "--distance",
        type=length,
        help=(
            "the distance from the antenna to the scan plane, such as 200mm, in place of the file's"
        ),
    )
    add(
        "--wavelength",
        metavar="LENGTH",
        type=length,
        help=(
            "use this wavelength instead of c / frequency, such as 30mm, as an old program "
            "may have rounded it"
        ),
    )
    add(
        "--z-offset",
        metavar="LENGTH",
        type=length,
        help="a length to add to the file's z column, to give the distance from the antenna",
    )
    add(
        "--antenna-size",
        metavar="LENGTH",
        type=length,
        help=(
            "the diameter of a circle about the axis that holds the antenna, such as 0.6m; it "
            "sets the reliable region"
        ),
    )
    for kind in ("length", "angle", "frequency"):
        add(
            f"--{kind}-unit",
            type=str.lower,
            choices=CHOICES[f"{kind}_unit"],
            help=f"the unit of any {kind} for which the file names none",
        )
    add(
        "--block",
        metavar="NAMES",
        help=(
            "what the columns of each frequency hold, if they are named by the frequency "
            "alone: such as re,im or db,deg or ex_re,ex_im,ey_re,ey_im"
        ),
    )
    add(
        "--arm",
        type=parsed(values.parse_arm),
        help=(
            "the length of the arm on which the probe swings, such as 2.7m, or none for a "
            "plane-polar scan"
        ),
    )
    add(
        "--reverse",
        choices=CHOICES["reverse"],
        help=(
            "which of the scanner's angles is counted the other way round; turntable also "
            "reverses phi"
        ),
    )
    add(
        "--conjugate",
        action="store_true",
        default=None,
        help="conjugate the samples, for a receiver whose time convention is exp(-iwt)",
    )
    add(
        "--turning-probe",
        action="store_true",
        default=None,
        help="correct for a probe that turned with its arm, and was not counter-rotated",
    )
    for flag, purpose in {
        "--remove-leakage": "subtract receiver leakage, a constant in every sample",
        "--remove-drift": "correct the drift in gain and phase that repeated samples show",
        "--drop-outliers": "treat spikes and dropouts as missing samples, and fill them by a fit",
    }.items():
        add(flag, action="store_true", default=None, help=purpose)
    if one_scan:
        add(
            "--ey",
            metavar="FILE",
            type=check_path,
            help="a second file that holds the other channel, Ey",
        )
    else:
        add(
            "--ey",
            metavar="FILE",
            dest="ey_files",
            action="append",
            type=check_path,
            help="a second file that holds Ey; give one for each SCAN, in the same order",
        )
    add(
        "--reconstruct",
        action=BooleanOptionalAction,
        help="fit a field to the samples where they were taken (default: if they have gaps, "
        "or lie off their grid)",
    )
    add(
        "--resample",
        action="store_true",
        help=(
            "interpolate a planar rectangular scan onto rings: a fine grid, or that of "
            "--radius, --rings, --arcs and --arm"
        ),
    )

    parser.set_defaults(scan_flags={name: f"--{prefix}{name}" for name in LAYOUT})
    add = add_layout(parser, "a scan with no header, or no positions", prefix, "scan", "re,im")
    add(
        "--scale",
        metavar="WORTH[,WORTH]",
        type=parsed(values.parse_numbers),
        help=("the value of one unit in each column of a binary file's integers, such as 0.01,0.1"),
    )
    add(
        "--arrangement",
        choices=CHOICES["arrangement"],
        help=(
            "how a binary file holds its columns, if that is ambiguous: in rows, or one after "
            "another in each record or in the whole array"
        ),
    )
    add(
        "--radius",
        type=length,
        help="the radius of the outermost ring, such as 3m; give --rings, --arcs and --arm too",
    )
    add("--rings", metavar="G", type=int, help="the number of rings, without the centre")
    add("--arcs", metavar="L", type=int, help="the number of samples on each ring")
    add(
        "--order",
        choices=CHOICES["order"],
        help=(
            "the order of the samples in the file (default: rim-first on rings, x-first on a "
            "rectangular grid)"
        ),
    )
    add(
        "--points",
        metavar="NX,NY",
        type=parsed(values.parse_counts),
        help="the number of samples along x and y of a rectangular grid",
    )
    add(
        "--step",
        metavar="DX[,DY]",
        type=parsed(values.parse_lengths),
        help="the sample spacing of that grid, such as 2mm",
    )
    add(
        "--centre",
        metavar="X,Y",
        type=parsed(values.parse_lengths),
        help="the centre of that grid, such as 0mm,-37mm (default: 0,0)",
    )
    add(
        "--variable",
        metavar="NAME[,NAME]",
        help=(
            "the arrays in a .mat or .npz file that hold Ex and Ey, or a pair of real arrays "
            "(default: those so named, or the only one that fits)"
        ),
    )


def read_options(options: Namespace) -> ReadOptions:
    found = given(options, LAYOUT, "scan_") | given(options, (*_LENGTHS, *_PLAIN))
    rings, rectangle = _ring_grid(options), _rectangle(options)
    if rings and rectangle and not options.resample:
        raise pyjb.InputError("a scan has a ring grid or a rectangular one, not both")
    found["grid"] = rectangle or (None if options.resample else rings)
    found |= {"frequency": options.frequency or None, "arm": None if rings else options.arm or None}
    return ReadOptions(**found)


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


def outputs_for(
    scans: list[pyjb.Scan], output: Path, options: Namespace, inputs: list[Path]
) -> list[Path]:
    """A file for each scan, named by its frequency if several were asked for."""
    names = [at_frequency(output, s.frequency) if wants_several(options) else output for s in scans]
    if len(set(names)) < len(names):
        raise pyjb.InputError("two sets of data have one frequency: pick one with --set")
    return [output_path(name, [output.suffix.lower()], inputs) for name in names]


def scan_source(path: Path, options: Namespace) -> ScanSource:
    resample = options.resample and (_ring_grid(options) or True)
    planes = tuple(getattr(options, "more_planes", ()))
    return ScanSource(path, read_options(options), resample, planes)


def load_scans(
    path: Path, options: Namespace, is_one: bool, settings: Settings | None = None
) -> list[pyjb.Scan]:
    """With `settings`, each is as their transform takes it: reconstructed or not."""
    with naming_flags(options.scan_flags):
        source = scan_source(path, options)
        if settings is None:
            return source.load(is_one)
        return [best_scan(scan, settings) for scan in source.suiting(settings).load(is_one)]


def load_scan(options: Namespace, settings: Settings) -> pyjb.Scan:
    return load_scans(options.scan, options, True, settings)[0]


def load_kept_scan(options: Namespace) -> pyjb.Scan:
    """With its samples as they are, for comparison with another program."""
    with naming_flags(options.scan_flags):
        return scan_source(options.scan, options).kept().load(is_one=True)[0]


def load_samples(path: Path, options: Namespace) -> pyjb.Samples:
    with naming_flags(options.scan_flags):
        return samples_in(InputFile(path, read_options(options)))


def identify_contents(path: Path, options: Namespace) -> Holds:
    file = InputFile(path, read_options(options))
    return identify(file).holds(file)


def scan_files(options: Namespace) -> list[Path]:
    named = getattr(options, "scan", None), *getattr(options, "more_planes", ()), options.ey
    return [path for path in named if path is not None]


def load_patterns(
    path: Path, options: Namespace, takes_all: bool = False
) -> list[pyjb.Pattern | pyjb.ScalarPattern]:
    """--frequency and --set pick among a file's patterns as they do among its scans."""
    is_one = not (takes_all or wants_several(options))
    units = given(options, ("angle_unit", "frequency_unit"))
    file = InputFile(
        path, ReadOptions(frequency=options.frequency or None, set=options.set, **units)
    )
    return pick_patterns(file, patterns_in(file), is_one)

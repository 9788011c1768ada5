"""`pyjb transform`."""

import argparse
from dataclasses import replace

import pyjb
from pyjb._cli import options as shared
from pyjb._cli import values
from pyjb._cli.pictures import PICTURE_EXTENSIONS, overview, picture_writer
from pyjb._cli.summary import Report, announced_backend, summary
from pyjb._files.output import write_whole
from pyjb._files.pattern_file import PATTERN_EXTENSIONS, pattern_writer
from pyjb._transform import BACKENDS

PURPOSE = "compute the far field of a scan"

_DEFAULT_PHI = "0:175:5"


def add_options(parser: argparse.ArgumentParser) -> None:
    add, parsed = parser.add_argument, values.option_type
    shared.add_scan(parser)
    add("-o", "--output", metavar="OUT", help="the pattern file to write (.csv)")
    add("--plot", metavar="FILE", help="a picture of the pattern (.png, .pdf or .svg)")
    add(
        "--theta",
        metavar="ANGLES",
        type=parsed(values.angles_of),
        help="degrees, as a list or START:STOP:STEP (default: -90:90, in steps that suit the scan)",
    )
    add(
        "--phi",
        metavar="ANGLES",
        type=parsed(values.angles_of),
        default=_DEFAULT_PHI,
        help="likewise (default: %(default)s)",
    )
    add("--scalar", action="store_true", help="give the paper's f itself, not the far field")
    shared.add_series(parser)
    add("--backend", choices=BACKENDS, help="default: fortran, where it is built")
    add("--threads", metavar="COUNT", type=int, help="the most to use (default: all cores)")


def run(options: argparse.Namespace) -> Report:
    output = shared.destination(options.output, PATTERN_EXTENSIONS, options.scan)
    picture = shared.destination(options.plot, PICTURE_EXTENSIONS, options.scan)
    backend = announced_backend(options.backend)
    scan = shared.scan_of(options)

    theta, phi = options.theta or shared.default_theta(scan), options.phi
    # φ is the slow axis, so that each cut's rows stand together in the file.
    pattern = (pyjb.scalar_pattern if options.scalar else pyjb.far_field)(
        scan,
        theta.degrees,
        phi.degrees[:, None],
        backend=backend,
        threads=options.threads,
        **shared.series_of(options),
    )
    request = {**shared.scan_notes(options), "theta": theta.text, "phi": phi.text}
    pattern = replace(pattern, settings={**request, **pattern.settings})

    writers = {}
    if output is not None:
        writers[output] = pattern_writer(pattern)
    if picture is not None:
        writers[picture] = picture_writer(overview(pattern, options.scan.name), picture)
    write_whole(writers)
    return summary(str(options.scan), scan, pattern, list(writers))

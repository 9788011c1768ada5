"""`pyjb transform`."""

import argparse
import math
import os
from dataclasses import replace
from pathlib import Path

import pyjb
from pyjb._cli import values
from pyjb._cli.pictures import PICTURE_EXTENSIONS, overview, picture_writer
from pyjb._cli.summary import announced_backend, summary
from pyjb._core.setup import DEFAULT_TOL, RULES, checked_setup
from pyjb._files.output import output_path, write_whole
from pyjb._files.pattern_file import PATTERN_EXTENSIONS, pattern_writer
from pyjb._files.quantities import frequency_of, length_of, number_of
from pyjb._files.text import fault
from pyjb._transform import BACKENDS

PURPOSE = "compute the far field of a scan"

_DEFAULT_PHI = "0:175:5"
_THETA_STEPS = (1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01)


def add_options(parser: argparse.ArgumentParser) -> None:
    add, parsed = parser.add_argument, values.option_type
    add("scan", metavar="SCAN", type=Path, help="the scan file")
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
    add("--frequency", type=parsed(frequency_of), help="such as 35GHz, in place of the file's")
    add("--distance", type=parsed(length_of), help="such as 200mm, in place of the file's")
    add("--scalar", action="store_true", help="give the paper's f itself, not the far field")
    add(
        "--terms",
        metavar="N,M",
        type=parsed(values.terms_of),
        help="sum exactly these terms (default: auto, as many as --tol needs)",
    )
    add(
        "--tol",
        type=parsed(number_of),
        default=DEFAULT_TOL,
        help="the series' error, relative to the peak (default: %(default)s)",
    )
    add(
        "--steer",
        metavar="THETA0,PHI0",
        type=parsed(values.direction_of),
        default="0,0",
        help="the direction about which the series is expanded (default: %(default)s)",
    )
    add("--rule", choices=RULES, default=RULES[0], help="the radial rule (default: %(default)s)")
    add("--backend", choices=BACKENDS, help="default: fortran, where it is built")
    add("--threads", metavar="COUNT", type=int, help="the most to use (default: all cores)")


def run(options: argparse.Namespace) -> str:
    output = _destination(options.output, PATTERN_EXTENSIONS, options.scan)
    picture = _destination(options.plot, PICTURE_EXTENSIONS, options.scan)
    backend = announced_backend(options.backend)
    scan = pyjb.read_scan(options.scan, frequency=options.frequency, distance=options.distance)
    try:
        checked_setup(scan.grid, scan.wavelength, (0, 0))
    except pyjb.InputError as error:
        raise fault(options.scan, None, str(error)) from None

    theta, phi = options.theta or _default_theta(scan), options.phi
    # φ is the slow axis, so that each cut's rows stand together in the file.
    pattern = (pyjb.scalar_pattern if options.scalar else pyjb.far_field)(
        scan,
        theta.degrees,
        phi.degrees[:, None],
        terms=options.terms,
        steer_deg=options.steer,
        rule=options.rule,
        tol=options.tol,
        backend=backend,
        threads=options.threads,
    )
    request = {"scan": str(options.scan), "theta": theta.text, "phi": phi.text}
    pattern = replace(pattern, settings={**request, **pattern.settings})

    writers = {}
    if output is not None:
        writers[output] = pattern_writer(pattern)
    if picture is not None:
        writers[picture] = picture_writer(overview(pattern, options.scan.name), picture)
    write_whole(writers)
    return summary(str(options.scan), scan, pattern, list(writers))


def _destination(name: str | None, extensions: tuple[str, ...], scan: Path) -> Path | None:
    if name is None:
        return None
    path = output_path(name, extensions)
    if os.path.exists(path) and os.path.exists(scan) and path.samefile(scan):
        raise fault(path, None, "this is the scan itself, and would be overwritten")
    return path


def _default_theta(scan: pyjb.Scan) -> values.Angles:
    """At least three points on the narrowest lobe that a scan of this size can have."""
    lobe_deg = math.degrees(scan.wavelength / (2 * scan.grid.radius))
    step = next((step for step in _THETA_STEPS if step <= lobe_deg / 3), _THETA_STEPS[-1])
    return values.angles_of(f"-90:90:{step}")

"""`pyjb jbff-input`."""

import argparse
from dataclasses import replace

import numpy as np

import pyjb
from pyjb._cli.options import method, scans, values
from pyjb._cli.summary import Report
from pyjb._core.errors import shown
from pyjb._core.ring_grid import require_rings
from pyjb._core.setup import checked_setup
from pyjb._io.jbff_deck import DECK_EXTENSIONS, Deck, write_deck
from pyjb._io.output import output_path
from pyjb._io.probes import load_one_probe
from pyjb._patterns.probes.models import build_probe
from pyjb._patterns.radiator import find_steering
from pyjb._patterns.requests import parse_angles, usual_cut
from pyjb._scans.samples import measured_components

PURPOSE = "write a scan and its settings as input for the Fortran program jbff"
USAGE = "SCAN -o OUT [options]"
DESCRIPTION = (
    "Writes an input deck for jbff, the standalone Fortran program: a namelist of settings, "
    "followed by the samples."
)


def add_options(parser: argparse.ArgumentParser) -> None:
    add, parsed = parser.add_argument, values.option_type
    scans.add_scan(parser)
    add("-o", "--output", metavar="OUT", required=True, help="the file to write (.nml)")
    add(
        "--theta",
        metavar="START:STOP:STEP",
        type=parsed(parse_angles),
        help="the angles from boresight along each cut, in degrees",
    )
    add(
        "--phi",
        metavar="LIST",
        type=parsed(parse_angles),
        default="0",
        help="the plane of each cut, in degrees (default: 0)",
    )
    add(
        "--component",
        choices=("ex", "ey"),
        help="the component of the scan to transform (default: its first)",
    )
    add(
        "--far-field",
        metavar="PROBE",
        nargs="?",
        const="dipole",
        help=(
            "write both Ex and Ey, so that jbff gives the far field with this probe's pattern "
            "removed (default: dipole)"
        ),
    )
    add(
        "--plain",
        choices=("single", "double"),
        help=(
            "have jbff run the untuned version, which follows the paper line by line, in this "
            "precision"
        ),
    )
    method.add_series(parser)


def run(options: argparse.Namespace) -> Report:
    output_path(options.output, DECK_EXTENSIONS, scans.scan_files(options))
    settings = method.build_settings(options)
    scan = pyjb.resample(scans.load_scan(options, settings._replace(scalar=True)))
    fields = measured_components(scan)
    name = options.component or next(iter(fields))
    if name not in fields:
        raise pyjb.InputError(f"the scan has no {name}")
    setup = checked_setup(
        require_rings(scan.grid),
        scan.wavelength,
        find_steering(scan, settings),
        options.rule,
        settings.tol,
    )
    cuts = (options.theta or usual_cut(scan)).degrees, options.phi.degrees
    written = "Ex and Ey" if options.far_field else name.capitalize()
    title = f"{written} of {options.scan.name}"
    deck = Deck(
        setup, [fields[name]], *cuts, options.terms, title, options.plain, options.as_printed
    )
    if options.far_field:
        if options.plain or options.as_printed or options.component:
            raise pyjb.InputError(
                "--far-field does not go with --plain, --as-printed or --component"
            )
        probe = build_probe(load_one_probe(options.far_field, None), scan.frequency).response
        if probe is not None and (options.turning_probe or len(fields) < 2):
            raise pyjb.InputError("jbff removes a probe only from two channels along x and y")
        both = [fields.get(each, np.zeros(scan.grid.shape)) for each in ("ex", "ey")]
        deck = replace(deck, fields=list(both), distance=scan.distance, probe=probe)
    write_deck(options.output, deck)
    return Report(f"wrote {written} to {shown(options.output)}")

"""Write a scan and its settings as input for the Fortran program jbff.

Writes an input deck for jbff, the standalone Fortran program: a namelist of settings, followed by
the samples.
"""

import argparse
from dataclasses import replace

import numpy as np

import pyjb
from pyjb._cli.options import method, scans
from pyjb._cli.options.outputs import add_output, check_output
from pyjb._cli.options.values import angles, choice, options_of
from pyjb._cli.outcome import Report
from pyjb._core.errors import shown
from pyjb._core.options import text
from pyjb._core.ring_grid import require_rings
from pyjb._io.jbff_deck import DECK_EXTENSIONS, Deck, write_deck
from pyjb._io.probes import load_one_probe
from pyjb._patterns.probes.models import build_probe
from pyjb._patterns.radiator import find_steering
from pyjb._patterns.requests import usual_cut
from pyjb._scans.samples import measured_components

USAGE = "SCAN -o OUT [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    scans.add_scan(parser)
    add_output(parser, "the file to write (.nml)", required=True)
    add("--theta", angles("START:STOP:STEP"), "the angles along each cut, in degrees")
    add("--phi", angles("LIST"), "the plane of each cut, in degrees (default: 0)", default="0")
    add("--component", choice(("ex", "ey")), "the component to transform (default: the first)")
    purpose = "write both Ex and Ey, so that jbff gives the far field with this probe removed"
    add("--far-field", text("PROBE"), f"{purpose} (default: dipole)", nargs="?", const="dipole")
    purpose = "have jbff run the untuned version, which follows the paper line by line"
    add("--plain", choice(("single", "double")), f"{purpose}, in this precision")
    method.add_series(parser)


def run(options: argparse.Namespace) -> Report:
    check_output(options, options.output, DECK_EXTENSIONS)
    settings = method.build_settings(options)
    scan = pyjb.resample(scans.load_scan(options, settings._replace(scalar=True)))
    fields = measured_components(scan)
    name = options.component or next(iter(fields))
    if name not in fields:
        raise pyjb.InputError(f"the scan has no {name}")
    settings = settings._replace(steer_deg=find_steering(scan, settings))
    setup = settings.setup(require_rings(scan.grid), scan.wavelength)
    cuts = (options.theta or usual_cut(scan)).degrees, options.phi.degrees
    written = "Ex and Ey" if options.far_field else name.capitalize()
    title = f"{written} of {options.scan.name}"
    deck = Deck(setup, [fields[name]], *cuts, options.terms, title)
    deck = replace(deck, plain=options.plain, misprints=options.as_printed)
    if options.far_field:
        if options.plain or options.as_printed or options.component:
            cause = "--far-field does not go with --plain, --as-printed or --component"
            raise pyjb.InputError(cause)
        probe = build_probe(load_one_probe(options.far_field, None), scan.frequency).response
        if probe is not None and (options.turning_probe or len(fields) < 2):
            raise pyjb.InputError("jbff removes a probe only from two channels along x and y")
        both = [fields.get(each, np.zeros(scan.grid.shape)) for each in ("ex", "ey")]
        deck = replace(deck, fields=list(both), distance=scan.distance, probe=probe)
    write_deck(options.output, deck)
    return Report(f"wrote {written} to {shown(options.output)}")

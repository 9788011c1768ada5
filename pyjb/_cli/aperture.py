"""Carry a scan's field back to the antenna's plane, or to any other.

Back-projects the measured field to the antenna's aperture, or propagates it to any other plane, on
a square grid. Its maps show dead elements and phase errors. Evanescent waves are left out, so the
resolution is about half a wavelength.
"""

import argparse

import numpy as np

import pyjb
from pyjb._analysis.aperture import propagate_field
from pyjb._analysis.summary import quality_rows, scan_rows
from pyjb._cli.options import method, scans
from pyjb._cli.options.outputs import add_output, add_picture, check_output, check_picture
from pyjb._cli.options.values import options_of
from pyjb._cli.outcome import Report
from pyjb._cli.summary import as_json, labelled, warn_about, written_row
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.errors import warn
from pyjb._core.options import LENGTH, SWITCH
from pyjb._grids.geometry import geometry
from pyjb._io.output import write_whole
from pyjb._io.scans import SCAN_EXTENSIONS, scan_writer
from pyjb._patterns.far_field import compute_pattern
from pyjb._patterns.radiator import build_radiator
from pyjb._plots.canvas import picture_writer
from pyjb._plots.pictures import scan_picture
from pyjb._scans.scan import samples_to_store

USAGE = "SCAN [PLANE ...] [-o OUT] [--plot FILE] [options]"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = options_of(parser)
    add_output(parser, "the field on that plane, as a planar rectangular scan (.csv or .npz)")
    add_picture(parser, "maps of its amplitude and phase")
    purpose = "the plane's distance in front of the antenna, such as 50mm (default: 0m)"
    add("--z", LENGTH, purpose, default=0.0)
    usual = "1.5 times the antenna's size, or else the scan's width"
    add("--size", LENGTH, f"the side of the square on which the field is given (default: {usual})")
    usual = "a quarter of a wavelength, or as much more as keeps to 801 points a side"
    add("--pitch", LENGTH, f"the spacing of the points on that square (default: {usual})")
    add("--remove-tilt", SWITCH, "take the linear phase of a tilted beam out of the phase map")
    purpose = "fit tilt, defocus, astigmatism and other Zernike terms to the phase"
    add("--zernike", SWITCH, f"{purpose}, over a disc whose diameter is --antenna-size")
    add("--json", SWITCH, "print the Zernike terms as JSON")
    method.add_method(parser)
    scans.add_planes(parser)


def run(options: argparse.Namespace) -> Report:
    output = (
        None if options.output is None else check_output(options, options.output, SCAN_EXTENSIONS)
    )
    picture = check_picture(options)
    settings = method.build_settings(options)
    scan = scans.load_scan(options, settings)
    if scan.distance == 0 == options.z:
        warn("the scan has no distance, so this is the field in its own plane: give --distance")
    field = propagate_field(scan, settings, options.z, options.size, options.pitch)
    terms = pyjb.zernike_terms(field) if options.zernike or options.json else {}

    # The field's error estimate is that of the pattern which it is made from.
    radiator = build_radiator(scan, settings.converged(1e-6))
    theta, phi = np.broadcast_arrays(*pyjb.default_directions(scan))
    sines = np.append(to_sines(theta, phi), radiator.alias_free.centre)
    directions = from_sines(sines[radiator.alias_free.holds(sines)])
    quality = compute_pattern(radiator, *directions).quality
    warn_about(quality)

    writers = {} if output is None else {output: scan_writer(samples_to_store(field), output)}
    if picture is not None:
        maps = scan_picture(field, options.scan.name, floor_db=-40, remove_tilt=options.remove_tilt)
        writers[picture] = picture_writer(maps, picture)
    write_whole(writers)
    rows = scan_rows(str(options.scan), scan)
    rows["plane"] = f"z = {field.distance:g} m: {geometry(field.grid).describe()}"
    for name, value in terms.items():
        rows[name] = f"{value:z9.3f} degrees ({value / 360:z.4f} wavelengths)"
    rows |= quality_rows(quality, scan)
    in_degrees = {f"{name}_deg": value for name, value in terms.items()}
    return Report(as_json(in_degrees) if options.json else labelled(rows | written_row([*writers])))

"""The directions asked for: θ and φ, azimuth and elevation, u and v, or another file's."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

import numpy as np

import pyjb
from pyjb._cli.options.listing import listed_angles
from pyjb._cli.options.scans import LAYOUT
from pyjb._cli.options.values import angles, given, options_of
from pyjb._core.options import text
from pyjb._io.listings.bins import computable_directions
from pyjb._io.listings.reading import names_a_listing, read_listing
from pyjb._io.text import FILE
from pyjb._patterns.requests import USUAL_PHI, Request, request_on_axes

_SYSTEMS = (("theta", "phi"), ("az", "el"), ("u", "v"), ("like",))


def add_directions(parser: ArgumentParser) -> None:
    title = "directions, each a list such as 0,45,90 or a range START:STOP:STEP"
    add = options_of(parser.add_argument_group(title))
    for name, purpose in {
        "theta": "the angle from boresight in degrees (default: the reliable region, or else "
        "-90:90, in steps that resolve each lobe)",
        "phi": f"the plane of each cut, in degrees from x towards y (default: {USUAL_PHI})",
        "az": "azimuth in degrees, with u = sin(az) cos(el)",
        "el": "elevation in degrees, with v = sin(el)",
        "u": "the direction cosine sin(theta) cos(phi); points beyond the horizon are left out",
        "v": "the direction cosine sin(theta) sin(phi)",
    }.items():
        add(f"--{name}", angles("VALUES"), purpose)
    add("--like", FILE, "take the directions from this pattern file, or from this listing")
    purpose = "that listing's columns, as for pyjb compare, with --phi or --theta if it lacks one"
    add("--like-columns", text("NAMES"), f"{purpose}; --columns serves, if it names no scan's")


def build_request(options: Namespace) -> Request:
    request = _requested_directions(options)
    if getattr(options, "band", False):
        return request._replace(notes={**request.notes, "band": "yes"})
    return request


def _requested_directions(options: Namespace) -> Request:
    if layout := _take_listing_layout(options):
        directions = partial(computable_directions, read_listing(options.like, **layout))
        return Request(None, None, {"like": str(options.like)}, directions)
    system, *others = [system for system in _SYSTEMS if given(options, system)] or _SYSTEMS[:1]
    if others:
        ways = "--theta and --phi, --az and --el, --u and --v, or --like"
        raise pyjb.InputError(f"give directions in one way: {ways}")
    if options.like is None:
        return request_on_axes(system, *(getattr(options, name) for name in system))
    model = pyjb.read_patterns(options.like)[0]
    in_front = np.abs(model.theta_deg) <= 90
    kept = slice(None) if in_front.all() and in_front.ndim else in_front
    return Request(model.theta_deg[kept], model.phi_deg[kept], {"like": str(options.like)})


def _take_listing_layout(options: Namespace) -> dict[str, Any]:
    """If --columns is the listing's, it and its fellows are taken from the scan's options."""
    if options.like_columns is not None:
        if options.like is None:
            raise pyjb.InputError("--like-columns is of use only with --like")
        layout = {"columns": options.like_columns}
    elif options.like is not None and names_a_listing(options.scan_columns or ""):
        layout = given(options, LAYOUT, "scan_")
        vars(options).update({f"scan_{name}": None for name in layout})
    else:
        return {}
    if given(options, ("az", "el", "u", "v")):
        raise pyjb.InputError("a listing's directions take only --phi or --theta beside them")
    return layout | listed_angles(options)

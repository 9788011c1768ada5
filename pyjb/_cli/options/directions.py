"""The directions asked for: θ and φ, azimuth and elevation, u and v, or another file's."""

from argparse import ArgumentParser, Namespace

import numpy as np

import pyjb
from pyjb._cli.options.values import angles, given, options_of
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
    add("--like", FILE, "take the directions from this pattern file")


def build_request(options: Namespace) -> Request:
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

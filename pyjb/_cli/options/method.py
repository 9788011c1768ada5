"""How the pattern is computed: the series, the probe and the backend."""

from argparse import ArgumentParser, Namespace

from pyjb._cli.options.values import (
    DIRECTION,
    TERMS_KEPT,
    add_option,
    choice,
    given,
    number,
    options_of,
)
from pyjb._core.errors import warn
from pyjb._core.options import SWITCH, Kind, count, text
from pyjb._core.settings import BACKENDS, ProbeSpec, Settings, check_settings
from pyjb._core.setup import DEFAULT_TOL, MISPRINTS, RULES, parse_misprints
from pyjb._fortran.loader import why_unavailable
from pyjb._io.probes import load_one_probe
from pyjb._io.range_files import load_limits
from pyjb._io.text import FILE

_MISPRINTS = ", ".join(MISPRINTS)
_SERIES = ("terms", "tol", "rule", "as_printed", "threads")


def add_steer(parser: ArgumentParser, default: str | None = "0,0") -> None:
    purpose = "the direction of a tilted beam in degrees, about which the series is expanded"
    purpose += f", or auto to find it (default: {default or 'searched'})"
    add_option(parser, "--steer", DIRECTION, purpose, default=default)


def add_series(parser: ArgumentParser) -> None:
    add = options_of(parser)
    purpose = "sum exactly the terms n <= N and m <= M of the series, as the paper does"
    add("--terms", TERMS_KEPT, f"{purpose} (default: auto, as many as --tol needs)")
    purpose = "the error allowed in summing the series, relative to the peak"
    limit = "it does not cover the scan's own errors"
    add("--tol", number(None), f"{purpose}; {limit} (default: %(default)s)", default=DEFAULT_TOL)
    add_steer(parser)
    purpose = "how the field is integrated from ring to ring; the others reproduce old programs"
    add("--rule", choice(RULES), f"{purpose} (default: %(default)s)", default=RULES[0])
    purpose = f"follow these misprints of the paper, as an old program may have: {_MISPRINTS}"
    add("--as-printed", Kind(metavar="NAMES", parse=parse_misprints), purpose, default=())


def add_pattern_kind(parser: ArgumentParser) -> None:
    add = options_of(parser)
    add("--scalar", SWITCH, "give the paper's scalar transform f, and not the far field")
    purpose = "skip the error estimate and the checks of the data, which take most of the time"
    either = options_of(parser.add_mutually_exclusive_group())
    either("--no-assess", SWITCH, purpose)
    either(
        "--band",
        SWITCH,
        "give the error in each direction: a last column in a .csv, and a band in --plot",
    )


def add_range(parser: ArgumentParser) -> None:
    purpose = "a .toml file of the range's own limits, which join the error estimate"
    add_option(parser, "--range", FILE, f"{purpose}; pyjb budget --template gives one")


def add_probes(parser: ArgumentParser) -> None:
    add = options_of(parser)
    purpose = (
        "the probe whose pattern is to be removed: dipole (the default), rhcp, lhcp, a model such "
        "as cos^1.5, an open-ended waveguide such as WR-90 or 22.86mmx10.16mm, or a pattern file"
    )
    add("--probe", text("PROBE"), purpose)
    purpose = "which pattern to take from a probe file that has several, counted from 1"
    add("--probe-set", count("NUMBER"), f"{purpose} (default: the one at the scan's frequency)")
    purpose = "the probe or port that measured the second channel, Ey"
    add("--ey-probe", text("PROBE"), f"{purpose} (default: the first probe, turned by 90 degrees)")
    add("--ey-probe-set", count("NUMBER"), "which pattern to take from that probe's file")


def add_method(parser: ArgumentParser, series: bool = False) -> None:
    """Without `series`, the result is always converged and accurate."""
    add = options_of(parser)
    add_probes(parser)
    (add_series if series else add_steer)(parser)
    purpose = "compute with the Fortran kernel, or with the slower NumPy backend"
    add("--backend", choice(BACKENDS), f"{purpose} (default: fortran, if it is built)")
    add("--threads", count("COUNT"), "the most threads to use (default: all cores)")


def build_settings(options: Namespace) -> Settings:
    """From those of these options that the command has."""
    return check_settings(
        steer_deg=options.steer,
        backend=announced_backend(getattr(options, "backend", None)),
        probe=load_probes(options) if hasattr(options, "probe") else None,
        assess=not getattr(options, "no_assess", False),
        limits=load_limits(getattr(options, "range", None)),
        **given(options, (*_SERIES, "scalar")),
    )


def load_probes(options: Namespace) -> ProbeSpec:
    first = load_one_probe(options.probe, options.probe_set)
    if options.ey_probe is None and options.ey_probe_set is None:
        return first
    return first, load_one_probe(options.ey_probe or options.probe, options.ey_probe_set)


def announced_backend(backend: str | None) -> str:
    """The backend to use. Falling back on NumPy is said before the wait, not after it."""
    if backend is None and (reason := why_unavailable()) is not None:
        warn(f"using the slower NumPy backend: {reason}")
        return "python"
    return backend or "fortran"

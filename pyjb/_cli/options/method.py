"""How the pattern is computed: the series, the probe and the backend."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pyjb._cli.options import values
from pyjb._cli.options.layout import given
from pyjb._cli.options.values import option_type as parsed
from pyjb._core.errors import warn
from pyjb._core.settings import BACKENDS, ProbeSpec, Settings, check_settings
from pyjb._core.setup import DEFAULT_TOL, MISPRINTS, RULES, parse_misprints
from pyjb._core.units import parse_number
from pyjb._fortran.loader import why_unavailable
from pyjb._io.probes import load_one_probe, probe_path

_MISPRINTS = ", ".join(MISPRINTS)
_SERIES = ("terms", "tol", "rule", "as_printed", "threads")


def add_steer(parser: ArgumentParser, default: str | None = "0,0") -> None:
    parser.add_argument(
        "--steer",
        metavar="THETA0,PHI0",
        type=parsed(values.parse_direction),
        default=default,
        help=(
            "the direction of a tilted beam in degrees, about which the series is expanded, "
            f"or auto to find it (default: {default or 'searched'})"
        ),
    )


def add_series(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--terms",
        metavar="N,M",
        type=parsed(values.parse_terms),
        help=(
            "sum exactly the terms n <= N and m <= M of the Jacobi-Bessel series, as the "
            "paper does (default: auto, as many as --tol needs)"
        ),
    )
    add(
        "--tol",
        type=parsed(parse_number),
        default=DEFAULT_TOL,
        help=(
            "the error allowed in summing the series, relative to the peak; it does not cover "
            "the scan's own errors (default: %(default)s)"
        ),
    )
    add_steer(parser)
    add(
        "--rule",
        choices=RULES,
        default=RULES[0],
        help=(
            "how the field is integrated from ring to ring; the others are for reproducing "
            "old programs (default: %(default)s)"
        ),
    )
    add(
        "--as-printed",
        metavar="NAMES",
        type=parsed(parse_misprints),
        default=(),
        help=f"follow these misprints of the paper, as an old program may have: {_MISPRINTS}",
    )


def add_pattern_kind(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--scalar",
        action="store_true",
        help="give the paper's scalar transform f of each component, instead of the far field",
    )
    add(
        "--no-assess",
        action="store_true",
        help=(
            "skip the error estimate and the checks of the data's health, which take most of "
            "the time"
        ),
    )


def add_method(parser: ArgumentParser, series: bool = False) -> None:
    """Without `series`, the result is always converged and accurate."""
    add = parser.add_argument
    add(
        "--probe",
        help=(
            "the probe whose pattern is to be removed: dipole (the default), rhcp, lhcp, a "
            "model such as cos^1.5, an open-ended waveguide such as WR-90 or 22.86mmx10.16mm, "
            "or a pattern file"
        ),
    )
    add(
        "--probe-set",
        metavar="NUMBER",
        type=int,
        help=(
            "which pattern to take from a probe file that has several, counted from 1 "
            "(default: the one at the scan's frequency)"
        ),
    )
    add(
        "--ey-probe",
        metavar="PROBE",
        help=(
            "the probe or port that measured the second channel, Ey (default: the first "
            "probe, turned by 90 degrees)"
        ),
    )
    add(
        "--ey-probe-set",
        metavar="NUMBER",
        type=int,
        help="which pattern to take from that probe's file",
    )
    (add_series if series else add_steer)(parser)
    add(
        "--backend",
        choices=BACKENDS,
        help=(
            "compute with the Fortran kernel, or with the slower NumPy backend (default: "
            "fortran, if it is built)"
        ),
    )
    add("--threads", metavar="COUNT", type=int, help="the most threads to use (default: all cores)")


def build_settings(options: Namespace) -> Settings:
    """From those of these options that the command has."""
    return check_settings(
        steer_deg=options.steer,
        backend=announced_backend(getattr(options, "backend", None)),
        probe=_load_probes(options) if hasattr(options, "probe") else None,
        assess=not getattr(options, "no_assess", False),
        **given(options, (*_SERIES, "scalar")),
    )


def _load_probes(options: Namespace) -> ProbeSpec:
    first = load_one_probe(options.probe, options.probe_set)
    if options.ey_probe is None and options.ey_probe_set is None:
        return first
    return first, load_one_probe(options.ey_probe or options.probe, options.ey_probe_set)


def probe_files(options: Namespace) -> list[Path]:
    return [path for path in map(probe_path, (options.probe, options.ey_probe)) if path is not None]


def announced_backend(backend: str | None) -> str:
    """The backend to use. Falling back on NumPy is said before the wait, not after it."""
    if backend is None and (reason := why_unavailable()) is not None:
        warn(f"using the slower NumPy backend: {reason}")
        return "python"
    return backend or "fortran"

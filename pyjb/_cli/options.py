"""The groups of options that several commands share, and what each group gives."""

import math
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pyjb
from pyjb._cli import values
from pyjb._cli.values import option_type as parsed
from pyjb._core.setup import DEFAULT_TOL, PRINTED_READINGS, RULES, checked_setup, readings_of
from pyjb._files.output import output_path
from pyjb._files.quantities import frequency_of, length_of, number_of
from pyjb._files.text import fault
from pyjb._legacy import scan as old_scan
from pyjb._legacy.listing import Listing, read_listing
from pyjb._legacy.records import PRECISIONS
from pyjb._regression.sources import as_listing

_THETA_STEPS = (1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01)
_LAYOUT = ("columns", "format", "skip", "precision")


def _add_layout(parser: ArgumentParser, title: str, prefix: str, owner: str, example: str) -> Any:  # noqa: ANN401
    add = parser.add_argument_group(title).add_argument
    for name, details in {
        "columns": {"metavar": "NAMES", "help": f"what each column holds, such as {example}"},
        "format": {"metavar": "FORMAT", "help": "the FORMAT that printed it, if it is ambiguous"},
        "skip": {"metavar": "COUNT", "type": int, "help": "lines or records to pass over first"},
        "precision": {"choices": PRECISIONS, "help": "of unformatted records, if it is ambiguous"},
    }.items():
        add(f"--{prefix}{name}", dest=f"{owner}_{name}", **details)  # type: ignore[arg-type]
    return add


def _given(options: Namespace, names: tuple[str, ...], prefix: str = "") -> dict[str, Any]:
    found = {name: getattr(options, prefix + name) for name in names}
    return {name: value for name, value in found.items() if value is not None}


def add_scan(parser: ArgumentParser, prefix: str = "") -> None:
    """`prefix` tells an old scan's layout from a listing's, where a command takes both."""
    add = parser.add_argument
    add("scan", metavar="SCAN", type=Path, help="the scan file")
    add("--frequency", type=parsed(frequency_of), help="such as 35GHz, in place of the file's")
    add("--distance", type=parsed(length_of), help="such as 200mm, in place of the file's")
    add = _add_layout(parser, "a scan from an old program", prefix, "scan", "re,im")
    add("--radius", type=parsed(length_of), help="a, such as 3m, if it has no positions")
    add("--rings", metavar="G", type=int, help="likewise; with the centre there are G + 1")
    add("--arcs", metavar="L", type=int, help="likewise")
    add("--arm", type=parsed(values.arm_of), help="likewise: rho0, or none for plane-polar")
    add("--order", choices=old_scan.ORDERS, help="of its samples (default: rim-first)")


def scan_of(options: Namespace) -> pyjb.Scan:
    layout = _given(options, _LAYOUT, "scan_") | _given(options, ("order",))
    grid = _given(options, ("radius", "rings", "arcs", "arm"))
    if "columns" in layout:
        if options.frequency is None:
            raise fault(options.scan, None, "there is no frequency: give --frequency")
        if grid and len(grid) < 4:
            raise pyjb.InputError(
                "a grid needs --radius, --rings, --arcs and --arm (or --arm none)"
            )
        scan = old_scan.read_scan(
            options.scan,
            frequency=options.frequency,
            distance=options.distance or 0.0,
            grid=pyjb.RingGrid(options.radius, options.rings, options.arcs, options.arm or None)
            if grid
            else None,
            **layout,
        )
    elif layout or grid:
        raise pyjb.InputError(f"the scan's {min([*layout, *grid])} is of use only with its columns")
    else:
        scan = pyjb.read_scan(options.scan, frequency=options.frequency, distance=options.distance)
    try:
        checked_setup(scan.grid, scan.wavelength, (0, 0))
    except pyjb.InputError as error:
        raise fault(options.scan, None, str(error)) from None
    return scan


def scan_notes(options: Namespace) -> dict[str, str]:
    """How the scan was read, for the notes of a pattern."""
    layout = _given(options, _LAYOUT, "scan_") | _given(options, ("order",))
    return {"scan": str(options.scan)} | {name: str(value) for name, value in layout.items()}


def add_listing(parser: ArgumentParser) -> None:
    add = _add_layout(parser, "a listing from an old program", "", "listing", "theta,re,im")
    for name in ("phi", "theta"):
        add(
            f"--{name}",
            metavar="ANGLES",
            type=parsed(values.angles_of),
            help="if it has no such column",
        )
    parser.add_argument(
        "--tolerance-db",
        metavar="LEVEL",
        type=parsed(number_of),
        help="relative to the peak (default: what the listing's digits allow)",
    )


def listing_layout(options: Namespace) -> dict[str, Any]:
    angles = _given(options, ("theta", "phi"))
    return _given(options, _LAYOUT, "listing_") | {
        f"{n}_deg": a.degrees.tolist() for n, a in angles.items()
    }


def listing_of(path: Path, options: Namespace) -> Listing:
    layout = listing_layout(options)
    if layout and "columns" not in layout:
        raise pyjb.InputError(f"--{min(layout).removesuffix('_deg')} is of use only with --columns")
    return read_listing(path, **layout) if layout else as_listing(path)


def add_judging(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--component", metavar="NAME", help="the one that the listing holds: fx, co, e_theta, ...")
    add(
        "--factor",
        type=parsed(values.factor_of),
        help="multiplies the new pattern first: a number such as 0.5-2j, or fit",
    )


def judging_of(options: Namespace) -> dict[str, Any]:
    return _given(options, ("tolerance_db", "component", "factor"))


def add_steer(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--steer",
        metavar="THETA0,PHI0",
        type=parsed(values.direction_of),
        default="0,0",
        help="the direction about which the series is expanded (default: %(default)s)",
    )


def add_series(parser: ArgumentParser, as_printed: bool = True) -> None:
    add = parser.add_argument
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
    add_steer(parser)
    add("--rule", choices=RULES, default=RULES[0], help="the radial rule (default: %(default)s)")
    if as_printed:
        add(
            "--as-printed",
            metavar="NAMES",
            type=parsed(readings_of),
            default=(),
            help=f"the paper's misprints to follow: {', '.join(PRINTED_READINGS)}",
        )


def series_of(options: Namespace) -> dict[str, Any]:
    names = {
        "terms": "terms",
        "tol": "tol",
        "steer": "steer_deg",
        "rule": "rule",
        "as_printed": "as_printed",
    }
    return {key: getattr(options, name) for name, key in names.items() if hasattr(options, name)}


def default_theta(scan: pyjb.Scan) -> values.Angles:
    """At least three points on the narrowest lobe that a scan of this size can have."""
    lobe_deg = math.degrees(scan.wavelength / (2 * scan.grid.radius))
    step = next((step for step in _THETA_STEPS if step <= lobe_deg / 3), _THETA_STEPS[-1])
    return values.angles_of(f"-90:90:{step}")


def destination(name: str | None, extensions: tuple[str, ...], *inputs: Path) -> Path | None:
    if name is None:
        return None
    path = output_path(name, extensions)
    if os.path.exists(path) and any(os.path.exists(i) and path.samefile(i) for i in inputs):
        raise fault(path, None, "this is an input itself, and would be overwritten")
    return path

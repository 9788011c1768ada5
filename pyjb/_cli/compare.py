"""`pyjb compare`."""

import argparse
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import pyjb
from pyjb._cli import options as shared
from pyjb._cli.pictures import PICTURE_EXTENSIONS, comparison_picture, picture_writer
from pyjb._cli.summary import Report
from pyjb._files.output import write_whole

PURPOSE = "say whether a new pattern reproduces an old one"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("old", metavar="OLD", type=Path, help="a pattern file, or a listing from jbff or elsewhere")
    add("new", metavar="NEW", type=Path, help="a pattern file, or a listing from jbff")
    add("--plot", metavar="FILE", help="a picture of both, and of their difference")
    add("--json", action="store_true", help="print the result as JSON")
    shared.add_judging(parser)
    shared.add_listing(parser)


def run(options: argparse.Namespace) -> Report:
    picture = shared.destination(options.plot, PICTURE_EXTENSIONS, options.old, options.new)
    old = shared.listing_of(options.old, options)
    result = pyjb.compare(old, options.new, **shared.judging_of(options))
    if picture is not None:
        title = f"OLD {options.old.name}, NEW {options.new.name}"
        write_whole({picture: picture_writer(comparison_picture(result, title), picture)})
    text = json.dumps(result, default=_plain, indent=2) if options.json else str(result)
    return Report(text, differs=not result.matches)


def _plain(value: object) -> object:
    if is_dataclass(value):
        return {f.name: getattr(value, f.name) for f in fields(value) if not f.name.startswith("_")}
    assert isinstance(value, complex)
    return [value.real, value.imag]

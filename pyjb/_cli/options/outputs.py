"""What a command writes. No output may take the place of one of its inputs."""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from pathlib import Path

from pyjb._cli.options.scans import wants_several
from pyjb._cli.options.values import add_option, choice, given
from pyjb._core.errors import InputError
from pyjb._core.options import text
from pyjb._core.pattern import BASES
from pyjb._io.output import at_frequency, output_path
from pyjb._io.probes import probe_path
from pyjb._io.text import FileName
from pyjb._plots.canvas import PICTURE_EXTENSIONS
from pyjb._scans.scan import Scan

# The options that name files to read, in any command.
_INPUTS = (
    "calibration",
    "range",
    "limits",
    "metadata",
    "scan",
    "more_planes",
    "ey",
    "file",
    "files",
    "like",
    "standard",
    "old",
    "new",
)


def add_output(parser: ArgumentParser, purpose: str, required: bool = False) -> None:
    add_option(parser, "-o --output", text("OUT"), purpose, required=required)


def add_picture(parser: ArgumentParser, subject: str) -> None:
    add_option(parser, "--plot", text("FILE"), f"{subject} (.png, .pdf or .svg)")


def add_components(parser: ArgumentParser) -> None:
    purpose = "the polarisation components to write (default for .cut and .grd: ludwig3)"
    add_option(parser, "--components", choice(BASES), purpose)


def input_files(options: Namespace) -> list[Path]:
    inputs = [probe_path(probe) for probe in given(options, ("probe", "ey_probe")).values()]
    for value in given(options, _INPUTS).values():
        inputs += value if isinstance(value, list) else [value]
    return [each for each in inputs if each is not None]


def check_output(options: Namespace, name: FileName, extensions: Collection[str]) -> Path:
    return output_path(name, extensions, input_files(options))


def check_picture(options: Namespace) -> Path | None:
    return None if options.plot is None else check_output(options, options.plot, PICTURE_EXTENSIONS)


def outputs_for(scans: list[Scan], output: Path, options: Namespace) -> list[Path]:
    """A file for each scan, named by its frequency if several were asked for."""
    names = [at_frequency(output, s.frequency) if wants_several(options) else output for s in scans]
    if len(set(names)) < len(names):
        raise InputError("two sets of data have one frequency: pick one with --set")
    return [check_output(options, name, [output.suffix.lower()]) for name in names]

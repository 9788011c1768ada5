"""`pyjb`: picks the command, and turns errors into a message and an exit status."""

import argparse
import ctypes
import gc
import glob
import io
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from pyjb._cli.helps import add_two_helps
from pyjb._cli.outcome import BAD_INPUT, Report
from pyjb._core.errors import InputError, PyjbError, PyjbWarning, naming_flags, shown
from pyjb._core.progress import clear_progress, showing_progress
from pyjb._fortran.loader import cpu_level, why_unavailable
from pyjb._version import __version__

# Each is a module with USAGE, add_options and run. Its docstring is its help.
_COMMANDS = ["transform", "metrics", "budget", "aperture", "plot", "report", "batch", "plan"]
_COMMANDS += ["info", "convert", "demo", "compare", "explain", "check", "add-case", "jbff-input"]
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
        # Into a file or a pipe, Windows would use a code page that has no Greek letters.
        if os.name == "nt" and not (sys.stdout.isatty() or "PYTHONIOENCODING" in os.environ):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    words = sys.argv[1:] if argv is None else argv
    try:
        if argv is None:
            _keep_freed_memory()
            # The imports make many objects that last, and collecting among them gains nothing.
            gc.set_threshold(100_000)
        parser = _parser(_needed_commands(words))
        options = parser.parse_args(_with_negatives_attached(words))
        options.words = list(words)
        _expand_wildcards(options)
        if not (options.version or options.command):
            parser.print_help(sys.stderr)
            return BAD_INPUT
        # Pictures go to files, and matplotlib cannot even be imported with a backend that it lacks.
        if options.command != "check" and "MPLBACKEND" in os.environ:
            os.environ["MPLBACKEND"] = "agg"
        # A campaign has a bar of its own.
        progress = nullcontext() if options.command == "batch" else showing_progress("working")
        with _plain_warnings(), _orderly_termination(), naming_flags({}), progress:
            result = Report(_version()) if options.version else options.run(options)
    except PyjbError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("there is not enough memory; ask for fewer directions or terms", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    try:
        print(result.text, flush=True)
    except OSError as error:
        # Python would try to write it again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            return _fail(f"the result cannot be printed: {error.strerror}", BAD_INPUT)
    for message in result.errors:
        _fail(message, result.status)
    return result.status


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Each once, as a line with no source code under it."""
    said: set[str] = set()

    def say(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            clear_progress()
            print(f"pyjb: warning: {shown(message)}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", PyjbWarning)
        warnings.showwarning = say
        yield


@contextmanager
def _orderly_termination() -> Iterator[None]:
    """A plain `kill` ends a run as Ctrl-C does, so that no draft is left behind."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Without the usage, whose many options would bury the cause."""
        self.exit(BAD_INPUT, f"pyjb: error: {shown(message)} (see {self.prog} --help)\n")


def _expand_wildcards(options: argparse.Namespace) -> None:
    """Windows' shells leave that to the program. A pattern that fits nothing stays as it is."""

    def matches(path: Path) -> list[Path]:
        is_pattern = re.search(r"[*?]", str(path)) and not os.path.exists(path)
        found = glob.glob(str(path).replace("[", "[[]")) if is_pattern else []
        return [*map(Path, sorted(found))] or [path]

    for name, value in {**vars(options)}.items():
        if isinstance(value, list) and all(isinstance(each, Path) for each in value):
            vars(options)[name] = [path for each in value for path in matches(each)]
    for name, value in {**vars(options)}.items():
        if isinstance(value, Path) and name != "output":
            vars(options)[name], *others = matches(value)
            if others and not (name == "scan" and "more_planes" in options):
                raise InputError(f"{value} fits {len(others) + 1} files, and one is needed")
            if others:
                options.more_planes = others + options.more_planes


def _needed_commands(words: Sequence[str]) -> list[str]:
    """Importing them all would take longer than a small job does."""
    if list(words) == ["--version"]:
        return []
    return [words[0]] if words and words[0] in _COMMANDS else _COMMANDS


def _keep_freed_memory() -> None:
    """glibc gives a freed array back to the system, and the next must then fault in its pages."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, mmap_threshold, most_arenas = -1, -3, -8
        mallopt(trim_threshold, 2**30)
        mallopt(mmap_threshold, 2**28)
        mallopt(most_arenas, 1)


def _parser(names: Sequence[str] = _COMMANDS) -> argparse.ArgumentParser:
    parser = _Parser(prog="pyjb", allow_abbrev=False)
    parser.description = "Far-field antenna patterns from planar near-field scans."
    parser.epilog = "pyjb COMMAND --help describes a command. To start, try pyjb demo."
    parser.add_argument(
        "--version", action="store_true", help="show the version, the backend and the CPU level"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name in names:
        module = import_module(f"pyjb._cli.{name.replace('-', '_')}")
        purpose, _, description = (module.__doc__ or "").partition(".\n")
        summary = purpose[:1].lower() + purpose[1:]
        command = commands.add_parser(name, help=summary, allow_abbrev=False, add_help=False)
        command.usage, command.description = f"%(prog)s {module.USAGE}", description
        module.add_options(command)
        add_two_helps(command)
        command.set_defaults(run=module.run)
    return parser


def _with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse would take the -60:60:1 of `--theta -60:60:1` for an option."""
    attached: list[str] = []
    for word in words:
        if attached and re.fullmatch(r"--[a-z-]+", attached[-1]) and re.match(r"-\.?\d", word):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _version() -> str:
    if (reason := why_unavailable()) is not None:
        return f"pyjb {__version__}, backend python (NumPy): {reason}"
    return f"pyjb {__version__}, backend fortran, CPU level {cpu_level()}"


def _fail(message: str, status: int) -> int:
    print(f"pyjb: error: {shown(message)}", file=sys.stderr)
    return status

"""The one family of exceptions that pyjb raises, and how messages name a place or an option."""

import inspect
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import takewhile
from pathlib import Path

Flags = Mapping[str, str]  # those that are not simply their keyword with hyphens
CHECK_UNITS = "check the units of the frequency and of the positions"
_flags: ContextVar[Flags | None] = ContextVar("flags", default=None)
_PACKAGE = str(Path(__file__).parents[1] / "_")


class PyjbError(Exception):
    """The base of every error that pyjb raises."""


class InputError(PyjbError, ValueError):
    """An argument or a file is wrong, or is past a limit."""


class OptionNeededError(InputError):
    """Nothing is wrong with the file, but it does not say all that is needed to read it."""


class OutputError(PyjbError, OSError):
    """A file could not be written. Whatever was there before is unchanged."""


class BackendError(PyjbError, RuntimeError):
    """The Fortran kernel was asked for, and cannot run."""


class OutOfMemoryError(PyjbError, MemoryError):
    """The kernel could not allocate its arrays."""


class PyjbWarning(UserWarning):
    """The work went on, but its result may not be what was meant."""


def shown(text: object) -> str:
    """Text from a user, with anything that a terminal would act on spelt out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def fault(path: Path | str, cause: str, line: int | None = None, place: str = "line") -> InputError:
    where = "" if line is None else f", {place} {line}"
    return InputError(f"{shown(path)}{where}: {cause}")


@contextmanager
def faults_in(path: Path | str, line: int | None = None) -> Iterator[None]:
    """Gives a place to an InputError from code that knows of no file."""
    try:
        yield
    except InputError as error:
        raise fault(path, str(error), line) from None


def warn(*messages: object) -> None:
    """A PyjbWarning for each, from the line of the caller's program that called pyjb."""
    frames = traceback.walk_stack(inspect.currentframe())
    callers = (frame.f_code.co_filename for frame, _ in frames)
    depth = sum(1 for _ in takewhile(lambda name: name.startswith(_PACKAGE), callers))
    for message in messages:
        warnings.warn(str(message), PyjbWarning, stacklevel=depth + 1)


def option(keyword: str) -> str:
    """As its user would type it: a keyword in Python, or a flag on the command line."""
    if (flags := _flags.get()) is None:
        return f"{keyword}="
    return flags.get(keyword, "--" + keyword.removesuffix("_deg").replace("_", "-"))


def advice(*, python: str, command_line: str) -> str:
    """For a remedy that is more than one option's name."""
    return python if _flags.get() is None else command_line


def current_flags() -> Flags | None:
    return _flags.get()


@contextmanager
def naming_flags(flags: Flags | None) -> Iterator[None]:
    """Within this, messages are for the command line; with None, for Python."""
    token = _flags.set(flags)
    try:
        yield
    finally:
        _flags.reset(token)


def remedy_for(step: str) -> str:
    """A step, as its function or as its flag."""
    return advice(python=f"pyjb.{step}", command_line=option(step))

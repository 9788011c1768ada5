"""The one family of exceptions that pyjb raises."""


class PyjbError(Exception):
    """The base of every error that pyjb raises."""


class InputError(PyjbError, ValueError):
    """An argument or a file is wrong, or is past a limit."""


class OutputError(PyjbError, OSError):
    """A file could not be written. Whatever was there before is unchanged."""


class BackendError(PyjbError, RuntimeError):
    """The Fortran kernel was asked for, and cannot run."""


class OutOfMemoryError(PyjbError, MemoryError):
    """The kernel could not allocate its arrays."""

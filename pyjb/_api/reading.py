"""Samples and scans, from a file in any format."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from pyjb._core.keywords import fill_docstring
from pyjb._core.options import Option, Options, declared
from pyjb._io.format import InputFile
from pyjb._io.text import FileName, check_path
from pyjb._pipeline.options import SampleOptions, ScanOptions
from pyjb._pipeline.scans import ScanSource, read_measurements
from pyjb._scans.samples import Samples
from pyjb._scans.scan import Scan

_Keywords = ParamSpec("_Keywords")
_Options = TypeVar("_Options", bound=Options)
_Result = TypeVar("_Result", covariant=True)


class _Reader(Protocol[_Keywords, _Result]):
    def __call__(
        self, path: FileName, *_: _Keywords.args, **options: _Keywords.kwargs
    ) -> _Result: ...


def _with_keywords(
    options: Callable[_Keywords, _Options],
) -> Callable[[Callable[[Path, _Options], _Result]], _Reader[_Keywords, _Result]]:
    """Gives a function the fields of a class of options as its keywords, and describes them."""

    def decorate(read: Callable[[Path, _Options], _Result]) -> _Reader[_Keywords, _Result]:
        keywords, own = inspect.signature(options).parameters, inspect.signature(read)

        @wraps(read)
        def reader(path: FileName, **given: Any) -> _Result:  # noqa: ANN401
            if unknown := min(given.keys() - keywords, default=None):
                raise TypeError(f"{read.__name__}() got an unexpected keyword argument {unknown!r}")
            return read(check_path(path), cast(Any, options)(**given))

        path = own.parameters["path"].replace(annotation=FileName)
        vars(reader)["__signature__"] = own.replace(parameters=[path, *keywords.values()])
        fill_docstring(reader, {"reading": _describe(declared(cast(type[Options], options)))})
        return cast(_Reader[_Keywords, _Result], reader)

    return decorate


def _describe(options: Mapping[str, Option]) -> str:
    lines = ["path : str or path", "    In any format that pyjb reads."]
    for name, (kind, purpose) in options.items():
        lines.append(f"{name} : {kind.python}, optional")
        lines += [
            f"    {line}" for line in textwrap.wrap(f"{purpose[0].upper()}{purpose[1:]}.", 88)
        ]
    return "\n".join(lines)


@_with_keywords(SampleOptions)
def read_samples(path: Path, options: SampleOptions) -> Samples:
    """Reads the samples of one frequency where they were recorded, in the file's order.

    Parameters
    ----------
    {reading}

    Returns
    -------
    Samples

    Examples
    --------
    >>> samples = pyjb.read_samples("pyjb/_demo_data/scan.csv")
    >>> samples.x.shape, int(samples.lines[0]), float(samples.z[0])
    ((2368,), 4, 0.5)
    """
    return read_measurements(InputFile(path, options), options, is_one=True)[0]


@_with_keywords(ScanOptions)
def read_scan(path: Path, options: ScanOptions) -> Scan:
    """Reads the samples of one frequency, and recognises their grid.

    Parameters
    ----------
    {reading}

    Returns
    -------
    Scan

    Examples
    --------
    >>> scan = pyjb.read_scan("pyjb/_demo_data/scan.csv", conjugate=True)
    >>> scan.ex.shape, scan.history
    ((37, 64), ('conjugated',))
    """
    return ScanSource(path, options).load(is_one=True)[0]


@_with_keywords(ScanOptions)
def read_scans(path: Path, options: ScanOptions) -> list[Scan]:
    """Reads a scan for each of a file's frequencies, or for each in the list `frequency`.

    Parameters
    ----------
    {reading}

    Returns
    -------
    list of Scan
    """
    return ScanSource(path, options).load(is_one=False)

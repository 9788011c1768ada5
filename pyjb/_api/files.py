"""Samples, scans and saved results, from files and into them."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from pyjb._core.keywords import fill_docstring
from pyjb._core.options import Option, Options, declared
from pyjb._core.pattern import Pattern, ScalarPattern
from pyjb._core.series import Coefficients
from pyjb._io.calibrations import calibration_writer
from pyjb._io.format import InputFile
from pyjb._io.formats import archive
from pyjb._io.output import output_path, write_whole
from pyjb._io.scans import SCAN_EXTENSIONS, samples_in, scan_writer
from pyjb._io.text import FileName, check_path
from pyjb._pipeline.options import SampleOptions, ScanOptions
from pyjb._pipeline.route import ScanSource, read_measurements
from pyjb._scans.calibration import Calibration
from pyjb._scans.samples import Samples
from pyjb._scans.scan import Scan, require_scan, samples_to_store
from pyjb._steps.building import build_scan

_Keywords = ParamSpec("_Keywords")
_Options = TypeVar("_Options", bound=Options)
_Result = TypeVar("_Result", covariant=True)
Saved = Scan | Coefficients | Pattern | ScalarPattern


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
        sentence = f"{purpose[0].upper()}{purpose[1:]}."
        lines += [f"    {line}" for line in textwrap.wrap(sentence, 88)]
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


def write_scan(scan: Scan, path: FileName) -> None:
    """Writes a scan with its history, whole or not at all, for `read_scan` to read.

    Parameters
    ----------
    scan : Scan
    path : str or path
        Its extension gives the format: `.csv` or `.npz`.
    """
    require_scan(scan)
    file = output_path(path, SCAN_EXTENSIONS)
    write_whole({file: scan_writer(samples_to_store(scan), file)})


def save(value: Saved | Calibration, path: FileName) -> None:
    """Writes a result as `.npz`, with nothing lost, whole or not at all.

    Parameters
    ----------
    value : Scan, Coefficients, Pattern, ScalarPattern or Calibration
        A Calibration is written as `.json`, which `calibrate` reads.
    path : str or path
    """
    if isinstance(value, Calibration):
        write_whole({output_path(path, [".json"]): calibration_writer(value)})
        return
    file = output_path(path, [".npz"])
    if isinstance(value, Scan):
        write_scan(value, file)
    else:
        write_whole({file: archive.archive_writer(value)})


def load(path: FileName) -> Saved:
    """Reads what `save` wrote, bit for bit.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Scan, Coefficients, Pattern or ScalarPattern
    """
    file = InputFile(check_path(path))
    if not archive.FORMAT.sniff(file):
        raise file.fault("this is not an .npz that pyjb saved")
    if archive.FORMAT.holds(file) == "scan":
        return build_scan(samples_in(file, is_one=True)[0])
    return archive.restore(file)

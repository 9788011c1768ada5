"""Scans and other results, into files and back."""

from pyjb._core.pattern import Pattern, ScalarPattern
from pyjb._core.series import Coefficients
from pyjb._io.format import InputFile
from pyjb._io.formats import archive
from pyjb._io.output import output_path, write_whole
from pyjb._io.scans import SCAN_EXTENSIONS, samples_in, scan_writer
from pyjb._io.text import FileName, check_path
from pyjb._scans.scan import Scan, require_scan, samples_to_store
from pyjb._steps.building import build_scan

Saved = Scan | Coefficients | Pattern | ScalarPattern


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


def save(value: Saved, path: FileName) -> None:
    """Writes a result as `.npz`, with nothing lost, whole or not at all.

    Parameters
    ----------
    value : Scan, Coefficients, Pattern or ScalarPattern
    path : str or path
    """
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

"""The scan format, which docs/formats.md describes."""

from pyjb._antenna.scan import SPEED_OF_LIGHT, Scan, components_of
from pyjb._core import checks
from pyjb._core.errors import InputError
from pyjb._files.output import output_path, text_writer, write_whole
from pyjb._files.quantities import METRES, frequency_of, length_of
from pyjb._files.table import Table, joined, read_table, table_text
from pyjb._files.text import FileName, fault
from pyjb._recognition.placing import PositionError, recognise

_VERSION = 1


def read_scan(
    path: FileName, *, frequency: float | None = None, distance: float | None = None
) -> Scan:
    """Reads a scan, and recognises its grid from the positions.

    `frequency`, in hertz, and `distance`, in metres, take the place of the file's own. With no
    distance from either, the phase is referred to the scan plane.
    """
    table = read_table(path, _is_scan_column, "x_m,y_m,ex_re,ex_im,ey_re,ey_im")
    table.notes.require_format("scan", _VERSION)
    if frequency is None:
        frequency = table.notes.get("frequency", frequency_of)
    if frequency is None:
        cause = "there is no frequency: add a line like '# frequency: 35 GHz', or give --frequency"
        raise fault(table.path, None, cause)
    wavelength = SPEED_OF_LIGHT / checks.positive("frequency", frequency)
    if distance is None:
        distance = table.notes.get("distance", length_of) or 0.0

    axes = dict(_position_column(table, axis) for axis in "xy")
    fields = table.complex_columns(["ex", "ey"])
    if not fields:
        raise table.fault("there is no field: it needs ex_re and ex_im, ey_re and ey_im, or both")
    columns = table.numbers([*axes, *fields])
    x, y = (columns[name] * metres for name, metres in axes.items())
    try:
        grid, row_of_node = recognise(x, y, wavelength)
    except PositionError as error:
        raise error.in_file(table.path, table.lines) from None
    ex, ey = (
        None if e is None else e[row_of_node] for e in (joined(columns, s) for s in ("ex", "ey"))
    )
    return Scan(grid, frequency, distance, ex, ey)


def write_scan(scan: Scan, path: FileName) -> None:
    """Writes a `.csv` file that `read_scan` reads, whole or not at all."""
    if not isinstance(scan, Scan):
        raise InputError(f"scan must be a Scan, not {type(scan).__name__}")
    notes = {
        "format": f"pyjb scan {_VERSION}",
        "frequency": f"{scan.frequency!r} Hz",
        "distance": f"{scan.distance!r} m",
    }
    text = table_text(notes, {"x_m": scan.grid.x, "y_m": scan.grid.y, **components_of(scan)})
    write_whole({output_path(path, [".csv"]): text_writer(text)})


def _is_scan_column(name: str) -> bool:
    return name in ("ex_re", "ey_re") or name in (f"x_{unit}" for unit in METRES)


def _position_column(table: Table, axis: str) -> tuple[str, float]:
    """Its name, and its unit in metres."""
    units = {f"{axis}_{unit}": float(metres) for unit, metres in METRES.items()}
    names = [name for name in units if name in table.names]
    if len(names) != 1:
        raise table.fault(f"it needs one column for {axis}, with its unit: {', '.join(units)}")
    return names[0], units[names[0]]

"""What the user says about a file: one value, checked once."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyjb._core.errors import advice
from pyjb._core.grid import Grid
from pyjb._core.options import (
    ARM,
    FREQUENCIES_HZ,
    LENGTH,
    NUMBERS,
    SIZE,
    Kind,
    Options,
    count,
    declare,
    one_of,
    text,
)
from pyjb._core.units import Quantity
from pyjb._grids.geometry import geometry
from pyjb._grids.kinds import SAMPLE_ORDERS
from pyjb._io.splitters.binary import ARRANGEMENTS, PRECISIONS
from pyjb._io.tables.headings import ANGLES, FREQUENCIES, LENGTHS

GRID = Kind("RingGrid or RectGrid, in metres", check=lambda name, grid: geometry(grid).grid)


@dataclass(frozen=True, kw_only=True)
class FileOptions(Options):
    frequency: Quantity | Sequence[Quantity] | None = declare(
        FREQUENCIES_HZ,
        "the frequency or frequencies to take from the file; for a file that states one or none, "
        "the frequency to use instead",
    )
    set: int | None = declare(
        count("NUMBER", 1), "which of a GRASP file's sets, or of an array's slices, counted from 1"
    )
    sheet: str | None = declare(
        text("NAME[,NAME]"),
        (
            "which of a workbook's sheets, by name or by number, or two for Ex and Ey; by "
            "default the largest"
        ),
    )
    distance: float | None = declare(
        LENGTH, "from the antenna to the scan plane, in place of the file's; with neither, zero"
    )
    z_offset: float | None = declare(
        LENGTH, "a length to add to the file's z column, which then gives the distance"
    )
    antenna_size: float | None = declare(
        SIZE, "the diameter of a circle about the axis that holds the antenna"
    )
    wavelength: float | None = declare(
        SIZE, "a wavelength to use instead of c / frequency, as an old program may have rounded it"
    )
    length_unit: str | None = declare(one_of(LENGTHS), "the unit of any length that names none")
    angle_unit: str | None = declare(one_of(ANGLES), "the unit of any angle that names none")
    frequency_unit: str | None = declare(
        one_of(FREQUENCIES), "the unit of any frequency that names none"
    )
    block: str | None = declare(
        text("NAMES"),
        "what the columns of each frequency hold, if they are named by the frequency alone: "
        "such as re,im or db,deg or ex_re,ex_im,ey_re,ey_im",
    )
    arm: float | None = declare(ARM, "the length of the arm on which the probe swings")
    reverse: str | None = declare(
        one_of(("turntable", "arm", "both")),
        "which of the scanner's angles is counted the other way round; turntable also reverses phi",
    )
    columns: str | Sequence[str] | None = declare(
        Kind("str or sequence of str", "NAMES"),
        "what each column holds, whatever the header says, such as skip,x_mm,y_mm,db,phase",
    )
    format: str | None = declare(
        text("FORMAT"), "the Fortran FORMAT that printed those columns, such as (1X,F7.2,2D12.5)"
    )
    skip: int | None = declare(count("COUNT"), "the number of lines or records to pass over first")
    precision: str | None = declare(
        one_of(PRECISIONS), "the type of the numbers in a binary file, if that is ambiguous"
    )
    scale: float | Sequence[float] | None = declare(
        NUMBERS, "what one unit of a binary file's integers is worth, in all columns or in each"
    )
    arrangement: str | None = declare(
        one_of(ARRANGEMENTS),
        "how a binary file holds its columns, if that is ambiguous: in rows, or one after another "
        "in each record or in the whole array",
    )
    grid: Grid | None = declare(GRID, "the grid of a file with no positions")
    order: str | None = declare(
        one_of(SAMPLE_ORDERS),
        "the order of such a file's samples; by default rim-first on rings, and else x-first",
    )
    variable: str | None = declare(
        text("NAME[,NAME]"),
        "the arrays in a .mat or .npz file that hold Ex and Ey, or a pair of real arrays; by "
        "default those so named, or the only one that fits. For Touchstone files, the parameters, "
        "by default S21",
    )

    def units(self) -> dict[str, str | None]:
        return {kind: getattr(self, f"{kind}_unit") for kind in ("length", "angle", "frequency")}


def grid_options() -> str:
    """How a grid is stated, for a message."""
    return advice(
        python="grid=", command_line="--radius, --rings, --arcs and --arm, or --points and --step"
    )

"""A file's scans as the commands take them: read, checked, and resampled if that is asked."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pyjb._core.errors import InputError, faults_in, option
from pyjb._core.ring_grid import RingGrid
from pyjb._core.settings import Settings
from pyjb._core.setup import check_wavelength
from pyjb._io.format import InputFile
from pyjb._io.options import ReadOptions, option_text
from pyjb._io.scans import planes_in, scans_in
from pyjb._io.text import check_path
from pyjb._scans.resample import resample
from pyjb._scans.scan import Scan


class ScanSource(NamedTuple):
    path: Path
    reading: ReadOptions
    resample: bool | RingGrid = False
    planes: tuple[Path, ...] = ()  # further files, for one fit

    def files(self) -> list[Path]:
        ey = [] if self.reading.ey is None else [check_path(self.reading.ey)]
        return [self.path, *self.planes, *ey]

    def kept(self) -> "ScanSource":
        """For work that is faithful to the samples as they are."""
        if self.reading.reconstruct:
            raise InputError(
                f"{option('reconstruct')} changes the samples, which the paper's own arithmetic "
                "must not: write the reconstructed scan to a file first, and take that"
            )
        return self._replace(reading=replace(self.reading, reconstruct=False))

    def suiting(self, settings: Settings) -> "ScanSource":
        return self.kept() if settings.is_faithful else self

    def notes(self) -> dict[str, str]:
        """For a pattern's file."""
        notes = {"scan": " and ".join(map(str, [self.path, *self.planes])), **self.reading.notes()}
        return notes | {"read resample": option_text(self.resample)} if self.resample else notes

    def load(self, is_one: bool) -> list[Scan]:
        files = [InputFile(path, self.reading) for path in (self.path, *self.planes)]
        scans = planes_in(files, is_one) if self.planes else scans_in(files[0], is_one)
        with faults_in(self.path):
            for scan in scans:
                check_wavelength(scan.grid.radius, scan.wavelength)
            if self.resample is False:
                return scans
            return [resample(s, None if self.resample is True else self.resample) for s in scans]


def pair_sources(
    files: list[Path], ey_files: list[Path], reading: ReadOptions, resample: bool | RingGrid
) -> list[ScanSource]:
    """A file that is named twice is taken once."""
    if ey_files and len(ey_files) != len(files):
        raise InputError(f"{len(files)} scans need as many files of Ey, not {len(ey_files)}")
    partners = dict(zip(files, ey_files, strict=False))
    return [
        ScanSource(path, replace(reading, ey=partners.get(path)), resample or False)
        for path in dict.fromkeys(files)
    ]

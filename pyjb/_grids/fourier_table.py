"""A NUFFT in two halves: an FFT makes a table, and FINUFFT interpolates in it.

Apart, each half can be shared among threads with no change in the bits, and one table serves many
calls. The table is not periodic: it covers only the directions that are asked for.
"""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.cores import map_on_threads
from pyjb._core.errors import OutOfMemoryError
from pyjb._grids.nufft import attainable_tol, make_plan
from pyjb._grids.waves import fast_length

if TYPE_CHECKING:
    from finufft import Plan

Span = tuple[float, float]

# Measured: FINUFFT's error is up to ten times its tolerance, for a sample in a corner.
_TOL_MARGIN = 10
# A table that is less than twice as fine as the samples keeps fewer digits than this.
_FINEST_COARSE_TOL = 1e-8
# Its widest window has 16 taps, and it wants a table of twice that.
_HALF_WINDOW, _MARGIN = 8, 16
_VALUES_AT_ONCE = 2**17  # 2 MB, to stay in a core's cache.
# In a batch, by choice: enough to repay making its plan.
_FEWEST_POINTS, _MOST_POINTS = 2**17, 2**20
_NO_MEMORY = ("malloc", "unknown internal exception")


class _Window(NamedTuple):
    tol: float
    oversampling: float

    def plan(self, shape: tuple[int, ...]) -> "Plan":
        # Directions come in order, so that sorting them gains nothing.
        options = {"upsampfac": self.oversampling, "spreadinterponly": 1, "spread_sort": 0}
        return make_plan(shape, self.tol, 1, **options)

    def interpolate(self, table: Complexes, rows: Reals, columns: Reals, out: Complexes) -> None:
        """At fractional indices."""
        places = zip((rows, columns), table.shape, strict=True)
        try:
            plan = self.plan(table.shape)
            plan.setpts(*((index - count / 2) * (2 * np.pi / count) for index, count in places))
            plan.execute(table, out)
        except RuntimeError as error:
            if any(words in str(error) for words in _NO_MEMORY):
                raise OutOfMemoryError("there is not enough memory for FINUFFT's arrays") from None
            raise

    def spectrum(self) -> np.polynomial.Chebyshev:
        """Of the window along one axis, against radians a step. It is measured from one entry."""
        # The window is a polynomial on each half step.
        nodes, weights = np.polynomial.legendre.leggauss(10)
        offsets = np.add.outer(np.arange(2 * _HALF_WINDOW), (nodes + 1) / 2).ravel() / 2
        entry, heights = np.zeros((2 * _MARGIN,) * 2, complex), np.empty(offsets.size + 1, complex)
        entry[_MARGIN, _MARGIN] = 1
        columns = _MARGIN + np.append(offsets, 0)
        self.interpolate(entry, np.full_like(columns, _MARGIN), columns, heights)
        areas = np.tile(weights, 2 * _HALF_WINDOW) / 2 * heights.real[:-1] / heights.real[-1] ** 0.5
        return np.polynomial.Chebyshev.interpolate(
            lambda frequency: np.sum(np.cos(frequency[:, None] * offsets) * areas, axis=1),
            24,
            (0, np.pi / self.oversampling),
        )


class _Axis(NamedTuple):
    samples: int
    period: int  # in steps of the table
    first: int
    last: int
    is_folded: bool  # whether the points go beyond ±π

    def place(self, points: Reals) -> tuple[Reals, Reals | None]:
        """Their fractional indices, and any signs that they take."""
        signs = None
        if self.is_folded:
            turns = np.rint(points / (2 * np.pi))
            points = points - 2 * np.pi * turns
            # An even count has its middle between two samples.
            signs = None if self.samples % 2 else 1 - 2 * (turns % 2)
        return points * (self.period / (2 * np.pi)) - self.first, signs


class FourierTable(NamedTuple):
    values: Complexes
    axes: tuple[_Axis, _Axis]  # along b, and along a
    window: _Window

    def look_up(self, a: Reals, b: Reals, threads: int | None, out: Complexes) -> None:
        """The points must lie within the table's spans."""

        def fill(part: slice) -> None:
            rows, row_signs = self.axes[0].place(b[part])
            columns, column_signs = self.axes[1].place(a[part])
            # FINUFFT clears an array of the table's size, so it is given no rows to spare.
            first = max(int(rows.min()) - _MARGIN + 1, 0)
            strip = self.values[first : int(rows.max()) + _MARGIN + 1]
            self.window.interpolate(strip, rows - first, columns, out[part])
            for signs in (row_signs, column_signs):
                if signs is not None:
                    out[part] *= signs

        batch = min(max(_FEWEST_POINTS, self.values.size // 8), _MOST_POINTS)
        # An even number of batches suits the usual numbers of threads.
        batches = 2 * math.ceil(a.size / batch / 2) if a.size > batch else min(a.size, 1)
        ends = [a.size * k // batches for k in range(1, batches + 1)]
        map_on_threads(fill, map(slice, [0, *ends], ends), threads)

    def is_finest(self) -> bool:
        return self.window.tol <= attainable_tol(0, max(self.values.shape))

    def peak_around(self, a: Reals, b: Reals) -> float:
        """Within the window of one point. The error there is relative to this."""
        (row,), (column,) = self.axes[0].place(b)[0], self.axes[1].place(a)[0]
        first, steps = int(row) - _MARGIN, np.arange(1.0 - _HALF_WINDOW, _HALF_WINDOW)
        rows, columns = (each.ravel() for each in np.meshgrid(row - first + steps, column + steps))
        sums = np.empty(rows.size, complex)
        self.window.interpolate(self.values[first : first + 2 * _MARGIN + 1], rows, columns, sums)
        return float(np.abs(sums).max())


def tabulate(
    values: Complexes, spans: tuple[Span, Span], points: int, tol: float, threads: int | None
) -> FourierTable:
    """For about this many points, with b and a within `spans`. `tol` is of the sums nearby."""
    oversampling = 2.0
    if tol / _TOL_MARGIN >= _FINEST_COARSE_TOL and values.size >= points:
        # A coarser table has a cheaper FFT, and dearer points.
        oversampling = 4 / 3 if values.size > 2 * points else 1.5
    down, across = (
        _lay_out(count, span, oversampling) for count, span in zip(values.shape, spans, strict=True)
    )
    longest = max(axis.last + 1 - axis.first for axis in (down, across))
    window = _Window(attainable_tol(tol / _TOL_MARGIN, longest), oversampling)
    spectrum = window.spectrum()
    for axis in (across, down):
        values = _transform_rows(values, axis, spectrum, threads)
    return FourierTable(values, (down, across), window)


def _lay_out(samples: int, span: Span, oversampling: float) -> _Axis:
    period = fast_length(math.ceil(oversampling * samples))
    is_folded = max(map(abs, span)) > np.pi
    low, high = (end * period / (2 * np.pi) for end in ((-np.pi, np.pi) if is_folded else span))
    return _Axis(
        samples, period, math.floor(low) - _MARGIN - 1, math.ceil(high) + _MARGIN + 1, is_folded
    )


def _transform_rows(
    values: Complexes, axis: _Axis, spectrum: np.polynomial.Chebyshev, threads: int | None
) -> Complexes:
    """Each row's sums at the table's steps, sharpened to undo the window, and then transposed."""
    samples, period = axis.samples, axis.period
    sharpening = 1 / spectrum(np.abs(np.arange(samples) - (samples - 1) / 2) * (2 * np.pi / period))
    steps = np.arange(axis.first, axis.last + 1)
    centring = np.exp(-1j * np.pi / period * ((samples - 1) * steps % (2 * period)))[:, None]
    table, rows = np.empty((steps.size, len(values)), complex), max(_VALUES_AT_ONCE // period, 4)

    def fill(first: int) -> None:
        part = values[first : first + rows]
        padded = np.zeros((len(part), period), complex)
        np.multiply(part, sharpening, out=padded[:, :samples])
        sums = np.fft.ifft(padded, norm="forward", out=padded)
        np.multiply(sums.T[steps % period], centring, out=table[:, first : first + rows])

    map_on_threads(fill, range(0, len(values), rows), threads)
    return table

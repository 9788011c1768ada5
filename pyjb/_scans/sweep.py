"""A frequency sweep's response in time, and the part of it that lies outside a gate."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.components import magnitude
from pyjb._core.errors import option
from pyjb._core.units import SPEED_OF_LIGHT, hertz_text
from pyjb._scans.samples import Samples, plane_points, sample_fault, stacked_components

# These were set with tests/range_cases.py.
_FEWEST_FREQUENCIES, _MOST_FREQUENCIES = 9, 2001
_MOST_ROWS = 2000  # From which the response is judged, a limit on the work.
_TIMES_IN_A_CELL = 8  # A cell is what the band resolves: the reciprocal of its width.
_WINDOW_SHAPE = 6  # Kaiser's β, for sidelobes near -44 dB.
_WEAK = 0.5  # Samples above this share of the strongest count equally in the response.
_FLAT_PARTS = np.linspace(0, 1, 9)  # Of the scan's radius, that may lie over the antenna itself.
_CELLS_TO_AN_ECHO = 1.2  # A nearer echo cannot be parted at all.
_SHARPENINGS = 20
_ABOVE_NOISE = 100  # An echo's power, over that of the noise in one cell.
_ECHO_RISE = 3  # An echo's power, over that of the valley before it.
_MARGIN = 1.5  # From the r.m.s. error of a sample to the worst error of a pattern.
_QUIETEST = 1e-9  # Noise, over the mean power.
_POWER_WITHIN = 0.9  # The share of the scan's power that lies over an antenna of unstated size.


class Gate(NamedTuple):
    """In seconds, for the sample on the axis. Each other sample's is later by its longer path."""

    start: float
    stop: float

    def __str__(self) -> str:
        return f"{self.start * 1e9:z.4g} to {self.stop * 1e9:z.4g} ns"


class Echoes(NamedTuple):
    fields: Complexes  # [frequency, component, sample]
    errors: Reals  # at each frequency, how far they may be out, as a share of the field


class Sweep:
    """Of samples at the same positions, in any order of frequency."""

    def __init__(self, sweep: Sequence[Samples]) -> None:
        self._first = first = sweep[0]
        self._frequencies = np.array([each.frequency for each in sweep])
        self._require_one_scan(sweep)
        self._values = np.array([stacked_components(each) for each in sweep])
        self.cell = 1 / float(np.ptp(self._frequencies))
        self.period = 1 / float(np.median(np.diff(np.sort(self._frequencies))))
        self.round_trip = 2 * abs(float(np.median(first.z))) / SPEED_OF_LIGHT
        count = min(round(self.period / self.cell), 2 * len(sweep)) * _TIMES_IN_A_CELL
        self.times = np.arange(count) * self.period / count
        self._waves = np.exp(
            -2j * np.pi * np.outer(self._frequencies - self._frequencies.mean(), self.times)
        )

        flat = self._values.reshape(len(sweep), -1)
        sizes = np.nan_to_num(np.sqrt(np.mean(np.abs(flat) ** 2, axis=0)))
        if not sizes.any():
            raise sample_fault(first, "no sample has a field at every frequency")
        chances = np.minimum(sizes / (_WEAK * sizes.max()), 1) ** 2
        picked = np.random.default_rng(0).choice(sizes.size, _MOST_ROWS, p=chances / chances.sum())
        self._picked, self._shapes = picked % first.x.size, flat[:, picked] / sizes[picked]
        # The delays are those under which the samples' responses line up best.
        radii = _FLAT_PARTS * np.abs(plane_points(first)).max()
        self._delays = max(map(self._own_delays, radii), key=lambda d: self._windowed(d).max())
        self.response = self._windowed(self._delays)
        self.peak_time = float(self.times[self.response.argmax()])
        self._covariance = self._find_covariance()
        self.powers, self._noise = self._sharpen()

    def _require_one_scan(self, sweep: Sequence[Samples]) -> None:
        first, count = sweep[0], np.unique(self._frequencies).size
        if count < len(sweep) or not _FEWEST_FREQUENCIES <= count <= _MOST_FREQUENCIES:
            needed = f"{_FEWEST_FREQUENCIES} to {_MOST_FREQUENCIES} frequencies, each once"
            raise sample_fault(first, f"a gate needs a sweep of {needed}; this has {len(sweep)}")
        for each in sweep:
            is_alike = stacked_components(each).shape == stacked_components(first).shape
            if (
                not is_alike
                or np.abs(plane_points(each) - plane_points(first)).max() > each.wavelength / 20
            ):
                cause = "a gate needs the same positions and channels at every frequency"
                raise sample_fault(
                    each, f"{cause}, and those at {hertz_text(each.frequency)} differ"
                )

    def _own_delays(self, flat_radius: float) -> Reals:
        """Each sample's, after that on the axis, from an antenna of this radius."""
        beyond, z = np.maximum(np.abs(plane_points(self._first)) - flat_radius, 0), self._first.z
        return np.asarray((np.hypot(z, beyond) - abs(np.median(z))) / SPEED_OF_LIGHT)

    def _advanced(self, delays: Reals) -> Complexes:
        return np.asarray(np.exp(2j * np.pi * np.outer(self._frequencies, delays)))

    def _windowed(self, delays: Reals) -> Reals:
        """The mean power at each time."""
        ranks = np.argsort(np.argsort(self._frequencies))
        window = np.kaiser(ranks.size, _WINDOW_SHAPE)[ranks, None]
        lined_up = window * self._shapes * self._advanced(delays[self._picked])
        return _along_waves(self._waves, lined_up @ lined_up.conj().T)

    def _find_covariance(self) -> Complexes:
        lined_up = self._shapes * self._advanced(self._delays[self._picked])
        return np.asarray(lined_up @ lined_up.conj().T / _MOST_ROWS)

    def _expected(self, powers: Reals, noise: float = 0.0) -> Complexes:
        """The covariance between frequencies, of a response with these powers at its times."""
        return np.asarray(
            self._waves * powers @ self._waves.conj().T + noise * np.eye(len(self._waves))
        )

    def _sharpen(self) -> tuple[Reals, float]:
        """The powers with no window's blur, by MacKay's rule; and the noise."""
        powers = self.response / self.response.sum()
        noise = max(
            float(np.median(np.linalg.eigvalsh(self._covariance)[: len(self._waves) // 4])),
            _QUIETEST,
        )
        for _ in range(_SHARPENINGS):
            inverse = np.linalg.inv(self._expected(powers, noise))
            explained = _along_waves(self._waves, inverse @ self._covariance @ inverse)
            powers = (
                powers * explained / _along_waves(self._waves, inverse) + 1e-3 * noise / powers.size
            )
        return powers, noise

    @property
    def own_length(self) -> float:
        """How long after the first wave the antenna's far edge is still heard."""
        if (size := self._first.antenna_size) is None:
            radii = np.abs(plane_points(self._first))
            order = np.argsort(radii)
            power = np.cumsum(
                magnitude(np.nan_to_num(self._values[len(self._values) // 2]))[order] ** 2
            )
            size = 2 * float(radii[order][np.searchsorted(power, _POWER_WITHIN * power[-1])])
        return float(np.hypot(self.round_trip / 2, size / SPEED_OF_LIGHT) - self.round_trip / 2)

    def require_resolution(self, cells: float = _CELLS_TO_AN_ECHO) -> None:
        """Of the first echo between the probe and the antenna."""
        late = f"an echo from the antenna comes {self.round_trip * 1e9:.3g} ns late"
        if 0 < self.round_trip < cells * self.cell:
            cause = f"the band of {_rate(self.cell)} is too narrow: {late}"
            remedy = f"parting it needs {_rate(self.round_trip / 2)}"
            raise sample_fault(self._first, f"{cause}, and {remedy}")
        needed = max(self.round_trip, 2 * self.own_length) + self.own_length + 3 * self.cell
        if self.period < needed:
            cause = f"the steps of {_rate(self.period)} are too coarse: {late}"
            repeat = f"the response repeats after {self.period * 1e9:.3g} ns"
            remedy = f"parting them needs steps of {_rate(needed)} or less"
            raise sample_fault(self._first, f"{cause}, and {repeat}; {remedy}")

    def find_gate(self) -> Gate | None:
        """It ends in the valley before the strongest echo. None if there is no echo."""
        lead = self.own_length + self.cell
        earliest = max(self.own_length, self.round_trip / 2, self.cell)
        late = (self.times - self.peak_time) % self.period
        order = np.argsort(late)
        order = order[(late[order] >= earliest) & (late[order] < self.period - lead)]
        reach = _TIMES_IN_A_CELL // 2
        smooth = np.sum([np.roll(self.powers, shift) for shift in range(-reach, reach + 1)], axis=0)
        smooth = smooth[order] + self._noise / len(self._waves)
        has_risen = smooth > _ECHO_RISE * np.minimum.accumulate(smooth)
        is_echo = has_risen & (late[order] > self.round_trip - self.cell / 2)
        if not (
            is_echo := is_echo & (smooth > _ABOVE_NOISE * self._noise / len(self._waves))
        ).any():
            self._require_room_for_an_echo()
            return None
        valley = order[smooth[: (smooth * is_echo).argmax()].argmin()]
        return Gate(self.peak_time - lead, self.peak_time + float(late[valley]))

    def _require_room_for_an_echo(self) -> None:
        """That none was seen means little, if it would have merged with the antenna's own waves."""
        self.require_resolution(2)
        if 0 < self.round_trip < self.own_length + self.cell / 2:
            cause = "the antenna is so wide that its own waves come as late as an echo from it"
            raise sample_fault(self._first, f"{cause}; a gate can part them only farther away")

    def require_sound(self, gate: Gate) -> None:
        width = gate.stop - gate.start
        if not self.cell <= width <= self.period - 2 * self.cell:
            limits = Gate(self.cell, self.period - 2 * self.cell)
            raise sample_fault(
                self._first, f"for this band and its steps, a gate must be {limits} wide"
            )
        if (self.peak_time - gate.start) % self.period > width:
            strongest = f"the strongest response, at {self.peak_time * 1e9:.4g} ns"
            cause = f"the gate from {gate} leaves out {strongest}"
            raise sample_fault(self._first, f"{cause}: check {option('gate')}")

    def echoes(self, gate: Gate) -> Echoes:
        """By least squares, with each delay weighed by the power that the sweep has there."""
        is_outside = (self.times - gate.start) % self.period > gate.stop - gate.start
        whole, outside = (
            self._expected(self.powers, self._noise),
            self._expected(self.powers * is_outside),
        )
        advanced = self._advanced(self._delays)[:, None]
        lined_up = (self._values * advanced).reshape(len(whole), -1)
        found = np.zeros_like(lined_up)
        for is_known, columns in _by_gaps(~np.isnan(lined_up)):
            weights = np.linalg.solve(whole[np.ix_(is_known, is_known)], outside[is_known]).conj().T
            found[:, columns] = weights @ lined_up[np.ix_(is_known, columns)]
        doubt = np.diag(outside - outside @ np.linalg.solve(whole, outside)).real
        errors = _MARGIN * np.sqrt(np.abs(doubt) / np.diag(self._covariance).real)
        return Echoes(found.reshape(self._values.shape) / advanced, errors)


def _along_waves(waves: Complexes, matrix: np.ndarray) -> Reals:
    """The matrix's quadratic form, for each column of the waves."""
    return np.asarray(np.abs(np.sum(waves.conj() * (matrix @ waves), axis=0)))


def _by_gaps(is_known: Mask) -> list[tuple[Mask, Mask]]:
    """Each set of frequencies at which some samples are known, with those samples."""
    if is_known.all():
        return [(is_known[:, 0], is_known[0])]
    kinds, which = np.unique(is_known, axis=1, return_inverse=True)
    return [(kind, which.ravel() == index) for index, kind in enumerate(kinds.T) if kind.any()]


def _rate(seconds: float) -> str:
    return hertz_text(float(f"{1 / seconds:.3g}"))

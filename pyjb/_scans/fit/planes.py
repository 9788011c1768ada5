"""Planes that were scanned apart differ in the receiver's gain, and in how well z is known."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals, decibels
from pyjb._core.errors import InputError
from pyjb._scans.calibration import length_text
from pyjb._scans.fit.radiation import RoughFit
from pyjb._scans.fit.solver import weighted_power
from pyjb._scans.fit.sources import K
from pyjb._scans.passes import select_pass
from pyjb._scans.samples import (
    Pass,
    Samples,
    measured_components,
    plane_points,
    split_into_planes,
    with_fields,
)

# All by choice. A smaller share of the samples is not a plane of its own; a limit on the work.
_SMALLEST_PLANE, _MOST_COMPARED = 0.1, 20_000
_WIDEST_RISE = 0.75  # In wavelengths.
# A correction must leave less than these shares of the planes' difference: a rise, and both.
_RISE_HELPS, _CORRECTION_HELPS = 0.8, 0.5
GAIN_OF_AN_ECHO = 0.15  # A gain so near to 1 may be the work of a standing wave.


class _Match(NamedTuple):
    gain: complex = 1
    rise: float = 0.0  # in wavelengths, from the stated z to the true one
    helps: bool = False


def whole_planes(z: Reals) -> list[Indices]:
    """The rows of each, from the nearest. Empty unless there are several."""
    planes = split_into_planes(z)
    return planes if len(planes) > 1 and min(map(len, planes)) >= _SMALLEST_PLANE * z.size else []


def match_planes(samples: Samples, fit_of_one: Callable[[Samples], RoughFit]) -> Samples:
    """With each plane's gain and z made to agree with the first plane's, and that in the history.

    The nearest plane is fitted alone, and its field is carried to each of the others.
    """
    z, fields = samples.z / samples.wavelength, measured_components(samples)
    if not (planes := whole_planes(z)):
        return samples
    channels = tuple(name for name, each in fields.items() if not np.isnan(each[planes[0]]).all())
    try:
        model = fit_of_one(select_pass(samples, Pass(planes[0], channels, samples.source, None)))
    except InputError:
        line = "the planes' gains were not compared, since the nearest cannot be fitted alone"
        return replace(samples, history=(*samples.history, line))
    matches = [_Match(), *(_match(samples, rows, channels, model) for rows in planes[1:])]
    applied = [each if each.helps else _Match() for each in matches]
    order = np.argsort([rows[0] for rows in planes]).tolist()
    first, gains = applied[order[0]], np.array([each.gain for each in applied])

    # A standing wave turns over in a quarter wave, so the mean of two such planes is free of it.
    turns = np.exp(2j * K * np.array([np.median(z[rows]) for rows in planes]))
    is_echo = abs(turns.mean()) < 0.7 and np.abs(gains - 1).max() < GAIN_OF_AN_ECHO
    gains = gains / (gains.mean() if is_echo else first.gain)
    by_row, rises, lines = np.ones(z.size, complex), np.zeros(z.size), []
    for number, index in enumerate(order, 1):
        by_row[planes[index]], rises[planes[index]] = gains[index], applied[index].rise - first.rise
        if number > 1:
            lines.append(_describe(number, matches[index], matches[order[0]], samples.wavelength))
    if is_echo and any(each.helps for each in applied):
        lines.append(
            "the planes' mean gain is kept, since a standing wave could make them differ so"
        )
    matched = with_fields(samples, {name: values / by_row for name, values in fields.items()})
    return replace(
        matched, z=samples.z + rises * samples.wavelength, history=(*samples.history, *lines)
    )


def _match(samples: Samples, rows: Indices, channels: tuple[str, ...], model: RoughFit) -> _Match:
    from scipy.optimize import minimize_scalar

    rows = np.sort(np.random.default_rng(0).permutation(rows)[:_MOST_COMPARED])
    points, z = (
        plane_points(samples)[rows] / samples.wavelength,
        samples.z[rows] / samples.wavelength,
    )
    values = np.array([getattr(samples, name)[rows] for name in channels])
    is_known, values = ~np.isnan(values), np.nan_to_num(values)

    def carried(rise: float) -> Complexes:
        return np.asarray(model.field_at(points, z + rise) * is_known)

    def best_gain(expected: Complexes) -> tuple[float, complex]:
        """With the power that it leaves."""
        gain = complex(np.sum(expected.conj() * values)) / (weighted_power(expected) or 1)
        return weighted_power(values - gain * expected), gain

    as_stated = carried(0)
    left, gain = best_gain(as_stated)
    bounds = -min(_WIDEST_RISE, (z.min() - model.sources.z) / 2), _WIDEST_RISE
    sought = minimize_scalar(
        lambda at: best_gain(carried(at))[0], bounds=bounds, options={"xatol": 3e-4}
    )
    rise = float(sought.x) if sought.fun < _RISE_HELPS * left else 0.0
    if rise:
        left, gain = best_gain(carried(rise))
    helps = bool(gain) and left < _CORRECTION_HELPS * weighted_power(values - as_stated)
    return _Match(gain or 1, rise, helps)


def _describe(number: int, own: _Match, first: _Match, wavelength: float) -> str:
    gain, rise = own.gain / first.gain, (own.rise - first.rise) * wavelength
    found = f"{decibels(abs(gain)):z.2f} dB at {np.angle(gain, deg=True):z.1f} degrees"
    found = f"plane {number} has a gain of {found} and a z correction of {length_text(rise)}"
    return (
        found if own.helps or first.helps else f"{found}, which would not help and are not applied"
    )

"""The steps that take a fault out of samples. One that finds no fault says so in the history."""

import numpy as np

from pyjb._core.checks import Complexes, Mask, decibels
from pyjb._core.components import magnitude
from pyjb._core.errors import InputError, remedy_for
from pyjb._core.options import SWITCH, Option
from pyjb._core.progress import showing_progress
from pyjb._grids.placement import Placement
from pyjb._scans.fit.solution import solve, solve_roughly
from pyjb._scans.health.drift import drift_deg
from pyjb._scans.health.examine import Health, examine, sketch_scan
from pyjb._scans.layout import Layout, find_layout
from pyjb._scans.samples import (
    Samples,
    measured_components,
    plane_points,
    record_of,
    sample_fault,
    stacked_components,
    with_fields,
)
from pyjb._steps.step import Measured, Step, left_alone, take_step

_BEYOND_NOISE = 4  # Gaussian noise is so far out in fewer than one sample in 100,000.


class RemoveLeakage(Step):
    option = Option(SWITCH, "subtract receiver leakage, a constant in every sample")
    order = 20

    def apply(self, samples: Samples) -> tuple[Samples, str]:
        health, fields = _examine(samples)[0], measured_components(samples)
        if not any(leakage := health.leakage):
            if "leakage" in health.doubted:
                return left_alone(samples, "what looks like leakage is the antenna's own field")
            return samples, "no leakage was found"
        peak = max(np.nanmax(np.abs(field)) for field in fields.values())
        fields = {n: field - leak for (n, field), leak in zip(fields.items(), leakage, strict=True)}
        level = decibels(max(map(abs, leakage)) / peak)
        return with_fields(samples, fields), f"leakage of {level:.0f} dB is removed"


class RemoveDrift(Step):
    option = Option(SWITCH, "correct the drift in gain and phase that repeated samples show")
    # Leakage does not drift with the signal, so it must be gone first.
    order = 40

    def apply(self, samples: Samples) -> tuple[Samples, str]:
        health, placement = _examine(samples)
        if "drift" in health.doubted:
            cause = (
                "taking the repeated samples' spread for a drift makes the field less consistent"
            )
            return left_alone(samples, cause)
        if health.gain is None and health.misplacement is not None:
            cause = f"the scanner is misaligned (see {remedy_for('calibrate')}), and shows no drift"
            return left_alone(samples, cause)
        if health.gain is None:
            return samples, "no drift was found"
        fields = measured_components(samples)
        for name, gain in zip(fields, health.gain, strict=True):
            fields[name] = fields[name] / _gain_by_row(placement, ~np.isnan(fields[name]), gain)
        line = f"a drift of {drift_deg(health.gain):.1f} degrees is removed"
        return with_fields(samples, fields), line


class DropOutliers(Step):
    option = Option(SWITCH, "treat spikes and dropouts as missing samples, and fill them by a fit")
    # An outlier is plainest once the other faults are gone.
    order = 50

    def apply(self, samples: Samples) -> tuple[Samples, str]:
        layout, is_bad = find_measured_layout(samples), np.zeros(samples.x.size, bool)
        if (placement := layout.placement) is not None and layout.is_plane:
            found = examine(sketch_scan(samples, layout)).outliers
            for nodes, field in zip(found, measured_components(samples).values(), strict=False):
                held = placement.among(~np.isnan(field))
                is_bad[held.rows[np.isin(held.nodes, list(nodes))]] = True
            if is_bad.any() and not (is_bad := _still_odd(samples, layout, is_bad)).any():
                return left_alone(samples, "the other samples bear out those that looked odd")
        else:
            # With no grid, they are those that a fit cannot meet.
            with showing_progress("fitting") as tick:
                is_bad[solve(samples, layout.grid, tick).outliers] = True
        if not is_bad.any():
            return samples, "no outlier was found"
        return _without(samples, is_bad), f"outliers treated as missing: {is_bad.sum()}"


def _without(samples: Samples, is_bad: Mask) -> Samples:
    fields = {n: np.where(is_bad, np.nan, e) for n, e in measured_components(samples).items()}
    return with_fields(samples, fields)


def _still_odd(samples: Samples, layout: Layout, is_bad: Mask) -> Mask:
    """Those that a fit of the other samples misses by more than it does the ones held out."""
    try:
        with showing_progress("fitting") as tick:
            fit = solve_roughly(_without(samples, is_bad), layout.grid, tick)
    except InputError:
        return is_bad
    rows, wavelength = np.flatnonzero(is_bad), samples.wavelength
    places = plane_points(samples)[rows] / wavelength, samples.z[rows] / wavelength
    expected = fit.field_at(*places)
    misses = np.nan_to_num(stacked_components(samples)[:, rows] - expected)
    is_odd = is_bad.copy()
    is_odd[rows] = magnitude(misses) > _BEYOND_NOISE * fit.noise
    return is_odd


def remove_leakage(scan: Measured) -> Measured:
    """Subtracts receiver leakage: a constant that is found where the antenna's field is weak.

    Parameters
    ----------
    scan : Scan or Samples
        On a grid.

    Returns
    -------
    Scan or Samples
    """
    return take_step(RemoveLeakage(), scan)


def remove_drift(scan: Measured) -> Measured:
    """Divides out the drift that repeated samples show, such as those at a ring scan's centre.

    Parameters
    ----------
    scan : Scan or Samples
        On a grid. Samples are taken to be in the order of their measurement.

    Returns
    -------
    Scan or Samples
        With the gain and the phase that the receiver had on average.
    """
    return take_step(RemoveDrift(), scan)


def drop_outliers(scan: Measured) -> Measured:
    """Treats spikes and dropouts as missing samples.

    Parameters
    ----------
    scan : Scan or Samples

    Returns
    -------
    Scan or Samples
        Samples have NaN in those places. A scan that had any is reconstructed without them.
    """
    return take_step(DropOutliers(), scan)


def find_measured_layout(samples: Samples) -> Layout:
    if record_of(samples).origin is not None:
        cause = "this field was computed from another scan: repair the one that was measured"
        raise sample_fault(samples, cause)
    return find_layout(samples)


def _examine(samples: Samples) -> tuple[Health, Placement]:
    layout = find_measured_layout(samples)
    if layout.placement is None or not layout.is_plane:
        cause = "leakage and drift can be found only in samples on one grid, in one plane"
        raise sample_fault(samples, cause)
    return examine(sketch_scan(samples, layout)), layout.placement


def _gain_by_row(placement: Placement, is_known: Mask, gain: Complexes) -> Complexes:
    """A node that was sampled again and again has the gain of the samples before and after."""
    _, rows, nodes = placement.among(is_known)[:3]
    by_row, is_once = np.ones(is_known.size, complex), np.zeros(is_known.size, bool)
    by_row[rows], is_once[rows] = gain.flat[nodes], np.bincount(nodes)[nodes] == 1
    if not is_once.any():
        return by_row
    return np.asarray(np.interp(np.arange(by_row.size), np.flatnonzero(is_once), by_row[is_once]))

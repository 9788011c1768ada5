"""The step for a probe that turned with its arm."""

from dataclasses import replace

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.errors import InputError
from pyjb._core.options import SWITCH, Option
from pyjb._grids.geometry import geometry
from pyjb._scans.layout import find_layout, require_nodes
from pyjb._scans.passes import select_pass, split_into_passes
from pyjb._scans.samples import Samples, measured_components, record_of, sample_fault, with_record
from pyjb._steps.step import Measured, Step, take_step

# Turned back, the samples at the centre are all of one field. By choice, they are not believed if
# they spread by more than this share of it.
_CENTRE_SPREAD = 0.1


class CounterRotate(Step):
    option = Option(
        SWITCH, "correct for a probe that turned with its arm, and was not counter-rotated"
    )
    # Leakage does not turn with the probe, and drift shows only once the turning is taken out.
    order = 30

    def apply(self, samples: Samples) -> tuple[Samples, str]:
        if record_of(samples).mixing_error is not None:
            raise InputError("this scan has been counter-rotated already")
        if samples.ex is None or samples.ey is None:
            raise InputError("a probe that turns needs both of its channels, as ex and ey")
        samples, mixing_error = _pair_channels(samples)
        grid, rows, nodes, _, is_stated = require_nodes(find_layout(samples))
        bearings = record_of(samples).bearings
        # Each is turned on its own, since two samples of one node may have faced opposite ways.
        angles, own = np.zeros(samples.x.size), None if bearings is None else bearings[rows]
        angles[rows] = geometry(grid).probe_angles(nodes, own, is_stated)
        cosine, sine = np.cos(angles), np.sin(angles)
        first, second = measured_components(samples).values()
        fields = np.array([first * cosine - second * sine, first * sine + second * cosine])

        centre = rows[nodes >= geometry(grid).first_shared_node()]
        if bearings is None and centre.size and _spread(fields[:, centre]) > _CENTRE_SPREAD:
            fields[:, centre] = np.nan
        turned = replace(samples, ex=fields[0], ey=fields[1])
        turned = with_record(turned, mixing_error=mixing_error, objection=None, passes=())
        return turned, "the probe is counter-rotated"


def counter_rotate(scan: Measured) -> Measured:
    """Gives what a counter-rotated first-order probe would have read on a ring scan.

    Parameters
    ----------
    scan : Scan or Samples
        Its `ex` and `ey` are the two channels of a probe that is fixed to its arm. On arc 0 at
        the centre, with `start_deg` zero, they lie along x and y.

    Returns
    -------
    Scan or Samples
        Samples at the centre become missing, unless their file gave the scanner's angles.
    """
    return take_step(CounterRotate(), scan)


def _spread(fields: Complexes) -> float:
    apart = np.linalg.norm(fields - fields.mean(axis=1, keepdims=True))
    return float(apart / (np.linalg.norm(fields) or 1))


def _pair_channels(samples: Samples) -> tuple[Samples, float]:
    """Both channels in each row, midway between their places; and the error that this makes."""
    passes = split_into_passes(samples)
    if all(each.rows.size == samples.x.size for each in passes):
        return samples, 0.0
    from scipy.spatial import KDTree

    if [each.channels for each in passes] != [("ex",), ("ey",)]:
        raise InputError("counter-rotate each plane before the planes are fitted together")
    first, second = (select_pass(samples, each) for each in passes)
    gaps, partner = KDTree(_place_and_facing(second)).query(_place_and_facing(first))
    if gaps.max() > samples.wavelength / 2:
        cause = "a probe that turns needs both channels at each position"
        raise sample_fault(first, cause, int(gaps.argmax()))
    here, there = (np.array([each.x, each.y, each.z]) for each in (first, second))
    x, y, z = (here + there[:, partner]) / 2
    ey = measured_components(second)["ey"][partner]
    paired = replace(first, x=x, y=y, z=z, ey=ey)
    # Each channel is out by the phase of a wave over half the distance between the two.
    power = np.nan_to_num(magnitude(measured_components(paired).values())) ** 2 + 1e-300
    mean_square = np.average(np.sum((here - there[:, partner]) ** 2, axis=0), weights=power)
    paired = with_record(paired, placement=record_of(first).placement)
    return paired, float(np.pi * np.sqrt(mean_square) / samples.wavelength)


def _place_and_facing(samples: Samples) -> Reals:
    """Samples of one place that faced opposite ways lie a wavelength apart in these coordinates."""
    bearings = record_of(samples).bearings
    facing = np.exp(1j * (0 * samples.x if bearings is None else bearings)) * samples.wavelength / 2
    return np.array([samples.x, samples.y, facing.real, facing.imag]).T

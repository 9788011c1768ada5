"""Steps that correct the values of samples or of a scan, and leave them where they are."""

from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError
from pyjb._grids.geometry import geometry
from pyjb._grids.placement import Placement
from pyjb._scans.recognise import find_nodes
from pyjb._scans.samples import Samples, measured_components
from pyjb._scans.scan import Scan

COUNTER_ROTATED = "the probe is counter-rotated"

_NearField = TypeVar("_NearField", bound=Samples | Scan)


def conjugate(scan: _NearField) -> _NearField:
    """Corrects for a receiver whose time goes as exp(-iωt).

    Parameters
    ----------
    scan : Scan or Samples

    Returns
    -------
    Scan or Samples
        The complex conjugate.
    """
    if isinstance(scan, Scan) and (source := scan._source) and source.gain is not None:
        scan = cast(_NearField, replace(scan, _source=source._replace(gain=source.gain.conj())))
    fields = {name: field.conj() for name, field in _components(scan).items()}
    return after_step(scan, "conjugated", fields)


def counter_rotate(scan: _NearField) -> _NearField:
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
    _components(scan)
    if isinstance(scan, Samples):
        return cast(_NearField, counter_rotate_placed(scan, find_nodes(scan)))
    angles = geometry(scan.grid).probe_angles(np.arange(scan.grid.x.size), None, is_stated=True)
    return _turn_back(scan, angles.reshape(scan.grid.shape))


def counter_rotate_placed(samples: Samples, placement: Placement) -> Samples:
    """Each on its own, since two samples of one node may have been taken facing opposite ways."""
    grid, rows, nodes, _, is_stated = placement
    bearings = samples._recorded.bearings
    angles = np.zeros(samples.x.size)
    angles[rows] = geometry(grid).probe_angles(
        nodes, None if bearings is None else bearings[rows], is_stated
    )
    return _turn_back(samples, angles)


def _turn_back(scan: _NearField, angles: Reals) -> _NearField:
    first, second = scan.ex, scan.ey
    if first is None or second is None:
        raise InputError("a probe that turns needs both of its channels, as ex and ey")
    cosine, sine = np.cos(angles), np.sin(angles)
    fields = {"ex": first * cosine - second * sine, "ey": first * sine + second * cosine}
    return after_step(scan, COUNTER_ROTATED, fields)


def after_step(scan: _NearField, step: str, fields: dict[str, Complexes]) -> _NearField:
    """With these components, and the step in its history."""
    return replace(scan, ex=fields.get("ex"), ey=fields.get("ey"), history=(*scan.history, step))


def _components(scan: object) -> dict[str, Complexes]:
    if not isinstance(scan, (Samples, Scan)):
        raise InputError(f"scan must be a Scan or Samples, not {type(scan).__name__}")
    return measured_components(scan)

"""Far fields as GRASP's .cut and .grd, scaled so that |E|² is the directivity if that is known."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._core.directions import HORIZON, from_sines, to_az_el, to_sines
from pyjb._core.errors import InputError
from pyjb._core.pattern import BASES as COMPONENTS
from pyjb._core.pattern import Pattern, in_theta_phi
from pyjb._io.formats.grasp.layout import BASES, GRID_MARK
from pyjb._io.formats.grasp.read import AZ_EL, THETA_PHI, UV, VERSION

_ICOMP = {basis: number for number, basis in BASES.items()}
_ROWS_AT_ONCE = 2**14
# Of a step. It allows for angles that another program printed.
_EVEN = 1e-4


class _Axis(NamedTuple):
    start: float
    stop: float
    size: int
    places: Indices


def cut_text(patterns: Sequence[Pattern], basis: str) -> Iterator[str]:
    patterns = _on_one_scale(patterns)
    for pattern, title in zip(patterns, _titles(patterns, "cuts"), strict=True):
        theta = pattern.theta_deg.ravel()
        phi = pattern.phi_deg.ravel()
        values = _values(pattern, basis)
        is_cone = np.ptp(theta) == 0 and np.ptp(phi) > 0
        varying, constant = (phi, theta) if is_cone else (theta, phi)
        order = np.argsort(constant, kind="stable")
        cuts = np.split(order, np.flatnonzero(np.diff(constant[order])) + 1)
        for rows in sorted(cuts, key=lambda rows: rows[0]):
            axis = _axis(varying[rows])
            is_lone_point = rows.size == 1 < min(len(cuts), np.ptp(varying) * 1e9)
            if axis is None or axis.size != rows.size or is_lone_point:
                raise InputError("a .cut needs cuts at constant phi, with theta in even steps")
            step = (axis.stop - axis.start) / max(axis.size - 1, 1)
            yield f"{title}\n {axis.start!r} {step!r} {axis.size} {float(constant[rows[0]])!r}"
            yield f" {_ICOMP[basis]} {1 + is_cone} 2\n"
            yield from _rows(values[rows[np.argsort(axis.places)]])


def grid_text(patterns: Sequence[Pattern], basis: str) -> Iterator[str]:
    patterns = _on_one_scale(patterns)
    grids = [_grid(pattern) for pattern in patterns]
    if len({kind for kind, _, _ in grids}) > 1:
        raise InputError("the patterns of one .grd need grids of one kind")
    known = [pattern.frequency for pattern in patterns if pattern.frequency]
    titles = "\n".join(_titles(patterns, "grid"))
    yield f"VERSION: TICRA-EM-FIELD-V0.1\n{titles}\nFREQUENCIES [GHz]:\n"
    if len(known) == len(patterns):
        yield "".join(f"  {frequency / 1e9:.15E}" for frequency in known) + "\n"
    yield f"{GRID_MARK}\n 1\n {len(patterns)} {_ICOMP[basis]} 2 {grids[0][0]}\n"
    yield " 0 0\n" * len(patterns)
    for pattern, (kind, x, y) in zip(patterns, grids, strict=True):
        yield f" {x.start!r} {y.start!r} {x.stop!r} {y.stop!r}\n {x.size} {y.size} 0\n"
        table = np.zeros((y.size * x.size, 2), complex)
        values = _values(pattern if kind == THETA_PHI else _plain(pattern), basis)
        table[y.places * x.size + x.places] = values
        yield from _rows(table)


def _on_one_scale(patterns: Sequence[Pattern]) -> Sequence[Pattern]:
    """Another program cannot tell volts from directivity, so a file never holds both."""
    if all(pattern.isotropic is not None for pattern in patterns):
        return patterns
    return [replace(pattern, isotropic=None) for pattern in patterns]


def _titles(patterns: Sequence[Pattern], kind: str) -> Iterator[str]:
    """None has seven words, which python-graspfile would take for the line below it."""
    for number, pattern in enumerate(patterns, 1):
        which = "pyjb grasp 1" if len(patterns) == 1 else f"pyjb grasp {VERSION}; set {number}"
        at = "no frequency" if pattern.frequency is None else f"{pattern.frequency!r} Hz"
        scale = "not scaled" if pattern.isotropic is None else f"isotropic {pattern.isotropic!r}"
        yield f"Field data in {kind} ({which}; {at}; {scale})"


def _plain(pattern: Pattern) -> Pattern:
    """With θ positive and φ zero on the axis, as a reader of any other grid will take them."""
    sines = np.round(to_sines(pattern.theta_deg, pattern.phi_deg), 14)
    theta, phi = from_sines(sines)
    e_theta, e_phi = in_theta_phi("ludwig3", pattern.co, pattern.cross, phi)
    return Pattern(theta, phi, e_theta, e_phi, isotropic=pattern.isotropic)


def _values(pattern: Pattern, basis: str) -> Complexes:
    pair = [getattr(pattern, name).ravel() for name in COMPONENTS[basis]]
    return np.asarray(np.stack(pair, axis=1) / (pattern.isotropic or 1))


def _rows(values: Complexes) -> Iterator[str]:
    for start in range(0, len(values), _ROWS_AT_ONCE):
        rows = values[start : start + _ROWS_AT_ONCE].view(np.float64).tolist()
        yield "".join("{:25.16E}{:25.16E}{:25.16E}{:25.16E}\n".format(*row) for row in rows)


def _axis(values: Reals) -> _Axis | None:
    """None unless the values fill even steps."""
    ordered = np.sort(values)
    start, stop = (float(f"{end:.14g}") + 0.0 for end in ordered[[0, -1]])
    size = int(np.count_nonzero(np.diff(ordered) > 1e-9)) + 1
    places = (values - start) / ((stop - start) / (size - 1) if size > 1 else 1)
    if np.abs(places - np.rint(places)).max() > _EVEN:
        return None
    return _Axis(start, stop, size, np.rint(places).astype(np.intp))


def _grid(pattern: Pattern) -> tuple[int, _Axis, _Axis]:
    theta, phi = pattern.theta_deg.ravel(), pattern.phi_deg.ravel()
    sines = to_sines(theta, phi)
    systems = {THETA_PHI: (phi, theta), UV: (sines.real, sines.imag), AZ_EL: to_az_el(theta, phi)}
    for kind, coordinates in systems.items():
        x, y = map(_axis, coordinates)
        if x is None or y is None or x.size * y.size > 4 * theta.size:
            continue
        filled = np.zeros((y.size, x.size), bool)
        filled[y.places, x.places] = True
        if kind == UV:
            u, v = (np.linspace(axis.start, axis.stop, axis.size) for axis in (x, y))
            filled |= np.hypot(u, v[:, None]) > HORIZON - 1e-9
        if filled.all() and (kind != UV or np.abs(theta).max() <= 90):
            return kind, x, y
    cause = "a .grd needs even steps in theta and phi, in u and v, or in azimuth and elevation"
    raise InputError(cause)

"""Writes jbff's input. docs/fortran.md describes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pyjb._core import checks
from pyjb._core.checks import Complexes
from pyjb._core.errors import InputError
from pyjb._core.grid import check_field
from pyjb._core.ring_grid import RingGrid, require_rings
from pyjb._core.setup import DEFAULT_TOL, RULES, Setup, checked_setup
from pyjb._core.terms import check_terms
from pyjb._io.output import output_path, text_writer, write_whole
from pyjb._io.text import FileName
from pyjb._patterns.probes.models import Response

DECK_EXTENSIONS = (".nml", ".in", ".dat", ".txt")
_MOST_CUTS = 720  # jbff's own limit.
_PROBE_THETAS, _PROBE_PHIS = 181, 72  # Steps of 0.5 and 5 degrees, by choice.


@dataclass(frozen=True)
class Deck:
    """One field gives f. Two, Ex and Ey, give the far field too."""

    setup: Setup
    fields: list[ArrayLike]
    theta_deg: ArrayLike
    phi_deg: ArrayLike
    terms: tuple[int, int] | None
    title: str
    plain: str | None = None  # the precision of the plain version, if that is to run
    misprints: tuple[str, ...] = ()
    distance: float = 0.0
    probe: Response | None = None


def write_jbff_input(
    path: FileName,
    grid: RingGrid,
    field: ArrayLike,
    wavelength: float,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    *,
    terms: tuple[int, int] | None = None,
    steer_deg: tuple[float, float] = (0, 0),
    rule: str = "accurate",
    tol: float = DEFAULT_TOL,
    title: str = "",
) -> None:
    """Writes one field and its cuts as input for the program jbff.

    Parameters
    ----------
    path : str or path
    grid : RingGrid
    field : array_like
        Of shape (G + 1, L).
    wavelength : float
        In the grid's unit.
    theta_deg : array_like
        In degrees and in even steps, of shape (points,).
    phi_deg : float or array_like
        The plane of each cut, in degrees.
    terms, steer_deg, rule, tol : optional
        As for `pyjb.transform`.
    title : str
    """
    setup = checked_setup(grid, wavelength, steer_deg, rule, tol)
    write_deck(path, Deck(setup, [field], theta_deg, phi_deg, terms, title))


def write_deck(path: FileName, deck: Deck) -> None:
    tables = [check_field(deck.setup.grid, field) for field in deck.fields]
    for samples in tables:
        checks.require_finite("field", samples)
        if samples.ndim != 2:
            raise InputError(f"jbff takes one field, not a stack of shape {samples.shape}")
    names = _namelist(deck)
    if deck.probe is not None:
        tables.append(_probe_table(deck.probe))

    def text() -> Iterator[str]:
        yield "&jbff\n" + "".join(f"  {key} = {value}\n" for key, value in names.items()) + "/\n"
        for row in (row for table in tables for row in table):
            yield "".join(f"{value.real!r} {value.imag!r}\n" for value in row.tolist())

    write_whole({output_path(path, DECK_EXTENSIONS): text_writer(text())})


def _probe_table(probe: Response) -> Complexes:
    cones, cuts = np.linspace(0, 90, _PROBE_THETAS), np.arange(_PROBE_PHIS) * 360 / _PROBE_PHIS
    theta, phi = np.meshgrid(cones, cuts, indexing="ij")
    return np.stack(probe(theta.ravel(), phi.ravel()), axis=-1).astype(complex)


def _namelist(deck: Deck) -> dict[str, object]:
    setup, grid = deck.setup, require_rings(deck.setup.grid)
    theta = checks.real_array("theta_deg", deck.theta_deg).ravel()
    phi = checks.real_array("phi_deg", deck.phi_deg).ravel()
    checks.require_angles(theta, phi)
    if theta.size == 0 or np.abs(theta - np.linspace(theta[0], theta[-1], theta.size)).max() > 1e-9:
        raise InputError("jbff takes theta in even steps")
    if not 1 <= phi.size <= _MOST_CUTS:
        raise InputError(f"jbff takes from 1 to {_MOST_CUTS} cuts, not {phi.size}")
    if setup.rule not in RULES:
        raise InputError("jbff takes a radial rule by its name, not weights")
    printable = str(deck.title).encode("ascii", "replace").decode()[:80]
    names: dict[str, object] = {
        "title": "'" + re.sub(r"[^ -~]", "?", printable).replace("'", "''") + "'",
        **{"radius": grid.radius, "arm": grid.arm or 0.0, "rings": grid.rings, "arcs": grid.arcs},
        "wavelength": setup.wavelength,
        **dict(zip(("theta0", "phi0"), setup.steer_deg, strict=True)),
        "rule": f"'{setup.rule}'",
        "phi": ",\n    ".join(map(repr, phi.tolist())),
        "theta_start": float(theta[0]),
        "theta_step": float(theta[-1] - theta[0]) / max(theta.size - 1, 1),
        "points": theta.size,
    }
    if deck.terms is None:
        names["tol"] = setup.tol
    else:
        names |= {"n": check_terms(deck.terms).n_max, "m": check_terms(deck.terms).m_max}

    newer: dict[str, object] = {}
    if grid.start_deg or grid.mirrored:
        newer |= {"start": grid.start_deg, "mirrored": "T" if grid.mirrored else "F"}
    if deck.plain:
        newer["single" if deck.plain == "single" else "plain"] = "T"
    if deck.misprints:
        newer["as_printed"] = f"'{','.join(deck.misprints)}'"
    if len(deck.fields) == 2:
        newer |= {"components": 2, "distance": deck.distance}
    if deck.probe is not None:
        newer |= {"probe_thetas": _PROBE_THETAS, "probe_phis": _PROBE_PHIS}
        newer["probe_step"] = 90 / (_PROBE_THETAS - 1)
    is_first = not newer and phi.size == 1 and setup.rule in ("accurate", "paper")
    return {"version": 1 if is_first else 2, **names, **newer}

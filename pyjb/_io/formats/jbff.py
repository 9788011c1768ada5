"""Reads jbff's listing. docs/fortran.md describes it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.errors import InputError, fault, faults_in
from pyjb._core.frozen import brief
from pyjb._core.pattern import Pattern, ScalarPattern, stored_components, with_listing
from pyjb._core.ring_grid import RingGrid
from pyjb._core.series import Coefficients
from pyjb._core.terms import Terms
from pyjb._core.units import parse_number
from pyjb._io.format import Format, InputFile
from pyjb._io.listings.listing import Printing, build_listing
from pyjb._io.tables.headings import UNNAMED
from pyjb._io.text import FileName, check_path, read_bytes, read_text

HEADING = "1JBFF LISTING, FORMAT "
# Each table by the start of its heading, with its number of columns.
_TABLES = {"N M": 6, "THETA RE F": 5, "THETA RE ETHETA": 5, "THETA RE CO": 6}
_STAGES = ("RING DFT", "COEFFICIENT SUM", "SERIES SUMMATION")


@dataclass(frozen=True, eq=False, repr=False)
class JbffListing:
    """What the program jbff printed.

    Attributes
    ----------
    pattern : ScalarPattern
        The cut, as `fx`. Several cuts have the shape (points, cuts).
    coefficients : Coefficients
    seconds : mapping of float
        Each stage's time, by its name.
    """

    pattern: ScalarPattern
    coefficients: Coefficients
    seconds: Mapping[str, float]

    def __repr__(self) -> str:
        terms = self.coefficients.terms
        directions = f"{self.pattern.theta_deg.size} directions"
        return brief(self, directions, f"N {terms.n_max}, M {terms.m_max}")


def read_jbff_listing(path: FileName) -> JbffListing:
    """Reads what the program jbff printed.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    JbffListing
    """
    return _read(check_path(path))[0]


def _read(file: Path) -> tuple[JbffListing, Pattern | None]:
    """With the far field, if that was asked for."""
    settings, planes, rows = _sections(file)
    try:
        number = {k: parse_number(v) for k, v in settings.items() if k not in ("RULE", "PLAIN")}
        n_max, m_max, degree, points = (int(number[key]) for key in ("N", "M", "DEGREE", "POINTS"))
        terms = Terms(n_max, m_max, degree, number["REACH"])
        kept = np.add.outer(np.arange(n_max + 1), 2 * np.arange(m_max + 1)) <= degree
        table = np.array(rows["N M"]).reshape(-1, 6)
        phi, count = np.array(planes or [number["PHI"]]), int(number.get("CUTS", 1))
        counts = [len(rows[name]) for name in list(_TABLES)[1:]]
        is_whole = counts in ([count * points, 0, 0], [count * points] * 3) and phi.size == count
        if not np.array_equal(table[:, :2], np.argwhere(kept)) or not is_whole:
            raise InputError("rows are missing or repeated")
        c, d = np.zeros((2, *kept.shape), complex)
        c[kept], d[kept] = table[:, 2] + 1j * table[:, 3], table[:, 4] + 1j * table[:, 5]
        rings, arcs = int(number["RINGS"]), int(number["ARCS"])
        grid = RingGrid(number["RADIUS"], rings, arcs, number["ARM"] or None)
        start_deg, mirrored = number.get("START", 0), bool(number.get("MIRRORED"))
        grid = replace(grid, start_deg=start_deg, mirrored=mirrored)
        steer = number["THETA0"], number["PHI0"]
        notes = {"rule": settings["RULE"].lower(), "steer": "{!r},{!r}".format(*steer)}
        theta, f, _ = _cuts(rows["THETA RE F"], count)
        far = _cuts(rows["THETA RE ETHETA"], count) if counts[1] else None
        phi = phi if count > 1 else phi[0]
        far_field = None if far is None else Pattern(theta, phi, far[1], far[2], settings=notes)
        listing = JbffListing(
            ScalarPattern(theta, phi, f, settings=notes),
            Coefficients(c, d, terms, grid, number["WAVELENGTH"], steer),
            {stage.lower(): number[stage] for stage in _STAGES},
        )
    except KeyError as error:
        raise fault(file, f"the listing lacks {error.args[0]}") from None
    except InputError as error:
        raise fault(file, str(error)) from None
    return listing, far_field


def _cuts(rows: list[list[float]], count: int) -> tuple[Reals, Complexes, Complexes]:
    """Theta and the two pairs of numbers after it, with a column for each of several cuts."""
    columns = np.array(rows).reshape(count, -1, 5).T
    theta, *parts = columns if count > 1 else columns[..., 0]
    return theta, parts[0] + 1j * parts[1], parts[2] + 1j * parts[3]


def _sections(path: Path) -> tuple[dict[str, str], list[float], dict[str, list[list[float]]]]:
    """The NAME = value lines, the cuts' planes, and the rows of each kind of table."""
    lines = read_text(path).lines
    if not lines[0].startswith(HEADING):
        raise fault(path, "this is not a listing from jbff", 1)
    if not lines[0].startswith((HEADING + "1 ", HEADING + "2 ")):
        raise fault(path, "this listing has a newer format than 2: upgrade pyjb", 1)
    settings: dict[str, str] = {}
    rows: dict[str, list[list[float]]] = {name: [] for name in _TABLES}
    planes: list[float] = []
    heading = ""
    for line, text in enumerate(lines, 1):
        if text.rstrip() == "0END OF LISTING":
            if any(rest.strip() for rest in lines[line:]):
                raise fault(path, "text follows the end of the listing", line + 1)
            return settings, planes, rows
        if text.startswith("0"):
            words = " ".join(text[1:].split())
            heading = next((name for name in _TABLES if words.startswith(name)), "")
        elif text.startswith(HEADING) or not text.strip():
            continue
        elif heading not in rows:
            key, _, value = text.partition("=")
            settings[key.strip()] = value.strip()
        elif len(text.split()) != (3 if "PHI =" in text else _TABLES[heading]):
            raise fault(path, "this row is damaged or cut short", line)
        else:
            with faults_in(path, line):
                if "PHI =" not in text:
                    rows[heading].append([parse_number(word) for word in text.split()])
                elif heading == "THETA RE F":
                    planes.append(parse_number(text.split()[-1]))
    raise fault(path, "the listing is cut short", len(lines))


def is_jbff_listing(path: Path) -> bool:
    return HEADING.encode() in read_bytes(path, 100)


def _read_pattern(file: InputFile) -> Pattern | ScalarPattern:
    listing, far_field = _read(file.path)
    if far_field is not None:
        return far_field
    # jbff does not say which component it was given.
    cuts = listing.pattern
    unnamed = {UNNAMED: stored_components(cuts)["fx"]}
    rows = build_listing(cuts.theta_deg, cuts.phi_deg, unnamed, None, Printing())
    return with_listing(cuts, rows)


FORMAT = Format(
    sniff=lambda file: "jbff listing" if HEADING in file.text.lines[0] else None,
    holds=lambda file: "pattern",
    read_patterns=lambda file: [_read_pattern(file)],
)

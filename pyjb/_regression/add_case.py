"""Keeps a scan, its settings and its results as a reference case."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pyjb._api.files import read_scan, write_scan
from pyjb._core.checks import Complexes, Reals
from pyjb._core.directions import check_directions
from pyjb._core.errors import InputError, option
from pyjb._core.pattern import ScalarPattern
from pyjb._core.ring_grid import RingGrid, require_rings
from pyjb._core.settings import NO_MISPRINTS, Settings, Steering, check_settings
from pyjb._core.setup import DEFAULT_TOL, RULES, RuleArgument
from pyjb._core.terms import Terms, planned_terms
from pyjb._grids.misprints import run_stages
from pyjb._grids.spectrum import build_spectrum
from pyjb._io.listings.bins import PARTNERS, computable_directions
from pyjb._io.listings.listing import in_front
from pyjb._io.listings.other_numbers import check_ignored
from pyjb._io.output import whole_folder
from pyjb._io.patterns import write_pattern
from pyjb._io.probes import ProbeArgument, load_probe
from pyjb._io.text import FileName, check_path, read_bytes
from pyjb._patterns.radiator import find_steering
from pyjb._patterns.requests import request_from_arrays, usual_cut
from pyjb._regression.case_files import FORMATS, SETTINGS, keep_probe, read_case, stage_texts
from pyjb._regression.check import CaseResult, run_case
from pyjb._regression.habits import parse_habits
from pyjb._regression.inputs import Printout, read_printout
from pyjb._regression.stages import scan_as_summed
from pyjb._scans.samples import measured_components, stacked_components
from pyjb._scans.scan import Scan
from pyjb._version import __version__

_TOLERANCE = 1e-11  # By choice: well above the rounding by which the backends differ.
_RECTANGLE_TOLERANCE = 100 * DEFAULT_TOL  # Its sum is only good to that tol, of the whole peak.
_USUAL_PHI = (0.0, 90.0)


def add_case(
    folder: FileName,
    scan: Scan,
    *,
    source: str,
    theta_deg: ArrayLike | None = None,
    phi_deg: ArrayLike | None = None,
    listing: FileName | None = None,
    layout: Mapping[str, Any] | None = None,
    tolerance_db: float | None = None,
    component: str | None = None,
    factor: complex | Literal["fit"] | None = None,
    terms: tuple[int, int] | None = None,
    steer_deg: Steering = (0, 0),
    rule: RuleArgument = "accurate",
    tol: float = DEFAULT_TOL,
    as_printed: str | Iterable[str] = NO_MISPRINTS,
    inputs: Iterable[FileName] = (),
    ignore: str | Iterable[str] = (),
    habits: str | Iterable[str] = (),
    probe: ProbeArgument = None,
) -> CaseResult:
    """Makes a case for `check`, as `pyjb add-case` does, and runs it on the NumPy backend.

    Parameters
    ----------
    folder : str or path
        The case's own folder, which must not exist yet.
    scan : Scan
        A rectangular one stays so, unless the options or the listing are those of the series.
    source : str
        Where the scan and the listing came from.
    theta_deg, phi_deg : array_like, optional
        Lists in degrees. With a listing, those for which it has no column. With none, the
        case's own, of which every pair is taken; by default the cuts at φ = 0 and 90.
    listing : str or path, optional
        Another program's result, which the case is held to.
    layout : dict, optional
        How that is read: `columns`, `format`, `skip`, `precision` and `table`, as for
        `read_listing`. Its tables of R_nj, C_nm and D_nm are judged too.
    tolerance_db, component, factor, ignore, habits : optional
        How it is judged, as for `pyjb.compare`.
    terms, steer_deg, rule, tol, as_printed : optional
        As for `pyjb.transform`.
    inputs : iterable of str or path
        The program's own input files, which are copied into the case for `check` to run it on.
    probe : optional
        As for `pyjb.far_field`, where the listing holds a far field with the probe taken out.

    Returns
    -------
    CaseResult
        The case is kept even if it fails.
    """
    settings = check_settings(
        terms, steer_deg, rule, tol, as_printed=as_printed, probe=load_probe(probe)
    )
    theta, phi, *_ = request_from_arrays(theta_deg, phi_deg)
    angles = {"theta_deg": theta, "phi_deg": phi}
    reading = dict(layout or {})
    if not isinstance(columns := reading.get("columns", ""), str):
        reading["columns"] = ",".join(columns)
    reading |= {name: each.ravel().tolist() for name, each in angles.items() if each is not None}
    judging: dict[str, Any] = {
        "tolerance_db": tolerance_db,
        "component": component,
        "factor": factor,
    }
    judging |= {
        "ignore": check_ignored(ignore) or None,
        "habits": parse_habits(habits).text() or None,
    }
    judging = {name: value for name, value in judging.items() if value is not None}
    if listing is None and (unused := {*(layout or {}), *judging, *(["probe"] if probe else [])}):
        raise InputError(f"{option(min(unused))} is of use only with {option('listing')}")

    printed = Printout([], None)
    if listing is not None:
        printed = read_printout(check_path(listing), reading, scan.frequency)
    place = check_path(folder)
    with whole_folder(place) as draft:
        write_scan(scan_as_summed(printed, scan, settings, judging), draft / "scan.csv")
        # The scan is read back, so that the stored results are those of the stored scan.
        scan = read_scan(draft / "scan.csv", reconstruct=False)
        if printed.pattern is None:
            cut = usual_cut(scan).degrees if theta is None else theta
            theta, phi = (a.ravel() for a in np.meshgrid(cut, _USUAL_PHI if phi is None else phi))
        else:
            theta, phi = computable_directions(printed.pattern, scan.frequency)
        settings = settings._replace(terms=settings.terms or printed.terms)
        write = _write_stages if isinstance(scan.grid, RingGrid) else _write_one_sum
        origin = f"The stages' values are from pyjb {__version__}'s NumPy backend, not independent."
        entries: dict[str, Any] = {
            "format": _oldest_format(scan, settings, reading | judging, printed),
            "source": f"{source} {origin}",
            **write(draft, scan, settings, theta, phi),
        }
        if listing is not None:
            entries["outside"] = _keep_listing(draft, check_path(listing), reading | judging)
        if probe is not None:
            entries["outside"]["probe"] = keep_probe(draft, settings.probe, scan.frequency)
        for each in map(check_path, inputs):
            if (draft / each.name).exists() or each.name == SETTINGS:
                cause = f"the case has a file named {each.name} already: rename that input"
                raise InputError(cause)
            (draft / each.name).write_bytes(read_bytes(each))
        (draft / SETTINGS).write_text(json.dumps(entries, indent=2) + "\n", "utf-8", newline="\n")
        return run_case(place.name, read_case(draft), "python")


def _oldest_format(
    scan: Scan, settings: Settings, options: Mapping[str, Any], printed: Printout
) -> str:
    """That can hold the case, so that an older pyjb can still run it."""
    columns = options.get("columns", "")
    names = {name.strip().lower() for name in columns.split(",")}
    is_behind = printed.pattern is not None and in_front(printed.pattern) is not printed.pattern
    is_of_an_fft = names & set(PARTNERS) or settings.probe or not isinstance(scan.grid, RingGrid)
    if {"ignore", "habits"} & set(options) or is_behind or is_of_an_fft:
        return FORMATS[2]
    is_new_method = settings.rule not in RULES[:2] or "minus-i" in settings.misprints
    return FORMATS[is_new_method or "table" in options or bool(printed.tables)]


def _write_stages(
    folder: Path, scan: Scan, settings: Settings, theta: Reals, phi: Reals
) -> dict[str, Any]:
    """Gives the case's entries that say how."""
    settings = settings._replace(steer_deg=find_steering(scan, settings))
    setup = settings.setup(require_rings(scan.grid), scan.wavelength)
    chosen = settings.terms or planned_terms(setup, check_directions(theta, phi))
    terms, fields = Terms(chosen.n_max, chosen.m_max), measured_components(scan)
    stack = np.stack(list(fields.values()))
    harmonics, coefficients, f = run_stages(
        "python", setup, stack, terms, theta, phi, settings.misprints
    )
    both = np.stack([coefficients.c, coefficients.d], axis=1)
    for name, text in stage_texts(scan, harmonics.values, both).items():
        (folder / name).write_text(text, "utf-8", newline="\n")
    _write_f(folder, scan, f, theta, phi)
    return {
        "terms": [terms.n_max, terms.m_max],
        "rule": settings.rule,
        "steer_deg": settings.steering,
        "as_printed": settings.misprints,
        "tolerance": _TOLERANCE,
    }


def _write_one_sum(
    folder: Path, scan: Scan, _: Settings, theta: Reals, phi: Reals
) -> dict[str, Any]:
    fields, settings = stacked_components(scan), Settings(backend="python")
    f = build_spectrum(scan.grid, fields, scan.wavelength, settings).at(theta, phi)
    _write_f(folder, scan, f, theta, phi)
    return {"tolerance": _RECTANGLE_TOLERANCE}


def _write_f(folder: Path, scan: Scan, f: Complexes, theta: Reals, phi: Reals) -> None:
    spectra = {
        f"f{name[1]}": values for name, values in zip(measured_components(scan), f, strict=True)
    }
    pattern = ScalarPattern(theta, phi, **spectra, frequency=scan.frequency)
    write_pattern(pattern, folder / "pattern.csv")


def _keep_listing(folder: Path, listing: Path, options: dict[str, Any]) -> dict[str, Any]:
    entry = {"file": "listing" + listing.suffix, **options}
    (folder / entry["file"]).write_bytes(read_bytes(listing))
    if isinstance(factor := entry.get("factor"), complex):
        entry["factor"] = [factor.real, factor.imag]
    return entry

"""An antenna's limits as TOML, and their verdict as JUnit: see docs/acceptance.md."""

import math
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from pyjb._analysis.beam import EFFICIENCY_FIGURES
from pyjb._analysis.figure_changes import PHASE_CENTRE
from pyjb._analysis.specification import (
    FIGURE_NAMES,
    IN_WORDS,
    OF_A_CUT,
    Bound,
    Finding,
    Frequencies,
    LevelMask,
    Specification,
)
from pyjb._core import checks
from pyjb._core.errors import InputError, fault, faults_in, shown
from pyjb._core.units import check_length, hertz_text, parse_frequency
from pyjb._io.output import Writer, text_writer
from pyjb._io.text import FileName, check_path
from pyjb._io.toml_files import read_toml

_BAND_KEYS = ("from", "to", "at")
_MASK_KEYS = ("name", "points", "unit", "component", "planes")


def read_limits(name: FileName) -> Specification:
    file, limits = read_toml(check_path(name)), list[Bound | LevelMask]()
    for key, value in file.values.items():
        line = file.line_of(key)
        for number, entry in enumerate(value if isinstance(value, list) and value else [value], 1):
            with faults_in(file.path, line):
                limits.append(_mask(entry, number) if key == "mask" else _bound(key, entry))
            line = file.line_of(key, line or 0) or line
    if not limits:
        raise fault(file.path, "it has no limits")
    return tuple(limits)


def _require_keys(name: str, entry: object, known: Sequence[str]) -> dict[str, Any]:
    if not isinstance(entry, dict):
        raise InputError(f"{name} needs a table, such as {{ {known[0]} = ... }}")
    if unknown := entry.keys() - {*known, *_BAND_KEYS}:
        raise InputError(
            f"{name} takes {', '.join([*known, *_BAND_KEYS])}, but not {min(unknown)!r}"
        )
    return entry


def _band(entry: Mapping[str, Any]) -> Frequencies:
    if not all(isinstance(entry.get(key, ""), str) for key in _BAND_KEYS):
        raise InputError('a frequency needs its unit, in quotes, as in "9.6GHz"')
    held = {key: parse_frequency(entry[key]) for key in _BAND_KEYS if key in entry}
    if "at" in held and len(held) == 1:
        return Frequencies(held["at"] * (1 - 1e-4), held["at"] * (1 + 1e-4))
    if "at" in held or held.get("from", 0) > held.get("to", math.inf):
        raise InputError("a limit applies at one frequency, or from a lower one to a higher")
    return Frequencies(held.get("from", 0), held.get("to", math.inf))


def _number(name: str, value: object) -> float:
    if isinstance(value, bool):
        raise InputError(f"{name} must be a number")
    return checks.finite(name, value)


def _bound(name: str, entry: object) -> Bound:
    if name not in FIGURE_NAMES:
        near = get_close_matches(name, [*FIGURE_NAMES, "mask"], 1)
        hint = f"is {near[0]} meant?" if near else "the keys are those that metrics gives"
        raise InputError(f"{name!r:.40} is not a figure: {hint}")
    if name in IN_WORDS:
        held = _require_keys(
            name, {"equals": entry} if isinstance(entry, str) else entry, ["equals"]
        )
        if held.get("equals") not in IN_WORDS[name]:
            raise InputError(f"{name} must be one of {', '.join(IN_WORDS[name])}")
        return Bound(name, _band(held), equals=held["equals"])
    held = _require_keys(name, entry, ["min", "max", *["plane"] * (name in OF_A_CUT)])
    check = check_length if name in PHASE_CENTRE else _number
    ends = {key: check(f"the {key} of {name}", held[key]) for key in ("min", "max") if key in held}
    least, most = ends.get("min", -math.inf), ends.get("max", math.inf)
    if not ends or least > most:
        raise InputError(f"{name} needs a min, a max, or a min below a max")
    # Such a limit could never fail.
    if (
        ("lobe" in name or "cross" in name or "depth" in name)
        and name.endswith("_db")
        and 0 < most < math.inf
    ):
        raise InputError(f"{name} is in dB from the peak, so its max is negative, as in {-most:g}")
    if name in EFFICIENCY_FIGURES and max(ends.values()) > 1:
        raise InputError(f"{name} is a share, from 0 to 1")
    return Bound(
        name,
        _band(held),
        least,
        most,
        plane_deg=_number("plane", held["plane"]) if "plane" in held else None,
    )


def _mask(entry: object, number: int) -> LevelMask:
    held = _require_keys("mask", entry, _MASK_KEYS)
    points = checks.real_array("points", held.get("points", []))
    is_table = (
        points.ndim == 2 and points.shape[1] == 2 and len(points) > 1 and np.isfinite(points).all()
    )
    if (
        not is_table
        or (np.diff(points[:, 0]) < 0).any()
        or not 0 <= points[0, 0] < points[-1, 0] <= 180
    ):
        raise InputError("a mask needs points, as [angle from the peak, level], by rising angle")
    unit, component = held.get("unit", "dB"), held.get("component", "total")
    if unit not in ("dB", "dBi") or component not in ("total", "co", "cross"):
        raise InputError("a mask's unit is dB or dBi, and its component total, co or cross")
    if unit == "dB" and (points[:, 1] > 0).all():
        raise InputError('a mask in dB from the peak has negative levels; or give unit = "dBi"')
    planes = tuple(
        _number("a plane", each)
        for each in checks.real_array("planes", held.get("planes", [])).ravel()
    )
    angles, levels = map(tuple, points.T.tolist())
    return LevelMask(
        str(held.get("name", f"mask {number}")),
        _band(held),
        angles,
        levels,
        unit,
        component,
        planes or None,
    )


def unused_limits(limits: Specification, frequencies: Sequence[float | None]) -> Iterator[str]:
    """A warning for each. It raises InputError if that is all of them."""
    unused = [each for each in limits if not any(map(each.band.holds, frequencies))]
    if frequencies and len(unused) == len(limits):
        raise InputError("none of the limits applies at the frequencies that were measured")
    return (f"a limit on {each.name} applies at none of these frequencies" for each in unused)


def junit_writer(findings: Mapping[str, Sequence[Finding]]) -> Writer:
    """A suite for each input. A limit within the uncertainty is skipped."""
    from xml.etree import ElementTree

    suites = ElementTree.Element("testsuites")
    for source, own in findings.items():
        counts = {"failures": "not met", "skipped": "within the uncertainty"}
        totals = {
            key: str(sum(each.verdict == verdict for each in own))
            for key, verdict in counts.items()
        }
        suite = ElementTree.SubElement(
            suites, "testsuite", totals, name=shown(source), tests=str(len(own))
        )
        for each in own:
            at = f" at {hertz_text(each.frequency)}" if each.frequency else ""
            case = ElementTree.SubElement(
                suite,
                "testcase",
                classname=shown(source),
                name=shown(f"{each.name}{at}: {each.limit}"),
            )
            message = shown("; ".join(filter(None, [each.value, each.verdict, each.remark])))
            if each.verdict == "met":
                ElementTree.SubElement(case, "system-out").text = message
            else:
                ElementTree.SubElement(
                    case, "failure" if each.verdict == "not met" else "skipped", message=message
                )
    ElementTree.indent(suites)
    return text_writer([ElementTree.tostring(suites, "unicode"), "\n"])

"""Which of NIST's terms an estimate holds, and how it came by each."""

from typing import Literal, NamedTuple

from pyjb._core.range_limits import LIMITS, Term, limits_text
from pyjb._estimate.evidence import Evidence
from pyjb._estimate.stated import has_measured_echoes
from pyjb._scans.health.leakage import can_show_leakage
from pyjb._scans.scan import ends_within_scan, origin_of, provenance_of, recorded_displacement


class Coverage(NamedTuple):
    source: Literal["measured", "stated", "not assessed"]
    remark: str = ""
    is_whole: bool = True  # if not, most of the term is still left out


def find_coverage(evidence: Evidence) -> dict[Term, Coverage]:
    found = dict.fromkeys(Term, Coverage("not assessed", "", False)) | _measured(evidence)
    limits = evidence.spectrum.settings.limits or {}
    for term in {LIMITS[key].term for key in limits}:
        if term is Term.REFLECTIONS and has_measured_echoes(evidence.scan):
            continue
        own = {key: size for key, size in limits.items() if LIMITS[key].term is term}
        remarks = [limits_text(own)]
        if found[term].source == "measured":
            remarks.append(f"and what was measured ({found[term].remark})")
        if lacking := [key for key in LIMITS if LIMITS[key].term is term and key not in own]:
            remarks.append(f"without {' or '.join(lacking)}")
        # A limit of any pattern holds a sag too. An analyser has no I/Q imbalance to state.
        found[term] = Coverage(
            "stated", "; ".join(remarks), not {"position_z", "phase_deg"} & {*lacking}
        )
    if len(evidence.spectrum.fields) == 1:
        lone = Coverage("not assessed", "it needs both channels", False)
        found |= dict.fromkeys([Term.PROBE_POLARISATION, Term.PROBE_ALIGNMENT], lone)
    return found


def left_out(coverage: dict[Term, Coverage]) -> tuple[str, ...]:
    return tuple(term.value for term, each in coverage.items() if not each.is_whole)


def _measured(evidence: Evidence) -> dict[Term, Coverage]:
    scan, health = evidence.scan, evidence.health
    known, origin = provenance_of(scan), origin_of(scan)
    found = dict.fromkeys([Term.ALIASING, Term.TRUNCATION], Coverage("measured"))
    if origin is not None:
        step = "a fit's error also holds" if origin.fit else "the earlier grid's errors also hold"
        found[Term.RANDOM] = Coverage("measured", f"{step} noise, and any faulty samples")
        found[Term.DYNAMIC_RANGE] = found[Term.LEAKAGE] = Coverage(
            "measured", "counted under other terms"
        )
    elif evidence.has_noise_level:
        found |= dict.fromkeys([Term.DYNAMIC_RANGE, Term.RANDOM], Coverage("measured"))
    if origin is None and not ends_within_scan(scan) and can_show_leakage(scan.grid):
        found[Term.LEAKAGE] = Coverage("measured", "" if any(health.leakage) else "none was found")
    parts = {
        Term.SYSTEM_PHASE: "only the drift" if health.gain is not None else "",
        Term.XY_POSITION: "only the scanner's offsets"
        if health.misplacement is not None or "calibration" in known.step_errors
        else "",
        Term.REFLECTIONS: "only what the gate leaves" if "gate" in known.step_errors else "",
    }
    found |= {
        term: Coverage("measured", text, term is Term.REFLECTIONS)
        for term, text in parts.items()
        if text
    }
    if recorded_displacement(scan) is not None and "calibration" not in known.step_errors:
        recorded = Coverage("measured", "only the offsets that the file records", False)
        found |= dict.fromkeys([Term.XY_POSITION, Term.Z_POSITION], recorded)
    if known.layout and not known.layout.is_plane and Term.REFLECTIONS not in found:
        remark = "only planes that are not a whole number of half waves apart can show it"
        found[Term.REFLECTIONS] = Coverage("not assessed", remark, False)
    if has_measured_echoes(scan):
        found[Term.REFLECTIONS] = Coverage("measured", "from the planes' difference")
        found[Term.ROOM] = Coverage(
            "measured", "from the planes' difference, which shows only waves from behind the probe"
        )
    return found

"""Figures of merit, a budget and a verdict, in the engineer's words."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from pyjb._analysis.beam_cuts import cut_label
from pyjb._analysis.budget import BUDGET_FIGURES, Budget
from pyjb._analysis.feed_figures import EFFICIENCIES
from pyjb._analysis.figure_changes import PHASE_CENTRE, Key
from pyjb._analysis.metrics import Metrics, effects_of
from pyjb._analysis.nulls import BeamNull
from pyjb._analysis.specification import VERDICTS, Finding
from pyjb._analysis.subjects import Subject
from pyjb._analysis.summary import pattern_overview, quality_rows, scan_rows
from pyjb._core.errors import shown
from pyjb._core.pattern import isotropic_of
from pyjb._core.settings import Settings
from pyjb._core.units import SPEED_OF_LIGHT, hertz_text
from pyjb._patterns.probes.models import build_probe
from pyjb._scans.scan import Scan

_NO_PAIR = math.nan, math.nan


def subject_rows(name: str, subject: Subject, found: Metrics) -> dict[str, str]:
    """What was read, its figures, and how far they can be trusted."""
    if isinstance(subject, Scan):
        return scan_rows(name, subject) | metrics_rows(found) | quality_rows(found.quality, subject)
    read = pattern_overview(subject, name)
    del read["highest sample"]
    rows = {"pattern": read.pop("pattern")} | metrics_rows(found)
    if found.directivity_dbi is not None and isotropic_of(subject) is None:
        rows["directivity"] += ", counting only the power in the pattern's directions"
    return rows | {"uncertainty": "not assessed: a figure's ± needs the scan"} | read


def report_rows(subject: Subject, found: Metrics, settings: Settings) -> dict[str, str]:
    """The warnings have a place of their own on a page, whose reader types no options."""
    rows = {
        key: text
        for key, text in subject_rows("", subject, found).items()
        if not key.startswith("warning ")
    }
    if not isinstance(subject, Scan):
        return rows
    if found.quality is not None and found.quality.region is None:
        rows["reliable"] = "not stated: it needs the antenna's size and distance"
    return rows | {"probe": build_probe(settings.probe, subject.frequency).name}


def _figure(value: float | None, spread: float | None, digits: int, hidden: str = "") -> str:
    """With its ±, rounded up, unless that is NaN.

    `hidden` stands for a level that the error hides.
    """
    if value is None:
        return "none"
    if spread is None:
        return hidden or f"{value:z.{digits}f} (uncertain)"
    if math.isnan(spread):
        return f"{value:z.{digits}f}"
    return f"{value:z.{digits}f} ± {max(math.ceil(spread * 10**digits), 1) / 10**digits:.{digits}f}"


def _level(
    found: Metrics, key: Key, level_db: float | None, spread: float | None, ghost_of: object = None
) -> str:
    effect, ceiling = effects_of(found).get(key), ""
    if effect is not None and level_db is not None:
        ceiling = f"below {math.ceil(effect.ceiling_db(level_db))}"
    return _figure(level_db, spread, 1, ceiling) + (
        " (doubtful)" if isinstance(ghost_of, str) else ""
    )


def _named(found: Metrics, name: str, digits: int = 1) -> str:
    value, spread = getattr(found, name), found.uncertainty.get(name, math.nan)
    if name.startswith(("cross_polar", "peak_sidelobe")):
        return _level(found, name, value, spread, found.doubtful.get(name))
    return _figure(value, spread, digits)


def _unknown(found: Metrics, name: str) -> str:
    return f"not known, since {found.missing.get(name, 'it needs a phase')}"


def metrics_rows(found: Metrics) -> dict[str, str]:
    rows, is_of_scan = {}, found.quality is not None
    if found.gain_dbi is not None:
        how = "by comparison with the standard" if is_of_scan else "as its file has it"
        rows["gain"] = f"{_named(found, 'gain_dbi', 2)} dBi, {how}"
    rows["directivity"] = _unknown(found, "directivity_dbi")
    if found.directivity_dbi is not None:
        counted = ", counting only the power that crossed the scan" if is_of_scan else ""
        rows["directivity"] = f"{_named(found, 'directivity_dbi', 2)} dBi{counted}"
    theta = _figure(found.peak_theta_deg, found.uncertainty.get("peak_direction_deg", math.nan), 3)
    also = f"azimuth {found.peak_az_deg:z.3f}, elevation {found.peak_el_deg:z.3f}"
    rows["peak"] = f"at theta {theta}, phi {found.peak_phi_deg:.3f} degrees ({also})"
    if is_of_scan:
        rows["peak"] += f"; {found.peak_volts:.6g} V"
    elif "peak_sidelobe_db" in found.missing:
        rows["peak"] += "; the highest on its cuts"
    if found.null is not None:
        rows |= _null_rows(found, found.null)
    for index in range(len(found.cuts)):
        rows |= _cut_rows(found, index)
    return rows | _lobe_rows(found) | _polarisation_rows(found) | _feed_rows(found)


def _lobe_rows(found: Metrics) -> dict[str, str]:
    rows = {"peak sidelobe": "none in the reliable region"}
    if found.peak_sidelobe_db is not None:
        at = f"theta {found.peak_sidelobe_theta_deg:.2f}, phi {found.peak_sidelobe_phi_deg:.2f}"
        rows["peak sidelobe"] = f"{_named(found, 'peak_sidelobe_db')} dB, at {at} degrees"
    elif "peak_sidelobe_db" in found.missing:
        rows["peak sidelobe"] = _unknown(found, "peak_sidelobe_db")
    if found.back_lobe_db is not None:
        rows["back lobe"] = f"{found.back_lobe_db:z.1f} dB"
    marks = [*found.doubtful.values()]
    for cut in found.cuts:
        marks += cut.doubtful.get("first_sidelobes_db", ())
    if causes := " or ".join(dict.fromkeys(filter(None, marks))):
        rows["doubtful"] = f"a lobe so marked may be a ghost, within the stated limit of {causes}"
    return rows


def _polarisation_rows(found: Metrics) -> dict[str, str]:
    rows = {"polarisation": _unknown(found, "axial_ratio_db")}
    if found.axial_ratio_db is not None:
        ratio = "over 100" if found.axial_ratio_db > 100 else _named(found, "axial_ratio_db", 2)
        rows["polarisation"] = (
            f"{found.sense}, axial ratio {ratio} dB, tilt {_named(found, 'tilt_deg')} degrees"
        )
    if found.axial_ratio_db is not None and found.cross_polar_db is None:
        rows["cross-polar"] = _unknown(found, "cross_polar_db")
    if found.cross_polar_db is not None:
        worst, at_peak = (
            _named(found, name) for name in ("cross_polar_db", "cross_polar_at_peak_db")
        )
        rows["cross-polar"] = (
            f"{worst} dB at worst and {at_peak} dB at the peak, against {found.co_polar}"
        )
    return rows


def _feed_rows(found: Metrics) -> dict[str, str]:
    rows = {"phase centre": _unknown(found, "phase_centre")}
    if found.phase_centre is not None:
        # To about a thousandth of a wavelength.
        digits = max(round(math.log10(found.frequency / SPEED_OF_LIGHT)), 0)
        spreads = (found.uncertainty.get(name) or math.nan for name in PHASE_CENTRE)
        parts = zip("xyz", found.phase_centre, spreads, strict=True)
        rows["phase centre"] = (
            ", ".join(f"{axis} {_figure(1000 * at, 1000 * by, digits)}" for axis, at, by in parts)
            + " mm"
        )
    shares = {name: getattr(found, f"{name}_efficiency") for name in EFFICIENCIES}
    texts = [f"{name} {100 * share:.1f} %" for name, share in shares.items() if share is not None]
    if lacking := [name for name in EFFICIENCIES if f"{name}_efficiency" in found.missing]:
        texts.append(f"{' and '.join(lacking)} {_unknown(found, f'{lacking[-1]}_efficiency')}")
    return rows | {"efficiency": f"{', '.join(texts)}; their ± is not assessed"} if texts else rows


def _null_rows(found: Metrics, null: BeamNull) -> dict[str, str]:
    def spread(name: str) -> float | None:
        return found.uncertainty.get(f"null_{name}", math.nan)

    theta = _figure(null.theta_deg, spread("direction_deg"), 3)
    depth = _level(found, "null_depth_db", null.depth_db, spread("depth_db"))
    slope = _figure(null.slope_per_deg, spread("slope_per_deg"), 3)
    balance = _figure(null.balance_db, spread("balance_db"), 2)
    return {
        f"{null.kind} null": f"{depth} dB at theta {theta}, phi {null.phi_deg:.3f} degrees",
        "slope": f"{slope} of the peak field in a degree; lobe balance {balance} dB",
    }


def _cut_rows(found: Metrics, index: int) -> dict[str, str]:
    cut = found.cuts[index]

    def sides(name: str) -> Iterable[Any]:
        return zip(
            getattr(cut, name),
            cut.uncertainty.get(name, _NO_PAIR),
            cut.doubtful.get(name, _NO_PAIR),
            strict=True,
        )

    nulls, places = (
        " and ".join(_figure(at, by, 2) for at, by, _ in sides(name))
        for name in ("first_nulls_deg", "first_sidelobes_deg")
    )
    name = "first_sidelobes_db"
    first = " and ".join(
        _level(found, (index, name, side), *each) for side, each in enumerate(sides(name))
    )
    name = "highest_sidelobe_db"
    highest = _level(
        found,
        (index, name),
        cut.highest_sidelobe_db,
        cut.uncertainty.get(name, math.nan),
        cut.doubtful.get(name),
    )
    width = _figure(
        cut.half_power_width_deg, cut.uncertainty.get("half_power_width_deg", math.nan), 3
    )
    beam = f"half-power width {width} degrees; first nulls at {nulls}"
    lobes = f"first {first} dB, at {places} degrees; highest {highest} dB"
    label = f"{cut_label(cut)} cut"
    return {
        label: "it does not fall to half power on both sides"
        if cut.half_power_width_deg is None
        else beam,
        f"{label}, sidelobes": "none" if cut.highest_sidelobe_db is None else lobes,
    }


def verdict_text(findings: Sequence[Finding]) -> str:
    counts = ((sum(each.verdict == verdict for each in findings), verdict) for verdict in VERDICTS)
    return "limits: " + ", ".join(f"{count} {verdict}" for count, verdict in counts if count)


def findings_table(findings: Sequence[Finding]) -> list[list[str]]:
    """With its heading. The frequency is given if there are several."""
    rows = [["frequency", "figure", "limit", "found", "verdict", "remark"]]
    for each in findings:
        at = hertz_text(each.frequency) if each.frequency else ""
        rows.append([at, shown(each.name), each.limit, each.value, each.verdict, each.remark])
    return rows if len({each.frequency for each in findings}) > 1 else [row[1:] for row in rows]


def budget_table(budget: Budget) -> list[list[str]]:
    """With its heading and its total."""

    def cells(sizes: Iterable[float | None]) -> list[str]:
        return [
            "-" if s is None else f"{s:.{d}f}" for s, d in zip(sizes, (3, 4, 2, 2), strict=True)
        ]

    found = budget.metrics
    lobe, cross = (
        "" if v is None else f" of {v:.0f}" for v in (found.peak_sidelobe_db, found.cross_polar_db)
    )
    rows = [
        [
            "",
            "term",
            "from",
            "gain, dB",
            "pointing, deg",
            f"sidelobe{lobe} dB",
            f"cross-polar{cross} dB",
            "remark",
        ]
    ]
    for term in budget.terms:
        sizes = (getattr(term, name) for name in BUDGET_FIGURES)
        rows.append([str(term.number), term.name, term.source, *cells(sizes), term.remark])
    return [*rows, ["", "root sum of squares", "", *cells(budget.total.values()), "at 95 %"]]

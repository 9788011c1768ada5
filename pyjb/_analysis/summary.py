"""Figures of merit and a pattern's quality, as labelled lines for a terminal or a page."""

import math
from collections.abc import Iterable

from pyjb._analysis.budget import BUDGET_FIGURES, Budget
from pyjb._analysis.figure_changes import Key
from pyjb._analysis.metrics import Metrics, effects_of
from pyjb._analysis.nulls import BeamNull
from pyjb._core.errors import option
from pyjb._core.quality import Quality, term_levels
from pyjb._core.units import hertz_text
from pyjb._grids.geometry import geometry
from pyjb._patterns.cautions import SPOILT_DB
from pyjb._scans.extent import measured_grid
from pyjb._scans.samples import component_names
from pyjb._scans.scan import Scan

_NEGLIGIBLE_DB = -130  # By choice: far below any receiver's noise.


def scan_rows(name: str, scan: Scan) -> dict[str, str]:
    plane = f"z = {scan.distance:.9g} m" if scan.distance else "phase referred to the scan plane"
    rows = {"scan": f"{name}: {component_names(scan)} at {hertz_text(scan.frequency)}, {plane}"}
    rows["grid"] = geometry(scan.grid).describe()
    return rows | {"history": "; ".join(scan.history)} if scan.history else rows


def quality_rows(quality: Quality | None, scan: Scan) -> dict[str, str]:
    if quality is None:
        return {}
    spacings = []
    steps = geometry(measured_grid(scan)).spacings().items()
    for (name, step), level in zip(steps, quality.sampling_errors_db, strict=True):
        finding = "too far apart" if level > SPOILT_DB else "close enough"
        spacings.append(f"{name} {finding} ({step / scan.wavelength:.2f} wavelengths)")
    parts: dict[str, float] = {}
    for _, label, level in term_levels(quality):
        parts[label] = max(level, parts.get(label, level))
    always = ("truncation", "sampling", "series") if quality.residual_db is None else ()
    shares = [
        f"{name} {f'{level:.0f}' if level > _NEGLIGIBLE_DB else 'negligible'}"
        for name, level in parts.items()
        if level > _NEGLIGIBLE_DB or name in always
    ]
    rows = {"edge": f"{quality.edge_db:.0f} dB"}
    if quality.displacement is not None:
        rms, worst = (each / scan.wavelength for each in quality.displacement)
        rows["positions"] = f"off the grid by {rms:.2g} wavelengths rms, and {worst:.2g} at worst"
    if quality.residual_db is None:
        rows["sampling"] = ", ".join(spacings)
    else:
        levels = f"residual {quality.residual_db:.0f} dB, and noise at most {quality.noise_db:.0f}"
        rows["fit"] = f"{levels} dB, of the strongest sample"
    unknown = f"not known without {option('antenna_size')} and a distance"
    rows["reliable"] = quality.region or unknown
    rows["error"] = f"about {quality.error_db:.0f} dB of the peak ({', '.join(shares)})"
    return rows | left_out_row(quality)


def left_out_row(quality: Quality) -> dict[str, str]:
    if not quality.not_assessed:
        return {}
    return {"left out": f"not assessed: {', '.join(quality.not_assessed)}; see {option('range')}"}


def _figure(value: float | None, spread: float | None, digits: int, floor: str = "") -> str:
    """With its uncertainty, rounded up. `floor` stands for a level that the error hides."""
    if value is None:
        return "none"
    if spread is None:
        return floor or f"{value:z.{digits}f} (uncertain)"
    return f"{value:z.{digits}f} ± {max(math.ceil(spread * 10**digits), 1) / 10**digits:.{digits}f}"


def _level(
    found: Metrics,
    key: Key,
    level_db: float | None,
    spread: float | None,
    ghost_of: str | None = None,
) -> str:
    effect = effects_of(found).get(key)
    ceiling = (
        ""
        if effect is None or level_db is None
        else f"below {math.ceil(effect.ceiling_db(level_db))}"
    )
    text = _figure(level_db, spread, 1, ceiling)
    return f"{text} (doubtful)" if ghost_of else text


def metrics_rows(found: Metrics) -> dict[str, str]:
    def figure(name: str, digits: int) -> str:
        value, spread = getattr(found, name), found.uncertainty.get(name)
        if name.startswith(("cross_polar", "peak_sidelobe")):
            return _level(found, name, value, spread, found.doubtful.get(name))
        return _figure(value, spread, digits)

    theta = _figure(found.peak_theta_deg, found.uncertainty.get("peak_direction_deg"), 3)
    also = f"azimuth {found.peak_az_deg:z.3f}, elevation {found.peak_el_deg:z.3f}"
    direction = f"theta {theta}, phi {found.peak_phi_deg:.3f} degrees ({also})"
    counted = "counting only the power that crossed the scan"
    rows = {"peak": f"{found.peak_volts:.6g} V at {direction}"}
    rows["directivity"] = f"{figure('directivity_dbi', 2)} dBi, {counted}"
    if found.gain_dbi is not None:
        rows["gain"] = f"{figure('gain_dbi', 2)} dBi, by comparison with the standard"
    if found.null is not None:
        rows |= _null_rows(found, found.null)
    for index in range(len(found.cuts)):
        rows |= _cut_rows(found, index)
    rows["peak sidelobe"] = "none in the reliable region"
    if found.peak_sidelobe_db is not None:
        at = f"theta {found.peak_sidelobe_theta_deg:.2f}, phi {found.peak_sidelobe_phi_deg:.2f}"
        rows["peak sidelobe"] = f"{figure('peak_sidelobe_db', 1)} dB, at {at} degrees"
    marks = [*found.doubtful.values()]
    for cut in found.cuts:
        marks += cut.doubtful.get("first_sidelobes_db", ())
    if causes := " or ".join(dict.fromkeys(filter(None, marks))):
        rows["doubtful"] = f"a lobe so marked may be a ghost, within the stated limit of {causes}"
    if found.axial_ratio_db is None:
        return rows | {"polarisation": "not known, since only one component was measured"}
    ratio = "over 100" if found.axial_ratio_db > 100 else figure("axial_ratio_db", 2)
    tilt, worst = figure("tilt_deg", 1), figure("cross_polar_db", 1)
    at_peak = f"{figure('cross_polar_at_peak_db', 1)} dB at the peak"
    rows["polarisation"] = f"{found.sense}, axial ratio {ratio} dB, tilt {tilt} degrees"
    rows["cross-polar"] = f"{worst} dB at worst and {at_peak}, against {found.co_polar}"
    return rows


def _null_rows(found: Metrics, null: BeamNull) -> dict[str, str]:
    spreads = found.uncertainty
    theta = _figure(null.theta_deg, spreads.get("null_direction_deg"), 3)
    depth = _level(found, "null_depth_db", null.depth_db, spreads.get("null_depth_db"))
    slope = _figure(null.slope_per_deg, spreads.get("null_slope_per_deg"), 3)
    balance = _figure(null.balance_db, spreads.get("null_balance_db"), 2)
    return {
        f"{null.kind} null": f"{depth} dB at theta {theta}, phi {null.phi_deg:.3f} degrees",
        "slope": f"{slope} of the peak field in a degree; lobe balance {balance} dB",
    }


def _cut_rows(found: Metrics, index: int) -> dict[str, str]:
    cut, neither = found.cuts[index], (None, None)

    def angles(name: str) -> str:
        pairs = zip(getattr(cut, name), cut.uncertainty.get(name, neither), strict=True)
        return " and ".join(_figure(*pair, 2) for pair in pairs)

    name = "first_sidelobes_db"
    sides = zip(
        cut.first_sidelobes_db,
        cut.uncertainty.get(name, neither),
        cut.doubtful.get(name, neither),
        strict=True,
    )
    first = " and ".join(
        _level(found, (index, name, side), *each) for side, each in enumerate(sides)
    )
    name = "highest_sidelobe_db"
    highest = _level(
        found,
        (index, name),
        cut.highest_sidelobe_db,
        cut.uncertainty.get(name),
        cut.doubtful.get(name),
    )
    width = _figure(cut.half_power_width_deg, cut.uncertainty.get("half_power_width_deg"), 3)
    plane = f"plane {cut.plane_deg:g}"
    nulls, places = angles("first_nulls_deg"), angles("first_sidelobes_deg")
    return {
        f"beam, {plane}": f"half-power width {width} degrees; first nulls at {nulls}",
        f"lobes, {plane}": f"first sidelobes {first} dB, at {places} degrees; highest {highest} dB",
    }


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

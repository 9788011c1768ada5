"""A scan, a pattern and its quality, as labelled lines for a terminal or a page."""

from pyjb._core.errors import option
from pyjb._core.pattern import AnyPattern, PowerPattern, peak_text, stored_components
from pyjb._core.quality import Quality, term_levels
from pyjb._core.units import hertz_text
from pyjb._grids.geometry import geometry
from pyjb._patterns.cautions import SPOILT_DB
from pyjb._scans.extent import edge_level_db, measured_grid
from pyjb._scans.samples import component_names
from pyjb._scans.scan import Scan

_NEGLIGIBLE_DB = -130  # By choice: far below any receiver's noise.


def scan_rows(name: str, scan: Scan) -> dict[str, str]:
    plane = f"z = {scan.distance:.9g} m" if scan.distance else "phase referred to the scan plane"
    held = f"{component_names(scan)} at {hertz_text(scan.frequency)}, {plane}"
    rows = {"scan": f"{name}: {held}" if name else held}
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


def scan_overview(scan: Scan) -> dict[str, str]:
    """For a notebook."""
    rows = scan_rows("", scan) | {"edge": f"{edge_level_db(scan):.0f} dB"}
    return rows | (
        {} if scan.antenna_size is None else {"antenna size": f"{scan.antenna_size:g} m"}
    )


def pattern_overview(pattern: AnyPattern, name: str = "") -> dict[str, str]:
    held = " and ".join(stored_components(pattern)) + (
        " with no phase" if isinstance(pattern, PowerPattern) else ""
    )
    held += f" at {hertz_text(pattern.frequency)}" if pattern.frequency else ""
    rows = {"pattern": f"{name}: {held}" if name else held}
    if pattern.theta_deg.size:
        rows["highest sample"] = peak_text(pattern)
    if (quality := pattern.quality) is not None:
        rows |= {"error": f"about {quality.error_db:.0f} dB of the peak"} | left_out_row(quality)
        return rows | {f"warning {number}": text for number, text in enumerate(quality.warnings, 1)}
    notes = {"estimated error": "error", "not assessed": "left out"}
    return rows | {
        label: pattern.settings[key] for key, label in notes.items() if key in pattern.settings
    }

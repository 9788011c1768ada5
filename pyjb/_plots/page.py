"""A report as one web page, which needs no other file and no network."""

from base64 import b64encode
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from pyjb._analysis.acceptance import Dossier
from pyjb._analysis.aperture import propagate_field
from pyjb._analysis.budget import draw_up_budget
from pyjb._analysis.figure_rows import budget_table, findings_table, report_rows, verdict_text
from pyjb._analysis.specification import worst_verdict
from pyjb._core.errors import InputError, shown
from pyjb._core.settings import Settings
from pyjb._core.units import hertz_text
from pyjb._io.output import to_bytes
from pyjb._plots.canvas import new_figure, picture_writer
from pyjb._plots.charts import contour_chart, cuts_chart, sweep_charts
from pyjb._plots.fields import near_field
from pyjb._scans.extent import measured_radius
from pyjb._scans.scan import Scan
from pyjb._version import __version__

_MOST_MAPPED = 3  # By choice: of a sweep, the first, the middle and the last frequency.
_APERTURE_POINTS = 160  # Along each side, which is enough for a picture.


def report_page(dossier: Dossier) -> str:
    from jinja2 import Environment, StrictUndefined
    from plotly.offline import get_plotlyjs

    count, findings = len(dossier.measurements), dossier.findings
    mapped = np.linspace(0, count - 1, _MOST_MAPPED).round()
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters["shown"] = shown
    template = environment.from_string(
        (files(__package__) / "page.html").read_text(encoding="utf-8")
    )
    return template.render(
        dossier=dossier,
        verdict=worst_verdict(findings),
        counts=verdict_text(findings),
        findings=findings_table(findings),
        sweeps=sweep_charts([each.found for each in dossier.measurements]),
        sections=[_section(dossier, index, index in mapped) for index in range(count)],
        version=__version__,
        plotly=get_plotlyjs(),
    )


def _section(dossier: Dossier, index: int, has_maps: bool) -> dict[str, Any]:
    measurement, settings = dossier.measurements[index], dossier.settings
    subject, found, _ = measurement
    budget = draw_up_budget(found) if isinstance(subject, Scan) else None
    return {
        "name": hertz_text(found.frequency) if found.frequency else f"Pattern {index + 1}",
        "rows": report_rows(subject, found, settings),
        "cuts": cuts_chart(measurement, settings, dossier.limits),
        "has_band": isinstance(subject, Scan) or subject.error is not None,
        "contours": contour_chart(measurement, settings) if has_maps else None,
        "pictures": _field_pictures(subject, settings)
        if has_maps and isinstance(subject, Scan)
        else {},
        "budget": budget and budget_table(budget),
        "attack_first": budget and budget.attack_first,
    }


def _field_pictures(scan: Scan, settings: Settings) -> dict[str, str]:
    """By their captions, as PNG in base 64. A caption that has none says why."""
    pictures = {f"The near field, at z = {scan.distance:g} m": _as_png(scan, -60, False)}
    if scan.distance == 0:
        return pictures | {"The aperture field needs the scan's distance.": ""}
    size = 1.5 * scan.antenna_size if scan.antenna_size else 2 * measured_radius(scan)
    try:
        aperture = propagate_field(
            scan, settings, 0, size, max(scan.wavelength / 4, size / _APERTURE_POINTS)
        )
    except InputError as error:
        return pictures | {f"The aperture field is not drawn: {error}.": ""}
    return pictures | {
        "The aperture field, at z = 0, without the tilt of its phase": _as_png(aperture, -40, True)
    }


def _as_png(scan: Scan, floor_db: float, remove_tilt: bool) -> str:
    figure = new_figure("", 9, 3.5, "compressed")
    for phase, ax in enumerate(figure.subplots(1, 2)):
        near_field(scan, phase=bool(phase), floor_db=floor_db, remove_tilt=remove_tilt, ax=ax)
    return b64encode(to_bytes(picture_writer(figure, Path("field.png")))).decode()

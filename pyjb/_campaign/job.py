"""What `transform` does to one scan, and a campaign to each. It touches no file."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from pyjb._analysis.beam import Wanted
from pyjb._analysis.feed_figures import Cone
from pyjb._analysis.metrics import Metrics
from pyjb._analysis.specification import Specification, judge_limits, planes_named, worst_verdict
from pyjb._analysis.subjects import Subject, measure_subject
from pyjb._core.errors import InputError, OutputError, option
from pyjb._core.pattern import AnyPattern
from pyjb._core.settings import Settings
from pyjb._io.output import to_bytes
from pyjb._io.patterns import GRASP_EXTENSIONS, pattern_writer
from pyjb._patterns.interpolation import Interpolant
from pyjb._patterns.requests import Request
from pyjb._pipeline.route import transform_scan
from pyjb._plots.canvas import PICTURE_EXTENSIONS, draw_to_bytes
from pyjb._plots.pictures import overview
from pyjb._scans.scan import Scan

Row = dict[str, Any]

FIGURES = (
    *("peak_theta_deg", "peak_phi_deg", "directivity_dbi", "width_x_deg", "width_y_deg"),
    *("sidelobe_db", "cross_polar_db", "axial_ratio_db", "sense", "peak_sidelobe_db"),
)
# In wavelengths of radius, by choice: the level in dBi then costs less than the error estimate.
_QUICKLY_SURVEYED = 80
QUALITIES = ("edge_db", "valid_deg", "error_db")


class Task(NamedTuple):
    """What is done to every scan. `extension` is that of the pattern's file."""

    settings: Settings
    request: Request
    extension: str
    components: str | None
    picture: str | None = None  # what follows the pattern's stem in a picture's name
    limits: Specification = ()
    cone: Cone | None = None


class Outcome(NamedTuple):
    pattern: bytes
    picture: bytes | None
    row: Row


def picture_ending(plot: str | None) -> str | None:
    """From "png" to ".png", and from "cuts.png" to "_cuts.png"."""
    if plot is None:
        return None
    stem, _, kind = str(plot).rpartition(".")
    if f".{kind.lower()}" not in PICTURE_EXTENSIONS or Path(plot).name != plot:
        cause = f"{option('plot')} must be png, pdf or svg, or a name that ends so, not {plot!r}"
        raise InputError(f"{cause}: each picture is written beside its pattern")
    return f"_{plot}" if stem else f".{kind}"


def compute_task(scan: Scan, notes: dict[str, str], task: Task) -> AnyPattern:
    """`notes` say where the scan came from, and how it was read."""
    settings = task.settings
    is_quick = (
        settings.assess
        and not (settings.scalar or settings.is_faithful)
        and scan.grid.radius < _QUICKLY_SURVEYED * scan.wavelength
    )
    settings = settings._replace(directivity=is_quick or task.extension in GRASP_EXTENSIONS)
    request = task.request._replace(notes=notes | task.request.notes)
    # A .grd is by default square, since some programs read no other.
    return transform_scan(scan, settings, request, square=task.extension == ".grd")


def process(subject: Subject, notes: dict[str, str], task: Task) -> Outcome:
    """The contents of its files, and its row of the summary."""
    pattern = compute_task(subject, notes, task) if isinstance(subject, Scan) else subject
    content = to_bytes(pattern_writer([pattern], Path("pattern" + task.extension), task.components))
    wanted = Wanted(list(dict.fromkeys([0, 90, *planes_named(task.limits)])), cone=task.cone)
    found = measure_subject(subject, task.settings, wanted)
    findings = judge_limits(task.limits, subject, task.settings, found)
    row: Row = _figures(found) | {"verdict": worst_verdict(findings)}
    row |= {"limits": [*map(asdict, findings)]} if task.limits else {}
    row |= {key: getattr(pattern.quality, key, None) for key in QUALITIES}
    row["not_assessed"] = "; ".join(pattern.quality.not_assessed) if pattern.quality else None
    row["warnings"] = list(pattern.quality.warnings if pattern.quality else ())
    row["warnings"] += Interpolant(pattern).doubts() if subject is pattern else []
    picture = None
    try:
        if task.picture is not None:
            draw = partial(overview, pattern, Path(notes["scan"]).name)
            picture = draw_to_bytes(draw, Path("picture" + task.picture))
    except OutputError as error:
        row["warnings"].append(str(error))
    return Outcome(content, picture, row)


def _figures(found: Metrics) -> Row:
    by_plane = {cut.plane_deg % 180: cut.half_power_width_deg for cut in found.cuts}
    widths = {"width_x_deg": by_plane.get(0), "width_y_deg": by_plane.get(90)}
    return {key: widths[key] if key in widths else getattr(found, key) for key in FIGURES}

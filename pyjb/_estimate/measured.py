"""The errors that a scan itself shows, at the sizes that cover a figure's error 95 times in 100."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from pyjb._core.checks import WIDEST_DB
from pyjb._core.components import magnitude
from pyjb._core.quality import TermLevel
from pyjb._core.range_limits import Term
from pyjb._estimate.disturbances import MIDDLES_DEG, Disturbance, Gauge, LostPower, Shape, Speckle
from pyjb._estimate.echoes import REFLECTIONS, ROOM
from pyjb._estimate.evidence import Evidence
from pyjb._estimate.grid_limits import is_counted_at_rim
from pyjb._estimate.method import FIT, SERIES, TURNING_PROBE
from pyjb._estimate.remedies import CALIBRATION, GATE
from pyjb._estimate.terms import TERMS, in_band, origin_errors
from pyjb._scans.displacement import recorded_offsets, shift_error
from pyjb._scans.origin import BANDS, Origin
from pyjb._scans.scan import ends_within_scan, field_strength, origin_of, recorded_displacement

# These were set with tests/figure_cases.py. Margins on the fields that stand for what a grid left
# out, and on the power of the first of them.
_EDGE_MARGIN, _SAMPLING_MARGIN, _POWER_MARGIN = 1.15, 1.3, 1.0
# A scan keeps its origin's errors as the worst in each band of θ. This share of that is likely
# in any one direction.
_SHARE_OF_WORST = 0.58
_EVEN_BANDS = 15  # Those within 45 degrees, over which a fit's true error is nearly even.
# Of a field that was fitted or moved: the power beyond the measured edge, over that of a strip as
# strong as the edge and as wide as the scan's height; and the doubt in what is put there.
_BEYOND_EDGE, _DOUBT_BEYOND = 0.04, 0.1
_REAL_PART_95 = 1.96 / math.sqrt(2)  # Over the rms of complex Gaussian noise.
# The terms that are known only by their worst level in the pattern.
_BY_LEVEL = (SERIES, TURNING_PROBE, CALIBRATION, GATE)

Found = Iterator[tuple[Term, Disturbance]]


def measured_errors(evidence: Evidence, gauge: Gauge, levels: Sequence[TermLevel]) -> Found:
    """`levels` are the terms of the pattern's estimate."""
    scan, fields = evidence.scan, evidence.spectrum.fields
    yield from _of_grid(evidence, gauge)
    for term, error in evidence.health.errors_by_term(fields):
        yield term, Shape([error])
    if (origin := origin_of(scan)) is not None:
        yield from _of_origin(origin, evidence, gauge)
    elif recorded_displacement(scan) is not None:
        offsets = recorded_offsets(scan)
        for term, axes in ((Term.XY_POSITION, [1, 1, 0]), (Term.Z_POSITION, [0, 0, 1])):
            if (own := offsets * np.reshape(axes, (3, 1, 1, 1))).any():
                yield term, Shape([shift_error(scan, fields, own)])
    floor, jitter = (_REAL_PART_95 * each for each in evidence.noise)
    yield Term.DYNAMIC_RANGE, Speckle(lambda theta: floor, scan.grid.radius)
    yield Term.RANDOM, Speckle(lambda theta: jitter, evidence.antenna_radius)
    peak = float(magnitude(gauge.f).max())
    for each in _BY_LEVEL:
        level_db = next(level.level_db for level in levels if level.name == each.name)
        if each.nist_term and level_db > -WIDEST_DB:
            level = np.full(BANDS, _SHARE_OF_WORST * peak * 10 ** (level_db / 20))
            yield each.nist_term, Speckle(partial(in_band, level), evidence.antenna_radius)


def _of_grid(evidence: Evidence, gauge: Gauge) -> Found:
    scan, (edge, *finer) = evidence.scan, evidence.missing
    if not (ends_within_scan(scan) and origin_of(scan) is None):
        yield Term.TRUNCATION, Shape([_EDGE_MARGIN * edge], counts_power=False)
        yield Term.TRUNCATION, LostPower(_POWER_MARGIN * gauge.overlap(edge, edge).real)
    for axis, tail in enumerate(finer):
        term = Term.TRUNCATION if axis == 0 and is_counted_at_rim(scan) else Term.ALIASING
        yield term, Shape([_SAMPLING_MARGIN * tail], counts_power=False)
        yield term, LostPower(_POWER_MARGIN * gauge.overlap(tail, tail).real)


def _of_origin(origin: Origin, evidence: Evidence, gauge: Gauge) -> Found:
    scan, terms = evidence.scan, {each.name: each for each in TERMS}
    for name, levels in origin_errors(scan).items():
        # An error that was measured in full, and not as the worst of many guesses.
        share = 1 if name in (REFLECTIONS.name, ROOM.name) else _SHARE_OF_WORST
        term = terms[name].nist_term if name in terms else None
        is_wide = term in (Term.TRUNCATION, Term.ALIASING, Term.ROOM) or origin.grid == scan.grid
        radius = origin.grid.radius if is_wide else evidence.antenna_radius
        if name == FIT.name:
            # It is from one random trial, which may have a null in any narrow band.
            radius = math.sqrt(radius * origin.grid.radius)
            levels = np.maximum(levels, np.quantile(levels[:_EVEN_BANDS], 0.75))
        yield term or Term.RANDOM, Speckle(partial(in_band, share * levels), radius)
    if origin.grid != scan.grid:
        height = max(scan.distance + origin.height, scan.wavelength)
        strip = 2 * np.pi * max(origin.reach, height) * height * 10 ** (origin.edge_db / 10)
        strength = field_strength(scan)
        unseen = _BEYOND_EDGE * strip / np.sum(gauge.areas * (strength / strength.max()) ** 2)
        is_beyond = math.degrees(math.atan2(origin.reach, height)) < MIDDLES_DEG
        yield (
            Term.TRUNCATION,
            LostPower(float(unseen + _DOUBT_BEYOND * gauge.power[is_beyond].sum())),
        )

"""The highest sidelobe and the highest cross-polar level, anywhere in the reliable region."""

import numpy as np

from pyjb._analysis.nulls import BeamNull, in_main_lobes
from pyjb._analysis.survey import Survey
from pyjb._core.checks import Complexes, Mask, Reals
from pyjb._core.directions import from_sines, to_sines
from pyjb._core.lobes import Lobes, climb, find_crests, worth_climbing
from pyjb._core.polarisation import Reference, co_and_cross_polar

_CRESTS_TRIED = 60  # By choice, a limit on the work.
# Ripple below this, relative to the peak's power, is the series' own.
FLOOR = 1e-12


def highest_sidelobe(survey: Survey, null: BeamNull | None) -> tuple[complex, float] | None:
    """Its u + iv and its power."""
    crests, step = survey.crests, survey.mesh.step
    kept = survey.source.is_reliable(crests.places) & ~in_main_lobes(
        null, survey.peak, crests.places
    )
    crests = crests.among(kept & (crests.levels > FLOOR * survey.peak_power))
    crests = crests.distinct(step, _CRESTS_TRIED)
    starts = worth_climbing(crests.among(_are_apart(survey, crests)), survey.mesh)
    lobes = climb(survey.source.power, starts, step / 2, survey.source.is_reliable, rounds=2)
    lobes = lobes.among(_are_apart(survey, lobes) & ~in_main_lobes(null, survey.peak, lobes.places))
    return (complex(lobes.places[0]), float(lobes.levels[0])) if lobes.places.size else None


def _are_apart(survey: Survey, lobes: Lobes) -> Mask:
    """Whether a dip lies between each and the peak."""
    if not lobes.places.size:
        return np.zeros(0, bool)
    back = survey.peak - lobes.places[:, None]
    near = np.minimum(survey.mesh.step * np.array([0.3, 0.6, 1, 1.5]) / (np.abs(back) + 1e-300), 1)
    shares = np.c_[near, np.broadcast_to([0.1, 0.2, 0.35, 0.5], near.shape)]
    dips = survey.source.power(*from_sines(lobes.places[:, None] + shares * back)).min(axis=1)
    # Near the peak's level, a shallow dip is only ripple on a fan or a shaped beam.
    depth = np.where(lobes.levels > survey.peak_power / 4, 0.5, 0.98)
    return np.asarray(dips < depth * lobes.levels)


def highest_cross_polar(survey: Survey, reference: Reference) -> tuple[complex, float]:
    """Its u + iv and its power, which is zero if no direction is reliable."""

    def power_in(field: tuple[Complexes, Complexes], phi_deg: Reals) -> Reals:
        return np.abs(co_and_cross_polar(*field, phi_deg, reference)[1]) ** 2

    def power(theta_deg: Reals, phi_deg: Reals) -> Reals:
        return power_in(survey.source.field(theta_deg, phi_deg), phi_deg)

    levels = [
        power_in(field, patch.phi_deg) * survey.source.is_reliable(to_sines(*patch[:2]))
        for patch, field in zip(survey.patches, survey.fields, strict=True)
    ]
    crests = find_crests(survey.patches, levels)
    starts = worth_climbing(crests.among(survey.source.is_reliable(crests.places)), survey.mesh)
    found = climb(power, starts, survey.mesh.step, survey.source.is_reliable, rounds=2)
    return (
        (complex(found.places[0]), float(found.levels[0]))
        if found.places.size
        else (survey.peak, 0.0)
    )

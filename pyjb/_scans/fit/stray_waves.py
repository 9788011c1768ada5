"""What planes at two distances leave unexplained, as the far field of the waves that differ."""

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals
from pyjb._scans.fit.cloud import sample_spectrum
from pyjb._scans.fit.errors import worst_by_band
from pyjb._scans.fit.planes import GAIN_OF_AN_ECHO, whole_planes
from pyjb._scans.fit.solution import Solution
from pyjb._scans.fit.solver import weighted_power
from pyjb._scans.fit.sources import K
from pyjb._scans.samples import Samples, stacked_components

# By choice. Planes whose standing wave is more alike than this cannot show it.
_MOST_ALIKE = 0.95
# By choice: an echo from the antenna comes back to where the field is above this share of its peak.
_STRONG = 0.1


def stray_waves(solution: Solution, given: Samples) -> tuple[Reals, Reals] | None:
    """The worst wave in each band of θ, in one plane alone: where the field is strong, and weak.

    None unless there are planes that show it. `given` are the samples before gains were matched.
    """
    cloud, planes = solution.cloud, whole_planes(solution.cloud.z)
    if not planes:
        return None
    # A wave that has been there and back turns by 2k with the distance. The fit takes up its mean.
    turns = np.exp(2j * K * np.array([np.median(cloud.z[rows]) for rows in planes]))
    if abs(turns.mean()) > _MOST_ALIKE:
        return None
    index = int(np.abs(turns - turns.mean()).argmax()) if len(planes) > 2 else 0
    share_seen = abs(turns[index] - turns.mean())
    own = np.zeros(cloud.z.size)
    own[planes[index]] = len(planes) / share_seen
    left = own * solution.fit.residual
    is_strong = cloud.strength > _STRONG * cloud.strength[planes[index]].max()
    uniform = own * _echo_in_gains(solution, given, planes) * cloud.values
    widest = complex(*(min(0.5 / step, 1.0) for step in cloud.steps))

    def worst(values: Complexes) -> Reals:
        sines, waves = sample_spectrum(cloud, values, widest)
        return worst_by_band(sines[np.abs(sines) < 1], waves[:, np.abs(sines) < 1])

    return worst(left * is_strong) + worst(uniform), worst(left * ~is_strong)


def _echo_in_gains(solution: Solution, given: Samples, planes: list[Indices]) -> float:
    """An echo that is alike all over a plane was taken for its gain, and is not in the residual."""
    before = np.nan_to_num(stacked_components(given)[:, solution.rows])
    after = np.nan_to_num(stacked_components(solution.samples))
    gains = np.array(
        [
            np.sum(after[:, r].conj() * before[:, r]) / (weighted_power(after[:, r]) or 1)
            for r in planes
        ]
    )
    if np.abs(gains / gains[0] - 1).max() > GAIN_OF_AN_ECHO:
        return 0.0
    return float(np.ptp(np.abs(gains))) / 2

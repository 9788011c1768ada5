"""How far a fit's plane waves may be from the antenna's, in each band of θ."""

import numpy as np

from pyjb._core.checks import Complexes, Reals
from pyjb._core.components import magnitude
from pyjb._core.progress import Tick
from pyjb._scans.fit.cloud import Cloud, sample_spectrum
from pyjb._scans.fit.radiation import Radiation
from pyjb._scans.fit.solution import Solution
from pyjb._scans.fit.solver import Descent, weighted_power
from pyjb._scans.fit.sources import Sources, cosines
from pyjb._scans.origin import BAND_DEG, BANDS

# These four were tuned with tests/fit_cases.py. The made-up antenna radiates more widely than most
# real ones, so only this share of its error counts.
_REHEARSAL_SHARE = 0.7
# Waves that missed the scan are expected in full if its edge is this strong.
_STRONG_EDGE = 0.03
# The highest of very many random sums, over their rms.
NOISE_PEAK = 3.0
# Of the band of coarse samples: the part whose waves stand for those beyond it.
_BAND_EDGE = 0.75


def worst_by_band(sines: Complexes, waves: Complexes) -> Reals:
    """`waves` has a first axis for the components. A band also takes its neighbours' ends."""
    sizes = magnitude(waves).ravel()
    place = np.degrees(np.arcsin(np.minimum(np.abs(sines).ravel(), 1))) / BAND_DEG
    worst = np.zeros(BANDS)
    for shift in (-0.01, 0.01):
        np.maximum.at(worst, np.clip(place + shift, 0, BANDS - 1).astype(int), sizes)
    return worst


def rehearsed_error(solution: Solution, tick: Tick) -> Complexes:
    """The error of the strengths, in fitting a made-up antenna like the one found.

    It is fitted at these points and with this noise. That shows what the samples cannot see,
    which neither the residual nor a sample held out can.
    """
    cloud, fit, noise, steps = solution.cloud, solution.fit, solution.noise, solution.trial_steps
    unseen = min(10 ** (solution.boundary.edge_db / 20) / _STRONG_EDGE, 1)
    random, sources = np.random.default_rng(0), fit.model.sources
    antenna = _look_alike(sources, fit.strengths, unseen, random)
    hiss = np.maximum(np.abs(fit.residual), noise) * _speckle(fit.residual.shape, random)
    again = Descent(fit.model, fit.model.forward(antenna) + hiss, cloud.areas, tick)
    return np.asarray(_REHEARSAL_SHARE * (again.run(steps).strengths - antenna))


def unexplained_waves(cloud: Cloud, fit: Descent[Radiation]) -> Reals:
    """Those in the residual, beyond what noise of its power would give."""
    u, v = (min(0.5 / step, 1.0) for step in cloud.steps)
    sines, waves = sample_spectrum(cloud, fit.residual, complex(u, v))
    visible = np.abs(sines) < 1
    by_chance = NOISE_PEAK * np.sqrt(weighted_power(fit.residual, cloud.areas**2))
    worst = worst_by_band(sines[visible], waves[:, visible])
    return np.asarray(np.sqrt(np.maximum(worst**2 - by_chance**2, 0)))


def unresolved_waves(cloud: Cloud, sources: Sources) -> Reals:
    """Those too fine for coarse samples are lost from their place, and may be put in any other."""
    if sources.band is None:
        return np.zeros(BANDS)
    u, v, _ = sources.band
    sines, waves = sample_spectrum(cloud, cloud.values, complex(u, v))
    near_edge = np.maximum(np.abs(sines.real) / u, np.abs(sines.imag) / v) > _BAND_EDGE
    return np.full(BANDS, magnitude(waves[:, near_edge]).max())


def _look_alike(
    sources: Sources, strengths: Complexes, unseen: float, random: np.random.Generator
) -> Complexes:
    """Random, with the fit's envelopes in place and in direction, and a floor under both."""
    from scipy.fft import fft2, fftfreq, ifft2
    from scipy.ndimage import gaussian_filter

    along = fftfreq(sources.side, sources.step)
    sines = np.asarray(along + 1j * along[:, None], np.complex128)
    in_place = gaussian_filter(np.sum(np.abs(strengths) ** 2, axis=1), (0, 1, 1))
    in_angle = gaussian_filter(np.abs(fft2(strengths)) ** 2, (0, 0, 1, 1), mode="wrap")
    # A fit lacks the waves that missed the scan. They are given the level of those that hit it.
    if sources.band is None:
        hit = (np.abs(sines) > 0.35) & (cosines(sines) > 0.5)
    else:
        hit = np.abs(sines) * sources.step > 0.15
    if hit.any():
        floor = unseen**2 * in_angle[:, :1, hit].mean(axis=-1)
        in_angle += floor[..., None, None] * (np.abs(sines) < 1.1)
    field = ifft2(np.sqrt(in_angle) * _speckle(strengths.shape, random))
    envelope = in_place / (in_place.mean(axis=(1, 2), keepdims=True) + 1e-300)
    return np.asarray(field * np.sqrt(envelope)[:, None] * sources.inside)


def _speckle(shape: tuple[int, ...], random: np.random.Generator) -> Complexes:
    return np.asarray(np.exp(2j * np.pi * random.random(shape)))

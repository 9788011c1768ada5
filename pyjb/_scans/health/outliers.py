"""Spikes and dropouts: samples that their neighbours do not bear out."""

import numpy as np

from pyjb._core.checks import Complexes, Indices, Reals

# These were set with tests/health_cases.py. The least fault, over the strongest sample.
_FAINTEST = 10 ** (-45 / 20)
FOURTH_DIFFERENCES = np.array([1, -4, 6, -4, 1]) * np.c_[[1, -4, 6, -4, 1]]
_MOST_TRIED, _AROUND = 200, 4  # A limit on the work, and the steps to each side that are looked at.
_STANDS_OUT = 7  # A sample's roughness, over that round it.
_DROPPED, _BURST = 0.03, 5  # A dropout's level and a burst's, over their neighbours'.
_DETAIL_MARGIN, _MOST_DETAIL = 4, 0.3  # By choice.
# Wider steps, in wavelengths, do not resolve a real feature such as a feed's shadow.
_FINE_STEP = 0.75


def find_outliers(
    field: Complexes, peak: float, wraps: bool, step: float, distance: float
) -> dict[int, complex]:
    """By flat node, how far each is from what its neighbours suggest. Lengths are in λ."""
    found: dict[int, complex] = {}
    scaled = np.multiply(field, 1 / peak, out=np.empty(field.shape, np.complex64))
    size = np.abs(scaled)
    for axis in (0, 1):
        found |= _along_lines(field, size, axis)
    for node, error in _lone(scaled, wraps).items():
        usual = abs(field.flat[node] - peak * error)
        if abs(error) < _own_detail(step, distance):
            continue
        if step <= _FINE_STEP or not _DROPPED * usual < abs(field.flat[node]) < 2 * usual:
            found[node] = peak * error
    return found


def _own_detail(step: float, distance: float) -> float:
    """The finest detail that a near antenna can put in a scan, over the peak. Zero if not known.

    It dies away as an evanescent wave, from parts that may stand half way to the probe.
    """
    if not distance > 0 or step > 0.5:
        return 0.0
    sine = np.sqrt(0.5) / step  # along a diagonal
    decay = 2 * np.pi * np.sqrt(sine**2 - 1) * distance / 2
    return float(min(_DETAIL_MARGIN * sine**2 * np.exp(-decay), _MOST_DETAIL))


def _lone(field: Complexes, wraps: bool) -> dict[int, complex]:
    """A radiated field has no detail that is fine along both axes at once, but a bad sample has."""
    if min(field.shape) < 2 * _AROUND:
        return {}
    margin = _AROUND + 2
    padded = np.pad(field, margin)
    if wraps:
        padded[:, :margin] = padded[:, -2 * margin : -margin]
        padded[:, -margin:] = padded[:, margin : 2 * margin]
    rough = np.diff(np.diff(padded, 4, axis=0), 4, axis=1)
    rough *= 1 / 36
    size = np.abs(rough[_AROUND:-_AROUND, _AROUND:-_AROUND])
    nodes = np.flatnonzero(size > _FAINTEST)
    if not nodes.size:
        return {}
    if nodes.size > _MOST_TRIED * 25:
        nodes = nodes[np.argpartition(-size.flat[nodes], _MOST_TRIED * 25)[: _MOST_TRIED * 25]]
    rows, columns = np.divmod(nodes, field.shape[1])
    side = np.arange(2 * _AROUND + 1)
    windows = rough[rows[:, None, None] + side[:, None], columns[:, None, None] + side]
    errors = windows[:, _AROUND, _AROUND].copy()
    windows[:, 2:-2, 2:-2] -= errors[:, None, None] * FOURTH_DIFFERENCES / 36
    left = np.abs(windows) ** 2
    # Another outlier nearby spoils the whole window, but seldom its middle.
    inner, outer = left[:, 3:-3, 3:-3].mean(axis=(1, 2)), np.quantile(left, 0.7, axis=(1, 2))
    is_outlier = np.abs(errors) ** 2 > _STANDS_OUT**2 * np.maximum(inner, outer)
    return dict(zip(nodes[is_outlier].tolist(), errors[is_outlier].tolist(), strict=True))


def _along_lines(field: Complexes, size: Reals, axis: int) -> dict[int, complex]:
    """A run of bad samples is smooth along itself, but not across."""
    field, size = np.moveaxis(field, axis, 0), np.moveaxis(size, axis, 0)
    if len(size) < 5:
        return {}
    before, own, after = size[1:-3], size[2:-2], size[3:-1]
    weaker = np.minimum(before, after)
    is_odd = (own < _DROPPED * weaker) | (own > _BURST * np.maximum(before, after) + 20 * _FAINTEST)
    is_odd &= np.maximum(own, weaker) > 5 * _FAINTEST
    if not is_odd.any():
        return {}
    rows, columns = np.nonzero(is_odd)
    a, b, value, c, d = (field[rows + shift, columns] for shift in range(5))
    # A true null has its neighbours in antiphase, or else is far below the next ones too.
    turn = np.exp(1j * np.angle(b * a.conj() + d * c.conj()))
    is_smooth = np.abs(np.angle(c * (b * turn**2).conj())) < 1
    is_smooth &= np.abs(a) + np.abs(d) < 2 * (np.abs(b) + np.abs(c))
    is_burst = np.abs(value) > _BURST * np.maximum(np.abs(a), np.abs(d))
    is_bad = np.where(np.abs(value) < np.abs(b), is_smooth, is_burst & (np.abs(b * c) > 0))
    errors = value - (b * turn + c / turn) / 2
    nodes: Indices = (
        (rows + 2) * field.shape[1] + columns if axis == 0 else columns * len(size) + rows + 2
    )
    return dict(zip(nodes[is_bad].tolist(), errors[is_bad].tolist(), strict=True))

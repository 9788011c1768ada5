"""Small numerical helpers, against the library functions that they are quicker than."""

import numpy as np
import pytest

from pyjb._core.components import magnitude
from pyjb._grids.nufft import waves
from references import noise


@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
@pytest.mark.parametrize("shape", [(1,), (2,), (2, 5), (3, 4, 2)])
def test_a_magnitude_neither_overflows_nor_underflows(shape, scale):
    components = noise(shape)
    expected = scale * np.linalg.norm(components, axis=0)
    np.testing.assert_allclose(magnitude(scale * components), expected, rtol=1e-15, atol=0)


@pytest.mark.parametrize("count", [1, 2, 17, 1000])
def test_waves_by_products(count):
    frequency = np.array([0, 0.3, -2.9])
    expected = np.exp(1j * np.outer(frequency, np.arange(count) - 4.5))
    np.testing.assert_allclose(waves(frequency, count, -4.5), expected, rtol=0, atol=1e-12)

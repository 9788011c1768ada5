"""Every model of the field, as a forward operator and its adjoint. Lengths are in wavelengths."""

import numpy as np
import pytest

from pyjb._scans.fit.radiation import Radiation
from pyjb._scans.fit.solver import Descent
from pyjb._scans.fit.sources import Band, Sources
from references import assert_close, noise

POINTS = 3 * noise((200,), 1)
HEIGHTS = {
    "one plane": np.full(200, 2.0),
    "a warped plane": 2 + 0.05 * noise((200,), 2).real,
    "two planes": 2 + np.arange(200) % 2 + 0.01 * noise((200,), 3).real,
}
SOURCES = {
    "a disc": Sources(0.3 - 0.2j, 2.0, 0.0, 0.4),
    "a band": Sources(0.5j, 6.0, 1.0, 0.8, Band(0.5, 0.4, 1 + noise((32, 32), 4).real ** 2)),
}


@pytest.mark.parametrize("heights", HEIGHTS)
@pytest.mark.parametrize("kind", SOURCES)
def test_the_dot_test(kind, heights):
    model, fields = Radiation(SOURCES[kind], POINTS, HEIGHTS[heights]), noise((2, 200), 5)
    back = model.adjoint(fields)
    strengths = noise(back.shape, 6)
    one, other = np.vdot(fields, model.forward(strengths)), np.vdot(back, strengths)
    assert one == pytest.approx(other, rel=1e-11, abs=0)


class Matrix:
    values = noise((30, 8), 7)

    def forward(self, strengths):
        return strengths @ self.values.T

    def adjoint(self, fields):
        return fields @ self.values.conj()


def test_the_solver_needs_no_more_of_a_model_than_that():
    fields = noise((1, 30), 8)
    found = Descent(Matrix(), fields, np.ones((1, 30)), lambda: None).run(20).strengths
    assert_close(found[0], np.linalg.lstsq(Matrix.values, fields[0])[0], 1e-9)

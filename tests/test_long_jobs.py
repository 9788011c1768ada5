"""What only a large job meets: Arrow's parser, the fit near a grid, and the line of progress."""

import io
import sys
import time
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyjb
from antennas import beam
from fit_cases import PHI, THETA, displaced, error_db, outcome, with_noise
from pyjb._core import progress
from pyjb._io import long_text, text
from pyjb._io.tables import body

ODD = [
    "",
    "nan",
    "inf",
    "1e999",
    "+1.5",
    " 2 ",
    "1,5",
    "1.5",
    "1D2",
    "0x1p3",
    '"3"',
    "x",
    "-999",
    "1 2",
    "１",
    "\0",
]
LINES = ["", " ", "# frequency: 2 GHz", "Max,1,2,3", "end", "1", "1,2,3,4,5,6,7", "\r", "\x1a"]
EDITS = st.tuples(
    st.integers(0, 23), st.integers(0, 4), st.sampled_from(ODD) | st.sampled_from(LINES)
)


def outcome_of(path):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            found = [
                (s.frequency, np.array([s.x, s.y, s.lines, s.ex]).tobytes())
                for s in [pyjb.read_samples(path)]
            ]
        except pyjb.InputError as error:
            found = str(error)
    return found, [str(each.message) for each in said]


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from([",", ";", "\t", " ", "   ", ", "]),
    st.sampled_from(["\n", "\r\n", ",\n", " \n"]),
    st.sampled_from(["{!r}", "{:.3e}", "{:9.4f}"]),
    st.lists(EDITS, max_size=2),
    st.tuples(st.booleans(), st.booleans(), st.booleans()),
)
def test_both_parsers_give_the_same_samples_and_messages(
    tmp_path_factory, between, end, form, edits, flags
):
    has_commas, has_remark, is_ended = flags
    values = np.c_[
        np.arange(24) % 6, np.arange(24) // 6, np.random.default_rng(0).normal(size=(24, 2))
    ]
    rows = [[*map(form.format, row), *["ok"] * has_remark] for row in values.tolist()]
    if has_commas and "," not in between:
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    for row, column, new in edits:
        if new in LINES:
            rows.insert(row, [new])
        else:
            rows[row][column : column + 1] = [new]
    lines = [
        ["# frequency: 1 GHz, 20 °C"],
        ["x_m", "y_m", "re", "im", *["state"] * has_remark],
        *rows,
    ]
    path = tmp_path_factory.getbasetemp() / "long.csv"
    path.write_bytes((end.join(map(between.join, lines)) + end * is_ended).encode())
    careful, parsed = outcome_of(path), []
    with pytest.MonkeyPatch.context() as patch:
        for module, name, value in (text, "LONG", 0), (text, "_HEAD", 40), (long_text, "_FEW", 3):
            patch.setattr(module, name, value)
        parse = body.parse_clean_rows
        patch.setattr(
            body, "parse_clean_rows", lambda *given: parsed.append(parse(*given)) or parsed[-1]
        )
        assert outcome_of(path) == careful
    if not edits and end in ("\n", "\r\n"):
        assert parsed[0] is not None


@pytest.mark.parametrize("by_columns", [False, True])
def test_a_grid_in_order_is_that_of_its_shuffled_samples(by_columns):
    grid = pyjb.RectGrid(120, 101, 0.0127, 0.01, (0.25, -0.03))
    x, y = (np.round(each.T if by_columns else each[::-1], 4).ravel() for each in (grid.x, grid.y))
    for order in (np.arange(x.size), np.random.default_rng(0).permutation(x.size)):
        scan = pyjb.recognise_grid(pyjb.Samples(x[order], y[order], 0.1, 1e10, (x + 1j * y)[order]))
        assert scan.grid == grid
        np.testing.assert_allclose(scan.ex, grid.x.round(4) + 1j * grid.y.round(4), rtol=0, atol=0)


@pytest.mark.parametrize(("off", "noise_db"), [(0.08, -200), (0.12, -70)])
def test_many_samples_near_a_grid_are_fitted_on_it(off, noise_db):
    antenna, grid = beam(60, 20, 10, (1, 0.3j, 0)), pyjb.RectGrid(151, 150, 0.45, 0.48)
    samples = with_noise(displaced(antenna, grid, off, off, None, 0.04, distance=5), noise_db)
    assert pyjb.reconstruct(samples).history[-1].endswith("on their own grid")
    true, quality = outcome(antenna, samples)
    # The same noise on the nodes sets the least error that there can be.
    on_nodes = pyjb.recognise_grid(with_noise(displaced(antenna, grid, 0, 0, distance=5), noise_db))
    assert true < max(
        -80, error_db(pyjb.far_field(on_nodes, THETA, PHI), antenna.far(THETA, PHI)) + 3
    )
    assert true - 3 < quality.error_db < true + 20


def test_a_plan_gives_the_bits_of_transform():
    theta = np.linspace(-30, 30, 11)
    for grid in (pyjb.RingGrid(3, 12, 24, 3), pyjb.RectGrid(9, 8, 0.4, 0.4)):
        angles, field = theta.copy(), np.exp(1j * grid.x - grid.y**2)
        plan = pyjb.plan_transform(grid, 1, angles, 20, tol=1e-6)
        angles[:] = 0
        for each in (field, [field, field**2]):
            assert np.array_equal(plan(each), pyjb.transform(grid, each, 1, theta, 20, tol=1e-6))
        with pytest.raises(pyjb.InputError, match="shape"):
            plan(field[1:])


def test_progress_is_shown_on_a_terminal_and_then_cleared(monkeypatch):
    screen = type("Screen", (io.StringIO,), {"isatty": lambda self: True})()
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_SECONDS_UNSEEN", 0)
    with progress.showing_progress("working"), progress.stage("fitting") as tick:
        tick()
        give_up = time.monotonic() + 30
        while "fitting, step 1" not in screen.getvalue() and time.monotonic() < give_up:
            time.sleep(0.01)
    *_, shown, _, last, _ = screen.getvalue().split("\r")
    assert (shown[:21], last) == ("pyjb: fitting, step 1", " " * len(shown.strip()))


def test_a_wide_flat_field_is_not_called_misaligned():
    grid = pyjb.RingGrid(190, 405, 400, 190)
    field = np.clip(1 - (grid.radii[:, None] / 0.8) ** 2, 0, 1) ** 2
    field = (
        field + 4e-5 * np.random.default_rng(0).normal(size=(*grid.shape, 2)).view(complex)[..., 0]
    )
    assert pyjb.far_field(pyjb.Scan(grid, 299792458, 3, field), 0, 0).quality.warnings == ()

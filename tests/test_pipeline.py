"""Samples, the steps, and what a scan remembers of its measurement. Lengths are in wavelengths."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

import pyjb
from antennas import C, array, beam, error_db
from error_cases import CASES, random_case
from pyjb import RectGrid, RingGrid
from pyjb._core.region import Region
from pyjb._grids.geometry import Geometry, geometry
from references import assert_close, noise

THETA, PHI = np.linspace(-50, 50, 101), np.c_[0:180:15]
SQUARE = RectGrid(25, 21, 0.45, 0.5)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_samples_are_as_recorded_in_the_files_order():
    Path("a.csv").write_text(
        "# frequency: 10 GHz\nx_mm,y_mm,z_mm,re,im\n"
        "10.25,0.50,90.1,1,2\n\n-3.00,7.75,89.9,3,4\n# a remark\n0.00,0.01,90.0,5,6\n"
    )
    samples = pyjb.read_samples("a.csv", conjugate=True, antenna_size=0.1)
    expected = [[10.25, -3, 0], [0.5, 7.75, 0.01], [90.1, 89.9, 90]]
    assert_close(1e3 * np.array([samples.x, samples.y, samples.z]), expected, 1e-15)
    assert (samples.ex.tolist(), samples.ey) == ([1 - 2j, 3 - 4j, 5 - 6j], None)
    assert (samples.lines.tolist(), samples.source) == ([3, 5, 7], "a.csv")
    assert (samples.frequency, samples.antenna_size, samples.history) == (
        1e10,
        0.1,
        ("conjugated",),
    )
    assert samples.rounding == pytest.approx(0.005e-3 * 2**0.5, rel=1e-12, abs=0)
    assert_close(1e3 * pyjb.read_samples("a.csv", distance=0.2).z, [200.1, 199.9, 200], 1e-15)


def test_samples_with_no_positions_lie_on_their_stated_nodes_in_the_files_order():
    grid = RingGrid(3, 4, 5, 2)
    np.save("a.npy", (grid.x + 1j * grid.y)[::-1].T.ravel())
    samples = pyjb.read_samples("a.npy", frequency=C, grid=grid, order="centre-first-by-arc")
    np.testing.assert_array_equal(samples.ex, np.load("a.npy"))
    np.testing.assert_array_equal(samples.x + 1j * samples.y, samples.ex)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x": [[0, 1]]}, "x must be a list"),
        ({"y": [0, 1, 2]}, r"y has the shape \(3,\)"),
        ({"z": [0, np.nan]}, "z is not finite"),
        ({"ex": [1, np.inf]}, "ex is not finite"),
        ({"ex": None}, "needs ex, ey or both"),
        ({"frequency": 0}, "frequency must be positive"),
        ({"history": "conjugated"}, "a sequence of strings"),
    ],
)
def test_bad_samples_are_refused(change, cause):
    with pytest.raises(pyjb.InputError, match=cause):
        pyjb.Samples(**{"x": [0, 1], "y": [0, 1], "z": 0, "frequency": C, "ex": [1, 2]} | change)


def test_a_masked_sample_is_missing_and_is_named():
    x, y = SQUARE.x.ravel(), SQUARE.y.ravel()
    samples = pyjb.Samples(x, y, 2, C, np.ma.array(x + 1, mask=np.arange(x.size) == 27))
    with pytest.raises(pyjb.InputError, match="row 1 and column 2, is missing"):
        pyjb.recognise_grid(samples)


def test_the_steps_one_by_one_are_what_the_options_do(nec):
    path = nec / "scan.csv"
    scan = pyjb.read_scan(path, conjugate=True, turning_probe=True)
    samples = pyjb.counter_rotate(pyjb.conjugate(pyjb.read_samples(path)))
    stepwise = pyjb.recognise_grid(samples)
    np.testing.assert_array_equal([stepwise.ex, stepwise.ey], [scan.ex, scan.ey])
    steps = (
        "conjugated",
        "the probe is counter-rotated",
        "the centre is interpolated from the rings",
    )
    assert stepwise.history == scan.history == steps
    pyjb.write_pattern(pyjb.far_field(scan, 0, 0), "far.csv")
    settings = pyjb.read_pattern("far.csv").settings
    assert tuple(settings[f"history {number}"] for number in (1, 2, 3)) == steps


@pytest.mark.parametrize("kind", ["csv", "npz"])
def test_a_file_keeps_where_the_samples_were(kind):
    shifts = 0.03 * np.random.default_rng(0).uniform(-1, 1, (3, SQUARE.x.size))
    x, y, z = shifts + np.array([SQUARE.x.ravel(), SQUARE.y.ravel(), np.full(SQUARE.x.size, 2)])
    scan = pyjb.recognise_grid(pyjb.Samples(x, y, z, C, noise(x.shape)))
    pyjb.write_scan(scan, f"a.{kind}")
    pyjb.write_scan(pyjb.read_scan(f"a.{kind}"), f"b.{kind}")
    again, samples = pyjb.read_scan(f"b.{kind}"), pyjb.read_samples(f"b.{kind}")
    assert (again.grid, again.distance, again.history) == (scan.grid, scan.distance, ())
    np.testing.assert_array_equal(again.ex, scan.ex)
    assert_close([samples.x, samples.y, samples.z], [x, y, z], 1e-15)


def through(kind):
    def write_and_read(scan):
        pyjb.write_scan(scan, f"kept.{kind}")
        return pyjb.read_scan(f"kept.{kind}")

    return write_and_read


@pytest.mark.parametrize("keep", [through("csv"), through("npz")])
def test_a_file_keeps_the_history_and_the_estimate(keep):
    scan = pyjb.conjugate(pyjb.resample(array(8).scan(SQUARE, 3, antenna_size=5)))
    scan = replace(scan, history=(*scan.history, 'mine, =1+1\n"ёж"'))
    again = keep(keep(scan))
    assert again.history == scan.history
    assert pyjb.far_field(again, THETA, PHI).quality == pyjb.far_field(scan, THETA, PHI).quality


STEPS = {
    "resampled": pyjb.resample,
    "on rings of one's own": lambda scan: pyjb.resample(scan, RingGrid(30, 80, 160, 20)),
    "resampled, saved and scaled": lambda scan: (
        lambda kept: replace(kept, ex=1e3 * kept.ex, ey=1e3 * kept.ey)
    )(through("csv")(pyjb.resample(scan))),
    "carried to a wider square": lambda scan: pyjb.aperture_field(scan, 1, size=50, step=0.45),
    "carried, then resampled": lambda s: pyjb.resample(
        pyjb.aperture_field(s, 1, size=30, step=0.45)
    ),
}
RECTANGULAR = {name: case for name, case in CASES.items() if isinstance(case[1], RectGrid)}
RECTANGULAR |= {f"random {seed}": random_case(seed) for seed in (3000, 3003, 3006)}


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("case", RECTANGULAR)
def test_no_step_improves_the_estimate_or_the_reliable_region(case, step):
    antenna, grid, distance, widest, _ = RECTANGULAR[case]
    scan, theta = antenna.scan(grid, distance, antenna_size=6), np.linspace(-widest, widest, 61)
    before, after = (pyjb.far_field(each, theta, PHI) for each in (scan, STEPS[step](scan)))
    # Of an aliased beam, the step keeps one image, so the peak that errors are measured by falls.
    assert after.quality.error_db >= min(before.quality.error_db, -6)
    assert after.quality.edge_db == before.quality.edge_db
    assert after.quality.valid_deg <= before.quality.valid_deg + 1e-12
    if before.valid is not None:
        assert not (after.valid & ~before.valid).any()
    assert bool(after.quality.warnings) >= bool(before.quality.warnings)


def test_a_cut_off_scan_is_still_called_too_small_on_rings(cli):
    antenna, grid, distance, _, _ = CASES["steered array, square, cut off"]
    pyjb.save(antenna.scan(grid, distance), "scan.npz")
    run = cli("transform", "scan.npz", "--resample", "--theta", "-50:50:1", "-o", "far.npz")
    far = pyjb.load("far.npz")
    assert 0 < far.quality.error_db - error_db(far, antenna.far(far.theta_deg, far.phi_deg)) < 18
    assert "the scan is too small" in run.err
    assert "columns close enough (0.45 wavelengths)" in run.out


def test_rings_that_lose_part_of_a_good_scan_get_the_blame():
    scan = beam(5).scan(RectGrid(61, 61, 0.45, 0.45), 3)
    cut = pyjb.far_field(pyjb.resample(scan, RingGrid(2, 8, 32)), THETA, PHI)
    assert error_db(cut, beam(5).far(THETA, PHI)) < cut.quality.error_db
    assert [text[:36] for text in cut.quality.warnings] == ["the grid that the scan was moved ont"]
    assert pyjb.far_field(pyjb.resample(scan), THETA, PHI).quality.error_db < -80


@dataclass(frozen=True)
class Diamond(pyjb._core.grid.Grid):
    """The kind of grid that docs/architecture.md describes: a square one, turned by 45 degrees."""

    count: int
    step: float

    _axes = "(count, count)"
    square = property(lambda self: RectGrid(self.count, self.count, self.step, self.step))
    shape = property(lambda self: self.square.shape)
    radius = property(lambda self: self.square.radius)
    x = property(lambda self: (self.square.x - self.square.y) / 2**0.5)
    y = property(lambda self: (self.square.x + self.square.y) / 2**0.5)


@geometry.register(Diamond)
class DiamondGeometry(Geometry):
    index_names = ("row", "column")
    square = property(lambda self: geometry(self.grid.square))

    def describe(self):
        return f"diamond, {self.grid.count} a side"

    def transform(self, fields, wavelength, settings, directions):
        turned = directions._replace(phi_deg=directions.phi_deg - 45)
        return self.square.transform(fields, wavelength, settings, turned)

    def alias_free(self, wavelength):
        return Region(radius=wavelength / (2 * self.grid.step))

    def cell_corners(self):
        x, y = np.meshgrid(*self.square.cell_corners())
        return (x - y) / 2**0.5, (x + y) / 2**0.5

    def hemisphere(self, wavelength, settings):
        return self.square.hemisphere(wavelength, settings)

    def reach(self):
        return self.square.reach()

    def edge_depths(self):
        return self.square.edge_depths()

    def spacings(self):
        return self.square.spacings()

    def sampling_tails(self, fields, survival, threads):
        return self.square.sampling_tails(fields, survival, threads)


def test_a_new_kind_of_grid_is_its_sizes_and_its_geometry():
    antenna = beam(5, 10, 90)
    scan = antenna.scan(Diamond(61, 0.45), 3, antenna_size=4)
    pattern = pyjb.far_field(scan, THETA, PHI)
    assert error_db(pattern, antenna.far(THETA, PHI)) < pattern.quality.error_db + 6 < -80
    assert pyjb.metrics(scan).peak_phi_deg == pytest.approx(90, rel=0, abs=0.01)
    assert pyjb.plot.report(scan).axes

"""GRASP's and NSI2000's formats, on small files written here by hand."""

from pathlib import Path

import numpy as np
import pytest
from graspfile.cut import GraspCut
from graspfile.grid import GraspGrid

import pyjb
from references import assert_close, noise, unit_vector


@pytest.fixture
def nec_field(nec):
    scan = pyjb.read_scan(nec / "scan.csv")
    return lambda *directions: pyjb.far_field(scan, *directions, directivity=True)


def read_by(reader, path):
    with open(path) as file:
        reader.read(file)
    return reader


PAIRS = {"theta-phi": ("e_theta", "e_phi"), "circular": ("rhc", "lhc"), "ludwig3": ("co", "cross")}


@pytest.mark.parametrize("basis", PAIRS)
def test_graspfile_reads_our_cuts_as_directivity(basis, cli, nec, nec_field):
    options = ["--theta", "-60:60:1", "--phi", "30,120", "--components", basis]
    assert cli("transform", nec / "scan.csv", "-o", "out.cut", *options).status == 0
    cuts = read_by(GraspCut(), "out.cut").cut_sets[0].cuts
    assert [(cut.constant, cut.polarization) for cut in cuts] == [
        (p, [*PAIRS].index(basis) + 1) for p in (30, 120)
    ]
    assert 10 * np.log10(np.sum(np.abs(cuts[0].data[72]) ** 2)) == pytest.approx(
        21.18, rel=0, abs=0.1
    )
    ours = nec_field(cuts[1].positions, 120)
    assert_close(
        cuts[1].data.T, [getattr(ours, name) / ours.isotropic for name in PAIRS[basis]], 1e-10
    )
    back = pyjb.read_pattern("out.cut")
    assert back.frequency == 1.5e9
    assert_close([back.e_theta[1], back.e_phi[1]], [ours.e_theta, ours.e_phi], 1e-10)


@pytest.mark.parametrize("basis", PAIRS)
@pytest.mark.parametrize(
    ("options", "igrid"),
    [
        ("--theta -30:30:10 --phi 0:90:15", 7),
        ("--u -0.9:0.9:0.3 --v -0.9:0.9:0.3", 1),
        ("--az -30:30:10 --el -12:24:6", 9),
    ],
)
def test_graspfile_reads_our_grids(basis, options, igrid, cli, nec, nec_field):
    """Its version 0.4.1 can read only a square one."""
    for name in ("out.grd", "out.npz"):
        assert (
            cli(
                "transform", nec / "scan.csv", "-o", name, "--components", basis, *options.split()
            ).status
            == 0
        )
    grid = read_by(GraspGrid(), "out.grd")
    assert (grid.igrid, grid.freqs.tolist()) == (igrid, [1.5])
    x, y = (each[4, 5] for each in grid.fields[0].positions)
    ours = nec_field(*{7: lambda x, y: (y, x), 1: pyjb.from_uv, 9: pyjb.from_az_el}[igrid](x, y))
    assert_close(
        grid.fields[0].field[4, 5], [getattr(ours, n) / ours.isotropic for n in PAIRS[basis]], 1e-9
    )
    assert pyjb.compare("out.npz", "out.grd")


def test_directions_that_grasp_cannot_hold_are_refused(cli, nec):
    for name in ("out.cut", "out.grd"):
        run = cli("transform", nec / "scan.csv", "-o", name, "--theta", "0,1,5")
        assert (run.status, "even steps" in run.err, Path(name).exists()) == (2, True, False)
    assert (
        cli("transform", nec / "scan.csv", "-o", "out.cut", "--az", "1:5:1", "--el", "1:5:1").status
        == 2
    )


def test_grasps_own_scale_is_met_by_a_pattern_that_knows_its_power(nec_field, tmp_path):
    ours = nec_field(np.r_[0:30], 30)
    fields = ours.e_theta / ours.isotropic, ours.e_phi / ours.isotropic
    pyjb.write_pattern(pyjb.Pattern(ours.theta_deg, 30, *fields, isotropic=1), tmp_path / "a.cut")
    assert pyjb.compare(tmp_path / "a.cut", ours)


GRID = "Field\nFREQUENCY: 30 GHz,\n++++\n1\n1 3 2 {}\n1 0\n10 20 30 40\n3 2 1\n"
GRID += "2 1\n1 2 3 0.4-100\n1 0\n"
SIN, COS = np.sin(np.radians([30, 20])), np.cos(np.radians([30, 20]))


@pytest.mark.parametrize(
    ("igrid", "u", "v"),
    [
        (4, -SIN[0] * COS[1], SIN[1]),
        (5, *np.sin(np.radians(1300**0.5)) * np.array([-30, 20]) / 1300**0.5),
        (6, -SIN[0], COS[0] * SIN[1]),
        (7, SIN[1] * COS[0], SIN[1] * SIN[0]),
        (9, SIN[0] * COS[1], SIN[1]),
        (10, SIN[0], COS[0] * SIN[1]),
    ],
)
def test_every_kind_of_grid_with_ragged_rows_and_an_offset(igrid, u, v, tmp_path):
    (tmp_path / "a.grd").write_text(GRID.format(igrid))
    pattern = pyjb.read_pattern(tmp_path / "a.grd")
    assert pattern.frequency == 30e9
    assert_close(unit_vector(pattern.theta_deg, pattern.phi_deg)[:2, 0], [u, v], 1e-14)
    assert_close([pattern.co, pattern.cross], [[1 + 2j], [3]], 1e-15)


CUT = "Field\n0 10 2 45 3 1 2\n1 2 3 4\n5 6 7 8\n"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.cut", CUT[:-8], "line 2: the file is cut short"),
        ("a.cut", CUT.replace("10 2", "10 2000000000"), "line 2: the file is cut short"),
        ("a.cut", CUT.replace("10 2", "10 1"), "line 4: this line should be V_INI"),
        ("a.cut", CUT.replace("45 3", "45 5"), "line 2: only ICOMP 1, 2 or 3"),
        ("a.cut", CUT.replace("6", "****"), "line 4: a value overflowed: column 2"),
        ("a.cut", CUT.replace("10 2", "1e308 2"), "line 2: a number on this line is too large"),
        ("a.cut", CUT.replace("Field", "Field (pyjb grasp 1; ; isotropic 1e308)"), "cannot be"),
        ("a.cut", CUT + CUT, "2 sets of data: pick one with set="),
        ("a.grd", GRID.format(2), "IGRID 2 is not a grid of directions"),
        ("a.grd", GRID.format(3), "it holds a near field"),
        ("a.grd", GRID.format(7).replace("2 1\n1 2", "4 1\n1 2"), "line 9: this row runs outside"),
    ],
)
def test_a_damaged_grasp_file_is_refused(name, text, cause, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(pyjb.InputError, match=cause):
        pyjb.read_pattern(tmp_path / name)


NSI_HEADER = """Horn 3, LO=31 GHz

NSI2000 V4
Beam  Frequency
----  ---------
1     9500.0  MHz

Near-field display setup:
  X #pts = 2
  Y #pts = 2
  Probe-to-AUT spacing: 10.000  in
  Probe-1: Lin-90(Ey), Probe-2:Lin-0(Ex)

"""
NSI_ROWS = """ X (inches)  Y (inches)  Amp  Phase  Pol-{} Data starts on next line:
 -1.0  0.0  0.0  {}
  1.0  0.0  20.0  0.0
 -1.0  1.0  0.0  0.0
  1.0  1.0  0.0  0.0
"""
NSI = NSI_HEADER + NSI_ROWS.format(1, 90.0)


@pytest.mark.parametrize("between", ["\n", NSI_HEADER])
def test_an_nsi_listing_with_both_polarisations(between, tmp_path):
    (tmp_path / "nf.txt").write_text(NSI + between + NSI_ROWS.format(2, 180.0))
    scan = pyjb.read_scan(tmp_path / "nf.txt")
    assert (scan.frequency, scan.distance) == (9.5e9, 0.254)
    assert scan.grid == pyjb.RectGrid(2, 2, 0.0508, 0.0254, (0, 0.0127))
    assert_close([scan.ex, scan.ey], [[[-1, 10], [1, 1]], [[1j, 10], [1, 1]]], 1e-15)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            NSI.replace("Y #pts = 2", "Y #pts = 3"),
            "line 14: 4 rows follow, but the header gives 2 x 3",
        ),
        (NSI.replace("Lin-90(Ey)", "RHCP"), "Pol-1 is neither Ex nor Ey"),
        (NSI.replace("inches", "rods"), "are not known"),
        (NSI.replace("9500.0  MHz", ""), "there is no frequency"),
        (NSI + NSI_ROWS.format(1, 0.0), "line 19: these rows are not the other polarisation"),
    ],
)
def test_a_doubtful_nsi_listing_is_refused(text, cause, tmp_path):
    (tmp_path / "nf.txt").write_text(text)
    with pytest.raises(pyjb.InputError, match=cause):
        pyjb.read_scan(tmp_path / "nf.txt")


@pytest.mark.parametrize("kind", ["cut", "grd"])
@pytest.mark.parametrize("levels", [(1.64, 0.3, 1.64), (2, 2, 2), (1.64, None, 0.3)])
def test_a_list_in_one_grasp_file_reads_back_in_volts(kind, levels, tmp_path):
    theta, path = np.r_[10:40:10.0], tmp_path / f"list.{kind}"
    given = zip(levels, (1e9, None, 3e9), ([0, 45, 90], [10, 20, 30], [0, 45, 90]), strict=True)
    patterns = [
        pyjb.Pattern(theta, np.c_[phi], *noise((2, 3, 3), seed), isotropic=level, frequency=hertz)
        for seed, (level, hertz, phi) in enumerate(given)
    ]
    pyjb.write_pattern(patterns, path, components="theta-phi")
    for found, pattern in zip(pyjb.read_patterns(path), patterns, strict=True):
        assert pyjb.compare(pattern, found, tolerance_db=-280)
        assert found.frequency == pattern.frequency
        assert found.isotropic == (None if None in levels else pattern.isotropic)
    assert path.read_text().count("not scaled") == (
        path.read_text().count("pyjb") if None in levels else 0
    )

"""The files of cases/labs. clean_both.csv holds their field, and clean_far.csv their pattern."""

import gzip
import io
import shutil
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import pyjb
from references import assert_close

CASES = Path(__file__).parent / "cases" / "labs"
X, Y, *PARTS = np.loadtxt(CASES / "clean_both.csv", delimiter=",", skiprows=2).T
FIELD = {"ex": PARTS[0] + 1j * PARTS[1], "ey": PARTS[2] + 1j * PARTS[3]}
F, MM = "--frequency 10GHz", "--frequency 10GHz --length-unit mm"
PLAIN = """
complex_pair.txt complex_pair_quoted.csv complex_spaced.txt complex_j_first.csv summary_rows.csv
side_notes.csv frequency_f0.csv frequency_cw.csv frequency_german.csv frequency_in_name.csv
hfss_near_uv.csv hfss_near_suffix.csv hfss_near_wide.csv option_order option_partial no_s12_s22
"""
# The file and its options; the components and the distance in mm; and a part of its one warning.
SCANS = [
    *((name, "ex", 0, "") for name in PLAIN.split()),
    *((f"{name} {F}", "ex", 0, "") for name in ("labview.lvm", "labview_no_x.lvm", "blocks.csv")),
    *((f"mesh_{name}.mat {MM}", "ex", 0, "") for name in ("xx", "x_mesh", "and_axes")),
    *((f"distance_um_{name}.csv", "ex", 60, "") for name in ("title", "note")),
    *((f"two_rows_{name}.csv", "ex ey", 0, "") for name in ("units", "groups")),
    *((f"{name}.nfd", "ex ey", 60, "") for name in ("round_off_z", "unit_in_frequency")),
    *((f"{name}.fld {F}", "ex ey", 60, "") for name in ("rows_in_mm", "mil")),
    *((f"cell_{name}.mat {F}", "ex ey", 0, "background is not used") for name in ("v5", "v73")),
    (f"cell_v5.mat {F} --variable E", "ex ey", 0, ""),
    (f"one_component.fld {F}", "ex", 60, ""),
    (f"local_axes.fld {F}", "ex ey", 60, "local ones of 'RelativeCS1'"),
    ("clean.csv --distance 60000um", "ex", 60, ""),
    (f"frequency_two_cells.csv {F}", "ex", 0, ""),
    ("second_pair_numbered.csv", "ex", 0, "'Amp2 (dB)', 'Phase2 (deg)' is not used"),
    ("second_pair_numbered.csv --columns x_mm,y_mm,ex_db,ex_phase,ey_db,ey_phase", "ex ey", 0, ""),
    ("negative_z.csv", "ex", 60, "its z is negative"),
    ("plane_xz.csv", "ex", 0, "the xz plane"),
    ("plane_yz.csv", "ex ey", 60, "the yz plane"),
    ("in_s12", "ex", 0, "S12 is taken for the field"),
    ("s12_first --variable S12", "ex", 0, ""),
    ("reference_first.xlsx --sheet AUT", "ex", 0, ""),
    ("reference_first.xlsx --sheet 2", "ex", 0, ""),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = shutil.copytree(CASES, tmp_path_factory.mktemp("labs") / "files")
    with tarfile.open(CASES / "touchstone.tar.xz") as archive:
        archive.extractall(path, filter="data")
    return path


@pytest.fixture
def convert(cli, folder):
    def run(words, output="out.npz"):
        name, *options = words.split()
        return cli("convert", folder / name, "-o", output, *options)

    return run


@pytest.mark.parametrize(("words", "held", "distance", "said"), SCANS, ids=[s[0] for s in SCANS])
def test_a_scan(words, held, distance, said, convert):
    run = convert(words)
    assert (run.status, said in run.err, run.err.count("\n")) == (0, True, bool(said))
    scan = pyjb.load("out.npz")
    assert (scan.frequency, scan.distance) == pytest.approx((1e10, distance / 1e3), rel=1e-9, abs=0)
    assert_close(scan.grid.x.ravel() + 1j * scan.grid.y.ravel(), (X + 1j * Y) / 1e3, 1e-9)
    assert (scan.ey is not None) == ("ey" in held)
    for name in held.split():
        assert_close(getattr(scan, name).ravel(), FIELD[name], 2e-5)


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("frequency_two_cells.csv", 2, "line 1: '10, 1 GHz' may be one frequency or several"),
        (f"conjugate.fld {F}", 2, "Conj(<Ex,Ey,Ez>)"),
        (f"cross_product.fld {F}", 2, "Cross(<0,0,1>"),
        ("s12_first", 0, "lists S12 before S21"),
        ("reference_first.xlsx", 0, "not AUT; --sheet"),
        ("reference_first.xlsx --sheet AUF", 2, "no sheet 'AUF', but 'Reference horn', 'AUT'"),
        ("in_s12 --variable S21", 2, "zero throughout"),
        ("gain_table.csv", 2, "has no phase"),
        (f"nan_spaces.txt {F} --columns x_mm,y_mm,re,im", 0, "missing: line 41"),
        (f"nan_commas.txt {F} --columns x_mm,y_mm,re,im", 0, "missing: line 41"),
    ],
)
def test_a_doubt_is_named(words, status, said, convert):
    run = convert(words)
    assert (run.status, said in run.err) == (status, True), run.err


def test_each_block_has_its_frequency():
    first, second = pyjb.read_scans(CASES / "blocks.csv")
    assert (first.frequency, second.frequency) == (10e9, 11e9)
    assert_close(second.ex.ravel(), 2 * FIELD["ex"], 2e-5)


def test_two_sheets_are_two_channels():
    scan = pyjb.read_scan(CASES / "reference_first.xlsx", sheet="Reference horn,AUT")
    assert_close(scan.ey.ravel(), FIELD["ex"], 2e-5)


def test_a_given_distance_keeps_the_files_axes():
    scan = pyjb.read_scan(CASES / "negative_z.csv", distance=0.06)
    assert_close(scan.ex[::-1].ravel(), FIELD["ex"], 2e-5)


@pytest.mark.parametrize(
    ("axes", "z"),
    [
        (np.eye(3)[[1, 2, 0]], "x"),
        (np.eye(3)[[1, 2, 0]] * np.c_[[1, -1, -1]], "-x"),
        (np.eye(3)[[0, 2, 1]] * np.c_[[1, 1, -1]], "-y"),
        (np.eye(3)[[0, 2, 1]] * np.c_[[1, -1, 1]], "y"),
        (np.diag([1, -1, -1]), "-z"),
    ],
)
def test_a_plane_that_faces_elsewhere_is_turned_and_not_mirrored(axes, z, tmp_path):
    assert np.linalg.det(axes) == pytest.approx(1, rel=1e-12, abs=0)
    field = np.c_[FIELD["ex"], FIELD["ey"], 0.3 * FIELD["ex"]] @ axes
    table = np.c_[np.c_[X, Y, 60 + 0 * X] @ axes, field.view(float)]
    names = "x_mm,y_mm,z_mm,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im"
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header=names, comments="")
    with pytest.warns(pyjb.PyjbWarning, match="plane|negative"):
        scan = pyjb.read_scan(tmp_path / "a.csv", frequency=1e10)
    assert scan.distance == 0.06
    assert_close(np.array([scan.ex.ravel(), scan.ey.ravel()]), np.array([*FIELD.values()]), 1e-12)


@pytest.mark.parametrize(
    "name",
    ["commas.ffd", "semicolons.ffd", "hfss_far_wide.csv", "gain_table.csv", "hfss_far_gain.csv"],
)
def test_a_pattern(name, cli):
    assert cli("compare", CASES / name, CASES / "clean_far.csv")[::2] == (0, "")
    far = pyjb.read_pattern(CASES / "clean_far.csv")
    other = pyjb.Pattern(far.theta_deg, far.phi_deg, far.e_theta, 1.05 * far.e_phi, isotropic=1)
    assert not pyjb.compare(CASES / name, other)


@pytest.mark.parametrize("name", ["turntable_cut.csv", "az_el_table.csv"])
def test_a_pattern_of_one_channel(name, cli):
    *_, level, phase = np.loadtxt(CASES / name, delimiter=",", skiprows=2).T
    expected = 10 ** (level / 20) * np.exp(1j * np.radians(phase))
    assert_close(pyjb.read_pattern(CASES / name).fx, expected, 1e-12)
    assert "it holds a far field" in cli("transform", CASES / name).err


def test_nec_near_and_far_and_at_a_range(convert, cli):
    assert "a far field" in cli("info", CASES / "near_and_far.out.gz").out
    assert (
        convert("near_and_far.out.gz", "far.ffd").status
        == convert("near_and_far.out.gz").status
        == 0
    )
    assert pyjb.load("out.npz").ex.shape == (13, 15)
    far, ranged = pyjb.read_pattern("far.ffd"), pyjb.read_pattern(CASES / "range.out.gz")
    # The listing has five digits, and hundredths of a degree.
    assert_close(ranged.e_theta.reshape(4, 7).T, far.e_theta, 3e-4)


@pytest.mark.parametrize("extension", ["ffs", "ffd"])
def test_negative_angles_are_moved_onto_the_sphere(extension, cli):
    words = "transform", CASES / "clean_both.csv", "-o", f"a.{extension}", "--theta", "-60:60:30"
    assert cli(*words, "--phi", "-90:90:45").status == 0
    found = pyjb.read_pattern(f"a.{extension}")
    assert (np.unique(found.theta_deg).tolist(), np.unique(found.phi_deg).tolist()) == (
        [0, 30, 60],
        [*range(0, 361, 45)],
    )
    true = pyjb.far_field(pyjb.read_scan(words[1]), found.theta_deg, found.phi_deg)
    assert_close(np.array([found.e_theta, found.e_phi]), np.array([true.e_theta, true.e_phi]), 1e-9)
    assert "from 0 to 180 and from 0 to 360" in cli(*words, "--phi", "-10,0,10").err


def far_row():
    content = io.BytesIO()
    with (
        zipfile.ZipFile(CASES / "reference_first.xlsx") as old,
        zipfile.ZipFile(content, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'197"', b'2000000000"'))
    return content.getvalue()


def many_arrays():
    one = io.BytesIO()
    scipy.io.savemat(one, {"a": np.zeros((2000, 2000))}, do_compression=True)
    return one.getvalue() + one.getvalue()[128:] * 99


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.xlsx", far_row, "spans 2000000000 rows"),
        ("a.mat", many_arrays, "take 3200 MB"),
        ("a.gz", lambda: gzip.compress(b"1,2,3,4\n" * 1_250_000) * 100, "the limit is 800 MB"),
    ],
)
def test_a_file_past_a_limit_is_refused_by_its_size(name, content, said, cli):
    Path(name).write_bytes(content())
    run = cli("info", name, "--frequency", "10GHz")
    assert (run.status, said in run.err) == (2, True), run.err

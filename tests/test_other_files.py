"""Other programs' files, as they are. tests/cases holds one field in many layouts."""

import gzip
import io
import os
import re
import sys
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import pyjb
from references import assert_close, db

CASES = Path(__file__).parent / "cases"
CLEAN = np.loadtxt(CASES / "tables/clean_both.csv", delimiter=",", skiprows=1)
X, Y = CLEAN[:, :2].T
EX, EY = (CLEAN[:, 2::2] + 1j * CLEAN[:, 3::2]).T.reshape(2, 17, 21)
GRID = pyjb.RectGrid(21, 17, 0.012, 0.012)
MM = {"length_unit": "mm"}


def read(name, **options):
    return pyjb.read_scan(CASES / name, **{"frequency": 10e9} | options)


def assert_is_the_field(scan, has_ey=False, factor=1):
    assert_close([scan.grid.x, scan.grid.y], [GRID.x, GRID.y], 1e-6)
    assert_close(scan.ex, factor * EX, 1e-6)
    assert (scan.ey is not None) == has_ey
    if has_ey:
        assert_close(scan.ey, factor * EY, 1e-6)


def table(folder, header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*map(np.ravel, columns), strict=True)]
    (folder / "scan.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")
    return folder / "scan.csv"


@pytest.mark.parametrize(
    ("name", "options", "factor"),
    [
        *(
            (f"tables/{name}.csv", {}, 1)
            for name in ("log_mag", "complex_cells", "footer", "wavelengths", "frequency_column")
        ),
        ("tables/packed.csv.gz", {}, 1),
        ("tables/workbook.xlsx", {}, 1),
        ("tables/matrices.csv", MM, 1),
        ("tables/radians.csv", MM, 1),
        ("tables/dbm.csv", {}, db(-30)),
        ("tables/power_mw.csv", {}, 1e-3**0.5),
        ("tables/hfss_report.csv", {}, 1e-3),
        ("arrays/db_and_degrees.mat", {"grid": GRID}, 1),
        ("arrays/v73.mat", {"grid": GRID}, 1),
        ("arrays/re_im.npy", {"grid": GRID, "columns": "re,im"}, 1),
        (
            "arrays/serpentine.txt",
            {"grid": GRID, "columns": "db,phase", "order": "x-serpentine"},
            1,
        ),
    ],
)
def test_one_component(name, options, factor):
    assert_is_the_field(read(name, **options), factor=factor)


@pytest.mark.parametrize("name", ["polarisation_column", "second_pair", "co_cross", "h_v"])
def test_two_readings_under_other_names(name):
    scan = read(f"tables/{name}.csv")
    assert_is_the_field(scan, has_ey=True)
    assert re.search("taken for Ex.*for Ey", "; ".join(scan.history))


@pytest.mark.parametrize(
    "name", ["tables/mixed_units.csv", "arrays/struct.mat", "solvers/plane.fld"]
)
def test_two_components(name):
    assert_is_the_field(read(name), has_ey=True)


@pytest.mark.parametrize("name", ["sweep.efe", "sweep.nfd"])
def test_a_solvers_sweep_needs_no_option(name):
    for factor, scan in enumerate(pyjb.read_scans(CASES / "solvers" / name), 1):
        assert_is_the_field(scan, True, factor)
        assert (scan.frequency, scan.distance) == ((9 + factor) * 1e9, 0.09)
    assert factor == 2


PARTS = {"db": 20 * np.log10(abs(EX)), "deg": np.angle(EX, deg=True), "re": EX.real, "im": EX.imag}


@pytest.mark.parametrize(
    ("names", "parts"),
    [
        ("S21dB,S21deg", "db deg"),
        ("re:Trc1_S21,im:Trc1_S21", "re im"),
        ("db:Trc1_S21,ang:Trc1_S21", "db deg"),
        ("Log Mag,Phase", "db deg"),
        ('"dB(S(2,1)) []","cang_deg(S(2,1)) [deg]"', "db deg"),
        ("I,Q", "re im"),
        ("I (V),Q (V)", "re im"),
        ("S21_real,S21_imag", "re im"),
        ("Co-pol Amp [dB],Co-pol Phase [deg]", "db deg"),
    ],
)
def test_instruments_names(names, parts, tmp_path):
    path = table(tmp_path, f"X (mm),Y (mm),{names}", X, Y, *map(PARTS.get, parts.split()))
    assert_is_the_field(read(path))


@pytest.mark.filterwarnings("ignore:.*S11.* is not used")
@pytest.mark.parametrize(
    "names",
    [
        "S11 re,S11 im,S21 dB,S21 deg",
        "S11 re,S11 im,Amp (dB),Phase",
        "i,Power (dBm),Amp (dB),Phase",
    ],
)
def test_other_columns_are_not_taken_for_the_field(names, tmp_path):
    columns = X, Y, EY.real, EY.imag, PARTS["db"], PARTS["deg"]
    assert_is_the_field(read(table(tmp_path, f"x_mm,y_mm,{names}", *columns)))
    with pytest.raises(pyjb.InputError, match="traces ch1, ch2"):
        read(table(tmp_path, "x_mm,y_mm,Ch1 re,Ch1 im,Ch2 dB,Ch2 deg", *columns))


def test_no_row_of_a_matrix_is_lost(tmp_path):
    text = (CASES / "tables/matrices.csv").read_text(encoding="utf-8")
    (tmp_path / "gaps.csv").write_text(text.replace("\n48,", "\n,,\n48,"), encoding="utf-8")
    assert_is_the_field(read(tmp_path / "gaps.csv", **MM))
    (tmp_path / "bad.csv").write_text(text.replace("\n96,", "\n?,"), encoding="utf-8")
    with pytest.raises(pyjb.InputError, match="line 19"):
        read(tmp_path / "bad.csv", **MM)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("-", "\N{MINUS SIGN}"),
        (")\n", ")\n# exported: 2026-03-02\n\n# by the night shift\n"),
        ("Phase (deg)\n", "# Phase (deg)\n# exported: 2026-03-02\n"),
    ],
)
def test_matrices_as_they_are_typed(tmp_path, old, new):
    text = (CASES / "tables/matrices.csv").read_text(encoding="utf-8")
    (tmp_path / "typed.csv").write_text(text.replace(old, new), encoding="utf-8")
    assert_is_the_field(read(tmp_path / "typed.csv", **MM))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("x,-120", "x,NaN", "line 2: 'NaN' is not a finite number"),
        ("Amplitude (dB)\n", "", "line 1: this matrix needs a title"),
    ],
)
def test_a_damaged_matrix_is_named(tmp_path, old, new, message):
    text = (CASES / "tables/matrices.csv").read_text(encoding="utf-8")
    (tmp_path / "bad.csv").write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(pyjb.InputError, match=message):
        read(tmp_path / "bad.csv", **MM)


def test_a_failed_cell_does_not_make_a_comment_of_a_matrix_row(tmp_path):
    text = (CASES / "tables/matrices.csv").read_text(encoding="utf-8")
    (tmp_path / "bad.csv").write_text(text.replace("\n96,", "\n#REF!,"), encoding="utf-8")
    with pytest.raises(pyjb.InputError, match="line 19: column 1 is '#REF!'"):
        read(tmp_path / "bad.csv", **MM)


def test_plain_positions_beside_actual_ones(tmp_path):
    header, columns = (
        "X (mm),Y (mm),X act (mm),Y act (mm),re,im",
        (X, Y, X + 0.25, Y, EX.real, EX.imag),
    )
    samples = pyjb.read_samples(table(tmp_path, header, *columns), frequency=10e9)
    assert_close(samples.x, (X + 0.25) / 1000, 1e-12)


def test_actual_positions_are_used():
    samples = pyjb.read_samples(CASES / "tables/commanded_and_actual.csv", frequency=10e9)
    actual = np.loadtxt(CASES / "tables/commanded_and_actual.csv", delimiter=",", skiprows=1)
    assert_close([samples.x, samples.y], actual[:, 2:4].T / 1000, 1e-12)


@pytest.mark.parametrize("name", ["instrument_nan", "dropout"])
def test_an_instruments_placeholder_is_a_missing_sample(name):
    samples = pyjb.read_samples(CASES / f"tables/{name}.csv", frequency=10e9)
    assert samples.lines[np.isnan(samples.ex)].tolist() == [182]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("tables/repeated_names.csv", {}, "not 2"),
        ("tables/positive_db.csv", {}, "seems to be in dB"),
        ("tables/h_field.csv", {}, "magnetic"),
        ("tables/cut_short.csv", {}, "cut off"),
        ("tables/radians.csv", {"columns": "x_mm,y_mm,mag,phase"}, "radians"),
        ("arrays/re_im.npy", {"grid": GRID}, "is real"),
        ("arrays/serpentine.txt", {"grid": GRID, "columns": "db,phase"}, "x-serpentine"),
        ("solvers/far.ffs", {}, "CST"),
    ],
)
def test_refusals(name, options, cause):
    with pytest.raises(pyjb.InputError, match=cause):
        read(name, **options)


def test_data_is_never_dropped_or_merged_unseen(tmp_path):
    twice = [X, X], [Y, Y], np.repeat(["a", "b"], X.size), [EX.real, EY.real], [EX.imag, EY.imag]
    with pytest.raises(pyjb.InputError, match="'Port' tells them apart"):
        read(table(tmp_path, "x_mm,y_mm,Port,re,im", *twice))
    both = X, Y, EX.real, EX.imag, EY.real, EY.imag
    with pytest.warns(pyjb.PyjbWarning, match="'Aux im' is not used"):
        read(table(tmp_path, "x_mm,y_mm,re,im,Aux re,Aux im", *both))
    with pytest.raises(pyjb.InputError, match="not understood: 'W1', 'W2'"):
        read(table(tmp_path, "x_mm,y_mm,W1,W2", *both[:4]))


def test_position_arrays_show_the_order():
    scan = read("arrays/x_first.mat")
    assert_close(scan.ex, EX[:, 2:-2], 1e-8)


def test_a_stack_with_axes_and_frequencies(tmp_path):
    arrays = {"S": np.dstack([EX.T, 2 * EX.T, 3 * EX.T]), "freq": [9e9, 10.0167e9, 11e9]}
    scipy.io.savemat(tmp_path / "a.mat", arrays | {"x": X[:21], "y": Y[::21]})
    with pytest.warns(pyjb.PyjbWarning, match="10.02 GHz is taken for its 10.0167 GHz"):
        assert_is_the_field(read(tmp_path / "a.mat", **MM, frequency=10.02e9), factor=2)


@pytest.mark.parametrize("order", ["x-first", "y-first", "x-serpentine", "y-serpentine"])
def test_every_order_of_a_rectangle(order, tmp_path):
    lines = (EX if order[0] == "x" else EX.T).copy()
    if "serpentine" in order:
        lines[1::2] = lines[1::2, ::-1]
    np.save(tmp_path / "a.npy", lines.ravel())
    assert_is_the_field(read(tmp_path / "a.npy", grid=GRID, order=order))


@pytest.mark.unix
def test_packed_files_and_pipes(tmp_path):
    content = (CASES / "solvers/sweep.efe").read_bytes()
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("folder/a.efe", content)
    assert_is_the_field(read(tmp_path / "a.zip"), has_ey=True)
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(
        target=(tmp_path / "pipe").write_bytes, args=[gzip.compress(content)], daemon=True
    ).start()
    assert_is_the_field(read(tmp_path / "pipe"), has_ey=True)
    (tmp_path / "cut.gz").write_bytes(gzip.compress(content)[:-500])
    with pytest.raises(pyjb.InputError, match="cannot be unpacked"):
        read(tmp_path / "cut.gz")


def test_standard_input_to_standard_output(cli, nec, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((nec / "scan.csv").read_bytes())))
    Path("piped.csv").write_text(cli("transform", "-", "-o", "-").out, encoding="utf-8")
    assert cli("transform", nec / "scan.csv", "-o", "plain.csv").status == 0
    assert_close(pyjb.read_pattern("piped.csv").co, pyjb.read_pattern("plain.csv").co, 1e-15)


def test_a_folder_of_touchstone_files(tmp_path):
    names = [f"p{index}.s2p" for index in range(X.size)]
    for name, value in zip(names, EX.ravel(), strict=True):
        rows = [
            f"{f} 0.1 0 {k * value.real} {k * value.imag} 0.3 0 0.4 0\n"
            for k, f in ((1, 10), (2, 11))
        ]
        (tmp_path / name).write_text("# GHz S RI R 50\n" + "".join(rows), encoding="utf-8")
    table(tmp_path, "file,x_mm,y_mm", names, X, Y)
    assert_is_the_field(read(tmp_path, frequency=11e9), factor=2)
    (tmp_path / "p7.s2p").unlink()
    with pytest.raises(pyjb.InputError, match="line 9: the folder has no file 'p7"):
        read(tmp_path)


@pytest.mark.parametrize("name", ["far.ffs", "far_volts.txt", "far_dbi.txt", "far_report.csv"])
def test_one_far_field_four_times(name):
    rows = np.loadtxt(CASES / "solvers/far_report.csv", delimiter=",", skiprows=1)
    found = pyjb.read_pattern(CASES / "solvers" / name)
    assert_close([found.phi_deg, found.theta_deg], rows[:, :2].T, 1e-15)
    assert_close([found.e_theta, found.e_phi], (rows[:, 2::2] + 1j * rows[:, 3::2]).T / 1000, 1e-6)


@pytest.mark.parametrize("extension", [".ffe", ".ffd", ".ffs"])
def test_solvers_files_are_written_and_serve_as_probes(extension, cli, nec):
    words = [nec / "scan.csv", "--theta", "0:90:5", "--phi", "0:360:15"]
    for name in ("a.csv", "a" + extension):
        assert cli("transform", *words, "-o", name).status == 0
    assert cli("compare", "a" + extension, "a.csv").status == 0
    scan = pyjb.read_scan(nec / "scan.csv")
    ours, theirs = (
        pyjb.far_field(scan, [0, 10], 30, probe=name, assess=False)
        for name in ("a.csv", "a" + extension)
    )
    assert_close(theirs.co, ours.co, 1e-9)


def test_a_nec_listing_against_itself():
    listing = CASES / "solvers/array.out.gz"
    theirs = pyjb.read_pattern(listing)
    ours = pyjb.far_field(pyjb.read_scan(listing), theirs.theta_deg, theirs.phi_deg, assess=False)
    assert_close([ours.e_theta, ours.e_phi], [theirs.e_theta, theirs.e_phi], db(-50))


@pytest.mark.parametrize("title", ["Field data", "12", "1.5 2.5"])
def test_a_cut_with_six_numbers_or_a_numeric_title(title, tmp_path):
    (tmp_path / "a.cut").write_text(f"{title}\n0 5 2 0 1 1\n1 2 3 4\n5 6 7 8\n", encoding="utf-8")
    assert pyjb.read_pattern(tmp_path / "a.cut").e_phi.ravel().tolist() == [3 + 4j, 7 + 8j]


REMEDIES = {
    "--length-unit": "mm",
    "--angle-unit": "rad",
    "--frequency": "10GHz",
    "--order": "x-serpentine",
}
REMEDIES |= {"--points": "21,17 --step 12mm", "--columns": "re,im"}


@pytest.mark.filterwarnings("ignore::pyjb.PyjbWarning")
@pytest.mark.parametrize(
    "words",
    [
        "tables/radians.csv",
        "tables/radians.csv --columns x,y,mag,phase",
        "tables/matrices.csv",
        "tables/wavelengths.csv",
        "tables/frequency_column.csv",
        "arrays/re_im.npy",
        "arrays/serpentine.txt --columns db,phase",
        "solvers/plane.fld",
        "solvers/sweep.nfd",
        "bare.csv",
    ],
)
def test_following_the_advice_gets_further(words, cli):
    Path("bare.csv").write_text(
        "theta,phi,etheta_re,etheta_im,ephi_re,ephi_im\n0,0,1,0,0,0\n", encoding="utf-8"
    )
    name, *options = words.split()
    while (
        run := cli("convert", CASES / name if "/" in name else name, *options, "-o", "out.csv")
    ).status:
        flag = next(flag for flag in re.findall("--[a-z-]+", run.err) if flag in REMEDIES)
        assert flag not in options, run.err
        options += [flag, *REMEDIES[flag].split()]
    assert options


@pytest.mark.parametrize("stem", ["nsi", "nsi_pol1", "nsi_cross"])
def test_almas_pairs_match_with_no_options(stem, shared_data, cli):
    near, far = (shared_data / f"alma_band1/{stem}_{kind}_field.txt" for kind in ("near", "far"))
    assert cli("transform", near, "--like", far, "-o", "new.csv").status == 0
    assert cli("compare", far, "new.csv").status == 0


@pytest.mark.parametrize(
    "setting",
    ["Normalization: Peak", "Plot centering: On", "Plot rotation= 45.0", "Polarization: Circ"],
)
def test_nsi_settings_that_change_the_values(setting, shared_data, tmp_path):
    text = (shared_data / "alma_band1/nsi_far_field.txt").read_text("latin-1")
    name = re.split("[:=]", setting)[0]
    (tmp_path / "a.txt").write_text(re.sub(name + r"[:=] \S+", setting, text), "latin-1")
    with pytest.raises(pyjb.InputError, match=setting.split()[-1]):
        pyjb.read_pattern(tmp_path / "a.txt")


@pytest.mark.parametrize("unit", ["m", "cm", "mm"])
@pytest.mark.parametrize(
    "name",
    [
        "grasp/spherical_polar_linear_nearfield.cut",
        "grasp/spherical_polar_linear_farfield.cut",
        "ticra/three_components.cut",
        "feko/strip_dipole.efe",
    ],
)
def test_a_sphere_is_never_a_plane(name, unit, shared_data):
    with pytest.raises(pyjb.InputError, match=r"not a (planar )?scan|Spherical"):
        read(shared_data / name, length_unit=unit, set=1, frequency=10e9)


def test_solvers_own_far_fields(shared_data):
    dipole = pyjb.read_pattern(shared_data / "feko/strip_dipole.ffe")
    assert 20 * np.log10(dipole.magnitude.max() / dipole.isotropic) == pytest.approx(
        2.10, rel=0, abs=0.005
    )
    hfss = pyjb.read_pattern(shared_data / "ticra/dipole.ffd")
    assert_close(hfss.co[0], np.full(181, hfss.co[0, 0]), 1e-6)  # one direction, under every phi
    assert pyjb.read_patterns(shared_data / "ticra/three_components.cut")[0].theta_deg.min() == -180
    first, second = (
        pyjb.read_patterns(shared_data / f"grasp/spherical_conical_{basis}_farfield.cut")[0]
        for basis in ("thetaphi", "linear")
    )
    assert_close(first.co, second.co, 1e-8)


@pytest.mark.filterwarnings("ignore::pyjb.PyjbWarning")
def test_a_laboratorys_mat_files(shared_data):
    horn = read(shared_data / "horn_mat/coPolar_32.mat", length_unit="cm")
    assert pyjb.metrics(horn).directivity_dbi == pytest.approx(16.8, rel=0, abs=0.15)
    square = pyjb.RectGrid(32, 32, 0.015, 0.015)
    scan = read(shared_data / "horn_mat/sParamX_32.mat", grid=square)
    assert "run along x" in scan.history[0]

"""What old programs wrote. Most files here are written by a Fortran program."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import pyjb
from references import assert_close, noise

THETA = np.linspace(-12, 12, 49)
VALUES = noise((49,))


@pytest.fixture(scope="module")
def writer(root, build_program):
    return build_program(root / "tests" / "fortran" / "write_rows.f90")


@pytest.fixture
def written(writer, tmp_path):
    def write(form, values=VALUES, first=THETA, order="native", each=1):
        numbers = " ".join(map(repr, np.c_[first, values.real, values.imag].ravel().tolist()))
        script = f"{form}\n{order}\n{len(first)} {each}\n{numbers}\n"
        subprocess.run([writer], input=script, text=True, cwd=tmp_path, check=True)
        return tmp_path / "old.dat"

    return write


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "old.dat").write_text(text, encoding="utf-8")
        return tmp_path / "old.dat"

    return save


def read(path, columns="theta,re,im", **options):
    return pyjb.old.read_listing(path, columns, **{"phi_deg": 0, **options})


def assert_holds(listing, values, of_peak):
    np.testing.assert_array_equal(listing.theta_deg, THETA)
    assert_close(listing.components["value"], values, of_peak)


# The FORMAT, a scale for the values, the rows to a line, and the error that the digits allow.
PRINTED = [
    ("(1X,F8.2,2D12.5)", 1, 1, 5e-5),
    ("(F6.2,2E11.5)", 1, 1, 5e-5),
    ("(1X,F8.2,2E12.5)", 1e-120, 1, 5e-5),
    ("(1X,F8.2,1P,2E13.5)", 1e150, 1, 5e-6),
    ("(1X,F8.2,2ES13.5E3)", 1, 1, 5e-6),
    ("(1H0,F6.2,2F8.5)", 1, 1, 5e-6),
    ("('0',F8.2,2G14.6)", 1, 1, 5e-6),
    ("(1X,3(F7.2,2F9.5))", 1, 3, 5e-6),
    ("(1X,F5.1,2F8.3)", 150, 1, 5e-6),
    ("(F6.2,2F7.3)", 40, 1, 2e-5),
]


@pytest.mark.parametrize(("form", "scale", "each", "of_peak"), [*PRINTED, ("*", 1, 2, 1e-15)])
def test_printed_rows_with_no_format(form, scale, each, of_peak, written):
    assert_holds(read(written(form, scale * VALUES, each=each)), scale * VALUES, of_peak)


@pytest.mark.parametrize(
    ("form", "scale", "each", "of_peak"),
    [
        *PRINTED,
        ("(' THETA =',F7.2,4H RE=,E12.5,' IM=',E12.5)", 1, 1, 5e-5),
        ("(1X,F7.2/T5,2P,2F10.3)", 1, 1, 5e-6),
    ],
)
def test_printed_rows_with_their_format(form, scale, each, of_peak, written):
    path = written(form, scale * VALUES, each=each)
    path.write_text(
        f"1RUN 7 OF 12.5.86\n\n{'*' * 70}\n{path.read_text(encoding='utf-8')}0END\n",
        encoding="utf-8",
    )
    assert_holds(read(path, format=form), scale * VALUES, of_peak)


def test_a_damaged_row_with_labels_is_not_taken_for_a_heading(written):
    form = "(' THETA =',F7.2,' F =',2E12.5)"
    path = written(form)
    path.write_text(path.read_text(encoding="utf-8").replace("-11.50", "-1l.50"), encoding="utf-8")
    with pytest.raises(pyjb.InputError, match=r"line 2: .* does not fit the FORMAT"):
        read(path, format=form)


def test_positive_fields_that_all_touch_need_the_format(written):
    values = 100 + np.abs(VALUES) * (1 + 1j)
    path = written("(F6.2,2F7.3)", values)
    with pytest.raises(pyjb.InputError, match=r"old.dat, line 1: .* ambiguous.*give the FORMAT"):
        read(path)
    assert_holds(read(path, format="(F6.2,2F7.3)"), values, 1e-5)


def test_exponents_with_no_letter_that_all_touch_need_the_format(written):
    values = 1e-120 * np.abs(VALUES) * (1 + 1j)
    path = written("(F6.2,2E11.5)", values)
    with pytest.raises(pyjb.InputError, match="give the FORMAT"):
        read(path)
    assert_holds(read(path, format="F6.2,2E11.5"), values, 5e-5)


@pytest.mark.parametrize(
    "wrong", ["(F8.2,2D12.5)", "(2X,F8.2,2D12.5)", "(1X,F8.2,2D11.5)", "(1X,F8.2,2D13.5)"]
)
def test_a_wrong_format_is_refused(wrong, written):
    with pytest.raises(pyjb.InputError, match="does not fit the FORMAT"):
        read(written("(1X,F8.2,2D12.5)"), format=wrong)


@pytest.mark.parametrize("form", [None, "(1X,F7.2,2F8.4)"])
def test_overflows_are_missing_values(form, written):
    values = VALUES.copy()
    values[[3, 7, 9]] = [1e5, 1e5j, 1e5 + 1e5j]
    listing = read(written("(1X,F7.2,2F8.4)", values), format=form)
    assert listing.lines[listing.missing].tolist() == [4, 8, 10]
    assert_close(listing.components["value"][~listing.missing], values[~listing.missing], 5e-5)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (
            "1PAGE 1\n0 1.5 2. 3.\n  2.5 4. 5.\n1\n+ 3.5 6. 7.\n",
            [[1.5, 2, 3], [2.5, 4, 5], [3.5, 6, 7]],
        ),
        ("0 2. 3.\n1 4. 5.\n", [[0, 2, 3], [1, 4, 5]]),
        ("10.5 2. 3.\n11.5 4. 5.\n", [[10.5, 2, 3], [11.5, 4, 5]]),
        (
            "\fTITLE\n 1. 0.25E 01-0.25E-01\n 2. 0.25+02 0.25-02\n",
            [[1, 2.5, -0.025], [2, 25, 0.0025]],
        ),
        ("N= 5  M= 8\n-----\n 1.,(2.,3.)\n 2.;4.;5.\n", [[1, 2, 3], [2, 4, 5]]),
        ("1,5;2,5;3\n2,5;4;5,25E-1\n", [[1.5, 2.5, 3], [2.5, 4, 0.525]]),
        ("1,5 2,5 3,5\n2,5 4,0 5,0\n", [[1.5, 2.5, 3.5], [2.5, 4, 5]]),
        ("1,2,3\n2,4,5\n", [[1, 2, 3], [2, 4, 5]]),
        ('"1.5","−2.5","3"\n"2.5","4","5"\n', [[1.5, -2.5, 3], [2.5, 4, 5]]),
        (" 1. NaN 3.\n 2. 4. -Infinity\n 3. 4. 5.\n", [[1, np.nan, 0], [2, np.nan, 0], [3, 4, 5]]),
    ],
)
def test_carriage_control_headings_and_old_exponents(text, rows, saved):
    listing, (theta, real, imaginary) = read(saved(text)), np.array(rows).T
    np.testing.assert_array_equal(listing.theta_deg, theta)
    np.testing.assert_array_equal(listing.components["value"], real + 1j * imaginary)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1PAGE\n  9.5 2. 3.\n112.5 2. 3.\n", "line 3: the 1 in the first column may be carriage"),
        (" 1. 2. 3.\n 2. 0.1O 3.\n", "line 2: '2. 0.1O 3.' is damaged"),
        (" 1. 2. 3.\n 2.0 1.5 3.0  PEAK\n", "line 2: '2.0 1.5 3.0  PEAK' is damaged"),
        (" 1. 2. 3.\n 2. 3.\n 3. 4. 5.\n", "line 2: it has 2 numbers"),
        (" 1. 2. 3.\n 2. (2.0) 3.\n", "line 2: '2. (2.0) 3.' is damaged"),
        (" 1. 2. 3.\n#VALUE! 2.0 3.0\n", "line 2: '#VALUE! 2.0 3.0' is a row with a word"),
        ("TBD,2.0,3.0\n1.0,2.0,3.0\n", "line 1: 'TBD,2.0,3.0' is a row with a word"),
        (
            "theta,imag,real\n1.,2.,3.\n",
            "line 1: the heading names the columns in the order theta,im",
        ),
        ("1,5;2,5;3,5\n2,5;1.200,5;3,5\n", "line 2: a comma may mark decimals"),
        ("1,5 2,5 3,5\n2.5 1.5 3.5\n", "line 2: a comma may mark decimals"),
        (" 64 125\n 1. 2. 3.\n 3. 4. 5.\n", "line 1: it has 2 numbers"),
        (" 1. 2. 3. 4.\n" * 3, "line 1: it has 4 numbers, and a row has 3 columns"),
        (" 1. 2. 3.\n 361. 2. 3.\n", "line 2: theta is 361"),
        (" 1. 2. 3.\n 2. 2. 3.\n 3. 2. 3.\n" * 2, "line 4: another cut starts here"),
        (" 1. 2. 0.12345E-02\n" * 5 + " 2. 2. 0.12345E-0", "line 6: the file seems cut off"),
        ("THETA= 1. RE= 2. IM= 3.\n", "it holds no rows of numbers"),
    ],
)
def test_doubtful_text_is_refused(text, cause, saved):
    with pytest.raises(pyjb.InputError, match=re.escape(cause)):
        read(saved(text))


@pytest.mark.parametrize(
    ("columns", "options", "theta", "phi", "value"),
    [
        ("theta,mag,phase", {}, [10, 30], [0, 0], [20j, -40]),
        ("θ,dB,phase", {"phi_deg": [5, 6]}, [10, 30], [5, 6], [10j, -100]),
        ("skip,magnitude,phi", {"theta_deg": [1, 2], "phi_deg": None}, [1, 2], [90, 180], [20, 40]),
        ("real,imaginary,skip", {"theta_deg": 7, "skip": 1}, [7], [0], [30 + 40j]),
    ],
)
def test_columns(columns, options, theta, phi, value, saved):
    listing = read(saved(" 10. 20. 90.\n 30. 40. 180.\n"), columns, **options)
    assert (listing.theta_deg.tolist(), listing.phi_deg.tolist()) == (theta, phi)
    assert listing.has_phase == ("phi" not in columns)
    assert_close(listing.components["value"], value, 1e-15)


@pytest.mark.parametrize(
    "columns", ["theta,re", "theta,re,re", "theta,phase", "theta,gain", "re,im"]
)
def test_columns_that_make_no_value_are_refused(columns, saved):
    with pytest.raises(pyjb.InputError, match=r"column|needs"):
        read(saved(" 1. 2.\n"), columns)


@pytest.mark.parametrize("order", ["big_endian", "little_endian"])
@pytest.mark.parametrize(("precision", "of_peak"), [("single", 1e-7), ("double", 0)])
@pytest.mark.parametrize("each", [1, 2, 49])
def test_unformatted_records(order, precision, of_peak, each, written):
    assert_holds(read(written(precision, order=order, each=each)), VALUES, of_peak)


@pytest.mark.parametrize("order", ["big_endian", "little_endian"])
def test_a_precision_that_cannot_be_told_is_asked_for(order, written):
    path = written("double", np.round(4 * VALUES), order=order)
    with pytest.raises(pyjb.InputError, match="give precision="):
        read(path)
    assert_holds(read(path, precision="double"), np.round(4 * VALUES), 0)


def test_a_header_record_and_a_cut_record(written):
    path = written("single", each=49)
    content = path.read_bytes()
    path.write_bytes(np.array([12, 49, 1, 3, 12], np.int32).tobytes() + content)
    with pytest.raises(pyjb.InputError, match="record 1 holds integers"):
        read(path)
    assert_holds(read(path, skip=1), VALUES, 1e-7)
    path.write_bytes(content[:-5])
    with pytest.raises(pyjb.InputError, match="record 1 is cut short"):
        read(path)


GRID_OPTIONS = ["--radius", "3m", "--rings", "36", "--arcs", "64", "--arm", "2.7m"]
COMMON = ["--frequency", "1.5GHz", "--distance", "0.5m", "--theta", "0:60:5", "--phi", "30"]


@pytest.mark.parametrize(
    ("form", "each", "order"),
    [
        ("(F6.0,2E16.8)", 1, None),
        ("single", 64, None),
        ("double", 37 * 64, None),
        ("*", 2, "centre-first"),
        ("*", 1, "rim-first-by-arc"),
    ],
)
def test_a_bare_scan_through_the_command_line(form, each, order, written, cli, nec):
    scan = pyjb.read_scan(nec / "scan.csv")
    field = {None: scan.ex, "centre-first": scan.ex[::-1], "rim-first-by-arc": scan.ex.T}[order]
    path = written(form, field.ravel(), np.arange(field.size), each=each)
    command = [
        "transform",
        path,
        "--columns",
        "skip,re,im",
        *GRID_OPTIONS,
        *COMMON,
        "-o",
        "out.csv",
    ]
    if order:
        assert f"seem to be {order}," in cli(*command).err
        command += ["--order", order]
    assert cli(*command, "--scalar").status == 0
    expected = pyjb.scalar_pattern(scan, np.r_[0:61:5], 30).fx
    assert_close(pyjb.read_pattern("out.csv").fx[0], expected, 1e-7)


def test_an_old_scan_with_positions_and_both_components(saved, nec):
    scan = pyjb.read_scan(nec / "scan.csv")
    columns = [1e3 * scan.grid.x, 1e3 * scan.grid.y]
    columns += [part for e in (scan.ex, scan.ey) for part in (np.abs(e), np.angle(e, deg=True))]
    rows = np.stack(columns, axis=-1).reshape(-1, 6)[::-1]
    path = saved(
        "".join("{:9.2f}{:9.2f}{:16.8E}{:12.6f}{:16.8E}{:12.6f}\n".format(*r) for r in rows)
    )
    old = pyjb.read_scan(path, columns="x_mm,y_mm,ex_mag,ex_phase,ey_mag,ey_phase", frequency=1.5e9)
    assert old.grid == scan.grid
    assert_close([old.ex[:-1], old.ey[:-1]], [scan.ex[:-1], scan.ey[:-1]], 2e-8)


def test_an_array_whose_lines_part_a_real_from_its_imaginary(saved):
    field = noise((3, 4))
    numbers = [f"{part:16.8E}" for part in field.ravel().view(float)]
    path = saved("".join("".join(numbers[i : i + 5]) + "\n" for i in range(0, 24, 5)))
    scan = pyjb.read_scan(path, columns="re,im", frequency=1e9, grid=pyjb.RingGrid(1, 2, 4))
    assert_close(scan.ex, field, 1e-8)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--columns", "re,im", *GRID_OPTIONS], "it has 3 samples, and the grid"),
        (
            ["--columns", "re,im", *GRID_OPTIONS[:-2]],
            "a grid needs --radius, --rings, --arcs and --arm",
        ),
        (["--columns", "re,im"], "a scan needs either columns for its positions"),
        (["--columns", "db,skip", *GRID_OPTIONS], "needs re and im, or dB or magnitude with phase"),
        (["--columns", "skip,re,im", *GRID_OPTIONS], "line 1: it has 2 numbers"),
        (GRID_OPTIONS, "only with its columns"),
    ],
)
def test_a_bare_scan_that_does_not_fit_is_refused(options, cause, saved, cli):
    run = cli("transform", saved(" 1. 2.\n" * 3), *options, *COMMON, "-o", "out.csv")
    assert (run.status, Path("out.csv").exists()) == (2, False)
    assert cause in run.err


def test_an_overflow_in_a_scan_is_never_filled_in(saved):
    path = saved("  1.0  2.0\n" * 2 + "  1.0*****\n  1.0  2.0\n")
    with pytest.raises(pyjb.InputError, match="line 3: a value overflowed"):
        pyjb.read_scan(path, columns="re,im", frequency=1e9, grid=pyjb.RingGrid(1, 1, 2))


def test_a_level_that_overflows_is_refused_with_no_other_warning(tmp_path):
    (tmp_path / "a.lst").write_text("0.0 -3.0\n1.0 1e308\n2.0 -5.0\n", encoding="utf-8")
    with pytest.raises(pyjb.InputError, match="line 2: this level in dB is too high"):
        pyjb.old.read_listing(tmp_path / "a.lst", "theta,db", phi_deg=0)

"""The ways in which a scanner can lay out one field. Each must give the field's own pattern."""

from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import pyjb
from references import BEAM_PLANE, assert_close, beams, beams_pattern, db, direct_sum, noise

# The wavelength is one metre.
NOTES = f"# frequency: 299792458 Hz\n# distance: {BEAM_PLANE} m\n"
THETA, PHI = np.r_[-60:61:5], np.c_[0:180:30]
SKEW = np.c_[36:-1:-1] / 36 * np.arcsin(0.5)
TURNS = np.r_[0:96] * 3.75


def field_at(points):
    return beams(SimpleNamespace(x=points.real, y=points.imag))


def save(header, *columns, notes=NOTES, name="scan.csv"):
    rows = np.stack([column.ravel() for column in np.broadcast_arrays(*columns)], axis=1)
    np.savetxt(name, rows, "%.10g", ",", header=notes + header, comments="")
    return name


def save_field(header, first, second, points, **options):
    field = field_at(points)
    return save(f"{header},ex_re,ex_im", first, second, field.real, field.imag, **options)


def assert_is_the_beams(scan):
    f = pyjb.scalar_pattern(scan, THETA, PHI).fx
    assert_close(f, beams_pattern(scan.grid.radius, THETA, PHI), db(-100))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("swing", [1, -1])
@pytest.mark.parametrize("turns", [TURNS, 17 - TURNS, np.append(TURNS, 360) - 180])
@pytest.mark.parametrize("rings", [np.s_[:], np.s_[::-1], np.s_[:-1]])
@pytest.mark.parametrize("system", ["x (mm),Y [mm]", "ρ (cm),φ (°)", "Turntable (deg),Arm (rad)"])
def test_every_kind_of_position(swing, turns, rings, system):
    skew = swing * SKEW[rings]
    radius, angle = 32 * np.sin(skew), turns - np.degrees(skew)
    points = radius * np.exp(1j * np.radians(angle))
    columns = {"x": (1e3 * points.real, 1e3 * points.imag), "ρ": (100 * radius, angle)}
    path = save_field(system, *columns.get(system[0], (turns, 2 * skew)), points)
    assert_is_the_beams(pyjb.read_scan(path, arm=16))


@pytest.mark.parametrize(
    ("reverse", "turn", "swing"), [("turntable", -1, 1), ("arm", 1, -1), ("both", -1, -1)]
)
def test_a_scanner_that_counts_the_other_way(reverse, turn, swing):
    points = 32 * np.sin(SKEW) * np.exp(1j * (turn * np.radians(TURNS) - swing * SKEW))
    header, notes = "turntable_deg,arm_deg", NOTES + "# arm: 16 m\n"
    path = save_field(header, TURNS, np.degrees(2 * SKEW), points, notes=notes)
    assert_is_the_beams(pyjb.read_scan(path, reverse=reverse))


@pytest.mark.parametrize("turns", [TURNS[:48], TURNS[:49] - 90, TURNS])
def test_diameters(turns):
    radius = np.c_[-36:37] * 16 / 36
    points = radius * np.exp(1j * np.radians(turns))
    assert_is_the_beams(
        pyjb.read_scan(save_field("r (in),phi (deg)", radius / 0.0254, turns, points))
    )


GRID = pyjb.RingGrid(16, 36, 96, arm=16)
FIELD = beams(GRID)
PHASE = np.angle(FIELD, deg=True)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Ex (dB),Ex (deg)", 20 * np.log10(np.abs(FIELD)), PHASE),
        ("|Ex|,arg Ex (rad)", np.abs(FIELD), np.angle(FIELD)),
        ("Ex amplitude (V/m),Phase", np.abs(FIELD), PHASE % 360),
        ("Амплитуда (дБ),Фаза (град)", 20 * np.log10(np.abs(FIELD)), PHASE),
        ("S21 real,S21 imag", FIELD.real, FIELD.imag),
    ],
)
def test_every_kind_of_value(header, first, second):
    scan = pyjb.read_scan(save(f"x_m,y_m,{header},T (K)", GRID.x, GRID.y, first, second, 290))
    assert_close(scan.ex, FIELD, 1e-8)


def test_a_receiver_with_the_other_time_convention(cli):
    path = save("x_m,y_m,ex_re,ex_im", GRID.x, GRID.y, FIELD.real, -FIELD.imag)
    assert cli("convert", path, "--conjugate", "-o", "right.npz").status == 0
    assert_is_the_beams(pyjb.read_scan("right.npz"))


def test_named_columns_settle_a_header_that_is_not_understood(cli):
    path = save("n,P1,P2,A,B", 7, 1e3 * GRID.x, 1e3 * GRID.y, np.abs(FIELD), PHASE)
    assert "this header does not name columns" in cli("transform", path).err
    assert_is_the_beams(pyjb.read_scan(path, columns="skip,x_mm,y_mm,mag,phase"))


def test_ey_from_a_second_file():
    first = save("x_m,y_m,re,im", GRID.x, GRID.y, FIELD.real, FIELD.imag)
    second = save("x_m,y_m,re,im", GRID.x, GRID.y, -FIELD.imag, FIELD.real, name="cross.csv")
    scan = pyjb.read_scan(first, ey=second)
    assert_close([scan.ex, scan.ey], [FIELD, 1j * FIELD], 1e-9)
    with pytest.raises(pyjb.InputError, match="the same grid"):
        pyjb.read_scan(first, ey=save("x_m,y_m,re,im", GRID.x / 2, GRID.y / 2, 1, 0, name="b.csv"))


def test_the_distance_from_a_z_column():
    columns = GRID.x, GRID.y, FIELD.real, FIELD.imag
    path = save("x_m,y_m,re,im,z_mm", *columns, 300, notes="# frequency: 0.3 GHz\n")
    choices = {}, {"z_offset": 0.05}, {"distance": 1}
    assert [pyjb.read_scan(path, **each).distance for each in choices] == [0.3, 0.35, 1]
    with pytest.raises(pyjb.InputError, match="not in one plane"):
        pyjb.read_scan(
            save("x_m,y_m,re,im,z_m", *columns, np.c_[[0, 1]][..., None]), reconstruct=False
        )


SQUARE = pyjb.RectGrid(4, 3, 0.01, 0.01)
BY_FREQUENCY = noise((3, *SQUARE.shape))
GIGAHERTZ = [8.2, 9.6, 12.4]
PARTS = [part for field in BY_FREQUENCY for part in (field.real, field.imag)]


def as_a_column():
    columns = SQUARE.x, SQUARE.y, BY_FREQUENCY.real, BY_FREQUENCY.imag
    return save(
        "Freq (GHz),x_m,y_m,ex_re,ex_im", np.c_[GIGAHERTZ][..., None], *columns, notes=""
    ), {}


def as_named_blocks():
    names = ",".join(f"Ex {part} {f} GHz" for f in GIGAHERTZ for part in ("re", "im"))
    return save(f"x_m,y_m,{names}", SQUARE.x, SQUARE.y, *PARTS, notes=""), {}


def as_bare_blocks():
    path = save("x_m,y_m,8200,8200,9600,9600,12400,12400", SQUARE.x, SQUARE.y, *PARTS, notes="")
    with pytest.raises(pyjb.InputError, match=r"give block= .* and frequency_unit="):
        pyjb.read_scans(path)
    return path, {"block": "re,im", "frequency_unit": "MHz"}


def as_blocks_of_rows():
    texts = []
    for f, field in zip(GIGAHERTZ, BY_FREQUENCY, strict=True):
        columns = SQUARE.x, SQUARE.y, field.real, field.imag
        texts.append(
            Path(save("x_m,y_m,re,im", *columns, notes=f"# frequency: {f} GHz\n")).read_text(
                encoding="utf-8"
            )
        )
    Path("scan.csv").write_text("".join(texts), encoding="utf-8")
    return "scan.csv", {}


@pytest.mark.parametrize(
    "layout", [as_a_column, as_named_blocks, as_bare_blocks, as_blocks_of_rows]
)
def test_several_frequencies(layout):
    path, options = layout()
    scans = pyjb.read_scans(path, **options)
    assert [scan.frequency for scan in scans] == [8.2e9, 9.6e9, 12.4e9]
    assert_close([scan.ex for scan in scans], BY_FREQUENCY, 1e-9)
    assert_close(pyjb.read_scan(path, frequency=9.6e9, **options).ex, BY_FREQUENCY[1], 1e-9)
    with pytest.raises(
        pyjb.InputError, match=r"3 frequencies \(8.2 GHz, .*pick one with frequency="
    ):
        pyjb.read_scan(path, **options)
    with pytest.raises(pyjb.InputError, match="nothing at 10 GHz"):
        pyjb.read_scan(path, frequency=10e9, **options)


def test_the_command_line_takes_all_frequencies_or_a_list(cli):
    path = as_a_column()[0]
    assert cli("transform", path, "--frequency", "all", "-o", "all.csv").status == 0
    assert cli("transform", path, "--frequency", "8,2GHz,12400MHz", "-o", "two.npz").status == 0
    written = {each.name: pyjb.read_pattern(each).frequency for each in Path().glob("*GHz*")}
    expected = {f"all_{f}GHz.csv": 1e9 * f for f in GIGAHERTZ}
    assert written == pytest.approx(
        expected | {"two_8.2GHz.npz": 8.2e9, "two_12.4GHz.npz": 12.4e9}, rel=1e-15, abs=0
    )


def test_info_names_the_columns_that_are_not_used(cli):
    run = cli("info", save("x_m,y_m,ex_re,ex_im,Cross (dB),r_m", GRID.x, GRID.y, 1, 0, 0, 0))
    assert "'Cross (dB)' is not used; 'r_m' is not used" in run.out


def test_info_says_how_a_file_was_understood(cli):
    path = Path(as_a_column()[0])
    path.write_text(
        path.read_text(encoding="utf-8")
        .replace(",", ";")
        .replace("x_m", "Х (мм)")
        .replace("y_m", "У (мм)"),
        "cp1251",
    )
    run = cli("info", path)
    for fact in (
        "table",
        "cp1251",
        "semicolons",
        "'Х (мм)' is x mm",
        "rectangular, 4 x 3",
        "3: 8.2 GHz, 9.6 GHz",
    ):
        assert fact in run.out
    run = cli("info", save("x,y,re,im", GRID.x, GRID.y, 1, 0))
    assert (run.status, "--length-unit" in run.out) == (0, True)
    run = cli("info", save("x_m,y_m,re,im", GRID.x[:, 1:], GRID.y[:, 1:], 1, 0), "--no-reconstruct")
    assert (run.status, "commas" in run.out, "missing" in run.err) == (2, True, True)


@pytest.mark.parametrize("steer", [(0, 0), (20, 70)])
def test_a_turned_and_mirrored_grid_is_summed_where_its_samples_lie(steer, backend, stages):
    grid = pyjb.RingGrid(3, 8, 11, 2, start_deg=-47, mirrored=True)
    field, options = noise(grid.shape), {"rule": "paper"}
    expected = direct_sum(grid, field, THETA, PHI)
    found = pyjb.transform(grid, field, 1, THETA, PHI, steer_deg=steer, backend=backend, **options)
    assert_close(found, expected, 1e-12)
    series = stages.coefficient_sum(
        stages.ring_dft(grid, field, 1, 60, steer_deg=steer), (60, 30), **options
    )
    assert_close(stages.series_summation(series, THETA, PHI), expected, 1e-12)


def _table_with(separator, cell, row):
    grid = pyjb.RectGrid(9, 8, 0.5, 0.5)
    rows = [
        [f"{v:.3f}" for v in (x, y, 1 + x, 2 - y)]
        for x, y in zip(grid.x.flat, grid.y.flat, strict=True)
    ]
    rows[row][2] = cell
    return "A title\n9 8\n" + "".join(separator.join(cells) + "\n" for cells in rows)


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", ",  ", "   "])
@pytest.mark.parametrize("row", [0, 40, 71])
@pytest.mark.parametrize("cell", ["NaN", "nan", "#N/A", "1.5D+00", "******", "Infinity", "1.2.3"])
def test_the_separator_does_not_change_what_a_cell_means(separator, row, cell, tmp_path):
    (path := tmp_path / "a.txt").write_text(_table_with(separator, cell, row), encoding="utf-8")
    read = partial(pyjb.read_samples, path, columns="x_m,y_m,re,im", frequency=3e8)
    if cell in ("******", "Infinity", "1.2.3"):
        with pytest.raises(pyjb.InputError, match=f"line {row + 3}: "):
            read()
        return
    samples = read()
    expected = 1 + samples.x + 1j * (2 - samples.y)
    expected.real[row] = 1.5 if "D" in cell else np.nan
    np.testing.assert_array_equal(samples.ex, expected)
    assert samples.lines.tolist() == list(range(3, 75))

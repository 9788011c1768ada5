"""Scan and pattern files: what they hold, how they may be saved, and what is refused."""

import csv
import os
import re
from dataclasses import replace

import numpy as np
import pytest

import pyjb
from references import noise

GRID = pyjb.RingGrid(0.5, 3, 5, arm=0.4)
EX, EY = (np.round(noise(GRID.shape, seed), 4) for seed in (1, 2))
EX[-1], EY[-1] = EX[-1, 0], EY[-1, 0]
# The header is on line 3.
SCAN = "# frequency: 1.5 GHz\n# distance: 200 mm\nx_m,y_m,ex_re,ex_im,ey_re,ey_im\n" + "".join(
    f"{x:.7f},{y:.7f},{ex.real:.4e},{ex.imag:.4e},{ey.real:.4e},{ey.imag:.4e}\n"
    for x, y, ex, ey in np.broadcast(GRID.x, GRID.y, EX, EY)
)


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "saved.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def with_cell(line, column, text):
    rows = [row.split(",") for row in SCAN.split("\n")]
    rows[line - 1][column] = text
    return "\n".join(map(",".join, rows))


def with_column(name, value):
    return re.sub(r"(?m)^(-?\d.*)$", rf"\1,{value}", SCAN).replace("ey_im", f"ey_im,{name}")


SAVED_WAYS = {
    "plain": SCAN,
    "with a mark": SCAN.encode("utf-8-sig"),
    "utf-16": SCAN.encode("utf-16"),
    "utf-16 with no mark": SCAN.encode("utf-16-be"),
    "a code page": ("# антенна\n" + SCAN).encode("cp1251"),
    "windows line ends": SCAN.replace("\n", "\r\n"),
    "old mac line ends": SCAN.replace("\n", "\r"),
    "no last line end": SCAN.rstrip(),
    "tabs": SCAN.replace(",", "\t"),
    "spaces": SCAN.replace(",", "   "),
    "decimal commas": SCAN.replace(",", ";").replace(".", ","),
    "both decimal marks": SCAN.replace(",", ";").replace("0.", "0,"),
    "comments of other kinds": "######## \n#Note! 3 rings\n### ### ###\n" + SCAN + "#### 2 ####\n",
    "fortran exponents": re.sub(r"e([-+])", r"D\1", SCAN),
    "capitals": SCAN.upper(),
    "a title and empty rows": "Scan of horn 3, 12 May\n\n" + SCAN.replace("\n", "\n,,,,,\n"),
    "padded cells": SCAN.replace("\n", ",,\n"),
    "quoted cells": re.sub(r"([^,\n]+)", r'"\1"', SCAN),
    "units in brackets": SCAN.replace("x_m,y_m", "X (m),Y [m]"),
    "a column of text": with_column("operator", "Smith"),
    "a header as a comment": SCAN.replace("x_m", "# x_m"),
    "a row of units": SCAN.replace("x_m,y_m", "x,y").replace("ey_im", "ey_im\nm,m,V/m,V/m,V/m,V/m"),
    "units twice": SCAN.replace("ey_im", "ey_im\nm,m,-,-,-,-"),
    "a line break in a cell": with_column("remark", '"two\nlines"'),
    "inch marks in a cell": with_column("horn", '12"'),
    "no-break spaces": SCAN.replace(" ", "\xa0"),
    "a rule": SCAN.replace("ey_im", "ey_im\n-----,-----"),
    "a header on each page": SCAN + SCAN.split("\n")[2] + "\n",
    "other spellings": SCAN.replace("ex_re,ex_im,ey_re,ey_im", "Re(Ex),Im(Ex),EyReal,E_y imag"),
    "spaces within names": SCAN.replace(",", " ").replace("x_m y_m", "X (m) Y (m)"),
    "notes as titles": SCAN.replace("# frequency: 1.5 GHz", "Frequency (MHz),1500").replace(
        "# d", "D"
    ),
    "units in keys": SCAN.replace("distance: 200 mm", "distance_cm = 20"),
    "a title that names axes": "x and y in 2 5 steps\n12 5 1986\n" + SCAN,
    **{
        page: SCAN.replace("x_m,y_m", "Х (м),У (м)").encode(page)
        for page in ("cp1251", "koi8-r", "cp866", "utf-8")
    },
    "a version": "# format: pyjb scan 1\n" + SCAN,
}


@pytest.mark.parametrize("way", SAVED_WAYS)
def test_a_scan_reads_the_same_however_it_was_saved(way, saved):
    scan = pyjb.read_scan(saved(SAVED_WAYS[way]))
    assert (scan.grid, scan.frequency, scan.distance) == (GRID, 1.5e9, 0.2)
    np.testing.assert_array_equal([scan.ex, scan.ey], [EX, EY])


@pytest.mark.filterwarnings("ignore:.*check the units")
def test_positions_in_millimetres(saved):
    scan = pyjb.read_scan(saved(SCAN.replace("_m,", "_mm,")))
    assert scan.grid == pyjb.RingGrid(0.0005, 3, 5, arm=0.0004)


def test_arguments_take_the_place_of_notes(saved):
    scan = pyjb.read_scan(saved(SCAN.replace("GHz", "")), frequency=2e9, distance=0)
    assert (scan.frequency, scan.distance) == (2e9, 0)


FAULTS = {
    "line 7: x_m is 'nan', not a finite number": with_cell(7, 0, "nan"),
    "line 7: y_m is 'inf'": with_cell(7, 1, "inf"),
    "line 7: ey_im is '1e999'": with_cell(7, 5, "1e999"),
    "line 7: y_m is ''": with_cell(7, 1, ""),
    "line 7: this phi is too large": with_cell(7, 1, "1e90").replace("x_m,y_m", "r_m,phi_deg"),
    "line 7: ex_re is '1_000'": with_cell(7, 2, "1_000"),
    "line 7: the row has 7 values, and should have 6": with_cell(7, 2, "1,5"),
    "line 7: x_m is '#DIV/0!'": with_cell(7, 0, "#DIV/0!"),
    "line 7: numbers have both commas and points, so '1,250'": with_cell(7, 2, "1:250")
    .replace(",", ";")
    .replace("1:250", "1,250"),
    "line 7: it holds a NUL byte": with_cell(7, 2, "\0"),
    "line 23: the file seems cut off": SCAN[:-2],
    "line 23: the row has 5 values": SCAN[: SCAN.rindex(",")] + "\n",
    "there is no frequency": SCAN.replace("# frequency", "# IF"),
    "line 1: '1.5' is not a frequency": SCAN.replace(" GHz", ""),
    "line 1: the frequency must be positive": SCAN.replace("1.5 GHz", "-1.5 GHz"),
    "line 1: the comma in '1,500 MHz'": SCAN.replace("1.5 GHz", "1,500 MHz"),
    "line 2: '200' is not a length": SCAN.replace(" mm", ""),
    "line 24: this frequency differs from the one on line 1": SCAN + "# frequency: 2 GHz\n",
    "line 3: the column 'x' has no unit": SCAN.replace("x_m,y_m", "x,y"),
    "line 3: ey has the columns 'ey_rms', 'ey_im', but": SCAN.replace("ey_re", "ey_rms"),
    "line 3: 'ey amp' may be linear or in dB": SCAN.replace("ey_re,ey_im", "ey amp,ey_deg"),
    "line 3: the column 'ey_phase' has no unit": SCAN.replace("ey_re,ey_im", "ey_db,ey_phase"),
    "line 3: ey has the columns 'ey_re (furlongs)'": SCAN.replace("ey_re", "ey_re (furlongs)"),
    "line 4: a magnitude is negative": with_cell(4, 4, "-1").replace(
        "ey_re,ey_im", "ey_mag,ey_deg"
    ),
    "line 3: one column ex_re is needed, not 2": with_column("ex_re", 0),
    "line 3: there is no field": SCAN.replace("ex_", "a_").replace("ey_", "b_"),
    "line 3: there are no rows": SCAN[: SCAN.index("ey_im") + 6],
    "line 3: numbers come before a header": SCAN.replace("x_m,y_m,ex_re,ex_im,ey_re,ey_im\n", ""),
    "line 1: this is version 4 of the scan format": "# format: pyjb scan 4\n" + SCAN,
    "line 1: a scan file is needed": "# format: pyjb pattern 1\n" + SCAN,
    "it holds no table": "",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_names_the_file_the_line_and_the_cause(cause, saved):
    with pytest.raises(pyjb.InputError, match=r"saved\.csv[:,] " + re.escape(cause)):
        pyjb.read_scan(saved(FAULTS[cause]))


@pytest.mark.parametrize("fields", [{"ex": EX}, {"ey": EY}, {"ex": EX, "ey": EY}])
def test_a_written_scan_reads_back(fields, tmp_path):
    pyjb.write_scan(pyjb.Scan(GRID, 1e9 / 3, -0.1, **fields), tmp_path / "scan.csv")
    assert (tmp_path / "scan.csv").read_text().startswith("# format: pyjb scan 1\n")
    scan = pyjb.read_scan(tmp_path / "scan.csv")
    assert (scan.grid, scan.frequency, scan.distance) == (GRID, 1e9 / 3, -0.1)
    np.testing.assert_array_equal(scan.ex, fields.get("ex"))
    np.testing.assert_array_equal(scan.ey, fields.get("ey"))


def a_pattern(compute=pyjb.far_field, theta=((-10,), (1 / 3,)), phi=(0, 45, 90)):
    return compute(pyjb.Scan(GRID, 1.5e9, 0.2, ey=EY), theta, phi)


@pytest.mark.parametrize("compute", [pyjb.far_field, pyjb.scalar_pattern])
@pytest.mark.parametrize("directions", [(), (5, 6), ([5], 6)])
def test_a_written_pattern_reads_back_bit_for_bit(compute, directions, tmp_path):
    pattern = a_pattern(compute, *directions)
    pyjb.write_pattern(pattern, tmp_path / "pattern.csv")
    read = pyjb.read_pattern(tmp_path / "pattern.csv")
    assert type(read) is type(pattern)
    assert read.settings.items() >= pattern.settings.items()
    assert read.settings["estimated error"] == f"{pattern.quality.error_db:.0f} dB"
    for name in vars(pattern).keys() - {"settings", "quality"}:
        np.testing.assert_array_equal(getattr(read, name), getattr(pattern, name), strict=True)


def test_a_pattern_from_another_program(nec):
    pattern = pyjb.read_pattern(nec / "far_field.csv")
    assert (pattern.frequency, pattern.theta_deg.shape) == (1.5e9, (61 * 24,))
    assert (pattern.theta_deg[1], pattern.e_theta[1]) == (1, 9.690245 + 2.875901j)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[: text.rindex("\n", 0, -1) + 1], "2 x 3, but there are 5 rows"),
        (lambda text: text[:-3], "cut off"),
        (lambda text: text.replace("pattern 1", "pattern 2"), "upgrade pyjb"),
        (lambda text: text.replace("ephi", "other"), "it needs the columns"),
    ],
)
def test_a_damaged_pattern_is_refused(change, cause, tmp_path, saved):
    pyjb.write_pattern(a_pattern(), tmp_path / "pattern.csv")
    with pytest.raises(pyjb.InputError, match=cause):
        pyjb.read_pattern(saved(change((tmp_path / "pattern.csv").read_text())))


@pytest.mark.parametrize(
    "text",
    [
        "a\n1,2,3,4,5,6",
        "a,=1+1",
        "a;@b",
        'a,"=b"',
        "a,-b",
        '"a"',
        " a,",
        "\udcff",
        "Ω: 5",
        "a\tb",
        "",
    ],
)
def test_a_users_text_stays_text(text, tmp_path):
    path = tmp_path / "pattern.csv"
    pyjb.write_pattern(replace(a_pattern(), settings={"scan": text}), path)
    assert pyjb.read_pattern(path).settings["scan"] == text
    notes = [line for line in path.read_text("utf-8").splitlines() if line.startswith("#")]
    cells = [cell for mark in ",;\t" for row in csv.reader(notes, delimiter=mark) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "pattern.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(pyjb.OutputError, match=r"pattern\.csv: cannot be written: No space"):
        pyjb.write_pattern(a_pattern(), path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.unix
def test_writing_keeps_a_link_and_a_mode(tmp_path):
    target, link = tmp_path / "target.csv", tmp_path / "link.csv"
    target.touch(0o600)
    link.symlink_to(target)
    pyjb.write_pattern(a_pattern(), link)
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600
    assert pyjb.read_pattern(target).theta_deg.shape == (2, 3)

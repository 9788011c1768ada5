""".npz, .npy and .mat."""

import zipfile
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import pyjb
from references import noise

GRID = pyjb.RingGrid(np.pi, 5, 7, np.e, start_deg=1 / 3, mirrored=True)
SCAN = pyjb.Scan(GRID, 1e9 / 3, 0.1, ey=noise(GRID.shape), antenna_size=6)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def coefficients():
    terms = pyjb.choose_terms(GRID, 1, 20, 0, steer_deg=(5, 6))
    harmonics = pyjb.port.ring_dft(GRID, noise((2, *GRID.shape)), 1, terms.n_max, steer_deg=(5, 6))
    return pyjb.port.coefficient_sum(harmonics, terms)


@pytest.mark.parametrize(
    "make",
    [
        lambda: SCAN,
        lambda: pyjb.Scan(pyjb.RectGrid(3, 2, 0.1, 1 / 3, (1, 2)), 1e9, ex=noise((2, 3))),
        coefficients,
        lambda: pyjb.far_field(SCAN, np.c_[0:90:10], [0, 1 / 3], directivity=True),
        lambda: replace(pyjb.scalar_pattern(SCAN, 5, 6), settings={"scan": "Ω\n\udcff"}),
    ],
)
def test_nothing_is_lost_and_nothing_is_pickled(make):
    value = make()
    pyjb.save(value, "kept.npz")
    with np.load("kept.npz", allow_pickle=False) as arrays:
        assert all(array.dtype != object for array in arrays.values())
    read = pyjb.load("kept.npz")
    assert type(read) is type(value)
    for name in (field.name for field in fields(value) if field.name != "_provenance"):
        ours, theirs = getattr(read, name), getattr(value, name)
        if isinstance(theirs, np.ndarray):
            np.testing.assert_array_equal(ours, theirs, strict=True)
        else:
            assert ours == theirs


FIELD = noise((6, 7))
FIELD[-1] = 5
RINGS = "--radius 1m --rings 5 --arcs 7 --arm none"


@pytest.mark.parametrize(
    ("name", "write", "options", "ey"),
    [
        ("a.npy", lambda n: np.save(n, FIELD), RINGS, None),
        ("a.npy", lambda n: np.save(n, FIELD.T.astype(">c16")), RINGS, None),
        ("a.npy", lambda n: np.save(n, FIELD[::-1]), RINGS + " --order centre-first", None),
        ("a.npy", lambda n: np.save(n, [FIELD, 2 * FIELD]), "--points 7,6 --step 2mm", 2 * FIELD),
        ("a.npz", lambda n: np.savez(n, e=FIELD, f=3), RINGS, None),
        (
            "a.mat",
            lambda n: scipy.io.savemat(n, {"Ey": -FIELD, "Ex": FIELD, "t": "a"}),
            RINGS,
            -FIELD,
        ),
        (
            "a.mat",
            lambda n: scipy.io.savemat(n, {"p": -FIELD, "q": FIELD}),
            RINGS + " --variable q",
            None,
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*check the units")
def test_arrays_load_as_fields(name, write, options, ey, cli):
    write(name)
    assert (
        cli("convert", name, "--frequency", "1GHz", *options.split(), "-o", "scan.npz").status == 0
    )
    scan = pyjb.read_scan("scan.npz")
    np.testing.assert_array_equal(scan.ex, FIELD)
    np.testing.assert_array_equal(scan.ey, ey)


def with_huge_header(name):
    with zipfile.ZipFile(name, "w") as archive, archive.open("ex.npy", "w") as member:
        header = {"descr": "<c16", "fortran_order": False, "shape": (10**7, 10**7)}
        np.lib.format.write_array_header_1_0(member, header)


def with_unknown_type(name):
    """SciPy 1.17 crashes on it."""
    scipy.io.savemat(name, {"Ex": FIELD})
    content = bytearray(Path(name).read_bytes())
    content[0xB1] = 0x7F
    Path(name).write_bytes(content)


def cut_short(name):
    pyjb.save(SCAN, name)
    Path(name).write_bytes(Path(name).read_bytes()[:-100])


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [
        ("a.npy", lambda n: np.save(n, np.array([{}])), "pickled objects"),
        ("a.npy", lambda n: np.save(n, FIELD.reshape(3, 14)), "the shape (3, 14)"),
        ("a.npy", lambda n: np.save(n, FIELD + np.inf), "ex is not finite"),
        ("a.npy", lambda n: np.save(n, FIELD * 1e300), "too large"),
        ("a.npz", with_huge_header, "claims the shape (10000000, 10000000)"),
        ("a.mat", with_unknown_type, "cannot be read as .mat"),
        ("a.npz", cut_short, "cannot be unpacked"),
        ("a.npz", lambda n: np.savez(n, format="pyjb scan 4"), "upgrade pyjb"),
        ("a.npz", lambda n: np.savez(n, format="pyjb scan 1", details="[]"), "damaged"),
        ("a.npz", lambda n: pyjb.save(coefficients(), n), "a scan file is needed"),
        ("a.mat", lambda n: scipy.io.savemat(n, {"p": FIELD, "q": FIELD}), "--variable"),
        ("a.mat", lambda n: Path(n).write_bytes(b"MATLAB 7.3 MAT-file"), "cannot be read as .mat"),
    ],
)
def test_doubtful_arrays_are_refused(name, write, cause, cli):
    write(name)
    run = cli("transform", name, "--frequency", "1GHz", *RINGS.split())
    assert run.status == 2
    assert f"{name}: " in run.err
    assert cause in run.err

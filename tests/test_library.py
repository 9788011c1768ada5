"""The installed library and jbff, as a group with no Python would use them."""

import ctypes
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import pyjb
from references import assert_close, direct_sum, noise, scattered, tapered_aperture_pattern

SINGLE = 5e-7  # a few units in the last place of what is returned


def install(root, folder, *options):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    setup = [
        "setup",
        folder / "build",
        root,
        "-Dpython=false",
        f"--prefix={folder}",
        "--libdir=lib",
    ]
    for words in ([*setup, *options], ["install", "-C", folder / "build"]):
        subprocess.run(["meson", *words], env={**os.environ, "PATH": path}, check=True)
    return folder


@pytest.fixture(scope="module")
def prefix(root, tmp_path_factory):
    return install(root, tmp_path_factory.mktemp("prefix"))


def flags_for(prefix):
    environment = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib" / "pkgconfig")}
    command = ["pkg-config", "--cflags", "--libs", "jacobi-bessel"]
    flags = subprocess.check_output(command, env=environment, text=True).split()
    return [*flags, "-lm", f"-Wl,-rpath,{prefix / 'lib'}"]


def assert_is_the_examples_cut(command, of_peak):
    theta, real, imaginary = np.loadtxt(subprocess.check_output(command, text=True).splitlines()).T
    assert_close(real + 1j * imaginary, tapered_aperture_pattern(60, theta), of_peak)
    assert theta.size == 11


@pytest.mark.parametrize(
    ("name", "of_peak"), [("cut.f", SINGLE), ("cut.f90", 1e-9), ("cut.c", 1e-9)]
)
def test_the_compiled_examples(name, of_peak, root, prefix, build_program):
    assert_is_the_examples_cut(
        [build_program(root / "examples" / name, *flags_for(prefix))], of_peak
    )


def test_the_python_example(root):
    assert_is_the_examples_cut([sys.executable, root / "examples" / "cut.py"], 1e-9)


def test_a_checked_standard_build_with_no_openmp(root, tmp_path, build_program):
    checks = "-Dfortran_args=-std=f2018 -fcheck=bounds,do,mem,pointer"
    install(root, tmp_path, "-Dopenmp=disabled", "-Doptimization=0", checks)
    library = next((tmp_path / "lib").glob("libjacobi-bessel.*.*"))
    assert b"GOMP_" not in library.read_bytes()
    assert_is_the_examples_cut(
        [build_program(root / "examples/cut.f90", *flags_for(tmp_path))], 1e-9
    )


def test_each_status(root, prefix, build_program):
    program = build_program(root / "tests/fortran/statuses.f90", *flags_for(prefix))
    lines = subprocess.check_output([program], text=True).splitlines()
    assert [int(line.split()[0]) for line in lines] == [*range(13), 9]
    assert not [line for line in lines if "unknown" in line]


class Flat:
    """Calls an entry point as C does, by value, or as FORTRAN 77 does, by reference."""

    def __init__(self, prefix, language, letter):
        self.library = ctypes.CDLL(next((prefix / "lib").glob("libjacobi-bessel.*.*")))
        self.language, self.letter = language, letter
        self.real = ctypes.c_float if letter == "c" else ctypes.c_double
        self.complex = np.complex64 if letter == "c" else np.complex128

    def __call__(self, short, name, *arguments):
        def passed(value):
            if isinstance(value, np.ndarray):
                return ctypes.c_void_p(value.ctypes.data)
            if isinstance(value, bytes):
                return ord(value) if self.language == "C" else value
            scalar = (self.real if isinstance(value, float) else ctypes.c_int)(value)
            return scalar if self.language == "C" else ctypes.byref(scalar)

        if self.language == "C":
            return self.library[f"jb_{name}_{self.letter}"](*map(passed, arguments))
        info = ctypes.c_int(99)
        lengths = [ctypes.c_size_t(1) for value in arguments if isinstance(value, bytes)]
        self.library[f"{self.letter}jb{short}_"](
            *map(passed, arguments), ctypes.byref(info), *lengths
        )
        return info.value

    def padded(self, columns, rows):
        return np.full((columns, rows + 3), np.nan, self.complex)


@pytest.fixture(params=["C z", "C c", "F77 z", "F77 c"])
def flat(request, prefix):
    return Flat(prefix, *request.param.split())


GRID = pyjb.RingGrid(3, 6, 11, arm=2.5)
SETUP = (6, 11, 3.0, 2.5, 1.0, 10.0, 40.0)


def test_flat_entry_points_with_leading_dimensions(flat):
    e, r, c, d = flat.padded(7, 11), flat.padded(7, 121), flat.padded(61, 31), flat.padded(61, 31)
    e[:, :11] = noise(GRID.shape)
    theta, phi = np.array(scattered(9, 60), e.real.dtype)
    expected = direct_sum(GRID, e[:, :11], theta.astype(float), phi.astype(float))
    by_stages, by_terms, by_tol = np.zeros((3, 9), flat.complex)

    assert flat("dft", "ring_dft", *SETUP, 60, e, 14, r, 124) == 0
    assert flat("cof", "coefficient_sum", b"p", *SETUP, 60, 30, r, 124, c, d, 34) == 0
    series = (3.0, *SETUP[4:], 60, 30, c, d, 34)
    assert flat("sum", "series_summation", *series, 9, theta, phi, by_stages) == 0
    for terms, f in ((60, 30, 0.0), by_terms), ((-1, -1, 1e-12), by_tol):
        assert flat("far", "transform", b"P", *SETUP, *terms, e, 14, 9, theta, phi, f) == 0

    for f in (by_stages, by_terms, by_tol):
        assert_close(f, expected, SINGLE if flat.letter == "c" else 1e-12)
    assert np.isnan([*r[:, 121:].flat, *c[:, 31:].flat, *d[:, 31:].flat]).all()


def test_the_error_flag_is_minus_the_arguments_position(flat):
    e, f = np.ones((7, 11), flat.complex), np.full(1, 7, flat.complex)
    zero, wide, nan = np.array([[0], [91], [np.nan]], e.real.dtype)
    r, c = np.ones((7, 5), flat.complex), np.ones((3, 2), flat.complex)
    of_setup = [0, 0, -1.0, 1.0, 0.0, 91.0, np.nan]
    keep = None
    calls = {
        ("dft", "ring_dft"): ([*SETUP, 2, e, 11, r, 5], [*of_setup, -1, keep, 10, keep, 4]),
        ("cof", "coefficient_sum"): (
            [b"A", *SETUP, 2, 1, r, 5, c, c, 2],
            [b"X", *of_setup, -1, -1, keep, 4, keep, keep, 1],
        ),
        ("sum", "series_summation"): (
            [3.0, *SETUP[4:], 2, 1, c, c, 2, 1, zero, zero, f],
            [-1.0, *of_setup[4:], -1, -1, keep, keep, 1, -1, wide, nan, keep],
        ),
        ("far", "transform"): (
            [b"A", *SETUP, -1, 1, 1e-6, e, 11, 1, zero, zero, f],
            [b"X", *of_setup, keep, keep, 0.0, keep, 10, -1, wide, nan, keep],
        ),
    }
    for names, (good, bad) in calls.items():
        for i, value in enumerate(bad):
            if value is not keep:
                assert flat(*names, *good[:i], value, *good[i + 1 :]) == -(i + 1)
    e[2, 3] = np.nan
    assert flat("far", "transform", *calls["far", "transform"][0]) == 10
    assert f[0] == 7


def jbff(prefix, *words, **options):
    return subprocess.run(
        [prefix / "bin" / "jbff", *words], capture_output=True, text=True, **options
    )


@pytest.mark.parametrize("terms", [(5, 8), None])
def test_jbff_takes_what_pyjb_writes_and_pyjb_reads_its_listing(terms, prefix, tmp_path):
    field, theta = noise(GRID.shape), np.linspace(-90, 90, 100)
    options = {"terms": terms, "steer_deg": (10, 40), "rule": "paper"}
    title = "it's a/b ! Ω\n&end"
    pyjb.old.write_jbff_input(
        tmp_path / "in.nml", GRID, field, 1, theta, 25, **options, title=title
    )
    text = jbff(prefix, tmp_path / "in.nml").stdout
    assert "it's a/b ! ??&end" in text
    assert all(line[0] in " 01" and len(line) <= 133 for line in text.splitlines())
    assert max(len(page.splitlines()) for page in text.split("\n1")) <= 60

    (tmp_path / "out.lst").write_text(text)
    listing = pyjb.old.read_jbff_listing(tmp_path / "out.lst")
    expected = pyjb.transform(GRID, field, 1, theta, 25, **options, backend="python")
    assert_close(listing.pattern.theta_deg, theta, 1e-15)
    assert_close(listing.pattern.fx, expected, 1e-13)
    assert_close(pyjb.port.series_summation(listing.coefficients, theta, 25), expected, 1e-13)
    assert list(listing.seconds) == ["ring dft", "coefficient sum", "series summation"]

    for damaged, cause in (text[:-40], "cut short"), (re.sub(r"\n +0 +1 .*", "", text), "missing"):
        (tmp_path / "out.lst").write_text(damaged)
        with pytest.raises(pyjb.InputError, match=cause):
            pyjb.old.read_jbff_listing(tmp_path / "out.lst")


def test_jbff_between_commands(prefix, cli, nec):
    options = [nec / "scan.csv", "--theta", "-30:30:1", "--phi", "30", "--steer", "12,30"]
    assert cli("jbff-input", *options, "--component", "ey", "-o", "in.nml").status == 0
    Path("out.lst").write_text(jbff(prefix, input=Path("in.nml").read_text()).stdout)
    assert cli("transform", *options, "--scalar", "-o", "new.csv").status == 0
    assert cli("compare", "out.lst", "new.csv", "--component", "fy").status == 0
    assert cli("compare", "out.lst", "new.csv").status == 1


DECK = """! By hand
 &JBFF RADIUS=2, RINGS=2, ARCS=2, WAVELENGTH=1,  ! plane-polar
   THETA_START=0, THETA_STEP=1, POINTS=1 /
(1.0,0) (1.D0,0)
1 0 1 0
1 0 1 0"""


@pytest.mark.parametrize("deck", [DECK, "\ufeff" + DECK.replace("\n", "\r\n") + "\r\n\r\n"])
def test_jbff_reads_a_deck_written_by_hand(deck, prefix, tmp_path):
    (tmp_path / "out.lst").write_text(jbff(prefix, input=deck, encoding="utf-8").stdout)
    assert_close(pyjb.old.read_jbff_listing(tmp_path / "out.lst").pattern.fx, [np.pi], 1e-14)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("RADIUS=2,", "", "line 2: the namelist needs all of"),
        ("RADIUS=2", "RADIUS=2, ARM=0.9", "line 2: the grid needs"),
        ("RADIUS", "RADIOS", "line 2: the namelist cannot be read"),
        ("RINGS=2", "RINGS=2, N=3", "line 2: give both n and m"),
        ("RINGS=2", "RINGS=2, N=-3, M=1", "line 2: the terms N and M must not be negative"),
        ("RINGS=2", "RINGS=2, RULE='best'", "line 2: the rule must be"),
        ("RINGS=2", "RINGS=2, VERSION=2", "line 2: this jbff reads version 1"),
        ("RINGS=2", "RINGS=3", "line 6: the input ends after 6 of"),
        ("RINGS=2", "RINGS=1", "line 6: there are more than"),
        ("START=0", "START=91", "line 2: every direction needs"),
        (" /", "", "line 2: there is no namelist"),
        ("&JBFF", "&OTHER", "line 2: the input must start with"),
        ("1.D0", "NaN", "line 4: 'NaN' is not a finite number"),
        ("1.D0", "1e999", "line 4: '1e999' is not a finite number"),
        ("1.D0", "1\0", "line 4: the input holds a NUL byte"),
        ("1.D0", "2*1", "line 4: '2*1' is not a finite number"),
        ("1.D0,", "", "line 4: a real part has no imaginary part"),
        (DECK, "", "line 1: there is no namelist"),
    ],
)
def test_jbff_refuses_bad_input(old, new, cause, prefix, tmp_path):
    (tmp_path / "in.nml").write_text(DECK.replace(old, new))
    run = jbff(prefix, "in.nml", cwd=tmp_path)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith(f"jbff: error: in.nml, {cause}")

"""The library in other people's builds: one file, old flags, CMake and static linking."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections import Counter

import numpy as np
import pytest
from scipy.special import j1

from library import assert_is_the_examples_cut, flags_for

SINGLE = 5e-7


@pytest.fixture(scope="module")
def single_file(root, tmp_path_factory):
    path = tmp_path_factory.mktemp("single") / "jacobi_bessel.f90"
    subprocess.run([sys.executable, root / "fortran/generate.py", "single", path], check=True)
    return path


def every_entry_point(root, single_file, build_program, flags):
    """Each line that tests/fortran/entries.f90 prints, as a name, a status and |f| or else -1."""
    folder, flat = root / "tests" / "fortran", single_file.with_name("flat.f90")
    template = (folder / "entries.f90.in").read_text()
    reals = {"c": "kind(1.0)", "z": "selected_real_kind(15)"}
    integers = {"": "kind(1)", "_64": "selected_int_kind(18)"}
    kinds = [(letter, wide) for letter in reals for wide in integers]
    flat.write_text(
        "".join(template.format(C=c, WIDE=w, REAL=reals[c], INTEGER=integers[w]) for c, w in kinds)
    )
    sources = flat, folder / "entries.f90", folder / "entries.c"
    printed = subprocess.check_output([build_program(single_file, *sources, *flags.split())])
    rows = [line.split() for line in printed.decode().splitlines()]
    assert Counter(Counter(name for name, _, _ in rows).values()) == {4: 38}
    return [(name, int(status), float(size)) for name, status, size in rows]


@pytest.mark.parametrize("level", ["-O0", "-O1", "-O2"])
@pytest.mark.parametrize(
    "flags",
    [
        "-fopenmp",
        "-fno-automatic",
        "-fdefault-real-8",
        "-fdefault-real-8 -fdefault-double-8",
        "-fdefault-integer-8",
    ],
)
def test_every_entry_point_under_old_flags(flags, level, root, single_file, build_program):
    x = 2 * np.pi * np.sin(np.radians(10))
    expected = pytest.approx(2 * np.pi * j1(x) / x, rel=SINGLE, abs=0)
    for name, status, size in every_entry_point(
        root, single_file, build_program, f"{level} {flags}"
    ):
        assert (status, size) in [(0, -1), (0, expected)], name


@pytest.mark.parametrize("flags", ["-Ofast", *(f"-O{level} -ffast-math" for level in range(3))])
def test_fast_math_is_refused(flags, root, single_file, build_program):
    rows = every_entry_point(root, single_file, build_program, flags)
    assert {name: status for name, status, _ in rows if status != 15} == {"grid_positions": 0}


@pytest.mark.parametrize("flags", ["-Ofast", "-fdefault-integer-8"])
def test_such_a_caller_of_the_installed_library(flags, root, prefix, build_program, tmp_path):
    text = (root / "tests/fortran/one_call.f").read_text()
    wide = re.sub("CALL (ZJB...)", r"CALL \1_64", text)
    (tmp_path / "mine.f").write_text(wide if "integer" in flags else text)
    program = build_program(tmp_path / "mine.f", flags, *flags_for(prefix))
    good, on_axis, bad = subprocess.check_output([program], text=True).split()
    assert (good, bad) == ("0", "-2")
    assert float(on_axis) == pytest.approx(3.141592653589793, rel=1e-13, abs=0)


@pytest.mark.parametrize("target", ["jacobi-bessel", "static"])
@pytest.mark.parametrize(("language", "example"), [("Fortran", "cut.f90"), ("C", "cut.c")])
def test_cmake_finds_it(language, example, target, root, prefix, tmp_path):
    shutil.copy(root / "examples" / example, tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.18)\nproject(mine {language})\n"
        f"find_package(jacobi-bessel 0.2 REQUIRED)\nadd_executable(cut {example})\n"
        f"target_link_libraries(cut jacobi-bessel::{target} m)\n"
    )
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    for words in ["-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}", "-Bbuild"], ["--build", "build"]:
        subprocess.run(
            ["cmake", *words], cwd=tmp_path, env={**os.environ, "PATH": path}, check=True
        )
    assert_is_the_examples_cut([tmp_path / "build/cut"], 1e-9)


def test_static_linking_from_fortran(root, prefix, build_program):
    program = build_program(root / "examples/cut.f", "-static", *flags_for(prefix, "--static"))
    assert_is_the_examples_cut([program], SINGLE)


@pytest.mark.skipif(not shutil.which("c++"), reason="there is no C++ compiler")
def test_static_linking_from_cxx(prefix, tmp_path):
    (tmp_path / "mine.cpp").write_text(
        "#include <cstdio>\n#include <vector>\n#include <jacobi_bessel.h>\nint main() {\n"
        "  std::vector<std::complex<double>> e(12, 1.0), f(1); double zero = 0;\n"
        "  int info = jb_transform_z('A', 2, 4, 1, 0, 1, 0, 0, -1, -1, 1e-12, e.data(), 4, 1,\n"
        "                            &zero, &zero, f.data());\n"
        '  std::printf("%d %.12f", info, f[0].real());\n}\n'
    )
    command = ["c++", "mine.cpp", "-static", *flags_for(prefix, "--static")]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert subprocess.check_output([tmp_path / "a.out"], text=True) == "0 3.141592653590"

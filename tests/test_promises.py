"""What a release promises to keep: its names, its options, and the files that it wrote.

A line of public_surface.txt, or a file in samples/, is never changed or removed. Run this file to
add the lines for whatever is new.
"""

import dataclasses
import inspect
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import pyjb
from pyjb._cli.main import _parser
from references import assert_close

HERE = Path(__file__).parent
SAMPLES, PROMISED = HERE / "samples", HERE / "public_surface.txt"


def parameters_of(name, function):
    """With the place of each that can be given by position."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind != parameter.VAR_KEYWORD and not parameter.name.startswith("_"):
            default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
            position = f"{place}: " * (parameter.kind != parameter.KEYWORD_ONLY)
            yield f"{name}({position}{parameter.name}{default})"


def python_surface():
    for module in (pyjb, pyjb.fortran, pyjb.port, pyjb.plot, pyjb.old):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield name
            if inspect.isfunction(value) or dataclasses.is_dataclass(value):
                yield from parameters_of(name, value)
            if dataclasses.is_dataclass(value):
                members = set(dir(value)) - {field.name for field in dataclasses.fields(value)}
                yield from (f"{name}.{member}" for member in members if member[0] != "_")


def command_surface():
    for command, parser in _parser()._subparsers._group_actions[0].choices.items():
        flags = (flag for action in parser._actions for flag in action.option_strings)
        yield f"pyjb {command} " + " ".join(sorted(flags))


def fortran_surface():
    fortran = HERE.parent / "fortran"
    public = re.findall(r"public :: (.*)", (fortran / "jacobi_bessel.f90").read_text())
    yield from (f"module {name}" for line in public for name in line.split(", "))
    for path, pattern in [
        ("jacobi_bessel.h", r"int (jb_\w+\(.*?\));"),
        ("fortran77.f90", r"\nsubroutine (\w+\(.*?\))"),
    ]:
        found = re.findall(pattern, (fortran / "flat" / path).read_text(), re.DOTALL)
        yield from ("flat " + " ".join(each.replace("&", "").split()) for each in found)


def surface():
    return sorted([*python_surface(), *command_surface(), *fortran_surface()])


def promises(lines):
    """One for each flag of a command. A default that has been given is a promise of its own."""
    for line in lines:
        if line.startswith("pyjb "):
            yield from (f"pyjb {line.split()[1]} {flag}" for flag in line.split()[2:])
            continue
        yield line.replace("=)", ")")
        if argument := re.match(r"(pyjb[\w.]+\((?:\d+: )?\w+)=", line):
            yield from (f"{argument[1]})", f"{argument[1]}) is optional")


@pytest.mark.unix
def test_the_public_surface_is_the_promised_one():
    assert set(promises(surface())) == set(promises(PROMISED.read_text().splitlines()))


GRID = pyjb.RingGrid(1, 2, 3, 2)


@pytest.mark.parametrize("kind", ["csv", "npz"])
@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_kept_scan(version, kind):
    scan = pyjb.read_scan(SAMPLES / f"scan_{version}.{kind}")
    field = np.array([[1, 2, 3], [4j, 5j, 6j], [7, 7, 7]])
    assert (scan.grid, scan.frequency, scan.distance, scan.antenna_size) == (GRID, 3e8, 0.5, 0.25)
    np.testing.assert_array_equal([scan.ex, scan.ey], [field, -field])


@pytest.mark.parametrize("kind", ["csv", "npz"])
@pytest.mark.parametrize("version", [2, 3])
def test_what_a_kept_scan_remembers(version, kind):
    samples = pyjb.read_samples(SAMPLES / f"scan_{version}.{kind}")
    assert samples.history == ("conjugated",)
    assert_close(samples.z, [0.51] * 3 + [0.5] * 6, 1e-15)
    quality = pyjb.far_field(pyjb.read_scan(SAMPLES / f"fitted_{version}.{kind}"), 0, 0).quality
    assert (quality.edge_db, quality.displacement, quality.noise_db) == (-20, (0.01, 0.02), -45)
    assert "widened" in quality.warnings


@pytest.mark.parametrize("kind", ["csv", "npz"])
@pytest.mark.parametrize("version", [2, 3])
def test_a_kept_scan_is_still_counter_rotated(version, kind):
    """Version 2 said so only in its history."""
    scan = pyjb.read_scan(SAMPLES / f"turned_{version}.{kind}")
    assert_close(scan.ex + 1j * scan.ey, np.ones((3, 4)), 1e-15)
    with pytest.raises(pyjb.InputError, match="counter-rotated already"):
        pyjb.counter_rotate(dataclasses.replace(scan, history=()))


def test_kept_patterns_in_one_grasp_file():
    first, second = pyjb.read_patterns(SAMPLES / "patterns_2.cut")
    assert [(p.frequency, p.isotropic) for p in (first, second)] == [(3e8, 2), (6e8, 4)]
    assert_close(np.sort(np.abs(second.e_theta), axis=None), [1, 2, 3, 4], 1e-15)


@pytest.mark.parametrize("kind", ["csv", "npz", "cut", "grd"])
def test_a_kept_pattern(kind):
    pattern = pyjb.read_pattern(SAMPLES / f"pattern_1.{kind}")
    order = np.argsort(100 * pattern.phi_deg + pattern.theta_deg, axis=None)
    held = [
        each.flat[order]
        for each in (pattern.theta_deg, pattern.phi_deg, pattern.e_theta, pattern.e_phi)
    ]
    assert_close(held, [[0, 10, 0, 10], [0, 0, 90, 90], [1, 2j, 3, 4j], [5, 6, 7j, 8]], 0)
    assert (pattern.frequency, pattern.isotropic) == (3e8, 2)
    if kind in ("csv", "npz"):
        assert (pattern.settings["scan"], pattern.valid.tolist()) == ("a,=b", [[1, 1], [1, 0]])
    if kind == "npz":
        assert pattern.quality == pyjb.Quality(-30, -240, -31, (-50, -60), -20, 45, ("too small",))


@pytest.mark.parametrize("name", ["scalar_1.csv", "scalar_1.npz"])
def test_a_kept_scalar_pattern(name):
    pattern = pyjb.read_pattern(SAMPLES / name)
    assert (pattern.theta_deg.tolist(), pattern.fx, pattern.fy.tolist()) == ([0, 10], None, [1, 2j])


def test_kept_coefficients():
    series = pyjb.load(SAMPLES / "coefficients_1.npz")
    assert (series.c.tolist(), series.d.tolist()) == ([[1, 2j]], [[3, 4j]])
    assert (series.terms, series.grid, series.steer_deg) == (pyjb.Terms(0, 1), GRID, (5, 6))


def test_a_kept_deck_and_listing(prefix, tmp_path):
    """They are of a uniform field, on the axis."""
    (tmp_path / "new").write_bytes(
        subprocess.check_output([prefix / "bin" / "jbff", SAMPLES / "deck_1.nml"])
    )
    for path in (SAMPLES / "listing_1.txt", tmp_path / "new"):
        assert_close(pyjb.old.read_jbff_listing(path).pattern.fx, [np.pi], 1e-14)


@pytest.mark.parametrize("name", ["case_1", "case_2", "case_3"])
def test_a_kept_case(name, cli):
    assert cli("check", SAMPLES / name).out.endswith("2 passed, 0 failed\n")


if __name__ == "__main__":
    lines = PROMISED.read_text().splitlines()
    kept = set(promises(lines))
    split = (
        each
        for line in surface()
        for each in (promises([line]) if line.startswith("pyjb ") else [line])
    )
    new = [line for line in split if set(promises([line])) - kept]
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(lines + new)))

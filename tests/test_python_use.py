"""pyjb as it is met from Python: its keywords, objects, messages and help."""

import copy
import doctest
import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import pyjb
from antennas import beam

GRID = pyjb.RingGrid(6, 10, 32, 5)


@pytest.fixture(scope="module")
def scan():
    return beam(4, moment=(1, 0.1, 0)).scan(GRID, 2, antenna_size=2)


def test_a_keyword_that_does_not_apply_is_refused_in_the_functions_own_name(scan):
    for function in (pyjb.metrics, pyjb.aperture_field, pyjb.plot.report):
        for keyword in ("terms", "trems"):
            with pytest.raises(TypeError, match=rf"^{function.__name__}\(\) .* '{keyword}'"):
                function(scan, **{keyword: (1, 1)})


@pytest.mark.parametrize("nest", [lambda a: [a, a], lambda a: ([a.data, a],), list, np.ma.array])
def test_masked_values_are_refused_wherever_they_stand(nest):
    field = np.ma.masked_greater(GRID.x, 5)
    with pytest.raises(pyjb.InputError, match="field has masked values"):
        pyjb.transform(GRID, nest(field), 1, 0, 0)
    with pytest.raises(pyjb.InputError, match="theta_deg has masked values"):
        pyjb.transform(GRID, field.data, 1, [1, np.ma.masked], 0)
    assert np.all(pyjb.transform(GRID, nest(np.ma.array(0 * GRID.x)), 1, 0, 0) == 0)


@pytest.fixture(scope="module")
def results(scan, root):
    harmonics = pyjb.port.ring_dft(GRID, scan.ex, 1, 40)
    pattern = pyjb.far_field(scan, np.r_[-80:81], np.c_[0:180:10])
    jbff = pyjb.old.read_jbff_listing(root / "tests" / "samples" / "listing_1.txt")
    angles = np.arange(300) / 4
    return [
        *(GRID, scan, harmonics, pyjb.port.coefficient_sum(harmonics, (40, 40)), pattern),
        *(pyjb.scalar_pattern(scan), pyjb.metrics(scan), pattern.quality, jbff),
        pyjb.compare(pattern, pattern, factor=2),
        pyjb.old.Listing(angles, angles, {"fx": angles + 0j}, True, None),
    ]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_copies_are_read_only_too(clone, results):
    held = [vars(clone(result)) for result in results] + [clone(results[-1]).components]
    arrays = [value for each in held for value in each.values() if isinstance(value, np.ndarray)]
    assert len(arrays) == 18
    assert not any(array.flags.writeable for array in [*arrays, clone(GRID).x])


@pytest.mark.unix
def test_a_tilde_is_the_home_folder(scan, cli, monkeypatch, tmp_path):
    (home := tmp_path / "home").mkdir()
    monkeypatch.setenv("HOME", str(home))
    pyjb.write_scan(scan, "~/scan.csv")
    pyjb.run_campaign(["~/scan.csv"], "~/campaign", theta_deg=0, phi_deg=0)
    assert cli("transform", "~/scan.csv", "--output=~/far.csv", "--phi", "0").status == 0
    assert {path.name for path in home.iterdir()} == {"scan.csv", "campaign", "far.csv"}
    pyjb.save(scan, "~no such user.npz")
    assert (tmp_path / "~no such user.npz").exists()


def test_a_message_names_the_option_as_its_caller_would_type_it(cli):
    Path("--x.csv").write_text("x,y,re,im\n0,0,1,0\n")
    with pytest.raises(pyjb.InputError, match=r"^--x.csv, line 1: .* give length_unit= "):
        pyjb.read_scan("--x.csv")
    assert "give --length-unit " in cli("transform", "./--x.csv").err
    Path("bare.txt").write_text("1.5 2.5 3.5\n")
    assert "need --scan-columns" in cli("explain", "bare.txt", "bare.txt").err
    pyjb.save(beam(4).scan(pyjb.RectGrid(9, 9, 1, 1), 2), "square.npz")
    assert "with --resample" in cli("batch", "square.npz", "-o", "a", "--terms=1,1", "--jobs=2").err
    assert "with pyjb.resample" in pyjb.run_campaign("square.npz", "b", terms=(1, 1))[0]["message"]


def test_no_message_outside_the_command_line_has_a_flag_written_into_it(root):
    for path in (root / "pyjb").rglob("*.py"):
        # What `explain` returns is a command line.
        if "_cli" not in path.parts and path.name not in ("explain.py", "hypotheses.py"):
            code = re.sub(r'command_line=\(?\s*"[^"]*"', "", path.read_text(encoding="utf-8"))
            assert re.findall(r"--[a-z{]+", code) == [], path


def test_a_repr_is_a_line_or_two(results, scan, nec):
    explanation = pyjb.old.explain(scan, pyjb.scalar_pattern(scan, range(9), 0, terms=(2, 2)))
    more = [pyjb.read_samples(nec / "scan.csv"), results[6].cuts[0], results[9].cause, explanation]
    for result in (*results, *more):
        assert type(result).__name__ in repr(result)[:15]
        assert len(repr(result)) < 160


PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (pyjb, pyjb.fortran, pyjb.port, pyjb.plot, pyjb.old)
    for name in module.__all__
    if callable(getattr(module, name)) and not name.endswith(("Error", "Warning"))
}


@pytest.mark.parametrize("name", PUBLIC)
def test_help_describes_every_parameter_and_the_result(name):
    value, text = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    signature = inspect.signature(value)
    sections = dict(re.findall(r"(?ms)^(\w+)\n-{4,}\n(.*?)(?=^\w+\n-{4}|\Z)", text))
    entries = re.findall(
        r"(?m)^\**(\w[\w, ]*)", sections.get("Parameters", sections.get("Attributes", ""))
    )
    described = {word.strip() for entry in entries for word in entry.split(",")}
    assert described == {each for each in signature.parameters if not each.startswith("_")}
    assert "**options" not in str(signature)
    if inspect.isfunction(value):
        assert ("Returns" in sections) == (signature.return_annotation not in (None, "None"))


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in PUBLIC[name].__doc__])
@pytest.mark.unix
def test_an_example_in_the_help_runs(name, root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pyjb").symlink_to(root / "pyjb")
    names = {"pyjb": pyjb, "np": np}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))

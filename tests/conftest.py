import os
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import matplotlib
import pytest

import pyjb
from library import install
from pyjb._cli.main import main

matplotlib.use("agg")
# Two workers share two cores, so their idle threads must not spin. Workers inherit these.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ROOT = Path(__file__).parents[1]
# These need a compiler, Chromium, Dask, a Unix shell or the source tree, and `make windows` has
# none of
# them.
UNIX_FIXTURES = {"prefix", "build_program", "browser", "scheduler"}
UNIX_FILES = [
    "test_docs.py",
    "test_install.py",
    "test_layers.py",
    "test_old_builds.py",
    "test_library.py",
    "test_limits.py",
]
collect_ignore = UNIX_FILES if os.name == "nt" else []


@pytest.fixture(params=["fortran", "python"])
def backend(request):
    """With no kernel, the Fortran half fails. It is never skipped."""
    return request.param


@pytest.fixture
def stages(backend):
    return pyjb.fortran if backend == "fortran" else pyjb.port


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def nec():
    return ROOT / "pyjb" / "_demo_data"


@pytest.fixture(scope="session")
def shared_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("other people's measurements are not shipped, and ../shared/data is absent")
    return folder


@pytest.fixture(scope="session")
def build_program(tmp_path_factory):
    """Compiles a Fortran or C source file, and gives the program's path."""

    def build(source, *flags):
        folder = tmp_path_factory.mktemp("program")
        compiler = "cc" if source.suffix == ".c" else os.environ.get("FC", "gfortran")
        subprocess.run([compiler, source, *flags, "-o", "program"], cwd=folder, check=True)
        return folder / "program"

    return build


@pytest.fixture(scope="session")
def stand_ins(build_program):
    folder = ROOT / "tests" / "cases" / "regression"
    return {name: build_program(folder / f"{name}.f", "-std=legacy") for name in ("ring", "rect")}


@pytest.fixture
def listing_of(stand_ins, cli):
    """Runs a stand-in of cases/regression, such as "ring cut", and gives its listing's name."""
    for name, program in stand_ins.items():
        shutil.copy(program, name)
        shutil.copy(ROOT / "tests" / "cases" / "regression" / f"{name}.csv", ".")

    def run(command, change=""):
        name, layout = command.split()
        printed = subprocess.check_output(
            [f"./{name}", layout], env=os.environ | {"CHANGE": change}
        )
        Path(f"{layout}{change}.lst").write_bytes(printed)
        return f"{layout}{change}.lst"

    return run


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """Where the Fortran library is installed."""
    return install(ROOT, tmp_path_factory.mktemp("prefix"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests of the installed library share one worker, so that it is built once."""
    for item in items:
        if os.name == "nt" and (
            UNIX_FIXTURES & {*item.fixturenames} or item.get_closest_marker("unix")
        ):
            item.add_marker(pytest.mark.skip("it needs Unix"))
        if "prefix" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("library"))


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run

"""`pip install`, with and without a Fortran compiler, used from another folder."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest


@pytest.fixture
def install(root, tmp_path):
    def install_and_give_runner(**environment):
        source, target = tmp_path / "source", tmp_path / "site"
        shutil.copytree(root, source, ignore=shutil.ignore_patterns(".*", "build", "pyjb_demo.*"))
        pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps"]
        path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
        subprocess.run(
            [*pip, "--no-build-isolation", "--target", target, source],
            env={**os.environ, "PATH": path, **environment},
            check=True,
        )
        shutil.rmtree(source)
        # -S keeps out the checkout's own editable install, and leaves the other packages.
        search = {"PYTHONPATH": f"{target}{os.pathsep}{sysconfig.get_path('platlib')}"}
        return lambda *words: subprocess.run(
            [sys.executable, "-S", target / "bin" / "pyjb", *words],
            env={**os.environ, **search},
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )

    return install_and_give_runner


def test_the_installed_demo_runs_on_the_kernel(install, tmp_path):
    pyjb = install()
    demo = pyjb("demo")
    assert (demo.returncode, demo.stderr) == (0, "")
    assert "backend  fortran" in demo.stdout
    assert (tmp_path / "pyjb_demo.png").exists()
    assert pyjb("check").stdout.endswith("\n18 passed, 0 failed\n")


def test_with_no_compiler_the_port_runs_and_says_so(install, nec):
    pyjb = install(FC="no-such-compiler")
    demo = pyjb("demo")
    assert demo.returncode == 0
    assert "backend  python" in demo.stdout
    assert "NumPy backend: pyjb was installed with no Fortran compiler" in demo.stderr
    assert "(NumPy)" in pyjb("--version").stdout
    assert pyjb("check").stdout.endswith("\n9 passed, 9 failed\n")
    field = pyjb("transform", nec / "scan.csv", "--theta", "0:60:1")
    assert pyjb("aperture", nec / "scan.csv", "--z", "0.5m", "-o", "square.npz").returncode == 0
    square = pyjb("transform", "square.npz", "--theta", "0:60:1")
    assert all(" V) at theta 12, phi 30 " in run.stdout for run in (field, square))
    forced = pyjb("transform", nec / "scan.csv", "--backend", "fortran")
    assert forced.returncode == 2
    assert "the Fortran kernel is not available" in forced.stderr

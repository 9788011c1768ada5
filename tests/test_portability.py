"""What differs on Windows, tried on any system."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from pyjb._regression.their_program import shell_command

WITHOUT_UNIX = """
import os, pathlib, signal, sys
sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "grp", "termios", "pty", "tty"]))
for module, names in (os, (
"killpg fork register_at_fork setsid getsid "
"sched_getaffinity")), (signal, "SIGKILL"):
    for name in names.split():
        vars(module).pop(name, None)
import pyjb
from pyjb._cli.main import main
assert all(getattr(pyjb, name) for name in dir(pyjb))
sys.exit(main())
"""


def test_a_campaign_runs_without_the_modules_of_unix(nec, tmp_path):
    for name in ("a.csv", "b [1].csv"):
        shutil.copy(nec / "scan.csv", tmp_path / name)
    command = [sys.executable, "-c", WITHOUT_UNIX, "batch", "*.csv", "-o", "all", "--phi", "0"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, "2 done, 0 failed" in run.stdout) == (0, True), run.stderr


def test_a_wildcard_must_fit_as_many_files_as_are_needed(cli, nec):
    shutil.copy(nec / "scan.csv", "a.csv")
    assert cli("info", "?.csv").status == 0
    shutil.copy(nec / "scan.csv", "b.csv")
    assert "fits 2 files, and one is needed" in cli("info", "?.csv").err
    assert "cannot be read" in cli("info", "*.txt").err


def test_a_console_with_no_greek_letters(nec):
    command = [sys.executable, "-m", "pyjb", "metrics", nec / "scan.csv"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp437"})
    assert "17.083 ± 0.005" in printed.decode("cp437")


@pytest.fixture
def case(cli, root):
    old = root / "tests" / "cases" / "old"
    words = "--terms", "6,7", "--rule", "simpson", "--columns", "theta,re,im", "--phi", 30
    assert (
        cli(
            "add-case",
            "my cases/a",
            old / "scan.csv",
            "--listing",
            old / "simpson.lst",
            *words,
            "--source",
            "a test",
        ).status
        == 0
    )
    return old / "simpson.lst"


@pytest.mark.parametrize("quote", ['"', ""])
def test_a_program_with_spaces_in_its_path(quote, case, cli):
    Path("my programs").mkdir()
    program = Path(".", "my programs", "old code.bat")
    program.write_text(f'@type "{case}"\n' if os.name == "nt" else f'#!/bin/sh\ncat "{case}"\n')
    program.chmod(0o755)
    run = cli("check", "my cases", "--run", f"{quote}.{os.sep}{program}{quote} argument")
    assert run.status == 0, run


def test_a_program_that_is_stopped_takes_its_children_with_it(case, cli, tmp_path):
    code = "import os, sys, time; open(sys.argv[1], 'w').write(str(os.getpid())); time.sleep(99)"
    command = shell_command([sys.executable, "-c", code, str(tmp_path / "pid")])
    assert (
        "time limit"
        in cli("check", "my cases", "--run", f"{command} && echo", "--time-limit", 3).out
    )
    give_up, pid = time.monotonic() + 20, int(Path("pid").read_text())
    while (
        is_alive := psutil.pid_exists(pid) and psutil.Process(pid).status() != "zombie"
    ) and time.monotonic() < give_up:
        time.sleep(0.05)
    assert not is_alive


@pytest.mark.skipif(os.name != "nt", reason="only Windows refuses to replace an open file")
def test_an_open_file_is_named_and_kept(cli, nec):
    Path("out.csv").write_text("old")
    with open("out.csv"):
        run = cli("transform", nec / "scan.csv", "--phi", 0, "-o", "out.csv")
    assert (run.status, "close any program" in run.err, os.listdir()) == (2, True, ["out.csv"])
    assert Path("out.csv").read_text() == "old"


def test_help_keeps_the_rare_options_for_help_all(cli):
    short, whole = (cli("transform", flag).out for flag in ("--help", "--help-all"))
    assert ("--probe " in short, "--as-printed" in short, "--as-printed" in whole) == (
        True,
        False,
        True,
    )
    assert 2 * len(short) < len(whole)

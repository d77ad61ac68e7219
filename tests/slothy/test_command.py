"""The program `loopfold-slothy`."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import loopfold
from slothy_kernels import FOLDER

# `pip install --target` puts programs beside the packages.
FOLDERS = [Path(loopfold.__file__).parents[1] / "bin", Path(sys.executable).parent]
PROGRAM = shutil.which("loopfold-slothy", path=os.pathsep.join(map(str, FOLDERS)))
SQUARE = "start:\nldr q0, [x0, #0]\nmul v1.4s, v0.4s, v0.4s\nstr q1, [x1, #0]\nend:\n"
ARGUMENTS = "Arm_AArch64 Arm_Cortex_A55 square.s -s start -e end -c /selftest"
UNMODELLED = "-c constraints.maximize_register_lifetimes"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "square.s").write_text(SQUARE)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(*arguments, launcher=()):
    command = [*launcher, PROGRAM, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_it_is_slothys_program_with_another_solver(folder):
    done = run(*ARGUMENTS.split(), "--effort", "2", "-ctimeout=60", "-o", "fast.s")
    assert done.returncode == 0, done.stderr
    assert "loopfold: 9 cycles, proven minimal" in done.stdout and "CP-SAT" not in done.stdout
    assert "Expected cycles: 9" in (folder / "fast.s").read_text()


def test_the_manuals_recipe_works(folder, monkeypatch):
    manual = (FOLDER.parents[1] / "docs" / "slothy.md").read_text()
    (folder / "Makefile").write_text(manual.split("```make\n")[1].split("```")[0])
    shutil.copy(FOLDER / "neon" / "butterfly.sx", folder / "ntt.s")
    monkeypatch.setenv("PATH", str(Path(PROGRAM).parent), prepend=os.pathsep)
    subprocess.run(["make"], capture_output=True, check=True, timeout=120)
    assert "Expected cycles: 32" in (folder / "ntt_a55.s").read_text()


def test_the_help_is_of_both_programs():
    done = run("--help")
    assert done.returncode == 0 and "--exec" in done.stdout and "--rename-function" in done.stdout


def test_an_unchanged_makefile_uses_it_with_its_flags(folder):
    rules = f"fast.s:\n\tslothy-cli {ARGUMENTS} -o $@\n"
    rules += f"refused.s:\n\tcd . && slothy-cli {ARGUMENTS} {UNMODELLED} -o $@\n"
    (folder / "Makefile").write_text(rules)
    done = run("--no-fallback", "--exec", "make", "fast.s", "refused.s")
    assert "loopfold: 9 cycles, proven minimal" in done.stdout
    assert "Expected cycles: 9" in (folder / "fast.s").read_text()
    assert done.returncode == 2 and not (folder / "refused.s").exists()
    assert "is not modelled; --no-fallback" in done.stderr and "Traceback" not in done.stderr


def test_the_command_gets_its_arguments_as_they_are():
    words = ["a b", "", "--", "--effort", "--help", "--exec", "$HOME"]
    assert run("--exec", "printf", r"%s\n", *words).stdout.splitlines() == words


def test_the_exit_status_is_the_commands():
    assert run("--exec", "sh", "-c", "exit 42").returncode == 42


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGPIPE])
def test_a_signal_reaches_the_command(number):
    command = [PROGRAM, "--exec", "sh", "-c", "echo ready; exec cat"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"ready\n"
        process.send_signal(number)
        assert process.wait(timeout=60) == -number


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--exec"], 2, "--exec needs a command"),
        (["--exec", "no-such-command"], 127, "no-such-command: command not found"),
        (["--exec", "./square.s"], 126, "./square.s: Permission denied"),
        (["--silent", "--exec", "true"], 2, "--exec cannot be combined with --silent"),
        (["--effort", "0", "--exec", "true"], 2, "the effort must be a positive number"),
    ],
)
def test_a_mistake_is_named(arguments, status, message):
    done = run(*arguments)
    assert done.returncode == status and message in done.stderr


@pytest.mark.parametrize("arguments", [ARGUMENTS, "--exec true"])
def test_it_says_that_slothy_is_missing(arguments, folder, monkeypatch):
    packages = folder / "packages"
    packages.mkdir()
    (packages / "loopfold").symlink_to(Path(loopfold.__file__).parent)
    if sys.version_info < (3, 11):
        shutil.copy(sys.modules["typing_extensions"].__file__, packages)
    monkeypatch.setenv("PYTHONPATH", str(packages))
    done = run(*arguments.split(), launcher=[sys.executable, "-S"])
    assert done.returncode == 2 and "SLOTHY is not installed" in done.stderr

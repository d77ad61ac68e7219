"""The help, the manual page, completion and docs/command-line.md tell the truth."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from cli_support import BINARY, PATIENCE, ROOT, run

PAGE = (ROOT / "docs/command-line.md").read_text()


@pytest.fixture(scope="module")
def helps():
    listed = run("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    commands = re.findall(r"^  (\w+)", listed, re.MULTILINE)
    assert len(commands) == 11
    return {command: run(command, "--help").stdout for command in commands}


def flags_in(text):
    return set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.MULTILINE))


def shell(script):
    path = f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        text=True,
        timeout=PATIENCE,
        check=True,
    ).stdout


def test_version():
    assert re.fullmatch(r"loopfold \d+\.\d+\.\d+\n", run("--version").stdout)


def test_every_example_in_the_help_runs(helps):
    Path("examples").symlink_to(ROOT / "examples")
    for text in helps.values():
        examples = re.findall(r"^  loopfold (.*)", text.split("Examples:")[1], re.MULTILINE)
        assert examples
        for example in examples:
            run(*shlex.split(example))


def test_every_command_in_the_docs_runs():
    Path("examples").symlink_to(ROOT / "examples")
    blocks = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
    assert len(blocks) >= 8
    for block in blocks:
        shell(block)


def test_the_docs_have_every_flag_and_no_other(helps):
    flags = set().union(*map(flags_in, helps.values())) | {"--version"}
    assert set(re.findall(r"--[a-z][\w-]*", PAGE)) == flags
    assert all(f"loopfold {command}" in PAGE for command in helps)


def test_the_docs_give_the_choices_and_defaults(helps):
    entries = re.split(r"\n(?=  -)", helps["solve"].split("Examples:")[0])[1:]
    for entry in (" ".join(entry.split()) for entry in entries):
        if default := re.search(r"\(default (\S+)\)", entry):
            [row] = re.findall(rf"^\| `{entry.split()[0]}\b.*", PAGE, re.MULTILINE)
            assert f"| `{default[1]}` |" in row
            choices = re.findall(r"([\w+]+)(?=,| \()", entry.partition(": ")[2])
            assert all(f"`{choice}`" in row for choice in choices)


def test_the_manual_page_has_every_flag(helps):
    page = run("manual").stdout.replace("\\-", "-")
    for command, text in helps.items():
        section = page.split(f".SS loopfold {command}")[1].split("\n.S")[0]
        assert flags_in(text) <= set(re.findall(r"--[\w-]+", section))


@pytest.mark.skipif(not shutil.which("groff"), reason="groff is not installed")
def test_the_manual_page_typesets_without_warnings():
    assert not shell("loopfold manual | groff -man -Tascii -ww -z 2>&1")


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("ge", ["generate"]),
        ("solve --max-", ["--max-ii", "--max-stages", "--max-length", "--max-unroll"]),
        ("solve --method l", ["lagrangian", "lns"]),
        ("bound --method = l", ["lp", "lagrangian"]),
        ("solve --seed ''", []),
        ("solve -o my", ["my loop.json"]),
        ("solve my", ["my loop.json"]),
        ("completion z", ["zsh"]),
    ],
)
def test_bash_completion(line, offers):
    Path("my loop.json").touch()
    script = f"""source <(loopfold completion bash); set +e
        COMP_WORDS=(loopfold {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _loopfold
        for word in "${{COMPREPLY[@]}}"; do echo "$word"; done"""
    assert shell(script).splitlines() == offers


@pytest.mark.parametrize(("program", "spelling"), [("zsh", "'--"), ("fish", " -l ")])
def test_other_shells_offer_every_flag(helps, program, spelling):
    script = run("completion", program).stdout
    for text in helps.values():
        assert all(spelling + flag[2:] in script for flag in flags_in(text))
    if shutil.which(program):
        subprocess.run([program, "-n"], input=script, text=True, check=True)

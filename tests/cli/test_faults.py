"""Signals, full disks, closed pipes and short memory lose nothing and leave nothing half-done."""

import json
import os
import re
import resource
import shutil
import signal
import stat
import subprocess
from pathlib import Path

import pytest
from cli_support import (
    BINARY,
    DOT_PRODUCT,
    PATIENCE,
    refusal,
    run,
    run_json,
    running,
    skip_under_sanitizers,
    wait_until,
)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_returns_the_best_that_the_terminal_showed(hard, terminal, number):
    words = ["solve", hard, "--time-limit", "inf", "-o", "result.json"]
    with running(*words, stderr=terminal.device) as process:
        wait_until(lambda: re.search(r"\r\d+\.\d s  II [\d.]+  length \d", terminal.shown()))
        process.send_signal(number)
        process.send_signal(number)
        assert ": feasible" in process.communicate(timeout=PATIENCE)[0]
        assert process.returncode == 0
    assert re.search(r" \rloopfold: note: interrupted", terminal.shown())
    run("verify", hard, "result.json")


def address_space(mebibytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20, mebibytes << 20))


def mebibytes_to_read(loop):
    """Measured, since it depends on how the program is linked."""

    def suffices(mebibytes):
        words = [BINARY, "convert", loop, "--to", "json"]
        how = {"capture_output": True, "timeout": PATIENCE, "preexec_fn": address_space(mebibytes)}
        return subprocess.run(words, check=False, **how).returncode == 0

    return next(filter(suffices, range(12, 512, 2)))


@pytest.mark.parametrize("threads", [1, 3])
def test_short_memory_ends_the_search_with_its_best_schedule(hard, threads):
    skip_under_sanitizers()
    # Room for the heuristics but not for the exact search, which nothing else would stop.
    cap = address_space(mebibytes_to_read(hard) + 4)
    words = ("--time-limit", "inf", "--threads", threads, "-o", "result.json")
    result = run_json("solve", hard, *words, preexec_fn=cap)
    assert (result["status"], result["ii"]) == ("feasible", 230)
    assert result["reason"].startswith("memory ran short")
    run("verify", hard, "result.json")


def test_progress_needs_a_terminal_a_second_and_no_quiet(hard, terminal):
    run("solve", DOT_PRODUCT, stderr=terminal.device)
    with running("solve", hard, "--time-limit", 1.3) as piped:
        run("solve", hard, "--time-limit", 1.3, "--quiet", stderr=terminal.device)
        assert not piped.communicate(timeout=PATIENCE)[1]
    assert not terminal.shown()


@pytest.mark.parametrize("command", ["solve", "batch", "report", "--help"])
def test_full_standard_output_is_an_error(command):
    with Path("/dev/full").open("w") as full:
        assert "No space left" in refusal(command, DOT_PRODUCT, stdout=full)


def test_a_closed_pipe_is_silent_and_the_file_is_still_saved():
    reader, writer = os.pipe()
    os.close(reader)
    done = run("solve", DOT_PRODUCT, "-o", "result.json", stdout=writer, status=2)
    os.close(writer)
    assert not done.stderr
    run("verify", DOT_PRODUCT, "result.json")


def test_a_result_that_cannot_be_saved_is_printed():
    done = run("solve", DOT_PRODUCT, "-o", "/dev/full", status=2)
    assert "/dev/full: cannot write: No space left" in done.stderr
    assert json.loads(done.stdout)["ii"] == 2
    assert Path("/dev/full").is_char_device()


def test_a_failed_save_keeps_the_old_file():
    Path("result.json").write_text("old")
    done = run(
        *("solve", DOT_PRODUCT, "-o", "result.json"),
        status=2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert json.loads(done.stdout)["ii"] == 2
    assert Path("result.json").read_text() == "old"
    assert [path.name for path in Path().iterdir()] == ["result.json"]


@pytest.mark.parametrize("path", ["missing/result.json", ".", "hard.json/x", "circle"])
def test_a_bad_output_path_is_refused_before_the_search(hard, path):
    Path("circle").symlink_to("circle")
    assert "cannot write" in refusal("solve", hard, "--time-limit", "inf", "-o", path)


def test_saving_follows_links_and_keeps_the_mode():
    Path("folder").mkdir()
    link, target = Path("folder/link"), Path("target")
    link.symlink_to("../target")
    run("solve", DOT_PRODUCT, "-o", link)
    target.chmod(0o600)
    run("solve", DOT_PRODUCT, "--ii", 3, "-o", link)
    assert link.is_symlink()
    assert json.loads(target.read_text())["ii"] == 3
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


def test_streams_are_written_in_place():
    log = Path("log")
    log.write_text("before\n")
    with log.open("a") as stream:
        run("convert", DOT_PRODUCT, "--to", "dot", "-o", "/dev/stdout", stdout=stream)
    assert log.read_text().startswith("before\ndigraph")

    os.mkfifo("pipe")
    with running("convert", DOT_PRODUCT, "--to", "dot", "-o", "pipe"):
        assert Path("pipe").read_text().startswith("digraph")


@pytest.mark.parametrize("command", ["solve", "bound", "convert", "generate", "batch", "report"])
def test_an_output_never_replaces_the_input(command):
    shutil.copy(DOT_PRODUCT, "loop.json")
    Path("link.json").symlink_to("loop.json")
    assert "replace an input" in refusal(command, "loop.json", "-o", "link.json")
    with Path("loop.json").open() as stream:
        assert "replace an input" in refusal(command, "-", "-o", "loop.json", stdin=stream)
    assert Path("loop.json").read_text() == DOT_PRODUCT.read_text()


@pytest.mark.parametrize(
    ("loop", "companion"), [("x.200MHz.graphml", "x_RM.xml"), ("x.loop", "machine.json")]
)
def test_an_output_never_replaces_a_companion_of_the_input(loop, companion):
    Path(companion).write_text('{"classes": []}')
    assert "replace an input" in refusal("convert", loop, "--to", "json", "-o", companion)


def test_messages_stay_out_of_the_output_when_standard_error_is_closed():
    words = ["batch", "missing.json", "-o", "out.jsonl"]
    run(*words, status=2, preexec_fn=lambda: os.close(2))
    assert json.loads(Path("out.jsonl").read_text())["status"] == "error"


def test_force_rewrites_the_input():
    shutil.copy(DOT_PRODUCT, "loop.json")
    run("convert", "loop.json", "--max-ii", 9, "-o", "loop.json", "--force")
    assert json.loads(Path("loop.json").read_text())["limits"] == {"max_ii": 9}

"""What the process inherits, and outputs that meet, lose nothing."""

import json
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from cli_support import (
    BIQUAD,
    DOT_PRODUCT,
    PATIENCE,
    ROOT,
    refusal,
    run,
    run_json,
    running,
    skip_under_sanitizers,
    wait_until,
)


def process_status(process, key):
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return dict(line.split(":", 1) for line in lines)[key].strip()


@pytest.mark.parametrize("words", [["--output="], ["--output", ""], ["-o", ""], ["--seed="]])
def test_an_empty_value_does_not_take_the_next_word(words):
    Path("loop.json").write_text(DOT_PRODUCT.read_text())
    assert "needs a value" in refusal("generate", *words, "loop.json")
    assert Path("loop.json").read_text() == DOT_PRODUCT.read_text()


@pytest.mark.parametrize("path", ["/dev/stdout", "/dev/fd/1"])
def test_a_redirected_standard_output_gets_the_result_and_then_the_text(path):
    with Path("both.txt").open("w") as stream:
        run("solve", DOT_PRODUCT, "-o", path, stdout=stream)
    both = Path("both.txt").read_text()
    result, end = json.JSONDecoder().raw_decode(both)
    assert result["status"] == "optimal"
    assert both[end:].startswith("\ndot_product: optimal")


def test_a_batch_to_standard_error_keeps_its_records_under_the_summary():
    with Path("both.txt").open("w") as stream:
        run("batch", DOT_PRODUCT, "-o", "/dev/stderr", stderr=stream)
    record, summary = Path("both.txt").read_text().splitlines()
    assert json.loads(record)["status"] == "optimal"
    assert summary.startswith("1 of 1 loop")


@pytest.mark.parametrize("core", ["./x.json", "sub/../x.json", "link.json"])
def test_two_spellings_of_one_output_are_refused(core):
    Path("sub").mkdir()
    Path("link.json").symlink_to("x.json")
    assert "the same file" in refusal("explain", BIQUAD, "--core", core, "-o", "x.json")
    assert not Path("x.json").exists()


def test_the_core_does_not_replace_a_redirected_explanation():
    with Path("x.json").open("w") as stream:
        done = run("explain", BIQUAD, "--core", "x.json", stdout=stream, status=2)
    assert "the same file" in done.stderr


def test_a_batch_goes_on_with_the_threads_that_it_gets():
    skip_under_sanitizers()
    for number in range(40):
        Path(f"{number}.json").write_text(DOT_PRODUCT.read_text())

    def cap():
        resource.setrlimit(resource.RLIMIT_STACK, (8 << 20, 8 << 20))
        resource.setrlimit(resource.RLIMIT_AS, (120 << 20, 120 << 20))

    done = run("batch", ".", "-j", 32, "--json", preexec_fn=cap)
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == ["optimal"] * 40
    assert "the system refused a thread" in done.stderr


def test_standard_input_may_be_non_blocking():
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    text = DOT_PRODUCT.read_bytes()
    os.write(writer, text[:50])
    with running("solve", "-", stdin=reader) as process:
        wait_until(lambda: process_status(process, "State")[0] in "SZ")
        os.write(writer, text[50:])
        os.close(writer)
        os.close(reader)
        assert "dot_product: optimal" in process.communicate(timeout=PATIENCE)[0]


def test_a_signal_that_was_ignored_stays_ignored(hard):
    def has(process, key, number):
        return int(process_status(process, key), 16) >> (number - 1) & 1

    def ignore():
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    words = ["solve", hard, "--time-limit", "inf"]
    with running(*words, preexec_fn=ignore, stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: has(process, "SigCgt", signal.SIGTERM))
        assert has(process, "SigIgn", signal.SIGINT)


@pytest.mark.parametrize("target", ["json", "dzn", "ssp"])
def test_a_generated_loop_fits_every_format(target):
    written = run("generate", "--operations", 30, "--to", target).stdout
    assert run_json("solve", "-", "--objective", "none", input=written)["status"] == "optimal"


def test_dzn_holds_the_same_generated_loop():
    loops = [run("generate", "--seed", 3, "--to", to).stdout for to in ("json", "dzn")]
    first, second = (run_json("solve", "-", input=loop) for loop in loops)
    assert (first["ii"], first["length"]) == (second["ii"], second["length"])


@pytest.mark.parametrize("command", ["solve", "verify", "batch", "emit"])
def test_a_readers_note_is_given_once(command):
    loop = ROOT / "tests/io/files/faults/ssp_cyclic_ignores_limit.mlir"
    assert run(command, loop).stderr.count("'limit' has no effect") == 1
    assert not run(command, loop, "--quiet").stderr

"""Stage rules, late results, named registers, the clock and unrolling, through every command."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from cli_support import DOT_PRODUCT, ROOT, refusal, run, run_json, write_json

FAULTS = ROOT / "tests/io/files/faults"
CHAIN = FAULTS / "ssp_chaining_cyclic.mlir"
FRACTIONAL = FAULTS / "fractional_ii.json"


def solved(path, *flags):
    result = run_json("solve", path, *flags, "-o", "result.json")
    assert result["status"] == "optimal"
    run("verify", path, "result.json")
    return result


def test_an_operation_is_pinned_to_stage_zero():
    assert solved(FAULTS / "pin_to_stage_zero.json")["ii"] == 5


def test_a_value_is_live_from_its_write():
    result = solved(FAULTS / "live_from_write.json")
    assert (result["ii"], result["max_live"]) == (1, {"r": 0})


def test_the_example_gets_its_registers():
    entries = solved(ROOT / "examples/complex_scale.json")["schedule"]
    real, imaginary = entries[0]["registers"]
    assert int(imaginary[1:]) == int(real[1:]) + 1
    assert [entry["registers"] for entry in entries[1:3]] == [[real], [imaginary]]


def test_two_iterations_fit_in_three_cycles():
    assert "unroll" not in solved(FRACTIONAL)
    result = solved(FRACTIONAL, "--unroll", "auto")
    assert (result["ii"], result["unroll"]) == (3, 2)
    copies = [(entry["operation"], entry["copy"]) for entry in result["schedule"]]
    assert copies == [(name, copy) for copy in (0, 1) for name in "abc"]
    run("verify", FRACTIONAL, "result.json", "--max-ii", 3)
    run("verify", FRACTIONAL, "result.json", "--max-ii", 2, status=1)
    assert solved(FRACTIONAL, "--unroll", "auto", "--max-unroll", 1)["ii"] == 2


def test_bound_and_convert_take_a_factor_but_choose_none():
    circuit = run_json("bound", CHAIN, "--clock-period", 6, "--unroll", 3)["certificate"]
    assert "last#2" in [dependence["from"] for dependence in circuit["dependences"]]
    assert run_json("bound", FRACTIONAL, "--unroll", 2)["ii_lower_bound"] == 3
    run("convert", FRACTIONAL, "--unroll", 2, "-o", "twice.json")
    assert [entry["operation"] for entry in solved("twice.json")["schedule"]][2:4] == ["c#0", "a#1"]
    for words in (["bound"], ["convert", "--to", "json"]):
        assert "give --unroll a number" in refusal(*words, FRACTIONAL, "--unroll", "auto")
    assert "unrolled schedule" in refusal("solve", FRACTIONAL, "--unroll", 2, "-o", "out.mlir")


def test_a_batch_records_the_factor_and_resumes_only_its_like():
    words = ["batch", FRACTIONAL, "-o", "out.csv", "--resume"]
    run(*words, "--unroll", "auto")
    Path("bad.json").write_text("{")
    run(*words, "bad.json", "--unroll", "auto", status=2)
    rows = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert [(row["ii"], row["unroll"]) for row in rows] == [("3", "2"), ("", "")]
    assert "from a batch with --unroll" in refusal(*words)
    assert "unroll" not in run("batch", FRACTIONAL, "--csv").stdout.splitlines()[0]
    assert " 3/2 " in run("batch", FRACTIONAL, "--unroll", 2).stdout


def test_a_chaining_problem_is_solved_written_back_and_verified():
    assert "give --clock-period" in refusal("solve", CHAIN)
    shutil.copy(CHAIN, "chain.mlir")
    result = run_json("solve", "chain.mlir", "--clock-period", 5, "-o", "chain.mlir")
    assert (result["status"], result["ii"], result["clock_period"]) == ("optimal", 2, 5)
    assert "z<2.0>" in Path("chain.mlir").read_text()
    run("verify", "chain.mlir", "--clock-period", 5)
    assert "clock" in run("verify", "chain.mlir", "--clock-period", 3.999, status=1).stdout
    assert run_json("solve", CHAIN, "--clock-period", 6)["ii"] == 1
    assert "delay_in" in run_json("solve", CHAIN, "--clock-period", 1.9, status=1)["reason"]


@pytest.fixture
def unclocked():
    problem = json.loads(run("convert", CHAIN, "--clock-period", 5, "--to", "json").stdout)
    assert problem.pop("clock_period") == 5
    return write_json(Path("unclocked.json"), problem)


@pytest.mark.parametrize("command", ["solve", "bound", "explain", "emit", "report", "batch"])
def test_the_flag_supplies_the_clock(unclocked, command):
    done = run(command, unclocked, status=2)
    assert "needs a clock" in done.stdout + done.stderr
    run(command, unclocked, "--clock-period", 5)


def test_a_result_brings_its_clock_and_the_flag_still_binds(unclocked):
    solved(unclocked, "--clock-period", 6)
    checked = run_json("verify", unclocked, "result.json")["checked"]
    assert any("given the result's clock_period 6" in claim for claim in checked)
    run("emit", unclocked, "--result", "result.json")
    found = run_json("verify", unclocked, "result.json", "--clock-period", 5, status=1)
    assert "misses the clock period of 5" in found["violations"][0]


@pytest.mark.parametrize("flag", ["--clock-period", "--max-unroll"])
def test_a_flag_without_effect_gets_a_note(flag):
    assert f"{flag} has no effect" in run("solve", DOT_PRODUCT, flag, 2).stderr

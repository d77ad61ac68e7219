"""Each command's answer and exit status."""

import json
import re
from pathlib import Path

import pytest
from cli_support import (
    BIQUAD,
    DOT_PRODUCT,
    INFEASIBLE,
    ROOT,
    crowded_loop,
    refusal,
    run,
    run_json,
    ssp_instance,
    write_json,
)


def test_solve_prints_verdict_and_kernel():
    done = run("solve", DOT_PRODUCT)
    assert done.stdout.startswith("dot_product: optimal\n  II         2 (proven minimal)\n")
    assert re.search(r"slot +\| mem \(1\) +\| mul \(1\)", done.stdout)
    assert not done.stderr


def test_solve_reads_standard_input():
    result = run_json("solve", "-", input=DOT_PRODUCT.read_text())
    assert (result["status"], result["ii"], result["length"]) == ("optimal", 2, 7)


def test_solve_saves_what_verify_accepts():
    assert "optimal" in run("solve", DOT_PRODUCT, "-o", "result.json").stdout
    assert run("verify", DOT_PRODUCT, "result.json").stdout.startswith("dot_product: valid\n")
    assert not run("solve", DOT_PRODUCT, "-o", "result.json", "--quiet").stdout
    assert json.loads(run("solve", DOT_PRODUCT, "-o", "-").stdout)["ii"] == 2


@pytest.mark.parametrize("command", ["solve", "bound", "explain", "report", "emit"])
def test_infeasible_is_status_1_and_names_the_operation(command):
    done = run(command, write_json(Path("loop.json"), INFEASIBLE), status=1)
    assert "wide" in done.stdout + done.stderr


def test_no_schedule_within_the_budget_is_status_3():
    least = run_json("bound", "-", input=crowded_loop())["ii_lower_bound"]
    words = ["solve", "-", "--method", "ims", "--ii", least, "--effort", 1]
    result = run_json(*words, input=crowded_loop(), status=3)
    assert result["status"] == "unknown"
    assert "schedule" not in result


def test_effort_gives_identical_bytes(hard):
    runs = [run("solve", hard, "--effort", 100, "--seed", 5, "--json").stdout for _ in range(2)]
    first, second = (re.sub(r'"seconds": .*', "", text) for text in runs)
    assert '"schedule"' in first
    assert first == second


def test_limit_flags_narrow_and_never_widen():
    limited = json.loads(DOT_PRODUCT.read_text()) | {"limits": {"min_ii": 4}}
    loop = write_json(Path("loop.json"), limited)
    assert run_json("solve", loop, "--ii", 5)["ii"] == 5
    assert run_json("solve", loop, "--max-stages", 1)["stages"] == 1
    run("solve", loop, "--ii", 3, status=1)
    done = run("solve", loop, "--min-ii", 2, "--json")
    assert json.loads(done.stdout)["ii"] == 4
    assert done.stderr == "loopfold: note: --min-ii 2 has no effect, since the file's min_ii is 4\n"
    assert not run("solve", loop, "--min-ii", 2, "--quiet").stderr


def test_verify_names_every_broken_rule():
    names = ["load_a", "load_b", "product", "sum", "next"]
    result = {"ii": 2, "schedule": [{"operation": name, "start": 10} for name in names]}
    verdict = run_json("verify", DOT_PRODUCT, "-", input=json.dumps(result), status=1)
    assert not verdict["valid"]
    assert sum("product" in line for line in verdict["violations"]) == 3
    assert any("mem" in line for line in verdict["violations"])

    del result["schedule"][3]
    assert "sum" in run("verify", DOT_PRODUCT, "-", input=json.dumps(result), status=1).stdout


def test_verify_takes_limits():
    run("solve", DOT_PRODUCT, "-o", "result.json")
    assert "stages" in run("verify", DOT_PRODUCT, "result.json", "--max-stages", 2, status=1).stdout


def test_verify_checks_every_instance():
    Path("two.mlir").write_text(ssp_instance("bad", 1) + ssp_instance("good", 2))
    text = run("verify", "two.mlir", status=1).stdout
    assert re.findall(r"^\w+: \w+", text, re.MULTILINE) == ["bad: invalid", "good: valid"]
    run("verify", "two.mlir", "--instance", "good")
    assert "carries no solution" in refusal("verify", DOT_PRODUCT)


def test_solve_writes_a_solution_back_into_ssp():
    untouched = "// A comment\n" + ssp_instance("good", 2)
    Path("two.mlir").write_text(untouched + ssp_instance("bad", 1))
    assert "bad" in refusal("solve", "two.mlir")
    run("solve", "two.mlir", "--instance", "bad", "-o", "two.mlir")
    assert Path("two.mlir").read_text().startswith(untouched)
    run("verify", "two.mlir")


def test_convert_takes_one_instance_with_its_whole_solution():
    Path("two.mlir").write_text(ssp_instance("bad", 1) + ssp_instance("good", 2))
    run("convert", "two.mlir", "--instance", "good", "-o", "one.mlir")
    assert run("verify", "one.mlir").stdout.startswith("good: valid")
    partial = ssp_instance("good", 2).replace("[t<2>]", "")
    assert "t<" not in run("convert", "-", "--to", "ssp", input=partial).stdout


def test_a_lossy_ssp_output_is_refused_before_the_search(hard):
    refusal("solve", hard, "--time-limit", "inf", "-o", "hard.mlir")
    assert not Path("hard.mlir").exists()


def test_bound_with_and_without_an_ii():
    found = run_json("bound", BIQUAD)
    assert found["ii_lower_bound"] == 6
    assert "feasible" not in found
    assert run_json("bound", BIQUAD, "--method", "packing", "--ii", 8)["feasible"]
    assert not run_json("bound", BIQUAD, "--ii", 5, status=1)["feasible"]
    assert run("bound", BIQUAD).stdout.startswith("biquad: II at least 6\n")


def test_convert_writes_limits_and_follows_the_extension():
    converted = json.loads(run("convert", BIQUAD, "--to", "json", "--max-stages", 3).stdout)
    assert converted["limits"] == {"max_stages": 3}
    run("convert", BIQUAD, "-o", "graph.DOT")
    assert Path("graph.DOT").read_text().startswith("digraph")
    assert "--to" in refusal("convert", BIQUAD)


def test_convert_exports_integer_programs():
    assert "subject to" in run("convert", BIQUAD, "--to", "lp", "--ii", 6).stdout.lower()
    assert "ENDATA" in run("convert", BIQUAD, "--to", "mps", "--ii", 6).stdout
    assert "--ii" in refusal("convert", BIQUAD, "--to", "lp")


def test_generate_is_seeded():
    first, again, other = (run("generate", "--operations", 12, "--seed", s).stdout for s in "112")
    assert first == again != other
    assert len(json.loads(first)["operations"]) == 12
    redrawn = json.loads(run("generate", "-", "--capacity", 3, input=first).stdout)
    assert {resource["capacity"] for resource in redrawn["resources"]} == {3}
    assert redrawn["dependences"] == json.loads(first)["dependences"]


def test_explain_saves_an_infeasible_core():
    assert "a1y" in run("explain", BIQUAD, "--core", "core.json").stdout
    run("solve", "core.json", status=1)
    assert run_json("explain", BIQUAD)["reasons"]


def test_report_is_a_page():
    run("report", BIQUAD, "-o", "page.html")
    assert Path("page.html").read_text().lower().startswith("<!doctype html>")


def test_emit_uses_a_saved_result():
    run("solve", DOT_PRODUCT, "--ii", 3, "-o", "result.json")
    saved = run("emit", DOT_PRODUCT, "--result", "result.json").stdout
    assert saved == run("emit", DOT_PRODUCT, "--ii", 3).stdout != run("emit", DOT_PRODUCT).stdout


def test_every_example_is_solved():
    lines = run("batch", ROOT / "examples", "--json").stdout.splitlines()
    assert len(lines) >= 3
    assert {json.loads(line)["status"] for line in lines} == {"optimal"}

"""--trip-count and --hint."""

import csv
import io

import pytest
from cli_support import DOT_PRODUCT, ROOT, refusal, run, run_json, write_json


@pytest.fixture
def loop(tmp_path):
    """At II 2 the second operation must wait a cycle for the unit, and at II 3 it need not."""
    operations = [{"name": name, "uses": [{"resource": "unit"}]} for name in "ab"]
    problem = {
        "resources": [{"name": "unit", "capacity": 1}],
        "operations": operations,
        "dependences": [{"from": "a", "to": "b", "latency": 2}],
    }
    return write_json(tmp_path / "loop.json", problem)


@pytest.mark.parametrize(("trips", "ii", "total"), [(1, 3, 3), (2, 2, 6), (100, 2, 202)])
def test_the_least_total_wins_and_then_the_least_ii(loop, trips, ii, total):
    result = run_json("solve", loop, "--trip-count", trips, "-o", "result.json")
    assert (result["status"], result["ii"], result["ii_lower_bound"]) == ("optimal", ii, 2)
    assert result["trip_count"] == trips
    assert result["total_cycles"] == result["total_cycles_lower_bound"] == total
    assert f"the total of cycles is {total}" in run("verify", loop, "result.json").stdout


def test_every_view_shows_the_total(loop):
    assert "3 (proven minimal) for 1 iteration" in run("solve", loop, "--trip-count", 1).stdout
    assert "in 3 cycles, the fewest possible" in run("explain", loop, "--trip-count", 1).stdout
    assert "Cycles for 1 iteration" in run("report", loop, "--trip-count", 1).stdout
    (row,) = csv.DictReader(io.StringIO(run("batch", loop, "--trip-count", 1, "--csv").stdout))
    assert (row["ii"], row["trip_count"], row["total_cycles"]) == ("3", "1", "3")


@pytest.mark.parametrize("output", ["runs.csv", "runs.jsonl"])
def test_a_batch_resumes_only_under_the_same_trip_count(loop, output):
    run("batch", loop, "--trip-count", 1, "-o", output)
    again = ["batch", loop, "-o", output, "--resume"]
    assert "from a batch with --trip-count 1" in refusal(*again, "--trip-count", 2)
    assert "from a batch with --trip-count" in refusal(*again)
    assert "1 from the earlier run" in run(*again, "--trip-count", 1).stderr


def test_a_kernel_runs_whole(loop):
    shown = run("solve", loop, "--trip-count", 3, "--unroll", 2).stdout
    assert "for 4 iterations (3 rounded up to whole kernels)" in shown


def test_explain_says_why_a_larger_ii_won_and_suggests_no_unrolling():
    told = run("explain", ROOT / "examples/normalise.json", "--trip-count", 2).stdout
    assert "At any lower II" in " ".join(told.split())
    assert "unrolling" not in told


def test_an_unrolled_hint_survives_any_budget(loop):
    run("solve", loop, "--unroll", 2, "-o", "hint.json")
    result = run_json("solve", loop, "--unroll", "auto", "--hint", "hint.json", "--effort", 0)
    assert result["ii"] / result.get("unroll", 1) == 2


def test_large_factors_do_not_starve_the_small_ones():
    run("generate", "--operations", 200, "--seed", 3, "-o", "large.json")
    flags = ["--unroll", "auto", "--max-unroll", 1024, "--effort", 50]
    assert run_json("solve", "large.json", *flags)["status"] in ("feasible", "optimal")


def test_a_trip_count_takes_no_other_objective(loop):
    assert "cannot be combined" in refusal("solve", loop, "--trip-count", 5, "--objective", "none")


def test_emit_keeps_the_least_ii_for_any_count(loop):
    assert run_json("emit", loop, "--trip-count", 1)["ii"] == 2


def test_a_hint_is_where_the_search_starts(loop, tmp_path):
    starts = [{"operation": "a", "start": 0}, {"operation": "b", "start": 5}]
    write_json(tmp_path / "hint.json", {"ii": 2, "schedule": starts})
    assert run_json("solve", loop, "--hint", "hint.json", "--objective", "none")["length"] == 6
    assert run_json("solve", loop, "--hint", "hint.json")["length"] == 4
    assert "--force" in refusal("solve", loop, "--hint", "hint.json", "-o", "hint.json")


def test_a_hint_that_is_passed_over_gets_a_note(loop):
    run("solve", loop, "-o", "hint.json")
    assert "breaks a rule" in run("solve", loop, "--hint", "hint.json", "--min-ii", 3).stderr
    assert "unroll factor 1" in run("solve", loop, "--hint", "hint.json", "--unroll", 2).stderr
    assert "hint.json" in refusal("solve", DOT_PRODUCT, "--hint", "hint.json")

import json
import sys
import tarfile

import pytest

import batches
import loops
import main
import product
import sweep
import target_tables
from loops import Loop
from rows import Answer, Journal
from target_tables import Measured, Solved

FOUR_LOADS = product.ROOT / "tests" / "cases" / "four_loads_one_port.json"
OPTIMUM = "4,4,6,6"


def make_llvm_set(*figures):
    """A copy of one loop for each row of figures."""
    product.DATA.mkdir(exist_ok=True)
    rows = ["file,resources,ii_lower,ii_best,length_lower,length_best"]
    problem = product.save("plain.json", json.dumps(product.read_problem(FOUR_LOADS)))
    with tarfile.open(product.DATA / "llvm.tar.xz", "w:xz") as archive:
        for index, row in enumerate(figures):
            archive.add(problem, f"llvm/{index}.json")
            rows.append(f"llvm/{index}.json,,{row}")
    (product.DATA / "llvm.csv").write_text("\n".join(rows))


def run_targets(monkeypatch, *options):
    monkeypatch.setattr(sys, "argv", ["bench", "targets", "--runs", "llvm-ii", *options])
    return main.main()


def test_even_rows_are_for_tuning(workplace):
    make_llvm_set(OPTIMUM, "4,,,", "infeasible,,,")
    assert [loop.name for loop in loops.load("llvm", "tuning")] == ["llvm/0.json", "llvm/2.json"]
    assert [loop.name for loop in loops.load("llvm", "reporting")] == ["llvm/1.json"]
    statuses = [loop.reference.status for loop in loops.load("llvm", "both")]
    assert statuses == ["optimal", "infeasible", "unknown"]


def test_even_seeds_are_for_tuning(workplace):
    for half, seeds in {"tuning": [0, 2, 4, 6], "reporting": [1, 3, 5, 7]}.items():
        names = [f"{size}-seed{seed}" for size, seed in zip(loops.LARGE_SIZES, seeds, strict=True)]
        assert [loop.path.stem for loop in loops.load("large-7", half)] == names


@pytest.mark.parametrize("name", loops.HALVED_REAL_SETS)
def test_a_set_without_data_is_skipped(workplace, capsys, name):
    assert loops.load(name) == []
    assert f"skipping {name}" in capsys.readouterr().err


def test_a_shuffled_copy_has_the_same_parts_in_another_order(workplace):
    loop = loops.generated(20, 0)
    given, copy = (json.loads(one.path.read_text()) for one in (loop, loops.shuffled(loop)))
    for key in ("operations", "dependences"):
        assert copy[key] != given[key]
        assert sorted(map(json.dumps, copy[key])) == sorted(map(json.dumps, given[key]))


def test_halves_are_counted_apart_and_a_second_run_resumes(workplace, monkeypatch, capsys):
    make_llvm_set(OPTIMUM, OPTIMUM, OPTIMUM)
    assert run_targets(monkeypatch, "--jobs", "2") == 0
    first = capsys.readouterr()
    assert "infeasible | 2 of 2 (100.0 %) | 1 of 1 (100.0 %) | 3 of 3 (100.0 %) |" in first.out
    assert "| 3 of 3 | 3 | 3 | 0 | 0 |" in first.out
    assert "0 left of 3" in first.err
    assert run_targets(monkeypatch) == 0
    assert capsys.readouterr() == (first.out, "")


@pytest.mark.parametrize("figures", ["5,5,6,6", "3,3,6,6", "4,4,7,7", "4,4,0,5", "infeasible,,,"])
def test_a_contradiction_with_the_table_fails(workplace, monkeypatch, capsys, figures):
    make_llvm_set(figures)
    assert run_targets(monkeypatch, "llvm-length") == 1
    assert "- llvm/0.json: " in capsys.readouterr().out


def test_a_part_of_the_runs_is_kept_out_of_the_docs(workplace, monkeypatch, capsys):
    make_llvm_set(OPTIMUM)
    assert run_targets(monkeypatch, "--write-docs") == 2
    assert "needs every run" in capsys.readouterr().err


def test_a_batch_goes_on_after_a_crash_and_verifies(workplace, monkeypatch):
    chosen = [Loop(str(i), product.save(f"{i}.json", FOUR_LOADS.read_text())) for i in range(12)]
    execute = product.execute

    def faulty(*command, given=""):
        done = execute(*command, given=given)
        if command[1] != "batch":
            return done
        output = done.output.partition(f'{{"file":"{chosen[1].path}"')[0]
        if chosen[-1].path in command:
            output = output.replace('"ii": 4', '"ii": 2')
        return product.Run(-11, output, "", 0, 0)

    monkeypatch.setattr(product, "execute", faulty)
    journal = Journal(workplace / "rows.jsonl", 1)
    batches.solve_missing(chosen, journal, 1, False)
    answers = [journal.answer(loop.name, "auto") for loop in chosen]
    assert [answer.status for answer in answers[:3]] == ["optimal", "failed", "optimal"]
    assert "over its capacity" in answers[-1].note


def test_gaps_overruns_and_iis_above_the_best_known():
    loop = Loop("s/a", FOUR_LOADS, Answer("feasible", 11, 10, 20, 0))
    answers = [
        Answer("feasible", 12, 10, 30, 20, seconds=1.13),
        Answer("feasible", 11, 10, 30, 30, seconds=1.04),
        Answer("optimal", 10, 10, 30, 30, seconds=0.002),
    ]
    assert [figure.of(answers) for figure in target_tables.II_GAPS] == ["10.0 %", "20.0 %"]
    assert [figure.of(answers) for figure in target_tables.LENGTH_GAPS] == ["16.7 %", "50.0 %"]
    answers.append(Answer("unknown", ii_lower=10))
    assert target_tables.II_GAPS[0].of(answers) == "1 with no schedule"
    assert target_tables.II_PROVEN_QUICKLY.of(answers) == "1 of 4 (25.0 %)"
    run = Measured("s", "none", 1, [], [Solved(loop, "tuning", answer) for answer in answers])
    assert target_tables.check_table([run]).endswith("| 2 | 1 | 130 ms | 1 |")
    assert target_tables.above_best_table([run]).count("`s/a`") == 2


def test_a_sweep_tries_the_defaults_and_every_combination():
    assert sweep.settings_of(["a=1,2", "b=3"]) == ["", "a=1,b=3", "a=2,b=3"]
    with pytest.raises(product.BenchError, match="NAME=VALUE"):
        sweep.settings_of(["a"])


def test_a_sweep_refuses_a_build_whose_constants_are_fixed(monkeypatch):
    monkeypatch.setenv("LOOPFOLD_TUNING", "")
    with pytest.raises(product.BenchError, match="tunable"):
        sweep.require_tunable([])

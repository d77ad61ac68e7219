import json
import random
import re
import sys

import pytest

import headline
import loops
import main
import measure
import product
import tables
from baseline import model, search
from baseline.booleans import BooleanModel
from baseline.instance import Instance
from baseline.intervals import IntervalModel

MODELS = [(IntervalModel, 200), (IntervalModel, 1), (BooleanModel, 200)]


def random_loop(seed):
    draw = random.Random(seed)
    capacities = {"r": 1, "s": draw.randint(2, 4)}
    longest = draw.choice([1, 4])
    operations = [
        {
            "name": name,
            "uses": [
                {"resource": r, "amount": draw.randint(1, most), "cycles": draw.randint(1, longest)}
                for r, most in capacities.items()
                if draw.random() < 0.6
            ],
        }
        for name in "abcde"
    ]
    dependences = [
        {"from": a, "to": b, "latency": draw.randint(0, 5), "distance": int(a >= b)}
        for a in "abcde"
        for b in "abcde"
        if draw.random() < 0.3
    ]
    resources = [{"name": name, "capacity": most} for name, most in capacities.items()]
    return {"resources": resources, "operations": operations, "dependences": dependences}


def random_processor_loop(seed):
    """With offsets, alternatives that are products, register files and limits."""
    draw = random.Random(seed)
    names = "abcd"

    def use(resource):
        return {
            "resource": resource,
            "offset": draw.choice([0, 0, 2]),
            "cycles": draw.randint(1, 2),
        }

    def alternatives():
        units = [[use(unit)] for unit in draw.sample("pqr", 2)]
        products = [[*unit, {"resource": lane}] for unit in units for lane in "xy"]
        return draw.choice([[], units, units, products])

    operations = [
        {
            "name": name,
            "uses": [use(resource) for resource in ("issue", "p") if draw.random() < 0.4],
            "alternatives": alternatives(),
            "result": {"register_file": draw.choice("ffg"), "size": draw.choice([1, 1, 2])},
        }
        for name in names
    ]
    dependences = [
        {
            "from": a,
            "to": b,
            "latency": draw.randint(-1, 5),
            "distance": draw.choice([1, 1, 2]) if a >= b else 0,
            "kind": draw.choice(["data", "data", "order"]),
        }
        for a in names
        for b in names
        if draw.random() < (0.5 if a < b else 0.12)
    ]
    limits = {"max_stages": draw.randint(1, 3)} if seed % 4 else {}
    limits |= draw.choice([{}, {}, {}, {"max_ii": 4}, {"min_ii": 3}, {"max_length": 8}])
    return {
        "resources": [{"name": name, "capacity": 1} for name in ["issue", *"pqrxy"]],
        "register_files": [{"name": "f", "capacity": draw.randint(2, 3)}, {"name": "g"}],
        "operations": operations,
        "dependences": dependences,
        "limits": limits,
    }


def check_against_loopfold(problem, kind, objective):
    path = product.save("loop.json", json.dumps(problem))
    result = search.Search(Instance(product.read_problem(path), objective), 10, 1).run(kind)
    theirs, ours = measure.verified(path, result, 0), measure.solve(path, "auto", 10, objective)
    assert theirs.proven, (problem, theirs)
    assert (theirs.status, theirs.ii) == (ours.status, ours.ii), problem
    assert theirs.value(objective) == ours.value(objective), problem
    assert not theirs.contradicts(ours), problem
    return theirs


@pytest.mark.parametrize(("kind", "large_ii"), MODELS)
@pytest.mark.parametrize("spare_stages", [0, 2])
def test_each_model_agrees_with_loopfold(workplace, monkeypatch, kind, large_ii, spare_stages):
    monkeypatch.setattr(model, "SPARE_STAGES", spare_stages)
    monkeypatch.setattr(search, "LARGE_II", large_ii)
    for seed in range(25):
        assert check_against_loopfold(random_loop(seed), kind, "length").status == "optimal"


@pytest.mark.parametrize(("kind", "large_ii"), MODELS)
@pytest.mark.parametrize("objective", ["length", "registers", "none"])
def test_each_model_agrees_on_processors(workplace, monkeypatch, kind, large_ii, objective):
    monkeypatch.setattr(search, "LARGE_II", large_ii)
    problems = [random_processor_loop(seed) for seed in range(40)]
    if large_ii == 1:
        # With neither the II nor the stages fixed, even a tiny model of registers is slow.
        problems = [problem for problem in problems if "max_stages" in problem["limits"]]
    statuses = {check_against_loopfold(problem, kind, objective).status for problem in problems}
    assert statuses == {"optimal", "infeasible"}


def test_the_best_run_counts_and_caps_the_later_ones(monkeypatch):
    endings = iter([("unknown", 2), ("optimal", 0.5), ("optimal", 0.25), ("feasible", 0.25)])
    runs = []

    def run_apart(_instance, kind, limit, workers):
        runs.append((kind.name, workers, limit))
        status, seconds = next(endings)
        return search.Outcome({"status": status, "seconds": seconds, "ii_lower_bound": 1}, "", 0)

    monkeypatch.setattr(search, "run_apart", run_apart)
    best = search.solve(random_loop(0), "length", 2, [1, 8])
    assert (best.result["status"], best.result["seconds"]) == ("optimal", 0.25)
    assert runs == [
        ("intervals", 1, 2),
        ("booleans", 1, 2),
        ("intervals", 8, 0.5),
        ("booleans", 8, 0.25),
    ]


def test_a_comparison_gives_its_tables_and_plot(workplace, monkeypatch, capsys):
    options = ["--sets", "generated", "--match", "/10-", "--solvers", "cp-sat", "auto"]
    monkeypatch.setattr(sys, "argv", ["bench", "compare", *options, "--workers", "1"])
    assert main.main() == 0
    assert "| generated | cp-sat | 1 | 1 | 1 | 1 |" in capsys.readouterr().out
    assert "<svg" in (product.WORK / "cactus.svg").read_text()


def test_cp_sat_keeps_its_rows_when_loopfold_is_measured_anew(workplace, monkeypatch, capsys):
    command = ["bench", "compare", "--sets", "generated", "--match", "/10-"]
    monkeypatch.setattr(sys, "argv", command)
    assert main.main() == 0
    assert "the better of 1 and 8 workers" in capsys.readouterr().out
    (product.WORK / "rows.jsonl").unlink()
    assert main.main() == 0
    output = capsys.readouterr()
    assert " auto: " in output.err
    assert " cp-sat: " not in output.err
    assert "| generated | cp-sat | 1 | 1 | 1 | 1 |" in output.out


def test_the_readme_gets_no_ratio_of_chosen_loops(workplace, monkeypatch):
    for name in ("PAGE", "README"):
        copy = workplace / getattr(tables, name).name
        copy.write_text(getattr(tables, name).read_text())
        monkeypatch.setattr(tables, name, copy)
    monkeypatch.setattr(headline, "ROW_OF_SET", {"generated": "llvm-ii"})
    before = tables.README.read_text()
    options = ["--sets", "generated", "--match", "/[12]0-", "--sample", "1", "--workers", "1"]
    monkeypatch.setattr(sys, "argv", ["bench", "compare", *options, "--write-docs"])
    assert main.main() == 0
    assert "| generated | cp-sat | 1 of 2 |" in tables.PAGE.read_text()
    assert tables.README.read_text() == before
    monkeypatch.setattr(loops, "GENERATED_SIZES", [10])
    monkeypatch.setattr(sys, "argv", ["bench", "compare", *options[:2], "--write-docs"])
    assert main.main() == 0
    assert re.search(r"six processors \| II \|.* \(1 loop\) \|", tables.README.read_text())


def test_cp_sat_begins_no_loop_after_its_time(workplace):
    sets = loops.load_matching(["generated"], "/[12]0-")
    journal = measure.open_journal(2)
    measure.measure(sets, measure.Plan(["cp-sat", "auto"], [1], baseline_seconds=0), journal)
    assert sorted(solver for _, solver in journal.rows) == ["auto", "auto", "cp-sat"]

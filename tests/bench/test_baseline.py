import json
import random
import sys

import pytest

import main
import measure
import product
from baseline import models, search
from baseline.instance import Instance
from baseline.models import BooleanModel, IntervalModel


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


@pytest.mark.parametrize(
    ("kind", "large_ii"), [(IntervalModel, 200), (IntervalModel, 1), (BooleanModel, 200)]
)
@pytest.mark.parametrize("spare_stages", [0, 2])
def test_each_model_agrees_with_loopfold(workplace, monkeypatch, kind, large_ii, spare_stages):
    monkeypatch.setattr(models, "SPARE_STAGES", spare_stages)
    monkeypatch.setattr(search, "LARGE_II", large_ii)
    for seed in range(25):
        path = product.save("loop.json", json.dumps({"version": 1, **random_loop(seed)}))
        result = search.Search(Instance(product.read_problem(path)), 10, 1).run(kind)
        theirs = measure.verified(path, result, 0)
        assert theirs.status == "optimal", (seed, theirs)
        assert not theirs.contradicts(measure.solve(path, "auto", 10)), seed


def test_a_comparison_gives_its_tables_and_plot(workplace, monkeypatch, capsys):
    options = ["--sets", "generated", "--match", "/10-", "--solvers", "cp-sat", "auto"]
    monkeypatch.setattr(sys, "argv", ["bench", "compare", *options, "--workers", "1"])
    assert main.main() == 0
    assert "| generated | cp-sat | 1 | 1 | 1 | 1 |" in capsys.readouterr().out
    assert "<svg" in (product.WORK / "cactus.svg").read_text()

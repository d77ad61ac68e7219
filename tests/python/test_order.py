"""Issue slots, forwarding, hazards and the objective "overlap"."""

import dataclasses
import json
import pickle

import pytest

import loopfold
from loopfold import Follower, Hazard, Schedule


@pytest.fixture
def ordered():
    loop = loopfold.Problem("order", issue_width=2)
    v = loop.add_register_file("v", registers=["v0", "v1"])
    ld = loop.add_operation("ld", result=v, issue_slots=range(1), home_stage=0)
    mul = loop.add_operation("mul", result=v, max_slot=2)
    st = loop.add_operation("st", min_slot=-1, home_stage=1)
    loop.add_dependence(ld, mul, 0)
    loop.add_dependence(mul, st, 4, forwarded_at=3)
    loop.hazards = [
        Hazard([st], [Follower([ld])], name="bank"),
        Hazard([ld, mul], [Follower([st], 2), Follower([ld, st], max_gap=2)], "positions"),
    ]
    return loop


def test_the_order_is_built_as_the_file_has_it(ordered, root):
    path = root / "tests/io/files/order.json"
    assert loopfold.convert(ordered) == path.read_text()
    assert loopfold.read(path) == ordered


def test_a_rule_without_a_width_is_refused(ordered):
    with pytest.raises(loopfold.Error, match=r"^operation 'ld': issue_slots needs an issue order"):
        loopfold.solve(dataclasses.replace(ordered, issue_width=None))


def test_issue_slots_come_back_and_are_checked(ordered):
    result = loopfold.solve(ordered, objective="overlap")
    assert (result.status, result.ii, result.objective_value) == ("optimal", 2, 0)
    assert result.issue_slots == {"ld": 0, "mul": 0, "st": 1}
    assert loopfold.verify(ordered, pickle.loads(pickle.dumps(result)))
    assert loopfold.verify(ordered, json.loads(json.dumps(result.to_dict())))
    assert loopfold.solve(ordered, hint=result, effort=0).ii == 2
    slots = result.issue_slots | {"mul": 1}
    wrong = Schedule(2, result.schedule, registers=result.registers, issue_slots=slots)
    assert "forwarded at a gap of 3" in loopfold.verify(ordered, wrong).violations[0]


def test_a_core_keeps_its_hazard():
    loop = loopfold.Problem(issue_width=2, hazards=[Hazard(["a"], [Follower(["a"])], name="h")])
    loop.add_operation("a")
    assert loopfold.explain(loop).core.hazards == loop.hazards

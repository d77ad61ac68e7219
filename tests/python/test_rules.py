"""Several results, stage rules, named registers, chaining and unrolling."""

import dataclasses
import json
import pickle

import pytest

import loopfold
from loopfold import ResultOf, Schedule, Value


@pytest.fixture
def every_rule():
    loop = loopfold.Problem("rules", same_stage=[["ld2", "mla"]], clock_period=2.5)
    v = loop.add_register_file("v", registers=(f"v{index}" for index in range(4)))
    flags = loop.add_register_file("flags")
    ld2 = loop.add_operation("ld2", results=[v, Value(v, offset=1)], max_stage=0, delay_out=0.125)
    mla = loop.add_operation("mla", result=Value(v, allowed=["v1", "v2"]), delay_in=2)
    st = loop.add_operation("st", result=flags, min_stage=1)
    loop.add_dependence(ld2, mla, 3, in_place=0)
    loop.add_dependence(ld2, mla, 3, result=1)
    loop.add_dependence(mla, st, 4)
    loop.add_register_group([ld2, ResultOf(ld2, 1)], [("v0", "v1"), ("v1", "v2"), ("v2", "v3")])
    return loop


def test_every_rule_is_built_as_the_file_has_it(every_rule, root):
    path = root / "tests/io/files/rules.json"
    assert loopfold.convert(every_rule) == path.read_text()
    assert loopfold.read(path) == every_rule


def test_a_malformed_rule_names_its_operation(every_rule):
    every_rule.operations[1].delay_in = 0.0001
    with pytest.raises(loopfold.Error, match=r"^operation 'mla': delay_in must have at most three"):
        loopfold.solve(every_rule)


def test_registers_come_back_and_are_checked(every_rule):
    result = loopfold.solve(every_rule)
    assert (result.status, result.ii, result.unroll) == ("optimal", 7, 1)
    assert result.registers["ld2"] in (["v1", "v2"], ["v2", "v3"])
    assert result.registers["st"] == [None]
    assert loopfold.verify(every_rule, pickle.loads(pickle.dumps(result)))
    assert loopfold.verify(every_rule, json.loads(json.dumps(result.to_dict())))
    wrong = Schedule(7, result.schedule, registers=result.registers | {"mla": ["v0"]})
    assert "not allowed" in loopfold.verify(every_rule, wrong).violations[0]


def test_copies_are_named_as_unroll_names_them(every_rule):
    result = loopfold.solve(every_rule, unroll=2)
    unrolled = loopfold.unroll(every_rule, 2)
    assert list(result.schedule) == [operation.name for operation in unrolled.operations]
    content = result.to_dict()
    assert content["unroll"] == 2
    assert [content["schedule"][4][key] for key in ("operation", "copy")] == ["mla", 1]
    kernel = Schedule(result.ii, result.schedule, registers=result.registers)
    assert loopfold.verify(unrolled, kernel)
    assert loopfold.verify(every_rule, dataclasses.replace(kernel, unroll=2))
    with pytest.raises(loopfold.Error, match="'st#0', not 'st'"):
        Schedule(1, {"st": 0}, unroll=2).to_dict()


def test_the_factor_can_be_left_to_the_solver(root):
    loop = loopfold.read(root / "tests/io/files/faults/fractional_ii.json")
    result = loopfold.solve(loop, unroll="auto", max_unroll=4)
    assert (result.status, result.ii, result.unroll) == ("optimal", 3, 2)
    assert loopfold.bound(loop, unroll=2).ii_lower_bound == 3


def test_the_clock_may_come_from_the_option_and_then_from_the_result(root):
    path = root / "tests/io/files/faults/ssp_chaining_cyclic.mlir"
    [result] = loopfold.solve_many([path], clock_period=5)
    assert (result.ii, result.clock_period) == (2, 5)
    loop = dataclasses.replace(loopfold.read(path, clock_period=5), clock_period=None)
    with pytest.raises(loopfold.Error, match="needs a clock"):
        loopfold.solve(loop)
    assert loopfold.solve(loop, clock_period=6).ii == 1
    assert any("clock_period 5" in claim for claim in loopfold.verify(loop, result).checked)
    assert "last" in loopfold.emit(loop, result)
    assert loopfold.explain(loop, result).result.ii == 2


def test_a_trip_count_minimises_the_total():
    loop = loopfold.generate(operations=10)
    result = loopfold.solve(loop, trip_count=3)
    assert (result.status, result.trip_count) == ("optimal", 3)
    assert result.total_cycles == result.total_cycles_lower_bound == 2 * result.ii + result.length
    assert loopfold.verify(loop, result)
    assert not loopfold.verify(loop, result.to_dict() | {"total_cycles": 1})

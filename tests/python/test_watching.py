"""Statistics, the log, published forms, late latencies and the fractional period."""

import json
import threading
from fractions import Fraction

import pytest

import loopfold


def test_statistics_and_the_log(copy_loop):
    lines = []
    result = loopfold.solve(
        copy_loop,
        method="ims",
        stats=True,
        on_log=lambda line: lines.append((line, threading.current_thread())),
    )
    assert result.statistics["iis_tried"] == 1
    assert result.to_dict()["statistics"] == result.statistics
    assert any(line.endswith("ims: II 2: a schedule") for line, _ in lines)
    assert {thread for _, thread in lines} == {threading.current_thread()}
    assert loopfold.solve(copy_loop, stats=False).statistics is None


def test_a_published_bound(copy_loop):
    lines = []
    bound = loopfold.bound(copy_loop, "colgen", published=True, stats=True, on_log=lines.append)
    assert bound.statistics["columns"] == 4
    assert lines[-1].endswith("colgen: II 2: not ruled out")
    with pytest.raises(loopfold.Error, match="no published form"):
        loopfold.solve(copy_loop, published=True)


def test_a_claim_of_cbc_keeps_its_mark():
    loop = loopfold.Problem()
    loop.add_resource("unit", 3)
    for name in "abc":
        loop.add_operation(name, uses=loopfold.Use("unit", 2))
    result = loopfold.solve(loop, method="ilp", published=True)
    assert result.rests_on_floating_point
    assert loopfold.verify(loop, result).unchecked[0].endswith("(by floating point)")
    assert "rests on floating point" in loopfold.explain(loop, result).summary


def test_a_late_latency_survives_the_file(copy_loop):
    copy_loop.add_dependence("load", "store", 1, late=loopfold.Late(12, 10))
    text = loopfold.convert(copy_loop, "json")
    assert json.loads(text)["dependences"][1]["late"] == {"latency": 12, "percent": 10}
    assert loopfold.parse(text) == copy_loop
    claim = loopfold.Schedule(2, {"load": 0, "store": 3}).to_dict() | {"objective": "stalls"}
    assert loopfold.verify(copy_loop, claim | {"objective_value": 90})
    assert not loopfold.verify(copy_loop, claim | {"objective_value": 80})


def test_the_fractional_period(copy_loop):
    copy_loop.add_dependence("store", "load", 5, distance=2)
    assert loopfold.bound(copy_loop).fractional_period == Fraction(7, 2)
    assert loopfold.explain(copy_loop).fractional_period == Fraction(7, 2)

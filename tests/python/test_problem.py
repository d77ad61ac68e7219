import json
import pickle

import pytest

import loopfold
from loopfold import Dependence, Limits, Operation, Use, Value


@pytest.fixture
def every_feature():
    loop = loopfold.Problem('é "<all>"', limits=Limits(2, 64, 4, 100))
    a, b = loop.add_resource("a", 3), loop.add_resource("b")
    gpr = loop.add_register_file("gpr", 16)
    loop.add_register_file("unlimited")
    loop.add_operation("x", duration=2, weight=3, uses=Use(a, 2, 1, 3), result=gpr)
    loop.add_operation("y", alternatives=[a, [Use(b, cycles=2), a]], result=Value(gpr, 2))
    loop.add_dependence("x", "y", 3)
    loop.add_dependence("y", "x", -1, 4, "order")
    return loop


def test_names_are_short_for_uses_and_values(every_feature):
    assert every_feature.operations == [
        Operation("x", 2, 3, [Use("a", 2, 1, 3)], [], Value("gpr", 1)),
        Operation("y", 1, 0, [], [[Use("a")], [Use("b", 1, 0, 2), Use("a")]], Value("gpr", 2)),
    ]
    assert every_feature.dependences[1] == Dependence("y", "x", -1, 4, "order")


def test_a_problem_survives_every_way_out_and_in(every_feature, tmp_path):
    text = loopfold.convert(every_feature)
    path = tmp_path / "loop.json"
    path.write_text(text, encoding="utf-8")
    assert loopfold.read(path) == every_feature
    assert loopfold.parse(text) == every_feature
    assert loopfold.parse(json.loads(text)) == every_feature
    assert pickle.loads(pickle.dumps(every_feature)) == every_feature


def test_other_formats(copy_loop, tmp_path):
    path = tmp_path / "loop.text"
    path.write_text(loopfold.convert(loopfold.parse({"operations": [{"name": "x"}]}), "ssp"))
    assert loopfold.read(path, format="ssp").operations == [Operation("x")]
    with pytest.raises(loopfold.Error, match="would lose"):
        loopfold.convert(copy_loop, "ssp")
    with pytest.raises(loopfold.Error, match=r"loop\.text:1"):
        loopfold.read(path, format="json")
    with pytest.raises(loopfold.Error, match="unknown format 'yaml'"):
        loopfold.read(path, format="yaml")


@pytest.mark.parametrize("name", ["missing.json", "missing\udcff.json"])
def test_a_missing_file_is_named(name):
    with pytest.raises(loopfold.Error, match=r"missing.*cannot read"):
        loopfold.read(name)


def test_an_unknown_name_gets_a_suggestion_and_no_place(copy_loop):
    copy_loop.add_dependence("laod", "store", 1)
    with pytest.raises(loopfold.Error, match=r"^unknown operation 'laod'.*'load'"):
        loopfold.solve(copy_loop)


def test_numbers_must_be_whole(copy_loop):
    class Index:
        def __index__(self):
            return 5

    copy_loop.dependences[0].latency = Index()
    assert loopfold.solve(copy_loop).length == 6
    copy_loop.dependences[0].latency = 1.5
    with pytest.raises(loopfold.Error, match="'latency' must be a whole number"):
        loopfold.solve(copy_loop)


def test_a_path_is_not_a_problem():
    with pytest.raises(TypeError, match=r"loopfold\.read"):
        loopfold.solve("loop.json")


def test_generate_follows_its_seed():
    assert loopfold.generate(12, seed=1) == loopfold.generate(12, seed=1)
    assert loopfold.generate(12, seed=1).dependences != loopfold.generate(12, seed=2).dependences

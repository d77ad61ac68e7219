import dataclasses
import json
import os
import pickle
import subprocess
import typing
from html.parser import HTMLParser

import pytest

import loopfold


def test_solve(copy_loop):
    result = loopfold.solve(copy_loop, time_limit=5, max_ii=None)
    assert (result.status, result.ii, result.ii_lower_bound) == ("optimal", 2, 2)
    assert result.schedule == {"load": 0, "store": 3}
    assert (result.length, result.stages) == (4, 2)


def test_alternatives_and_registers(copy_loop):
    copy_loop.add_resource("spare")
    copy_loop.add_register_file("gpr")
    copy_loop.add_operation("extra", alternatives=["port", "spare"], result="gpr")
    copy_loop.add_dependence("extra", "store", 3)
    result = loopfold.solve(copy_loop)
    assert (result.ii, result.alternatives, result.max_live) == (2, {"extra": 1}, {"gpr": 2})
    assert loopfold.verify(copy_loop, result)


def test_infeasible(copy_loop):
    result = loopfold.solve(copy_loop, max_ii=1)
    assert (result.status, result.ii, result.schedule) == ("infeasible", None, None)
    assert "port" in result.reason
    assert result.limits == loopfold.Limits(max_ii=1)


def test_results_are_those_of_the_command_line(root):
    paths = sorted((root / "tests" / "cases").glob("*.json"))
    assert paths
    for path in paths:
        command = [os.environ["LOOPFOLD_BINARY"], "solve", path, "--json", "--effort", "1000"]
        expected = json.loads(subprocess.run(command, capture_output=True).stdout)
        found = loopfold.solve(loopfold.read(path), effort=1000).to_dict()
        assert found | {"seconds": 0} == expected | {"seconds": 0}


@pytest.mark.parametrize(
    ("options", "message"),
    [({"timelimit": 1}, "time_limit"), ({"threads": 0}, "from 1 to"), ({"method": "x"}, "ims")],
)
def test_bad_options(copy_loop, options, message):
    with pytest.raises(loopfold.Error, match=message):
        loopfold.solve(copy_loop, **options)


def test_the_typed_options_are_those_of_the_table():
    types = typing.get_type_hints(loopfold.Options)
    table = loopfold.describe_options()
    assert set(types) == {option.name for option in table}
    for option in table:
        choices = typing.get_args(typing.get_args(types[option.name])[0])
        if choices:
            assert option.range == f"{', '.join(choices[:-1])} or {choices[-1]}"


def test_a_hint_is_the_starting_point(copy_loop):
    late = loopfold.Schedule(2, {"load": 0, "store": 7})
    assert loopfold.solve(copy_loop, hint=late, objective="none").schedule == late.starts
    assert loopfold.solve(copy_loop, hint=late).length == 4


def test_verify(copy_loop):
    result = loopfold.solve(copy_loop)
    assert loopfold.verify(copy_loop, result).checked
    assert loopfold.verify(copy_loop, result.to_dict())
    assert not loopfold.verify(copy_loop, dataclasses.replace(result, length=3))
    (clash,) = loopfold.verify(copy_loop, loopfold.Schedule(2, {"load": 0, "store": 2})).violations
    assert "port" in clash
    (misfit,) = loopfold.verify(copy_loop, loopfold.Schedule(2, {"load": 0})).violations
    assert misfit == "the schedule is missing operation 'store'"


def test_bound(copy_loop):
    assert loopfold.bound(copy_loop).ii_lower_bound == 2
    assert loopfold.bound(copy_loop, "mii", ii=1).feasible is False
    assert loopfold.bound(copy_loop, "lp", ii=2).objective_lower_bound >= 3


def test_explain(copy_loop):
    explanation = loopfold.explain(copy_loop)
    assert explanation.result.ii == 2
    assert "port" in explanation.reasons[0]["text"]
    assert explanation.suggestions[0]["ii"] == 1
    assert explanation.summary in str(explanation).replace("\n", " ")
    assert loopfold.solve(explanation.core).status == "infeasible"
    assert loopfold.explain(copy_loop, explanation.result).reasons == explanation.reasons


def test_emit(copy_loop):
    assert "store" in loopfold.emit(copy_loop, loopfold.solve(copy_loop), trip_count=4)
    with pytest.raises(loopfold.Error, match="no schedule"):
        loopfold.emit(copy_loop, loopfold.solve(copy_loop, ii=1))


@pytest.mark.parametrize("command", [loopfold.solve, loopfold.bound, loopfold.explain])
def test_answers_are_picklable(copy_loop, command):
    answer = command(copy_loop)
    assert pickle.loads(pickle.dumps(answer)) == answer


@pytest.mark.parametrize("command", [loopfold.solve, loopfold.explain])
@pytest.mark.parametrize("max_ii", [None, 1])
def test_a_notebook_shows_the_report_in_a_frame(copy_loop, command, max_ii):
    copy_loop.name = '"><b>copy'
    answer = pickle.loads(pickle.dumps(command(copy_loop, max_ii=max_ii)))
    copy_loop.operations.clear()
    tags = {}
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update({tag: dict(attributes)})
    parser.feed(answer._repr_html_())
    assert list(tags) == ["div", "iframe"]
    assert tags["iframe"]["srcdoc"].lower().startswith("<!doctype html>")
    assert "store" in tags["iframe"]["srcdoc"]


@pytest.mark.parametrize("number", [-1, 2**64, -(2**70)])
def test_a_number_out_of_range_is_an_error(copy_loop, number):
    result = loopfold.solve(copy_loop)
    for call in [
        lambda: loopfold.generate(number),
        lambda: loopfold.generate(seed=number),
        lambda: loopfold.emit(copy_loop, result, trip_count=number),
        lambda: loopfold.bound(copy_loop, ii=number),
        lambda: loopfold.solve(copy_loop, max_ii=number),
        lambda: loopfold.solve(loopfold.Problem(resources=[loopfold.Resource("port", number)])),
    ]:
        with pytest.raises(loopfold.Error, match=str(number)):
            call()


def test_a_readers_notes_are_warnings(copy_loop):
    with pytest.warns(loopfold.Note) as notes:
        loop = loopfold.parse("digraph { a -> b -> a }")
    assert str(notes[-1].message).endswith("distance 1: b -> a")
    assert notes[-1].filename == __file__
    assert loopfold.solve(loop).ii == 2
    assert loopfold.parse(loopfold.convert(copy_loop, "dot")) == copy_loop

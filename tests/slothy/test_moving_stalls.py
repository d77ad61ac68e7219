"""`move_stalls_to_top` and `move_stalls_to_bottom`, whose measure is the sum of the positions."""

import logging

import pytest
from slothy.core.heuristics import Heuristics
from slothy_support import optimise, random_case

import loopfold
import loopfold.slothy
from loopfold.slothy import _stalls
from slothy_kernels import load
from slothy_pinning import pinning

ENDS = ["top", "bottom"]


def cycles_and_sum(optimise_code, monkeypatch):
    """Of the first piece."""

    def noting(*arguments, **keywords):
        results.append(search(*arguments, **keywords))
        return results[-1]

    search, results = Heuristics.optimize_binsearch, []
    with monkeypatch.context() as patch:
        patch.setattr(Heuristics, "optimize_binsearch", noting)
        optimise_code()
    period = results[0].codesize_with_bubbles
    return results[0].cycles, sum(at % period for at in results[0].reordering_with_bubbles.values())


@pytest.fixture(autouse=True)
def verified_sliding(monkeypatch):
    """The adapter would pass over a wrong slide, and only lose by it."""

    def verified(problem, *arguments):
        schedule = slid(problem, *arguments)
        assert loopfold.verify(problem, schedule).violations == []
        return schedule

    slid = _stalls.slid
    monkeypatch.setattr(_stalls, "slid", verified)


@pytest.mark.parametrize("end", ENDS)
@pytest.mark.parametrize("seed", range(6))
def test_on_tiny_code_the_sum_is_the_one_that_stock_proves_best(seed, end, monkeypatch):
    core, body, settings = random_case(seed)
    settings = {name: value for name, value in settings.items() if "sw_pipelining" not in name}
    settings |= {"loop": False, f"constraints__move_stalls_to_{end}": True}
    body = "\n".join(line.partition("//")[0] for line in body.splitlines())

    def measure():
        return cycles_and_sum(lambda: optimise(core, body, **settings), monkeypatch)

    stock = measure()
    with loopfold.slothy.enable(fallback=False), pinning() as verdicts:
        assert measure() == stock
    assert verdicts == [True]


@pytest.mark.parametrize("end", ENDS)
def test_the_log_says_when_the_place_is_proven(end, session, caplog):
    body = "ldr x1, [x0, #0]\nadd x1, x1, x2\nadd x3, x3, x2"
    settings = {"outputs": ["x1", "x3"], f"constraints__move_stalls_to_{end}": True}
    with caplog.at_level(logging.INFO):
        optimise("N1", body, loop=False, **settings)
    assert session.runs[0].cycles == 5
    assert f"stalls moved to the {end}, as far as possible" in caplog.text


@pytest.mark.parametrize(("core", "is_loop"), [("A72", True), ("M55", True), ("A55", False)])
def test_a_kernel_keeps_its_cycles(core, is_loop, session, monkeypatch):
    def measure(end):
        optimiser = load("filter", core)
        config, pipelining = optimiser.config, optimiser.config.sw_pipelining
        config.selftest, pipelining.enabled, pipelining.minimize_overlapping = False, is_loop, False
        if end:
            setattr(config.constraints, f"move_stalls_to_{end}", True)
        return cycles_and_sum(lambda: optimiser.optimize_loop("start"), monkeypatch)

    plain = measure(None)
    with pinning() as verdicts:
        top, bottom = map(measure, ENDS)
    assert verdicts and all(verdicts) and top[0] == plain[0] == bottom[0]
    assert top[1] >= plain[1] >= bottom[1] and top[1] > bottom[1]


def test_a_sum_that_is_only_the_best_found_is_not_called_proven(session, caplog):
    """A latency leaves stalls between the instructions, and for a loop no bound shows that."""
    body = "mul v0.8h, v0.8h, v9.8h\n" * 2
    settings = {"sw_pipelining__minimize_overlapping": False}
    with caplog.at_level(logging.INFO):
        optimise("A55", body, constraints__move_stalls_to_bottom=True, **settings)
    kernel = next(each for each in caplog.messages if "stalls moved" in each)
    assert kernel.endswith("to the bottom, as far as found")

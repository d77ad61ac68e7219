"""Under `allow_spills`, CP-SAT is asked only where a spill might win."""

import pytest
from slothy.core.core import SlothyException
from slothy.core.dataflow import SlothyUselessInstructionException
from slothy.core.heuristics import Heuristics
from slothy_support import optimise

import loopfold.slothy
from loopfold.slothy import UnsupportedError


def products(count):
    """With one register for them, each product waits for the one before to be added."""
    return "\n".join(f"mul x3, x1, x2\nadd x{4 + n}, x{4 + n}, x3" for n in range(count))


def with_spills(body, free, outputs, **settings):
    reserved = ["sp", *(f"x{number}" for number in range(31) if f"x{number}" not in free)]
    settings |= {"reserved_regs": reserved, "outputs": outputs, "constraints__allow_spills": True}
    optimiser = optimise("N1", body, loop=False, inputs_are_outputs=True, **settings)
    return optimiser.get_source_as_string()


def cramped(count=3, **settings):
    return with_spills(products(count), ["x3"], [], **settings)


@pytest.mark.parametrize("is_priced", [True, False])
@pytest.mark.parametrize(
    ("body", "cycles"), [("add x1, x1, x2\nadd x3, x3, x2", 1), ("mul x1, x1, x3\n" * 3, 9)]
)
def test_cp_sat_is_not_asked_where_more_registers_would_not_help(body, cycles, is_priced, session):
    code = with_spills(body, ["x1"], ["x1", "x3"], constraints__minimize_spills=is_priced)
    assert session.runs[0].cycles == cycles and session.runs[0].is_proven
    assert "STACK_LOC" not in code


def test_vector_registers_cannot_be_spilled(session):
    body = "\n".join(f"mul v3.8h, v1.8h, v2.8h\nstr q3, [x0, #{16 * n}]" for n in range(3))
    reserved = ["sp", *(f"v{number}" for number in range(32) if number != 3)]
    for allows in (False, True):
        settings = {"reserved_regs": reserved, "constraints__allow_spills": allows}
        optimise("N1", body, loop=False, inputs_are_outputs=True, **settings)
    assert session.runs[0].cycles == session.runs[1].cycles and session.runs[1].is_proven


@pytest.mark.parametrize("variable_size", [True, False])
def test_spills_that_save_cycles_are_kept(variable_size):
    with loopfold.slothy.enable() as session:
        code = cramped(variable_size=variable_size)
    assert "STACK_LOC" in code and "Expected cycles: 11" in code
    assert "needed 11 cycles where loopfold needed 13" in session.runs[0].fallback


def test_a_spill_that_costs_a_cycle_cannot_win_by_saving_one(session):
    assert "STACK_LOC" not in cramped(2, constraints__minimize_spills=True)
    assert (session.runs[0].cycles, session.runs[0].least_cycles) == (9, 8)


def test_ours_is_kept_if_cp_sats_costs_as_much(caplog):
    """That has 12 cycles and one spill, or 11 and two."""
    with loopfold.slothy.enable() as session:
        assert "STACK_LOC" not in cramped(constraints__minimize_spills=True)
    assert session.runs[0].cycles == 13 and "trying CP-SAT as well" in caplog.text


def test_without_the_fallback_a_result_that_spills_might_beat_is_refused(session):
    with pytest.raises(UnsupportedError, match="spills might save cycles"):
        cramped()


@pytest.mark.parametrize("failure", [SlothyException, SlothyUselessInstructionException])
def test_ours_is_kept_if_cp_sat_gives_nothing(failure, monkeypatch, caplog):
    def give_up(*_):
        raise failure

    monkeypatch.setattr(Heuristics, "optimize_binsearch", staticmethod(give_up))
    with loopfold.slothy.enable() as session:
        assert "Expected cycles: 13" in cramped()
    run = session.runs[0]
    assert (run.cycles, run.least_cycles, run.fallback) == (13, 11, None)
    assert "CP-SAT gave no schedule" in caplog.text


def test_code_that_needs_a_spill_goes_to_cp_sat():
    body = "mul X<a>, x1, x2\nadd X<b>, x1, x2\nadd x4, x4, X<b>\nadd x4, x4, X<a>"
    settings = {"constraints__allow_reordering": False, "constraints__minimize_spills": True}
    with loopfold.slothy.enable() as session:
        assert "STACK_LOC" in with_spills(body, ["x3"], [], **settings)
    assert "no schedule without spills" in session.runs[0].fallback

"""Tags, heuristics and cores of the user's own. SLOTHY's own model must accept every result."""

import logging
import re
from types import ModuleType

import pytest
from slothy_support import modules, optimise

from loopfold.slothy import UnsupportedError
from slothy_kernels import load
from slothy_pinning import pinning

PAIR = """ldr q0, [x0]{0}
mul v1.8h, v0.8h, v0.8h{1}
str q1, [x1], #16{2}
ldr q2, [x0, #16]{3}
str q2, [x2], #16{4}"""


def pair(**tags):
    """Five instructions; `i3="core"` tags the fourth."""
    return PAIR.format(
        *(f" // @slothy:{tags[f'i{k}']}" if f"i{k}" in tags else "" for k in range(5))
    )


@pytest.fixture(autouse=True)
def pinned(session):
    with pinning() as verdicts:
        yield
    assert all(verdicts)


def times(run):
    result = run.result
    names = [operation.name for operation in run.problem.operations]
    return [
        result.schedule[name] * run.problem.issue_width + result.issue_slots[name] for name in names
    ]


@pytest.mark.parametrize("loop", [False, True])
def test_tags_order_instructions(loop, session):
    # SLOTHY waives the tag for an early instruction.
    whole = {"sw_pipelining__allow_pre": False}
    optimise("A55", pair(i0="after=last", i4="id=last"), loop=loop, **whole)
    optimise("A55", pair(i3="after_last"), loop=loop, **whole)
    first, second = (times(run) for run in session.runs if run.is_loop == loop)
    assert first[0] > first[4] and second[3] > second[2]


def test_tags_set_stages(session):
    optimise("A55", pair(i0="core", i3="pre", i2="post"), sw_pipelining__allow_post=True)
    run = session.runs[0]
    stages = [time // (2 * run.cycles) for time in times(run)]
    assert (stages[0], stages[3], stages[2]) == (1, 0, 2)


def test_a_branch_stays_last(session):
    body = "ldr r0, [r8], #4\nmul r1, r0, r0\nmul r1, r1, r0\nstr r1, [r9], #4"
    optimise("M7", body, branches=True)
    run = session.runs[0]
    assert "bne" in run.problem.operations[-1].name
    assert times(run)[-1] == 4 * run.cycles - 1


def test_symbolic_registers_get_real_ones(session):
    body = "ldr Q<a>, [x0], #16\nmla V<sum>.8h, V<a>.8h, V<weight>.8h"
    code = optimise("A72", body, sw_pipelining__allow_pre=False).get_source_as_string(
        comments=False
    )
    assert len(set(re.search(r"mla (v\d+)\.8H, (v\d+)\.8H, (v\d+)", code).groups())) == 3


def test_an_instruction_may_take_another_unit_in_each_iteration(session):
    """The store holds one of two pipes for four cycles."""
    optimise("A72", "st2 {v0.4s, v1.4s}, [x3], #32\nadd v5.4h, v5.4h, v0.4h")
    assert session.runs[0].cycles == 3 and session.runs[0].is_proven


@pytest.mark.parametrize("stores", [["v0, a"], ["a, b", "v0, a"]])
def test_a_group_can_fix_the_register_of_an_invariant(stores, session):
    names = {"v0": "v0.4s", "a": "V<a>.4s", "b": "V<b>.4s"}
    lines = ["st2 {{{}, {}}}, [x0]".format(*map(names.get, each.split(", "))) for each in stores]
    reserved = [f"v{number}" for number in range(4, 32)]
    body = "\n".join([*lines, "ldr q3, [x1], #16", "str q3, [x2], #16"])
    code = optimise("A55", body, reserved_regs=reserved).get_source_as_string(comments=False)
    assert "st2 {v0.4S, v1.4S}" in code and "ldr q1" not in code


def test_forwarding_shortens_a_chain_of_straight_line_code(session):
    optimise("A55", "smlal v0.4s, v1.4h, v2.4h\n" * 3, loop=False, outputs=["v0"])
    assert session.runs[0].cycles == 3 and session.runs[0].is_proven


def test_an_output_that_no_iteration_reads_survives_the_postamble(session, caplog):
    body = "ldr q0, [x0], #16\nadd v1.8h, v0.8h, v0.8h\nmul v2.8h, v1.8h, v1.8h\nstr q2, [x1], #16"
    reserved = [f"v{number}" for number in range(3, 32)]
    with caplog.at_level(logging.INFO):
        optimise("A72", body, outputs=["v1"], reserved_regs=reserved, selftest=True)
    assert "Local selftest: OK" in caplog.text and "fixup..." not in caplog.text


@pytest.mark.parametrize("seam", [0, 3])
def test_the_split_and_halving_heuristics_work(seam, session):
    optimiser = load("butterfly", "M55")
    optimiser.config.sw_pipelining.halving_heuristic = True
    optimiser.config.sw_pipelining.halving_heuristic_periodic = True
    optimiser.config.split_heuristic = True
    optimiser.config.split_heuristic_optimize_seam = seam
    optimiser.optimize_loop("start")
    assert len(session.runs) > 5 and session.runs[-1].is_loop and session.runs[-1].cycles == 28


@pytest.mark.parametrize("loop", [False, True])
def test_without_timing_it_only_orders_and_assigns(loop, session):
    optimiser = optimise("N1", pair(), loop=loop, constraints__functional_only=True)
    assert "Expected cycles: 2" in optimiser.get_source_as_string()


def core_with(rule):
    core = ModuleType("own_core")
    vars(core).update(vars(modules("A72")[1]), __name__="own_core", add_further_constraints=rule)
    return core


def loads(slothy):
    return slothy.get_inst_pairs(lambda t: t.inst.is_load(), lambda t: t.inst.is_load())


def test_a_hazard_of_the_users_own_core_is_read(session):
    def spaces_loads(slothy):
        for one, other in loads(slothy):
            for gap in range(1, 6):
                slothy._Add(other.cycle_start_var - gap != one.cycle_start_var)

    optimise("A72", pair(), target=core_with(spaces_loads))
    assert session.runs[0].cycles == 6 and session.runs[0].is_proven


def test_a_gap_that_two_iterations_cannot_show_forbids_nothing(session):
    def spaces_loads(slothy):
        for one, other in loads(slothy):
            slothy._Add(other.cycle_start_var != one.cycle_start_var + 5)

    optimise("A72", "ldr x3, [x0]", target=core_with(spaces_loads), allow_useless_instructions=True)
    assert session.runs[0].cycles == 1


@pytest.mark.parametrize(
    "rule",
    [
        lambda slothy, a, b: slothy._Add(a.cycle_start_var == b.cycle_start_var + 2),
        lambda slothy, a, b: slothy._Add(a.cycle_start_var + b.cycle_start_var <= 9),
        lambda slothy, a, b: slothy._Add(a.cycle_start_var <= 9),
        lambda slothy, a, b: slothy._Add(a.slot_var != b.slot_var),
        lambda slothy, a, b: slothy._Add(a.program_start_var <= b.program_start_var + 5),
        lambda slothy, a, b: slothy._NewIntVar(0, 3),
        lambda slothy, a, b: slothy._model.cp_model.AddBoolOr([]),
    ],
)
def test_any_other_rule_of_a_core_is_detected(rule):
    def adds_rule(slothy):
        for one, other in loads(slothy):
            rule(slothy, one, other)

    with pytest.raises(UnsupportedError, match="the core"):
        optimise("A72", pair(), target=core_with(adds_rule))

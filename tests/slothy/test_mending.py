"""Code that SLOTHY's mending of offsets and of a loop's ends can get wrong. It is emulated."""

import pytest
from slothy_support import optimise

from loopfold.slothy import UnsupportedError


@pytest.mark.parametrize("loop", [True, False])
def test_an_access_that_can_show_no_offset_passes_no_increment(loop, session):
    """Stock SLOTHY hoists the load, and the self-test finds that it reads the wrong place."""
    chain = "mul v0.8h, v0.8h, v0.8h"
    lines = ["ldr q0, [ADDRESS]", chain, chain, "str q0, [x0], #16"] * (1 if loop else 2)
    for address in ("x0", "x0, #0"):
        optimise("A55", "\n".join(lines).replace("ADDRESS", address), loop=loop, selftest=True)
    bare, with_offset = (run.cycles for run in session.runs if run.is_loop == loop)
    assert bare > with_offset


def test_two_pointers_in_one_register_keep_their_order(session):
    """Otherwise SLOTHY adjusts the load for the other pointer's increment."""
    store = ["mul v1.8h, v1.8h, v1.8h"] * 2 + ["add x1, x0, #0", "str q1, [x1], #16"]
    load = ["add x1, x0, #64", "ldr q0, [x1, #16]"] + ["mul v0.8h, v0.8h, v0.8h"] * 2
    optimiser = optimise(
        "A55",
        "\n".join(store + load),
        loop=False,
        outputs=["v0"],
        reserved_regs=["sp", *(f"x{number}" for number in range(31) if number != 1)],
        selftest=True,
        selftest_address_registers={"x0": 1024},
    )
    assert "[x1, #16]" in optimiser.get_source_as_string(comments=False)


def test_the_ends_of_a_loop_with_a_floating_point_register_are_renamed(session):
    lines = ["ldr r2, [r9], #4"] * 2 + ["mla r0, r2, r1, r0", "vmov s0, r2"]
    lines += ["ldr r1, [r9], #4", "mla r0, r0, r2, r0"]
    reserved = ["flags", *(f"r{number}" for number in range(4, 15))]
    optimise("M7", "\n".join(lines), reserved_regs=reserved, allow_useless_instructions=True)
    assert session.runs[0].cycles == 5 and session.runs[0].is_proven


def test_a_load_does_not_overwrite_the_pointer_that_it_increments(session):
    """Only r1 is free, so the load's result has no register."""
    body = "add r1, r10, #64\nldr R<loaded>, [r1], #4\nstr R<loaded>, [r9]"
    reserved = ["flags", *(f"r{number}" for number in range(15) if number != 1)]
    with pytest.raises(UnsupportedError, match="no register"):
        optimise("M7", body, loop=False, reserved_regs=reserved)

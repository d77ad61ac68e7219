"""The fewest and the most stalls that SLOTHY's settings allow."""

import contextlib

import pytest
from slothy.core.core import SlothyException
from slothy_support import optimise

import loopfold
import loopfold.slothy
from slothy_pinning import pinning

# As straight-line code, it has 7 stalls.
SQUARE = "ldr q0, [x0], #16\nmul v1.8h, v0.8h, v0.8h\nstr q1, [x1], #16"


def limits(first=0, least=0, most=512):
    return {
        "constraints__stalls_first_attempt": first,
        "constraints__stalls_minimum_attempt": least,
        "constraints__stalls_maximum_attempt": most,
    }


@pytest.mark.parametrize("solver", [contextlib.nullcontext, loopfold.slothy.enable])
@pytest.mark.parametrize(
    ("variable_size", "settings"),
    [
        (True, limits(most=1)),
        (False, limits(first=16, most=2)),
        (False, limits(least=16, most=8)),
    ],
)
def test_too_few_stalls_end_in_slothys_own_exception(variable_size, settings, solver, tmp_path):
    settings = settings | {"variable_size": variable_size, "log_dir": str(tmp_path)}
    with solver(), pytest.raises(SlothyException, match="No solution found"):
        optimise("A55", SQUARE, loop=False, **settings)


@pytest.mark.parametrize("solver", [contextlib.nullcontext, loopfold.slothy.enable])
def test_a_variable_size_makes_its_first_attempt_even_above_the_maximum(solver):
    with solver():
        optimiser = optimise("A55", SQUARE, loop=False, **limits(first=16, most=2))
    assert "Expected cycles: 9" in optimiser.get_source_as_string()


def test_the_maximum_itself_is_allowed(session):
    optimise("A55", SQUARE, loop=False, variable_size=False, **limits(most=7))
    assert session.runs[0].cycles == 9


def test_a_floor_on_the_stalls_is_kept_and_proves_nothing(session):
    with pinning() as verdicts:
        optimise("A55", SQUARE, variable_size=False, constraints__stalls_minimum_attempt=20)
    assert all(verdicts) and session.runs[0].cycles == 22 and not session.runs[0].is_proven


def carry_chains(count):
    """Cross terms of a long multiplication. Each has three short uses of the one flags register."""
    lines = []
    for offset in range(0, 16 * count, 16):
        lines += [f"ldp x3, x4, [x1, #{offset}]", f"ldp x5, x6, [x2, #{offset}]"]
        lines += ["subs x3, x3, x4", "cneg x3, x3, cc", "csetm x7, cc"]
        lines += ["subs x5, x6, x5", "cneg x5, x5, cc", "cinv x7, x7, cc"]
        lines += ["mul x8, x3, x5", "umulh x9, x3, x5", "eor x8, x8, x7", "eor x9, x9, x7"]
        lines += ["cmn x7, #1", "adcs x10, x10, x8", "adcs x11, x11, x9", "adcs x12, x12, x7"]
        lines += ["adc x13, x13, x7"]
    return "\n".join([*lines, "stp x10, x11, [x0, #0]", "stp x12, x13, [x0, #16]"])


def test_the_written_order_may_be_above_the_maximum(session):
    """The written order has 31 stalls, and 27 cycles have 18."""
    optimise("N1", carry_chains(2), loop=False, reserved_regs=["x18", "sp"], **limits(most=20))
    assert session.runs[0].cycles == 27


def test_long_code_comes_down_to_the_maximum():
    """The written order has 178 stalls."""
    settings = {"reserved_regs": ["x18", "x30", "sp"], **limits(most=170)}
    with loopfold.slothy.enable(fallback=False, effort=0.02) as session:
        optimise("N1", carry_chains(12), loop=False, **settings)
    assert session.runs[0].cycles <= 52 + 170

"""Every target's code computes what -O0 does. LOOPFOLD_CLANG_SEEDS sets how many random loops."""

import os

import pytest
import random_loops
from clang_support import EXAMPLES, FAULTS, FILTERS, FORCED, HAZARDS, UNPIPELINED, VERIFIED, run
from clang_support import check_against_o0 as check

from clang_execution import Program
from clang_targets import STOCK, TARGETS, Target, stock_pipeliner
from product import BenchError

SEEDS = int(os.environ.get("LOOPFOLD_CLANG_SEEDS", "30"))
# Every loop then goes to LLVM's pipeliner without a trial, where stock clang has one.
ALL_LEFT = ["-mllvm", "-loopfold-max-operations=1"]


@pytest.mark.parametrize("target", [name for name in TARGETS if name != "hvx"])
def test_hazards_and_examples(plugin, tmp_path, target):
    flags = ["-include", str(FILTERS)]
    program = Program(HAZARDS, TARGETS[target], tmp_path, flags, gap=4)
    found = check(program, plugin, [], [*FORCED, "-fno-vectorize", "-g"])
    assert sum(count > 1 for count in found) >= 15
    assert max(found) >= 3


@pytest.mark.parametrize("target", [*TARGETS, "ppc64le"])
def test_filters_that_keep_their_delay_lines(plugin, tmp_path, target):
    default_power = Target("powerpc64le-linux-gnu", "ppc64le", "qemu-ppc64le")
    program = Program(FAULTS / "filters.c", TARGETS.get(target, default_power), tmp_path)
    assert check(program, plugin, [], FORCED, ALL_LEFT, [*ALL_LEFT, "-fno-unroll-loops"])


@pytest.mark.parametrize("target", ["a55", "power9", "u74"])
def test_llvms_pipeliner_is_checked_where_the_user_turns_it_on(plugin, tmp_path, target):
    program = Program(FAULTS / "filters.c", TARGETS[target], tmp_path, ["-include", str(HAZARDS)])
    flags = [*stock_pipeliner(TARGETS[target]), "-fno-unroll-loops", "-Rpass=pipeliner"]
    check(program, plugin, flags, [*flags, *ALL_LEFT])
    assert "[-Rpass=pipeliner]" in program.messages


def test_an_asm_goto_into_a_loop(plugin, tmp_path):
    program = Program(FAULTS / "asm_goto.c", TARGETS["hexagon"], tmp_path)
    check(program, plugin, [], FORCED)
    assert "its entry or its exit test is not understood" in program.messages


def test_a_schedule_that_would_crash_llvms_expander(plugin, tmp_path):
    program = Program(FAULTS / "long_lived_tap.c", TARGETS["hexagon"], tmp_path)
    check(program, plugin, ALL_LEFT, [])
    assert "is unsafe, and is refused" in program.messages


def test_an_offset_that_llvm_cannot_encode(plugin, tmp_path):
    program = Program(FAULTS / "vector_offset.c", TARGETS["hvx"], tmp_path)
    check(program, plugin, [], ALL_LEFT)
    assert "V6_vL32Ub_ai has the wrong operands" in program.messages


def test_global_instruction_selection(plugin, tmp_path):
    program = Program(HAZARDS, TARGETS["a55"], tmp_path, gap=4)
    assert check(program, plugin, ["-fglobal-isel", "-O3"], ["-fglobal-isel", *FORCED])


@pytest.mark.parametrize("target", ["hvx", "a55"])
def test_vectors(plugin, tmp_path, target):
    program = Program(EXAMPLES / "pixels.c", TARGETS[target], tmp_path, counts=range(20), gap=128)
    assert sum(count > 1 for count in check(program, plugin, [], FORCED)) >= 2


@pytest.mark.parametrize("target", TARGETS)
def test_random_loops(plugin, tmp_path, target):
    first = list(TARGETS).index(target) * SEEDS
    # A vector loop runs only on long arrays.
    counts = range(0, 400, 31) if target == "hvx" else (*range(10), 17, 40)
    found, excused = [], set()
    source = tmp_path / "loops.c"

    def rescheduled(seeds):
        source.write_text(random_loops.program(seeds))
        program = Program(source, TARGETS[target], tmp_path, counts=counts, gap=4)
        modes = [FORCED, []] if SEEDS >= 100 else [FORCED]
        try:
            return check(program, plugin, *modes, excused=excused)
        except BenchError:
            # Stock clang crashes on a few loops, in its vectorizer or its instruction selection.
            command = [
                STOCK,
                *program.arguments,
                *VERIFIED,
                *UNPIPELINED,
                "-c",
                "-o",
                tmp_path / "stock.o",
            ]
            if all(run(*command, *mode[:1], check=False).returncode == 0 for mode in modes):
                raise
        if len(seeds) == 1:
            excused.add(f"loop{seeds[0]}")
            return []
        return rescheduled(seeds[::2]) + rescheduled(seeds[1::2])

    for begin in range(first, first + SEEDS, 100):
        found += rescheduled(range(begin, min(begin + 100, first + SEEDS)))
    print(f"{target}: {len(found)} loops rescheduled; wrong in stock too: {sorted(excused)}")
    assert sum(count > 1 for count in found) >= SEEDS // 10
    assert len(excused) <= SEEDS // 100


def test_a_wrong_result_and_a_crash_are_seen(tmp_path):
    source = tmp_path / "faults.c"
    source.write_text(
        "void differs(char* a, int n) { a[n] = n == 37 ? FAULT : 0; }\n"
        "void crashes(int n) { if (FAULT) *(volatile int*)8 = n; }\n"
        "int agrees(int* a, int n) { return a[n]; }\n"
    )
    program = Program(source, TARGETS["hexagon"], tmp_path, ["-DFAULT=0"])
    right, wrong = program.results(STOCK), program.results(STOCK, "-UFAULT", "-DFAULT=1")
    assert list(wrong) == ["differs", "agrees"]
    assert [name for name in right if right[name] == wrong.get(name)] == ["agrees"]

"""Every target's code computes what -O0 does. LOOPFOLD_CLANG_SEEDS sets how many random loops."""

import os
import re
from pathlib import Path

import pytest
import random_loops

from clang_execution import Program
from clang_targets import STOCK, TARGETS

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples" / "c"
SEEDS = int(os.environ.get("LOOPFOLD_CLANG_SEEDS", "30"))
CHECKED = ["-Rpass=loopfold", "-mllvm", "-verify-machineinstrs"]
# One iteration of the source is then one of the loop, so the counts cover every way through it.
FORCED = ["-fno-unroll-loops", "-mllvm", "-loopfold-always"]


def stages(program):
    return [int(count) for count in re.findall(r" in (\d+) stage", program.messages)]


def check(program, plugin, *modes):
    """Returns the number of stages of each loop that was rescheduled."""
    expected = program.results(STOCK, "-O0")
    assert list(expected) == program.functions != []
    found = []
    for mode in modes:
        assert program.results(plugin, *CHECKED, *mode) == expected
        found += stages(program)
    return found


@pytest.mark.parametrize("target", [name for name in TARGETS if name != "hvx"])
def test_hazards_and_examples(plugin, tmp_path, target):
    flags = ["-include", str(EXAMPLES / "filters.c")]
    program = Program(HERE / "hazards.c", TARGETS[target], tmp_path, flags, gap=4)
    found = check(program, plugin, [], [*FORCED, "-fno-vectorize", "-g"])
    assert sum(count > 1 for count in found) >= 15
    assert max(found) >= 3


def test_global_instruction_selection(plugin, tmp_path):
    program = Program(HERE / "hazards.c", TARGETS["a55"], tmp_path, gap=4)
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
    found = []
    for begin in range(first, first + SEEDS, 100):
        source = tmp_path / "loops.c"
        source.write_text(random_loops.program(range(begin, min(begin + 100, first + SEEDS))))
        program = Program(source, TARGETS[target], tmp_path, counts=counts, gap=4)
        found += check(program, plugin, FORCED, *([[]] if SEEDS >= 100 else []))
    assert sum(count > 1 for count in found) >= SEEDS // 10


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

"""The symbolic check refuses wrong loops, whichever expander wrote them."""

import re

import planted_faults
import pytest
from clang_support import (
    FAULTS,
    FORCED,
    HAZARDS,
    OURS_REFUSED,
    REMARKS,
    ROOT,
    UNPIPELINED,
    VERIFIED,
    assemble,
    check_against_o0,
    functions_in,
)

from clang_execution import Program
from clang_targets import STOCK, TARGETS


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    return [f"-fplugin={planted_faults.build(tmp_path_factory.mktemp('planted'))}"]


def test_the_faults_are_off_until_named(plugin, faulty, monkeypatch):
    monkeypatch.setenv("PLANTED_FAULT", "")
    ours = assemble(STOCK, "u74", HAZARDS.read_text(), *faulty, *FORCED)
    assert ours.stdout == assemble(plugin, "u74", HAZARDS.read_text(), *FORCED).stdout


@pytest.mark.parametrize("name", planted_faults.FAULTS)
def test_a_planted_fault_is_refused(faulty, monkeypatch, tmp_path, name):
    monkeypatch.setenv("PLANTED_FAULT", name)
    fault = planted_faults.FAULTS[name]
    program = Program(HAZARDS, TARGETS[fault.target], tmp_path, counts=range(16), gap=4)
    found = program.results(STOCK, *faulty, *VERIFIED, *FORCED, "-fno-vectorize", "-g")
    assert re.search(f"{OURS_REFUSED}.*({fault.reason})", program.messages)
    assert found == program.results(STOCK, "-O0")


@pytest.mark.parametrize("target", ["hexagon", "a55"])
def test_a_refused_loop_is_compiled_unpipelined(faulty, monkeypatch, target):
    monkeypatch.setenv("PLANTED_FAULT", "PHIs after the loop still name the kernel")
    text = (FAULTS / "filters.c").read_text()
    ours = assemble(STOCK, target, text, *faulty, *FORCED, *REMARKS)
    assert ours.stderr.count(OURS_REFUSED) == 5
    plain = assemble(STOCK, target, text, *UNPIPELINED)
    assert functions_in(ours.stdout) == functions_in(plain.stdout)


@pytest.mark.parametrize("flags", [[], ["-mllvm", "-loopfold-max-operations=1"]])
def test_llvms_wrong_filter_on_hexagon_is_refused(plugin, tmp_path, flags):
    program = Program(FAULTS / "filters.c", TARGETS["hexagon"], tmp_path)
    assert program.results(STOCK) != program.results(STOCK, "-O0")
    check_against_o0(program, plugin, flags)
    assert "LLVM's pipelined loop failed the check" in program.messages


def test_the_check_shares_no_code_with_the_rest():
    sources = list((ROOT / "clang" / "check").iterdir())
    included = {name for one in sources for name in re.findall(r'#include "(.+)"', one.read_text())}
    assert {name for name in included if not name.startswith("check/")} == {"llvm.hpp"}


def test_llvms_loop_loses_promises_that_held_for_one_iteration(plugin):
    text = """
    static int step(int* restrict to, const int* restrict from, int x) { *to = x; return *from; }
    void f(int* a, int* restrict b, int n, int apart) {
      for (int i = 0; i < n; ++i) {
        int x = step(&a[i + apart], &a[i], i);
        b[i] = ((x * x >> 3) * x >> 2) * x;
      }
    }"""

    def promises(compiler, *flags):
        flags = [*flags, "-Rpass=pipeliner", "-mllvm", "-stop-after=pipeliner"]
        done = assemble(compiler, "hexagon", text, *flags)
        assert "[-Rpass=pipeliner]" in done.stderr
        blocks = re.split(r"\n  bb\.", done.stdout)
        (kernel,) = (block for block in blocks if "ENDLOOP" in block)
        return kernel.count("!alias.scope")

    assert promises(plugin, "-mllvm", "-loopfold-max-operations=1") == 0 < promises(STOCK)

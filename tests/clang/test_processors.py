"""Nothing crashes on any processor. LOOPFOLD_CLANG_CPUS=1 tries every one, and N every Nth."""

import os
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from clang_support import EXAMPLES, FAULTS, FILTERS, HAZARDS, OURS_REFUSED, VERIFIED, run

from clang_targets import STOCK

EVERY = int(os.environ.get("LOOPFOLD_CLANG_CPUS", "20"))
TRIPLES = ["hexagon", "aarch64-linux-gnu", "thumb-none-eabi", "arm-none-eabi"]
TRIPLES += ["powerpc64le-linux-gnu", "powerpc-linux-gnu", "riscv64-linux-gnu", "riscv32-linux-gnu"]
SOURCES = [FILTERS, EXAMPLES / "pixels.c", FAULTS / "filters.c", FAULTS / "vector_delay.c"]


def compile_for(compiler, triple, cpu, *flags):
    included = [f"--include={source}" for source in SOURCES]
    command = [f"--target={triple}", f"-mcpu={cpu}", "-O3", "-ffreestanding", "-w", *included]
    return run(compiler, *command, *flags, "-c", HAZARDS, "-o", os.devnull, check=False)


@pytest.mark.parametrize("triple", TRIPLES)
def test_the_processors_that_clang_lists(plugin, triple):
    listed = run(STOCK, f"--target={triple}", "--print-supported-cpus").stderr
    cpus = re.findall(r"^\t(\S+)", listed, re.MULTILINE)

    def outcome(cpu):
        ours = compile_for(plugin, triple, cpu, *VERIFIED)
        if ours.returncode == 0:
            return "refused" if OURS_REFUSED in ours.stderr else "compiled"
        # The list has processors of the other word size, and some that only -mtune takes.
        stock = compile_for(STOCK, triple, cpu, "-mllvm", "-verify-machineinstrs")
        return "unusable" if stock.returncode != 0 else ours.stderr[-2000:]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        chosen = cpus[len(cpus) % EVERY // 2 :: EVERY]
        outcomes = dict(zip(chosen, pool.map(outcome, chosen), strict=True))
    assert {cpu: one for cpu, one in outcomes.items() if one not in ("compiled", "unusable")} == {}
    assert "compiled" in outcomes.values()


def test_risc_v_with_vectors(plugin):
    done = compile_for(plugin, "riscv64-linux-gnu", "spacemit-x60", *VERIFIED)
    assert done.returncode == 0, done.stderr
    assert re.search(r"vector_delay.c:\d+:\d+: remark: .* only analysed", done.stderr)

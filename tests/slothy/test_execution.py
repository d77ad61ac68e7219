"""Code for RISC-V and the Apple M1 is pinned in SLOTHY's model, and run under qemu."""

import importlib
import logging
import random
import subprocess
from dataclasses import dataclass

import pytest
from slothy import Slothy

from slothy_kernels import FOLDER
from slothy_pinning import pinning

ITERATIONS = 7
BYTES_EACH = 1024
SIZE = 3 * BYTES_EACH


@dataclass(frozen=True)
class Machine:
    package: str
    architecture: str
    folder: str
    triple: str
    attributes: str
    reserved: list[str]
    fill: str
    """Gives each register a value from the memory."""
    set_pointer: str
    set_counter: str
    finish: str
    """Writes the memory to the standard output, and exits."""


AARCH64 = Machine(
    package="aarch64",
    architecture="aarch64_neon",
    folder="neon",
    triple="aarch64",
    attributes="+neon",
    reserved=["x1", "x2", "x30", "sp"],
    fill="ldr x0, =memory\n" + "\n".join(f"ldr q{n}, [x0, #{16 * n}]" for n in range(32)),
    set_pointer="ldr {}, =memory + {}",
    set_counter="mov {}, #{}",
    finish=f"mov x0, #1\nldr x1, =memory\nmov x2, #{SIZE}\nmov x8, #64\nsvc #0\n"
    "mov x0, #0\nmov x8, #93\nsvc #0",
)
RISCV = Machine(
    package="riscv",
    architecture="riscv",
    folder="riscv",
    triple="riscv64",
    attributes="+m",
    reserved=["x0", "x1", "x2", "x3", "x4", "x11"],
    fill="la x1, memory\n" + "\n".join(f"ld x{n}, {8 * n}(x1)" for n in range(5, 32)),
    set_pointer="la {}, memory + {}",
    set_counter="li {}, {}",
    finish=f"li a0, 1\nla a1, memory\nli a2, {SIZE}\nli a7, 64\necall\nli a0, 0\nli a7, 93\necall",
)
# The machine, the core, the kernel, its pointers and its counter.
CASES = [
    (RISCV, "xuantie_c908", "butterfly", ["a0", "a7"], "a1"),
    (RISCV, "xuantie_c908", "multiply_add", ["a0", "a2"], "a1"),
    (AARCH64, "apple_m1_firestorm_experimental", "butterfly", ["x0"], "x1"),
    (AARCH64, "apple_m1_icestorm_experimental", "reduction", ["x0", "x1"], "x2"),
]


def memory_after(code, machine, pointers, counter, folder):
    data = random.Random(0).randbytes(SIZE)
    (folder / "data").write_bytes(data)
    lines = [".global _start", "_start:", machine.fill]
    lines += [machine.set_pointer.format(x, BYTES_EACH * n) for n, x in enumerate(pointers)]
    lines += [machine.set_counter.format(counter, ITERATIONS), code, machine.finish]
    lines += [".data", ".balign 16", f'memory: .incbin "{folder / "data"}"', ""]
    assemble = ["llvm-mc", f"-triple={machine.triple}", f"-mattr={machine.attributes}"]
    assemble += ["-filetype=obj", "-o", folder / "loop.o"]
    subprocess.run(assemble, input="\n".join(lines).encode(), check=True)
    subprocess.run(["ld.lld", folder / "loop.o", "-o", folder / "loop"], check=True)
    run = [f"qemu-{machine.triple}", folder / "loop"]
    memory = subprocess.run(run, capture_output=True, check=True, timeout=60).stdout
    assert len(memory) == SIZE and memory != data
    return memory


def plain_code(optimiser):
    """In RISC-V's assembly, `//` starts no comment."""
    lines = optimiser.get_source_as_string(comments=False).splitlines()
    return "\n".join(line.partition("//")[0] for line in lines)


@pytest.mark.parametrize("is_pipelined", [True, False], ids=["pipelined", "stalls_at_top"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[1]}-{case[2]}")
def test_the_new_loop_computes_the_same(case, is_pipelined, session, tmp_path):
    machine, core, kernel, pointers, counter = case
    architecture, target = (
        importlib.import_module(f"slothy.targets.{machine.package}.{name}")
        for name in (machine.architecture, core)
    )
    optimiser = Slothy(architecture, target, logger=logging.getLogger("test"))
    optimiser.load_source_from_file(FOLDER / machine.folder / f"{kernel}.sx")
    config = optimiser.config
    config.inputs_are_outputs, config.variable_size, config.selftest = True, True, False
    config.reserved_regs = machine.reserved
    config.sw_pipelining.enabled = is_pipelined
    config.constraints.move_stalls_to_top = not is_pipelined
    original = plain_code(optimiser)
    with pinning() as verdicts:
        optimiser.optimize_loop("start")
    assert verdicts == [True] * len(session.runs) and session.runs[0].is_proven
    assert not is_pipelined or session.runs[0].result.objective_value > 0
    before, after = (
        memory_after(code, machine, pointers, counter, tmp_path)
        for code in (original, plain_code(optimiser))
    )
    assert after == before

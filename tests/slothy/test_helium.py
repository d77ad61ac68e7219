"""SLOTHY has no emulator for Helium, so its output for the M55 and the M85 runs under qemu here."""

import random
import struct
import subprocess

import pytest

from slothy_kernels import KERNELS, load

POINTERS = {"butterfly": 1, "reduction": 3, "fft": 5, "filter": 4}
BYTES_EACH = 1024
HARNESS = """
.syntax unified
.thumb
.global _start
    .word 0x20010000, _start
.thumb_func
_start:
    ldr r0, =0xe000ed88  // Switch the vector unit on.
    mov r1, #0xf00000
    str r1, [r0]
    isb
{setup}
    mov lr, #7
{loop}
    movs r0, #1  // By semihosting: open the standard output, write the memory, and exit.
    ldr r1, =open
    bkpt 0xab
    ldr r1, =write
    str r0, [r1]
    movs r0, #5
    bkpt 0xab
    movs r0, #0x18
    ldr r1, =0x20026
    bkpt 0xab
.ltorg
.data
memory: .incbin "{data}"
open: .word terminal, 4, 3
write: .word 0, memory, {size}
terminal: .asciz ":tt"
"""
LAYOUT = "SECTIONS { .text 0 : { *(.text) } .data 0x20000000 : { *(.data) } }"
BOARD = ["qemu-system-arm", "-M", "mps3-an547", "-nodefaults", "-display", "none", "-semihosting"]


def memory_after(loop, kernel, folder):
    """Runs seven iterations on seeded memory, whose words are ordinary floating-point numbers."""
    draw = random.Random(0)
    size = POINTERS[kernel] * BYTES_EACH
    data = b"".join(struct.pack("<f", draw.uniform(-9, 9)) for _ in range(size // 4))
    (folder / "data").write_bytes(data)
    values = [f"memory + {BYTES_EACH * number}" for number in range(POINTERS[kernel])]
    values += [draw.getrandbits(32) for _ in range(13 - len(values))]
    setup = "\n".join(f"    ldr r{number}, ={value}" for number, value in enumerate(values))
    source = HARNESS.format(setup=setup, loop=loop, size=size, data=folder / "data")
    assemble = ["llvm-mc", "-triple=thumbv8.1m.main-none-eabi", "-mattr=+mve.fp", "-filetype=obj"]
    subprocess.run([*assemble, "-o", folder / "loop.o"], input=source.encode(), check=True)
    (folder / "layout").write_text(LAYOUT)
    link = ["ld.lld", "-T", folder / "layout"]
    subprocess.run([*link, folder / "loop.o", "-o", folder / "loop"], check=True)
    run = [*BOARD, "-kernel", folder / "loop"]
    memory = subprocess.run(run, capture_output=True, check=True, timeout=60).stdout
    assert len(memory) == size and memory != data
    return memory


@pytest.mark.parametrize("core", ["M55", "M85"])
@pytest.mark.parametrize("kernel", KERNELS)
def test_the_pipelined_loop_computes_the_same(kernel, core, session, tmp_path):
    optimiser = load(kernel, core)
    expected = memory_after(optimiser.get_source_as_string(comments=False), kernel, tmp_path)
    optimiser.optimize_loop("start")
    assert session.runs[0].result.objective_value > 0
    assert (
        memory_after(optimiser.get_source_as_string(comments=False), kernel, tmp_path) == expected
    )

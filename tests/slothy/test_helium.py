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
.thumb_func
_start:
{setup}
    mov lr, #7
{loop}
    movs r0, #1
    ldr r1, =memory
    ldr r2, ={size}
    movs r7, #4
    svc #0
    movs r0, #0
    movs r7, #1
    svc #0
.ltorg
.data
.balign 16
memory:
.incbin "{data}"
"""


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
    subprocess.run(["ld.lld", folder / "loop.o", "-o", folder / "loop"], check=True)
    run = ["qemu-arm", "-cpu", "cortex-m55", folder / "loop"]
    memory = subprocess.run(run, capture_output=True, check=True).stdout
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

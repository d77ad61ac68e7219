"""The targets of the clang plug-in, and the compilers that are compared on them."""

import resource
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from product import ROOT, BenchError

STOCK = "clang-22"
PATIENCE = 300  # Seconds for one run of a compiler.


@dataclass(frozen=True)
class Target:
    triple: str
    cpu: str
    emulator: str  # With its arguments.
    extra: str = ""  # Further flags.
    pipeliner: str = ""  # The flag that turns on stock clang's, where it is off.
    level: str = "-O2"

    @property
    def flags(self) -> list[str]:
        return [
            f"--target={self.triple}",
            f"-mcpu={self.cpu}",
            self.level,
            "-nostdlibinc",
            *self.extra.split(),
        ]


HVX = "-G0 -mhvx -mhvx-length=128b -fvectorize"
TARGETS = {
    # Debian's qemu runs HVX up to version 66.
    "hexagon": Target("hexagon-linux-musl", "hexagonv66", "qemu-hexagon", "-G0"),
    "hvx": Target("hexagon-linux-musl", "hexagonv66", "qemu-hexagon", HVX),
    "a55": Target("aarch64-linux-gnu", "cortex-a55", "qemu-aarch64", "", "aarch64"),
    "a510": Target("aarch64-linux-gnu", "cortex-a510", "qemu-aarch64", "", "aarch64"),
    "generic": Target("aarch64-linux-gnu", "generic", "qemu-aarch64", "", "aarch64"),
    "n1": Target("aarch64-linux-gnu", "neoverse-n1", "qemu-aarch64", "", "aarch64"),
    "m7": Target("thumbv7em-linux-gnueabihf", "cortex-m7", "qemu-arm", level="-O3"),
    # With VSX, stock clang's conversions to float differ from -O0 under that qemu.
    "power9": Target("powerpc64le-linux-gnu", "power9", "qemu-ppc64le", "-mno-vsx", "ppc"),
    "u74": Target("riscv64-linux-gnu", "sifive-u74", "qemu-riscv64", "", "riscv"),
}


def with_plugin() -> str:
    return str(ROOT / "build" / "clang" / "bin" / "loopfold-clang")


def stock_pipeliner(target: Target) -> list[str]:
    return ["-mllvm", f"-{target.pipeliner}-enable-pipeliner"] if target.pipeliner else []


def compile_with(command: Sequence[str | Path]) -> tuple[subprocess.CompletedProcess[str], float]:
    """Runs a compiler, which must succeed. Also returns the processor time that it took."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    try:
        run = subprocess.run(
            command, capture_output=True, text=True, errors="replace", check=False, timeout=PATIENCE
        )
    except subprocess.TimeoutExpired as late:
        raise BenchError(f"{' '.join(map(str, command))} does not end") from late
    if run.returncode != 0:
        raise BenchError(f"{' '.join(map(str, command))} failed:\n{run.stderr[-2000:]}")
    return run, used() - before

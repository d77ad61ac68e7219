"""Runs the functions of any C file under qemu, to compare what two builds of it compute.

Each function whose parameters are numbers and pointers gets buffers of seeded data, apart and
overlapping, and each of a list of counts for all of its integers.
"""

import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

from clang_targets import STOCK, Target, compile_with

RUNTIME = Path(__file__).with_name("clang_runtime.c")
COUNTS = (*range(41), 67, 131)
# Optimisation must not change the rounding, or what an overflow gives.
EXACT = ["-ffp-contract=off", "-fwrapv", "-fno-pic", "-w"]
# qemu 7.2 can miss a store that a load of the same packet should see, if an earlier packet had a
# predicated instruction. Stock clang writes such packets too.
EXACT += ["-mllvm", "-slot1-store-slot0-load=false"]
# Stock clang never finishes this pass of Hexagon's on vectors that rotate.
EXACT += ["-mllvm", "-opt-disable=hexagon-vlcr"]
TYPES = {"ptr": "char*", "float": "float", "double": "double", "void": "void", "i1": "_Bool"}
TYPES |= {"i8": "signed char", "i16": "short", "i32": "int", "i64": "long long"}
DEFINITION = re.compile(r"^define (?!internal|private|available)(.*?) @(\w+)\((.*)\)", re.MULTILINE)
MOST_POINTERS = 12


def caller(index: int, result: str, name: str, parameters: list[str]) -> tuple[str, str] | None:
    """C that calls the function, and its row of `calls`. None if it cannot be called."""
    kinds = [parameter.split()[0] for parameter in parameters]
    pointers = [parameter for parameter in parameters if parameter.startswith("ptr")]
    by_value = any("byval" in pointer or "sret" in pointer for pointer in pointers)
    if not {result, *kinds} <= TYPES.keys() or by_value or len(pointers) > MOST_POINTERS:
        return None
    slots = iter(range(len(pointers)))
    arguments = [
        f"p[{next(slots)}]" if kind == "ptr" else "n" if kind[0] == "i" else "0.75"
        for kind in kinds
    ]
    signature = ", ".join(TYPES[kind] for kind in kinds) or "void"
    call = f"f{index}({', '.join(arguments)})"
    body = call if result == "void" else f"r.value = {call}"
    member = "char" if result == "void" else TYPES[result]
    text = (
        f'{TYPES[result]} f{index}({signature}) __asm__("{name}");\n'
        f"static unsigned long long run{index}(char* const* p, int n) {{\n"
        f"  union {{ unsigned long long bits; {member} value; }} r = {{0}};\n"
        f"  {body};\n  return r.bits;\n}}\n"
    )
    overlap = sum(1 << i for i, pointer in enumerate(pointers) if "noalias" not in pointer)
    return text, f"{{run{index}, {len(pointers)}, {overlap}}}"


class Program:
    """A C file with the code that calls its functions. `gap` keeps pointers aligned."""

    def __init__(
        self,
        source: Path,
        target: Target,
        folder: Path,
        flags: Sequence[str] = (),
        counts: Sequence[int] = COUNTS,
        gap: int = 8,
    ) -> None:
        self.target, self.folder = target, folder
        self.arguments = [*target.flags, *EXACT, *flags, str(source)]
        code = compile_with([STOCK, *self.arguments, "-O0", "-S", "-emit-llvm", "-o", "-"])[0]
        self.functions: list[str] = []
        lines = ["struct Call { unsigned long long (*run)(char* const*, int); int a, b; };"]
        rows: list[str] = []
        for result, name, listed in DEFINITION.findall(code.stdout):
            parameters = re.sub(r"\(.*?\)", "", listed).split(", ") if listed else []
            made = caller(len(rows), result.split()[-1], name, parameters)
            if made and name != "main":
                self.functions.append(name)
                lines.append(made[0])
                rows.append(made[1])
        lines.append(f"const struct Call calls[] = {{{', '.join([*rows, '{0}'])}}};")
        lines.append(f"const int counts[] = {{{', '.join(map(str, counts))}, -1}}, gap = {gap};")
        (folder / "calls.c").write_text("\n".join(lines) + "\n")
        # Neither may depend on the pipeliner, and the runtime's loops are where the time goes.
        plain = [STOCK, *target.flags, *EXACT, "-ffreestanding", "-fomit-frame-pointer", "-c"]
        self.objects = [folder / "calls.o", folder / "runtime.o", folder / "built.o"]
        compile_with([*plain, "-O0", folder / "calls.c", "-o", self.objects[0]])
        if not self.objects[1].exists():
            compile_with([*plain, "-O1", "-fno-vectorize", RUNTIME, "-o", self.objects[1]])
        self.messages = ""

    def results(self, compiler: str, *flags: str, seconds: float = 60) -> dict[str, str]:
        """A hash of what each function computes, for those that neither crash nor hang."""
        program = self.folder / "program"
        run, _ = compile_with([compiler, *self.arguments, *flags, "-c", "-o", self.objects[2]])
        self.messages = run.stderr
        link = ["ld.lld-22", "--entry=start", "--image-base=0x10000", "-z", "muldefs"]
        link += ["--section-start=.arena=0x100000"]
        compile_with([*link, "--unresolved-symbols=ignore-all", *self.objects, "-o", program])
        found: dict[str, str] = {}
        first = 0
        while first < len(self.functions):
            hashes = self.run(program, first, seconds).decode().split()
            found |= zip(self.functions[first:], hashes, strict=False)
            first += len(hashes) + 1
        return found

    def run(self, program: Path, first: int, seconds: float) -> bytes:
        # The shell keeps a crash from leaving a core file.
        command = ["sh", "-c", f'ulimit -c 0; exec {self.target.emulator} "$0"', str(program)]
        try:
            return subprocess.run(
                command, input=b"%d\n" % first, capture_output=True, timeout=seconds, check=False
            ).stdout
        except subprocess.TimeoutExpired as late:
            return late.stdout or b""

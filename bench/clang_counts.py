"""Static counts of the innermost loops in clang's assembly: packets, or llvm-mca's cycles."""

import re
import subprocess
from collections.abc import Iterable

from product import BenchError

Loops = dict[str, list[str]]  # The text of each loop, by function.

FUNCTION = re.compile(r"-- Begin function (\S+)(.*?)-- End function", re.DOTALL)
BLOCK = re.compile(r"^(?=\.LBB\w+:|(?://|@|#) %bb\.)", re.MULTILINE)
BRANCH = re.compile(r"^.*(?:\.LBB\w+$|:endloop0)", re.MULTILINE)
JUMP = re.compile(r"(?:b|b\.w|j|jump)\s+\.LBB\w+")


def instructions(block: str) -> str:
    lines = (re.sub(r"(//|@ |# ).*", "", line).strip() for line in block.splitlines()[1:])
    return "\n".join(line for line in lines if line and not line.startswith("."))


def straight_loop(blocks: list[str]) -> str | None:
    """The instructions of one iteration, unless they depend on more than the exit test."""
    labels = [block.partition(":")[0] for block in blocks]
    parts = []
    for code in map(instructions, blocks):
        # What follows the loop's own last branch runs once.
        onward = [
            branch.end()
            for branch in BRANCH.finditer(code)
            if branch[0].endswith((":endloop0", *labels))
        ]
        parts.append(code[: onward[-1]] if onward else code)
    code = "\n".join(parts)
    tests = [branch for branch in BRANCH.findall(code) if not JUMP.fullmatch(branch)]
    return re.sub(r"\.L\w+", "label", code) if len(tests) == 1 else None


def innermost_loops(function: str) -> list[str]:
    blocks = BLOCK.split(function)
    loops = []
    for header in blocks:
        if "Inner Loop Header" in header:
            member = f"in Loop: Header={header.partition(':')[0].removeprefix('.L')} "
            loops.append(straight_loop([one for one in blocks if one is header or member in one]))
    return [loop for loop in loops if loop]


def loops_in(assembly: str) -> Loops:
    """The innermost loops without branches inside, in each function that has any."""
    found = {name: innermost_loops(text) for name, text in FUNCTION.findall(assembly)}
    return {name: loops for name, loops in found.items() if loops}


def packets(loops: Iterable[str]) -> dict[str, float]:
    return {loop: loop.count("{") for loop in loops}


def cycles(loops: Iterable[str], triple: str, cpu: str) -> dict[str, float]:
    """Per iteration in the steady state: the difference between a long run and a short one."""
    short, long = 6, 30
    distinct = sorted(set(loops))
    if not distinct:
        return {}
    text = "".join(f"# LLVM-MCA-BEGIN\n{loop}\n# LLVM-MCA-END\n" for loop in distinct)

    def totals(iterations: int) -> list[int]:
        command = ["llvm-mca-22", f"-mtriple={triple}", f"-mcpu={cpu}", "-all-views=0"]
        command += ["-summary-view", f"-iterations={iterations}"]
        command += ["-skip-unsupported-instructions=lack-sched"]
        run = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
        found = re.findall(r"^Total Cycles: +(\d+)", run.stdout, re.MULTILINE)
        if len(found) != len(distinct):
            raise BenchError(f"llvm-mca could not rate every loop: {run.stderr[:500]}")
        return [int(total) for total in found]

    return {
        loop: (late - early) / (long - short)
        for loop, early, late in zip(distinct, totals(short), totals(long), strict=True)
    }

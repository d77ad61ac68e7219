"""What the plug-in's tests share."""

import os
import re
import subprocess
from pathlib import Path

from clang_targets import STOCK, TARGETS

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
EXAMPLES = ROOT / "examples" / "c"
FILTERS = EXAMPLES / "filters.c"
HAZARDS = HERE / "hazards.c"
FAULTS = HERE / "faults"
REMARKS = ["-Rpass=loopfold", "-Rpass-missed=loopfold", "-Rpass-analysis=loopfold"]
VERIFIED = [*REMARKS, "-fno-caret-diagnostics", "-mllvm", "-verify-machineinstrs"]
# One iteration of the source is then one of the loop, so the counts cover every way through it.
FORCED = ["-fno-unroll-loops", "-mllvm", "-loopfold-always"]
UNPIPELINED = ["-mllvm", "-enable-pipeliner=false"]
OURS_REFUSED = "loopfold's pipelined loop failed the check"
LOOP = """void f(const unsigned* restrict a, unsigned* restrict b, int n) {
PRAGMA
  for (int i = 0; i < COUNT; ++i) {
    unsigned x = a[i];
    b[i] = (((x * x >> 3) * x >> 5) * x) ^ x;
  }
}
"""


def loop(pragma="", count="n"):
    return LOOP.replace("PRAGMA", pragma).replace("COUNT", count)


def run(*command, text=None, check=True, cwd=None, **environment):
    done = subprocess.run(
        command, input=text, capture_output=True, text=True, cwd=cwd, env=os.environ | environment
    )
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def assemble(compiler, target, text, *flags, check=True):
    plain = ["-fno-unroll-loops", "-fno-vectorize", "-fno-caret-diagnostics", "-S", "-o", "-"]
    return run(compiler, *TARGETS[target].flags, *plain, *flags, "-xc", "-", text=text, check=check)


def functions_in(assembly):
    """The text of each function, without the comments and the numbers of its labels."""
    found = re.findall(r"-- Begin function (\w+)(.*?)-- End function", assembly, re.DOTALL)
    return {name: re.sub(r"(?m)\s*(//|[#@] ).*|(?<=\.L)\w+", "", text) for name, text in found}


def check_against_o0(program, plugin, *modes, excused=None):
    """Returns the number of stages of each loop that was rescheduled.

    Given a set, it adds the functions that stock clang gets wrong with no pipeliner at all.
    """
    expected = program.results(STOCK, "-O0")
    assert list(expected) == program.functions != []
    found = []
    for mode in modes:
        results = program.results(plugin, *VERIFIED, *mode)
        messages = program.messages
        wrong = {name for name in expected if results.get(name) != expected[name]}
        if wrong and excused is not None:
            unrolling = [flag for flag in mode if flag.startswith("-f")]
            plain = program.results(STOCK, *UNPIPELINED, *unrolling)
            excused |= {name for name in wrong if plain.get(name) != expected[name]}
            wrong -= excused
        assert wrong == set()
        program.messages = messages
        assert OURS_REFUSED not in program.messages
        found += [int(count) for count in re.findall(r" in (\d+) stage", program.messages)]
    return found

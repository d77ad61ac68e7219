"""Builds a plug-in whose expander makes the mistake that the variable PLANTED_FAULT names."""

import shlex
from dataclasses import dataclass

from clang_support import ROOT, run

BUILD = ROOT / "build" / "clang"
PRELUDE = """#include "kernel.hpp"
namespace loopfold::plugin {
static bool planted(StringRef name) { return name == std::getenv("PLANTED_FAULT"); }
static bool is_store(const Operation& one, ArrayRef<MachineInstr*> instructions) {
  return one.role == Role::instruction && instructions[one.instruction]->mayStore();
}
// The tap that feeds this one, or `none`.
static int tap_before(const Body& body, int tap) {
  const int next = tap == none ? none : body.values[tap].carries;
  if (next == none) return none;
  const Operation& move = body.operations[body.values[next].producer];
  return move.role == Role::move && !move.reads.empty() ? move.reads[0].value : none;
}
static int one_tap_newer(const Body& body, int tap) {
  int first = tap;
  for (int i = 0; i < 9; ++i) first = tap_before(body, first);
  return first == none ? tap : tap_before(body, tap);
}
}
"""


@dataclass
class Fault:
    target: str
    right: str  # Text of the expander.
    wrong: str  # What replaces it. `$` is whether the fault is on.
    reason: str  # A pattern for what the check should say.


WRONG_RESULT = "a value that is used after the loop is wrong"
WRONG_OPERANDS = "has the wrong operands in iteration"
FAULTS = {
    "result one iteration too new": Fault(
        "a55",
        "names_.in_epilogue(0, value, 0)",
        "names_.in_epilogue(0, $ && body_.values[value].carries != none"
        " ? body_.values[value].carries : value, 0)",
        WRONG_RESULT,
    ),
    "kernel begins with the first iteration's value": Fault(
        "a55",
        "in_prologue(value, last_ - age)",
        "in_prologue(value, $ ? 0 : last_ - age)",
        WRONG_OPERANDS,
    ),
    "kernel never renews a value": Fault(
        "m7",
        "{in_kernel(value, age - 1), blocks_.kernel}",
        "{$ ? found->second : in_kernel(value, age - 1), blocks_.kernel}",
        WRONG_OPERANDS,
    ),
    "short loop takes the kernel's value": Fault(
        "power9",
        "{in_prologue(value, at - age), blocks_.prologues[at]}",
        "{$ ? found->second : in_prologue(value, at - age), blocks_.prologues[at]}",
        "a register is read that has no value",
    ),
    "prologue branches the wrong way": Fault(
        "a55",
        "target_.insertBranch(block, taken, otherwise,",
        "if ($) std::swap(taken, otherwise);\ntarget_.insertBranch(block, taken, otherwise,",
        "which there may not be|may end after",
    ),
    "prologue repeats the first exit test": Fault(
        "u74", "renamed(operand, k)", "renamed(operand, $ ? 0 : k)", "next exit test"
    ),
    "hardware loop runs once too often": Fault(
        "hexagon",
        "adjustTripCount(-last_)",
        "adjustTripCount($ ? 1 - last_ : -last_)",
        "does not end with the last iteration",
    ),
    "offset is not adjusted": Fault(
        "hexagon", "(steps * base->step)", "($ ? 0 : steps * base->step)", WRONG_OPERANDS
    ),
    "epilogue loses its stores": Fault(
        "u74",
        "if (kernel_.stage[index] == stage)",
        "if (kernel_.stage[index] == stage"
        " && !($ && is_store(body_.operations[index], originals_)))",
        "is missing",
    ),
    "kernel stores last": Fault(
        "u74",
        "void write_kernel() {",
        "void write_kernel() {\nif ($) std::ranges::stable_partition("
        "const_cast<Kernel&>(kernel_).order, "
        "[&](int one) { return !is_store(body_.operations[one], originals_); });",
        "that it may overlap",
    ),
    "entry skips the prologue": Fault(
        "a55",
        "before.ReplaceUsesOfBlockWith(&loop_, blocks_.prologues.front());",
        "before.ReplaceUsesOfBlockWith(&loop_, blocks_.prologues.front());\n"
        "if ($) before.addSuccessor(&loop_, BranchProbability::getZero());",
        "a way into the loop",
    ),
    # A trial has no such PHI, so this one is undone in the function itself.
    "PHIs after the loop still name the kernel": Fault(
        "hexagon", "exit.replacePhiUsesWith(", "if (!$) exit.replacePhiUsesWith(", "a PHI after"
    ),
    # Where the taps begin alike, that shows only once the input has passed through all of them.
    "delay line skips a tap": Fault(
        "u74",
        "setReg(read(access.value));",
        "setReg(read($ && &block == &loop_ && operation.role == Role::move"
        " ? one_tap_newer(body_, access.value) : access.value));",
        WRONG_RESULT,
    ),
}


def build(folder):
    """Compiles the changed sources and links them, by the commands of the real build."""
    text = "".join(path.read_text() for path in sorted((ROOT / "clang" / "expand").glob("*.cpp")))
    for name, fault in FAULTS.items():
        assert text.count(fault.right) == 1, f"the expander no longer has '{fault.right}'"
        text = text.replace(fault.right, fault.wrong.replace("$", f'planted("{name}")'))
    source = BUILD / "planted.cpp"
    source.write_text(PRELUDE + text)
    commands = run("ninja", "-C", BUILD, "-t", "commands", "loopfold_clang").stdout.splitlines()
    (compiler,) = (
        shlex.split(line) for line in commands if "-c" in line.split() and "unity_expand" in line
    )
    real = compiler[compiler.index("-o") + 1]
    run(*compiler[: compiler.index("-MD")], "-w", "-c", source, "-o", "planted.o", cwd=BUILD)
    linker = [word for word in shlex.split(commands[-1]) if word not in (":", "&&")]
    linker[linker.index(real)] = "planted.o"
    linker[linker.index("-o") + 1] = folder / "planted.so"
    run(*linker, cwd=BUILD)
    return folder / "planted.so"

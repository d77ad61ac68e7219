"""Small pieces of code, fixed or seeded, ready for SLOTHY."""

import importlib
import logging
import random
from functools import reduce

from slothy import Slothy

from slothy_kernels import CORES

COUNTERS = {
    "neon": "subs x5, x5, #1\ncbnz x5, start",
    "helium": "le lr, start",
    "armv7m": "subs r12, r12, #1\nbne start",
}


def modules(core):
    family, model = CORES[core]
    return [
        importlib.import_module(f"slothy.targets.{family.package}.{name}")
        for name in (family.architecture, model)
    ]


def prepare(core, body, *, loop=True, target=None, **settings):
    """A setting's name has `__` for each dot."""
    family = CORES[core][0]
    architecture, model = modules(core)
    optimiser = Slothy(architecture, target or model, logger=logging.getLogger("test"))
    optimiser.load_source_raw(f"start:\n{body}\n{COUNTERS[family.folder] if loop else 'end:'}\n")
    defaults = {
        "inputs_are_outputs": loop,
        "reserved_regs": [*family.reserved, "flags"],
        "sw_pipelining__enabled": loop,
        "selftest": False,
        "variable_size": True,
        "constraints__stalls_first_attempt": 32,
    }
    for name, value in (defaults | settings).items():
        *path, last = name.split("__")
        setattr(reduce(getattr, path, optimiser.config), last, value)
    return optimiser


def optimise(core, body, *, loop=True, branches=False, **settings):
    """With `branches`, the loop's own branch is scheduled too."""
    optimiser = prepare(core, body, loop=loop, **settings)
    if loop:
        optimiser.optimize_loop(
            "start", forced_loop_type=optimiser.arch.BranchLoop if branches else None
        )
    else:
        optimiser.optimize("start", "end")
    return optimiser


# In each, d is written, a and b are read, and x is both.
FORMS = {
    "neon": [
        "ldr q{d}, [x0, #{offset}]",
        "ldr q{d}, [x1], #16",
        "str q{a}, [x2, #{offset}]",
        "str q{a}, [x3], #16",
        "mul v{d}.8h, v{a}.8h, v{b}.h[0]",
        "add v{d}.8h, v{a}.8h, v{b}.8h",
        "add v{d}.4h, v{a}.4h, v{b}.4h",
        "mls v{x}.8h, v{a}.8h, v{b}.8h",
        "smlal v{x}.4s, v{a}.4h, v{b}.4h",
        "ld2 {{v2.4s, v3.4s}}, [x1], #32",
        "st2 {{v0.4s, v1.4s}}, [x3], #32",
    ],
    "helium": [
        "vldrw.u32 q{d}, [r0, #{offset}]",
        "vldrw.u32 q{d}, [r1], #16",
        "vstrw.u32 q{a}, [r2, #{offset}]",
        "vstrw.u32 q{a}, [r3], #16",
        "vmul.s32 q{d}, q{a}, r4",
        "vadd.s32 q{d}, q{a}, q{b}",
        "vmla.s32 q{x}, q{a}, r5",
        "vcmul.f32 q4, q{a}, q{b}, #0\nvadd.f32 q{d}, q4, q4",
        "vld20.32 {{q2, q3}}, [r1]\nvld21.32 {{q2, q3}}, [r1]!",
    ],
    "armv7m": [
        "ldr r{d}, [r8, #{word}]",
        "ldr r{d}, [r9], #4",
        "str r{a}, [r10, #{word}]",
        "str r{a}, [r11], #4",
        "mul r{d}, r{a}, r{b}",
        "mla r{d}, r{a}, r{b}, r{x}",
        "add r{d}, r{a}, r{b}",
        "add r{d}, r{a}, r{b}, lsl #1",
        "uadd16 r{d}, r{a}, r{b}",
    ],
}
SCARCE = {
    "neon": [f"v{number}" for number in range(5, 32)],
    "helium": ["q5", "q6", "q7"],
    "armv7m": ["r5", "r6", "r7", "r14"],
}


def tag_some(lines, draw, loop):
    tags = ["after_last", "reads=cell", "writes=cell"]
    tags += ["core", "pre", "post", "no-pre"] if loop else ["before=last"]
    for index, line in enumerate(lines[:-1]):
        # SLOTHY miswrites an access that increments its pointer and has a `reads` tag.
        if draw.random() < 0.3 and "], #" not in line and "!" not in line:
            lines[index] = f"{line} // @slothy:{draw.choice(tags)}"
    lines[-1] += " // @slothy:id=last"


def random_case(seed):
    """A core, a body of a few instructions, and settings that loopfold models."""
    draw = random.Random(seed)
    core = list(CORES)[seed % len(CORES)]
    family = CORES[core][0]
    lines = []
    for _ in range(draw.randint(3, 7)):
        operands = {name: draw.randrange(4) for name in "dabx"}
        form = draw.choice(FORMS[family.folder])
        lines.append(
            form.format(offset=16 * draw.randrange(4), word=4 * draw.randrange(4), **operands)
        )
    loop = draw.random() < 0.6
    settings = {"loop": loop, "allow_useless_instructions": True}
    choices = {
        "reserved_regs": [*family.reserved, "flags", *SCARCE[family.folder]],
        "constraints__allow_renaming": False,
        "constraints__allow_reordering": False,
        "unsafe_address_offset_fixup": False,
        "inputs_are_outputs": True,
        "variable_size": False,
        "locked_registers": [SCARCE[family.folder][0][0] + "1"],
        "constraints__st_ld_hazard": False,
        "constraints__model_latencies": False,
    }
    if loop:
        choices |= {
            "sw_pipelining__allow_post": True,
            "sw_pipelining__allow_pre": False,
            "sw_pipelining__max_pre": 0.5,
        }
    settings |= {name: value for name, value in choices.items() if draw.random() < 0.25}
    if draw.random() < 0.3:
        tag_some(lines, draw, loop)
    if draw.random() < 0.3:
        settings["outputs"] = [SCARCE[family.folder][0][0] + str(draw.randrange(4))]
    if core == "M7" and loop and draw.random() < 0.5:
        settings["branches"] = True
    return core, "\n".join(lines), settings

"""Seeded C loops that are free of undefined behaviour under -fwrapv."""

import random
from itertools import pairwise

HEADER = """
typedef unsigned char u8;
typedef unsigned short __attribute__((may_alias)) u16;
typedef unsigned __attribute__((may_alias)) u32;
typedef unsigned long long u64;
#ifdef __HVX__
#define BYTES 128
#else
#define BYTES 16
#endif
typedef unsigned __attribute__((vector_size(BYTES), aligned(4), may_alias)) words;
typedef unsigned short __attribute__((vector_size(8), aligned(4), may_alias)) halves;
typedef float __attribute__((vector_size(16), aligned(4), may_alias)) floats;
typedef float __attribute__((may_alias)) real;
typedef u64 __attribute__((aligned(4), may_alias)) pair;
#define SMALL(x) (float)(int)((x) & 1023)
"""
WIDTHS = {"u8": 1, "u16": 2, "u32": 4}

# How to make a value of each type from a word, and from the bytes at an address. A float is never
# loaded, since that could give a NaN.
FROM_WORD = {
    "u32": "({})",
    "pair": "((u64)({0}) << 20 ^ k)",
    "real": "SMALL({})",
    "words": "((words){{1, 2, 3, 4}} + ({}))",
    "halves": "((halves){{1, 2, 3, 4}} + (u16)({}))",
    "floats": "((floats){{1, 2, 3, 4}} + SMALL({}))",
}
KINDS = ["u32", "u32", "u32", "real", "real", "pair", "words", "words", "halves", "floats"]


class Chain:
    """Variables that hand their values on: a delay line, a swap or a rotation."""

    def __init__(self, pick, number):
        self.random = pick
        self.number = number
        self.kind = pick.choice(KINDS)
        self.is_real = self.kind in ("real", "floats")
        self.form = pick.choice(["delay", "delay", "delay", "swap", "rotation", "fed rotation"])
        longest = 7 if self.kind in ("u32", "real") else 4
        length = 2 if self.form == "swap" else pick.randint(2, longest)
        self.names = [f"z{number}_{age}" for age in range(length)]

    def made_from(self, word):
        return FROM_WORD[self.kind].format(word)

    def declaration(self):
        """They begin apart, or alike, which hides a wrong age for the first iterations."""
        alike = self.random.random() < 0.3
        words = [f"((u32*)b)[{-40 - age}]" for age in range(len(self.names))]
        starts = [self.made_from("k" if alike else word) for word in words]
        pairs = (f"{name} = {start}" for name, start in zip(self.names, starts, strict=True))
        return f"{self.kind} {', '.join(pairs)};"

    def weighted(self, name):
        if self.is_real:
            return f"{name} * {self.random.choice(['0.125f', '0.0625f', '-0.125f'])}"
        weight = self.random.choice(["3", "5", "77", "(u16)k"])
        return self.random.choice([name, f"{name} * {weight}", f"{name} * {weight}"])

    def statements(self, word):
        pick = self.random
        new, total = f"x{self.number}", f"y{self.number}"
        loads = not self.is_real and pick.random() < 0.6
        fresh = f"*({self.kind}*)(b + 4 * i)" if loads else self.made_from(word)
        taps = pick.sample(self.names, pick.randint(0, len(self.names)))
        lines = [
            f"{self.kind} {new} = {fresh};",
            f"{self.kind} {total} = {' + '.join(map(self.weighted, [new, *taps]))};",
        ]
        if pick.random() < 0.85:
            square = f"{total} * " if pick.random() < 0.3 else ""
            lines.append(f"*({self.kind}*)({pick.choice('aac')} + 4 * i) = {square}{total};")
        first = {
            "delay": pick.choice([new, new, total]),
            "fed rotation": f"{self.weighted(self.names[-1])} + {new}",
        }.get(self.form, self.names[-1])
        shifts = [f"{late} = {early};" for early, late in pairwise(self.names)][::-1]
        return [*lines, f"{{ {self.kind} t = {first}; {' '.join(shifts)} {self.names[0]} = t; }}"]

    def saved(self):
        kept = [name for name in self.names if self.random.random() < 0.8] or self.names[-1:]
        place = f"({self.kind}*)(c + {2560 + 512 * self.number})"
        return " ".join(f"({place})[{index}] = {name};" for index, name in enumerate(kept))


class Loop:
    def __init__(self, seed):
        self.seed = seed
        self.random = random.Random(seed)
        self.carried = [f"v{i}" for i in range(self.random.randint(1, 4))]
        self.names = [*self.carried, "k", "(u32)i"]
        # Half of the loops keep to one width, so that their accesses are known distances apart.
        self.types = self.random.sample(list(WIDTHS), self.random.choice([1, 1, 2, 3]))

    def access(self, pointers):
        pick = self.random
        kind = pick.choice(self.types)
        if pick.random() < 0.08:
            index = pick.choice(["1", f"{pick.choice(self.names)} & 7"])
        else:
            stride = pick.choice([1, 1, 1, 2, 4 // WIDTHS[kind]])
            index = f"{stride} * i + {pick.randint(-3, 4)}"
        return f"(({kind}*){pick.choice(pointers)})[{index}]"

    def expression(self, depth):
        pick = self.random
        if depth == 0:
            load = f"(u32){self.access('abbc')}"
            return pick.choice([load, load, pick.choice(self.names), self.names[-1]])
        x, y = self.expression(depth - 1), self.expression(pick.randrange(depth))
        return pick.choice(
            [
                f"({x} {pick.choice('+-^|')} {y})",
                f"({x} * {y})",
                f"({x} * {pick.randrange(3, 99999)}u + {y})",
                f"({x} >> {pick.randint(1, 9)} ^ {y})",
                f"({x} < {y} ? {pick.choice(self.names)} : {pick.choice(self.names)} + 1)",
                f"(u32)((u64){x} * {y} >> 32)",
                f"(u32)(int)((float)(int)({x} & 1023) * 0.375f + (float)(int)({y} & 255))",
            ]
        )

    def statement(self):
        pick = self.random
        value = self.expression(pick.randint(1, 2))
        target = pick.choice(self.carried)
        kind = pick.randrange(8)
        if kind < 3:
            return f"{self.access('aac')} = {value};"
        if kind < 5:
            self.names.append(f"t{len(self.names)}")
            return f"u32 {self.names[-1]} = {value};"
        if kind == 5:
            return f"{target} = {pick.choice(self.names)}; {pick.choice(self.carried)} = {value};"
        return f"{target} += {value};" if kind == 6 else f"wide += (u64){value} * {target};"

    def text(self):
        pick = self.random
        chains = [Chain(pick, number) for number in range(pick.choice([0, 1, 1, 1, 1, 1, 2]))]
        body = []
        # The others are plain filters, which are small enough for LLVM's pipeliner too.
        if not chains or pick.random() < 0.5:
            body = [self.statement() for _ in range(pick.randint(1, 4))]
            body.append(f"{self.access('ac')} = {self.expression(1)};")
        for chain in chains:
            word = self.expression(pick.randrange(2)) if body else "((u32*)b)[i]"
            body += chain.statements(word)
        head = pick.choice(
            [
                "int i = 0; i < n; ++i",
                "int i = 0; i < n; ++i",
                "int i = n; i > 0; --i",
                "int i = 0; i < n; i += 2",
                f"int i = 0; i < {pick.randint(2, 7)}; ++i",
                "int i = 0; (i < n) & (b[i] != 7); ++i",
            ]
        )
        pointers = ", ".join(f"u8* {pick.choice(['restrict', 'restrict', ''])} {p}" for p in "abc")
        start = ", ".join(f"{name} = {pick.randrange(9)} * k" for name in self.carried)
        result = " + ".join(f"{name} * {pick.randrange(3)}" for name in self.carried)
        return (
            f"u64 loop{self.seed}({pointers}, int n) {{\n"
            f"  u32 k = n * 2654435761u, {start};\n  u64 wide = 1;\n"
            f"  {' '.join(chain.declaration() for chain in chains)}\n"
            f"  for ({head}) {{\n    " + "\n    ".join(body) + f"\n  }}\n"
            f"  {' '.join(chain.saved() for chain in chains)}\n"
            f"  return wide + {result};\n}}\n"
        )


def program(seeds):
    return HEADER + "\n".join(Loop(seed).text() for seed in seeds)

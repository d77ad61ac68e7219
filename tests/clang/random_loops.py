"""Seeded C loops that are free of undefined behaviour under -fwrapv."""

import random

HEADER = """
typedef unsigned char u8;
typedef unsigned short __attribute__((may_alias)) u16;
typedef unsigned __attribute__((may_alias)) u32;
typedef unsigned long long u64;
"""
WIDTHS = {"u8": 1, "u16": 2, "u32": 4}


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
        body = [self.statement() for _ in range(pick.randint(1, 4))]
        body.append(f"{self.access('ac')} = {self.expression(1)};")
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
            f"  for ({head}) {{\n    " + "\n    ".join(body) + f"\n  }}\n"
            f"  return wide + {result};\n}}\n"
        )


def program(seeds):
    return HEADER + "\n".join(Loop(seed).text() for seed in seeds)

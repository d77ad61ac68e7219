"""The sets of loops. All but the first three have a tuning half and a reporting half."""

import dataclasses
import itertools
import json
import random
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import corpus
import product
from corpus import Loop as Loop

REAL_SETS = ["st200", "hls", "gpu"]
HALVED_REAL_SETS = ["llvm", "llvm-registers", "crypto", "fft"]
DEMAND_SETS = {"demands-5": 5, "demands-7": 7, "demands-10": 10}
LIMIT_SETS: dict[str, Callable[[int], int]] = {
    "hls-tight": lambda capacity: (capacity + 1) // 2,
    "hls-loose": lambda capacity: 2 * capacity,
}
LARGE_SETS = {"large-5": 5, "large-7": 7}
ALL_SETS = [*REAL_SETS, *HALVED_REAL_SETS, *DEMAND_SETS, *LIMIT_SETS, "generated", *LARGE_SETS]
HALVES = ["tuning", "reporting"]
BOTH_HALVES = "both"

# Loops with fewer operations on limited resources stay easy under any limits.
LEAST_LIMITED_OPERATIONS = 16
GENERATED_SIZES = [10, 20, 30, 40, 60, 80, 100, 150, 200, 300]
LARGE_SIZES = [200, 300, 500, 1000]
REGISTER_OBJECTIVE_SIZES = range(30, 81)

Sets = dict[str, list[Loop]]


def saved(name: str, text: str) -> Loop:
    return Loop(name, product.save(name, text))


def generated(operations: int, seed: int, *options: object) -> Loop:
    done = product.checked("generate", "--operations", operations, "--seed", seed, *options)
    suffix = "".join(f"-{str(option).lstrip('-')}" for option in options)
    return saved(f"generated/{operations}-seed{seed}{suffix}.json", done.output)


def st200_graphs() -> list[Loop]:
    """One loop per graph: files that differ only in their demands would be redrawn alike."""
    graphs: dict[str, Loop] = {}
    for loop in corpus.reference_loops("st200"):
        dependences = product.read_problem(loop.path)["dependences"]
        graphs.setdefault(str(sorted(map(json.dumps, dependences))), loop)
    return list(graphs.values())


def redrawn_demands(name: str, half: int, draws: int) -> Iterator[Loop]:
    for index, graph in enumerate(st200_graphs() * draws):
        seed = 2 * index + half
        demands = ["--capacity", 10, "--min-demand", 1, "--max-demand", DEMAND_SETS[name]]
        done = product.checked("generate", graph.path, *demands, "--seed", seed)
        yield saved(f"{name}/{graph.path.stem}-seed{seed}.json", done.output)


def changed_limits(name: str, half: int) -> Iterator[Loop]:
    originals = list(corpus.reference_loops("hls"))
    random.Random(0).shuffle(originals)
    for original in originals[half::2]:
        problem = product.read_problem(original.path)
        uses = [op["uses"] for op in problem["operations"] if op.get("uses")]
        used = {use["resource"] for held in uses for use in held}
        changed = False
        for resource in problem.get("resources", []):
            capacity = LIMIT_SETS[name](resource["capacity"])
            changed |= capacity != resource["capacity"] and resource["name"] in used
            resource["capacity"] = capacity
        if changed and len(uses) >= LEAST_LIMITED_OPERATIONS:
            path = Path(name, *Path(original.name).parts[1:]).with_suffix(".json")
            yield saved(str(path), json.dumps(problem))


def large_loops(name: str, half: int, draws: int) -> Iterator[Loop]:
    demands = ["--capacity", 10, "--max-demand", LARGE_SETS[name]]
    for index, size in enumerate(LARGE_SIZES * draws):
        seed = 2 * index + half
        done = product.checked("generate", "--operations", size, *demands, "--seed", seed)
        yield saved(f"{name}/{size}-seed{seed}.json", done.output)


def register_loops(half: int) -> Iterator[Loop]:
    for loop in corpus.archived_loops("llvm", half):
        if len(json.loads(loop.path.read_bytes())["operations"]) in REGISTER_OBJECTIVE_SIZES:
            name = "llvm-registers" + loop.name.removeprefix("llvm")
            yield dataclasses.replace(loop, name=name, objective="registers")


def half_of(name: str, half: int, draws: int) -> Iterable[Loop]:
    if name == "generated":
        sizes = enumerate(GENERATED_SIZES * draws)
        return [generated(size, 2 * index + half) for index, size in sizes]
    if name in LARGE_SETS:
        return large_loops(name, half, draws)
    if name in DEMAND_SETS:
        return redrawn_demands(name, half, draws)
    if name in LIMIT_SETS:
        return changed_limits(name, half)
    if name == "llvm-registers":
        return register_loops(half)
    if name == "crypto-registers":
        return corpus.assigned_loops(half)
    if name == "long":
        return corpus.long_loops(half)
    if name == "fft":
        return corpus.fft_loops(half)
    return corpus.archived_loops(name, half, "none" if name == "crypto" else "length")


def load(name: str, half: str = "reporting", draws: int = 1) -> list[Loop]:
    """Empty, with a message, where the set needs the real loops and they are absent."""
    parities = [0, 1] if half == BOTH_HALVES else [HALVES.index(half)]
    try:
        if name in REAL_SETS:
            return list(corpus.reference_loops(name))
        return list(itertools.chain(*(half_of(name, parity, draws) for parity in parities)))
    except corpus.AbsentDataError as error:
        print(f"skipping {name}: {error}", file=sys.stderr)
        return []


def matching(loops: Iterable[Loop], pattern: str) -> list[Loop]:
    return [loop for loop in loops if re.search(pattern, loop.name)]


def load_matching(
    names: Iterable[str], pattern: str, half: str = "reporting", draws: int = 1
) -> Sets:
    sets = {name: matching(load(name, half, draws), pattern) for name in names}
    if not any(sets.values()):
        raise product.BenchError("no loop was found or matched")
    return {name: chosen for name, chosen in sets.items() if chosen}


def sample(loops: Iterable[Loop], size: int | None = None) -> list[Loop]:
    """In a random order that only the names decide, so a larger sample contains a smaller."""
    return sorted(loops, key=lambda loop: random.Random(loop.name).random())[:size]


def shuffled(loop: Loop) -> Loop:
    """The same problem, which must be JSON, with operations and dependences in another order."""
    problem = json.loads(loop.path.read_bytes())
    draw = random.Random(f"shuffle {loop.name}")
    for key in ("operations", "dependences"):
        draw.shuffle(problem.get(key, []))
    name = f"shuffled/{loop.name}"
    return dataclasses.replace(loop, name=name, path=product.save(name, json.dumps(problem)))

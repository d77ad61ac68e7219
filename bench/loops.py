"""The sets of loops. Each generated set has a tuning half and a reporting half, split by seed."""

import csv
import json
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import product
from rows import Answer

REAL_SETS = ["st200", "hls", "gpu"]
DEMAND_SETS = {"demands-5": 5, "demands-7": 7, "demands-10": 10}
LIMIT_SETS: dict[str, Callable[[int], int]] = {
    "hls-tight": lambda capacity: (capacity + 1) // 2,
    "hls-loose": lambda capacity: 2 * capacity,
}
ALL_SETS = [*REAL_SETS, *DEMAND_SETS, *LIMIT_SETS, "generated"]
HALVES = ["tuning", "reporting"]

# Loops with fewer operations on limited resources stay easy under any limits.
LEAST_LIMITED_OPERATIONS = 16
GENERATED_SIZES = [10, 20, 30, 40, 60, 80, 100, 150, 200, 300]


@dataclass(frozen=True)
class Loop:
    name: str
    path: Path
    reference: Answer | None = None


def real_loops(name: str) -> Iterator[Loop]:
    with (product.DATA / "reference.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            if row["file"].startswith(name + "/"):
                figures = [
                    row[key] for key in ("ii_best", "ii_lower", "length_best", "length_lower")
                ]
                ii, ii_lower, length, length_lower = map(int, figures)
                status = "optimal" if (ii, length) == (ii_lower, length_lower) else "feasible"
                reference = Answer(status, ii, ii_lower, length, length_lower)
                yield Loop(row["file"], product.DATA / row["file"], reference)


def saved(name: str, text: str) -> Loop:
    return Loop(name, product.save(name, text))


def generated(operations: int, seed: int, *options: object) -> Loop:
    done = product.checked("generate", "--operations", operations, "--seed", seed, *options)
    suffix = "".join(f"-{str(option).lstrip('-')}" for option in options)
    return saved(f"generated/{operations}-seed{seed}{suffix}.json", done.output)


def st200_graphs() -> list[Loop]:
    """One loop per graph: files that differ only in their demands would be redrawn alike."""
    graphs: dict[str, Loop] = {}
    for loop in real_loops("st200"):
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
    originals = list(real_loops("hls"))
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


def load(name: str, half: str = "reporting", draws: int = 1) -> list[Loop]:
    """Empty, with a message, where the set needs the real loops and they are absent."""
    parity = HALVES.index(half)
    if name == "generated":
        sizes = enumerate(GENERATED_SIZES * draws)
        return [generated(size, 2 * index + parity) for index, size in sizes]
    if not (product.DATA / "reference.csv").exists():
        print(f"skipping {name}: set LOOPFOLD_DATA to the real loops' folder", file=sys.stderr)
        return []
    if name in DEMAND_SETS:
        return list(redrawn_demands(name, parity, draws))
    return list(changed_limits(name, parity) if name in LIMIT_SETS else real_loops(name))

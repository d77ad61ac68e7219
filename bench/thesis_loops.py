"""The loops of docs/thesis.md, and the thesis's own figures for the public ones."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path

import loops
import product
from rows import Answer

INDUSTRIAL = "public, industrial"
RANDOM = "public, random demands"
GENERATED = "generated, industrial"
GENERATED_RANDOM = "generated, random demands"
PUBLIC_SETS = [INDUSTRIAL, RANDOM]
RANDOM_SETS = [RANDOM, GENERATED_RANDOM]

# The operations of the thesis's 36 graphs (Table 1.4), with the tasks for the start and the end.
SIZES = [
    *[10, 10, 14, 15, 15, 18, 19, 21, 23, 23, 26, 26, 26, 30, 30, 30, 31, 31],
    *[32, 33, 34, 38, 39, 44, 44, 44, 44, 46, 59, 60, 60, 65, 86, 101, 142, 214],
]


@dataclass(frozen=True)
class Loop:
    name: str
    path: Path
    operations: int
    reference: Answer | None = None


Sets = dict[str, list[Loop]]


@dataclass(frozen=True)
class Printed:
    """A row of thesis.csv. Figures are as printed, and empty where the thesis has none."""

    loop: str
    name: str
    demands: str
    run: str
    table: str
    ii: str
    length: str
    seconds: str


def read_printed() -> dict[tuple[str, str], Printed]:
    with Path(__file__).with_name("thesis.csv").open(newline="") as file:
        rows = [Printed(**row) for row in csv.DictReader(file)]
    return {(row.loop, row.run): row for row in rows}


def public_sets() -> Sets:
    demands = {row.loop: row.demands for row in read_printed().values()}
    sets: Sets = {INDUSTRIAL: [], RANDOM: []}
    for loop in loops.load("st200"):
        if (name := loop.path.stem) in demands:
            size = len(product.read_problem(loop.path)["operations"])
            chosen = sets[RANDOM if demands[name] == "random" else INDUSTRIAL]
            chosen.append(Loop(name, loop.path, size, loop.reference))
    return sets


def framed(problem: product.Json) -> product.Json:
    """Like the public files: between a start and an end, which are at most four IIs apart."""
    names = [operation["name"] for operation in problem["operations"]]
    body = [{"name": each["name"], "uses": each["uses"]} for each in problem["operations"]]
    return {
        "resources": problem["resources"],
        "operations": [{"name": "start", "duration": 0}, *body, {"name": "end", "duration": 0}],
        "dependences": [
            *problem["dependences"],
            *({"from": "start", "to": name, "latency": 0} for name in names),
            *({"from": name, "to": "end", "latency": 1} for name in names),
            {"from": "end", "to": "start", "latency": 0, "distance": 4},
        ],
    }


def generated_sets() -> Sets:
    sets: Sets = {GENERATED: [], GENERATED_RANDOM: []}
    for seed, size in enumerate(SIZES):
        body = product.checked("generate", "--operations", size - 2, "--seed", seed).output
        name = f"generated_{size}_seed{seed}"
        path = product.save(f"thesis/{name}.json", json.dumps(framed(json.loads(body))))
        sets[GENERATED].append(Loop(name, path, size))
        redrawn = product.checked("generate", path, "--capacity", 10, "--seed", seed).output
        name += "_random"
        sets[GENERATED_RANDOM].append(
            Loop(name, product.save(f"thesis/{name}.json", redrawn), size)
        )
    return sets


def load() -> Sets:
    """Each set by rising size."""
    return {
        name: sorted(chosen, key=lambda loop: loop.operations)
        for name, chosen in (public_sets() | generated_sets()).items()
    }

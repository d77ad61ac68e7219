"""Runs solvers on loops, one at a time, and has every schedule verified."""

import dataclasses
import json
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import product
from loops import Loop, Sets, sample
from rows import Answer, Journal, Row

BASELINE = "cp-sat"
SOLVERS = [BASELINE, "auto", "ims", "ilp"]
WORKERS = (1, 8)
BAD_INPUT = 2


def open_journal(limit: float) -> Journal:
    return Journal(product.WORK / "rows.jsonl", limit, {BASELINE: product.WORK / "cp-sat.jsonl"})


def verified(path: Path, result: product.Json, megabytes: float, note: str = "") -> Answer:
    objective = result.get("objective", "length")
    bound = result.get("objective_lower_bound", 0)
    registers = result.get("objective_value") if objective == "registers" else None
    answer = Answer(
        status=result["status"],
        ii=result.get("ii"),
        ii_lower=result.get("ii_lower_bound", 0),
        length=result.get("length", 0),
        length_lower=bound if objective == "length" else 0,
        seconds=result["seconds"],
        megabytes=megabytes,
        note=note,
        registers=sum(result["max_live"].values()) if "max_live" in result else registers,
        registers_lower=bound if objective == "registers" else 0,
    )
    if answer.ii is not None and (objections := product.objections(path, json.dumps(result))):
        return dataclasses.replace(answer, status="failed", ii=None, ii_lower=0, note=objections)
    return answer


def solve(path: Path, method: str, limit: float, objective: str = "length") -> Answer:
    options = ["--method", method, "--objective", objective, "--time-limit", limit]
    done = product.run("solve", path, "--json", *options)
    if done.status == BAD_INPUT and method not in ("auto", "ims"):
        return Answer("refused", megabytes=done.megabytes, note=done.errors)
    if done.status not in (0, 1, 3) or not done.output:
        return Answer("failed", note=f"exit status {done.status}: {done.errors}")
    return verified(path, json.loads(done.output), done.megabytes)


@dataclass(frozen=True)
class Plan:
    solvers: Sequence[str]
    workers: Sequence[int] = WORKERS
    again: bool = False
    """Measure even what the journal has up to date."""
    seconds: float = float("inf")
    """Per set; no loop is begun after it."""
    baseline_seconds: float = float("inf")
    """For CP-SAT on all sets together, likewise."""


def version(loop: Loop, solver: str, plan: Plan) -> str:
    content = product.digest(loop.path)
    if solver != BASELINE:
        return f"build {product.build_id()}, loop {content}"
    from baseline import search

    counts = " and ".join(map(str, plan.workers))
    workers = f"the better of {counts} workers" if len(plan.workers) > 1 else f"--workers {counts}"
    return f"OR-Tools {search.VERSION} with {workers}, loop {content}"


def answer_of(loop: Loop, solver: str, limit: float, plan: Plan) -> Answer:
    if solver != BASELINE:
        return solve(loop.path, solver, limit, loop.objective)
    from baseline import search

    outcome = search.solve(product.read_problem(loop.path), loop.objective, limit, plan.workers)
    return verified(loop.path, outcome.result, outcome.megabytes, outcome.setting)


def interleaved(sets: Sets) -> list[tuple[str, Loop]]:
    """Every set advances at the same pace, so a run cut short has a fair sample of each."""
    places = [
        (place / len(chosen), name, loop)
        for name, chosen in sets.items()
        for place, loop in enumerate(sample(chosen))
    ]
    return [(name, loop) for _, name, loop in sorted(places, key=lambda entry: entry[0])]


def measure(sets: Sets, plan: Plan, journal: Journal) -> None:
    order = interleaved(sets)
    by_set: dict[str, float] = defaultdict(float)
    by_solver: dict[str, float] = defaultdict(float)
    left_out = 0
    for place, (name, loop) in enumerate(order, 1):
        set_is_late = by_set[name] > plan.seconds
        for solver in plan.solvers:
            current = version(loop, solver, plan)
            if journal.has(loop.name, solver, current) and not plan.again:
                continue
            if set_is_late or (solver == BASELINE and by_solver[solver] > plan.baseline_seconds):
                left_out += 1
                continue
            start = time.monotonic()
            answer = answer_of(loop, solver, journal.limit, plan)
            spent = time.monotonic() - start
            by_set[name] += spent
            by_solver[solver] += spent
            journal.add(Row(loop.name, solver, journal.limit, current, answer))
            print(
                f"{place}/{len(order)} {loop.name} {solver}: {answer} in {answer.seconds:.3g} s",
                file=sys.stderr,
            )
    if left_out:
        print(f"out of time with {left_out} runs left; the same command goes on", file=sys.stderr)

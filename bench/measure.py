"""Runs solvers on loops, one at a time, and has every schedule verified."""

import dataclasses
import hashlib
import json
import random
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import product
from loops import Loop
from rows import Answer, Journal, Row

BASELINE = "cp-sat"
SOLVERS = [BASELINE, "auto", "ims", "ilp"]
BAD_INPUT = 2


def verified(path: Path, result: product.Json, megabytes: float, note: str = "") -> Answer:
    answer = Answer(
        status=result["status"],
        ii=result.get("ii"),
        ii_lower=result.get("ii_lower_bound", 0),
        length=result.get("length", 0),
        length_lower=result.get("objective_lower_bound", 0),
        seconds=result["seconds"],
        megabytes=megabytes,
        note=note,
    )
    if answer.ii is not None and (objections := product.objections(path, json.dumps(result))):
        return dataclasses.replace(answer, status="failed", ii=None, ii_lower=0, note=objections)
    return answer


def solve(path: Path, method: str, limit: float) -> Answer:
    done = product.run("solve", path, "--json", "--method", method, "--time-limit", limit)
    if done.status == BAD_INPUT and method not in ("auto", "ims"):
        return Answer("refused", megabytes=done.megabytes, note=done.errors)
    if done.status not in (0, 1, 3) or not done.output:
        return Answer("failed", note=f"exit status {done.status}: {done.errors}")
    return verified(path, json.loads(done.output), done.megabytes)


@dataclass(frozen=True)
class Plan:
    solvers: Sequence[str]
    workers: int = 8
    again: bool = False
    """Measure even what the journal has up to date."""
    seconds: float = float("inf")
    """Per set; no loop is begun after it."""


def version(loop: Loop, solver: str, plan: Plan) -> str:
    content = hashlib.sha256(loop.path.read_bytes()).hexdigest()[:12]
    if solver != BASELINE:
        return f"build {product.build_id()}, loop {content}"
    from baseline import search

    return f"OR-Tools {search.VERSION} with {plan.workers} workers, loop {content}"


def answer_of(loop: Loop, solver: str, limit: float, plan: Plan) -> Answer:
    if solver != BASELINE:
        return solve(loop.path, solver, limit)
    from baseline import search

    outcome = search.solve(product.read_problem(loop.path), limit, plan.workers)
    return verified(loop.path, outcome.result, outcome.megabytes, outcome.model)


def measure(loops: Sequence[Loop], plan: Plan, journal: Journal) -> None:
    """In a fixed random order, so that a run cut short has measured a fair sample."""
    order = list(loops)
    random.Random(loops[0].name).shuffle(order)
    deadline = time.monotonic() + plan.seconds
    for place, loop in enumerate(order, 1):
        if time.monotonic() > deadline:
            print(f"out of time before loop {place} of {len(order)}", file=sys.stderr)
            return
        for solver in plan.solvers:
            current = version(loop, solver, plan)
            if journal.has(loop.name, solver, current) and not plan.again:
                continue
            answer = answer_of(loop, solver, journal.limit, plan)
            journal.add(Row(loop.name, solver, journal.limit, current, answer))
            print(
                f"{place}/{len(order)} {loop.name} {solver}: {answer} in {answer.seconds:.3g} s",
                file=sys.stderr,
            )

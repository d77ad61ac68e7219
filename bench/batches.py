"""Solves many loops with `loopfold batch`, since a process for each would cost more than most."""

import json
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

import measure
import product
from loops import Loop
from rows import Answer, Journal, Row

SOLVER = "auto"
# The most that one batch can take, and so the most that a kill loses.
BATCH_SECONDS = 30


def solve_batch(loops: Sequence[Loop], limit: float) -> dict[str, Answer]:
    """By name. Where the process dies, that loop has failed and those after it are left out."""
    options = ["--json", "--quiet", "--objective", loops[0].objective, "--time-limit", limit]
    done = product.execute(product.PROGRAM, "batch", *(loop.path for loop in loops), *options)
    whole_lines = done.output.split("\n")[:-1]
    results = {result.pop("file"): result for result in map(json.loads, whole_lines)}
    answers = {}
    for loop in loops:
        result = results.get(str(loop.path))
        if result is None:
            answers[loop.name] = Answer("failed", note=f"exit status {done.status}: {done.errors}")
            break
        if result["status"] == "error":
            answers[loop.name] = Answer("failed", note=result["error"])
        else:
            answers[loop.name] = measure.verified(loop.path, result, 0)
    return answers


def solve_missing(loops: Sequence[Loop], journal: Journal, jobs: int, again: bool) -> None:
    """Journals an answer for each of the loops, which share one objective."""
    plan = measure.Plan([SOLVER])
    versions = {loop.name: measure.version(loop, SOLVER, plan) for loop in loops}
    pending = {
        loop.name: loop
        for loop in loops
        if again or not journal.has(loop.name, SOLVER, versions[loop.name])
    }
    pool = ThreadPoolExecutor(jobs)
    try:
        while queue := list(pending.values()):
            # Several batches for each job keep all of them busy to the end.
            size = max(1, min(int(BATCH_SECONDS / journal.limit), len(queue) // (4 * jobs)))
            batches = [queue[first : first + size] for first in range(0, len(queue), size)]
            futures = [pool.submit(solve_batch, batch, journal.limit) for batch in batches]
            for future in as_completed(futures):
                for name, answer in future.result().items():
                    journal.add(Row(name, SOLVER, journal.limit, versions[name], answer))
                    del pending[name]
                print(f"{journal.path.stem}: {len(pending)} left of {len(loops)}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)

"""Runs the thesis's methods. A run is named by its command line, and is published unless aided."""

import json
import re
import sys
import threading
from collections.abc import Sequence

import measure
import product
from rows import Answer, Journal, Row
from thesis_loops import PUBLIC_SETS, Loop

FORMULATIONS = ["decomp", "decomp+", "direct", "direct+"]
PROGRAMS = [f"ilp {name}" for name in FORMULATIONS]
RELAXATIONS = [f"bound lp {name}" for name in FORMULATIONS]
MASTERS = [f"bound colgen {name}" for name in FORMULATIONS]
AIDED_MASTER = "bound colgen decomp+ aided"
HEURISTICS = ["hybrid hd", "hybrid gs", "dsp hd", "dsp gs", "lagrangian"]
RUNS = ["auto", *PROGRAMS, *RELAXATIONS, *MASTERS, AIDED_MASTER, "bound lagrangian", *HEURISTICS]

# Unfinished loops in a row, by rising size, after which a run is not tried on the larger ones.
PATIENCE = 3


def is_bound(run: str) -> bool:
    return run.startswith("bound ")


def runs_of(set_name: str) -> list[str]:
    """The direct relaxations only confirm equalities, for which the public loops are enough."""
    public = set_name in PUBLIC_SETS
    return [run for run in RUNS if public or not (is_bound(run) and "direct" in run)]


def limit_factor(set_name: str, run: str) -> int:
    if set_name not in PUBLIC_SETS:
        return 1
    return 10 if run == "bound colgen decomp+" else 4 if run in PROGRAMS else 3


def finished(run: str, answer: Answer | None) -> bool:
    """A bound has converged, an exact method has ended, or a heuristic has a schedule."""
    if answer is None:
        return False
    if run in HEURISTICS:
        return answer.ii is not None
    return answer.status in ("complete", "optimal")


def flags_of(run: str) -> list[str]:
    method, *variant = run.removeprefix("bound ").removesuffix(" aided").split()
    flags = ["--method", method]
    if method in ("dsp", "hybrid"):
        flags += ["--retiming", *variant, "--objective", "none"]  # The thesis gives only their II.
    elif variant:
        flags += ["--formulation", *variant]
    return flags if run in ("auto", AIDED_MASTER) else [*flags, "--published"]


def answer_of(loop: Loop, run: str, limit: float) -> Answer:
    command = "bound" if is_bound(run) else "solve"
    done = product.run(command, loop.path, "--json", "--time-limit", limit, *flags_of(run))
    if not done.output:
        too_large = re.search("is too large|above the limit", done.errors)
        return Answer("refused" if too_large else "failed", note=done.errors)
    result = json.loads(done.output)
    if not is_bound(run):
        return measure.verified(loop.path, result, done.megabytes)
    if result.get("feasible") is False:
        return Answer("infeasible")
    return Answer(
        "complete" if result["complete"] else "stopped",
        ii_lower=result["ii_lower_bound"],
        length_lower=result["objective_lower_bound"],
        seconds=result["seconds"],
    )


class Runner:
    """Measures what the journal lacks. Several threads may each take a series."""

    def __init__(self, journal: Journal, again: bool) -> None:
        self.journal = journal
        self.again = again
        self.stop = threading.Event()
        self.lock = threading.Lock()

    def series(self, set_name: str, loops: Sequence[Loop], run: str) -> None:
        # CBC's time follows the size too loosely to give up on any of the few public loops.
        tries_all = run == "auto" or (set_name in PUBLIC_SETS and not is_bound(run))
        unfinished = 0
        for loop in loops:
            if self.stop.is_set() or (unfinished == PATIENCE and not tries_all):
                return
            self.measure(loop, run, self.journal.limit * limit_factor(set_name, run))
            ended = finished(run, self.journal.answer(loop.name, run))
            unfinished = 0 if ended else unfinished + 1

    def measure(self, loop: Loop, run: str, limit: float) -> None:
        version = f"build {product.build_id()}, loop {product.digest(loop.path)}"
        if self.again or not self.journal.has(loop.name, run, version):
            answer = answer_of(loop, run, limit)
            with self.lock:
                # Ctrl-C also reaches the run, whose answer then had less than its limit.
                if not self.stop.wait(0 if finished(run, answer) else 0.02):
                    self.journal.add(Row(loop.name, run, self.journal.limit, version, answer))
            print(f"{loop.name} {run}: {answer.status} in {answer.seconds:.3g} s", file=sys.stderr)


class Results:
    """The journal, as the tables and plots ask for it."""

    def __init__(self, journal: Journal) -> None:
        self.journal = journal

    def answer(self, loop: Loop, run: str) -> Answer | None:
        return self.journal.answer(loop.name, run)

    def finished(self, loop: Loop, run: str) -> Answer | None:
        answer = self.answer(loop, run)
        return answer if finished(run, answer) else None

    def optimum(self, loop: Loop) -> Answer | None:
        return loop.reference or self.finished(loop, "auto")

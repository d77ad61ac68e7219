"""Runs `auto` on the harder sets, each with the objective and time limit that it is judged by."""

import argparse
import dataclasses
import functools
import os
from collections.abc import Iterator
from dataclasses import dataclass

import batches
import headline
import loops
import product
import summary
import tables
import target_tables
from loops import Loop
from rows import Answer, Journal
from target_tables import Figure, Measured, Solved


@dataclass(frozen=True)
class Run:
    set_name: str
    objective: str
    limit: float
    figures: tuple[Figure, ...]
    shuffled_per_half: int = 0
    """So many loops are solved once more, as shuffled copies."""


RUNS = {
    "llvm-ii": Run(
        "llvm", "none", 1, (target_tables.II_PROVEN, target_tables.II_PROVEN_QUICKLY), 250
    ),
    "llvm-length": Run("llvm", "length", 1, (target_tables.FULLY_PROVEN,)),
    "llvm-registers": Run("llvm-registers", "registers", 1, (target_tables.FULLY_PROVEN,)),
    "crypto": Run("crypto", "none", 10, (target_tables.II_PROVEN, target_tables.SCHEDULED), 20),
    "crypto-registers": Run(
        "crypto-registers", "none", 10, (target_tables.II_PROVEN, target_tables.MEDIAN_TIME), 20
    ),
    "large-5": Run("large-5", "length", 5, target_tables.PACKING),
    "large-7": Run("large-7", "length", 5, target_tables.PACKING),
    "fft": Run("fft", "length", 5, target_tables.LENGTH_GAPS),
    "long": Run(
        "long",
        "none",
        20,
        (target_tables.SCHEDULED, target_tables.II_PROVEN, *target_tables.II_GAPS),
    ),
}


def solve(name: str, chosen: list[Loop], limit: float, options: argparse.Namespace) -> list[Answer]:
    # A folder for each build keeps the journals short, and the answers of an earlier build.
    build = product.build_id() + os.environ.get("LOOPFOLD_TUNING", "")
    journal = Journal(product.WORK / "targets" / build / f"{name}.jsonl", limit)
    batches.solve_missing(chosen, journal, options.jobs, options.again)
    return [journal.rows[loop.name, batches.SOLVER].answer for loop in chosen]


def measure_run(name: str, halves: dict[str, list[Loop]], options: argparse.Namespace) -> Measured:
    run = RUNS[name]
    chosen = [
        (half, dataclasses.replace(loop, objective=run.objective), place < run.shuffled_per_half)
        for half, members in halves.items()
        for place, loop in enumerate(members)
    ]
    answers = solve(name, [loop for _, loop, _ in chosen], run.limit, options)
    copies = [loops.shuffled(loop) for _, loop, is_shuffled in chosen if is_shuffled]
    copy_answers = iter(solve(f"{name}-shuffled", copies, run.limit, options))
    solved = [
        Solved(loop, half, answer, next(copy_answers) if is_shuffled else None)
        for (half, loop, is_shuffled), answer in zip(chosen, answers, strict=True)
    ]
    return Measured(run.set_name, run.objective, run.limit, run.figures, solved)


def faults(runs: list[Measured]) -> Iterator[str]:
    """Sets all the answers to one file against each other, whatever their objective."""
    known: dict[str, dict[str, Answer]] = {}
    for run in runs:
        for one in run.solved:
            name = one.loop.path.relative_to(product.saved_path("")).as_posix()
            answers = known.setdefault(name, {})
            answers[f"objective {run.objective}"] = one.answer
            if one.shuffled:
                answers["the shuffled copy"] = one.shuffled
            if one.loop.reference:
                answers["reference"] = one.loop.reference
    for name, answers in known.items():
        yield from summary.faults_among(name, answers)


def chosen_loops(
    options: argparse.Namespace,
) -> tuple[list[str], dict[str, dict[str, list[Loop]]]]:
    """The halves, and by run and half the loops."""
    halves = loops.HALVES if options.half == loops.BOTH_HALVES else [options.half]

    @functools.cache
    def load(set_name: str, half: str) -> list[Loop]:
        matched = loops.matching(loops.load(set_name, half), options.match)
        return loops.sample(matched, options.sample)

    chosen = {
        name: {half: load(RUNS[name].set_name, half) for half in halves} for name in options.runs
    }
    present = {name: members for name, members in chosen.items() if any(members.values())}
    if not present:
        raise product.BenchError("no loop was found or matched")
    return halves, present


def run(options: argparse.Namespace) -> int:
    halves, present = chosen_loops(options)
    partial = options.sample or options.match or halves != loops.HALVES or len(present) < len(RUNS)
    if options.write_docs and partial:
        raise product.BenchError("--write-docs needs every run on both whole halves of its set")

    measured = [measure_run(name, members, options) for name, members in present.items()]
    found = list(faults(measured))
    parts = [
        target_tables.figure_table(measured, halves),
        target_tables.check_table(measured),
        target_tables.above_best_table(measured),
        target_tables.shuffle_table(measured),
        summary.fault_list(found),
    ]
    tables.publish("targets", parts, options.write_docs)
    if options.write_docs:
        runs = {
            name: (run.limit, [one.answer for one in run.solved])
            for name, run in zip(present, measured, strict=True)
        }
        headline.write(headline.results(runs))
    return 1 if found else 0

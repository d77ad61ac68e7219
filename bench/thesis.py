"""Repeats the thesis's experiments with its methods as published, for docs/thesis.md."""

import argparse
import concurrent.futures
import re
from collections.abc import Sequence

import product
import tables
import thesis_loops
import thesis_runs
import thesis_summaries as summaries
from rows import Answer, Journal
from thesis_loops import PUBLIC_SETS, RANDOM, Loop, Printed, Sets
from thesis_runs import AIDED_MASTER, HEURISTICS, MASTERS, PROGRAMS, Results

PAGE = product.ROOT / "docs" / "thesis.md"

SUMMARIES = {
    "programs": summaries.programs,
    "program-pairs": summaries.program_pairs,
    "bounds": summaries.bounds,
    "bound-pairs": summaries.bound_pairs,
    "heuristics": summaries.heuristics,
    "heuristic-pairs": summaries.heuristic_pairs,
}
# The tables with a row per public loop: their sets and their runs.
DETAILS = {
    "program-details": (PUBLIC_SETS, PROGRAMS),
    "relaxation-details": (
        PUBLIC_SETS,
        ["bound lp decomp+", "bound lp direct+", "bound lagrangian"],
    ),
    "master-details": ([RANDOM], [*MASTERS, AIDED_MASTER]),
    "heuristic-details": (PUBLIC_SETS, [run for run in HEURISTICS if run != "dsp gs"]),
}


def measure_all(sets: Sets, journal: Journal, options: argparse.Namespace) -> None:
    runner = thesis_runs.Runner(journal, options.again)
    with concurrent.futures.ThreadPoolExecutor(options.jobs) as pool:
        try:
            pending = [
                pool.submit(runner.series, name, loops, run)
                for name, loops in sets.items()
                for run in thesis_runs.runs_of(name)
                if re.search(options.runs, run)
            ]
            for series in pending:
                series.result()
        finally:
            runner.stop.set()


def our_cell(run: str, answer: Answer | None) -> str:
    if answer is None or answer.status in ("refused", "failed"):
        return answer.status if answer else "not run"
    if answer.status == "stopped":
        return f"II ≥ {answer.ii_lower}†"
    if answer.status == "complete":
        figures = f"{answer.ii_lower}, {round(answer.length_lower, 3):g}"
    elif answer.ii is None:
        return "†"
    else:
        figures = (
            str(answer.ii)
            if "--retiming" in thesis_runs.flags_of(run)
            else f"{answer.ii}, {answer.length}"
        )
    if not thesis_runs.finished(run, answer):
        return f"{figures}†"
    return figures if run == AIDED_MASTER else f"{figures} ({tables.duration(answer.seconds)})"


def printed_cell(row: Printed | None) -> str:
    if row is None:
        return ""
    figures = ", ".join(filter(None, [row.ii, row.length])) or "unsolved"
    return f"{figures} ({row.seconds} s)" if row.seconds else figures


def details(loops: Sequence[Loop], runs: Sequence[str], results: Results) -> str:
    printed = thesis_loops.read_printed()
    header = ["Loop", "Optimum"]
    rows = []
    for loop in loops:
        best = results.optimum(loop)
        rows.append([loop.name, f"{best.ii}, {best.length}" if best else ""])
    for run in runs:
        sources = sorted({row.table for row in printed.values() if row.run == run})
        header.append(f"`{run.removeprefix('bound ')}`")
        header += [f"Thesis ({', '.join(sources)})"] if sources else []
        for loop, cells in zip(loops, rows, strict=True):
            cells.append(our_cell(run, results.answer(loop, run)))
            cells += [printed_cell(printed.get((loop.name, run)))] if sources else []
    return tables.table(header, rows)


def setting(sets: Sets, results: Results, limit: float, faults: Sequence[str]) -> str:
    loops = [loop for chosen in sets.values() for loop in chosen]
    known = sum(results.optimum(loop) is not None for loop in loops)
    verdict = "Every schedule is verified, and no bound or claim contradicts another."
    return (
        f"{tables.setting()}, with a base limit of {limit:g} s. "
        f"The optimum is known for {known} of the {len(loops)} loops.\n\n"
    ) + ("\n".join(faults) or verdict)


def reproduce(options: argparse.Namespace) -> int:
    import thesis_plots  # Only here, so that the other commands need no package.

    if options.jobs < 1:
        raise product.BenchError("--jobs must be at least 1")
    matching = {
        name: [loop for loop in loops if re.search(options.match, loop.name)]
        for name, loops in thesis_loops.load().items()
    }
    sets = {name: loops for name, loops in matching.items() if loops}
    if not sets:
        raise product.BenchError("no loop was found or matched")
    journal = Journal(product.WORK / "thesis.jsonl", options.limit)
    measure_all(sets, journal, options)

    results = Results(journal)
    faults = list(summaries.faults(sets, results))
    sections = {"setting": setting(sets, results, options.limit, faults)}
    sections |= {name: summary(sets, results) for name, summary in SUMMARIES.items()}
    for section, (names, runs) in DETAILS.items():
        loops = [loop for name in names for loop in sets.get(name, [])]
        sections[section] = details(loops, runs, results)
    for section, text in sections.items():
        tables.publish_text(f"thesis-{section}", text, PAGE if options.write_docs else None)
        print()
    thesis_plots.draw(sets, results, PAGE.parent if options.write_docs else product.WORK)
    return 1 if faults else 0


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, default=1, help="runs at once (default: 1)")
    parser.add_argument("--match", default="", metavar="REGEX", help="only loops of such a name")
    parser.add_argument("--runs", default="", metavar="REGEX", help="only runs of such a name")
    parser.add_argument("--again", action="store_true", help="also rerun up-to-date rows")

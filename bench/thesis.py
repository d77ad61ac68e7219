"""Runs every method on the thesis's 20 public loops, for the tables of docs/thesis.md."""

import argparse
import concurrent.futures
import csv
import json
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import loops
import measure
import product
import tables
from loops import Loop
from rows import Answer, Journal, Row

PAGE = product.ROOT / "docs" / "thesis.md"

# A run is named by its command line: an optional `bound`, the method, and its variant.
SECTIONS = {
    "exact": ["auto", "ilp decomp+", "ilp direct+"],
    "plain": ["ims", "ilp decomp", "ilp direct"],
    "linear": ["bound mii", "bound lp decomp", "bound lp decomp+", "bound lp direct+"],
    "columns": ["bound packing", "bound colgen decomp+"],
    "lagrangian": ["bound lagrangian", "lagrangian"],
    "dsp": ["dsp gs", "dsp clock", "dsp edges", "dsp hd"],
    "hybrid": ["hybrid gs", "hybrid hd", "lns"],
}
RUNS = [run for runs in SECTIONS.values() for run in runs]


@dataclass(frozen=True)
class Published:
    """A row of thesis.csv. Figures are as printed, and empty where the thesis has none."""

    loop: str
    name: str
    demands: str
    run: str
    table: str
    ii: str
    length: str
    seconds: str


def read_published() -> dict[tuple[str, str], Published]:
    with Path(__file__).with_suffix(".csv").open(newline="") as file:
        rows = [Published(**row) for row in csv.DictReader(file)]
    return {(row.loop, row.run): row for row in rows}


def is_bound(run: str) -> bool:
    return run.startswith("bound ")


def answer_of(loop: Loop, run: str, limit: float) -> Answer:
    method, _, variant = run.removeprefix("bound ").partition(" ")
    flags: list[object] = ["--json", "--time-limit", limit, "--method", method]
    if variant:
        flags += ["--retiming" if method in ("dsp", "hybrid") else "--formulation", variant]
    done = product.run("bound" if is_bound(run) else "solve", loop.path, *flags)
    if not done.output:
        return Answer("failed", note=f"exit status {done.status}: {done.errors}")
    result = json.loads(done.output)
    if not is_bound(run):
        return measure.verified(loop.path, result, done.megabytes)
    if result.get("feasible") is False:
        return Answer("infeasible")
    return Answer(
        "complete" if result.get("complete", True) else "stopped",
        ii_lower=result["ii_lower_bound"],
        length_lower=result["objective_lower_bound"],
        seconds=result["seconds"],
    )


def run_missing(chosen: Sequence[Loop], journal: Journal, options: argparse.Namespace) -> None:
    pool = concurrent.futures.ThreadPoolExecutor(options.jobs)
    pending = {}
    for run in filter(re.compile(options.runs).search, RUNS):
        for loop in chosen:
            version = measure.version(loop, run, measure.Plan([run]))
            if options.again or not journal.has(loop.name, run, version):
                pending[pool.submit(answer_of, loop, run, journal.limit)] = (loop, run, version)
    try:
        for place, future in enumerate(concurrent.futures.as_completed(pending), 1):
            loop, run, version = pending[future]
            answer = future.result()
            journal.add(Row(loop.name, run, journal.limit, version, answer))
            print(f"{place}/{len(pending)} {loop.name} {run}: {our_cell(answer)}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


def our_cell(answer: Answer | None) -> str:
    if answer is None:
        return "not run"
    if answer.status in ("complete", "stopped"):
        mark = "†" if answer.status == "stopped" else ""
        figures = f"{answer.ii_lower}, {round(answer.length_lower, 3):g}{mark}"
    elif answer.ii is None:
        return answer.status
    else:
        figures = f"{answer.ii}, {answer.length}"
        figures = f"**{figures}**" if answer.proven else figures
    return f"{figures} ({tables.duration(answer.seconds)})"


def published_cell(row: Published | None) -> str:
    if row is None:
        return ""
    figures = ", ".join(filter(None, [row.ii, row.length])) or "unsolved"
    return f"{figures} ({row.seconds} s)" if row.seconds else figures


def comparison(runs: Sequence[str], chosen: Sequence[Loop], journal: Journal) -> str:
    published = read_published()
    header = ["Loop", "Optimum"]
    rows = [[loop.path.stem, f"{optimum(loop).ii}, {optimum(loop).length}"] for loop in chosen]
    for run in runs:
        header.append(f"`{run}`")
        sources = sorted({row.table for row in published.values() if row.run == run})
        if sources:
            header.append(f"Thesis ({', '.join(sources)})")
        for loop, cells in zip(chosen, rows, strict=True):
            cells.append(our_cell(journal.answer(loop.name, run)))
            if sources:
                cells.append(published_cell(published.get((loop.path.stem, run))))
    return tables.table(header, rows)


def optimum(loop: Loop) -> Answer:
    if loop.reference is None:
        raise product.BenchError(f"{loop.name} has no reference value")
    return loop.reference


def overview(chosen: Sequence[Loop], journal: Journal) -> str:
    rows = []
    for run in RUNS:
        found = [(journal.answer(loop.name, run), optimum(loop)) for loop in chosen]
        pairs = [(answer, best) for answer, best in found if answer]
        if not pairs:
            continue
        right_ii = [
            (ours, best)
            for ours, best in pairs
            if (ours.ii_lower if is_bound(run) else ours.ii) == best.ii
        ]
        right_length = sum(
            ours.length_lower > best.length - 1 if is_bound(run) else ours.length == best.length
            for ours, best in right_ii
        )
        ended = sum(ours.proven or ours.status == "complete" for ours, _ in pairs)
        slowest = tables.duration(max(ours.seconds for ours, _ in pairs))
        rows.append([f"`{run}`", len(pairs), len(right_ii), right_length, ended, slowest])
    header = ["Run", "Loops", "Optimal II", "And optimal length", "Proven or converged", "Slowest"]
    return tables.table(header, rows)


def faults(chosen: Sequence[Loop], journal: Journal) -> Iterator[str]:
    for loop in chosen:
        best = optimum(loop)
        for run in RUNS:
            ours = journal.answer(loop.name, run)
            if ours and (
                ours.status == "failed"
                or ours.contradicts(best)
                or (is_bound(run) and ours.ii_lower == best.ii and ours.length_lower > best.length)
            ):
                yield f"- {loop.name}, `{run}`: {our_cell(ours)} {ours.note}"


def reproduce(options: argparse.Namespace) -> int:
    order = list(dict.fromkeys(loop for loop, _ in read_published()))
    present = {loop.path.stem: loop for loop in loops.load("st200")}
    chosen = [present[name] for name in order if name in present and re.search(options.match, name)]
    if not chosen:
        raise product.BenchError("no ST200 loop was found or matched; see LOOPFOLD_DATA")
    if options.jobs < 1:
        raise product.BenchError("--jobs must be at least 1")
    journal = Journal(product.WORK / "thesis.jsonl", options.limit)
    run_missing(chosen, journal, options)

    wrong = list(faults(chosen, journal))
    setting = f"{tables.setting()}, with a limit of {options.limit:g} s."
    verdict = "\n".join(wrong) or "Every schedule is verified, and no bound is above the optimum."
    sections = {"overview": "\n\n".join([setting, overview(chosen, journal), verdict])}
    sections |= {name: comparison(runs, chosen, journal) for name, runs in SECTIONS.items()}
    print("\n\n".join(sections.values()))
    if options.write_docs:
        page = PAGE.read_text()
        for name, text in sections.items():
            page = tables.splice(page, name, text)
        PAGE.write_text(page)
    return 1 if wrong else 0


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, default=1, help="runs at once (default: 1)")
    parser.add_argument("--match", default="", metavar="REGEX", help="only loops of such a name")
    parser.add_argument("--runs", default="", metavar="REGEX", help="only runs of such a name")
    parser.add_argument("--again", action="store_true", help="also rerun up-to-date rows")

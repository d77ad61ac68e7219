"""The README's table. Each benchmark writes the cells that it measures, and leaves the others."""

import statistics
from collections.abc import Mapping, Sequence

import summary
import tables
import target_tables
from loops import Sets
from rows import Answer, Journal

Cells = Mapping[str, Mapping[str, str]]
"""By the name of a set or of a run of `targets`, and then by column."""

SECTION = "speed"
LIMIT, RESULT, RATIO = "Limit", "loopfold on the whole set", "Times faster than CP-SAT"
HEADER = ["Loops", "Minimised", LIMIT, RESULT, RATIO]
ROWS = {
    "st200": ("VLIW (ST200)", "II, length"),
    "hls": ("High-level synthesis", "II, length"),
    "gpu": ("GPU", "II, length"),
    "llvm-ii": ("From LLVM, six processors", "II"),
    "llvm-length": ("From LLVM, six processors", "II, length"),
    "llvm-registers": ("From LLVM, 30 to 80 operations", "II, registers"),
    "crypto": ("Arm assembly", "II"),
    "crypto-registers": ("Arm assembly, registers assigned", "II"),
    "long": ("Long assembly, up to 958 instructions", "II"),
    "fft": ("An FFT that fills its units", "II, length"),
    "large-5": ("200 to 1,000 operations, irregular demands", "II, length"),
}
ROW_OF_SET = {"llvm": "llvm-length"}


def proofs(answers: Sequence[Answer], holds: Sequence[bool]) -> str:
    text = f"{sum(holds):,} of {len(answers):,} proven"
    median = tables.duration(statistics.median(answer.seconds for answer in answers))
    return f"{text}, median {median}" if all(holds) else text


def outcome(name: str, answers: Sequence[Answer]) -> str:
    if name == "fft":
        return f"length {target_tables.LENGTH_GAPS[0].of(answers)} above its bound on average"
    if name in ("large-5", "long"):
        return f"II {target_tables.II_GAPS[0].of(answers)} above its bound on average"
    ii_only = ROWS[name][1] == "II"
    return proofs(answers, [answer.ii_proven if ii_only else answer.proven for answer in answers])


def results(runs: Mapping[str, tuple[float, Sequence[Answer]]]) -> Cells:
    """From each run's time limit and answers."""
    return {
        name: {LIMIT: tables.duration(limit), RESULT: outcome(name, answers)}
        for name, (limit, answers) in runs.items()
        if name in ROWS
    }


def ratios(sets: Sets, journal: Journal) -> Cells:
    cells = {}
    for name, loops in sets.items():
        if races := summary.races(loops, "auto", journal):
            size = f"{len(races)} loop{'s' * (len(races) > 1)}"
            cells[ROW_OF_SET.get(name, name)] = {RATIO: f"{summary.mean_ratio(races)} ({size})"}
    return cells


def write(cells: Cells) -> None:
    page = tables.README.read_text()
    lines = page.partition(f"<!-- begin {SECTION} -->")[2].partition("<!-- end")[0].splitlines()
    written = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line]
    by_title = {tuple(row[:2]): dict(zip(HEADER, row, strict=True)) for row in written}
    rows = []
    for name, title in ROWS.items():
        row = {**by_title.get(title, {}), **cells.get(name, {})}
        rows.append([*title, *(row.get(column, "") for column in HEADER[2:])])
    tables.README.write_text(tables.splice(page, SECTION, tables.table(HEADER, rows, 4)))

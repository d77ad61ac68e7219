"""The README's table: `auto` and CP-SAT on the loops of each set that both have run."""

import statistics
from collections.abc import Mapping

import summary
import tables
from loops import Sets
from measure import BASELINE
from rows import Journal

TITLES = {
    "st200": "VLIW (ST200)",
    "hls": "High-level synthesis",
    "gpu": "GPU",
    "llvm": "LLVM, six processors",
    "llvm-registers": "LLVM, fewest registers",
    "crypto": "Arm assembly, II only",
    "fft": "FFT on few units",
    "demands-5": "ST200, demands 1 to 5",
    "demands-7": "ST200, demands 1 to 7",
    "demands-10": "ST200, demands 1 to 10",
    "hls-tight": "Synthesis, half the units",
    "hls-loose": "Synthesis, twice the units",
    "generated": "Generated",
    "large-5": "Large, demands 1 to 5",
    "large-7": "Large, demands 1 to 7",
}
HEADER = [
    *["Set", "Loops", "Proven by loopfold", "By CP-SAT", "CP-SAT's schedule is better"],
    *["loopfold's median time", "Times faster"],
]


def rows(sets: Sets, sizes: Mapping[str, int], journal: Journal) -> dict[str, list[object]]:
    found: dict[str, list[object]] = {}
    for name, loops in sets.items():
        both = [
            (loop, ours, theirs)
            for loop, ours in summary.answers(loops, "auto", journal)
            if (theirs := journal.answer(loop.name, BASELINE))
        ]
        if not both:
            continue
        median = statistics.median_high(
            summary.charged_seconds(ours, journal.limit) for _, ours, _ in both
        )
        found[name] = [
            TITLES[name],
            tables.share(len(both), sizes[name]),
            sum(ours.proven for _, ours, _ in both),
            sum(theirs.proven for _, _, theirs in both),
            sum(ours.worse_than(theirs, loop.objective) for loop, ours, theirs in both),
            tables.duration(median) if median < journal.limit else "no proof",
            summary.mean_ratio(summary.races(loops, "auto", journal)) or "neither proves",
        ]
    return found


def text(found: Mapping[str, list[object]], setting: str) -> str:
    return f"{tables.table(HEADER, found.values())}\n\n{setting}"

"""The summary tables of docs/thesis.md, and the checks behind them."""

import math
import statistics
from collections.abc import Callable, Iterator, Sequence

import tables
from rows import Answer
from thesis_loops import GENERATED, INDUSTRIAL, RANDOM_SETS, Loop, Sets
from thesis_runs import AIDED_MASTER, HEURISTICS, PROGRAMS, RUNS, Results, is_bound

TOLERANCE = 1e-3

# Pairs that must have one value: Theorems 1 and 2, and the masters of section 3.5.
EQUALITIES = [
    ("bound lp decomp", "bound lp direct"),
    ("bound lp decomp+", "bound lp direct+"),
    ("bound colgen decomp", "bound colgen direct"),
    ("bound colgen decomp+", "bound colgen direct+"),
]
# Pairs in which the second is never the weaker.
ORDERS = [
    ("bound lp decomp", "bound lp decomp+"),
    ("bound colgen decomp", "bound colgen decomp+"),
    ("bound lp decomp+", "bound colgen decomp+"),
    ("bound colgen decomp+", AIDED_MASTER),
    ("bound lagrangian", "bound lp decomp+"),
]

# Finished, then for the II and for the length: at the optimum, mean gap, largest gap.
PRINTED_BOUNDS = {  # Tables 3.1, 3.2 and 3.4, and the first column of Table 3.3.
    "bound lp decomp+": ["36 of 36", "0 of 28", 7.1, 16, "0 of 28", 9.57, 25],
    "bound colgen decomp+": ["34 of 36", "23 of 28", 0.18, 1, "15 of 28", 2.58, 12],
}
PRINTED_HEURISTICS = {  # Tables 5.2 to 5.5, which repeat 4.1 and 4.2.
    "industrial": {
        "hybrid hd": ["36 of 36", "34 of 36", 0.05, 1],
        "hybrid gs": ["36 of 36", "32 of 36", 0.22, 3],
        "dsp": ["36 of 36", "30 of 36", 0.25, 3],
        "lagrangian": ["36 of 36", "28 of 36", 0.55, 8, "21 of 28", 0.68, 5],
    },
    "random demands": {
        "hybrid hd": ["34 of 36", "21 of 28", 0.39, 4],
        "hybrid gs": ["32 of 36", "20 of 28", 0.42, 3],
        "dsp": ["36 of 36", "20 of 28", 0.82, 5],
        "lagrangian": ["33 of 36", "14 of 28", 0.64, 3, "12 of 14", 1.21, 5],
    },
}
GAP_HEADER = [
    *["Loops", "Run", "Finished", "Optimal II", "Mean gap", "Largest"],
    *["Optimal length", "Mean gap", "Largest"],
]

Pair = tuple[Answer, Answer]


def count(part: int, whole: int) -> str:
    return f"{part} of {whole}"


def gap_cells(gaps: Sequence[float]) -> list[object]:
    if not gaps:
        return ["", "", ""]
    mean = f"{round(statistics.mean(gaps), 2):g}"
    return [count(gaps.count(0), len(gaps)), mean, f"{max(gaps):g}"]


def gap_row(labels: Sequence[str], cells: Sequence[object]) -> list[object]:
    return [*labels, *cells, *[""] * (len(GAP_HEADER) - len(labels) - len(cells))]


def both_finished(loops: Sequence[Loop], first: str, second: str, results: Results) -> list[Pair]:
    found = [(results.finished(loop, first), results.finished(loop, second)) for loop in loops]
    return [(one, other) for one, other in found if one and other]


def against_optimum(loops: Sequence[Loop], run: str, results: Results) -> tuple[str, list[Pair]]:
    """How many loops the run finished, and its answers to those whose optimum is known."""
    found = [(results.finished(loop, run), results.optimum(loop)) for loop in loops]
    ended = count(sum(ours is not None for ours, _ in found), len(loops))
    return ended, [(ours, best) for ours, best in found if ours and best]


def printed_length(bound: Answer) -> int:
    """A length bound as the thesis prints it: never below the II."""
    return max(bound.ii_lower, math.ceil(bound.length_lower - TOLERANCE))


def programs(sets: Sets, results: Results) -> str:
    rows = []
    for name, loops in sets.items():
        ended = [sum(bool(results.finished(loop, run)) for loop in loops) for run in PROGRAMS]
        rows.append([name, len(loops), *ended])
    return tables.table(["Loops", "In all", *(f"`{run}`" for run in PROGRAMS)], rows)


def program_pairs(sets: Sets, results: Results) -> str:
    loops = [loop for chosen in sets.values() for loop in chosen]
    rows = []
    for first, second in [
        ("ilp decomp+", "ilp decomp"),
        ("ilp direct+", "ilp direct"),
        ("ilp decomp+", "ilp direct+"),
        ("ilp decomp", "ilp direct"),
    ]:
        pairs = both_finished(loops, first, second, results)
        only = [
            sum(bool(results.finished(loop, run)) for loop in loops) - len(pairs)
            for run in (first, second)
        ]
        ratios = [other.seconds / one.seconds for one, other in pairs]
        median = tables.rough(statistics.median(ratios)) if ratios else ""
        rows.append([f"`{first}`", f"`{second}`", *only, len(pairs), median])
    header = ["First", "Second", "Only the first", "Only the second", "Both"]
    return tables.table([*header, "Median time, second over first"], rows, text_columns=2)


def bounds(sets: Sets, results: Results) -> str:
    rows = [gap_row(["thesis", f"`{run}`"], cells) for run, cells in PRINTED_BOUNDS.items()]
    for name in RANDOM_SETS:
        for run in [*PRINTED_BOUNDS, "bound colgen decomp"] if name in sets else []:
            ended, pairs = against_optimum(sets[name], run, results)
            ii = gap_cells([(best.ii or 0) - ours.ii_lower for ours, best in pairs])
            length = gap_cells([abs(best.length - printed_length(ours)) for ours, best in pairs])
            rows.append(gap_row([name, f"`{run}`"], [ended, *ii, *length]))
    return tables.table(GAP_HEADER, rows, text_columns=2)


def heuristics(sets: Sets, results: Results) -> str:
    rows = []
    for kind, printed in PRINTED_HEURISTICS.items():
        rows += [gap_row([f"thesis, {kind}", f"`{run}`"], cells) for run, cells in printed.items()]
        for name, run in ((name, run) for name in sets if kind in name for run in HEURISTICS):
            ended, pairs = against_optimum(sets[name], run, results)
            cells = [ended, *gap_cells([(ours.ii or 0) - (best.ii or 0) for ours, best in pairs])]
            if run == "lagrangian":
                same_ii = [(ours, best) for ours, best in pairs if ours.ii == best.ii]
                cells += gap_cells([ours.length - best.length for ours, best in same_ii])
            rows.append(gap_row([name, f"`{run}`"], cells))
    return tables.table(GAP_HEADER, rows, text_columns=2)


def heuristic_pairs(sets: Sets, results: Results) -> str:
    rows = []
    for kind, names in [("industrial", [INDUSTRIAL, GENERATED]), ("random demands", RANDOM_SETS)]:
        loops = [loop for name in names for loop in sets.get(name, [])]
        for retiming in ("hd", "gs"):
            pairs = both_finished(loops, f"hybrid {retiming}", f"dsp {retiming}", results)
            gains = [(listed.ii or 0) - (hybrid.ii or 0) for hybrid, listed in pairs]
            lower, higher = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
            rows.append([kind, f"`{retiming}`", len(pairs), lower, gains.count(0), higher])
    header = ["Loops", "Retiming", "Both finished", "`hybrid` has the lower II", "The same"]
    return tables.table([*header, "`dsp` has"], rows, text_columns=2)


def strength(first: Answer, second: Answer) -> int:
    """1 if the second bound is the stronger, -1 if the first is, and 0 if they are equal."""
    lead = second.ii_lower - first.ii_lower or second.length_lower - first.length_lower
    return (lead > TOLERANCE) - (lead < -TOLERANCE)


def bound_pairs(sets: Sets, results: Results) -> str:
    def tally(pairs: Sequence[Pair], holds: Callable[[Answer, Answer], bool]) -> int:
        return sum(holds(*pair) for pair in pairs)

    rows = []
    for first, second in [*EQUALITIES, *ORDERS]:
        cells: list[object] = [f"`{run.removeprefix('bound ')}`" for run in (first, second)]
        for is_random in (False, True):
            names = [name for name in sets if (name in RANDOM_SETS) == is_random]
            loops = [loop for name in names for loop in sets[name]]
            pairs = both_finished(loops, first, second, results)
            higher_ii = tally(pairs, lambda one, other: other.ii_lower > one.ii_lower)
            stronger = tally(pairs, lambda one, other: strength(one, other) > 0)
            cells += [len(pairs), higher_ii, stronger - higher_ii]
        rows.append(cells)
    gains = ["Higher II", "Same II, higher length"]
    header = ["First", "Second", "Industrial", *gains, "Random demands", *gains]
    return tables.table(header, rows, text_columns=2)


def faults(sets: Sets, results: Results) -> Iterator[str]:
    for loop in (loop for chosen in sets.values() for loop in chosen):
        best = loop.reference or results.answer(loop, "auto")
        for run in RUNS:
            ours = results.answer(loop, run)
            if ours and (ours.status == "failed" or (best and contradicts(run, ours, best))):
                yield f"- {loop.name}, `{run}`: {ours}"
        for first, second in [*EQUALITIES, *ORDERS]:
            allowed = (0,) if (first, second) in EQUALITIES else (0, 1)
            for pair in both_finished([loop], first, second, results):
                if strength(*pair) not in allowed:
                    yield f"- {loop.name}: `{first}` and `{second}` are at odds"


def contradicts(run: str, ours: Answer, best: Answer) -> bool:
    too_long = is_bound(run) and ours.ii_lower == best.ii and ours.length_lower > best.length
    return too_long or ours.contradicts(best)

"""Turns the journal's rows into tables. A loop counts once the solvers concerned have run it."""

import itertools
import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from loops import Loop, Sets
from measure import BASELINE, SOLVERS
from rows import Answer, Journal
from tables import duration, memory, rough, share, table

# Below this, much of CP-SAT's time is start-up.
HARD_SECONDS = 0.1


def answers(loops: Sequence[Loop], solver: str, journal: Journal) -> list[tuple[Loop, Answer]]:
    return [(loop, found) for loop in loops if (found := journal.answer(loop.name, solver))]


def known_answers(loop: Loop, journal: Journal) -> dict[str, Answer]:
    known = {solver: journal.answer(loop.name, solver) for solver in SOLVERS}
    return {who: found for who, found in {**known, "reference": loop.reference}.items() if found}


def faults_among(name: str, known: Mapping[str, Answer]) -> Iterator[str]:
    """The failures and contradictions in the answers to one loop."""
    for who, answer in known.items():
        if answer.status == "failed":
            yield f"{name}: {who} {answer}"
    for one, other in itertools.combinations(known, 2):
        if known[one].contradicts(known[other]):
            yield f"{name}: {one} has {known[one]}, but {other} has {known[other]}"


def faults(sets: Sets, journal: Journal) -> Iterator[str]:
    for loop in itertools.chain(*sets.values()):
        yield from faults_among(loop.name, known_answers(loop, journal))


def fault_list(found: Sequence[str]) -> str:
    if not found:
        return "Every schedule passed `loopfold verify`, and no answer contradicts another."
    return "Faults:\n\n" + "\n".join(f"- {fault}" for fault in found)


def charged_seconds(answer: Answer, limit: float) -> float:
    """Time to a proof; without one, the limit."""
    return min(max(answer.seconds, 1e-6), limit) if answer.proven else limit


def solver_table(
    sets: Sets, sizes: Mapping[str, int], solvers: Sequence[str], journal: Journal
) -> str:
    """`sizes` are those of the sets before sampling."""
    rows = []
    for (name, loops), solver in itertools.product(sets.items(), solvers):
        found = [answer for _, answer in answers(loops, solver, journal)]
        if not found:
            continue
        proofs = [answer.seconds for answer in found if answer.proven]
        rows.append(
            [
                name,
                solver,
                share(len(found), sizes[name]),
                sum(answer.ii is not None for answer in found),
                sum(answer.ii_proven for answer in found),
                len(proofs),
                duration(statistics.median(proofs)) if proofs else "",
                duration(max(proofs)) if proofs else "",
                memory(max(answer.megabytes for answer in found)),
            ]
        )
    header = ["Set", "Solver", "Loops", "Scheduled", "II proven", "Fully proven"]
    return table([*header, "Median proof", "Slowest proof", "Peak memory"], rows, 2)


@dataclass(frozen=True)
class Race:
    """One loop that CP-SAT or our solver proves."""

    loop: str
    baseline_seconds: float
    ratio: float
    only_baseline_proves: bool


def races(loops: Sequence[Loop], solver: str, journal: Journal) -> list[Race]:
    found = []
    for loop, ours in answers(loops, solver, journal):
        theirs = journal.answer(loop.name, BASELINE)
        if theirs and (ours.proven or theirs.proven):
            seconds = charged_seconds(theirs, journal.limit)
            ratio = seconds / charged_seconds(ours, journal.limit)
            found.append(Race(loop.name, seconds, ratio, not ours.proven))
    return found


def mean_ratio(some: Sequence[Race]) -> str:
    return rough(statistics.geometric_mean(race.ratio for race in some)) if some else ""


def ratio_table(sets: Sets, journal: Journal) -> str:
    rows = []
    for (name, loops), solver in itertools.product(sets.items(), ["auto", "ilp"]):
        if found := races(loops, solver, journal):
            hard = [race for race in found if race.baseline_seconds > HARD_SECONDS]
            worst = min(found, key=lambda race: race.ratio)
            rows.append(
                [
                    *[name, solver, len(found), mean_ratio(found), len(hard), mean_ratio(hard)],
                    f"{rough(worst.ratio)} (`{worst.loop.partition('/')[2]}`)",
                    sum(race.ratio < 1 for race in found),
                    sum(race.only_baseline_proves for race in found),
                ]
            )
    hard_columns = [f"Loops over {HARD_SECONDS} s", "Mean ratio on those"]
    header = ["Set", "Solver", "Loops", "Mean ratio", *hard_columns, "Worst ratio", "Slower"]
    return table([*header, "Only CP-SAT proves"], rows, 2) if rows else ""


def heuristic_table(sets: Sets, journal: Journal) -> str:
    """How far `ims` is from the optimal II, on the loops where someone has proven it."""
    rows = []
    for name, loops in sets.items():
        found = answers(loops, "ims", journal)
        excesses = []
        for loop, answer in found:
            optima = [one.ii for one in known_answers(loop, journal).values() if one.ii_proven]
            if answer.ii and optima and optima[0]:
                excesses.append(100 * (answer.ii / optima[0] - 1))
        if excesses:
            rows.append(
                [
                    *[name, len(excesses), excesses.count(0)],
                    *[f"{statistics.mean(excesses):.1f} %", f"{max(excesses):.1f} %"],
                    duration(statistics.median(answer.seconds for _, answer in found)),
                ]
            )
    header = ["Set", "Loops with a known optimal II", "`ims` reaches it", "Mean excess"]
    return table([*header, "Worst excess", "Median time"], rows) if rows else ""


def reference_table(sets: Sets, journal: Journal) -> str:
    """The loops that `auto` or the reference leaves open."""
    rows = []
    for loop, answer in answers(list(itertools.chain(*sets.values())), "auto", journal):
        if (reference := loop.reference) and not (answer.proven and reference.proven):
            better = "better" if reference.worse_than(answer) else "equal"
            verdict = "worse" if answer.worse_than(reference) else better
            rows.append([f"`{loop.name}`", answer, reference, verdict, duration(answer.seconds)])
    header = ["Open for either", "`auto`", "Reference", "Schedule", "Time"]
    return table(header, rows, 4) if rows else ""


def slowest_table(sets: Sets, journal: Journal) -> str:
    rows = []
    for loops in sets.values():
        proofs = [pair for pair in answers(loops, "auto", journal) if pair[1].proven]
        for loop, answer in sorted(proofs, key=lambda pair: -pair[1].seconds)[:3]:
            rows.append([f"`{loop.name}`", answer, duration(answer.seconds)])
    return table(["Slowest proofs per set", "`auto`", "Time"], rows, 2)


def versions(sets: Sets, solvers: Sequence[str], journal: Journal) -> dict[str, set[str]]:
    """Per solver, the versions of it that the rows come from."""
    names = {loop.name for loop in itertools.chain(*sets.values())}
    found: dict[str, set[str]] = {solver: set() for solver in solvers}
    for row in journal.rows.values():
        if row.loop in names and row.solver in found:
            found[row.solver].add(row.version.partition(",")[0])
    return found

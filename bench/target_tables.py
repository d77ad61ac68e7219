"""The figures and tables of `scripts/bench targets`."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from loops import Loop
from rows import Answer
from tables import duration, table

QUICK_SECONDS = 0.01
TOLERATED_OVERRUN_SHARE = 0.05
TOLERATED_OVERRUN_SECONDS = 0.02
MOST_LISTED_LOOPS = 20


@dataclass(frozen=True)
class Figure:
    title: str
    of: Callable[[Sequence[Answer]], str]


@dataclass(frozen=True)
class Solved:
    loop: Loop
    half: str
    answer: Answer
    shuffled: Answer | None = None
    """The answer to a shuffled copy of the loop."""

    def is_above_best(self) -> bool:
        """Having no schedule counts, where one is known."""
        return bool(self.loop.reference and self.answer.worse_than(self.loop.reference, "none"))

    def is_below_best(self) -> bool:
        return bool(self.loop.reference and self.loop.reference.worse_than(self.answer, "none"))


@dataclass(frozen=True)
class Measured:
    set_name: str
    objective: str
    limit: float
    figures: Sequence[Figure]
    solved: list[Solved]

    def label(self) -> list[str]:
        return [self.set_name, f"`{self.objective}`", duration(self.limit)]


LABEL = ["Set", "Objective", "Limit"]


def count(title: str, holds: Callable[[Answer], bool]) -> Figure:
    def of(answers: Sequence[Answer]) -> str:
        found = sum(map(holds, answers))
        return f"{found:,} of {len(answers):,} ({100 * found / len(answers):.1f} %)"

    return Figure(title, of)


def gaps(title: str, ratio: Callable[[Answer], float]) -> tuple[Figure, ...]:
    """The mean and the worst excess of a ratio over 1."""

    def figure(kind: str, summarise: Callable[[list[float]], float]) -> Figure:
        def of(answers: Sequence[Answer]) -> str:
            if unscheduled := sum(answer.ii is None for answer in answers):
                return f"{unscheduled} with no schedule"
            return f"{summarise([100 * (ratio(answer) - 1) for answer in answers]):.1f} %"

        return Figure(f"{title}, {kind}", of)

    return figure("mean", statistics.mean), figure("worst", max)


II_PROVEN = count("II proven, or proven infeasible", lambda answer: answer.ii_proven)
II_PROVEN_QUICKLY = count(
    f"The same within {duration(QUICK_SECONDS)}",
    lambda answer: answer.ii_proven and answer.seconds <= QUICK_SECONDS,
)
FULLY_PROVEN = count("Fully proven, or proven infeasible", lambda answer: answer.proven)
SCHEDULED = count("Scheduled", lambda answer: answer.ii is not None)
MEDIAN_TIME = Figure(
    "Median time", lambda answers: duration(statistics.median(one.seconds for one in answers))
)
II_GAPS = gaps("II above its bound", lambda answer: (answer.ii or 0) / max(answer.ii_lower, 1))
MEAN_LENGTH = Figure(
    "Length, geometric mean",
    lambda answers: f"{statistics.geometric_mean(max(one.length, 1) for one in answers):,.0f}",
)
PACKING = (*II_GAPS, MEAN_LENGTH)
LENGTH_GAPS = gaps(
    "Length above its bound", lambda answer: answer.length / max(answer.length_lower, 1)
)


def figure_table(runs: Sequence[Measured], halves: Sequence[str]) -> str:
    columns = {f"{half.capitalize()} half": [half] for half in halves}
    if len(halves) > 1:
        columns["Total"] = list(halves)
    rows = []
    for run in runs:
        groups = [
            [one.answer for one in run.solved if one.half in some] for some in columns.values()
        ]
        for figure in run.figures:
            cells = [figure.of(group) if group else "" for group in groups]
            rows.append([*run.label(), figure.title, *cells])
    return table([*LABEL, "Figure", *columns], rows, 4)


def check_table(runs: Sequence[Measured]) -> str:
    rows = []
    for run in runs:
        against_best: list[object] = ["", ""]
        if any(one.loop.reference for one in run.solved):
            against_best = [
                sum(map(Solved.is_above_best, run.solved)),
                sum(map(Solved.is_below_best, run.solved)),
            ]
        answers = [answer for one in run.solved for answer in (one.answer, one.shuffled) if answer]
        overruns = [answer.seconds - run.limit for answer in answers]
        tolerated = max(TOLERATED_OVERRUN_SHARE * run.limit, TOLERATED_OVERRUN_SECONDS)
        worst = duration(max(overruns)) if max(overruns) > 0 else "none"
        late = sum(overrun > tolerated for overrun in overruns)
        rows.append([*run.label(), *against_best, worst, late])
    tolerance = f"{100 * TOLERATED_OVERRUN_SHARE:g} % and {duration(TOLERATED_OVERRUN_SECONDS)}"
    header = ["II above the best known", "II below it", "Worst overrun", f"Over both {tolerance}"]
    return table([*LABEL, *header], rows, 3)


def above_best_table(runs: Sequence[Measured]) -> str:
    rows = [
        [f"`{one.loop.name}`", f"`{run.objective}`", one.answer, one.loop.reference]
        for run in runs
        for one in run.solved
        if one.is_above_best()
    ]
    text = table(
        ["II above the best known", "Objective", "`auto`", "Reference"], rows[:MOST_LISTED_LOOPS], 4
    )
    if len(rows) > MOST_LISTED_LOOPS:
        text += f"\n\nThese are the first {MOST_LISTED_LOOPS} of {len(rows)}."
    return text if rows else ""


def shuffle_table(runs: Sequence[Measured]) -> str:
    rows = []
    for run in runs:
        if pairs := [(one.answer, one.shuffled) for one in run.solved if one.shuffled]:
            rows.append(
                [
                    *run.label(),
                    f"{len(pairs):,} of {len(run.solved):,}",
                    sum(given.proven for given, _ in pairs),
                    sum(copy.proven for _, copy in pairs),
                    sum(given.proven != copy.proven for given, copy in pairs),
                    sum(given.ii != copy.ii for given, copy in pairs),
                ]
            )
    header = ["Shuffled", "Proven as given", "Proven shuffled", "Proven in one order only"]
    return table([*LABEL, *header, "II differs"], rows, 3) if rows else ""

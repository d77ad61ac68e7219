"""The cactus plot: how many loops each solver proves within a given time per loop."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from loops import HALVED_REAL_SETS, REAL_SETS, Loop, Sets
from rows import Journal
from summary import answers, charged_seconds

STYLES = {
    "auto": ("#0072b2", "solid"),
    "ims": ("#009e73", "dotted"),
    "ilp": ("#cc79a7", "dashdot"),
    "cp-sat": ("#d55e00", "dashed"),
}
SHORTEST_SECONDS = 1e-6


def panels(sets: Sets, journal: Journal) -> dict[str, tuple[list[str], list[Loop]]]:
    """The generated sets share a panel. Each shows only loops that all its solvers have run."""
    groups: Sets = {}
    for name, loops in sets.items():
        real = name in REAL_SETS or name in HALVED_REAL_SETS
        groups.setdefault(name if real else "Generated", []).extend(loops)
    found = {}
    for title, loops in groups.items():
        solvers = [solver for solver in STYLES if answers(loops, solver, journal)]
        shared = [one for one in loops if all(journal.answer(one.name, who) for who in solvers)]
        if solvers and shared:
            found[title] = (solvers, shared)
    return found


def draw(sets: Sets, journal: Journal, path: Path) -> bool:
    """False if there is nothing to draw."""
    shown = panels(sets, journal)
    if not shown:
        return False
    columns = min(2, len(shown))
    lines = -(-len(shown) // columns)
    figure = Figure(figsize=(4.6 * columns, 3.1 * lines + 0.4), layout="constrained")
    handles = {}
    for place, (title, (solvers, loops)) in enumerate(shown.items(), 1):
        axes = figure.add_subplot(lines, columns, place)
        for solver in solvers:
            proofs = [answer for _, answer in answers(loops, solver, journal) if answer.proven]
            times = sorted(charged_seconds(answer, journal.limit) for answer in proofs)
            colour, dashes = STYLES[solver]
            (handles[solver],) = axes.step(
                [SHORTEST_SECONDS, *times, journal.limit],
                [*range(len(times) + 1), len(times)],
                where="post",
                color=colour,
                linestyle=dashes,
            )
        axes.set(xscale="log", xlim=(SHORTEST_SECONDS, journal.limit), ylim=(0, 1.03 * len(loops)))
        axes.set(title=f"{title}, {len(loops)} loops", xlabel="Seconds per loop", ylabel="Proven")
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.minorticks_off()
        axes.grid(color="#e4e4e4")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=4, frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    # The same rows then give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "cactus"}):
        figure.savefig(path, metadata={"Date": None})
    return True

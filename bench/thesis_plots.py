"""The thesis's Figures 3.1 and 3.2: bounds beside the optimum, on the loops with random demands."""

from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from rows import Answer
from thesis_loops import RANDOM_SETS, Sets
from thesis_runs import Results

QUICK_MASTER = "bound colgen decomp"

# A label, a run, a marker and a colour. An empty run is the optimum.
Series = list[tuple[str, str, str, str]]
OPTIMUM = ("Optimum", "", "_", "#000000")
II_SERIES: Series = [
    OPTIMUM,
    ("lp decomp", "bound lp decomp", "x", "#d55e00"),
    ("colgen decomp", QUICK_MASTER, ".", "#0072b2"),
]
LENGTH_SERIES: Series = [
    OPTIMUM,
    ("lp decomp+", "bound lp decomp+", "x", "#d55e00"),
    ("colgen decomp", QUICK_MASTER, ".", "#0072b2"),
    ("colgen decomp+", "bound colgen decomp+", "2", "#009e73"),
]


def draw_figure(
    sets: Sets,
    results: Results,
    path: Path,
    quantity: tuple[str, Callable[[Answer], float]],
    series: Series,
) -> None:
    shown = {
        name: loops
        for name in RANDOM_SETS
        if (loops := [loop for loop in sets.get(name, []) if results.finished(loop, QUICK_MASTER)])
    }
    if not shown:
        return
    label, value = quantity
    figure = Figure(figsize=(9.2, 3.6), layout="constrained")
    widths = [len(loops) + 3 for loops in shown.values()]
    panels = figure.subplots(1, len(shown), width_ratios=widths, squeeze=False)[0]
    for axes, (name, loops) in zip(panels, shown.items(), strict=True):
        for title, run, marker, colour in series:
            found = [
                results.finished(loop, run) if run else results.optimum(loop) for loop in loops
            ]
            points = {place: value(answer) for place, answer in enumerate(found) if answer}
            axes.plot(
                list(points), list(points.values()), marker, color=colour, label=title, markersize=9
            )
        axes.set_xticks(range(len(loops)), [str(loop.operations) for loop in loops], fontsize=7)
        axes.set(title=name.capitalize(), xlabel="Operations", ylabel=label, ylim=(0, None))
        axes.grid(axis="y", color="#e4e4e4")
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].legend(frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    # Text stays text and the identifiers are fixed, so the file is small and the same each time.
    with matplotlib.rc_context({"svg.hashsalt": "thesis", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})


def draw(sets: Sets, results: Results, folder: Path) -> None:
    ii = ("Initiation interval", lambda answer: answer.ii_lower)
    length = ("Length", lambda answer: answer.length_lower)
    draw_figure(sets, results, folder / "thesis-ii.svg", ii, II_SERIES)
    draw_figure(sets, results, folder / "thesis-length.svg", length, LENGTH_SERIES)

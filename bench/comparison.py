"""The comparison with CP-SAT: which loops it takes, and the sections that it writes."""

import argparse
import sys

import headline
import loops
import measure
import product
import summary
import tables
from loops import Sets
from rows import Journal

LIMIT = 2.0
DEFAULT_SOLVERS = [measure.BASELINE, "auto", "ims"]
BASELINE_SECONDS = 780.0
# A loop that CP-SAT cannot prove costs four times the limit, so hard sets have small samples.
# The sets that are not named are taken whole.
SAMPLE_SIZES = {
    "hls": 120,
    "llvm": 60,
    "llvm-registers": 10,
    "crypto": 14,
    "fft": 3,
    "demands-5": 8,
    "demands-7": 5,
    "demands-10": 8,
    "hls-tight": 8,
    "hls-loose": 10,
    "large-5": 2,
    "large-7": 2,
}


def samples(options: argparse.Namespace) -> tuple[Sets, dict[str, int]]:
    """The chosen loops, and the size of each set that they come from."""
    whole = loops.load_matching(options.sets, options.match, options.half, options.draws)
    sizes = {} if options.all_loops else SAMPLE_SIZES
    chosen = {name: loops.sample(whole[name], options.sample or sizes.get(name)) for name in whole}
    return chosen, {name: len(members) for name, members in whole.items()}


def compare(options: argparse.Namespace) -> int:
    sets, sizes = samples(options)
    journal = measure.open_journal(options.limit)
    budgets = (options.seconds_per_set, options.cp_sat_seconds)
    plan = measure.Plan(options.solvers, options.workers, options.again, *budgets)
    measure.measure(sets, plan, journal)
    return publish(sets, sizes, journal, options)


def report(options: argparse.Namespace) -> int:
    sets, sizes = samples(options)
    return publish(sets, sizes, measure.open_journal(options.limit), options)


def publish(
    sets: Sets, sizes: dict[str, int], journal: Journal, options: argparse.Namespace
) -> int:
    import cactus  # Only here, so that the other commands need no package.

    versions = summary.versions(sets, measure.SOLVERS, journal)
    for solver, found in versions.items():
        if solver != measure.BASELINE and found - {f"build {product.build_id()}"}:
            print(f"note: some rows of {solver} are from an earlier build", file=sys.stderr)
    baseline = " and ".join(sorted(versions[measure.BASELINE])) or "not run"
    halves = "both halves" if options.half == loops.BOTH_HALVES else f"the {options.half} half"
    setting = (
        f"The limit is {options.limit:g} s, split sets give {halves}, and CP-SAT is {baseline}."
    )
    folder = tables.PAGE.parent if options.write_docs else product.WORK
    drawn = cactus.draw(sets, journal, folder / "cactus.svg")
    faults = list(summary.faults(sets, journal))
    parts = [
        setting,
        "![Loops proven within a given time, per set and solver](cactus.svg)" if drawn else "",
        summary.solver_table(sets, sizes, measure.SOLVERS, journal),
        summary.ratio_table(sets, journal),
        summary.heuristic_table(sets, journal),
        summary.fault_list(faults),
    ]
    tables.publish("comparison", parts, options.write_docs)
    if options.write_docs and not options.match:
        headline.write(headline.ratios(sets, journal))
    return 1 if faults else 0

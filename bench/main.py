"""The benchmarks of docs/benchmarks.md. Exit status: 0 done, 1 a wrong answer, 2 could not run."""

import argparse
import re
import sys
from collections.abc import Callable, Collection

import loops
import measure
import product
import scaling
import summary
import tables
import thesis
from rows import Journal


def load_sets(options: argparse.Namespace) -> summary.Sets:
    sets = {
        name: [
            loop
            for loop in loops.load(name, options.half, options.draws)
            if re.search(options.match, loop.name)
        ]
        for name in options.sets
    }
    if not any(sets.values()):
        raise product.BenchError("no loop was found or matched")
    return {name: chosen for name, chosen in sets.items() if chosen}


def open_journal(options: argparse.Namespace) -> Journal:
    return Journal(product.WORK / "rows.jsonl", options.limit)


def run_sets(sets: summary.Sets, plan: measure.Plan, journal: Journal) -> None:
    for chosen in sets.values():
        measure.measure(chosen, plan, journal)


def reference(options: argparse.Namespace) -> int:
    sets, journal = load_sets(options), open_journal(options)
    run_sets(sets, measure.Plan(["auto"], again=options.again), journal)
    faults = list(summary.faults(sets, journal))
    parts = [
        f"The limit is {options.limit:g} s.",
        summary.solver_table(sets, ["auto"], journal),
        summary.slowest_table(sets, journal),
        summary.reference_table(sets, journal),
        summary.fault_list(faults),
    ]
    tables.publish("reference", parts, options.write_docs)
    return 1 if faults else 0


def compare(options: argparse.Namespace) -> int:
    sets, journal = load_sets(options), open_journal(options)
    plan = measure.Plan(options.solvers, options.workers, options.again, options.seconds_per_set)
    run_sets(sets, plan, journal)
    return publish_comparison(sets, journal, options)


def report(options: argparse.Namespace) -> int:
    return publish_comparison(load_sets(options), open_journal(options), options)


def publish_comparison(sets: summary.Sets, journal: Journal, options: argparse.Namespace) -> int:
    import cactus  # Only here, so that the other commands need no package.

    versions = summary.versions(sets, measure.SOLVERS, journal)
    for solver, found in versions.items():
        if solver != measure.BASELINE and found - {f"build {product.build_id()}"}:
            print(f"note: some rows of {solver} are from an earlier build", file=sys.stderr)
    baseline = " and ".join(sorted(versions[measure.BASELINE])) or "not run"
    folder = tables.PAGE.parent if options.write_docs else product.WORK
    drawn = cactus.draw(sets, journal, folder / "cactus.svg")
    faults = list(summary.faults(sets, journal))
    parts = [
        f"The limit is {options.limit:g} s, generated sets are the {options.half} half,"
        f" and CP-SAT is {baseline}.",
        "![Loops proven within a given time, per set and solver](cactus.svg)" if drawn else "",
        summary.solver_table(sets, measure.SOLVERS, journal),
        summary.ratio_table(sets, journal),
        summary.heuristic_table(sets, journal),
        summary.fault_list(faults),
    ]
    tables.publish("comparison", parts, options.write_docs)
    return 1 if faults else 0


def scale(options: argparse.Namespace) -> int:
    for name in options.parts:
        if text := scaling.PARTS[name](options.limit):
            tables.publish(f"scaling-{name}", [text], options.write_docs)
            print()
    return 0


def add_list(parser: argparse.ArgumentParser, flag: str, choices: Collection[str]) -> None:
    parser.add_argument(
        flag,
        nargs="+",
        choices=choices,
        default=list(choices),
        metavar="NAME",
        help=f"of {', '.join(choices)} (default: all)",
    )


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, action: Callable[[argparse.Namespace], int], text: str
    ) -> argparse.ArgumentParser:
        one = commands.add_parser(name, help=text, description=text)
        one.set_defaults(action=action, half="reporting", draws=1)
        one.add_argument("--limit", type=float, default=10.0, help="seconds per loop (default: 10)")
        one.add_argument("--write-docs", action="store_true", help="update the page in docs/")
        return one

    checking = command("reference", reference, "check auto against the reference values")
    comparing = command("compare", compare, "run the solvers side by side, and report")
    reporting = command("report", report, "report on the rows measured so far")
    add_list(command("scaling", scale, "measure growth and overruns"), "--parts", scaling.PARTS)
    thesis.add_options(command("thesis", thesis.reproduce, "reproduce the thesis's tables"))
    for one in (checking, comparing, reporting):
        add_list(one, "--sets", loops.REAL_SETS if one is checking else loops.ALL_SETS)
        one.add_argument("--match", default="", metavar="REGEX", help="only loops of such a name")
    for one in (checking, comparing):
        one.add_argument("--again", action="store_true", help="also rerun up-to-date rows")
    for one in (comparing, reporting):
        one.add_argument("--half", choices=loops.HALVES, help="of the generated sets")
        one.add_argument("--draws", type=int, help="seeds per graph or size (default: 1)")
    add_list(comparing, "--solvers", measure.SOLVERS)
    comparing.add_argument("--workers", type=int, default=8, help="for CP-SAT (default: 8)")
    comparing.add_argument(
        "--seconds-per-set",
        type=float,
        default=float("inf"),
        metavar="SECONDS",
        help="begin no more loops of a set after this long; a later run goes on",
    )
    return parser


def main() -> int:
    options = make_parser().parse_args()
    try:
        status: int = options.action(options)
    except (product.BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("bench: interrupted; the same command goes on from here", file=sys.stderr)
        return 130
    return status


if __name__ == "__main__":
    sys.exit(main())

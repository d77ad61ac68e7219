"""The benchmarks of docs/benchmarks.md. Exit status: 0 done, 1 a wrong answer, 2 could not run."""

import argparse
import sys
from collections.abc import Callable, Collection

import clang_comparison
import comparison
import headline
import loops
import measure
import product
import scaling
import slothy_comparison
import summary
import sweep
import tables
import targets
import thesis

Action = Callable[[argparse.Namespace], int]


def reference(options: argparse.Namespace) -> int:
    sets = loops.load_matching(options.sets, options.match)
    journal = measure.open_journal(options.limit)
    measure.measure(sets, measure.Plan(["auto"], again=options.again), journal)
    faults = list(summary.faults(sets, journal))
    sizes = {name: len(chosen) for name, chosen in sets.items()}
    parts = [
        f"The limit is {options.limit:g} s.",
        summary.solver_table(sets, sizes, ["auto"], journal),
        summary.slowest_table(sets, journal),
        summary.reference_table(sets, journal),
        summary.fault_list(faults),
    ]
    tables.publish("reference", parts, options.write_docs)
    if options.write_docs and not options.match:
        runs = {
            name: (options.limit, [found for _, found in summary.answers(chosen, "auto", journal)])
            for name, chosen in sets.items()
        }
        headline.write(headline.results(runs))
    return 1 if faults else 0


def scale(options: argparse.Namespace) -> int:
    for name in options.parts:
        if text := scaling.PARTS[name](options.limit):
            tables.publish(f"scaling-{name}", [text], options.write_docs)
            print()
    return 0


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def add_list(
    parser: argparse.ArgumentParser,
    flag: str,
    choices: Collection[str],
    default: Collection[str] = (),
) -> None:
    parser.add_argument(
        flag,
        nargs="+",
        choices=choices,
        default=list(default or choices),
        metavar="NAME",
        help=f"of {', '.join(choices)} (default: {' '.join(default) or 'all'})",
    )


def add_half(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--half",
        choices=[*loops.HALVES, loops.BOTH_HALVES],
        default=default,
        help=f"of the sets that have halves (default: {default})",
    )


def add_sampling_options(parser: argparse.ArgumentParser) -> None:
    add_list(parser, "--sets", loops.ALL_SETS)
    add_half(parser, "reporting")
    parser.add_argument("--draws", type=int, default=1, help="seeds per graph or size (default: 1)")
    amount = parser.add_mutually_exclusive_group()
    amount.add_argument("--sample", type=positive, metavar="N", help="loops of each set")
    amount.add_argument("--all-loops", action="store_true", help="take no samples")


def add_solver_options(parser: argparse.ArgumentParser) -> None:
    add_list(parser, "--solvers", measure.SOLVERS, comparison.DEFAULT_SOLVERS)
    parser.add_argument(
        "--workers",
        nargs="+",
        type=int,
        default=measure.WORKERS,
        metavar="N",
        help="for CP-SAT; the best number counts on each loop (default: 1 8)",
    )
    parser.add_argument(
        "--seconds-per-set",
        type=float,
        default=float("inf"),
        metavar="SECONDS",
        help="begin no more loops of a set after this long; a later run goes on",
    )
    parser.add_argument(
        "--cp-sat-seconds",
        type=float,
        default=comparison.BASELINE_SECONDS,
        metavar="SECONDS",
        help="likewise for CP-SAT on all sets together (default: %(default)g)",
    )


def add_target_options(parser: argparse.ArgumentParser) -> None:
    add_list(parser, "--runs", targets.RUNS)
    add_half(parser, loops.BOTH_HALVES)
    parser.add_argument("--sample", type=positive, metavar="N", help="loops of each half of a set")
    parser.add_argument("--jobs", type=positive, default=1, help="loops at once (default: 1)")


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, action: Action, text: str, limit: float | None = 10.0
    ) -> argparse.ArgumentParser:
        one = commands.add_parser(name, help=text, description=text)
        one.set_defaults(action=action)
        if limit:
            meaning = f"seconds per loop (default: {limit:g})"
            one.add_argument("--limit", type=float, default=limit, help=meaning)
        one.add_argument("--write-docs", action="store_true", help="update the docs' tables")
        return one

    checking = command("reference", reference, "check auto against the reference values")
    targeting = command("targets", targets.run, "measure auto on the harder sets", limit=None)
    comparing = command(
        "compare", comparison.compare, "run the solvers side by side, and report", comparison.LIMIT
    )
    reporting = command(
        "report", comparison.report, "report on the rows measured so far", comparison.LIMIT
    )
    add_list(command("scaling", scale, "measure growth and overruns"), "--parts", scaling.PARTS)
    thesis.add_options(command("thesis", thesis.reproduce, "reproduce the thesis's tables", 1.0))
    slothy_comparison.add_options(
        command("slothy", slothy_comparison.compare, "run SLOTHY with and without loopfold", 60)
    )
    counting = command("clang", clang_comparison.count, "count the plug-in's gain on C", limit=None)
    running = command("clang-run", clang_comparison.execute, "run the plug-in's code for C")
    clang_comparison.add_options(counting, "clang-counts")
    clang_comparison.add_options(running, "clang-runs")
    running.add_argument(
        "--gap", type=positive, default=8, help="bytes between overlapping buffers"
    )
    add_list(checking, "--sets", loops.REAL_SETS)
    add_target_options(targeting)
    sweeping = command("sweep", sweep.run, "try other tuning constants on those sets", limit=None)
    sweeping.add_argument("constants", nargs="+", metavar="NAME=VALUE,VALUE")
    add_target_options(sweeping)
    sweeping.set_defaults(half="tuning")
    add_sampling_options(comparing)
    add_sampling_options(reporting)
    add_solver_options(comparing)
    for one in (checking, targeting, sweeping, comparing, reporting):
        one.add_argument("--match", default="", metavar="REGEX", help="only loops of such a name")
    for one in (checking, targeting, sweeping, comparing):
        one.add_argument("--again", action="store_true", help="also rerun up-to-date rows")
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

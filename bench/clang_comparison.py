"""Compares clang with and without the plug-in on any folder of C, as docs/clang.md describes."""

import argparse
import re
import shlex
import statistics
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import clang_counts
import tables
from clang_execution import Program
from clang_targets import STOCK, TARGETS, Target, compile_with, stock_pipeliner, with_plugin
from product import ROOT, BenchError

PAGE = ROOT / "docs" / "clang.md"
LIBRARY_HEADERS = ["-isystem", "/usr/include/newlib"]
VECTOR_REGISTER = re.compile(r"\bv\d+")


@dataclass
class Build:
    """What one compiler made of all the files."""

    command: list[str]
    loops: dict[tuple[Path, str], list[str]] = field(default_factory=dict)
    seconds: float = 0


def sources_of(options: argparse.Namespace) -> list[Path]:
    for path in options.folders:
        if not path.exists():
            raise BenchError(f"there is no '{path}'")
    found = [
        source.resolve()
        for path in options.folders
        for source in (sorted(path.rglob("*.c")) if path.is_dir() else [path])
        if re.search(options.match, str(source))
    ]
    if not found:
        raise BenchError("there is no C file to compile")
    return found[:: options.every]


def flags_of(options: argparse.Namespace, target: Target) -> list[str]:
    """newlib's headers stand in for a C library, and each folder of headers is searched last."""
    folders = {header.parent.resolve() for path in options.folders for header in path.rglob("*.h")}
    byte_order = ["-D__IEEE_LITTLE_ENDIAN"] if "hexagon" in target.triple else []
    searched = [f"-idirafter{folder}" for folder in sorted(folders)]
    return [*LIBRARY_HEADERS, *byte_order, *searched, "-w", *shlex.split(options.flags)]


def build_all(name: str, options: argparse.Namespace) -> tuple[dict[str, Build], int]:
    """The builds take turns on each file, so that other load hits them alike."""
    target = TARGETS[name]
    builds = {"stock": Build([STOCK])}
    if target.pipeliner:
        builds["stock, pipeliner on"] = Build([STOCK, *stock_pipeliner(target)])
    builds["loopfold"] = Build([with_plugin()])
    arguments = [*target.flags, *flags_of(options, target), "-S", "-o", "-"]
    compiled = 0
    for source in sources_of(options):
        made = []
        try:
            for build in builds.values():
                made.append((build, *compile_with([*build.command, *arguments, source])))
        except BenchError as error:
            if len(made) == len(builds) - 1:
                raise
            reason = re.search(r"error: .*", str(error))
            print(f"bench: skipped {source}: {reason[0] if reason else ''}", file=sys.stderr)
            continue
        compiled += 1
        for build, run, seconds in made:
            build.seconds += seconds
            for function, loops in clang_counts.loops_in(run.stdout).items():
                if kept := [one for one in loops if name != "hvx" or VECTOR_REGISTER.search(one)]:
                    build.loops[source, function] = kept
    if not compiled:
        raise BenchError(f"stock clang compiles none of the files for {name}")
    return builds, compiled


def change(ratio: float) -> str:
    return f"{100 * (ratio - 1):+.1f} %".replace("-", "−")


def comparison(stock: Build, ours: Build, costs: dict[str, float]) -> list[object]:
    """The cells from `Functions` on. A function counts as the sum of its loops."""
    alike = [
        key for key, loops in stock.loops.items() if len(ours.loops.get(key, [])) == len(loops)
    ]
    ratios = [
        sum(costs[loop] for loop in ours.loops[key]) / sum(costs[loop] for loop in stock.loops[key])
        for key in alike
    ]
    return [
        tables.share(len(alike), len(stock.loops.keys() | ours.loops.keys())),
        sum(len(stock.loops[key]) for key in alike),
        change(statistics.geometric_mean(ratios)) if ratios else "",
        sum(ratio < 1 - 1e-9 for ratio in ratios),
        sum(ratio > 1 + 1e-9 for ratio in ratios),
        change(ours.seconds / stock.seconds),
    ]


def publish(options: argparse.Namespace, header: list[str], rows: list[list[object]]) -> None:
    text = tables.table(header, rows, text_columns=2)
    tables.publish_text(options.section, text, PAGE if options.write_docs else None)


def count(options: argparse.Namespace) -> int:
    rows: list[list[object]] = []
    for name in options.targets:
        target = TARGETS[name]
        builds, files = build_all(name, options)
        texts = [text for one in builds.values() for loops in one.loops.values() for text in loops]
        if "hexagon" in target.triple:
            costs = clang_counts.packets(texts)
        else:
            costs = clang_counts.cycles(texts, target.triple, target.cpu)
        ours = builds.pop("loopfold")
        rows += [[name, peer, files, *comparison(one, ours, costs)] for peer, one in builds.items()]
    header = ["Target", "Against", "Files", "Functions", "Loops", "Per iteration", "Better"]
    publish(options, [*header, "Worse", "Compile time"], rows)
    return 0


def rescheduled_in(record: Path) -> list[str]:
    """The function of each loop that an optimisation record lists as rescheduled."""
    pattern = r"Name: +Rescheduled\n.*?^Function: +(\S+)"
    return re.findall(pattern, record.read_text(errors="replace"), re.DOTALL | re.MULTILINE)


def check(program: Program, seconds: float) -> tuple[int, int, list[str]]:
    """The functions that ran, the rescheduled loops in them, and the functions that differ."""
    record = program.folder / "record.yaml"
    recorded = [f"-foptimization-record-file={record}", "-foptimization-record-passes=loopfold"]
    expected = program.results(STOCK, "-O0", seconds=seconds)
    loops = []
    differing: set[str] = set()
    for mode in ([], ["-mllvm", "-loopfold-always"]) if expected else ():
        found = program.results(with_plugin(), *recorded, *mode, seconds=seconds)
        differing |= {name for name, value in expected.items() if found.get(name) != value}
        loops += rescheduled_in(record)
    if differing:
        # These inputs may be outside what a function is defined for.
        plain = program.results(STOCK, "-mllvm", "-enable-pipeliner=false", seconds=seconds)
        expected = {name: value for name, value in expected.items() if plain.get(name) == value}
    return len(expected), sum(name in expected for name in loops), sorted(differing & {*expected})


def execute(options: argparse.Namespace) -> int:
    rows: list[list[object]] = []
    for name in options.targets:
        totals = [0, 0, 0]
        flags = flags_of(options, TARGETS[name])
        with tempfile.TemporaryDirectory() as folder:
            for source in sources_of(options):
                try:
                    program = Program(source, TARGETS[name], Path(folder), flags, gap=options.gap)
                    functions, loops, wrong = check(program, options.limit)
                except BenchError as error:
                    if str(error).startswith(with_plugin()):
                        raise
                    print(f"bench: skipped {source}, which does not build", file=sys.stderr)
                    continue
                totals = [totals[0] + functions, totals[1] + loops, totals[2] + len(wrong)]
                for function in wrong:
                    print(f"bench: {name}: {source}: {function} is wrong", file=sys.stderr)
        rows.append([name, TARGETS[name].emulator.split()[0], *totals])
    publish(options, ["Target", "Run by", "Functions", "Rescheduled loops", "Wrong"], rows)
    return 1 if any(row[-1] for row in rows) else 0


def add_options(parser: argparse.ArgumentParser, section: str) -> None:
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER", help="or a C file")
    parser.add_argument(
        "--targets",
        nargs="+",
        choices=TARGETS,
        default=["hexagon", "hvx", "a55"],
        metavar="NAME",
        help=f"of {', '.join(TARGETS)} (default: hexagon hvx a55)",
    )
    parser.add_argument("--flags", default="", help="for every compiler, as in --flags='-O3 -DX'")
    parser.add_argument("--match", default="", metavar="REGEX", help="only files of such a path")
    parser.add_argument(
        "--every", type=int, choices=range(1, 1000), default=1, metavar="N", help="every Nth file"
    )
    parser.add_argument("--section", default=section, help="of docs/clang.md, for --write-docs")
